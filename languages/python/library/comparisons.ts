/** `==`, `is` and ordering. None is an ordinary value, and NaN equals and exceeds nothing. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  and,
  bool,
  call,
  cast,
  FALSE,
  holds,
  integer,
  isNotNull,
  isNull,
  not,
  text,
  TRUE,
  when,
} from "../../../compiler/terms/build.js";
import { sampleNumberOf, sampleOf, textOf } from "../../../compiler/terms/constants.js";
import {
  EXACT_IN_DOUBLE,
  EXACT_IN_FLOAT,
  isInteger,
  isWithin,
  rangeOf,
} from "../../../compiler/terms/ranges.js";
import { argOf, isLiteral, type Term } from "../../../compiler/terms/term.js";
import { type DataType, DOUBLE, isFloating, STRING } from "../../../engine/types.js";
import { DIGITS_IN_DOUBLE } from "./any-type.js";
import { asNumber } from "./arguments.js";
import { areAlike, classOf, describe, isNone, isOfClass } from "./classes.js";
import { arrayOfItems, fromTerm } from "./storage.js";
import { MODULO } from "./division.js";
import type { Domain, Operator } from "./domain.js";

const NUMBERS = ["bool", "int", "float", "Decimal"];

/** Text that Spark could give for a value of another type. */
const RENDERING = /^(true|false|NaN|-?Infinity|[-+]?\d[\d.E:+ -]*|\[.*\]|\{.*\})$/s;

export function equals(a: Value, b: Value, run: Run): Term {
  return run.truth(run.operate("==", a, b));
}

/**
 * The value as text, if that equals one of `constants` exactly where Python's value does. It keeps
 * the comparison right for an input of any type, and the cast goes where the type is known.
 */
export function comparableToText(value: Value, constants: readonly Value[]): Term | null {
  if (!isTerm(value) || isOfClass(value, "bytes", "NoneType")) return null;
  const texts = constants.map((each) =>
    isOfClass(each, "str") ? textOf(sampleOf(each) ?? each) : null,
  );
  const isDistinctive = texts.every((each) => each !== null && !RENDERING.test(each));
  if (isDistinctive) return cast(value, STRING);
  return isOfClass(value, "str") && constants.every((each) => isOfClass(each, "str"))
    ? value
    : null;
}

/** The two numbers in a form that Spark compares exactly, as Python does. */
function comparable(left: Term, right: Term, run: Run): [Term, Term] {
  const [a, b] = [asNumber(left, run), asNumber(right, run)];
  const [floating, other] = isFloating(a.type) ? [a, b] : [b, a];
  if (!isFloating(floating.type) || isFloating(other.type)) return [a, b];
  const constant = sampleNumberOf(floating);
  if (other.type.kind === "decimal") {
    const isExact = other.type.precision <= DIGITS_IN_DOUBLE && constant !== null;
    if (!isExact) run.refuseLater("Spark compares a Decimal with a float less exactly", a);
    return [a, b];
  }
  const isSmallFloat =
    constant !== null && !(Math.abs(constant) >= 2 ** 53 && Number.isFinite(constant));
  if (!isSmallFloat && !isWithin(rangeOf(other), EXACT_IN_DOUBLE)) run.rely("small-integers");
  // Without ANSI mode Spark compares a 32-bit float with an integer in 32 bits.
  const isTiny = Math.abs(sampleNumberOf(other) ?? Infinity) < EXACT_IN_FLOAT.most;
  const widen = (term: Term): Term => (term === floating && !isTiny ? cast(term, DOUBLE) : term);
  return [widen(a), widen(b)];
}

const MIRRORED: Readonly<Record<string, string>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** Whether a decimal that rounds to the constant compares the same with the constant itself. */
function agreesAsDecimal(constant: number, operator: string): boolean {
  if (!Number.isFinite(constant) || Number.isInteger(constant * 2 ** 10)) return true;
  const digits = (precision: number): string =>
    Math.abs(constant)
      .toExponential(precision)
      .replace(/\.|e.*/g, "");
  if (Number(constant.toPrecision(DIGITS_IN_DOUBLE)) !== constant) return true;
  const isLarger = digits(60) > digits(DIGITS_IN_DOUBLE - 1).padEnd(61, "0") === constant > 0;
  return isLarger ? operator === ">" || operator === "<=" : operator === "<" || operator === ">=";
}

const AT_THE_BOUND: Readonly<Record<string, string>> = {
  "<": "<=",
  "<=": "<",
  ">": ">=",
  ">=": ">",
};

/**
 * Spark finds the decimal 0.1 equal to the float 0.1, and Python finds it smaller. The test of the
 * type keeps the term right for the other numbers, and goes where the type is known.
 */
export function compareExactly(operator: string, a: Term, b: Term): Term {
  const [floating, other] = isFloating(a.type) ? [a, b] : [b, a];
  const constant = isFloating(floating.type) ? sampleNumberOf(floating) : null;
  const relation = floating === b ? operator : (MIRRORED[operator] ?? operator);
  const plain = call(operator, a, b);
  if (other.type.kind !== "decimal" || constant === null || agreesAsDecimal(constant, relation))
    return plain;
  const opposite = AT_THE_BOUND[operator];
  const isDecimal = call("startswith", call("typeof", other), text("decimal"));
  return when(isDecimal, opposite ? call(opposite, a, b) : FALSE, plain);
}

function isNotNan(term: Term): Term {
  const constant = sampleNumberOf(term);
  if (constant !== null) return bool(!Number.isNaN(constant));
  return isFloating(term.type) ? not(call("isnan", term)) : TRUE;
}

function equalNumbers(left: Term, right: Term, run: Run): Term {
  if (isOfClass(left, "bool") && isOfClass(right, "bool")) return call("<=>", left, right);
  if (left.kind === "idiom" && left.idiom === MODULO && isLiteral(right, 0)) return divides(left);
  const [a, b] = comparable(left, right, run);
  const sides = [a, b].map(isNotNan);
  return and(compareExactly("<=>", a, b), sides.includes(TRUE) ? TRUE : (sides[0] ?? TRUE));
}

/** Whether a remainder is 0 doesn't depend on its sign, nor on the width of a float. */
function divides(remainder: Term): Term {
  const [wide, divisor] = [argOf(remainder, 0), argOf(remainder, 1)];
  const isTiny =
    isInteger(divisor) && Math.abs(sampleNumberOf(divisor) ?? Infinity) < EXACT_IN_FLOAT.most;
  const dividend =
    isTiny && wide.kind === "cast" && isFloating(argOf(wide, 0).type) ? argOf(wide, 0) : wide;
  const plain = call("%", dividend, divisor);
  const total = sampleNumberOf(divisor) ? plain : when(not(call("=", divisor, integer(0))), plain);
  return call("<=>", total, integer(0));
}

function hasFloat(type: DataType): boolean {
  if (type.kind === "array") return hasFloat(type.element);
  if (type.kind === "struct") return type.fields.some((field) => hasFloat(field.type));
  return type.kind === "map" || isFloating(type) || type.kind === "timestamp";
}

function noneTest(value: Value): Term {
  return isTerm(value) ? isNull(value) : FALSE;
}

function equalSequences(a: Value, b: Value, run: Run): Term {
  if (a.kind === "sequence" && b.kind === "sequence" && a.flavor !== "set") {
    if (a.items.length !== b.items.length) return FALSE;
    // Containers find an object equal to itself, even a NaN.
    return and(
      ...a.items.map((item, i) =>
        item === b.items[i] ? TRUE : equals(item, b.items[i] ?? item, run),
      ),
    );
  }
  const [fixed, other] = a.kind === "sequence" ? [a, b] : [b, a];
  if (fixed.kind === "sequence" && fixed.flavor === "list" && isOfClass(other, "list")) {
    const items = fixed.items.map((item, i) =>
      equals(fromTerm(call("get", other, integer(i))), item, run),
    );
    return and(
      isNotNull(other),
      holds(call("=", call("array_size", other), integer(items.length))),
      ...items,
    );
  }
  const [x, y] = [a, b].map((side) =>
    isTerm(side)
      ? side
      : side.kind === "collection" && side.flavor !== "set"
        ? arrayOfItems(side)
        : null,
  );
  if (x && y && areAlike(x.type, y.type) && !hasFloat(x.type)) return call("<=>", x, y);
  return run.refuseLater(
    `comparing ${describe(a)} with ${describe(b)} has no exact translation`,
    FALSE,
  );
}

const equality: Operator = ([a, b], run) => {
  if (!a || !b) return null;
  if (isNone(a) || isNone(b)) return noneTest(isNone(a) ? b : a);
  // A column may be an interval, which no guess tries.
  if ([a, b].some((side) => classOf(side) === "timedelta"))
    run.expect(classOf(a) === classOf(b), a, b);
  if (a.kind === "native" || b.kind === "native") return null;
  const family = (value: Value): string => {
    const name = classOf(value);
    return NUMBERS.includes(name) ? "number" : name === "Row" ? "tuple" : name;
  };
  if (family(a) !== family(b)) run.fit.penalize();
  run.expect(family(a) === family(b), a, b);
  for (const [value, constant] of [
    [a, b],
    [b, a],
  ] as const) {
    const asText =
      isTerm(constant) && sampleOf(constant) ? comparableToText(value, [constant]) : null;
    if (asText && isTerm(constant)) return call("<=>", asText, constant);
  }
  if (family(a) !== family(b)) return and(noneTest(a), noneTest(b));
  if (isOfClass(a, ...NUMBERS) && isOfClass(b, ...NUMBERS)) return equalNumbers(a, b, run);
  if (isOfClass(a, "str", "bytes", "date") && isTerm(b)) return call("<=>", a, b);
  return ["list", "tuple"].includes(family(a)) ? equalSequences(a, b, run) : null;
};

const identity: Operator = ([a, b]) => {
  if (!a || !b) return null;
  if (isNone(a) || isNone(b)) return noneTest(isNone(a) ? b : a);
  const [flag, other] = a === TRUE || a === FALSE ? [a, b] : [b, a];
  if (flag === TRUE || flag === FALSE)
    return isOfClass(other, "bool") ? call("<=>", other, flag) : FALSE;
  if (a.kind === "native" || b.kind === "native") return null;
  return refuse("`is` on anything but None, True and False depends on how CPython stores values");
};

function ordering(operator: string): Operator {
  return ([a, b], run) => {
    if (isOfClass(a, ...NUMBERS) && isOfClass(b, ...NUMBERS)) {
      const [x, y] = comparable(a, b, run);
      // Spark's NaN is the largest number, so only the side that must be the larger can mislead.
      return and(compareExactly(operator, x, y), isNotNan(operator.startsWith("<") ? y : x));
    }
    if (isOfClass(a, "str", "bytes", "date") && isOfClass(b, classOf(a)))
      return call(operator, a, b);
    if (
      a?.kind !== "sequence" ||
      b?.kind !== "sequence" ||
      a.flavor !== b.flavor ||
      a.flavor === "set"
    )
      return null;
    const from = (i: number): Value => {
      const [x, y] = [a.items[i], b.items[i]];
      if (!x || !y) return call(operator, integer(a.items.length), integer(b.items.length));
      return run.branch(
        x === y ? TRUE : equals(x, y, run),
        () => from(i + 1),
        () => run.operate(operator, x, y),
      );
    };
    return from(0);
  };
}

export const COMPARISONS: Domain = {
  operators: {
    "==": equality,
    is: identity,
    ...Object.fromEntries(["<", "<=", ">", ">="].map((operator) => [operator, ordering(operator)])),
  },
};
