/** Spark tries the conditions of built-ins before those of a UDF, but a creator's in their turn. */

import { subterms, type Term } from "../../compiler/terms/term.js";
import { moduleOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { ancestorsOf, findAll, stringValue } from "../../languages/python/syntax/walk.js";

const FILTERING = /^(filter|where|join|dropna)$/;

/** Whether the creator may raise on a row that a later condition kept from the UDF. */
export function mayRaiseBeforeFilter(body: Term, call: Ast.Call): boolean {
  if (!subterms(body).some((term) => term.kind === "call" && term.name === "raise_error"))
    return false;
  const job = ancestorsOf(call).find(({ type }) => type === "FunctionDef") ?? moduleOf(call).tree;
  const later = findAll(job, "Call").filter(({ end }) => end > call.end);
  // It takes one condition that reads the result, and another that comes after it.
  return later.reduce((sum, each) => sum + countConditions(each), 0) > 1;
}

function countConditions({ func, args }: Ast.Call): number {
  if (func.type !== "Attribute" || !FILTERING.test(func.attr)) return 0;
  if (stringValue(func.value) !== null) return 0;
  const isConjunction = (condition: Ast.Expression): boolean =>
    /\band\b/i.test(stringValue(condition) ?? "") ||
    findAll(condition, "BinOp").some(({ op }) => op === "&");
  return args.some(isConjunction) ? 2 : 1;
}
