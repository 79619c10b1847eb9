/** Compiles a UDF to one term that is right for every type that its inputs may have. */

import { findBuiltin } from "../engine/builtins/registry.js";
import {
  arrayOf,
  type DataType,
  isNumeric,
  mapOf,
  sameType,
  SMALLINT,
  TINYINT,
  VOID,
} from "../engine/types.js";
import type { Creator } from "./creator.js";
import { joined, type Lowered, splitsOf } from "./types/dispatch.js";
import { areEqual } from "./logic/equality.js";
import { Logic } from "./logic/logic.js";
import { Refusal, refuse } from "./refusal.js";
import { type Scenario, unexplainedInputs } from "./types/scenarios.js";
import type { PossibleTypes, Udf } from "./udf.js";
import { simplify, type Tools } from "./simplify/simplify.js";
import { isAtLeast, type Target } from "./target.js";
import { parameter } from "./terms/build.js";
import { forgetTerms } from "./terms/intern.js";
import { substitute } from "./terms/lambdas.js";
import { Notes } from "./terms/notes.js";
import { expansionOf, subterms, type Term } from "./terms/term.js";
import { distinctTypes, IllTyped } from "./terms/typing.js";
import { areAllTried, familyOf, scenariosOf } from "./types/search.js";
import { joinVariants, variantsFor } from "./types/variants.js";
import { refuseUnsupportedTypes } from "./unsupported-types.js";

/** Beyond this many nodes Spark takes long to plan, and its generated code falls back on interpreting. */
const LARGEST_RESULT = 4000;
const LARGEST_UNSIMPLIFIED = 200_000;
const MOST_CANDIDATES = 5;
/** Two long expressions for one UDF read worse than a hint that settles the type. */
const LONGEST_SECOND_VARIANT = 24;
const LONGEST_VARIANTS = 200;
const NESTED_KINDS = ["array", "map", "struct"];

export function compile(udf: Udf, target: Target): Creator {
  refuseUnsupportedTypes(udf);
  forgetTerms();
  const tools = { logic: new Logic(), notes: new Notes(), target };
  const tried = udf.calls.map((call) => scenariosOf(udf, call, tools));
  const perCall = udf.calls.map((call, i) => plausible(tried[i] ?? [], call));
  // The likeliest scenario of each call must be served, and all of those that need no guess.
  const required = perCall.flatMap((scenarios, i) => {
    const isGuessed = udf.calls[i]?.some((input) => input.guessed);
    return isGuessed ? [likeliest(scenarios)] : scenarios.map(lowered);
  });
  const possible = perCall.flat();
  const { source, served } = new Generalizer(tools, udf).best(required, possible);

  const assumptions = new Set(served.flatMap((scenario) => scenario.assumptions));
  const unserved = possible.filter((scenario) => !served.some((each) => each === scenario));
  const unexplained = unexplainedInputs(possible, tried.flat());
  const isGuess = unserved.length > 0 || unexplained.length > 0;
  if (isGuess)
    assumptions.add(udf.describeGuess(pickedTypes(udf, source, served, unserved, unexplained)));

  const parameters = new Map(
    udf.inputs.map(({ name, variadic }, i) => {
      const types = distinctTypes(served.flatMap(({ inputs }) => inputs[i]?.types ?? []));
      const isGuessed = udf.calls.some((call) => call[i]?.guessed);
      return [name, parameter(name, isGuessed ? withNarrower(types) : types, variadic)];
    }),
  );
  const body = simplify(retype(source, [...parameters.values()], tools.notes), tools);
  check(body, target);
  return {
    body,
    notes: tools.notes,
    assumptions: [...assumptions],
    isGuess,
    spark: target.spark,
    parameters,
  };
}

/** An input has the types on which the body works and fits the declared type. */
function plausible(scenarios: readonly Scenario[], call: readonly PossibleTypes[]): Scenario[] {
  if (!call.some((input) => input.guessed)) return [...scenarios];
  const isLowered = ({ result }: Scenario): boolean => !(result instanceof Refusal);
  const ranked = scenarios.toSorted((a, b) => a.penalty - b.penalty);
  if (call.every((input) => !input.guessed || input.annotated)) return ranked;
  const working = ranked.filter(({ verdict }) => verdict === "works");
  const misfits = ranked.filter(({ verdict }) => verdict === "misfit");
  // That every type ends in the same handler shows only that the real one wasn't tried.
  const meant = (some: Scenario[]): Scenario[] => some.filter((each) => !each.hidesTypeError);
  if (meant(working).some(isLowered)) {
    // Where no type gives the declared one, a misfit is no sign that its type is wrong.
    return working.every((each) => each.isConverted) ? [...working, ...misfits] : working;
  }
  if (meant(misfits).some(isLowered)) return [...misfits, ...working];
  const [refused] = meant([...working, ...misfits]);
  if (refused) return [refused];
  const unlikely = ranked.filter(({ verdict }) => verdict === "unlikely");
  if (meant(unlikely).length > 0) return [...unlikely, ...working, ...misfits];
  return scenarios.slice(0, 1).map((scenario) => {
    const place = scenario.result instanceof Refusal ? scenario.result.place : null;
    return {
      ...scenario,
      result: new Refusal(
        "it works on none of the usual column types; declare its inputs' types",
        place,
      ),
    };
  });
}

function likeliest(scenarios: readonly Scenario[]): Lowered {
  const first = scenarios.find(({ result }) => !(result instanceof Refusal)) ?? scenarios[0];
  return lowered(first ?? refuse("it works on no type of input"));
}

function lowered(scenario: Scenario): Lowered {
  const { result } = scenario;
  if (result instanceof Refusal) throw result;
  if (result.size > LARGEST_UNSIMPLIFIED)
    refuse("as one expression it would be too large for Spark to plan");
  return scenario as Lowered;
}

function retype({ inputs, result }: Lowered, others: readonly Term[], notes?: Notes): Term {
  return substitute(result, new Map(inputs.map((input, i) => [input, others[i] ?? input])), notes);
}

/** Looks for a scenario whose term, given another's types, simplifies to that one's own. */
class Generalizer {
  private readonly simplified = new Map<Term, Term>();

  constructor(
    private readonly tools: Tools,
    private readonly udf: Udf,
  ) {}

  best(
    required: readonly Lowered[],
    possible: readonly Scenario[],
  ): { source: Lowered; served: Lowered[] } {
    const usable = possible.filter(
      (scenario): scenario is Lowered =>
        !(scenario.result instanceof Refusal) && scenario.result.size <= LARGEST_UNSIMPLIFIED,
    );
    // A scenario that needs an assumption of its own would only add to the message.
    const accepted = new Set(required.flatMap((scenario) => scenario.assumptions));
    const others = usable.filter(({ assumptions }) =>
      assumptions.every((each) => accepted.has(each)),
    );
    const candidates = this.candidates(required, usable);
    const complete =
      others.length === possible.length
        ? (this.firstToServe(candidates, others) ??
          this.firstToServe(this.untyped(others, "double"), others) ??
          this.dispatched(others) ??
          this.firstToServe(this.untyped(others, "string"), others) ??
          this.widened(others))
        : null;
    if (complete) return { source: complete, served: others };

    // The fix is unsafe now, and serving more types only makes it likelier to be right.
    const similar = others.filter(({ inputs }) =>
      required.some((each) => areSimilar(each.inputs, inputs)),
    );
    const wider = this.firstToServe(candidates, similar);
    if (wider) return { source: wider, served: similar };
    const source = this.firstToServe(candidates, required);
    if (source) return { source, served: [...required] };
    return refuse(
      "it is called on columns of different types, and no one expression is right for all",
    );
  }

  /** Candidates made of the scenario for one kind of type, where those inputs may be of any other. */
  private untyped(scenarios: readonly Lowered[], kind: "double" | "string"): Lowered[] {
    const { forAnyType } = this.udf;
    const isOpen = (i: number): boolean =>
      scenarios.some(({ inputs }) => !isNumeric(inputs[i]?.type ?? VOID));
    const open = [...this.udf.inputs.keys()].filter(isOpen);
    const ofKind = ({ inputs }: Lowered): Term[] =>
      inputs.filter(({ type }, i) => open.includes(i) && type.kind === kind);
    const most = Math.max(1, ...scenarios.map((each) => ofKind(each).length));
    const sources = scenarios.filter((each) => ofKind(each).length === most);
    return (forAnyType ? this.candidates(sources.slice(0, 1), sources) : []).flatMap((source) => {
      const result = ofKind(source).reduce(
        (term, input) => forAnyType?.(term, input, this.tools.notes) ?? term,
        source.result,
      );
      return result === source.result ? [] : { ...source, result };
    });
  }

  private dispatched(scenarios: readonly Lowered[]): Lowered | null {
    for (const split of splitsOf(scenarios)) {
      const [special, usual] = [split.within, split.others].map((some) =>
        this.firstToServe(this.candidates(some.slice(0, 1), some), some),
      );
      if (!special || !usual) continue;
      const shorter = Math.min(...[special, usual].map(({ result }) => this.simplify(result).size));
      const both =
        shorter <= LONGEST_SECOND_VARIANT && joined(split, special, usual, this.tools.notes);
      if (both && this.firstToServe([both], scenarios)) return both;
    }
    return null;
  }

  private widened(scenarios: readonly Lowered[]): Lowered | null {
    // No cast takes a scalar to an array, so no variant could read both.
    const mixesShapes = scenarios[0]?.inputs.some((_, i) => {
      const kinds = scenarios.map(({ inputs }) => inputs[i]?.type.kind ?? "");
      return new Set(kinds.map((kind) => NESTED_KINDS.indexOf(kind))).size > 1;
    });
    const { ignoresWidths, inputs, calls } = this.udf;
    const mayWiden =
      ignoresWidths &&
      inputs.every(({ variadic }) => !variadic) &&
      calls.every((call) => areAllTried(call.map(({ types }) => types)));
    if (!mayWiden || mixesShapes) return null;
    const variants = variantsFor(scenarios, (some, only) =>
      this.firstToServe(only ? [only] : this.candidates(some.slice(0, 1), some), some),
    );
    const terms = variants?.map(({ source }) => this.simplify(source.result)) ?? [];
    const total = (sizeOf: (term: Term) => number): number =>
      terms.reduce((sum, term) => sum + sizeOf(term), 0);
    const isShort =
      total(({ size }) => size) <= LONGEST_VARIANTS && total(expandedSize) <= LARGEST_RESULT / 2;
    return variants && isShort ? joinVariants(variants, scenarios, this.tools) : null;
  }

  private firstToServe(
    candidates: readonly Lowered[],
    scenarios: readonly Lowered[],
  ): Lowered | null {
    // A scenario that one candidate failed is the likeliest to fail the next.
    const order = [...scenarios];
    const servesAll = (source: Lowered): boolean => {
      const failed = order.findIndex((scenario) => !this.serves(source, scenario));
      if (failed > 0) order.unshift(...order.splice(failed, 1));
      return failed < 0;
    };
    return candidates.find(servesAll) ?? null;
  }

  /** The one with the most guards and idioms is the likeliest to serve all, so the largest come first. */
  private candidates(required: readonly Lowered[], usable: readonly Lowered[]): Lowered[] {
    const bySize = new Map(
      usable.toReversed().map((scenario) => [expandedSize(scenario.result), scenario]),
    );
    const largest = [...bySize].sort(([a], [b]) => b - a).map(([, scenario]) => scenario);
    return [
      ...new Set([...required.slice(0, MOST_CANDIDATES), ...largest.slice(0, MOST_CANDIDATES)]),
    ];
  }

  private serves(source: Lowered, scenario: Lowered): boolean {
    try {
      const term = retype(source, scenario.inputs);
      if (term === scenario.result) return true;
      return areEqual(this.simplify(term), this.simplify(scenario.result), this.tools.logic);
    } catch (error) {
      if (error instanceof IllTyped) return false;
      throw error;
    }
  }

  private simplify(term: Term): Term {
    const result =
      this.simplified.get(term) ?? simplify(term, { ...this.tools, notes: new Notes() });
    this.simplified.set(term, result);
    return result;
  }
}

/** Whether the types differ only in the width of their numbers. */
function areSimilar(first: readonly Term[], second: readonly Term[]): boolean {
  const family = ({ type }: Term): string => familyOf(type);
  return first.map(family).join() === second.map(family).join();
}

/** What is right for an int is right for the narrower integers, which no scenario tries. */
function withNarrower(types: readonly DataType[]): DataType[] {
  const narrower = (type: DataType): DataType[] => {
    if (type.kind === "array") return narrower(type.element).map(arrayOf);
    if (type.kind === "map") return narrower(type.value).map((value) => mapOf(type.key, value));
    return type.kind === "int" ? [SMALLINT, TINYINT] : [];
  };
  return distinctTypes([...types, ...types.flatMap(narrower)]);
}

/** The inputs whose type makes the difference, each with the type that the fix is for. */
function pickedTypes(
  udf: Udf,
  source: Lowered,
  served: readonly Lowered[],
  unserved: readonly Scenario[],
  unexplained: readonly number[],
): Map<string, DataType> {
  const [example = source] = served;
  const typeAt = ({ inputs }: Scenario, i: number): DataType => inputs[i]?.type ?? VOID;
  const differences = unserved.map((scenario) =>
    [...udf.inputs.keys()].filter((i) => !sameType(typeAt(scenario, i), typeAt(example, i))),
  );
  const blamed = new Set(unexplained);
  for (const positions of differences.toSorted((a, b) => a.length - b.length)) {
    if (!positions.some((i) => blamed.has(i))) positions.forEach((i) => blamed.add(i));
  }
  return new Map(
    udf.inputs.flatMap(({ name, variadic }, i) => {
      const type = typeAt(example, i);
      return blamed.has(i)
        ? [[name, variadic && type.kind === "array" ? type.element : type] as const]
        : [];
    }),
  );
}

/** The number of nodes that Spark sees, once each idiom's function has been called. */
function expandedSize(root: Term, sizes = new Map<Term, number>()): number {
  const parts = root.kind === "idiom" ? [expansionOf(root)] : root.args;
  const size = sizes.get(root) ?? parts.reduce((sum, part) => sum + expandedSize(part, sizes), 1);
  sizes.set(root, size);
  return size;
}

function check(body: Term, target: Target): void {
  if (expandedSize(body) > LARGEST_RESULT)
    refuse("as one expression it would be too large for Spark to plan");
  for (const term of subterms(body)) {
    if (term.kind === "idiom") check(expansionOf(term), target);
    const since = term.kind === "call" ? findBuiltin(term.name)?.since : undefined;
    if (term.kind === "call" && since && !isAtLeast(target.spark, since)) {
      refuse(`it needs \`${term.name}\`, which came with Spark ${since} (see --spark)`);
    }
    const kinds = term.kind === "parameter" ? term.types.map(({ kind }) => kind) : [];
    if (kinds.includes("void") && kinds.some((kind) => NESTED_KINDS.includes(kind))) {
      refuse("a call passes a bare NULL, which Spark takes for no array, map or struct; cast it");
    }
    // Spark would convert variadic arguments of different types to one, before the code saw them.
    const isMixed = (arg: Term, i: number): boolean =>
      arg.types.length > 1 &&
      (arg.kind === "spread" ||
        (arg.kind === "parameter" && arg.variadic && (term.kind !== "spread" || i > 0)));
    if (term.args.some(isMixed) || isMixed(body, 1)) {
      refuse("it treats its variadic arguments as one list, though their types may differ");
    }
  }
}
