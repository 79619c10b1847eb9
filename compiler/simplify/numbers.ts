/** Arithmetic, and the widening casts that the libraries put on every operand. */

import { BIGINT, DOUBLE, INT, isIntegral, isNumeric, sameType } from "../../engine/types.js";
import { zeroRows } from "../logic/nulls.js";
import { call, cast, FALSE, integer, when, withArgs } from "../terms/build.js";
import { integerOf, sampleNumberOf } from "../terms/constants.js";
import {
  EXACT_IN_FLOAT,
  isInteger,
  isLosslessCast,
  isWithin,
  rangeOf,
  rangeOfArithmetic,
  rangeOfType,
} from "../terms/ranges.js";
import { argOf, isCall, isLiteral, isNullLiteral, type Term } from "../terms/term.js";
import { isOnly, type Rule, type Rules } from "./scope.js";

const INTEGERS = ["tinyint", "smallint", "int", "bigint"];
const PLAIN_NUMBERS = [...INTEGERS, "float", "double"];

function isCastTo(term: Term, kind: string): boolean {
  return term.kind === "cast" && term.type.kind === kind;
}

/** The integer under a widening cast, or as the narrowest literal. */
function narrow(term: Term): Term {
  if (term.kind === "literal") {
    const value = integerOf(term);
    return value === null ? term : integer(value);
  }
  return isInteger(term) && isLosslessCast(term) ? argOf(term, 0) : term;
}

function hasSameTypes(a: Term, b: Term): boolean {
  return a.types.length === 1 && b.types.length === 1 && sameType(a.type, b.type);
}

const castOfCast: Rule = (term) => {
  const inner = argOf(term, 0);
  if (!isLosslessCast(inner)) return null;
  const source = argOf(inner, 0);
  const isAsText = term.type.kind === "string" && isInteger(inner);
  const isToDecimal = term.type.kind === "decimal" && !isInteger(inner);
  return isAsText || (isNumeric(term.type) && !isToDecimal) ? cast(source, term.type) : null;
};

/** One step in 32 bits wraps or fails exactly where the cast of its 64-bit result would. */
const narrowedStep: Rule = (term) => {
  const step = argOf(term, 0);
  if (
    term.type.kind !== "int" ||
    !isInteger(step) ||
    !isCall(step, "+", "-", "*", "negative", "abs")
  ) {
    return null;
  }
  const narrowed = withArgs(step, step.args.map(narrow));
  return isOnly(narrowed, "int", "bigint") ? cast(narrowed, INT) : null;
};

/** Spark widens an operand to the other's type by itself. */
const impliedWidening: Rule = (term) => {
  for (const [position, operand] of term.args.entries()) {
    const others = term.args.filter((_, i) => i !== position);
    const isImplied = others.some(
      (other) => hasSameTypes(other, operand) && other.kind !== "literal",
    );
    const isDoubleImplied =
      isCastTo(operand, "double") && others.some((other) => isOnly(other, "double"));
    if (isDoubleImplied && isOnly(argOf(operand, 0), ...PLAIN_NUMBERS)) {
      return withArgs(term, term.args.with(position, argOf(operand, 0)));
    }
    if (isImplied && isInteger(operand) && narrow(operand) !== operand) {
      return withArgs(term, term.args.with(position, narrow(operand)));
    }
  }
  return null;
};

/** Arithmetic that can't overflow 32 bits is widened afterwards, where the cast often goes. */
const widenLater: Rule = (term) => {
  if (!isOnly(term, "bigint") || !term.args.every(isInteger)) return null;
  const args = term.args.map(narrow);
  const narrowed = withArgs(term, args);
  if (narrowed === term || !isOnly(narrowed, "int")) return null;
  return isWithin(rangeOf(term), rangeOfType(INT)) ? cast(narrowed, BIGINT) : null;
};

/** `(x + 1) - 1` is `x`. */
const combineOffsets: Rule = (term) => {
  const offsetOf = (step: Term): bigint | null => {
    const amount =
      isCall(step, "+", "-") && argOf(step, 1).kind === "literal"
        ? integerOf(argOf(step, 1))
        : null;
    return amount !== null && isCall(step, "-") ? -amount : amount;
  };
  const inner = argOf(term, 0);
  const outer = offsetOf(term);
  if (outer === null || !isInteger(term)) return null;
  if (outer === 0n) return inner;
  const first = offsetOf(inner);
  const base = first === null ? inner : argOf(inner, 0);
  const total = outer + (first ?? 0n);
  if (first === null && (integerOf(argOf(term, 1)) ?? 0n) > 0n) return null;
  const exact = rangeOfArithmetic("+", rangeOf(base), { least: total, most: total });
  const isSafe =
    isOnly(base, "bigint") || (isOnly(base, "int") && isWithin(exact, rangeOfType(INT)));
  if (!isSafe || !isWithin({ least: total, most: total }, rangeOfType(INT))) return null;
  return total < 0n ? call("-", base, integer(-total)) : call("+", base, integer(total));
};

const zeroPlus: Rule = (term) =>
  isInteger(term) && argOf(term, 0).kind === "literal" && integerOf(argOf(term, 0)) === 0n
    ? argOf(term, 1)
    : null;

/** These compute in doubles whatever they are given. */
const takesAnyNumber: Rule = (term) => {
  if (!isOnly(term, "double") || !term.args.every((arg) => isOnly(arg, ...PLAIN_NUMBERS)))
    return null;
  const bare = (arg: Term): Term =>
    isCastTo(arg, "double") && isOnly(argOf(arg, 0), ...PLAIN_NUMBERS)
      ? argOf(arg, 0)
      : narrow(arg);
  return withArgs(term, term.args.map(bare));
};

const plainDivision: Rule = (term, { logic, rows, isFinishing }) => {
  const divisor = argOf(term, 1);
  if (!isOnly(term, "double") || (!isFinishing && sampleNumberOf(divisor) === null)) return null;
  return logic.overlap(rows, zeroRows(divisor, logic)) ? null : call("/", ...term.args);
};

const compareNarrow: Rule = (term) => {
  if (term.args.every(isInteger)) return withArgs(term, term.args.map(narrow));
  const [left, right] = [argOf(term, 0), argOf(term, 1)];
  const limit = term.args.length === 2 ? sampleNumberOf(right) : null;
  if (limit === null || !isCastTo(left, "double") || !isOnly(argOf(left, 0), ...PLAIN_NUMBERS))
    return null;
  const isExact =
    isOnly(right, "double") || (isIntegral(right.type) && Math.abs(limit) < EXACT_IN_FLOAT.most);
  return isExact ? withArgs(term, [argOf(left, 0), right]) : null;
};

/** `x + 1 > 5` is `x > 4`. */
const moveOffset: Rule = (term) => {
  const [left, right] = [argOf(term, 0), argOf(term, 1)];
  if (!isInteger(left) || right.kind !== "literal" || !isCall(left, "+", "-")) return null;
  const [base, amount] = [argOf(left, 0), argOf(left, 1)];
  const [offset, limit] = [amount.kind === "literal" ? integerOf(amount) : null, integerOf(right)];
  if (offset === null || limit === null || !isCall(base, "length", "array_size", "instr", "locate"))
    return null;
  if (!isWithin({ least: offset, most: offset }, { least: -1000n, most: 1000n })) return null;
  return withArgs(term, [base, integer(isCall(left, "+") ? limit - offset : limit + offset)]);
};

const nanOfSource: Rule = (term, { target }) => {
  if (target.assumptions.has("no-nan")) return FALSE;
  const operand = argOf(term, 0);
  const isWidened = isCastTo(operand, "double") && isOnly(argOf(operand, 0), ...PLAIN_NUMBERS);
  return isWidened ? call("isnan", argOf(operand, 0)) : null;
};

const nanvlOfInteger: Rule = (term, { logic, rows }) => {
  const operand = argOf(term, 0);
  const canBeNan = logic.overlap(rows, logic.isTrue(call("isnan", operand)));
  return canBeNan || !isOnly(term, "double") ? null : cast(operand, DOUBLE);
};

/** Where NaN becomes NULL, a NULL needn't become NaN first. */
const nanvlOfDefault: Rule = (term) => {
  const [operand, fallback] = [argOf(term, 0), argOf(term, 1)];
  if (!isNullLiteral(fallback) || !isCall(operand, "coalesce") || operand.args.length !== 2)
    return null;
  const [value, missing] = [argOf(operand, 0), argOf(operand, 1)];
  const isNan = missing.kind === "literal" && Number.isNaN(missing.value);
  return isNan && isOnly(value, "double") ? call("nanvl", value, fallback) : null;
};

/** A branch that only lets a NaN through may give the default at once. */
const nanvlOfCase: Rule = (term, { logic, rows }) => {
  const [operand, fallback] = [argOf(term, 0), argOf(term, 1)];
  if (operand.kind !== "case" || operand.args.length !== 3 || fallback.kind !== "literal")
    return null;
  const [test, then, otherwise] = [argOf(operand, 0), argOf(operand, 1), argOf(operand, 2)];
  if (!isOnly(otherwise, "double") || !isOnly(term, "double")) return null;
  const isNan = logic.implies(
    logic.and(rows, logic.isTrue(test)),
    logic.isTrue(call("isnan", then)),
  );
  return isNan ? when(test, fallback, call("nanvl", otherwise, fallback)) : null;
};

/** A bound that the range of the other argument already keeps. */
const needlessBound: Rule = (term, { logic, rows }) => {
  if (term.args.length !== 2 || !term.args.every(isInteger)) return null;
  const operator = isCall(term, "greatest") ? ">=" : "<=";
  const [a, b] = [argOf(term, 0), argOf(term, 1)];
  if (logic.implies(rows, logic.isTrue(call(operator, a, b)))) return a;
  return logic.implies(rows, logic.isTrue(call(operator, b, a))) ? b : null;
};

const timesOne: Rule = (term) =>
  isLiteral(argOf(term, 1), 1) && isInteger(term) ? argOf(term, 0) : null;

const alreadyWhole: Rule = (term) => {
  const operand = argOf(term, 0);
  if (term.args.length > 1 || !isInteger(operand)) return null;
  return isCall(term, "bround") ? operand : cast(operand, BIGINT);
};

/** `bround` serves every type, but takes a double through a decimal. */
const fasterRounding: Rule = (term, { isFinishing }) =>
  isFinishing && term.args.length === 1 && isOnly(term, "double")
    ? call("rint", ...term.args)
    : null;

const ARITHMETIC = [impliedWidening, widenLater];
const COMPARING = [compareNarrow, moveOffset];
const IN_DOUBLES = [
  "sqrt",
  "exp",
  "ln",
  "log10",
  "log2",
  "pow",
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "atan2",
  "radians",
  "degrees",
  "rint",
];

export const NUMBER_RULES: Rules = {
  cast: [castOfCast, narrowedStep],
  "+": [...ARITHMETIC, combineOffsets, zeroPlus],
  "-": [...ARITHMETIC, combineOffsets],
  "*": [...ARITHMETIC, timesOne],
  "%": ARITHMETIC,
  pmod: ARITHMETIC,
  negative: [widenLater],
  abs: [widenLater],
  greatest: [needlessBound, ...ARITHMETIC],
  least: [needlessBound, ...ARITHMETIC],
  div: [(term) => (term.args.every(isInteger) ? withArgs(term, term.args.map(narrow)) : null)],
  "/": [takesAnyNumber],
  try_divide: [takesAnyNumber, plainDivision],
  floor: [alreadyWhole],
  ceil: [alreadyWhole],
  bround: [alreadyWhole, fasterRounding],
  isnan: [nanOfSource],
  nanvl: [nanvlOfDefault, nanvlOfInteger, nanvlOfCase],
  in: [compareNarrow],
  "<=>": [compareNarrow],
  ...Object.fromEntries(["=", "<", "<=", ">", ">="].map((name) => [name, COMPARING])),
  ...Object.fromEntries(IN_DOUBLES.map((name) => [name, [takesAnyNumber]])),
};
