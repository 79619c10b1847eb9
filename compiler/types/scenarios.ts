/** Lowers a UDF for one choice of the types that its inputs may have. */

import { spend } from "../budget.js";
import { lower, startRun } from "../lowering/lower.js";
import type { Mistyped } from "../lowering/type-fit.js";
import { isTerm } from "../lowering/values.js";
import type { Value, Exit } from "../lowering/model.js";
import { Refusal, Stackless } from "../refusal.js";
import type { Tools } from "../tools.js";
import { subterms, type Term } from "../terms/term.js";
import type { PossibleTypes, Udf } from "../udf.js";
import { type Scenario, unlowered } from "./scenario.js";

/** Ends a run whose types can't be the real ones. */
class RuledOut extends Stackless {
  constructor(readonly mistyped: Mistyped<Value>) {
    super("ruled out");
  }
}

/** The inputs of which the code expects, somewhere, a type that no scenario gives them. */
export function unexplainedInputs(
  plausible: readonly Scenario[],
  all: readonly Scenario[],
): number[] {
  const met = new Set(
    all.flatMap(({ expectations }) =>
      expectations.flatMap((each) => (each.isMet ? each.place : [])),
    ),
  );
  return plausible.flatMap(({ expectations }) =>
    expectations.flatMap(({ place, inputs }) => (met.has(place) ? [] : inputs)),
  );
}

export function runScenario(
  udf: Udf,
  inputs: readonly Term[],
  call: readonly PossibleTypes[],
  tools: Tools,
): Scenario {
  const isGuessed = call.some((input) => input.guessed);
  // Each input adds a NULL check, which the logic holds against those of all the others.
  spend(4 * inputs.length ** 2);
  const run = startRun(udf.semantics, tools);
  const guessesIn = (mistyped: Pick<Mistyped<Value>, "operands">): number[] => {
    const read = new Set(
      mistyped.operands.flatMap((operand) => (isTerm(operand) ? subterms(operand) : inputs)),
    );
    const blamed = [...inputs.keys()].filter((i) => inputs[i] && read.has(inputs[i]));
    const isThroughVariable = [...read].some((term) => term.kind === "variable");
    const all = isThroughVariable ? [...inputs.keys()] : blamed;
    return all.some((i) => call[i]?.guessed) ? all : [];
  };
  const mistypedOf = ({ outcome }: Exit): Mistyped<Value> | null =>
    outcome.kind === "throw" ? outcome.mistyped : null;
  const ruleOut = (mistyped: Mistyped<Value> | null): void => {
    if (mistyped && isGuessed && guessesIn(mistyped).length > 0) throw new RuledOut(mistyped);
  };
  const openIn = (use: Pick<Mistyped<Value>, "operands">): number[] =>
    isGuessed ? guessesIn(use).filter((i) => call[i]?.open) : [];
  const expectations = (): Scenario["expectations"] =>
    run.fit.expectations.map((each) => ({
      place: `${each.place?.start} ${each.place?.end} ${each.place?.path}`,
      inputs: each.isMet ? [] : openIn(each),
      isMet: each.isMet,
    }));
  const scenario = (result: Term | Refusal): Scenario => ({
    inputs,
    result: run.postponed ?? result,
    assumptions: [...run.assumptions],
    verdict: run.fit.verdict,
    penalty: run.fit.penalty,
    isConverted: run.fit.isConverted,
    blamed: [],
    involved: [],
    hidesTypeError: run.fit.caught.some((each) => openIn(each).length > 0),
    expectations: expectations(),
  });

  run.fit.onMistyped = ruleOut;
  try {
    const { term, exits } = lower(() => udf.invoke(inputs, run), udf.declared, run);
    exits.map(mistypedOf).forEach(ruleOut);
    // A type error with types that are known is a bug in the UDF, or in what is known.
    const mistyped = exits.map(mistypedOf).find((each) => each !== null);
    if (mistyped) return scenario(new Refusal(mistyped.problem, mistyped.place));
    const returns = exits.some(({ outcome }) => outcome.kind === "return");
    return returns
      ? scenario(term)
      : { ...scenario(new Refusal("it raises on every row")), verdict: "unlikely" };
  } catch (error) {
    if (error instanceof Refusal) return scenario(error);
    if (!(error instanceof RuledOut)) throw error;
    const { mistyped } = error;
    const result = new Refusal(mistyped.problem, mistyped.place);
    return {
      ...unlowered(inputs, "mistyped", result),
      blamed: guessesIn(mistyped),
      involved: guessesIn({
        operands: [...mistyped.operands, ...mistyped.context.flatMap(termsIn)],
      }),
      expectations: expectations(),
    };
  }
}

function termsIn(value: Value): Term[] {
  if (value.kind === "choice") return [value.then, value.otherwise].flatMap(termsIn);
  if (value.kind === "sequence") return value.items.flatMap(termsIn);
  return isTerm(value) ? [value] : [];
}
