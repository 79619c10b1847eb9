/** Conditions: AND, OR, NOT and comparisons. */

import { COMPARISONS } from "../logic/comparisons.js";
import type { Rows } from "../logic/diagram.js";
import {
  and,
  call,
  FALSE,
  holds,
  isNotNull,
  isNull,
  not,
  or,
  TRUE,
  withArgs,
} from "../terms/build.js";
import { isSameOnEveryRow } from "../terms/constants.js";
import { applyLambda, overElements, asLambda } from "../terms/lambdas.js";
import {
  argOf,
  branchesOf,
  hasSpread,
  isCall,
  isLiteral,
  isNullLiteral,
  subterms,
  type Term,
} from "../terms/term.js";
import { isOnly, isPresent, isTotal, type Rule, type Rules, type Scope } from "./scope.js";

const OPPOSITES: ReadonlyMap<string, string> = new Map([
  ["<", ">="],
  ["<=", ">"],
  [">", "<="],
  [">=", "<"],
  ["isnull", "isnotnull"],
  ["isnotnull", "isnull"],
]);

/** Each operand matters only on the rows that the others leave open, and is simplified for those. */
export function simplifyConnective(term: Term, scope: Scope): Term {
  const { logic, isTest } = scope;
  const isAnd = isCall(term, "and");
  const leavesOpen = (operand: Term): Rows => {
    if (!isAnd) return logic.not(logic.isTrue(operand));
    return isTest ? logic.isTrue(operand) : logic.not(logic.isFalse(operand));
  };
  const operands = [...term.args];
  // A guard comes first and a later test often implies it, so tests keep their form until the end.
  const order = [...operands.keys()].reverse();
  for (const position of order) {
    const operand = operands[position] ?? TRUE;
    const open = logic.and(
      scope.rows,
      ...operands.filter((_, i) => i !== position).map(leavesOpen),
    );
    const narrowed = scope.simplify(operand, { rows: open, isTest });
    const isUsable = isTotal(narrowed, scope, logic.without(scope.rows, open));
    operands[position] = isUsable ? narrowed : scope.simplify(operand, scope);
  }
  return withArgs(term, operands);
}

/** NOT moves inward, where it turns into another comparison or cancels out. */
const pushNot: Rule = (term) => {
  const operand = argOf(term, 0);
  if (operand.kind !== "call") return null;
  const opposite = OPPOSITES.get(operand.name);
  if (opposite) return call(opposite, ...operand.args);
  if (operand.name === "not") return argOf(operand, 0);
  if (operand.name === "and") return or(...operand.args.map(not));
  if (operand.name === "or") return and(...operand.args.map(not));
  if (operand.name === "coalesce" && !hasSpread(operand))
    return call("coalesce", ...operand.args.map(not));
  return null;
};

/** `x != a`, where either side is known to be there or NULL counts as FALSE anyway. */
const plainInequality: Rule = (term, scope) => {
  const operand = argOf(term, 0);
  if (!isCall(operand, "<=>")) return null;
  const plain = not(call("=", ...operand.args));
  return isEquivalent(term, plain, scope) ? plain : null;
};

const plainEquality: Rule = (term, scope) => {
  const [left, right] = [argOf(term, 0), argOf(term, 1)];
  if (isNullLiteral(right)) return isNull(left);
  if (isNullLiteral(left)) return isNull(right);
  const plain = call("=", left, right);
  return isEquivalent(term, plain, scope) ? plain : null;
};

const constantOnTheRight: Rule = (term) => {
  const [left, right] = [argOf(term, 0), argOf(term, 1)];
  if (term.kind !== "call" || !isSameOnEveryRow(left) || isSameOnEveryRow(right)) return null;
  return call(COMPARISONS.get(term.name) ?? term.name, right, left);
};

const comparedWithBoolean: Rule = (term) => {
  const [left, right] = [argOf(term, 0), argOf(term, 1)];
  if (!isOnly(left, "boolean")) return null;
  if (right === TRUE) return left;
  return right === FALSE ? not(left) : null;
};

/** `coalesce(test, false)` is the test itself where only TRUE counts. */
const defaultedTest: Rule = (term, scope) => {
  if (term.args.length !== 2 || !isOnly(term, "boolean") || hasSpread(term)) return null;
  const [test, fallback] = [argOf(term, 0), argOf(term, 1)];
  if (fallback === FALSE && scope.isTest) return test;
  if (fallback !== TRUE && fallback !== FALSE) return null;
  const inputs = nullCauses(test, scope);
  if (!inputs) return null;
  return fallback === TRUE ? or(...inputs.map(isNull), test) : and(...inputs.map(isNotNull), test);
};

/** Tests the input, not a long expression, where the two are NULL together. */
const testTheInput: Rule = (term, scope) => {
  const operand = argOf(term, 0);
  const inputs = operand.args.length > 0 ? nullCauses(operand, scope) : null;
  if (!inputs || !isTotal(operand, scope, scope.rows)) return null;
  const hasName = scope.notes.nameOf(operand) !== undefined;
  if (hasName && inputs.length > 1) return null;
  return isCall(term, "isnull") ? or(...inputs.map(isNull)) : and(...inputs.map(isNotNull));
};

/** A value that is there only under a condition is NULL where that fails. */
const nullByCondition: Rule = (term, scope) => {
  const { branches, otherwise } = branchesOf(argOf(term, 0));
  const [only, other] = branches;
  if (!only || other || !isNullLiteral(otherwise)) return null;
  const taken = scope.logic.and(scope.rows, scope.logic.isTrue(only.when));
  const isFull = isPresent(only.then, { ...scope, rows: taken });
  if (!isTotal(only.then, scope, isFull ? taken : scope.rows)) return null;
  const present = and(holds(only.when), isFull ? TRUE : isNotNull(only.then));
  return isCall(term, "isnull") ? not(present) : present;
};

/** `x = a or x = b` is `x in (a, b)`, and so for its negation. */
const gatherEqualities: Rule = (term) => {
  const isAnd = isCall(term, "and");
  const groups = new Map<Term, Term[]>();
  const subjectOf = (operand: Term): Term | null => {
    if (isAnd !== isCall(operand, "not")) return null;
    const test = isAnd ? argOf(operand, 0) : operand;
    const items = test.args.slice(1);
    if (!isCall(test, "=", "in") || !items.every(isSameOnEveryRow)) return null;
    const subject = argOf(test, 0);
    const all = [...(groups.get(subject) ?? []), ...items];
    // `in` brings all its items to one type, which could change how one of them compares.
    if (all.some((item) => item.type.kind !== all[0]?.type.kind)) return null;
    groups.set(subject, all);
    return subject;
  };
  const subjects = term.args.map(subjectOf);
  const operands = term.args.flatMap((operand, i) => {
    const subject = subjects[i];
    if (!subject || subjects.indexOf(subject) === subjects.lastIndexOf(subject)) return operand;
    if (subjects.indexOf(subject) !== i) return [];
    const membership = call("in", subject, ...new Set(groups.get(subject)));
    return isAnd ? not(membership) : membership;
  });
  return isAnd ? and(...operands) : or(...operands);
};

const singleItem: Rule = (term) =>
  term.args.length === 2 && !hasSpread(term) ? call("=", ...term.args) : null;

const notExists: Rule = (term) => {
  const operand = argOf(term, 0);
  if (!isCall(operand, "exists") || !isCall(argOf(argOf(operand, 1), 0), "not")) return null;
  const step = asLambda(argOf(operand, 1));
  const name = step.variables[0]?.name ?? "x";
  return overElements("forall", argOf(operand, 0), name, (each) => not(applyLambda(step, [each])));
};

const emptyText: Rule = (term) => {
  const [left, right] = [argOf(term, 0), argOf(term, 1)];
  if (!isLiteral(right, "") || !isOnly(left, "string") || !isCall(term, ">")) return null;
  return not(call("=", left, right));
};

export function isEquivalent(a: Term, b: Term, scope: Scope): boolean {
  const { logic, rows } = scope;
  const within = (some: Rows): Rows => logic.and(rows, some);
  if (within(logic.isTrue(a)) !== within(logic.isTrue(b))) return false;
  return scope.isTest || within(logic.isNull(a)) === within(logic.isNull(b));
}

/** The inputs of which one is NULL exactly where the term is, or null if it isn't that simple. */
function nullCauses(term: Term, scope: Scope): Term[] | null {
  const { logic, rows } = scope;
  const nulls = logic.and(rows, logic.isNull(term));
  const inputs = subterms(term).filter(
    (part) =>
      (part.kind === "parameter" || (part.kind === "variable" && term.free.has(part))) &&
      !isPresent(part, scope) &&
      logic.implies(logic.and(rows, logic.isNull(part)), nulls),
  );
  const explained = logic.or(...inputs.map((input) => logic.isNull(input)));
  return inputs.length > 0 && logic.implies(nulls, explained) ? inputs : null;
}

export const BOOLEAN_RULES: Rules = {
  not: [plainInequality, pushNot, notExists],
  and: [gatherEqualities],
  or: [gatherEqualities],
  "=": [constantOnTheRight, comparedWithBoolean],
  "<=>": [constantOnTheRight, plainEquality],
  "<": [constantOnTheRight],
  "<=": [constantOnTheRight],
  ">": [constantOnTheRight, emptyText],
  ">=": [constantOnTheRight],
  in: [singleItem],
  coalesce: [defaultedTest],
  isnull: [testTheInput, nullByCondition],
  isnotnull: [testTheInput, nullByCondition],
};
