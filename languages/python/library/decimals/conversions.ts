/** `Decimal(…)`, and what Spark makes of a returned Decimal. */

import type { Arguments, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  and,
  applyIdiom,
  call,
  cast,
  double,
  integer,
  isNull,
  not,
  NULL,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { constantOf, numberOf, textOf } from "../../../../compiler/terms/constants.js";
import { type Idiom, subterms, type Term } from "../../../../compiler/terms/term.js";
import {
  type DataType,
  decimalOf,
  type DecimalType,
  DOUBLE,
  STRING,
} from "../../../../engine/types.js";
import {
  asNumber,
  constantInteger,
  constantText,
  present,
  take,
  wrongClass,
} from "../arguments.js";
import { isNone, isOfClass } from "../classes.js";
import type { Builtin, PyObject } from "../domain.js";
import { misfit } from "../results.js";
import { orNone } from "../text.js";
import {
  decimalLiteral,
  hasKnownExponent,
  PYTHON_DIGITS,
  type Rounding,
  SPARK_DIGITS,
  typeAsDecimal,
} from "./arithmetic.js";

/** What a Decimal is held in when its digits aren't known. It leaves room to multiply. */
const ASSUMED = decimalOf(24, 9);
const ROUNDINGS: readonly string[] = ["ROUND_HALF_EVEN", "ROUND_HALF_UP", "ROUND_DOWN"];
const BLANKS = String.raw`[\s\x1c-\x1f\x85\p{Z}]*`;
const NUMBER = String.raw`^${BLANKS}([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)${BLANKS}\z`;

const PARSE_DECIMAL: Idiom = {
  name: "parse_decimal",
  doc: "Python's Decimal of a str, or NULL if it is no finite number.",
  parameters: [{ name: "text", type: STRING }],
  expand([value = NULL], local) {
    const found = call("regexp_extract_all", value, local("pattern", text(NUMBER)), integer(1));
    return cast(call("get", found, integer(0)), ASSUMED);
  },
  nullWhere: ([value = NULL]) => not(call("rlike", value, text(NUMBER))),
};

const FLOAT_AS_DECIMAL: Idiom = {
  name: "to_decimal",
  doc: "Python's Decimal(str(x)) for a finite float.",
  parameters: [{ name: "x", type: DOUBLE }],
  expand: ([x = NULL]) => cast(x, ASSUMED),
};

function assumeItFits(run: Run): void {
  const { precision, scale } = ASSUMED;
  run.assume(
    `that a Decimal made from text or a float is finite, with at most ${precision - scale} digits before the point and ${scale} after`,
  );
}

/** The places and the rounding that `quantize` is asked for. */
export function quantum(args: Arguments, run: Run): [places: number, rounding: Rounding] {
  const [pattern, mode = NULL] = take(args, "=exp", "=rounding?");
  const type =
    isOfClass(pattern, "Decimal", "int") && constantOf(pattern) && hasKnownExponent(pattern)
      ? typeAsDecimal(pattern)
      : null;
  if (!type || type.scale > PYTHON_DIGITS) refuse("the pattern of `quantize` is not a constant");
  const rounding = isNone(mode) ? "ROUND_HALF_EVEN" : constantText(mode, "the rounding", run);
  return ROUNDINGS.includes(rounding)
    ? [type.scale, rounding as Rounding]
    : refuse(`${rounding} has no translation`);
}

export function checkPlaces(places: number, declared: DecimalType, run: Run): void {
  if (places > declared.scale)
    run.assume(
      `that a result with more than ${declared.scale} places is meant to be rounded half up, as by a pickled UDF: an Arrow UDF rounds half to even`,
    );
}

/**
 * `Decimal(str(x))` of a float. Spark's `round` goes by the same shortest digits, so it stays a
 * double while it is only rounded, converted and returned. `places` is null until it is rounded.
 */
function shortestDecimal(number: Term, places: number | null): PyObject {
  const asTerm = (run: Run): Term => {
    assumeItFits(run);
    const held = applyIdiom(FLOAT_AS_DECIMAL, number);
    return places === null ? held : call("round", held, integer(places));
  };
  const rounded = (digits: number, rounding: Rounding, run: Run): Value => {
    if (rounding === "ROUND_DOWN")
      refuse("ROUND_DOWN on the Decimal of a float has no translation");
    const isHuge = call(">=", call("abs", number), double(Number(`1e${PYTHON_DIGITS - digits}`)));
    run.throwIf(and(isHuge, not(call("isnan", number))), "InvalidOperation");
    const name = rounding === "ROUND_HALF_UP" ? "round" : "bround";
    return shortestDecimal(call(name, number, integer(digits)), digits);
  };
  const conform = (declared: DataType, run: Run): Term => {
    if (declared.kind !== "decimal") return misfit(self, declared, run);
    checkPlaces(places ?? Infinity, declared, run);
    // Both kinds of UDF make NULL of a NaN, and fail on an infinity.
    return cast(when(call("<", call("abs", number), double(Infinity)), number), declared);
  };
  const self: PyObject = {
    kind: "native",
    name: "Decimal",
    member: (name, run) =>
      name === "quantize"
        ? {
            kind: "native",
            name: "method",
            call: (args, now) => rounded(...quantum(args, now), now),
          }
        : run.semantics.member(asTerm(run), name, run),
    truth: () => not(call("=", number, integer(0))),
    operate: (operator, operands, run) => {
      const [first, second] = operands;
      if (operands.some(isNone) && /^(==|!=|is|is not)$/.test(operator)) return null;
      if (operator === "not") return null;
      if (operator === "float") return number;
      const digits =
        operator === "round" &&
        first === self &&
        second &&
        constantInteger(second, "the number of digits", run);
      if (typeof digits === "bigint" && digits >= 0n && digits <= PYTHON_DIGITS)
        return rounded(Number(digits), "ROUND_HALF_EVEN", run);
      return run.operate(operator, ...operands.map((each) => (each === self ? asTerm(run) : each)));
    },
    conform,
  };
  return self;
}

function ofConstant(source: string): Term {
  const [, sign = "", whole = "", fraction = "", exponent = "0"] =
    /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,2}))?$/i.exec(source.trim()) ??
    refuse(`the Decimal ${JSON.stringify(source)} has no translation`);
  const scale = fraction.length - Number(exponent);
  const digits = BigInt(whole + fraction);
  if (scale < 0 || Math.max(scale, digits.toString().length) > SPARK_DIGITS)
    refuse(`Spark has no decimal type for ${source}`);
  return decimalLiteral(sign === "-" ? -digits : digits, scale);
}

/** Python's text, where `hasKnownExponent` holds and the scale is small. */
export function decimalText(value: Term): Term {
  return orNone(value, cast(value, STRING));
}

function ofNumber(number: Term): Term {
  return cast(number, typeAsDecimal(number));
}

function ofText(source: Term, run: Run): Value {
  const constant = textOf(source);
  if (constant !== null) return ofConstant(constant);
  const printed = subterms(source).findLast(
    (part) =>
      (isOfClass(part, "int", "float") && run.operate("str", part) === source) ||
      (isOfClass(part, "Decimal") && decimalText(part) === source),
  );
  if (printed) {
    run.throwIf(isNull(printed), "InvalidOperation");
    if (isOfClass(printed, "float")) return shortestDecimal(cast(printed, DOUBLE), null);
    return ofNumber(printed);
  }
  assumeItFits(run);
  const parsed = applyIdiom(PARSE_DECIMAL, source);
  run.throwIf(isNull(parsed), "InvalidOperation");
  return parsed;
}

function ofFloat(number: Term, run: Run): Term {
  const constant = numberOf(number);
  if (constant !== null && Number.isSafeInteger(constant * 2 ** 10))
    return ofConstant(constant.toFixed(10).replace(/\.?0+$/, ""));
  assumeItFits(run);
  run.assume(
    "that a float is meant to be its shortest decimal form, though `Decimal` takes its exact binary value",
  );
  return applyIdiom(FLOAT_AS_DECIMAL, cast(number, DOUBLE));
}

export const newDecimal: Builtin = (args, run) => {
  const [value = integer(0)] = take(args, "=value?");
  if (value.kind === "native" && value.name === "Decimal") return value;
  present(value, run);
  if (isOfClass(value, "str")) return ofText(value, run);
  if (isOfClass(value, "float")) return ofFloat(value, run);
  if (isOfClass(value, "Decimal", "int", "bool")) return ofNumber(asNumber(value, run));
  if (value.kind === "sequence") refuse("a Decimal from a tuple has no translation");
  return wrongClass(value, "a number or a str", run);
};
