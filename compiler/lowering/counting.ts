/** Spark makes all the numbers of a range before it looks at one, where the original may need only a few. */

import { call, integer } from "../terms/build.js";
import { isSameOnEveryRow, numberOf } from "../terms/constants.js";
import { magnitudeOf } from "../terms/intervals.js";
import { isInteger, isWithin, rangeOf } from "../terms/ranges.js";
import { argOf, expansionOf, isCall, subterms, type Term } from "../terms/term.js";
import type { Run } from "./model.js";

const FARTHEST = 10_000_000n;
/** What they measure is in memory already. */
const MEASURES = ["array_size", "length", "instr", "locate", "array_position", "regexp_count"];

/** For a list of which the original may not make every item. */
export function assumeShortCount(list: Term, run: Run): void {
  const goesFar = (end: Term): boolean =>
    mayBeLarge(end) &&
    (run.isPossible(call(">", end, integer(FARTHEST))) ||
      run.isPossible(call("<", end, integer(-FARTHEST))));
  const ends = subterms(list).flatMap((term) => (isCall(term, "sequence") ? term.args : []));
  if (ends.some(goesFar))
    run.assume("that its range is short enough for an array, which Spark fills before it reads it");
}

function mayBeLarge(term: Term): boolean {
  if (isCall(term, ...MEASURES, "ln", "log2", "log10")) return false;
  if (isInteger(term) && isWithin(rangeOf(term), { least: -FARTHEST, most: FARTHEST }))
    return false;
  const isRoot = isCall(term, "sqrt") || (isCall(term, "pow") && numberOf(argOf(term, 1)) === 0.5);
  if (isRoot && (magnitudeOf(argOf(term, 0)) ?? Infinity) <= FARTHEST ** 2n) return false;
  if (term.kind === "idiom") return mayBeLarge(expansionOf(term));
  if (term.kind === "variable") return !term.isIndex && !term.range;
  if (term.kind === "literal") return isInteger(term);
  if (isSameOnEveryRow(term)) return false;
  return term.kind === "parameter" || term.args.filter(isValueOf(term)).some(mayBeLarge);
}

/** A test picks a value, and adds nothing to its size. Nor does a bound on what is computed. */
function isValueOf(term: Term): (arg: Term) => boolean {
  const isClamp = isCall(term, "least", "greatest");
  return (arg) => arg.type.kind !== "boolean" && !(isClamp && arg.kind === "literal");
}
