/** Spark tries the conditions of built-ins before those of a UDF, but a creator's in their turn. */

import { isCall, subterms, type Term } from "../../compiler/terms/term.js";
import { candidatesOf } from "../../languages/python/names/denotation.js";
import { follow } from "../../languages/python/names/flow.js";
import { moduleOf } from "../../languages/python/names/project.js";
import { resolve } from "../../languages/python/names/resolve.js";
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
  // It takes one condition that reads the result, and another that comes after it.
  return [...callsAfter(call)].reduce((sum, each) => sum + countConditions(each), 0) > 1;
}

/** The later calls of the same function and of those that use it, and all in the steps that they name. */
function callsAfter(start: Ast.Node): Set<Ast.Call> {
  const calls = new Set<Ast.Call>();
  const places = new Set([start]);
  for (const place of places) {
    const scope = scopeOf(place);
    for (const call of findAll(scope, "Call")) if (call.end > place.end) calls.add(call);
    const uses = scope.type === "FunctionDef" ? follow(scope.name) : [];
    for (const { kind, node } of uses) if (kind === "use") places.add(node);
  }
  for (const { func, args } of calls) {
    for (const step of [func, ...args].flatMap((each) => candidatesOf(resolve(each)))) {
      if (step.kind === "function") for (const call of findAll(step.node, "Call")) calls.add(call);
    }
  }
  return calls;
}

function countConditions({ func, args }: Ast.Call): number {
  if (func.type !== "Attribute" || !FILTERING.test(func.attr)) return 0;
  if (stringValue(func.value) !== null) return 0;
  const isConjunction = (condition: Ast.Expression): boolean =>
    /\band\b/i.test(stringValue(condition) ?? "") ||
    findAll(condition, "BinOp").some(({ op }) => op === "&");
  return args.some(isConjunction) ? 2 : 1;
}
