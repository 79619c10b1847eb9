/** The rows on which a comparison is TRUE, in terms of Spark's total order. */

import { type DataType, isFloating, isIntegral, sameType } from "../../engine/types.js";
import { call, integer } from "../terms/build.js";
import { integerOf, numberOf } from "../terms/constants.js";
import { magnitudeOf } from "../terms/intervals.js";
import {
  EXACT_IN_FLOAT,
  isInteger,
  isLosslessCast,
  isWithin,
  rangeOf,
  rangeOfArithmetic,
  rangeOfType,
} from "../terms/ranges.js";
import { argOf, hasSpread, isCall, type Term } from "../terms/term.js";
import { ALL, type Limit, NONE, type Rows } from "./diagram.js";
import type { Reasoner } from "./reasoner.js";

/** Each comparison, and the one that says the same with its sides swapped. */
export const COMPARISONS: ReadonlyMap<string, string> = new Map([
  ["=", "="],
  ["<", ">"],
  ["<=", ">="],
  [">", "<"],
  [">=", "<="],
]);

/** A double tells decimals of up to 15 digits apart, so they have its order. */
function isOrderedAsDouble(type: DataType): boolean {
  return isFloating(type) || (type.kind === "decimal" && type.precision <= 15);
}

export function comparisonRows(operator: string, left: Term, right: Term, logic: Reasoner): Rows {
  const bothPresent = logic.and(logic.isNotNull(left), logic.isNotNull(right));
  if (bothPresent === NONE) return NONE;
  if (left.kind === "literal" && right.kind === "literal") {
    return logic.isTrue(call(operator, left, right));
  }
  if (left.kind === "literal" || (right.kind !== "literal" && left.id > right.id)) {
    return comparisonRows(COMPARISONS.get(operator) ?? operator, right, left, logic);
  }
  if (left.kind === "case" && right.kind === "literal" && hasOneType(left)) {
    return logic.byBranch(left, (value) => comparisonRows(operator, value, right, logic));
  }
  if (operator === "=" && [left, right].every((side) => side.types.every(isBoolean))) {
    const alike = logic.choose(logic.isTrue(left), logic.isTrue(right), logic.isFalse(right));
    return logic.and(bothPresent, alike);
  }
  const below = belowRows(left, right, false, logic);
  const atMost = belowRows(left, right, true, logic);
  const ordered: Record<string, Rows> = {
    "<": below,
    "<=": atMost,
    "=": logic.without(atMost, below),
    ">=": logic.not(below),
    ">": logic.not(atMost),
  };
  return logic.and(bothPresent, ordered[operator] ?? NONE);
}

export function nanRows(operand: Term, logic: Reasoner): Rows {
  const subject = withoutWidening(operand, integer(0));
  if (subject.types.every((type) => type.kind === "decimal" || isIntegral(type))) return NONE;
  if (!subject.types.every((type) => isIntegral(type) || isOrderedAsDouble(type))) {
    return logic.and(logic.isNotNull(subject), logic.fact(`nan ${subject.id}`));
  }
  if (magnitudeOf(subject) !== null) return NONE;
  if (subject.kind === "literal") return Number.isNaN(subject.value) ? ALL : NONE;
  const own = logic.without(
    logic.isNotNull(subject),
    logic.below(`value ${subject.id}`, NaN, false),
  );
  return logic.and(own, nanSources(subject, logic));
}

/** The rows on which a NaN can come through a term that only picks one of its arguments. */
function nanSources(term: Term, logic: Reasoner): Rows {
  const nanIn = (arg: Term): Rows => (arg.type.kind === "void" ? NONE : nanRows(arg, logic));
  if (term.kind === "case") return logic.byBranch(term, nanIn);
  if (isCall(term, "nanvl")) return logic.and(...term.args.map(nanIn));
  if (hasSpread(term) || !isCall(term, "coalesce", "greatest", "least")) return ALL;
  const passes = (arg: Term): Rows => logic.or(nanIn(arg), logic.isNull(arg));
  const some = logic.or(...term.args.map(nanIn));
  return isCall(term, "least") ? logic.and(some, ...term.args.map(passes)) : some;
}

function belowRows(left: Term, right: Term, inclusive: boolean, logic: Reasoner): Rows {
  if (left === right) return inclusive ? ALL : NONE;
  const subject = withoutWidening(left, right);
  // A captured value may be edited later, so nothing is concluded from it.
  const bothIntegers = isInteger(subject) && isInteger(right);
  if (bothIntegers && subject.reads !== "captured" && right.reads !== "captured") {
    const [a, b] = [rangeOf(subject), rangeOf(right)];
    if (inclusive ? a.most <= b.least : a.most < b.least) return ALL;
    if (inclusive ? a.least > b.most : a.least >= b.most) return NONE;
  }
  const limit = limitOf(subject, right);
  const magnitude =
    typeof limit === "number" && subject.reads !== "captured" ? magnitudeOf(subject) : null;
  if (magnitude !== null && typeof limit === "number") {
    if (inclusive ? magnitude <= limit : magnitude < limit) return ALL;
    if (-magnitude > limit) return NONE;
  }
  if (bothIntegers) return integerRows(subject, right, inclusive, logic);
  if (limit === null) return logic.below(`order ${left.id} ${right.id}`, 0, inclusive);
  if (limit === "" && !inclusive) return NONE;
  if (Number.isNaN(limit) && inclusive) return ALL;
  return logic.below(`value ${subject.id}`, limit, inclusive);
}

/** The constant, if Spark compares it with the subject exactly. */
function limitOf(subject: Term, constant: Term): Limit | null {
  if (constant.kind !== "literal") return null;
  const { value, type } = constant;
  if (typeof value === "string")
    return subject.types.every((t) => t.kind === "string") ? value : null;
  if (typeof value !== "number" && typeof value !== "bigint") return null;
  if (!isIntegral(type) && !isFloating(type)) return null;
  const isSmall = !Number.isFinite(Number(value)) || Math.abs(Number(value)) < EXACT_IN_FLOAT.most;
  const isExact = subject.types.every((each) => {
    if (isIntegral(each)) return isSmall || isIntegral(type);
    return isOrderedAsDouble(each) && (isSmall || type.kind === "double");
  });
  return isExact ? value : null;
}

/** Integers compare by their difference, so `i < n - 1` and `i + 1 < n` are one test. */
function integerRows(left: Term, right: Term, inclusive: boolean, logic: Reasoner): Rows {
  const [a, b] = [withoutOffset(left), withoutOffset(right)];
  // The test is `a.base - b.base < limit`.
  const limit = b.offset - a.offset + (inclusive ? 1n : 0n);
  if (a.base === b.base) return limit > 0n ? ALL : NONE;
  if (a.base && b.base) {
    if (a.base.id < b.base.id) return logic.below(`gap ${a.base.id} ${b.base.id}`, limit, false);
    return logic.not(logic.below(`gap ${b.base.id} ${a.base.id}`, 1n - limit, false));
  }
  const base = a.base ?? b.base ?? left;
  const bound = a.base ? limit : 1n - limit;
  const isText =
    isCall(base, "length") && argOf(base, 0).types.every(({ kind }) => kind === "string");
  const isEmpty =
    isText && bound === 1n ? logic.below(`value ${argOf(base, 0).id}`, "", true) : null;
  const rows = isEmpty ?? logic.below(`value ${base.id}`, bound, false);
  return a.base ? rows : logic.not(rows);
}

function withoutOffset(term: Term): { base: Term | null; offset: bigint } {
  if (term.kind === "literal") return { base: null, offset: integerOf(term) ?? 0n };
  if (isLosslessCast(term)) return withoutOffset(argOf(term, 0));
  const amount =
    isCall(term, "+", "-") && argOf(term, 1).kind === "literal" ? integerOf(argOf(term, 1)) : null;
  if (amount === null) return { base: term, offset: 0n };
  const step = isCall(term, "+") ? amount : -amount;
  const exact = rangeOfArithmetic("+", rangeOf(argOf(term, 0)), { least: step, most: step });
  const cannotWrap = term.types.every(
    (type) => type.kind === "bigint" || isWithin(exact, rangeOfType(type)),
  );
  if (!cannotWrap) return { base: term, offset: 0n };
  const { base, offset } = withoutOffset(argOf(term, 0));
  return { base, offset: offset + step };
}

/** The term without the casts that can't change how it compares with `other`. */
function withoutWidening(term: Term, other: Term): Term {
  if (term.kind !== "cast") return term;
  const operand = argOf(term, 0);
  const isSmall =
    other.kind === "literal" && Math.abs(numberOf(other) ?? Infinity) < EXACT_IN_FLOAT.most;
  const isPlain = operand.types.every((type) => isIntegral(type) || isFloating(type));
  const keepsOrder = isSmall && isPlain && term.type.kind === "double";
  const isSameKind = isLosslessCast(term) && isInteger(operand) === isInteger(term);
  return keepsOrder || isSameKind ? withoutWidening(operand, other) : term;
}

/** Whether a `case` converts none of its values. */
function hasOneType(term: Term): boolean {
  const values = term.args.filter((_, i) => i % 2 === 1 || i === term.args.length - 1);
  const isKept = (value: Term): boolean =>
    value.type.kind === "void" || (value.types.length === 1 && sameType(value.type, term.type));
  return isInteger(term) || (term.types.length === 1 && values.every(isKept));
}

function isBoolean(type: Term["type"]): boolean {
  return type.kind === "boolean";
}
