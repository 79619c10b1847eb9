/** Finds one term that is right for many scenarios. */

import { isNumeric, VOID } from "../../engine/types.js";
import { joined, type Lowered, splitsOf } from "./dispatch.js";
import { areEqual } from "../logic/equality.js";
import type { Udf } from "../udf.js";
import { simplify } from "../simplify/simplify.js";
import type { Tools } from "../tools.js";
import { substitute } from "../terms/lambdas.js";
import { Notes } from "../terms/notes.js";
import type { Term } from "../terms/term.js";
import { IllTyped } from "../terms/typing.js";
import { areAllTried } from "./search.js";
import { joinVariants, variantsFor } from "./variants.js";

import { expandedSize, LARGEST_RESULT, NESTED_KINDS } from "../limits.js";

export const LARGEST_UNSIMPLIFIED = 200_000;
const MOST_CANDIDATES = 5;
/** Two long expressions for one UDF read worse than a hint that settles the type. */
const LONGEST_SECOND_VARIANT = 24;
const LONGEST_VARIANTS = 200;

export function retype({ inputs, result }: Lowered, others: readonly Term[], notes?: Notes): Term {
  return substitute(result, new Map(inputs.map((input, i) => [input, others[i] ?? input])), notes);
}

/** Looks for a scenario whose term, given another's types, simplifies to that one's own. */
export class Generalizer {
  private readonly simplified = new Map<Term, Term>();

  constructor(
    private readonly tools: Tools,
    private readonly udf: Udf,
  ) {}

  /** The term of one scenario that serves them all. */
  oneTerm(candidates: readonly Lowered[], scenarios: readonly Lowered[]): Lowered | null {
    // A scenario that one candidate failed is the likeliest to fail the next.
    const order = [...scenarios];
    const servesAll = (source: Lowered): boolean => {
      const failed = order.findIndex((scenario) => !this.serves(source, scenario));
      if (failed > 0) order.unshift(...order.splice(failed, 1));
      return failed < 0;
    };
    return candidates.find(servesAll) ?? null;
  }

  /** Candidates made of the scenario for one kind of type, where those inputs may be of any other. */
  untyped(scenarios: readonly Lowered[], kind: "double" | "string"): Lowered[] {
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

  /** Two terms, behind a test of the type. */
  dispatched(scenarios: readonly Lowered[]): Lowered | null {
    for (const split of splitsOf(scenarios)) {
      const [special, usual] = [split.within, split.others].map((some) =>
        this.oneTerm(this.candidates(some.slice(0, 1), some), some),
      );
      if (!special || !usual) continue;
      const shorter = Math.min(...[special, usual].map(({ result }) => this.simplify(result).size));
      const both =
        shorter <= LONGEST_SECOND_VARIANT && joined(split, special, usual, this.tools.notes);
      if (both && this.oneTerm([both], scenarios)) return both;
    }
    return null;
  }

  /** A few terms, each for the widest type of a family. */
  widened(scenarios: readonly Lowered[]): Lowered | null {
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
      this.oneTerm(only ? [only] : this.candidates(some.slice(0, 1), some), some),
    );
    const terms = variants?.map(({ source }) => this.simplify(source.result)) ?? [];
    const total = (sizeOf: (term: Term) => number): number =>
      terms.reduce((sum, term) => sum + sizeOf(term), 0);
    const isShort =
      total(({ size }) => size) <= LONGEST_VARIANTS && total(expandedSize) <= LARGEST_RESULT / 2;
    return variants && isShort ? joinVariants(variants, scenarios, this.tools) : null;
  }

  /** The one with the most guards and idioms is the likeliest to serve all, so the largest come first. */
  candidates(required: readonly Lowered[], usable: readonly Lowered[]): Lowered[] {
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
