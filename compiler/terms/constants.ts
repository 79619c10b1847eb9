/** The values of terms that are the same on every row. */

import { isFloating, isIntegral } from "../../engine/types.js";
import { substitute } from "./lambdas.js";
import { subterms, type Term } from "./term.js";

export function isSameOnEveryRow(term: Term): boolean {
  return term.reads !== "columns" && term.free.size === 0;
}

/** The term with its captured names replaced by their values, or null if it varies. */
export function constantOf(term: Term): Term | null {
  if (!isSameOnEveryRow(term)) return null;
  if (term.reads === "nothing") return term;
  const values = new Map<Term, Term>();
  for (const part of subterms(term)) {
    if (part.kind === "spread") return null;
    if (part.kind !== "captured") continue;
    if (!part.value) return null;
    values.set(part, part.value);
  }
  return substitute(term, values);
}

export function textOf(term: Term): string | null {
  const constant = constantOf(term);
  return constant?.kind === "literal" && typeof constant.value === "string" ? constant.value : null;
}

export function booleanOf(term: Term): boolean | null {
  const constant = constantOf(term);
  return constant?.kind === "literal" && typeof constant.value === "boolean"
    ? constant.value
    : null;
}

export function integerOf(term: Term): bigint | null {
  const constant = constantOf(term);
  if (constant?.kind !== "literal" || !isIntegral(constant.type)) return null;
  const { value } = constant;
  return typeof value === "number" || typeof value === "bigint" ? BigInt(value) : null;
}

/** An integer or a float, as the nearest double. */
export function numberOf(term: Term): number | null {
  const constant = constantOf(term);
  if (constant?.kind !== "literal" || constant.value === null) return null;
  return isIntegral(constant.type) || isFloating(constant.type) ? Number(constant.value) : null;
}
