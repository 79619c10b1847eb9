/** The calls of a UDF, and what must change at each so that the job gives the same result. */

import { refuse } from "../../../compiler/refusal.js";
import { columnName } from "../../../engine/naming.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { callOf, placeOf, quote, unwrap } from "../syntax.js";
import { staticColumn } from "./columns.js";
import { nodeOf } from "../job/builder.js";
import { callInJob } from "../job/job.js";
import { destinationsOf } from "./flow.js";

/** A column's old name. Its odd parts are the sources of variables that hold a column's name. */
export interface Alias {
  readonly node: TS.Expression;
  readonly parts: readonly string[];
}

const MARK = "zzvariablezz";

export function callsOf(definition: TS.CallExpression, names: Names): TS.CallExpression[] {
  return destinationsOf(definition, names).map(
    (holder) =>
      callOf(holder) ??
      refuse(
        `${quote(holder.parent)} hands it on, and its uses can't be followed from there`,
        placeOf(holder),
      ),
  );
}

/** The expressions whose generated name would change, each with the name that it had. */
export function aliasesFor(
  calls: readonly TS.CallExpression[],
  names: Names,
  assume: (clause: string) => void,
): Alias[] {
  const aliases = new Map<TS.Expression, Alias>();
  const columns = calls.flatMap((call) => {
    const { shown, unseen } = callInJob(call, names).call.destinations.naming;
    return [
      ...shown.flatMap(({ column, isField }) => (isField ? [] : { column, isShown: true })),
      ...unseen.map((column) => ({ column, isShown: false })),
    ];
  });
  for (const { column, isShown } of columns) {
    const named = nodeOf(column.origin) as TS.Expression;
    const parts = oldName(named, names);
    if (parts) aliases.set(named, { node: named, parts });
    else if (isShown)
      refuse(
        `the column that ${quote(named)} makes would change its name; give it an alias`,
        placeOf(named),
      );
    else
      assume(
        `that nothing reads the generated name of ${quote(named)} (an alias would make it safe)`,
      );
  }
  return [...aliases.values()];
}

/** A field has no name if a UDF makes it, but would take one from an alias or from a plain column. */
export function checkFieldNames(
  calls: readonly TS.CallExpression[],
  aliases: readonly Alias[],
  keepsInputName: boolean,
  names: Names,
): void {
  for (const call of calls) {
    const getsName = keepsInputName || aliases.some(({ node }) => node === call);
    const { shown } = callInJob(call, names).call.destinations.naming;
    if (
      getsName &&
      shown.some(({ column, isField }) => isField && nodeOf(column.origin) === call)
    ) {
      refuse(
        `the field that ${quote(call)} makes would change its name; give it an alias`,
        placeOf(call),
      );
    }
  }
}

function oldName(node: TS.Expression, names: Names): string[] | null {
  const variables: string[] = [];
  const standIn = (part: TS.Expression): string | undefined => {
    const isText =
      ts.isIdentifier(part) &&
      (names.checker.getTypeAtLocation(part).flags & ts.TypeFlags.StringLike) !== 0;
    const isVisible = isText && names.lookUp(part.text, node) === names.symbolOf(part);
    return isVisible ? `${MARK}${variables.push(part.text) - 1}${MARK}` : undefined;
  };
  const column = staticColumn(unwrap(node), names, standIn);
  const parts = column && columnName(column.expression).split(MARK);
  return parts?.map((part, i) => (i % 2 === 0 ? part : (variables[Number(part)] ?? ""))) ?? null;
}
