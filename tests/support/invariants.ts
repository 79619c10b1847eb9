/** The compiler's checking pass. It runs once a compilation is over, so that it can't change one. */

import { isDeepStrictEqual } from "node:util";
import type { Creator } from "../../compiler/creator.js";
import { isTerm } from "../../compiler/lowering/values.js";
import type { Value } from "../../compiler/lowering/model.js";
import { type Observer, observing } from "../../compiler/observer.js";
import { Refusal, Unsupported } from "../../compiler/refusal.js";
import { toExpression } from "../../compiler/terms/expression.js";
import { isInteger } from "../../compiler/terms/ranges.js";
import { expansionOf, isCall, subterms, type Term } from "../../compiler/terms/term.js";
import type { Scenario } from "../../compiler/types/scenario.js";
import { typeOfExpression } from "../../engine/analysis.js";
import { expressionToSql } from "../../engine/sql.js";
import { type StructType, structOf, typeToDdl } from "../../engine/types.js";
import { edgeRows } from "../../verify/edges.js";
import { evaluateRows } from "../../verify/evaluation.js";
import type { Answer } from "../../verify/subject.js";

/** Of each kind of step, this many are run on the engine. */
const MOST_RUN = 6;
const LARGEST_RUN = 2000;
/** With an edge value for a count, these fill the memory. */
const GROWING = ["repeat", "array_repeat", "sequence", "lpad", "rpad"];
/** The promise leaves out integers that don't fit. */
const OVERFLOW = /overflow|OUT_OF_RANGE|Cannot cast \W+[\d.E]+\W+ to \w*int/i;

export class Steps implements Observer {
  readonly values = new Set<Term>();
  readonly scenarios: Scenario[] = [];
  readonly predictions: { scenario: Scenario; real: Scenario | null }[] = [];
  readonly simplifications = new Map<Term, Term>();
  readonly creators: Creator[] = [];

  /** To lower what was predicted adds terms and steps, which may change the result. */
  constructor(private readonly lowersAll = false) {}

  computed(value: Value): void {
    if (isTerm(value) && value.reads === "columns") this.values.add(value);
  }

  lowered(scenario: Scenario): void {
    this.scenarios.push(scenario);
  }

  predicted(scenario: Scenario, lower: () => Scenario): void {
    this.predictions.push({ scenario, real: this.lowersAll ? lower() : null });
  }

  simplified(before: Term, after: Term): void {
    if (before !== after) this.simplifications.set(before, after);
  }

  finished(creator: Creator): void {
    this.creators.push(creator);
  }
}

/** Runs a compilation, and throws if it broke an invariant. */
export function checked<Result>(compile: () => Result): Result {
  const steps = new Steps();
  const result = observing(steps, compile);
  const again = new Steps(true);
  if (steps.predictions.length > 0) observing(again, compile);
  const [fault] = [...faultsIn(steps), ...predictionFaultsIn(again)];
  if (fault) throw new Error(`The compiler broke an invariant: ${fault}`);
  return result;
}

export function faultsIn(steps: Steps): string[] {
  const lowered = steps.scenarios.flatMap(({ result }) =>
    result instanceof Refusal ? [] : result,
  );
  const wholes = [...lowered, ...steps.creators.map(({ body }) => body)];
  const pairs = [...steps.simplifications].filter(([before]) => isRunnable(before));
  const entries = [...steps.values].filter((term) => isRunnable(term) && !raisesOnPurpose(term));
  return [
    ...wholes.map((term) => (term.free.size > 0 ? "a result has a free variable" : null)),
    ...spread(wholes.filter(isRunnable)).map(typeFault),
    ...spread(entries).map(failureFault),
    ...spread(pairs).map(([before, after]) => differenceOf(before, after)),
    ...predictionFaultsIn(steps),
  ].filter((fault) => fault !== null);
}

function predictionFaultsIn({ predictions }: Steps): string[] {
  return predictions.flatMap(
    ({ scenario, real }) => (real && predictionFault(scenario, real)) ?? [],
  );
}

/** Where `after` has another value than `before`, or fails where that doesn't. */
export function differenceOf(before: Term, after: Term): string | null {
  const schema = schemaOf(before, after);
  const overflows = [before, after].map((term) => run(term, schema, true).map(isOverflow));
  const counts = (i: number): boolean => overflows.every((rows) => !rows[i]);
  for (const ansi of [true, false]) {
    const [wanted, got] = [run(before, schema, ansi), run(after, schema, ansi)];
    const row = wanted.findIndex(
      (answer, i) => answer.kind === "value" && counts(i) && !isDeepStrictEqual(answer, got[i]),
    );
    if (row < 0) continue;
    const [was, is] = [wanted[row], got[row]].map((answer) => JSON.stringify(answer));
    return `${sqlOf(before)} gives ${was}, and ${sqlOf(after)} gives ${is}`;
  }
  return null;
}

export function sqlOf(term: Term): string {
  return expressionToSql(toExpression(term));
}

function typeFault(term: Term): string | null {
  const [own, real] = [term.type, typeOfExpression(toExpression(term), schemaOf(term))].map(
    typeToDdl,
  );
  return own === real ? null : `${sqlOf(term)} is a ${String(real)}, and no ${String(own)}`;
}

function failureFault(term: Term): string | null {
  const answers = run(term, schemaOf(term), true);
  const failure = answers.find((answer) => answer.kind === "accident" && !isOverflow(answer));
  return failure ? `the library's ${sqlOf(term)} fails: ${JSON.stringify(failure)}` : null;
}

function predictionFault(predicted: Scenario, real: Scenario): string | null {
  // A UDF that has no translation at all may be refused before the verdict is reached.
  if (real.verdict === predicted.verdict || isRefusedOutright(real)) return null;
  const types = real.inputs.map(({ type }) => typeToDdl(type)).join(", ");
  return `on ${types} the verdict is ${real.verdict}, and not ${predicted.verdict}`;
}

function isRefusedOutright({ result }: Scenario): boolean {
  return result instanceof Unsupported;
}

function isRunnable(root: Term): boolean {
  const isKnown = (term: Term): boolean =>
    term.types.length === 1 &&
    !(isCall(term, ...GROWING) && term.args.some(isComputedCount)) &&
    (term.kind !== "idiom" || subterms(expansionOf(term)).every(isKnown)) &&
    !(term.kind === "parameter" && term.variadic) &&
    !(term.kind === "captured" && !term.value);
  return root.free.size === 0 && root.size < LARGEST_RUN && subterms(root).every(isKnown);
}

function isComputedCount(term: Term): boolean {
  return isInteger(term) && term.kind !== "literal";
}

function raisesOnPurpose(term: Term): boolean {
  return subterms(term).some((part) => isCall(part, "raise_error"));
}

export function schemaOf(...terms: Term[]): StructType {
  const inputs = terms.flatMap(subterms).flatMap((term) => (term.kind === "parameter" ? term : []));
  return structOf([...new Map(inputs.map(({ name, type }) => [name, { name, type }])).values()]);
}

export function run(term: Term, schema: StructType, ansi: boolean): readonly Answer[] {
  const rows = edgeRows(
    schema.fields.map(({ type }) => type),
    [],
  );
  return evaluateRows(toExpression(term), schema, rows, { ansi, timeZone: "UTC" }).fixed;
}

export function isOverflow(answer: Answer | undefined): boolean {
  return answer?.kind === "accident" && OVERFLOW.test(JSON.stringify(answer));
}

/** A few from all over the list, and always the last. */
function spread<Item>(items: readonly Item[]): Item[] {
  const step = Math.ceil(items.length / MOST_RUN);
  return items.filter((_, i) => (items.length - 1 - i) % step === 0);
}
