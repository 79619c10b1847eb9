/** How a term reads one of its parameters, which is how Spark will compute that argument. */

import { expansionOf, subterms, type Term } from "./term.js";

/** A list that the creator spreads is taken to have this many items. */
const USUAL_SPREAD = 4;

/** The same parameter may have narrower types in one branch. */
export function isSameParameter(term: Term, parameter: Term): boolean {
  return (
    term.kind === "parameter" && parameter.kind === "parameter" && term.name === parameter.name
  );
}

export function reads(term: Term, parameter: Term): boolean {
  return subterms(term).some((each) => isSameParameter(each, parameter));
}

/** The number of copies of the argument in Spark's plan. */
export function countReads(root: Term, parameter: Term, counts = new Map<Term, number>()): number {
  if (isSameParameter(root, parameter)) return 1;
  const parts = root.kind === "idiom" ? [expansionOf(root)] : root.args;
  const weightAt = (position: number): number =>
    root.kind === "spread" && position > 0 ? USUAL_SPREAD : 1;
  const count =
    counts.get(root) ??
    parts.reduce((sum, part, i) => sum + weightAt(i) * countReads(part, parameter, counts), 0);
  counts.set(root, count);
  return count;
}

/** Spark may skip any argument but the first. Never evaluating it is as good as once. */
export function isEvaluatedOnce(term: Term, parameter: Term): boolean {
  if (term.kind === "idiom") return isEvaluatedOnce(expansionOf(term), parameter);
  const readers = term.args.filter((arg) => reads(arg, parameter));
  const [reader] = readers;
  if (!reader) return true;
  if (readers.length > 1 || term.kind === "lambda" || term.kind === "spread") return false;
  const earlier = term.args.slice(0, term.args.indexOf(reader));
  const isSure = term.kind !== "case" && earlier.every(({ kind }) => kind === "literal");
  return (earlier.length === 0 || isSure) && isEvaluatedOnce(reader, parameter);
}

export function isReadInLambda(body: Term, parameter: Term): boolean {
  return subterms(body).some((term) => {
    if (term.kind === "idiom")
      return reads(term, parameter) && isReadInLambda(expansionOf(term), parameter);
    return (
      term.kind === "call" && term.args.some((a) => a.kind === "lambda" && reads(a, parameter))
    );
  });
}

/** The term's parts, and those of the idioms in it. */
export function expandedParts(root: Term): Term[] {
  const parts = new Set(subterms(root));
  for (const part of parts) {
    if (part.kind === "idiom") subterms(expansionOf(part)).forEach((inner) => parts.add(inner));
  }
  return [...parts];
}
