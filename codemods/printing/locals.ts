/** Chooses the parts of a term that are printed once, as local variables. */

import { asBinding } from "../../compiler/speed/once.js";
import type { Notes } from "../../compiler/terms/notes.js";
import { argOf, isCall, type Lambda, type Term, type Variable } from "../../compiler/terms/term.js";

/** A repeated part gets a variable when that saves this many nodes. */
const LEAST_SAVING = 4;
/** A cast is one node, but long in print. */
const MOST_CASTS = 2;
/** A lambda with a longer body becomes a function with a name. */
const LONGEST_LAMBDA = 22;
/** A name that more terms bear comes from an unrolled loop, and says little about each. */
const MOST_NAMESAKES = 6;
/** An argument that is longer than a line gets a variable. */
const LONGEST_ARGUMENT = 14;
/** So does a shorter `when` chain, unless it is a branch of another. */
const LONGEST_NESTED_CHAIN = 8;
const CHARACTERS_IN_A_NODE = 12;

/** The body of a creator or of a lambda, before anything in it has a name. */
export interface Outline {
  readonly variables: readonly Variable[];
  /** Each after those that it uses. */
  readonly locals: readonly Term[];
  readonly result: Term;
  /** The lambdas that use this block's variables, and none of a block within it. */
  readonly lambdas: ReadonlyMap<Term, Outline>;
  /** How long all of it is in print, in nodes. */
  readonly length: number;
}

/** The arguments that are printed as Columns. A spread's list is a plain one. */
function printedArgs(term: Term): readonly Term[] {
  return term.kind === "spread" ? term.args.slice(1) : term.args;
}

export function usesAny(term: Term, variables: readonly Variable[]): boolean {
  return variables.some((variable) => term.free.has(variable));
}

export function outline(result: Term, notes: Notes): Outline {
  return outlineBlock(result, null, notes, () => 1);
}

function outlineBlock(
  result: Term,
  owner: Lambda | null,
  notes: Notes,
  outerLength: (term: Term) => number,
): Outline {
  const uses = countUses(result, owner);
  const namesakes = countNames([...uses.keys()], notes);
  const locals: Term[] = [];
  const lambdas = new Map<Term, Outline>();
  const lengths = new Map<Term, number>();
  const lengthOf = (term: Term): number => lengths.get(term) ?? outerLength(term);
  let localsLength = 0;

  const branchValues = new Set([...uses.keys()].flatMap((t) => (t.kind === "case" ? t.args : [])));
  const bindings = [...uses.keys()].flatMap((term) => asBinding(term) ?? []);
  const isInTheWay = (term: Term, length: number): boolean => {
    // Within a lambda, a variable would cost a function of its own.
    if (owner && result.size <= LONGEST_LAMBDA) return false;
    const isNestedChain = term.kind === "case" && !branchValues.has(term);
    return length > (isNestedChain ? LONGEST_NESTED_CHAIN : LONGEST_ARGUMENT);
  };

  const deservesLocal = (term: Term, count: number, length: number): boolean => {
    if (term === result || term.kind === "spread") return false;
    if (term.kind === "captured" && term.type.kind === "map") return true;
    if (bindings.some(({ value }) => value === term)) return term.args.length > 0;
    if (bindings.some(({ step }) => term.args.includes(step))) return false;
    if ((count - 1) * (length - 1) >= LEAST_SAVING) return true;
    if (term.kind === "cast" && count > MOST_CASTS) return true;
    const name = notes.nameOf(term);
    if (name === undefined) return isInTheWay(term, length);
    return (namesakes.get(name) ?? 0) <= MOST_NAMESAKES || length > 3;
  };

  for (const [term, count] of uses) {
    let length: number;
    let isLocal: boolean;
    if (term.kind === "lambda") {
      const inner = outlineBlock(argOf(term, 0), term, notes, lengthOf);
      lambdas.set(term, inner);
      length = inner.length + 1;
      const isBinding = bindings.some(({ step }) => step === term);
      isLocal = isBinding || inner.locals.length > 0 || inner.length * count > LONGEST_LAMBDA;
    } else {
      length = ownLength(term, lengthOf);
      isLocal = deservesLocal(term, count, length);
    }
    if (isLocal) {
      locals.push(term);
      localsLength += length;
    }
    lengths.set(term, isLocal ? 1 : length);
  }
  const variables = owner?.variables ?? [];
  return { variables, locals, result, lambdas, length: localsLength + lengthOf(result) };
}

/** How often each term that belongs to the block is used, arguments first. */
function countUses(result: Term, owner: Lambda | null): Map<Term, number> {
  const uses = new Map<Term, number>();
  const visit = (term: Term, inner: readonly Variable[], passed: Set<Term>): void => {
    if (owner && !usesAny(term, owner.variables)) return;
    const belongs = !usesAny(term, inner);
    if (!(belongs ? uses.has(term) : passed.has(term))) {
      const around = belongs ? [] : inner;
      if (term.kind === "lambda") visit(argOf(term, 0), [...around, ...term.variables], new Set());
      else for (const arg of printedArgs(term)) visit(arg, around, passed);
    }
    if (belongs) uses.set(term, (uses.get(term) ?? 0) + 1);
    else passed.add(term);
  };
  visit(result, [], new Set());
  return uses;
}

function countNames(terms: readonly Term[], notes: Notes): Map<string, number> {
  const counts = new Map<string, number>();
  for (const term of terms) {
    const name = notes.nameOf(term);
    if (name !== undefined) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return counts;
}

function ownLength(term: Term, lengthOf: (term: Term) => number): number {
  if (term.kind === "literal" && typeof term.value === "string") {
    return Math.min(8, Math.max(1, Math.floor(term.value.length / CHARACTERS_IN_A_NODE)));
  }
  if (term.kind === "captured" && term.type.kind === "array") return 5;
  // The items of a table are read at a glance, however many there are.
  const isTable = isCall(term, "array", "map", "in") && term.args.length > 12;
  const lengths = printedArgs(term).map((arg) =>
    isTable && arg.kind === "literal" ? 0.5 : lengthOf(arg),
  );
  // An idiom's call is short, but stands for much, so a second use earns it a variable.
  return lengths.reduce((sum, length) => sum + length, term.kind === "idiom" ? 4 : 1);
}
