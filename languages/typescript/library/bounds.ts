/** What a number can be, which tells where JavaScript's doubles need no guard. */

import {
  ANY_NUMBER,
  holdsZero,
  type Interval,
  Intervals,
} from "../../../compiler/terms/intervals.js";
import { isInteger } from "../../../compiler/terms/ranges.js";
import { argOf, isCall, type Term } from "../../../compiler/terms/term.js";

const ROUNDING = new Set(["round_half_up", "round_down", "round_up", "round_toward_zero"]);

const INTERVALS = new Intervals((term) => {
  if (isInteger(term)) return null;
  // A widened input is left alone: the same term must serve a column of doubles.
  if (term.kind === "cast")
    return isCall(argOf(term, 0), "+", "-", "*", "floor", "ceil") ? null : ANY_NUMBER;
  if (term.kind !== "idiom" || !ROUNDING.has(term.idiom.name)) return null;
  const { least, most, mayBeNaN } = boundsOf(argOf(term, 0));
  return { least: Math.floor(least), most: Math.ceil(most), mayBeNaN, isWhole: true };
});

/** Records what holds for the term on every row where it is used. */
export function withBounds(term: Term, bounds: Partial<Interval>): Term {
  INTERVALS.set(term, { ...ANY_NUMBER, ...bounds });
  return term;
}

export function boundsOf(term: Term): Interval {
  return INTERVALS.of(term);
}

export function isWithin(term: Term, limit: number): boolean {
  const { least, most, mayBeNaN } = boundsOf(term);
  return !mayBeNaN && least >= -limit && most <= limit;
}

export function isFiniteTerm(term: Term): boolean {
  return isWithin(term, Number.MAX_VALUE);
}

export function mayBeZero(term: Term): boolean {
  return holdsZero(boundsOf(term));
}
