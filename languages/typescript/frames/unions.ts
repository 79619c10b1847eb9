/** Loops that union one DataFrame after another. */

import { FEWEST_STEPS_REPORTED } from "../../../job/column-steps.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { callOf, descendants, type MethodCall, methodCalledOn, unwrap } from "../syntax.js";
import { type Accumulation, accumulationsIn, canWait, chainOf, mostRuns } from "./accumulation.js";

const UNION = /^union(ByName)?$/;
const FRAME_WORDS =
  /\b(DataFrame|createDataFrame|read(Csv|JsonLines|Parquet)|withColumns?|select)\b/;

export interface UnionLoop extends Accumulation {
  readonly call: MethodCall;
  /** What each step adds, or null if the loop can't just collect them. */
  readonly parts: readonly TS.Expression[] | null;
  /** Whether the holder has a DataFrame before the loop. */
  readonly isSeeded: boolean;
}

/** A `Set` has a `union` too. The engine's types may not be installed, so this goes by the code. */
function isFrame(holder: TS.Identifier, part: TS.Expression | undefined, names: Names): boolean {
  const shows = (node: TS.Node | null | undefined): boolean =>
    !!node && FRAME_WORDS.test(node.getText());
  const helpers = (part ? descendants(part) : [])
    .filter((node): node is TS.Identifier => ts.isIdentifier(node) && callOf(node) !== null)
    .map((callee) => names.functionOf(callee)?.type);
  const uses = names.referencesTo(holder).map((use) => methodCalledOn(use)?.name ?? "");
  const declaration = names.declarationOf(holder);
  if (/\b(Readonly)?Set\b/.test(declaration?.getText() ?? "")) return false;
  const start =
    declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  const sources = [part, start].map((each) => each && names.declarationOf(chainOf(each).root));
  return (
    [declaration, part, ...helpers, ...sources].some(shows) ||
    uses.some((name) => /^(withColumns?|select|show|orderBy|collect)$/.test(name))
  );
}

/** The `df.union(part)` of a step, and whether it is `df ? df.union(part) : part` or the like. */
function unionIn(
  value: TS.Expression,
  found: Accumulation,
): { call: MethodCall; isAll: boolean; isGuarded: boolean } | null {
  const isGuarded = ts.isConditionalExpression(value);
  const choices = isGuarded ? [value.whenTrue, value.whenFalse].map(unwrap) : [value];
  for (const choice of choices) {
    const { root, calls } = chainOf(choice);
    const isOwn = (node: TS.Node | undefined): boolean => found.reads.some((read) => read === node);
    const call = calls.find(
      ({ name, call }) => UNION.test(name) && (isOwn(root) || isOwn(call.arguments[0])),
    );
    if (!call) continue;
    const other = choices.find((each) => each !== choice);
    const test = isGuarded ? value.condition.getText().replace(/\s/g, "") : "";
    const holder = found.holder.text;
    const filled = [holder, `${holder}!==null`, `${holder}!=null`, `${holder}!==undefined`];
    const empty = [`!${holder}`, `${holder}===null`, `${holder}==null`, `${holder}===undefined`];
    const isPlainGuard =
      (choice === choices[0] ? filled : empty).includes(test) &&
      other?.getText() === call.call.arguments[0]?.getText();
    return {
      call,
      isGuarded,
      isAll: calls.length === 1 && isOwn(root) && (!isGuarded || isPlainGuard),
    };
  }
  return null;
}

export function unionLoopsIn(file: TS.SourceFile, names: Names): UnionLoop[] {
  return accumulationsIn(file, names, UNION).flatMap((found): UnionLoop[] => {
    const unions = found.steps.map(({ value }) => unionIn(value, found));
    const first = unions.find((each) => each !== null);
    const isRestarted = found.steps.some(
      ({ statement, loops }, index) =>
        !unions[index] &&
        statement.parent === loops[0]?.body &&
        !found.reads.some((read) => read.pos >= statement.pos && read.end <= statement.end),
    );
    if (!first || isRestarted) return [];
    const { call, isGuarded } = first;
    if (call.name === "union" && !isFrame(found.holder, call.call.arguments[0], names)) return [];
    if (found.steps.every((step) => mostRuns(step, names) < FEWEST_STEPS_REPORTED)) return [];

    const variant = ({ name, call }: MethodCall): string =>
      name + (call.arguments[1]?.getText() ?? "");
    const option = call.call.arguments[1]?.getText() ?? "";
    const parts = unions.map((each) =>
      each?.isAll && each.isGuarded === isGuarded && variant(each.call) === variant(call)
        ? each.call.call.arguments[0]
        : undefined,
    );
    const canCollect =
      /^(\{\s*allowMissingColumns: (true|false),?\s*\})?$/.test(option) &&
      found.reads.length === found.steps.length * (isGuarded ? 2 : 1) &&
      canWait(found, names);
    return [
      {
        ...found,
        call,
        isSeeded: !isGuarded,
        parts: canCollect && parts.every((part) => part !== undefined) ? parts : null,
      },
    ];
  });
}
