/** The rows on which a term is NULL. */

import type { NullRule } from "../../engine/builtins/facts.js";
import { findBuiltin } from "../../engine/builtins/registry.js";
import { asDecimal } from "../../engine/coercion.js";
import {
  type DataType,
  DOUBLE,
  isFloating,
  isIntegral,
  isNumeric,
  sameType,
} from "../../engine/types.js";
import { call, cast, double, integer, itemsOf } from "../terms/build.js";
import { sampleOf, integerOf, sampleNumberOf } from "../terms/constants.js";
import { asLambda } from "../terms/lambdas.js";
import { argOf, expansionOf, hasSpread, isCall, subterms, type Term } from "../terms/term.js";
import { ALL, NONE, type Rows } from "./diagram.js";
import { elementRows, hasNoNullElement } from "./elements.js";
import type { Reasoner } from "./reasoner.js";

type Rule = (term: Term, logic: Reasoner) => Rows;

const anyNull: Rule = (term, logic) =>
  logic.or(...term.args.filter((arg) => arg.kind !== "lambda").map((arg) => logic.isNull(arg)));

const allNull: Rule = (term, logic) => logic.and(...term.args.map((arg) => logic.isNull(arg)));

const firstNull: Rule = (term, logic) => logic.isNull(argOf(term, 0));

const unknown: Rule = (term, logic) => logic.fact(`null ${term.id}`);

const anyNullOrUnknown: Rule = (term, logic) =>
  logic.or(anyNull(term, logic), unknown(term, logic));

/** NULL for a zero divisor. The operators that fail there instead are NULL without ANSI mode. */
const quotient: Rule = (term, logic) => {
  const mayOverflow = term.types.some((type) => type.kind === "decimal");
  const base = mayOverflow ? anyNullOrUnknown(term, logic) : anyNull(term, logic);
  return logic.or(base, zeroRows(argOf(term, 1), logic));
};

/** NULL also where no element decides it, and the test is NULL for one. */
const quantifier: Rule = (term, logic) => {
  const [list, step] = [argOf(term, 0), asLambda(argOf(term, 1))];
  const [element = list] = step.variables;
  const testIsNull = logic.and(
    elementRows(list, element, ALL, logic),
    logic.isNull(argOf(step, 0)),
  );
  if (testIsNull === NONE) return logic.isNull(list);
  const inputs = subterms(step).filter(
    (part) => part.kind === "parameter" || (part.kind === "variable" && step.free.has(part)),
  );
  const inputIsNull = logic.or(...inputs.map((input) => logic.isNull(input)));
  const possible = logic.implies(testIsNull, inputIsNull) ? inputIsNull : ALL;
  return logic.or(
    logic.isNull(list),
    logic.without(logic.and(possible, unknown(term, logic)), logic.isTrue(term)),
  );
};

/** A fold whose steps keep its state from becoming NULL is NULL only with its array. */
const folded: Rule = (term, logic) => {
  const [list, initial, step] = [argOf(term, 0), argOf(term, 1), argOf(term, 2)];
  const state = step.kind === "lambda" && term.args.length === 3 ? step.variables[0] : undefined;
  const staysPresent =
    state &&
    logic.isNull(initial) === NONE &&
    !logic.overlap(logic.isNotNull(state), logic.isNull(argOf(step, 0)));
  return staysPresent ? logic.isNull(list) : logic.or(logic.isNull(list), unknown(term, logic));
};

const RULES: Readonly<Record<NullRule, Rule>> = {
  and: (term, logic) => {
    const someFalse = logic.or(...term.args.map((arg) => logic.isFalse(arg)));
    return logic.without(anyNull(term, logic), someFalse);
  },
  or: (term, logic) => logic.without(anyNull(term, logic), logic.isTrue(term)),
  all: allNull,
  first: firstNull,
  "first-two": (term, logic) => logic.or(firstNull(term, logic), logic.isNull(argOf(term, 1))),
  none: () => NONE,
  "first-or-equal": (term, logic) =>
    logic.or(firstNull(term, logic), logic.isTrue(call("=", ...term.args))),
  "first-unless-nan": (term, logic) => {
    const isNan = logic.isTrue(call("isnan", argOf(term, 0)));
    return logic.choose(isNan, logic.isNull(argOf(term, 1)), firstNull(term, logic));
  },
  membership: (term, logic) => {
    const someItemNull = logic.or(...term.args.slice(1).map((item) => logic.isNull(item)));
    if (someItemNull === NONE) return firstNull(term, logic);
    return logic.or(firstNull(term, logic), logic.and(someItemNull, undecided(term, logic)));
  },
  search: (term, logic) =>
    hasNoNullElement(argOf(term, 0), ALL, logic)
      ? anyNull(term, logic)
      : anyNullOrUnknown(term, logic),
  quantifier,
  fold: folded,
  "zero-divisor": quotient,
  "no-such-index": (term, logic) => {
    const [list, index] = [argOf(term, 0), argOf(term, 1)];
    const isBefore = logic.isTrue(call("<", index, integer(0)));
    const isPast = logic.isTrue(call("<=", call("array_size", list), index));
    return logic.or(anyNull(term, logic), isBefore, isPast, nullElement(term, logic));
  },
  "no-such-position": (term, logic) => {
    const [container, key] = [argOf(term, 0), argOf(term, 1)];
    if (container.type.kind === "map") return lookup(term, logic);
    const position = integerOf(key);
    if (position === null) return anyNullOrUnknown(term, logic);
    const distance = integer(position < 0n ? -position : position);
    const isShort = logic.isTrue(call("<", call("array_size", container), distance));
    return logic.or(anyNull(term, logic), isShort, nullElement(term, logic));
  },
  "no-such-key": (term, logic) =>
    argOf(term, 0).type.kind === "map" ? lookup(term, logic) : anyNullOrUnknown(term, logic),
};

export function nullRows(term: Term, logic: Reasoner): Rows {
  const isInput = term.kind === "parameter" || term.kind === "variable" || term.kind === "field";
  if (isInput && term.types.every((type) => type.kind === "void")) return ALL;
  switch (term.kind) {
    case "literal":
      return term.value === null ? ALL : NONE;
    case "parameter":
      return term.variadic ? NONE : unknown(term, logic);
    case "variable":
      return term.isIndex ? NONE : unknown(term, logic);
    case "captured":
    case "struct":
    case "lambda":
      return NONE;
    case "spread":
      return nullOfSpread(term, logic);
    case "case":
      return logic.byBranch(term, (value) => logic.isNull(value));
    case "cast": {
      const keepsValues = argOf(term, 0).types.every((from) => alwaysCasts(from, term.type));
      if (keepsValues) return anyNull(term, logic);
      return logic.or(
        anyNull(term, logic),
        logic.and(unsafeCastRows(term, logic), unknown(term, logic)),
      );
    }
    case "field":
      return anyNullOrUnknown(term, logic);
    case "idiom": {
      const condition = term.idiom.nullWhere?.(term.args);
      return condition
        ? logic.or(anyNull(term, logic), logic.isTrue(condition))
        : logic.isNull(expansionOf(term));
    }
    case "call":
      return nullOfCall(term, term.name, logic);
  }
}

/** Whether the cast gives a value for each value, leaving aside integers that don't fit. */
export function alwaysCasts(from: DataType, to: DataType): boolean {
  if (from.kind === "void" || to.kind === "string" || sameType(from, to)) return true;
  if (from.kind === "array" && to.kind === "array") return alwaysCasts(from.element, to.element);
  if (from.kind === "map" && to.kind === "map") {
    return alwaysCasts(from.key, to.key) && alwaysCasts(from.value, to.value);
  }
  if (from.kind === "struct" && to.kind === "struct") {
    return from.fields.every((field, i) =>
      alwaysCasts(field.type, to.fields[i]?.type ?? field.type),
    );
  }
  const digits = to.kind === "decimal" ? asDecimal(from) : undefined;
  if (to.kind === "decimal" && digits) {
    const carry = digits.scale > to.scale ? 1 : 0;
    return digits.precision - digits.scale + carry <= to.precision - to.scale;
  }
  if (isIntegral(to)) return isIntegral(from) || from.kind === "boolean";
  if (isFloating(to) || to.kind === "boolean") return isNumeric(from) || from.kind === "boolean";
  if (to.kind === "binary") return from.kind === "string";
  return [from, to].every((type) => type.kind === "date" || type.kind === "timestamp");
}

/** The rows on which a cast that isn't always possible may not be. */
export function unsafeCastRows(term: Term, logic: Reasoner): Rows {
  const operand = argOf(term, 0);
  const isPlain = operand.types.every((type) => isIntegral(type) || isFloating(type));
  if (!isPlain || !isIntegral(term.type)) return logic.isNotNull(operand);
  const number =
    isCall(operand, "rint", "bround") && operand.args.length === 1 ? argOf(operand, 0) : operand;
  const sizes = [cast(number, DOUBLE), ...(number.types.every(isFloating) ? [number] : [])].map(
    (each) => call("abs", each),
  );
  // Both spell the same test. A result too large for a narrower integer is outside the promise.
  return logic.and(...sizes.map((size) => logic.isFalse(call("<=", size, double(2 ** 63)))));
}

export function zeroRows(term: Term, logic: Reasoner): Rows {
  const constant = sampleNumberOf(term);
  if (constant || (constant === 0 && term.reads === "nothing")) return constant ? NONE : ALL;
  return logic.isTrue(call("=", term, integer(0)));
}

function nullOfCall(term: Term, name: string, logic: Reasoner): Rows {
  const { nulls, nullWhere } = findBuiltin(name) ?? {};
  if (nulls === "never") return NONE;
  // One spread stands for many arguments, or for none, so only "never NULL" carries over.
  if (hasSpread(term) && nullWhere !== "first" && anyNull(term, logic) !== NONE) {
    const rest = unknown(term, logic);
    return nullWhere === "membership"
      ? logic.or(firstNull(term, logic), logic.and(nullItems(term, logic), rest))
      : rest;
  }
  if (nullWhere) return RULES[nullWhere](term, logic);
  if (nulls === "strict") return anyNull(term, logic);
  return nulls === "propagates" ? anyNullOrUnknown(term, logic) : unknown(term, logic);
}

function nullItems(term: Term, logic: Reasoner): Rows {
  return logic.or(...term.args.slice(1).map((item) => logic.isNull(item)));
}

function nullOfSpread(term: Term, logic: Reasoner): Rows {
  const lambda = argOf(term, 1);
  const item = lambda.kind === "lambda" ? lambda.variables[0] : undefined;
  const hasItems = item && hasNoNullElement(argOf(term, 0), ALL, logic);
  const canBeNull = logic.overlap(
    hasItems ? logic.isNotNull(item) : ALL,
    logic.isNull(argOf(lambda, 0)),
  );
  return canBeNull ? unknown(term, logic) : NONE;
}

/** The rows on which no item of an `in` equals its value. */
function undecided(term: Term, logic: Reasoner): Rows {
  if (term.args.length > 200) return unknown(term, logic);
  return logic.not(logic.isTrue(term));
}

function nullElement(term: Term, logic: Reasoner): Rows {
  return hasNoNullElement(argOf(term, 0), ALL, logic) ? NONE : unknown(term, logic);
}

function lookup(term: Term, logic: Reasoner): Rows {
  const [table, key] = [argOf(term, 0), argOf(term, 1)];
  const isMissing = logic.isFalse(call("map_contains_key", table, key));
  const entries = sampleOf(table.kind === "cast" ? argOf(table, 0) : table);
  const isFull =
    entries !== null &&
    (isCall(entries, "map") || entries.kind === "literal") &&
    entries.args.every((entry) => logic.isNull(entry) === NONE || itemsOf(entry) !== null);
  return logic.or(anyNull(term, logic), isMissing, isFull ? NONE : unknown(term, logic));
}
