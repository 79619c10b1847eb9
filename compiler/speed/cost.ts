/** Estimates what a term costs on each row. Spark computes a shared part anew at most of its uses. */

import { itemsOf, parameter } from "../terms/build.js";
import { sampleOf, isSameOnEveryRow } from "../terms/constants.js";
import { argOf, branchesOf, type Idiom, isCall, subterms, type Term } from "../terms/term.js";
import { priceOf } from "./prices.js";

/** The number of elements that an array is taken to have. */
export const USUAL_LENGTH = 4;

export interface Estimate {
  /** In the unit of `priceOf`. */
  readonly cost: number;
  /** How often each part is computed. */
  readonly times: ReadonlyMap<Term, number>;
}

/** How often a term computes each of its arguments. */
type Shares = (term: Term) => readonly number[];

interface Profile {
  readonly cost: number;
  readonly reads: readonly number[];
}

const profiles = new WeakMap<Idiom, Profile>();

/** An idiom's long branches are for rare values, so it is priced by its cheapest way through. */
function profileOf(idiom: Idiom): Profile {
  let profile = profiles.get(idiom);
  if (!profile) {
    const inputs = idiom.parameters.map(({ name, type }) => parameter(name, [type]));
    const body = idiom.expand(inputs, (_, part) => part);
    const { cost, times } = tally(body, USUAL_LENGTH, cheapestWay, new Set());
    profile = { cost, reads: inputs.map((input) => times.get(input) ?? 0) };
    profiles.set(idiom, profile);
  }
  return profile;
}

function cheapestWay(term: Term): readonly number[] {
  if (term.kind !== "case") return sharesOf(term, USUAL_LENGTH);
  const values = term.args.filter((arg, i) => isValueAt(term, i) && arg.kind !== "literal");
  const [cheapest] = values.toSorted((a, b) => a.size - b.size);
  const taken = cheapest ? term.args.indexOf(cheapest) : 0;
  return term.args.map((_, i) => Number(i === taken || (i < taken && !isValueAt(term, i))));
}

function isValueAt({ args }: Term, position: number): boolean {
  return position % 2 === 1 || position === args.length - 1;
}

function lengthOf(term: Term, usual: number): number {
  const list = term.args.find(({ type }) => type.kind === "array");
  return (list && itemsOf(sampleOf(list) ?? list)?.length) ?? usual;
}

function sharesOf(term: Term, length: number): readonly number[] {
  if (term.kind === "idiom") return profileOf(term.idiom).reads;
  if (term.kind === "case") {
    const isWork = (arg: Term, i: number): boolean => isValueAt(term, i) && arg.args.length > 0;
    const ways = Math.max(term.args.filter(isWork).length, 1);
    return term.args.map((_, i) => (isValueAt(term, i) ? 1 / ways : 1));
  }
  return term.args.map((arg) => (arg.kind === "lambda" ? lengthOf(term, length) : 1));
}

function ownCost(term: Term, length: number): number {
  // The optimizer folds constants.
  if (isSameOnEveryRow(term)) return 0;
  return term.kind === "idiom" ? profileOf(term.idiom).cost : priceOf(term, lengthOf(term, length));
}

function tally(root: Term, length: number, shares: Shares, shared: ReadonlySet<Term>): Estimate {
  const times = new Map([[root, 1]]);
  let cost = 0;
  for (const term of subterms(root).reverse()) {
    const own = shared.has(term) ? 1 : (times.get(term) ?? 0);
    times.set(term, own);
    cost += own * ownCost(term, length);
    shares(term).forEach((share, i) => {
      const arg = argOf(term, i);
      times.set(arg, (times.get(arg) ?? 0) + own * share);
    });
  }
  return { cost, times };
}

/** The arguments that Spark counts as computed on every row. */
function sureArguments(term: Term): readonly Term[] {
  if (term.kind === "case" || term.kind === "idiom" || isCall(term, "coalesce")) {
    return term.args.slice(0, 1);
  }
  return term.args.filter((arg) => arg.kind !== "lambda");
}

function sureParts(root: Term, counts = new Map<Term, number>()): Map<Term, number> {
  counts.set(root, (counts.get(root) ?? 0) + 1);
  if (counts.get(root) !== 1) return counts;
  for (const arg of sureArguments(root)) sureParts(arg, counts);
  const [first, ...others] = branchesOf(root).branches.map(({ when }) => when);
  if (first && others.length > 0) {
    const later = others.map((condition) => sureParts(condition));
    const common = [...sureParts(first).keys()].filter((t) => later.every((each) => each.has(t)));
    for (const part of common) counts.set(part, 2);
  }
  return counts;
}

/** The parts that Spark computes only once by itself: those that it is sure to need twice. */
function sharedBySpark(root: Term): Set<Term> {
  const inLambdas = new Set(
    subterms(root).flatMap((t) => (t.kind === "lambda" ? subterms(t) : [])),
  );
  const twice = [...sureParts(root)].filter(([part, count]) => count > 1 && !inLambdas.has(part));
  return new Set(twice.map(([part]) => part));
}

export function estimate(root: Term, length = USUAL_LENGTH): Estimate {
  return tally(root, length, (term) => sharesOf(term, length), sharedBySpark(root));
}

/** What the chosen parts would cost if nothing were computed twice, as in the UDF's own code. */
export function leastCost(root: Term, isChosen: (term: Term) => boolean): number {
  const { times } = estimate(root);
  const once = (term: Term): number =>
    Math.min(times.get(term) ?? 0, term.free.size > 0 ? USUAL_LENGTH : 1);
  return subterms(root)
    .filter(isChosen)
    .reduce((sum, term) => sum + once(term) * ownCost(term, USUAL_LENGTH), 0);
}
