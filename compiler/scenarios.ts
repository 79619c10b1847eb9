/** Lowers a UDF for each choice of types that its inputs may have. */

import { arrayOf, type DataType, typeToDdl, VOID } from "../engine/types.js";
import { lower, startRun } from "./lowering/lower.js";
import type { Run } from "./lowering/run.js";
import type { Semantics } from "./lowering/semantics.js";
import type { Exit, Mistyped } from "./lowering/state.js";
import { isTerm, type Value } from "./lowering/values.js";
import { Refusal, Unsupported } from "./refusal.js";
import type { Tools } from "./simplify/simplify.js";
import { parameter } from "./terms/build.js";
import { subterms, type Term } from "./terms/term.js";

export interface Input {
  readonly name: string;
  /** It stands for any number of columns, and its types are those of one of them. */
  readonly variadic: boolean;
}

export interface PossibleTypes {
  /** The likeliest first. */
  readonly types: readonly DataType[];
  /** They are only candidates, of which those count on which the UDF works. */
  readonly guessed: boolean;
  /** An annotation allows each of them, so none is left out for being an odd choice. */
  readonly annotated?: boolean;
  /** The real type may be none of them, such as a struct. */
  readonly open?: boolean;
}

/** A UDF as the compiler needs it. */
export interface Udf {
  readonly semantics: Semantics;
  readonly declared: DataType;
  readonly inputs: readonly Input[];
  /** For each way that it is called, the types of each input. */
  readonly calls: readonly (readonly PossibleTypes[])[];
  /** Runs it on one term for each input. It gives the result, or leaves by `return` exits. */
  invoke(inputs: readonly Term[], run: Run): Value;
  /** The clause after "assumes" for inputs whose type was picked, with how to make it sure. */
  describeGuess(picked: ReadonlyMap<string, DataType>): string;
}

export interface Scenario {
  readonly inputs: readonly Term[];
  readonly result: Term | Refusal;
  readonly assumptions: readonly string[];
  /** "works" unless there is a reason to think that the UDF isn't meant for these types. */
  readonly verdict: "works" | "misfit" | "unlikely" | "mistyped";
  readonly oddities: number;
  readonly isConverted: boolean;
  /** The inputs whose types are to blame for "mistyped". */
  readonly blamed: readonly number[];
  /** Whether it works only because a `try` swallows an error that a guessed type causes. */
  readonly hidesTypeError: boolean;
  /** The run's expectations, each with the open inputs that it is about. */
  readonly expectations: readonly { place: string; inputs: readonly number[]; isMet: boolean }[];
}

/** Past this many guessed inputs, each pair of types is tried, not each combination. */
const MOST_EXHAUSTIVE = 2;
const MOST_RUNS = 1500;
/** With this many refused and none lowered, the fault is not in the types. */
const MOST_REFUSALS = 24;

class RuledOut extends Error {
  constructor(readonly exit: Exit) {
    super();
  }
}

/** The scenarios of one call, the likeliest first. Ruled-out guesses are among them. */
export function scenariosOf(udf: Udf, call: readonly PossibleTypes[], tools: Tools): Scenario[] {
  const isGuessed = call.some((input) => input.guessed);
  const tried = new Map<string, Scenario>();
  const ruledOut: { types: readonly DataType[]; blamed: readonly number[] }[] = [];

  const refusals: Refusal[] = [];
  let hasLowered = false;

  const isRuledOut = (types: readonly DataType[]): boolean =>
    ruledOut.some((other) => other.blamed.every((i) => types[i] === other.types[i]));

  const attempt = (types: readonly DataType[]): Scenario | null => {
    const key = types.map(typeToDdl).join();
    const known = tried.get(key);
    if (known || isRuledOut(types)) return known ?? null;
    if (tried.size >= MOST_RUNS)
      throw new Refusal("its inputs' types leave too many possibilities; declare them");
    const inputs = udf.inputs.map(({ name, variadic }, i) => {
      const type = types[i] ?? VOID;
      return parameter(name, [variadic ? arrayOf(type) : type], variadic);
    });
    const scenario = runScenario(udf, inputs, call, isGuessed, tools);
    const { result, verdict } = scenario;
    hasLowered ||= !(result instanceof Refusal);
    if (result instanceof Refusal && verdict === "works" && !hasLowered) {
      if (result instanceof Unsupported) throw result;
      if (refusals.push(result) > MOST_REFUSALS) throw refusals[0] ?? result;
    }
    tried.set(key, scenario);
    if (scenario.verdict === "mistyped") ruledOut.push({ types, blamed: scenario.blamed });
    return scenario;
  };

  /** Depth first, passing over each beginning that is already ruled out. True stops the search. */
  const search = (types: DataType[], visit: (types: DataType[]) => boolean): boolean => {
    const next = call[types.length];
    if (!next) return visit(types);
    return next.types.some(
      (type) => !isRuledOut([...types, type]) && search([...types, type], visit),
    );
  };

  const varying = call.filter((input) => input.types.length > 1);
  const count = varying.reduce((product, input) => product * input.types.length, 1);
  if (varying.length <= MOST_EXHAUSTIVE || count <= 256) {
    search([], (types) => {
      attempt(types);
      return false;
    });
    return [...tried.values()];
  }

  const bases: DataType[][] = [];
  search([], (types) => {
    const verdict = attempt(types)?.verdict;
    const isBase = verdict === "works" || (verdict === "misfit" && tried.size > 200);
    if (isBase) bases.push(types);
    return isBase;
  });
  const [first] = bases;
  for (const like of first
    ? new Map(call.flatMap((input) => input.types).map((t) => [typeToDdl(t), t])).keys()
    : []) {
    const base = [...(first ?? [])];
    const alike = call.map((input) => input.types.find((type) => typeToDdl(type) === like));
    const uniform = base.map((type, i) => alike[i] ?? type);
    if (attempt(uniform)?.verdict === "works") {
      bases.push(uniform);
      continue;
    }
    alike.forEach((type, i) => {
      if (type && attempt(base.with(i, type))?.verdict === "works") base[i] = type;
    });
    bases.push(base);
  }
  for (const base of bases) {
    call.forEach((input, i) => {
      input.types.forEach((type) => attempt(base.with(i, type)));
    });
  }
  return [...tried.values()];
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

function runScenario(
  udf: Udf,
  inputs: readonly Term[],
  call: readonly PossibleTypes[],
  isGuessed: boolean,
  tools: Tools,
): Scenario {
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
    run.expectations.map((each) => ({
      place: JSON.stringify(each.place),
      inputs: each.isMet ? [] : openIn(each),
      isMet: each.isMet,
    }));
  const scenario = (result: Term | Refusal): Scenario => ({
    inputs,
    result: run.postponed ?? result,
    assumptions: [...run.assumptions],
    verdict: run.doubt ?? "works",
    oddities: run.oddities,
    isConverted: run.isConverted,
    blamed: [],
    hidesTypeError: run.caught.some((each) => openIn(each).length > 0),
    expectations: expectations(),
  });

  run.onMistyped = ruleOut;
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
      inputs,
      result,
      assumptions: [],
      verdict: "mistyped",
      oddities: 0,
      isConverted: false,
      blamed: guessesIn(mistyped),
      hidesTypeError: false,
      expectations: expectations(),
    };
  }
}
