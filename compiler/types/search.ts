/** Chooses the types of input for which a UDF is lowered. */

import { type DataType, typeToDdl, VOID } from "../../engine/types.js";
import { spend } from "../budget.js";
import { Refusal, Unsupported } from "../refusal.js";
import type { Scenario } from "./scenario.js";
import type { PossibleTypes, Udf } from "../udf.js";
import type { Tools } from "../tools.js";
import type { Inference } from "./inference.js";
import { type Choice, ScenarioTable } from "./scenario-table.js";

/** Past this many guessed inputs, each pair of types is tried, not each combination. */
const MOST_EXHAUSTIVE = 2;
const MOST_COMBINATIONS = 256;
const MOST_RUNS = 1500;
/** With this many refused and none lowered, the fault is not in the types. */
const MOST_REFUSALS = 24;
/** After this many runs, types that give another type than declared will do to start from. */
const MOST_RUNS_FOR_A_FIT = 200;

/** The types to try for each input. */
type Options = readonly (readonly DataType[])[];

/** The scenarios of one call, the likeliest first. Ruled-out guesses are among them. */
export function scenariosOf(
  udf: Udf,
  call: readonly PossibleTypes[],
  inference: Inference,
  tools: Tools,
): Scenario[] {
  const search = new TypeSearch(new ScenarioTable(udf, call, inference, tools));
  const all = call.map(({ types }) => types);
  const guess = sureGuess(search, udf, call);
  const options = guess ? all.map((types, i) => alikeIn(types, guess.choice[i] ?? VOID)) : all;

  if (areAllTried(options)) tryAll(search, options);
  else tryPairs(search, options);
  return [...new Set([...search.scenarios, ...(guess?.objections ?? [])])];
}

/** Whether each combination of these types is tried, and not just each pair. */
export function areAllTried(options: Options): boolean {
  const varying = options.filter((types) => types.length > 1);
  const count = varying.reduce((product, types) => product * types.length, 1);
  return varying.length <= MOST_EXHAUSTIVE || count <= MOST_COMBINATIONS;
}

/** Types that differ only in the width of their numbers have the same family. */
export function familyOf(type: DataType): string {
  return typeToDdl(type)
    .replace(/\bfloat\b/g, "double")
    .replace(/\bint\b/g, "bigint");
}

function alikeIn(types: readonly DataType[], model: DataType): DataType[] {
  return types.filter((type) => familyOf(type) === familyOf(model));
}

/**
 * The likeliest types, where each input has another that works and that no fix for them can serve.
 * The fix is then a guess about every input, whatever the other combinations would show.
 */
function sureGuess(
  search: TypeSearch,
  udf: Udf,
  call: readonly PossibleTypes[],
): { choice: Choice; objections: Scenario[] } | null {
  const options = call.map(({ types }) => types);
  const varying = [...call.keys()].filter((i) => (options[i]?.length ?? 0) > 1);
  const isOpen = varying.every((i) => call[i]?.guessed && !call[i].annotated);
  if (udf.calls.length > 1 || varying.length < 2 || !isOpen) return null;

  const choice = search.findQuickly(
    options,
    (each) => search.attempt(each)?.verdict !== "mistyped",
  );
  const first = choice && search.attempt(choice);
  if (first?.verdict !== "works" || first.result instanceof Refusal) return null;
  if (!choice || first.penalty > 0 || first.hidesTypeError || first.isConverted) return null;

  const objects = ({ verdict, result, assumptions }: Scenario): boolean =>
    verdict === "works" &&
    (result instanceof Refusal || assumptions.some((each) => !first.assumptions.includes(each)));
  const objections: Scenario[] = [];
  for (const i of varying) {
    const type = options[i]?.find((each) => objects(search.run(choice.with(i, each))));
    if (!type) return null;
    objections.push(search.run(choice.with(i, type)));
  }
  return { choice, objections };
}

function tryAll(search: TypeSearch, options: Options): void {
  search.find(options, (choice) => {
    search.attempt(choice);
    return false;
  });
}

/** Gives as many inputs as can take it each type in turn, and then varies one input at a time. */
function tryPairs(search: TypeSearch, options: Options): void {
  const first = search.findQuickly(options, (choice) => {
    const verdict = search.attempt(choice)?.verdict;
    return (
      verdict === "works" || (verdict === "misfit" && search.scenarios.size > MOST_RUNS_FOR_A_FIT)
    );
  });
  if (!first) return;
  const names = new Set(options.flat().map(typeToDdl));
  const bases = [first, ...[...names].map((name) => mostAlike(search, options, first, name))];
  for (const base of bases) {
    for (const [i, types] of options.entries()) {
      for (const type of types) search.attempt(base.with(i, type));
    }
  }
}

/** `start`, with the type of this name for each input on which the UDF then still works. */
function mostAlike(search: TypeSearch, options: Options, start: Choice, name: string): Choice {
  const works = (choice: Choice): boolean => search.attempt(choice)?.verdict === "works";
  const alike = options.map((types) => types.find((type) => typeToDdl(type) === name));
  const uniform = start.map((type, i) => alike[i] ?? type);
  if (works(uniform)) return uniform;
  return alike.reduce(
    (choice: Choice, type, i) =>
      type && works(choice.with(i, type)) ? choice.with(i, type) : choice,
    start,
  );
}

/** The runs of one call, and the choices that they have ruled out. */
class TypeSearch {
  /** In the order in which they were attempted. */
  readonly scenarios = new Set<Scenario>();
  private readonly ruledOut: { choice: Choice; scenario: Scenario }[] = [];
  private culprits: "blamed" | "involved" = "involved";
  private readonly refusals: Refusal[] = [];
  private hasLowered = false;

  constructor(private readonly table: ScenarioTable) {}

  /** The first choice that passes a test. Each beginning that is ruled out is passed over. */
  find(options: Options, test: (choice: Choice) => boolean, start: Choice = []): Choice | null {
    const next = options[start.length];
    if (!next) return test(start) ? start : null;
    for (const type of next) {
      const longer = [...start, type];
      const found = this.isRuledOut(longer) ? null : this.find(options, test, longer);
      if (found) return found;
    }
    return null;
  }

  /** As `find`, but it also passes over what only seems ruled out. Use it where any choice will do. */
  findQuickly(options: Options, test: (choice: Choice) => boolean): Choice | null {
    this.culprits = "blamed";
    const found = this.find(options, test);
    this.culprits = "involved";
    return found;
  }

  /** Makes the choice one of the scenarios. Null if it is ruled out. */
  attempt(choice: Choice): Scenario | null {
    const known = this.table.peek(choice);
    if (known && this.scenarios.has(known)) return known;
    if (this.isRuledOut(choice)) return null;
    if (this.scenarios.size >= MOST_RUNS)
      throw new Refusal("its inputs' types leave too many possibilities; declare them");

    const scenario = known ?? this.run(choice);
    const { result, verdict } = scenario;
    this.hasLowered ||= !(result instanceof Refusal) || scenario.lowerNow !== undefined;
    if (result instanceof Refusal && verdict === "works" && !this.hasLowered) {
      if (result instanceof Unsupported) throw result;
      if (this.refusals.push(result) > MOST_REFUSALS) throw this.refusals[0] ?? result;
    }
    this.scenarios.add(scenario);
    if (verdict === "mistyped") this.ruledOut.push({ choice, scenario });
    return scenario;
  }

  /** The scenario of a choice. It leaves the search as it is. */
  run(choice: Choice): Scenario {
    return this.table.get(choice);
  }

  private isRuledOut(choice: Choice): boolean {
    spend(this.ruledOut.length >> 3);
    return this.ruledOut.some((other) =>
      other.scenario[this.culprits].every((i) => choice[i] === other.choice[i]),
    );
  }
}
