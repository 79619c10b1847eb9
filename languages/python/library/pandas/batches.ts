/**
 * What a pandas UDF sees of a row can depend on the other rows of its batch, and on the version of
 * pandas. An entry asks which case holds. The function then runs once for each combination of
 * answers, and the fix is safe only if all come to the same expression.
 */

import { lower, startRun } from "../../../../compiler/lowering/lower.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { Refusal, refuse } from "../../../../compiler/refusal.js";
import { simplify } from "../../../../compiler/simplify/simplify.js";
import { numberOf } from "../../../../compiler/terms/constants.js";
import { nodeKey } from "../../../../compiler/terms/intern.js";
import { Notes } from "../../../../compiler/terms/notes.js";
import {
  EXACT_IN_DOUBLE,
  isInteger,
  isWithin,
  rangeOf,
} from "../../../../compiler/terms/ranges.js";
import { argOf, subterms, type Term } from "../../../../compiler/terms/term.js";
import { type DataType, isFloating, isIntegral } from "../../../../engine/types.js";

const MOST_QUESTIONS = 4;

interface Batch {
  /** For each question that was asked, what a fix for "no" assumes. */
  readonly asked: Map<string, string>;
  readonly affirmed: ReadonlySet<string>;
}

const batches = new WeakMap<Run, Batch>();

function ask(question: string, assumption: string, run: Run): boolean {
  const batch = batches.get(run) ?? refuse("a Series outside a pandas UDF has no translation");
  batch.asked.set(question, assumption);
  return batch.affirmed.has(question);
}

/** Whether these ints have become floats. */
export function holdsFloats(ints: Term, run: Run): boolean {
  const assumption = "that no int is missing, as pandas makes all floats in a batch with a NULL";
  return ask(`floats ${ints.id}`, assumption, run);
}

/** Whether text has the `str` dtype, whose missing value is NaN and not None. */
export function isPandas3(run: Run): boolean {
  return ask("version", "that pandas is older than 3, which treats a missing str differently", run);
}

export function inEveryBatch(compute: (run: Run) => Value, declared: DataType, run: Run): Value {
  const asked = new Map<string, string>();
  batches.set(run, { asked, affirmed: new Set() });
  const result = compute(run);
  if (asked.size === 0 || run.postponed) return result;

  const tools = { logic: run.logic, notes: new Notes(), target: run.target };
  const termFor = (affirmed: ReadonlySet<string>): Term | null => {
    const other = startRun(run.semantics, tools);
    batches.set(other, { asked, affirmed });
    try {
      const { term } = lower(() => compute(other), declared, other);
      const isAsSure = [...other.assumptions].every((each) => run.assumptions.has(each));
      return other.postponed || !isAsSure ? null : simplify(term, tools);
    } catch (error) {
      if (error instanceof Refusal) return null;
      throw error;
    }
  };

  const usual = termFor(new Set());
  const blamed = new Set<string>();
  // Another answer may lead to a question that wasn't asked before, which this loop then meets.
  const combinations: string[][] = [[]];
  for (const [question, assumption] of asked) {
    if (combinations.length >= 2 ** MOST_QUESTIONS) blamed.add(assumption);
    for (const earlier of blamed.has(assumption) ? [] : [...combinations]) {
      const term = termFor(new Set([...earlier, question]));
      if (usual && term && isSameNumber(usual, term, run))
        combinations.push([...earlier, question]);
      else blamed.add(assumption);
    }
  }
  blamed.forEach((assumption) => {
    run.assume(assumption);
  });
  return result;
}

/** Whether two terms differ only in computing with ints or with doubles, where both are exact. */
function isSameNumber(ints: Term, floats: Term, run: Run): boolean {
  if (ints === floats) return true;
  const shapes = new Map<string, number>();
  if (shapeOf(ints, shapes, new Map()) !== shapeOf(floats, shapes, new Map())) return false;
  const others = new Set(subterms(floats));
  const isLarge = (term: Term): boolean =>
    !others.has(term) && isInteger(term) && !isWithin(rangeOf(term), EXACT_IN_DOUBLE);
  const readsLarge = (term: Term): boolean =>
    !others.has(term) && term.args.some((arg) => arg.kind === "parameter" && isLargeInteger(arg));
  if (subterms(ints).some((term) => isLarge(term) || readsLarge(term))) run.rely("small-integers");
  return true;
}

function isLargeInteger(term: Term): boolean {
  return isInteger(term) && !isWithin(rangeOf(term), EXACT_IN_DOUBLE);
}

function shapeOf(term: Term, shapes: Map<string, number>, seen: Map<Term, number>): number {
  const isWidening =
    term.kind === "cast" &&
    isIntegral(argOf(term, 0).type) &&
    ["double", "bigint"].includes(term.type.kind);
  if (isWidening) return shapeOf(argOf(term, 0), shapes, seen);
  const known = seen.get(term);
  if (known !== undefined) return known;
  const number = term.kind === "literal" ? numberOf(term) : null;
  const isOfNumbers = isIntegral(term.type) || isFloating(term.type);
  // What makes text or a list of a number shows whether it is an int.
  const classes = isOfNumbers || term.type.kind === "boolean" ? [] : term.args.map(isInteger);
  const args = term.args.map((arg) => shapeOf(arg, shapes, seen));
  const own = term.kind === "variable" || term.kind === "lambda" ? term.id : null;
  const node = own ?? nodeKey(term, term.kind === "cast" ? term.types : []);
  const key = number === null ? `${node} ${args.join()} ${classes.join()}` : `number ${number}`;
  const shape = shapes.get(key) ?? shapes.size;
  shapes.set(key, shape);
  seen.set(term, shape);
  return shape;
}
