/**
 * Decimals as terms. Spark gives a sum or a product the scale that is Python's exponent, so the two
 * agree to the last zero as long as neither runs out of digits.
 */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import {
  and,
  call,
  cast,
  integer,
  isNull,
  literal,
  not,
  when,
} from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import { isCall, isLiteral, type Term } from "../../../../compiler/terms/term.js";
import { asDecimal } from "../../../../engine/coercion.js";
import { decimalOf, type DecimalType } from "../../../../engine/types.js";
import { asNumber, present } from "../arguments.js";
import { isZero } from "../arithmetic.js";
import { isOfClass } from "../classes.js";
import type { Operator } from "../domain.js";

/** The precision of Python's default context. */
export const PYTHON_DIGITS = 28;
export const SPARK_DIGITS = 38;
const LARGEST_UNROLLED_POWER = 4n;

export type Rounding = "ROUND_HALF_EVEN" | "ROUND_HALF_UP" | "ROUND_DOWN";

export function decimalLiteral(unscaled: bigint, scale: number): Term {
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().length;
  return literal(unscaled, decimalOf(Math.max(digits, scale), scale));
}

/** The type as which Spark takes a Decimal or an int. */
export function typeAsDecimal(term: Term): DecimalType {
  const constant = term.kind === "literal" ? integerOf(term) : null;
  const type = constant === null ? term.type : decimalLiteral(constant, 0).type;
  return asDecimal(type) ?? decimalOf(20, 0);
}

/** Whether its scale is the exponent that Python has, which shows in its text. */
export function hasKnownExponent(term: Term): boolean {
  if (term.kind === "idiom" || isCall(term, "try_divide")) return false;
  if (isCall(term, "round", "bround")) return true;
  return term.args.every((arg) => arg.type.kind !== "decimal" || hasKnownExponent(arg));
}

/** Python's zero has a sign, which shows in its text too. */
export function mayBeNegativeZero(term: Term): boolean {
  if (isCall(term, "abs")) return false;
  if (isCall(term, "round", "bround", "%", "div", "try_divide")) return true;
  const isPositive = (factor: Term): boolean =>
    factor.kind === "literal" && Number(factor.value) > 0;
  return (isCall(term, "*") && !term.args.some(isPositive)) || term.args.some(mayBeNegativeZero);
}

function step(operator: "+" | "-" | "*", a: Term, b: Term, run: Run): Term {
  const [x, y] = [typeAsDecimal(a), typeAsDecimal(b)];
  const scale = operator === "*" ? x.scale + y.scale : Math.max(x.scale, y.scale);
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale) + 1;
  const digits = operator === "*" ? x.precision + y.precision : whole + scale;
  const result = call(operator, a, b);
  const kept = typeAsDecimal(result).scale;
  if (digits > PYTHON_DIGITS) assumeFewDigits(run);
  if (kept < scale) run.assume(`that no Decimal result needs more than ${kept} places`);
  return result;
}

function assumeFewDigits(run: Run): void {
  run.assume(`that no Decimal result has more than the ${PYTHON_DIGITS} digits that Python keeps`);
}

/** For the operators that round to the context's precision, and change nothing else. */
export function withinContext(result: Term, run: Run): Term {
  if (typeAsDecimal(result).precision > PYTHON_DIGITS) assumeFewDigits(run);
  return result;
}

function throwOnZero(a: Term, b: Term, run: Run): void {
  if (run.handlers > 0) run.throwIf(and(isZero(a), isZero(b)), "InvalidOperation");
  run.throwIf(isZero(b), "DivisionByZero");
}

/** The places that dividing by the number adds, if it divides a power of ten. */
function placesAddedBy(divisor: bigint): number | null {
  for (let places = 0; places <= 6 && divisor !== 0n; places++) {
    if (10n ** BigInt(places) % divisor === 0n) return places;
  }
  return null;
}

/** A constant quotient has no more places than it needs, or than its dividend has. */
function trimmed(term: Term, leastScale: number): Term {
  const { scale } = typeAsDecimal(term);
  if (term.kind !== "literal" || typeof term.value !== "bigint" || scale <= leastScale) return term;
  return term.value % 10n === 0n
    ? trimmed(decimalLiteral(term.value / 10n, scale - 1), leastScale)
    : term;
}

function quotient(a: Term, b: Term, run: Run): Term {
  throwOnZero(a, b, run);
  const result = call("try_divide", a, b);
  const [{ precision, scale }, kept] = [typeAsDecimal(a), typeAsDecimal(result).scale];
  const added = placesAddedBy(integerOf(b) ?? 0n);
  const isExact = added !== null && scale + added <= kept && precision + added <= PYTHON_DIGITS;
  if (isExact) return trimmed(cast(result, decimalOf(precision + added, scale + added)), scale);
  run.assume(
    `that ${kept} places are enough for a quotient of Decimals, of which Python keeps ${PYTHON_DIGITS} digits`,
  );
  return result;
}

/**
 * A quotient of which only the whole part is used. Spark keeps more places than the divisor has
 * digits, so its rounding never reaches the next whole number, and nor does Python's.
 */
const wholeQuotient: Operator = (operands, run) => {
  const [a, b] = operands;
  const divisor = isOfClass(b, "int") && b.kind === "literal" ? typeAsDecimal(b) : null;
  const isExact =
    isOfClass(a, "Decimal") &&
    isOfClass(b, "int") &&
    divisor !== null &&
    typeAsDecimal(a).precision + divisor.precision < PYTHON_DIGITS - 4;
  if (!isExact) return run.operate("/", ...operands);
  throwOnZero(present(a, run), b, run);
  return call("try_divide", a, b);
};

/** `//` and `%` on Decimals round towards zero, as Spark's do. */
function truncating(operator: "div" | "%", a: Term, b: Term, run: Run): Term {
  if (operator === "div") throwOnZero(a, b, run);
  else run.throwIf(isZero(b), "InvalidOperation");
  const { precision, scale } = typeAsDecimal(a);
  const digits = precision - scale + typeAsDecimal(b).scale;
  if (digits > 18) run.assume("that no quotient of Decimals has more than 18 digits");
  const result = when(not(isZero(b)), call(operator, a, b));
  return operator === "div" ? cast(result, decimalOf(digits > 18 ? 19 : 18, 0)) : result;
}

function power(base: Term, exponent: Term, run: Run): Term {
  const count = integerOf(exponent) ?? 0n;
  const isTen = isLiteral(base, 10n) && typeAsDecimal(base).scale === 0;
  if (isTen && count <= 0n && count >= -PYTHON_DIGITS && integerOf(exponent) !== null)
    return decimalLiteral(1n, Number(-count));
  if (count < 1n || count > LARGEST_UNROLLED_POWER)
    return run.refuseLater(
      "this power of a Decimal has no translation",
      cast(base, typeAsDecimal(base)),
    );
  return Array.from({ length: Number(count) }, () => base).reduce((a, b) => step("*", a, b, run));
}

export function quantized(value: Term, places: number, rounding: Rounding, run: Run): Term {
  const { precision, scale } = typeAsDecimal(value);
  const whole = precision - scale + (places < scale ? 1 : 0);
  let checked = value;
  if (whole + places > PYTHON_DIGITS) {
    const limit = decimalLiteral(10n ** BigInt(PYTHON_DIGITS - places), 0);
    checked = when(call("<", call("abs", value), limit), value);
    run.throwIf(isNull(checked), "InvalidOperation");
  }
  if (places > scale) {
    const padded = cast(checked, decimalOf(Math.min(whole + places, SPARK_DIGITS), places));
    return hasKnownExponent(value) ? padded : call("round", padded, integer(places));
  }
  if (rounding === "ROUND_DOWN") {
    const cut = call("-", checked, call("%", checked, decimalLiteral(1n, places)));
    return call("round", cut, integer(places));
  }
  return call(rounding === "ROUND_HALF_UP" ? "round" : "bround", checked, integer(places));
}

function onDecimals(apply: (a: Term, b: Term, run: Run) => Value): Operator {
  return ([a, b], run) => {
    const areExact =
      isOfClass(a, "Decimal", "int", "bool") && isOfClass(b, "Decimal", "int", "bool");
    if (!areExact || ![a, b].some((each) => isOfClass(each, "Decimal"))) return null;
    return apply(asNumber(a, run), asNumber(b, run), run);
  };
}

export const DECIMAL_ARITHMETIC: Readonly<Record<string, Operator>> = {
  "+": onDecimals((a, b, run) => step("+", a, b, run)),
  "-": onDecimals((a, b, run) => step("-", a, b, run)),
  "*": onDecimals((a, b, run) => step("*", a, b, run)),
  "/": onDecimals(quotient),
  "/ for its whole part": wholeQuotient,
  "//": onDecimals((a, b, run) => truncating("div", a, b, run)),
  "%": onDecimals((a, b, run) => truncating("%", a, b, run)),
  "**": onDecimals(power),
};
