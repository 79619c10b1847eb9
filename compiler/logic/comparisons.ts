/** The rows on which a comparison is TRUE, in terms of Spark's total order. */

import { isFloating, isIntegral, sameType } from "../../engine/types.js";
import { call } from "../terms/build.js";
import { magnitudeOf } from "../terms/magnitudes.js";
import { isInteger, isLosslessCast, rangeOf } from "../terms/ranges.js";
import { argOf, isCall, type Term } from "../terms/term.js";
import { ALL, type Limit, NONE, type Rows } from "./diagram.js";
import type { Logic } from "./logic.js";

/** Each comparison, and the one that says the same with its sides swapped. */
export const COMPARISONS: ReadonlyMap<string, string> = new Map([
  ["=", "="],
  ["<", ">"],
  ["<=", ">="],
  [">", "<"],
  [">=", "<="],
]);

const EXACT_IN_FLOAT = 2 ** 24;

export function comparisonRows(operator: string, left: Term, right: Term, logic: Logic): Rows {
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

export function nanRows(operand: Term, logic: Logic): Rows {
  const subject = withoutWidening(operand);
  if (!subject.types.every((type) => isIntegral(type) || isFloating(type))) {
    const canBeNan = subject.types.some((type) => type.kind !== "decimal" && !isIntegral(type));
    return canBeNan ? logic.and(logic.isNotNull(subject), logic.fact(`nan ${subject.id}`)) : NONE;
  }
  if (magnitudeOf(subject) !== null) return NONE;
  if (subject.kind === "literal") return Number.isNaN(subject.value) ? ALL : NONE;
  return logic.without(logic.isNotNull(subject), logic.below(`value ${subject.id}`, NaN, false));
}

function belowRows(left: Term, right: Term, inclusive: boolean, logic: Logic): Rows {
  if (left === right) return inclusive ? ALL : NONE;
  const subject = withoutWidening(left);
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
  if (limit === null) return logic.below(`order ${left.id} ${right.id}`, 0, inclusive);
  if (limit === "" && !inclusive) return NONE;
  if (Number.isNaN(limit) && inclusive) return ALL;
  if (bothIntegers && inclusive)
    return logic.below(`value ${subject.id}`, BigInt(limit) + 1n, false);
  if (isCall(subject, "length") && bothIntegers && Number(limit) === 1) {
    return logic.below(`value ${argOf(subject, 0).id}`, "", true);
  }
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
  const isSmall = !Number.isFinite(Number(value)) || Math.abs(Number(value)) < EXACT_IN_FLOAT;
  const isExact = subject.types.every((each) => {
    if (isIntegral(each)) return isSmall || isIntegral(type);
    return isFloating(each) && (isSmall || type.kind === "double");
  });
  return isExact ? value : null;
}

function withoutWidening(term: Term): Term {
  if (!isLosslessCast(term)) return term;
  // An integer that became a double may be compared with constants that an integer can't.
  const operand = argOf(term, 0);
  return isInteger(operand) === isInteger(term) ? withoutWidening(operand) : term;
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
