/** The values of terms that are the same on every row. */

import { isFloating, isIntegral } from "../../engine/types.js";
import { substitute } from "./lambdas.js";
import { hiddenType, noteInspected } from "./named.js";
import { subterms, type Term } from "./term.js";

export function isSameOnEveryRow(term: Term): boolean {
  return term.reads !== "columns" && term.free.size === 0;
}

/**
 * The term with its captured names replaced by their values. Null if it varies, or if a value is
 * hidden. The creator counts as resting on each value that this gives away.
 */
export function constantOf(term: Term): Term | null {
  if (!isSameOnEveryRow(term)) return null;
  if (term.reads === "nothing") return term;
  const sources = subterms(term).flatMap((part) => (part.kind === "captured" ? part.source : []));
  const constant = sources.some(hiddenType) ? null : sampleOf(term);
  if (constant) sources.forEach(noteInspected);
  return constant;
}

/**
 * The term's value today, whatever is hidden. Conclude from it only what the promise asks an edit
 * to keep: a number's sign and rough size, that no item is NULL, that text looks like no number.
 */
export function sampleOf(term: Term): Term | null {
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

/** `numberOf` for a sample. */
export function sampleNumberOf(term: Term): number | null {
  return numberOf(sampleOf(term) ?? term);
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
