/** `datetime.timedelta`. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  applyIdiom,
  call,
  cast,
  integer,
  isNull,
  not,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import { isInteger, rangeOf } from "../../../../compiler/terms/ranges.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { DOUBLE, STRING } from "../../../../engine/types.js";
import { asNumber, present, take, wrongClass } from "../arguments.js";
import { divide, floorDivide, integerStep, modulo } from "../arithmetic.js";
import { isNumber, isOfClass } from "../classes.js";
import type { Builtin, PyObject } from "../domain.js";
import { misfit } from "../results.js";
import { padded } from "./formats.js";
import { MOST_DAYS, TO_MICROS, TO_SECONDS, WHOLE_DAYS } from "./idioms.js";
import { compare, isComparison, method, mismatch } from "./objects.js";
import {
  bounded,
  chooseSpan,
  combine,
  constantSpan,
  countIn,
  DAY,
  HOUR,
  inOneUnit,
  MICROSECOND,
  microsOf,
  MINUTE,
  negated,
  NO_TIME,
  remainder,
  SECOND,
  type Span,
  wholeUnits,
  ZERO,
} from "./spans.js";

export interface Timedelta extends PyObject {
  readonly span: Span;
  /** Its `days`, as the same term for an int and for a float. */
  readonly days?: Term;
}

/** In the order of the constructor's parameters. */
const UNITS = {
  days: DAY,
  seconds: SECOND,
  microseconds: MICROSECOND,
  milliseconds: 1000n,
  minutes: MINUTE,
  hours: HOUR,
  weeks: 7n * DAY,
};

const LONGEST = MOST_DAYS * DAY;
const LARGEST_COUNT = 2n ** 62n - 1n;

export function isTimedelta(value: Value | undefined): value is Timedelta {
  return value?.kind === "native" && "span" in value;
}

export function daysOf(delta: Timedelta, run: Run): Term {
  return delta.days ?? wholeUnits(delta.span, DAY, run);
}

export function totalSeconds(span: Span, run: Run): Term {
  return span.unit >= SECOND
    ? cast(countIn(span, SECOND, run), DOUBLE)
    : applyIdiom(TO_SECONDS, countIn(span, MICROSECOND, run));
}

/** An int or a float. These classes take no Decimal. */
export function expectReal(value: Value, run: Run): Term {
  return isNumber(present(value, run))
    ? asNumber(value as Term, run)
    : wrongClass(value, "an int or a float", run);
}

/** The number of units, where that is within the range of a timedelta. */
function checkedCount(number: Term, unit: bigint, run: Run): Term {
  const limit = LONGEST / unit < LARGEST_COUNT ? LONGEST / unit : LARGEST_COUNT;
  const count = bounded(number, -limit, limit);
  if (run.handlers > 0 && !isInteger(number)) run.throwIf(call("isnan", number), "ValueError");
  run.throwIf(isNull(count), "OverflowError");
  return count;
}

function spanOf(count: Term, unit: bigint, run: Run): Span {
  if (!isInteger(count)) {
    if (unit === MICROSECOND) refuse("a fraction of a microsecond has no translation");
    const micros = applyIdiom(TO_MICROS, count, integer(unit));
    const constant = integerOf(micros);
    if (constant !== null) return constantSpan(constant);
    return { count: micros, unit: MICROSECOND, most: LARGEST_COUNT };
  }
  const { least, most } = rangeOf(count);
  const bound = (most > -least ? most : -least) * unit;
  const span = { count, unit, most: bound < LONGEST ? bound : LONGEST };
  return unit > DAY ? { ...span, count: countIn(span, DAY, run), unit: DAY } : span;
}

export const newTimedelta: Builtin = (args, run) => {
  const values = take(args, ...Object.keys(UNITS).map((name) => `=${name}?`));
  const given = Object.values(UNITS).flatMap((unit, i) => {
    const value = values[i];
    return value ? { unit, count: checkedCount(expectReal(value, run), unit, run) } : [];
  });
  const spans = given.map(({ count, unit }) => spanOf(count, unit, run));
  // CPython rounds once, after it has added the fractions of all the arguments.
  const inexact = spans.filter((span) => span.unit === MICROSECOND);
  if (inexact.length > 1 && given.some(({ count }) => !isInteger(count)))
    run.assume("that the fractions in a timedelta come to whole microseconds");
  const span = spans.reduce((sum, each) => combine("+", sum, each, run), NO_TIME);
  const [only] = given.length === 1 ? given : [];
  const isDays = only?.unit === DAY && integerOf(only.count) === null;
  return isDays ? timedelta(span, applyIdiom(WHOLE_DAYS, only.count)) : timedelta(span);
};

function toText(delta: Timedelta, run: Run): Term {
  const days = daysOf(delta, run);
  const part = (unit: bigint, next: bigint): Term =>
    wholeUnits(remainder(delta.span, next), unit, run);
  const noun = when(call("=", call("abs", days), integer(1)), text(" day, "), text(" days, "));
  const micros = part(MICROSECOND, SECOND);
  return call(
    "concat",
    when(call("=", days, ZERO), text(""), call("concat", cast(days, STRING), noun)),
    cast(part(HOUR, DAY), STRING),
    ...[part(MINUTE, HOUR), part(SECOND, MINUTE)].flatMap((each) => [text(":"), padded(each, 2)]),
    when(call("=", micros, ZERO), text(""), call("concat", text("."), padded(micros, 6))),
  );
}

function between(operator: string, a: Span, b: Span, run: Run): Value | null {
  if (operator === "+" || operator === "-") return timedelta(combine(operator, a, b, run));
  if (!isComparison(operator) && !["/", "//", "%"].includes(operator)) return null;
  const [x, y, unit] = inOneUnit(a, b, run);
  if (operator === "/") return divide(x, y, run);
  if (operator === "//") return floorDivide(x, y, run);
  if (operator === "%") return timedelta({ count: modulo(x, y, run), unit, most: b.most });
  return compare(operator, x, y);
}

function scale(operator: string, span: Span, number: Term, run: Run): Value {
  const micros = microsOf(span);
  if (operator === "*" && isInteger(number) && micros) {
    const size = micros < 0n ? -micros : micros;
    const count = integerStep("*", checkedCount(number, size, run), span.count);
    return timedelta(spanOf(count, span.unit, run));
  }
  const factor = integerOf(number);
  if (operator === "*" && factor !== null && span.most * factor ** 2n < LARGEST_COUNT) {
    const count = integerStep("*", span.count, number);
    return timedelta({ ...span, count, most: span.most * (factor < 0n ? -factor : factor) });
  }
  return run.refuseLater(
    `\`${operator}\` on this timedelta and a number has no translation`,
    timedelta(span),
  );
}

function operate(operator: string, operands: readonly Value[], run: Run): Value | null {
  const [a, b] = operands;
  if (isTimedelta(a)) {
    if (operator === "neg") return timedelta(negated(a.span));
    if (operator === "abs") return timedelta({ ...a.span, count: call("abs", a.span.count) });
    if (operator === "str" || (operator === "format" && b === text(""))) return toText(a, run);
    if (isTimedelta(b)) return between(operator, a.span, b.span, run);
    if (isNumber(b) && ["*", "/", "//"].includes(operator))
      return scale(operator, a.span, expectReal(b, run), run);
  }
  if (operator === "*" && isNumber(a) && isTimedelta(b))
    return scale(operator, b.span, expectReal(a, run), run);
  const hasMoment = operands.some(
    (each) => isOfClass(each, "date", "datetime") || "moment" in each,
  );
  return hasMoment && !["*", "/", "//", "%"].includes(operator)
    ? null
    : mismatch(operator, operands, run);
}

export function timedelta(span: Span, days?: Term): Timedelta {
  const self: Timedelta = {
    kind: "native",
    name: "timedelta",
    span,
    ...(days && { days }),
    member: (name, run) => {
      // Those who ask for whole days have dates more often than timestamps.
      if (name === "days" && span.unit === MICROSECOND) run.fit.penalize();
      if (name === "days") return daysOf(self, run);
      if (name === "seconds") return wholeUnits(remainder(span, DAY), SECOND, run);
      if (name === "microseconds") return countIn(remainder(span, SECOND), MICROSECOND, run);
      if (name === "total_seconds") return method((_, now) => totalSeconds(span, now));
      return refuse(`\`timedelta.${name}\` has no translation`);
    },
    merge: (test, other) => {
      const chosen = isTimedelta(other) ? chooseSpan(test, span, other.span) : null;
      return chosen && timedelta(chosen);
    },
    truth: () => not(call("=", span.count, ZERO)),
    operate,
    conform: (declared, run) => misfit(self, declared, run),
  };
  return self;
}
