/** Checks that each use of a UDF works the same with a creator in its place. */

import { refuse } from "../../compiler/refusal.js";
import { nodeOf } from "../../languages/python/job/builder.js";
import { callInJob } from "../../languages/python/job/calls.js";
import { describePlace } from "../../languages/python/job/surroundings.js";
import { placeOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import type { UdfArgument, UdfCall, UdfSite } from "../../languages/python/udfs/site.js";
import type { Parameter } from "./parameters.js";

export interface Alias {
  readonly expression: Ast.Expression;
  readonly name: string;
}

export interface Uses {
  readonly aliases: readonly Alias[];
  /** Each a clause after "assumes". */
  readonly assumptions: readonly string[];
}

export function checkEscapes(site: UdfSite): string[] {
  return site.escapes.map(({ kind, reason, node }) => {
    if (kind !== "unknown-code") refuse(reason, placeOf(node));
    const where = describePlace(node, site.module);
    return `the code that gets the UDF at ${where} only calls it, and names the result itself`;
  });
}

export function checkCalls(site: UdfSite, parameters: readonly Parameter[]): Uses {
  const aliases = new Map<Ast.Expression, Alias>();
  const unnamed: Ast.Node[] = [];
  for (const call of site.calls) {
    checkOmissions(call, parameters);
    const { naming } = callInJob(call.node, site.node).call.destinations;
    if (naming.unseen.length > 0) {
      unnamed.push(call.node);
      continue;
    }
    for (const { column, oldName, isField } of naming.shown) {
      const expression = nodeOf(column.origin) as Ast.Expression;
      // One alias can't give a Column two names.
      const hasOtherName = naming.shown.some(
        (each) => each.column === column && each.isField !== isField,
      );
      if (oldName === null || hasOtherName) unnamed.push(call.node);
      // A struct numbers a creator's result as it did the UDF's: see `printResult`.
      else if (!isField) aliases.set(expression, { expression, name: oldName });
    }
  }
  const assumptions = unnamed.slice(0, 1).map((node) => {
    const where = describePlace(node, site.module);
    return `nothing reads the column name that Spark generates for the call at ${where} (an .alias(…) there makes the fix safe)`;
  });
  return { aliases: [...aliases.values()], assumptions };
}

function checkOmissions(call: UdfCall, parameters: readonly Parameter[]): void {
  const given = call.arguments.map((argument, i) => receiverOf(argument, i, parameters));
  const isOmitted = (each: Parameter): boolean =>
    !given.includes(each) && !each.fallback && each.kind !== "variadic";
  if (parameters.some(isOmitted) && !call.arguments.some(({ repeats }) => repeats)) {
    refuse("a call relies on a default that the creator can't take over", placeOf(call.node));
  }
}

function receiverOf(
  { keyword }: UdfArgument,
  position: number,
  parameters: readonly Parameter[],
): Parameter | undefined {
  if (keyword !== null) return parameters.find(({ name }) => name === keyword);
  const variadic = parameters.findIndex(({ kind }) => kind === "variadic");
  return parameters[variadic >= 0 ? Math.min(position, variadic) : position];
}
