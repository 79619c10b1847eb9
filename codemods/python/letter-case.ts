/**
 * Spark's optimizer reads `lower(upper(x))` as `lower(x)`, and the reverse likewise, which differs
 * for `ß` and `İ`. A UDF stood between the two calls, and a creator doesn't.
 */

import type { Target } from "../../compiler/target.js";
import { argOf, isCall, subterms, type Term } from "../../compiler/terms/term.js";
import { textOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { findAll, isWithin, stringValue } from "../../languages/python/syntax/walk.js";
import type { UdfCall, UdfSite } from "../../languages/python/udfs/site.js";

const OPPOSITES = { lower: /\b(upper|ucase)\s*\(/, upper: /\b(lower|lcase)\s*\(/ };
const NAMING_METHODS = ["withColumn", "alias"];

/** What a fix must assume, if its input or its result may meet the opposite change of case. */
export function letterCaseDoubts(site: UdfSite, body: Term, { assumptions }: Target): string[] {
  if (assumptions.has("ascii-text")) return [];
  const meetsOpposite = Object.entries(OPPOSITES).some(([name, opposite]) => {
    const takesInput = subterms(body).some(
      (term) => isCall(term, name) && argOf(term, 0).kind === "parameter",
    );
    const givesResult = isCall(body, name);
    if (!takesInput && !givesResult) return false;
    return site.calls.some(
      (call) =>
        opposite.test(call.module.text) &&
        ((takesInput && hasComputedInput(call)) ||
          (givesResult && mayBeCasedAgain(call, opposite))),
    );
  });
  return meetsOpposite
    ? [
        "that no ß or İ passes through both `upper` and `lower`, which Spark merges (declare that with --assume ascii-text)",
      ]
    : [];
}

/** The calls in the module that make a column of this name. */
function makersOf(name: string, { module }: UdfCall): Ast.Call[] {
  const mentionsName = (node: Ast.Call): boolean => stringValue(node.args[0]) === name;
  return findAll(module.tree, "Call").filter((node) => isNaming(node) && mentionsName(node));
}

function isNaming({ func }: Ast.Call): boolean {
  return func.type === "Attribute" && NAMING_METHODS.includes(func.attr);
}

function hasComputedInput(call: UdfCall): boolean {
  return call.arguments.some(({ columnName, expression }) =>
    columnName === null
      ? findAll(expression, "Call").some(({ func }) => !/\b(col|lit)$/.test(textOf(func)))
      : makersOf(columnName, call).some((maker) => maker.end <= call.node.start),
  );
}

function mayBeCasedAgain({ node, module }: UdfCall, opposite: RegExp): boolean {
  const calls = findAll(module.tree, "Call");
  const owner = calls.findLast((each) => isNaming(each) && isWithin(node, each));
  const name = stringValue(owner?.args[0]);
  return calls.some((each) => {
    const [argument] = each.args;
    if (!argument || !opposite.test(`${textOf(each.func)}(`)) return false;
    const readsName = name !== null && each.start > node.start && textOf(argument).includes(name);
    return readsName || isWithin(node, argument);
  });
}
