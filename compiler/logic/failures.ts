/** The rows on which a term may raise an error, with ANSI mode on or off. */

import type { FailureRule } from "../../engine/builtins/facts.js";
import { findBuiltin } from "../../engine/builtins/registry.js";
import { BIGINT, isFloating } from "../../engine/types.js";
import { call, cast, integer } from "../terms/build.js";
import { integerOf } from "../terms/constants.js";
import { argOf, branchesOf, expansionOf, type Term } from "../terms/term.js";
import { ALL, NONE, type Rows } from "./diagram.js";
import type { Reasoner } from "./reasoner.js";
import { alwaysCasts, unsafeCastRows, zeroRows } from "./nulls.js";

type Rule = (term: Term, logic: Reasoner) => Rows;

const zeroDivisor: Rule = (term, logic) => zeroRows(argOf(term, 1), logic);

const zeroPosition: Rule = (term, logic) =>
  argOf(term, 0).type.kind === "map" ? NONE : zeroRows(argOf(term, 1), logic);

/** With ANSI mode on, Spark 4 raises where the result is no bigint. */
const beyondBigint: Rule = (term, logic) => {
  const number = argOf(term, 0);
  return number.types.some(isFloating) ? unsafeCastRows(cast(number, BIGINT), logic) : NONE;
};

/** Where a built-in that can fail does so, given that its arguments are not NULL. */
const RULES: Readonly<Record<Exclude<FailureRule, "always">, Rule>> = {
  "zero-divisor": zeroDivisor,
  "beyond-bigint": beyondBigint,
  "zero-position": zeroPosition,
  "array-index": (term) => (argOf(term, 0).type.kind === "map" ? NONE : ALL),
  "bad-slice": (term, logic) =>
    logic.or(zeroPosition(term, logic), logic.isTrue(call("<", argOf(term, 2), integer(0)))),
  step: (term) => (term.args.length === 2 ? NONE : ALL),
  // The libraries build maps from constant keys, which they have checked.
  "computed-key": (term) =>
    term.args.every((key, i) => i % 2 === 1 || key.reads !== "columns") ? NONE : ALL,
  // Only with a pattern does Spark 3.5 ask its legacy parser, and fail.
  pattern: (term) => (term.args.length === 1 ? NONE : ALL),
  "computed-group": (term) => (integerOf(argOf(term, -1)) === null ? ALL : NONE),
};

export function failureRows(term: Term, logic: Reasoner): Rows {
  if (term.kind === "idiom" && !term.idiom.nullWhere) return logic.mayFail(expansionOf(term));
  if (term.kind === "case") {
    const { branches, otherwise } = branchesOf(term);
    return branches.reduceRight((rest, { when, then }) => {
      const taken = logic.mayFail(then);
      const after = taken === rest ? rest : logic.choose(logic.isTrue(when), taken, rest);
      return logic.or(logic.mayFail(when), after);
    }, logic.mayFail(otherwise));
  }
  // The optimizer may split and reorder AND and OR, so no operand protects another.
  return logic.or(...term.args.map((arg) => logic.mayFail(arg)), ownFailures(term, logic));
}

function ownFailures(term: Term, logic: Reasoner): Rows {
  if (term.kind === "cast") {
    const operand = argOf(term, 0);
    const isTotal = operand.types.every((from) => alwaysCasts(from, term.type));
    return isTotal ? NONE : unsafeCastRows(term, logic);
  }
  if (term.kind !== "call") return NONE;
  const builtin = findBuiltin(term.name);
  if (!builtin?.canFail) return NONE;
  const { failsOn } = builtin;
  if (failsOn === "always") return ALL;
  const passesNull = builtin.nulls === "strict" || builtin.nulls === "propagates";
  const present = passesNull ? logic.and(...term.args.map((arg) => logic.isNotNull(arg))) : ALL;
  return logic.and(present, failsOn ? RULES[failsOn](term, logic) : ALL);
}
