/** Lowers a UDF for one choice of the types that its inputs may have. */

import { spend } from "../budget.js";
import { lower, startRun } from "../lowering/lower.js";
import type { Exit, Mistyped } from "../lowering/state.js";
import { isTerm, type Value } from "../lowering/values.js";
import { Refusal, Stackless } from "../refusal.js";
import type { Tools } from "../simplify/simplify.js";
import { subterms, type Term } from "../terms/term.js";
import type { PossibleTypes, Udf } from "../udf.js";

export interface Scenario {
  readonly inputs: readonly Term[];
  readonly result: Term | Refusal;
  readonly assumptions: readonly string[];
  /** "works" unless there is a reason to think that the UDF isn't meant for these types. */
  readonly verdict: "works" | "misfit" | "unlikely" | "mistyped";
  readonly penalty: number;
  readonly isConverted: boolean;
  /** The inputs whose types are most likely to blame for "mistyped". */
  readonly blamed: readonly number[];
  /** All those whose types may have had a part in it. */
  readonly involved: readonly number[];
  /** Whether it works only because a `try` swallows an error that a guessed type causes. */
  readonly hidesTypeError: boolean;
  /** The run's expectations, each with the open inputs that it is about. */
  readonly expectations: readonly { place: string; inputs: readonly number[]; isMet: boolean }[];
  /** For a misfit that was only inferred: lowers it, should no type fit. */
  readonly lowerNow?: () => Scenario;
}

/** Ends a run whose types can't be the real ones. */
class RuledOut extends Stackless {
  constructor(readonly exit: Exit) {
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

/** A scenario with nothing but a verdict. */
export function unlowered(
  inputs: readonly Term[],
  verdict: Scenario["verdict"],
  result: Refusal,
): Scenario {
  return {
    inputs,
    result,
    verdict,
    assumptions: [],
    penalty: 0,
    isConverted: false,
    blamed: [],
    involved: [],
    hidesTypeError: false,
    expectations: [],
  };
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
  const guessesIn = (mistyped: Pick<Mistyped, "operands"> | null): number[] => {
    const read = new Set(
      mistyped?.operands.flatMap((operand) => (isTerm(operand) ? subterms(operand) : inputs)),
    );
    const blamed = [...inputs.keys()].filter((i) => inputs[i] && read.has(inputs[i]));
    const isThroughVariable = [...read].some((term) => term.kind === "variable");
    const all = isThroughVariable ? [...inputs.keys()] : blamed;
    return all.some((i) => call[i]?.guessed) ? all : [];
  };
  const mistypedOf = ({ outcome }: Exit): Mistyped | null =>
    outcome.kind === "throw" ? outcome.mistyped : null;
  const ruleOut = (exit: Exit): void => {
    if (isGuessed && guessesIn(mistypedOf(exit)).length > 0) throw new RuledOut(exit);
  };
  const openIn = (use: Pick<Mistyped, "operands">): number[] =>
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
    exits.forEach(ruleOut);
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
    const mistyped = mistypedOf(error.exit);
    const result = new Refusal(mistyped?.problem ?? "it raises on every row", mistyped?.place);
    return {
      ...unlowered(inputs, "mistyped", result),
      blamed: guessesIn(mistyped),
      involved: guessesIn(
        mistyped && { operands: [...mistyped.operands, ...mistyped.context.flatMap(termsIn)] },
      ),
      expectations: expectations(),
    };
  }
}

function termsIn(value: Value): Term[] {
  if (value.kind === "choice") return [value.then, value.otherwise].flatMap(termsIn);
  if (value.kind === "sequence") return value.items.flatMap(termsIn);
  return isTerm(value) ? [value] : [];
}
