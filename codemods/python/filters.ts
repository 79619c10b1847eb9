/** Spark tries the conditions of built-ins before those of a UDF, but a creator's in their turn. */

import { isCall, subterms, type Term } from "../../compiler/terms/term.js";
import { moduleOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { ancestorsOf, findAll, stringValue } from "../../languages/python/syntax/walk.js";
import type { SqlCall } from "../../languages/python/udfs/site.js";
import { templateOf } from "../../languages/python/udfs/sql/strings.js";

const FILTERING = /^(filter|where|join|dropna)$/;

function raises(body: Term): boolean {
  return subterms(body).some((term) => isCall(term, "raise_error"));
}

/** What a fix for calls in SQL assumes, if the UDF raises and a query has several conditions. */
export function filterDoubts(body: Term, calls: readonly SqlCall[]): string[] {
  const isFiltered = ({ node }: SqlCall): boolean =>
    /\b(where|having|on)\b|\band\b/i.test(templateOf(node)) ||
    findAll(scopeOf(node), "Call").some((each) => countConditions(each) > 0);
  return raises(body) && calls.some(isFiltered)
    ? ["it raises on no row that a condition of a query drops"]
    : [];
}

function scopeOf(node: Ast.Node): Ast.Node {
  return ancestorsOf(node).find(({ type }) => type === "FunctionDef") ?? moduleOf(node).tree;
}

/** Whether the creator may raise on a row that a later condition kept from the UDF. */
export function mayRaiseBeforeFilter(body: Term, call: Ast.Call): boolean {
  if (!raises(body)) return false;
  const later = findAll(scopeOf(call), "Call").filter(({ end }) => end > call.end);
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
