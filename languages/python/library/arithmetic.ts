/** The operators of int and float. Ints are computed in 64 bits, and floats as doubles. */

import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  and,
  applyIdiom,
  call,
  cast,
  integer,
  isNull,
  not,
  or,
  when,
} from "../../../compiler/terms/build.js";
import {
  integerOf,
  isSameOnEveryRow,
  numberOf,
  sampleNumberOf,
  sampleOf,
} from "../../../compiler/terms/constants.js";
import { magnitudeOf } from "../../../compiler/terms/intervals.js";
import { isInteger, rangeOf } from "../../../compiler/terms/ranges.js";
import { argOf, type Term } from "../../../compiler/terms/term.js";
import { BIGINT, DOUBLE, INT } from "../../../engine/types.js";
import { asNumber } from "./arguments.js";
import { isNumber, isOfClass } from "./classes.js";
import { COMPLEX } from "./complex.js";
import {
  DIVIDE,
  FLOOR_DIVIDE,
  FLOOR_DIVIDE_FLOATS,
  MODULO,
  POWER,
  ROOT,
  SQUARE,
} from "./division.js";
import type { Domain, Operator } from "./domain.js";
import { noteFlag } from "./flags.js";

const LARGEST_UNROLLED_POWER = 8n;

/** A folded int gets the narrowest type again. */
function narrowed(term: Term): Term {
  const value = term.kind === "literal" ? integerOf(term) : null;
  return value === null ? term : integer(value);
}

export function asDouble(term: Term): Term {
  return cast(term, DOUBLE);
}

/** Spark converts a constant by itself, so only the others are cast. */
function asDoubles(...operands: Term[]): Term[] {
  const allConstant = operands.every(isSameOnEveryRow);
  return operands.map((term) => (isSameOnEveryRow(term) && !allConstant ? term : asDouble(term)));
}

/** `+`, `-` or `*` on ints. */
export function integerStep(operator: string, a: Term, b: Term): Term {
  const widenRight = isSameOnEveryRow(a) && !isSameOnEveryRow(b);
  return narrowed(
    call(operator, widenRight ? a : cast(a, BIGINT), widenRight ? cast(b, BIGINT) : b),
  );
}

/** People add up flags, weigh by them and take them from 1, but add no constant to one. */
function suitsFlags(operator: string, a: Term, b: Term): boolean {
  if (operator === "-") return sampleNumberOf(a) === 1;
  return operator === "*" || !isSameOnEveryRow(b);
}

function numberStep(operator: "+" | "-" | "*"): Operator {
  const isFlag = (term: Term): boolean => term.type.kind === "boolean";
  const isInput = (term: Term): boolean =>
    term.kind === "parameter" || (term.kind === "variable" && !term.isIndex && !term.range);
  return checked(operator, ([a, b], run) => {
    if (!isNumber(a) || !isNumber(b)) return null;
    for (const flag of [a, b].filter(isFlag)) {
      noteFlag(flag, "arithmetic", run);
      if (isInput(flag) && !suitsFlags(operator, a, b)) run.fit.unlikely();
    }
    const isWhole = [a, b].every((term) => isInteger(term) || isFlag(term));
    // An input is cast even as a number, so that the same term serves the scenario with a flag.
    const widened = (term: Term): Term =>
      isFlag(term) || isInput(term) ? narrowed(cast(term, isWhole ? BIGINT : DOUBLE)) : term;
    return isWhole
      ? integerStep(operator, widened(a), widened(b))
      : call(operator, ...asDoubles(widened(a), widened(b)));
  });
}

export function negate(term: Term): Term {
  return narrowed(call("negative", cast(term, isInteger(term) ? BIGINT : DOUBLE)));
}

export function isZero(term: Term): Term {
  return call("=", term, integer(0));
}

export function divide(a: Term, b: Term, run: Run): Term {
  run.throwIf(isZero(b), "ZeroDivisionError");
  // An input that is a float here may be an integer in another scenario, and one term must serve both.
  const mayBeInteger = (term: Term): boolean =>
    isInteger(term) || term.kind === "parameter" || term.kind === "variable";
  const isExact =
    !mayBeInteger(a) || !mayBeInteger(b) || run.target.assumptions.has("small-integers");
  return isExact ? call("try_divide", ...asDoubles(a, b)) : applyIdiom(DIVIDE, a, b);
}

export function floorDivide(a: Term, b: Term, run: Run): Term {
  run.throwIf(isZero(b), "ZeroDivisionError");
  if (!isInteger(a) || !isInteger(b))
    return applyIdiom(FLOOR_DIVIDE_FLOATS, asDouble(a), asDouble(b));
  if (run.target.assumptions.has("small-integers")) return call("floor", call("try_divide", a, b));
  return narrowed(applyIdiom(FLOOR_DIVIDE, a, b));
}

export function modulo(a: Term, b: Term, run: Run): Term {
  run.throwIf(isZero(b), "ZeroDivisionError");
  return narrowed(applyIdiom(MODULO, ...(isInteger(a) && isInteger(b) ? [a, b] : asDoubles(a, b))));
}

export function power(base: Term, exponent: Term, run: Run): Value {
  if (!isInteger(base) || !isInteger(exponent)) return floatPower(base, exponent, run, true);
  const count = integerOf(exponent);
  if (count !== null && count < 0n) return floatPower(base, exponent, run, true);
  const constant = integerOf(base);
  if (count !== null && constant !== null && count <= 64n) return integer(constant ** count);
  if (count !== null && count <= LARGEST_UNROLLED_POWER) {
    const factors = Array.from({ length: Number(count) }, () => base);
    return factors.length > 0 ? factors.reduce((a, b) => integerStep("*", a, b)) : integer(1);
  }
  const whole = (): Value => {
    if (constant === 2n)
      return call(
        "shiftleft",
        cast(integer(1), BIGINT),
        cast(call("least", exponent, integer(63)), INT),
      );
    run.rely("small-integers");
    return call("floor", call("pow", base, exponent));
  };
  return run.branch(
    call("<", exponent, integer(0)),
    () => floatPower(base, exponent, run, true),
    whole,
  );
}

/** `**` gives a complex number for a negative base and a fraction, where `math.pow` raises. */
export function floatPower(base: Term, exponent: Term, run: Run, isOperator: boolean): Value {
  const constant = numberOf(exponent);
  const plain = call("pow", ...asDoubles(base, exponent));
  const isWhole = isInteger(exponent) || Number.isInteger(constant);
  const bound = magnitudeOf(base);
  const isBounded =
    bound !== null && constant !== null && constant >= 0 && Number.isFinite(bound ** constant);
  if (isWhole && (isBounded || (run.target.assumptions.has("no-nan") && (constant ?? -1) >= 0)))
    return plain;
  const usual = exponent.kind === "literal" && (constant === 2 ? SQUARE : constant === 0.5 && ROOT);
  const result = usual
    ? applyIdiom(usual, asDouble(base))
    : applyIdiom(POWER, ...asDoubles(base, exponent));
  const real = (): Value => {
    if (run.handlers > 0) {
      run.throwIf(
        and(isZero(base), isNull(result)),
        isOperator ? "ZeroDivisionError" : "ValueError",
      );
    }
    run.throwIf(isNull(result), "OverflowError");
    return result;
  };
  if (isWhole) return real();
  const isComplex = and(call("<", base, integer(0)), isNull(result));
  return run.branch(isComplex, () => (isOperator ? COMPLEX : run.throw("ValueError")), real);
}

const EXACTLY = {
  "+": (a: bigint, b: bigint): bigint => a + b,
  "-": (a: bigint, b: bigint): bigint => a - b,
  "*": (a: bigint, b: bigint): bigint => a * b,
  "**": (a: bigint, b: bigint): bigint => (b < 0n ? 0n : a ** (b > 64n ? 64n : b)),
  "<<": (a: bigint, b: bigint): bigint => a << (b < 0n ? 0n : b > 64n ? 64n : b),
};

/** The promise leaves out rows that overflow, but a constant that does would spoil every row. */
function checked(operator: keyof typeof EXACTLY, apply: Operator): Operator {
  return (operands, run) => {
    const [a = null, b = null] = operands.map((each) =>
      isOfClass(each, "int") ? integerOf(sampleOf(each) ?? each) : null,
    );
    const exact = a === null || b === null ? 0n : EXACTLY[operator](a, b);
    if (BigInt.asIntN(64, exact) !== exact)
      refuse(`the integer ${[a, operator, b].join(" ")} doesn't fit in 64 bits`);
    return apply(operands, run);
  };
}

function onNumbers(apply: (a: Term, b: Term, run: Run) => Value): Operator {
  const isConvertedFlag = (term: Term): boolean =>
    term.kind === "cast"
      ? isConvertedFlag(argOf(term, 0))
      : term.kind === "parameter" && isOfClass(term, "bool");
  return ([a, b], run) => {
    if (!isNumber(a) || !isNumber(b)) return null;
    if (isConvertedFlag(a) || isConvertedFlag(b)) run.fit.unlikely();
    return apply(asNumber(a, run), asNumber(b, run), run);
  };
}

function bitwise(operator: string, onBooleans: (a: Term, b: Term) => Term): Operator {
  return ([a, b], run) => {
    if (isOfClass(a, "bool") && isOfClass(b, "bool")) return onBooleans(a, b);
    if (!isOfClass(a, "bool", "int") || !isOfClass(b, "bool", "int")) return null;
    return call(operator, asNumber(a, run), asNumber(b, run));
  };
}

function shift(name: "shiftleft" | "shiftright"): Operator {
  return ([a, b], run) => {
    if (!isOfClass(a, "bool", "int") || !isOfClass(b, "bool", "int")) return null;
    const count = asNumber(b, run);
    run.throwIf(call("<", count, integer(0)), "ValueError");
    // Java takes the count modulo 64.
    const bounded = call("greatest", call("least", count, integer(63)), integer(0));
    const { least, most } = rangeOf(count);
    const bits = least >= 0n && most <= 63n ? count : when(not(isNull(count)), bounded);
    return narrowed(call(name, cast(asNumber(a, run), BIGINT), cast(bits, INT)));
  };
}

export const ARITHMETIC: Domain = {
  operators: {
    "+": numberStep("+"),
    "-": numberStep("-"),
    "*": numberStep("*"),
    "/": onNumbers(divide),
    "//": onNumbers(floorDivide),
    "%": onNumbers(modulo),
    "**": checked("**", onNumbers(power)),
    "&": bitwise("&", and),
    "|": bitwise("|", or),
    "^": bitwise("^", (a, b) => not(call("=", a, b))),
    "<<": checked("<<", shift("shiftleft")),
    ">>": shift("shiftright"),
    neg: ([a], run) => (isNumber(a) ? negate(asNumber(a, run)) : null),
    pos: ([a], run) => (isNumber(a) ? asNumber(a, run) : null),
    "~": ([a], run) =>
      isOfClass(a, "int", "bool") ? integerStep("-", integer(-1), asNumber(a, run)) : null,
  },
};
