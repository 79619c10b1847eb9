/** The values that an integer term can take, which tell where it needs no widening or sign test. */

import {
  BIGINT,
  type DataType,
  INTEGRAL_BITS,
  isFloating,
  isIntegral,
} from "../../engine/types.js";
import {
  argOf,
  branchesOf,
  expansionOf,
  isCall,
  isNullLiteral,
  type Range,
  type Term,
} from "./term.js";

export type { Range };

/** Up to here a double holds every integer. */
export const EXACT_IN_DOUBLE: Range = { least: -(2n ** 53n), most: 2n ** 53n };
export const EXACT_IN_FLOAT: Range = { least: -(2n ** 24n), most: 2n ** 24n };

/** No string or array in Spark comes near 2^31 elements: a row's size is itself an int. */
export const LONGEST = 2n ** 31n - 2n ** 16n;

const FIXED: Readonly<Record<string, readonly [bigint, bigint]>> = {
  length: [0n, LONGEST],
  octet_length: [0n, LONGEST],
  array_size: [0n, LONGEST],
  array_position: [0n, LONGEST],
  instr: [0n, LONGEST],
  locate: [0n, LONGEST],
  regexp_count: [0n, LONGEST],
  regexp_instr: [0n, LONGEST],
  ascii: [0n, 0x10ffffn],
  unix_date: [-(2n ** 25n), 2n ** 25n],
  unix_millis: [-(2n ** 52n), 2n ** 52n],
  year: [-300_000n, 300_000n],
  quarter: [1n, 4n],
  month: [1n, 12n],
  day: [1n, 31n],
  dayofmonth: [1n, 31n],
  dayofyear: [1n, 366n],
  dayofweek: [1n, 7n],
  weekday: [0n, 6n],
  weekofyear: [1n, 53n],
  hour: [0n, 23n],
  minute: [0n, 59n],
  second: [0n, 59n],
};

const ranges = new WeakMap<Term, Range>();

export function rangeOfType(type: DataType): Range {
  const limit = 2n ** BigInt((isIntegral(type) ? INTEGRAL_BITS[type.kind] : 64) - 1);
  return { least: -limit, most: limit - 1n };
}

export function isWithin(inner: Range, outer: Range): boolean {
  return inner.least >= outer.least && inner.most <= outer.most;
}

export function isInteger(term: Term): boolean {
  return term.types.every(isIntegral);
}

/** It says nothing about rows on which the term is not an integer. */
export function rangeOf(term: Term): Range {
  let range = ranges.get(term);
  if (!range) {
    const ofType = union(term.types.filter(isIntegral).map(rangeOfType)) ?? rangeOfType(term.type);
    const computed = isInteger(term) ? computeRange(term) : null;
    range = computed && isWithin(computed, ofType) ? computed : ofType;
    ranges.set(term, range);
  }
  return range;
}

/** The range of an array's elements, where it counts from one integer to another. */
export function rangeOfElements(list: Term): Range | null {
  if (isCall(list, "sequence")) {
    const ends = list.args.slice(0, 2);
    return ends.every(isInteger) ? rangeOfAny(ends) : null;
  }
  if (isCall(list, "filter", "slice", "reverse")) return rangeOfElements(argOf(list, 0));
  const { branches, otherwise } = branchesOf(list);
  const [only, other] = branches;
  return only && !other && otherwise.kind === "literal" ? rangeOfElements(only.then) : null;
}

/** The range of `+`, `-` or `*` if no type held it back. */
export function rangeOfArithmetic(operator: string, left: Range, right: Range): Range {
  const corners = [left.least, left.most].flatMap((a) =>
    [right.least, right.most].map((b) =>
      operator === "+" ? a + b : operator === "-" ? a - b : a * b,
    ),
  );
  return { least: smallest(corners), most: largest(corners) };
}

function computeRange(term: Term): Range | null {
  const constant = literalOf(term);
  if (constant !== null) return { least: constant, most: constant };
  switch (term.kind) {
    case "captured":
      return term.value && rangeAfterEdits(rangeOf(term.value).least);
    case "variable":
      return term.isIndex ? { least: 0n, most: LONGEST } : term.range;
    case "cast": {
      const operand = argOf(term, 0);
      if (operand.types.every((type) => type.kind === "boolean")) return { least: 0n, most: 1n };
      return isInteger(operand) ? rangeOf(operand) : null;
    }
    case "case": {
      const { branches, otherwise } = branchesOf(term);
      return rangeOfAny([...branches.map((branch) => branch.then), otherwise]);
    }
    case "idiom":
      return term.idiom.range ?? rangeOf(expansionOf(term));
    case "call":
      return rangeOfCall(term, term.name);
    default:
      return null;
  }
}

/** What a named integer may be edited to: one of its sign and its rough size. A zero may grow. */
function rangeAfterEdits(value: bigint): Range {
  const size = value < 0n ? -value : value;
  const most =
    [2n ** 22n, LONGEST, EXACT_IN_DOUBLE.most].find((limit) => size <= limit) ?? 2n ** 63n - 1n;
  return value < 0n ? { least: -most, most: -1n } : { least: value > 0n ? 1n : 0n, most };
}

function isKnown(term: Term): boolean {
  return (term.kind === "literal" || term.kind === "captured") && term.value !== null;
}

function literalOf(term: Term): bigint | null {
  const value = term.kind === "literal" && isInteger(term) ? term.value : null;
  return typeof value === "number" || typeof value === "bigint" ? BigInt(value) : null;
}

function rangeOfCall(term: Term, name: string): Range | null {
  if (name === "array_size" && isCall(argOf(term, 0), "split")) return { least: 1n, most: LONGEST };
  const fixed = FIXED[name];
  if (fixed) return { least: fixed[0], most: fixed[1] };
  if (name === "floor" && term.args.length === 1 && isCall(argOf(term, 0), "/")) {
    const [dividend, below] = [argOf(argOf(term, 0), 0), argOf(argOf(term, 0), 1)];
    const divisor = rangeOf(below).least;
    if (!isInteger(dividend) || !isInteger(below) || divisor < 1n) return null;
    const { least, most } = rangeOf(dividend);
    if (!isWithin({ least, most }, EXACT_IN_DOUBLE)) return null;
    return { least: least < 0n ? least / divisor - 1n : 0n, most: most / divisor + 1n };
  }
  if (name === "coalesce") return rangeOfAny(term.args);
  if (term.args.length === 0 || !term.args.every(isInteger)) return null;
  const all = term.args.map(rangeOf);
  const first = rangeOf(argOf(term, 0));
  const last = rangeOf(argOf(term, -1));
  const magnitude = (range: Range): bigint => largest([-range.least, range.most]);
  // These two pass over NULL, so only a constant is sure to bound the result.
  const constants = term.args.filter(isKnown).map(rangeOf);
  switch (name) {
    case "+":
    case "-":
    case "*":
      return rangeOfArithmetic(name, first, last);
    case "negative":
      return { least: -first.most, most: -first.least };
    case "abs":
      // Without ANSI mode, the smallest integer is its own absolute value.
      return { least: 0n, most: magnitude(first) };
    case "nullif":
      return first;
    case "pmod":
      return last.least > 0n ? { least: 0n, most: last.most - 1n } : null;
    case "%":
      return { least: first.least < 0n ? 1n - magnitude(last) : 0n, most: magnitude(last) - 1n };
    case "div": {
      const isPositive = first.least >= 0n && last.least >= 0n;
      const most = magnitude(first) / (last.least > 0n ? last.least : 1n);
      return { least: isPositive ? 0n : -most, most };
    }
    case "greatest": {
      const whole = union(all) ?? first;
      return {
        least: largest([whole.least, ...constants.map(({ least }) => least)]),
        most: whole.most,
      };
    }
    case "least": {
      const whole = union(all) ?? first;
      return {
        least: whole.least,
        most: smallest([whole.most, ...constants.map(({ most }) => most)]),
      };
    }
    default:
      return null;
  }
}

function rangeOfAny(terms: readonly Term[]): Range | null {
  return union(terms.filter((term) => !isNullLiteral(term)).map(rangeOf));
}

function union(all: readonly Range[]): Range | null {
  if (all.length === 0) return null;
  return {
    least: smallest(all.map((range) => range.least)),
    most: largest(all.map((range) => range.most)),
  };
}

function smallest(values: readonly bigint[]): bigint {
  return values.reduce((a, b) => (a < b ? a : b));
}

function largest(values: readonly bigint[]): bigint {
  return values.reduce((a, b) => (a > b ? a : b));
}

/** Whether a cast changes no value, whichever type its operand has. */
export function isLosslessCast(term: Term): boolean {
  if (term.kind !== "cast") return false;
  const operand = argOf(term, 0);
  const room = term.type.kind === "double" ? EXACT_IN_DOUBLE : rangeOfType(term.type);
  return operand.types.every((type) => {
    if (isFloating(type)) return term.type.kind === "double";
    const takesIntegers = isIntegral(term.type) || term.type.kind === "double";
    return isIntegral(type) && takesIntegers && isWithin(rangeOf(operand), room);
  });
}

/** A product of integers that may not fit in 64 bits, and then fails in ANSI mode. */
export function mayOverflow(term: Term): boolean {
  if (!isCall(term, "*") || !term.args.every(isInteger)) return false;
  const exact = rangeOfArithmetic("*", rangeOf(argOf(term, 0)), rangeOf(argOf(term, 1)));
  return !isWithin(exact, rangeOfType(BIGINT));
}
