/** Python's `/`, `//`, `%` and `**`, where Spark's differ. Each is NULL where Python raises. */

import {
  and,
  applyIdiom,
  call,
  caseOf,
  cast,
  double,
  FALSE,
  integer,
  not,
  or,
  text,
  when,
} from "../../../compiler/terms/build.js";
import { integerOf, numberOf, sampleOf } from "../../../compiler/terms/constants.js";
import { magnitudeOfQuotient } from "../../../compiler/terms/intervals.js";
import { EXACT_IN_DOUBLE, isInteger, isWithin, rangeOf } from "../../../compiler/terms/ranges.js";
import type { Idiom, Term } from "../../../compiler/terms/term.js";
import { BIGINT, type DataType, decimalOf, DOUBLE, INT } from "../../../engine/types.js";

const ZERO = integer(0);
const ONE = integer(1);

function pair(type: DataType): Idiom["parameters"] {
  return [
    { name: "a", type },
    { name: "b", type },
  ];
}

function isNonZero(term: Term): Term {
  return not(call("=", term, ZERO));
}

function isSmall(term: Term): boolean {
  return isWithin(rangeOf(term), EXACT_IN_DOUBLE);
}

/** Whether Spark's remainder, which has the dividend's sign, must move to have the divisor's. */
function hasWrongSign(remainder: Term, divisor: Term): Term {
  const isNegative = (term: Term): Term => call("<", term, ZERO);
  return and(isNonZero(remainder), not(call("=", isNegative(remainder), isNegative(divisor))));
}

/** A multiple of this has no more than 53 bits that matter, so a double holds it. */
const COARSE = 1024;

/** Whether the rounding of the rest's quotient is too fine to tip that of the sum. */
function splitsExactly(divisor: bigint): boolean {
  const oddPart = divisor / (divisor & -divisor || 1n);
  return divisor > 0n && oddPart * 2n ** BigInt(divisor.toString(2).length) < 2n ** 44n;
}

const DIVIDE_BY_CONSTANT: Idiom = {
  name: "divide_by",
  doc: "a / b for a small constant b, rounded as by Python also beyond 2**53.",
  parameters: pair(BIGINT),
  expand([a = ZERO, b = ONE], local) {
    const size = call("abs", cast(a, DOUBLE));
    const isBigint = call("=", call("typeof", a), text("bigint"));
    const isHuge = local("is_huge", and(isBigint, call(">=", size, double(2 ** 53))));
    const rest = local("rest", call("%", a, call("*", cast(b, BIGINT), integer(COARSE))));
    const exact = call("+", call("/", call("-", a, rest), b), call("/", rest, b));
    return when(isHuge, exact, call("/", a, b));
  },
  shorten: (args) => plainQuotient(args),
  nullWhere: () => FALSE,
  magnitude: ([a = ZERO, b = ONE]) => magnitudeOfQuotient(a, b),
};

function plainQuotient([a = ZERO, b = ONE]: readonly Term[]): Term | null {
  const isPowerOfTwo = (divisor: bigint): boolean =>
    divisor > 0n && (divisor & (divisor - 1n)) === 0n;
  const hasFloat = [a, b].some((term) => !term.types.some((type) => type.kind.endsWith("int")));
  const isExact = hasFloat || (isSmall(a) && isSmall(b)) || isPowerOfTwo(integerOf(b) ?? 0n);
  return isExact ? call("try_divide", cast(a, DOUBLE), b) : null;
}

export const DIVIDE: Idiom = {
  name: "divide",
  doc: "a / b as Python rounds it, also for integers beyond 2**53.",
  parameters: pair(BIGINT),
  expand([a = ZERO, b = ONE], local) {
    const [x, y] = [local("x", cast(a, DOUBLE)), local("y", cast(b, DOUBLE))];
    const size = call("greatest", call("abs", x), call("abs", y));
    const areIntegers = call(
      "rlike",
      call("concat", call("typeof", a), call("typeof", b)),
      text("int.*int"),
    );
    const isHuge = local(
      "is_huge",
      and(areIntegers, call(">=", size, double(2 ** 53)), isNonZero(x), isNonZero(y)),
    );
    // Scaled so that the whole quotient has 56 bits or more, of which the last notes a remainder.
    const bits = call("floor", call("log2", call("abs", call("/", y, x))));
    const half = local(
      "half",
      cast(
        call("greatest", call("+", call("floor", call("/", bits, integer(2))), integer(29)), ZERO),
        INT,
      ),
    );
    const scale = local("scale", call("shiftleft", cast(ONE, BIGINT), half));
    const top = local("top", call("*", call("*", cast(a, decimalOf(20, 0)), scale), scale));
    const bottom = local("bottom", cast(b, decimalOf(20, 0)));
    const whole = call("abs", call("div", top, bottom));
    const sticky = call("|", whole, cast(isNonZero(call("%", top, bottom)), BIGINT));
    const exact = call(
      "/",
      call("/", call("*", call("signum", call("/", x, y)), sticky), scale),
      scale,
    );
    return when(isHuge, exact, call("try_divide", x, y));
  },
  shorten([a = ZERO, b = ONE]) {
    // Every divisor up to here splits exactly, so a named one may be edited.
    const sample = integerOf(sampleOf(b) ?? b) ?? 0n;
    const isSimple =
      splitsExactly(sample < 2n ** 22n ? sample : (integerOf(b) ?? 0n)) &&
      a.types.every((t) => t.kind !== "decimal");
    return plainQuotient([a, b]) ?? (isSimple ? applyIdiom(DIVIDE_BY_CONSTANT, a, b) : null);
  },
  nullWhere: ([, b = ONE]) => call("=", b, ZERO),
  magnitude: ([a = ZERO, b = ONE]) => magnitudeOfQuotient(a, b),
};

export const FLOOR_DIVIDE: Idiom = {
  name: "floor_divide",
  doc: "a // b for integers, which rounds down where Spark's div rounds to zero.",
  parameters: pair(BIGINT),
  expand([a = ZERO, b = ONE], local) {
    const remainder = local("remainder", call("%", a, b));
    return when(
      isNonZero(b),
      call("-", call("div", a, b), cast(hasWrongSign(remainder, b), BIGINT)),
    );
  },
  shorten([a = ZERO, b = ONE]) {
    if (!isInteger(a) || !isInteger(b)) return null;
    if (isSmall(a) && isSmall(b)) return call("floor", call("try_divide", a, b));
    return rangeOf(a).least >= 0n && rangeOf(b).least > 0n ? call("div", a, b) : null;
  },
};

export const FLOOR_DIVIDE_FLOATS: Idiom = {
  name: "floor_divide_floats",
  doc: "a // b for floats, which goes by the exact remainder: 1.0 // 0.1 is 9.",
  parameters: pair(DOUBLE),
  expand([a = ZERO, b = ONE], local) {
    const remainder = local("remainder", call("%", a, b));
    const truncated = call("/", call("-", a, remainder), b);
    const quotient = local("quotient", call("-", truncated, cast(hasWrongSign(remainder, b), INT)));
    const nearest = local("nearest", call("rint", quotient));
    const wentUpFromHalf = call("=", call("-", nearest, quotient), double(0.5));
    return when(isNonZero(b), call("-", nearest, cast(wentUpFromHalf, INT)));
  },
};

export const MODULO: Idiom = {
  name: "modulo",
  doc: "a % b with the sign of b, as in Python.",
  parameters: pair(BIGINT),
  expand([a = ZERO, b = ONE], local) {
    const remainder = local("remainder", call("%", a, b));
    return when(isNonZero(b), when(hasWrongSign(remainder, b), call("+", remainder, b), remainder));
  },
  shorten([a = ZERO, b = ONE]) {
    if (!isInteger(a) || !isInteger(b) || rangeOf(b).least < 0n) return null;
    const result = call(rangeOf(a).least >= 0n ? "%" : "pmod", a, b);
    return rangeOf(b).least > 0n ? result : when(isNonZero(b), result);
  },
};

export const POWER: Idiom = {
  name: "power",
  doc: "a ** b for floats, or NULL where Python has no float to give.",
  parameters: pair(DOUBLE),
  expand([a = ZERO, b = ONE], local) {
    const infinity = double(Infinity);
    const isFinite = (term: Term): Term => call("<", call("abs", cast(term, DOUBLE)), infinity);
    const result = local("result", call("pow", a, b));
    // Java gives NaN for these.
    const isOne = or(
      call("=", a, ONE),
      and(call("=", a, integer(-1)), call("=", call("abs", b), infinity)),
    );
    return caseOf([
      { when: and(isOne, call("isnan", result)), then: double(1) },
      { when: or(isFinite(result), not(isFinite(a)), not(isFinite(b))), then: result },
    ]);
  },
  shorten([a = ZERO, b = ONE]) {
    const base = numberOf(a);
    return base !== null && numberOf(b) !== null && Number.isFinite(base ** (numberOf(b) ?? 0))
      ? call("pow", a, b)
      : null;
  },
};

export const SQUARE: Idiom = {
  name: "square",
  doc: "x ** 2 for a float, or NULL where it overflows, as Python raises there.",
  parameters: [{ name: "x", type: DOUBLE }],
  expand([x = ZERO]) {
    // The largest double whose square is finite. NaN lies above infinity.
    const [size, largest] = [call("abs", x), double(Math.sqrt(Number.MAX_VALUE))];
    return when(or(call("<=", size, largest), call(">=", size, double(Infinity))), call("*", x, x));
  },
};

export const ROOT: Idiom = {
  name: "root",
  doc: "x ** 0.5, or NULL where Python gives a complex number.",
  parameters: [{ name: "x", type: DOUBLE }],
  expand: ([x = ZERO]) =>
    when(or(call(">=", x, ZERO), call("=", x, double(-Infinity))), call("sqrt", call("abs", x))),
};
