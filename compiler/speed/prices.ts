/**
 * Roughly what one step costs Spark, in nanoseconds, on short texts. They were measured on 4.3,
 * and only their ratios matter.
 */

import { findBuiltin } from "../../engine/builtins/registry.js";
import { isCall, type Term } from "../terms/term.js";

const PLAIN = 4;

function priceOfCast({ type, args: [operand] }: Term): number {
  const kinds = [type.kind, operand?.type.kind];
  if (kinds.includes("decimal")) return 150;
  return kinds.includes("string") ? 80 : PLAIN;
}

/** Of the node alone, where arrays have `length` elements. */
export function priceOf(term: Term, length: number): number {
  if (term.kind === "cast") return priceOfCast(term);
  if (term.kind === "struct") return 20;
  if (term.kind !== "call") return term.kind === "case" ? PLAIN : 0;
  const hasArray = [term, ...term.args].some(({ type }) => type.kind === "array");
  const { cost = PLAIN, costPerElement } = findBuiltin(term.name) ?? {};
  if (hasArray && costPerElement !== undefined) return costPerElement * length;
  if (isCall(term, "try_to_timestamp") && term.args.length > 1) return 750;
  if (isCall(term, "ltrim", "rtrim") && term.args.length === 1) return 50;
  if (term.type.kind === "decimal") return 100;
  return cost;
}

/** Of a call in the job's own code, whose types aren't known. */
export function priceOfBuiltin(name: string): number {
  const { cost, costPerElement = 1 } = findBuiltin(name) ?? {};
  return cost ?? 4 * costPerElement;
}
