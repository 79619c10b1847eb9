/** The binary and unary operators. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  and,
  bool,
  call,
  cast,
  fails,
  FALSE,
  integer,
  isNotNull,
  isNull,
  not,
  NULL,
  or,
  text,
  TRUE,
  when,
} from "../../../compiler/terms/build.js";
import { numberOf } from "../../../compiler/terms/constants.js";
import { isInteger } from "../../../compiler/terms/ranges.js";
import type { Term } from "../../../compiler/terms/term.js";
import { BIGINT } from "../../../engine/types.js";
import { arithmetic, bitwise, compareNumbers, negate, toInt32 } from "./arithmetic.js";
import { isNullish, NO_INHERITED_KEY, toNumber, toText, truthOf } from "./conversions.js";
import { concatenate, guardMatching, orderKeys, withSameSign } from "./utf16.js";
import {
  bigintValue,
  type Builtin,
  describe,
  is,
  isOfSort,
  type Sort,
  sortOf,
  UNDEFINED,
  unlessNull,
} from "./values.js";

type Binary = (left: Value, right: Value, run: Run) => Value;

const PRIMITIVES: readonly Sort[] = ["null", "undefined", "boolean", "number", "bigint", "string"];

function isPrimitive(value: Value): boolean {
  return PRIMITIVES.includes(sortOf(value));
}

function compareTerms(operator: string, left: Term, right: Term): Term {
  const isSignTest = (other: Term): boolean =>
    other.kind === "literal" && (numberOf(other) ?? 1) <= 0;
  return compareNumbers(
    operator,
    isSignTest(right) ? withSameSign(left) : left,
    isSignTest(left) ? withSameSign(right) : right,
  );
}

/** `===`, or with `nanIsItself` the equality of `includes`, Set and Map. */
export function equals(left: Value, right: Value, run: Run, nanIsItself = false): Term {
  const [a, b] = [sortOf(left), sortOf(right)];
  if (a !== b && (isPrimitive(left) || isPrimitive(right))) {
    if (
      ![a, b].some((sort) => sort === "null" || sort === "undefined") &&
      !is(left, "inherited") &&
      !is(right, "inherited")
    )
      run.fit.unlikely();
    return isTerm(left) && isTerm(right) ? and(isNull(left), isNull(right)) : FALSE;
  }
  if (a === "null" || a === "undefined") return TRUE;
  if (is(left, "bigint") && is(right, "bigint")) return call("=", left.term, right.term);
  if (!isTerm(left) || !isTerm(right) || !isPrimitive(left)) {
    run.fit.unlikely();
    return refuse("it compares two objects by identity");
  }
  if (a === "string") guardMatching(left, right, run);
  const operator = run.isPossible(or(isNull(left), isNull(right))) ? "<=>" : "=";
  return a === "number" && !nanIsItself
    ? compareTerms(operator, left, right)
    : call(operator, left, right);
}

function looselyEquals(left: Value, right: Value, run: Run): Value {
  const sorts = [sortOf(left), sortOf(right)];
  const areNullish = and(isNullish(left), isNullish(right));
  if (sorts.some((sort) => sort === "null" || sort === "undefined")) return areNullish;
  if (sorts[0] === sorts[1]) return equals(left, right, run);
  if (!isPrimitive(left) || !isPrimitive(right)) {
    run.fit.unlikely();
    refuse(`it compares ${describe(left)} with ${describe(right)}`);
  }
  return run.branch(
    or(isNullish(left), isNullish(right)),
    () => areNullish,
    () => compare("=", left, right, run),
  );
}

function compare(operator: string, left: Value, right: Value, run: Run): Value {
  if (is(left, "bigint") || is(right, "bigint")) {
    const [a, b] = [left, right].map((side) =>
      is(side, "bigint") ? side.term : toNumber(side, run),
    );
    if (!a || !b || !isInteger(a) || !isInteger(b))
      return refuse("it compares a bigint with a number that may have a fraction");
    return call(operator, a, b);
  }
  const asNumbers = (isMeant: boolean): Term =>
    compareTerms(operator, toNumber(left, run, isMeant), toNumber(right, run, isMeant));
  if (!isOfSort(left, "string") || !isOfSort(right, "string")) {
    // Against text, an inherited function compares as its own source.
    const isAgainstText = [left, right].some((side) => isOfSort(side, "string"));
    if (isAgainstText && [left, right].some((side) => is(side, "inherited")))
      run.assume(NO_INHERITED_KEY);
    const areDates = isOfSort(left, "date") && isOfSort(right, "date");
    return asNumbers(areDates);
  }
  return run.branch(
    or(isNull(left), isNull(right)),
    () => asNumbers(true),
    () => call(operator, ...orderKeys(left, right, run)),
  );
}

function add(left: Value, right: Value, run: Run): Value {
  const operands = [left, right];
  if (operands.some((side) => is(side, "inherited"))) {
    run.assume(NO_INHERITED_KEY);
    return add(
      is(left, "inherited") ? UNDEFINED : left,
      is(right, "inherited") ? UNDEFINED : right,
      run,
    );
  }
  const texts = operands.filter((side) => sortOf(side) === "string" || !isPrimitive(side));
  const isText = or(...texts.map((side) => (isTerm(side) ? isNotNull(side) : TRUE)));
  // `x + 1` is seldom meant for a column of text.
  const isOddText = (side: Value, other: Value): boolean =>
    isOfSort(side, "string") &&
    side.kind === "parameter" &&
    isOfSort(other, "number") &&
    other.reads !== "columns";
  if (isOddText(left, right) || isOddText(right, left)) run.fit.unlikely();
  const asNull = (side: Value): Value => (texts.includes(side) ? NULL : side);
  return run.branch(
    isText,
    () => concatenate([toText(left, run), toText(right, run)], run),
    () => calculate("+", asNull(left), asNull(right), run),
  );
}

function calculate(operator: string, left: Value, right: Value, run: Run): Value {
  if (is(left, "bigint") && is(right, "bigint"))
    return calculateBigints(operator, left.term, right.term, run);
  const isNullWithBigint =
    [left, right].some((side) => is(side, "bigint")) &&
    [left, right].some((side) => /null|undefined/.test(sortOf(side)));
  if (isNullWithBigint) run.throw("TypeError");
  const [a, b] = [toNumber(left, run), toNumber(right, run)];
  return /^[&|^<>]/.test(operator) ? bitwise(operator, a, b) : arithmetic(operator, a, b, run);
}

function calculateBigints(operator: string, left: Term, right: Term, run: Run): Value {
  const [a, b] = [cast(left, BIGINT), cast(right, BIGINT)];
  if (/^[-+*&|^]$/.test(operator)) return bigintValue(call(operator, a, b));
  if (operator === "**" && right === integer(2)) return bigintValue(call("*", a, a));
  if (operator !== "/" && operator !== "%") return refuse(`it uses \`${operator}\` on a bigint`);
  const isZero = call("=", right, integer(0));
  run.throwIf(isZero, "RangeError");
  return bigintValue(when(not(isZero), call(operator === "/" ? "div" : "%", a, b)));
}

function typeOf(value: Value, run: Run): Value {
  if (is(value, "inherited")) run.assume(NO_INHERITED_KEY);
  const sort = sortOf(value);
  const name = sort !== "null" && (isPrimitive(value) || sort === "function") ? sort : "object";
  return unlessNull(
    value,
    run,
    () => text(name),
    () => text("object"),
  );
}

function instanceOf(value: Value, type: Value): Value {
  const sorts: Readonly<Record<string, Sort>> = {
    "`Date`": "date",
    "`Array`": "array",
    "`Set`": "set",
    "`Map`": "map",
    "`RegExp`": "regex",
  };
  const sort =
    (is(type, "function") ? sorts[type.name] : undefined) ??
    refuse("it tests the class of an object");
  return isOfClass(value, sort);
}

export function isOfClass(value: Value, sort: Sort): Term {
  return and(bool(sortOf(value) === sort), not(isNullish(value)));
}

const negated =
  (test: Binary): Binary =>
  (left, right, run) =>
    fails(run.truth(test(left, right, run)));
const each = (
  operators: string,
  apply: (operator: string, ...rest: Parameters<Binary>) => Value,
): [string, Binary][] =>
  operators
    .split(" ")
    .map((operator) => [operator, (left, right, run) => apply(operator, left, right, run)]);

const BINARY: [string, Binary][] = [
  ["+", add],
  ["===", equals],
  ["!==", negated(equals)],
  ["==", looselyEquals],
  ["!=", negated(looselyEquals)],
  ["instanceof", instanceOf],
  ...each("< <= > >=", compare),
  ...each("- * / % ** & | ^ << >> >>>", calculate),
];

export const OPERATORS: Readonly<Record<string, Builtin>> = {
  ...Object.fromEntries(
    BINARY.map(([name, apply]): [string, Builtin] => [
      name,
      ([left = NULL, right = NULL], run) => apply(left, right, run),
    ]),
  ),
  "!": ([value = NULL]) => fails(truthOf(value)),
  "unary -": ([value = NULL], run) =>
    is(value, "bigint") ? bigintValue(negate(value.term)) : negate(toNumber(value, run)),
  "unary +": ([value = NULL], run) => toNumber(value, run, !is(value, "bigint")),
  "unary ~": ([value = NULL], run) => call("^", toInt32(toNumber(value, run)), integer(-1)),
  typeof: ([value = NULL], run) => typeOf(value, run),
  nullish: ([value = NULL]) => isNullish(value),
  /** Drops the alternatives that the rows here can't have. */
  itself: ([value = NULL]) => value,
  text: ([value = NULL], run) => toText(value, run),
  template: (parts, run) => concatenate(parts.filter(isTerm), run),
};
