/** `Math`, `Number`, and the methods of numbers. */

import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  and,
  call,
  cast,
  double,
  FALSE,
  integer,
  isNotNull,
  or,
  TRUE,
  when,
} from "../../../compiler/terms/build.js";
import { overElements } from "../../../compiler/terms/lambdas.js";
import { isInteger } from "../../../compiler/terms/ranges.js";
import type { Term } from "../../../compiler/terms/term.js";
import { BIGINT, DOUBLE, INT } from "../../../engine/types.js";
import { withAlphabet } from "./alphabets.js";
import { isFiniteTest, isNaNTerm, power, round } from "./arithmetic.js";
import { boundsOf } from "./bounds.js";
import { constantNumber, isGiven, toNumber, toText } from "./conversions.js";
import { mapItems, toArrayTerm } from "./items.js";
import { fixedText, numberText, parseLeadingFloat, parseLeadingInteger } from "./numerals.js";
import { type Builtin, isOfSort, type Methods, NAN, sortOf, UNDEFINED } from "./values.js";

const ZERO = integer(0);

function unary(apply: (x: Term) => Term): Builtin {
  return ([x = UNDEFINED], run) => apply(toNumber(x, run));
}

/** Spark gives NULL where JavaScript gives -Infinity or NaN. */
function logarithm(name: string, pole = 0): Builtin {
  return unary((x) =>
    call("coalesce", call(name, x), when(call("=", x, integer(pole)), double(-Infinity), NAN)),
  );
}

function extreme(name: "greatest" | "least"): Builtin {
  return (args, run) => {
    const numbers = args.map((arg) => toNumber(arg, run));
    if (numbers.length < 2) return numbers[0] ?? double(name === "least" ? Infinity : -Infinity);
    // NaN is the greatest number in Spark, so only `least` would lose it.
    return when(
      name === "least" ? or(...numbers.map(isNaNTerm)) : FALSE,
      NAN,
      call(name, ...numbers),
    );
  };
}

/** `Math.max(...items)` or `Math.min(...items)`, for any number of items. */
export function extremeOfItems(name: "max" | "min", items: Value, run: Run): Term {
  const numbers = toArrayTerm(
    mapItems(items, "x", (item) => toNumber(item, run), run),
    run,
  );
  const found = call(
    "coalesce",
    call(`array_${name}`, numbers),
    double(name === "min" ? Infinity : -Infinity),
  );
  const mayHaveNaN =
    name === "min" && numbers.type.kind === "array" && numbers.type.element.kind !== "int";
  return when(
    mayHaveNaN ? overElements("exists", numbers, "x", (x) => call("isnan", x)) : FALSE,
    NAN,
    found,
  );
}

const SAME_IN_SPARK = "sqrt cbrt exp expm1 sin cos tan asin acos atan sinh cosh tanh".split(" ");

export const MATH: Readonly<Record<string, Builtin>> = {
  ...Object.fromEntries(SAME_IN_SPARK.map((name) => [name, unary((x) => call(name, x))])),
  abs: unary((x) => call("abs", isInteger(x) ? cast(x, BIGINT) : x)),
  sign: unary((x) => (isInteger(x) ? cast(call("signum", x), INT) : call("signum", x))),
  floor: unary((x) => round("floor", x)),
  ceil: unary((x) => round("ceil", x)),
  round: unary((x) => round("round", x)),
  trunc: unary((x) => round("trunc", x)),
  log: logarithm("ln"),
  log10: logarithm("log10"),
  log2: logarithm("log2"),
  log1p: logarithm("log1p", -1),
  max: extreme("greatest"),
  min: extreme("least"),
  pow: ([x = UNDEFINED, y = UNDEFINED], run) => power(toNumber(x, run), toNumber(y, run), run),
  atan2: ([y = UNDEFINED, x = UNDEFINED], run) => call("atan2", toNumber(y, run), toNumber(x, run)),
  hypot: (args, run) =>
    args.length === 2
      ? call("hypot", ...args.map((arg) => toNumber(arg, run)))
      : refuse("`Math.hypot` has a built-in equivalent only for two numbers"),
};

/** A test that is false for anything but a number. */
function numberTest(test: (x: Term) => Term): Builtin {
  return ([x = UNDEFINED], run) => {
    if (isOfSort(x, "number")) return and(isNotNull(x), test(x));
    if (!/null|undefined/.test(sortOf(x))) run.fit.unlikely();
    return FALSE;
  };
}

function isWholeTest(x: Term): Term {
  return and(isFiniteTest(x), boundsOf(x).isWhole ? TRUE : call("=", call("rint", x), x));
}

export const NUMBER: Readonly<Record<string, Builtin>> = {
  isNaN: numberTest(isNaNTerm),
  isFinite: numberTest(isFiniteTest),
  isInteger: numberTest(isWholeTest),
  isSafeInteger: numberTest((x) =>
    and(isWholeTest(x), call("<", call("abs", cast(x, DOUBLE)), double(2 ** 53))),
  ),
  parseFloat: ([x = UNDEFINED], run) => parseLeadingFloat(toText(x, run)),
  parseInt: ([x = UNDEFINED, radix], run) =>
    parseLeadingInteger(
      toText(x, run),
      isGiven(radix) ? constantNumber(radix, "the radix", run) : 0,
    ),
};

export const NUMBER_METHODS: Methods<Term> = {
  valueOf: (x: Term) => x,
  toFixed: (x, [digits = ZERO], run) => {
    const count = Math.trunc(constantNumber(digits, "the number of decimals", run)) || 0;
    return count < 0 ? run.throw("RangeError") : fixedText(x, count);
  },
  toString: (x: Term, [radix]: readonly Value[], run: Run) => {
    const base = isGiven(radix) ? constantNumber(radix, "the radix", run) : 10;
    if (base === 10) return numberText(x);
    if (!isInteger(x) || !Number.isInteger(base) || base < 2 || base > 36)
      return refuse(`it prints a number that may have a fraction in base ${base}`);
    return withAlphabet(
      call("lower", call("conv", numberText(x), integer(10), integer(-base))),
      "ascii",
    );
  },
};
