/** Lengths of time, each counted in the largest unit that holds it, so that whole days stay days. */

import type { Run } from "../../../../compiler/lowering/model.js";
import {
  and,
  applyIdiom,
  call,
  cast,
  integer,
  isNull,
  when,
} from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import { isInteger, isWithin, rangeOf } from "../../../../compiler/terms/ranges.js";
import { isLiteral, type Term } from "../../../../compiler/terms/term.js";
import { BIGINT } from "../../../../engine/types.js";
import { integerStep, negate } from "../arithmetic.js";
import { FLOOR_DIVIDE } from "../division.js";

export const MICROSECOND = 1n;
export const SECOND = 1_000_000n;
export const MINUTE = 60n * SECOND;
export const HOUR = 60n * MINUTE;
export const DAY = 24n * HOUR;

/** Two counts of up to this size can be added in 64 bits. */
const LARGEST_COUNT = 2n ** 62n - 1n;

export interface Span {
  readonly count: Term;
  /** In microseconds. Of two units, the smaller divides the larger. */
  readonly unit: bigint;
  /** A bound on its absolute value in microseconds, on every row. */
  readonly most: bigint;
}

export const ZERO = integer(0);
export const NO_TIME: Span = { count: ZERO, unit: DAY, most: 0n };

export function isBetween(term: Term, least: bigint | number, most: bigint | number): Term {
  return and(call(">=", term, integer(least)), call("<=", term, integer(most)));
}

/** The number, or NULL outside the bounds. */
export function bounded(term: Term, least: bigint, most: bigint): Term {
  const fits = isInteger(term) && isWithin(rangeOf(term), { least, most });
  return fits ? term : when(isBetween(term, least, most), term);
}

export function constantSpan(micros: bigint): Span {
  const unit = [DAY, SECOND].find((each) => micros % each === 0n) ?? MICROSECOND;
  return { count: integer(micros / unit), unit, most: micros < 0n ? -micros : micros };
}

export function microsOf({ count, unit }: Span): bigint | null {
  const constant = integerOf(count);
  return constant === null ? null : constant * unit;
}

/** Its count in a unit that is no larger than its own. */
export function countIn(span: Span, unit: bigint, run: Run): Term {
  const limit = (LARGEST_COUNT * unit) / span.unit;
  const count = span.most / unit > LARGEST_COUNT ? bounded(span.count, -limit, limit) : span.count;
  if (count !== span.count) run.throwIf(isNull(count), "OverflowError");
  return span.unit === unit ? count : integerStep("*", count, integer(span.unit / unit));
}

export function inOneUnit(a: Span, b: Span, run: Run): [Term, Term, bigint] {
  const unit = a.unit < b.unit ? a.unit : b.unit;
  return [countIn(a, unit, run), countIn(b, unit, run), unit];
}

export function combine(operator: "+" | "-", a: Span, b: Span, run: Run): Span {
  if (isLiteral(b.count, 0)) return a;
  if (isLiteral(a.count, 0)) return operator === "+" ? b : negated(b);
  const [x, y, unit] = inOneUnit(a, b, run);
  const isBack = operator === "+" && y.kind === "literal" && (integerOf(y) ?? 0n) < 0n;
  return {
    count: isBack ? integerStep("-", x, negate(y)) : integerStep(operator, x, y),
    unit,
    most: a.most + b.most,
  };
}

export function negated(span: Span): Span {
  return { ...span, count: negate(span.count) };
}

/** How many whole units it holds, rounded down. */
export function wholeUnits(span: Span, unit: bigint, run: Run): Term {
  if (span.unit >= unit) return countIn(span, unit, run);
  const divisor = integer(unit / span.unit);
  return span.most / span.unit < 2n ** 52n
    ? call("floor", call("/", span.count, divisor))
    : applyIdiom(FLOOR_DIVIDE, span.count, divisor);
}

/** What is left over by `wholeUnits`. */
export function remainder(span: Span, unit: bigint): Span {
  if (span.unit >= unit) return NO_TIME;
  const count = call("pmod", cast(span.count, BIGINT), integer(unit / span.unit));
  return { count, unit: span.unit, most: unit - span.unit };
}

export function chooseSpan(test: Term, a: Span, b: Span): Span | null {
  const unit = a.unit < b.unit ? a.unit : b.unit;
  const most = a.most > b.most ? a.most : b.most;
  if (most / unit > LARGEST_COUNT) return null;
  const scaled = (span: Span): Term =>
    span.unit === unit ? span.count : integerStep("*", span.count, integer(span.unit / unit));
  return { count: when(test, scaled(a), scaled(b)), unit, most };
}
