/**
 * Spark Connect sends a Column as nested messages, and its client reads back only so many levels.
 * A creator keeps well within that, to leave room for its arguments and for what is built on it.
 */

import { isIntegral, isNumeric, sameType } from "../engine/types.js";
import type { Creator } from "./creator.js";
import { NONE } from "./logic/diagram.js";
import { Logic } from "./logic/logic.js";
import { needsGuard } from "./speed/guards.js";
import { bindOnce } from "./speed/once.js";
import { call, caseOf, integer } from "./terms/build.js";
import { elementOf, lambda, replacePart, variable } from "./terms/lambdas.js";
import type { Notes } from "./terms/notes.js";
import { expansionOf, isCall, subterms, type Term } from "./terms/term.js";

/** As measured on Spark 3.5 and 4.3, for a Column with an alias. */
export const CONNECT_NESTING = 47;
const CREATOR_NESTING = 36;
/** The levels of one stage of a chain that is cut up. */
const STAGE_NESTING = 20;
const LONGEST_UNGROUPED = 12;
const MOST_CUTS = 4;

/** `a | b | c` nests once for each operand, so a long one is printed in groups of this size. */
export function groupSize(operands: number): number {
  return operands <= LONGEST_UNGROUPED ? operands : Math.ceil(Math.sqrt(operands));
}

/** The levels that a term adds to its argument at a position, as it is printed. */
function levelsAround(term: Term, position: number): number {
  if (term.kind === "struct") return 2;
  if (term.kind === "spread") return 0;
  if (!isCall(term, "and", "or")) return 1;
  const { length } = term.args;
  const size = groupSize(length);
  const inChain = (place: number, count: number): number => count - Math.max(place, 1);
  return (
    inChain(position % size, size) + inChain(Math.floor(position / size), Math.ceil(length / size))
  );
}

const nestings = new WeakMap<Term, number>();

/** How many levels Spark Connect needs for a term, above its parameters. */
export function nestingOf(term: Term): number {
  let nesting = nestings.get(term);
  if (nesting === undefined) {
    // A captured table is printed as calls within calls.
    const own = term.kind === "captured" && !isPlainValue(term) ? 3 : 0;
    const below = term.args.map((arg, i) => levelsAround(term, i) + nestingOf(arg));
    nesting =
      term.kind === "idiom"
        ? nestingOf(expansionOf(term))
        : below.reduce((most, each) => Math.max(most, each), own);
    nestings.set(term, nesting);
  }
  return nesting;
}

/** Cuts up a creator that is too deep. */
export function withinNesting(creator: Creator): Creator {
  let { body } = creator;
  for (let cuts = 0; cuts < MOST_CUTS && nestingOf(body) > CREATOR_NESTING; cuts++) {
    const before = body;
    const shallower = [inStages, inHalves]
      .map((cut) => cut(before, creator.notes))
      .find((term) => nestingOf(term) < nestingOf(before));
    if (!shallower) break;
    body = shallower;
  }
  return { ...creator, body };
}

/** From the root down, always into the deepest argument. */
function deepestPath(root: Term): Term[] {
  const path = [root];
  for (const term of path) {
    const [deepest] = term.args.toSorted((a, b) => nestingOf(b) - nestingOf(a));
    if (deepest) path.push(deepest);
  }
  return path;
}

/** Spark leaves the type of such a value as it is, in a fold. */
function isPlainValue({ kind, type, types }: Term): boolean {
  const isAtomic = isNumeric(type) || ["string", "boolean", "date", "binary"].includes(type.kind);
  return isAtomic && types.length === 1 && kind !== "lambda" && kind !== "spread";
}

/** The values on a path that a fold around its first could hold. It computes each on every row. */
function chainFrom(path: readonly Term[], logic: Logic): Term[] {
  const [top] = path;
  if (!top || !isPlainValue(top)) return [];
  const firstGuard = path.findIndex(
    (term) =>
      ["case", "lambda", "idiom"].includes(term.kind) || isCall(term, "and", "or", "coalesce"),
  );
  return path.filter(
    (term, i) =>
      isPlainValue(term) &&
      sameType(term.type, top.type) &&
      [...term.free].every((each) => top.free.has(each)) &&
      (firstGuard < 0 || i <= firstGuard || isTotal(term, logic)),
  );
}

/** Whether it may be computed on the rows that its guards would have kept from it. */
function isTotal(term: Term, logic: Logic): boolean {
  return logic.mayFail(term) === NONE && !subterms(term).some(mayOverflow) && !needsGuard(term);
}

function mayOverflow(term: Term): boolean {
  const computes = term.kind === "cast" || isCall(term, "+", "-", "*", "negative", "abs");
  return computes && term.types.some(isIntegral);
}

/** The longest chain of values of one type, each made from the next, as stages side by side. */
function inStages(root: Term, notes: Notes): Term {
  const path = deepestPath(root);
  const logic = new Logic();
  const chains = path.map((_, i) => chainFrom(path.slice(i), logic));
  const [chain = []] = chains.toSorted((a, b) => b.length - a.length);
  const [top, start] = [chain[0], chain.at(-1)];
  if (!top || !start) return root;

  const cuts = [top];
  chain.forEach((term, i) => {
    const next = chain[i + 1];
    const isLast = !next || nestingOf(cuts.at(-1) ?? top) - nestingOf(next) > STAGE_NESTING;
    if (isLast && term !== top) cuts.push(term);
  });
  if (cuts.length < 3) return root;

  const state = variable(notes.nameOf(top) ?? "value", top.types);
  const stages = cuts
    .slice(1)
    .map((input, i) => replacePart(cuts[i] ?? top, input, state, notes))
    .reverse();
  const numbers = call("sequence", integer(1), integer(stages.length));
  const number = elementOf(numbers, "stage");
  const branches = stages
    .map((then, i) => ({ when: call("=", number, integer(i + 1)), then }))
    .filter(({ then }) => then !== stages.at(-1));
  const step = lambda([state, number], caseOf(branches, stages.at(-1)));
  return replacePart(root, top, call("aggregate", numbers, start, step), notes);
}

/** Hands the lower half of the deepest path to a lambda, which holds the rest. */
function inHalves(root: Term, notes: Notes): Term {
  const logic = new Logic();
  const offCentre = (term: Term): number => Math.abs(2 * nestingOf(term) - nestingOf(root));
  const middle = deepestPath(root)
    .filter((term) => isPlainValue(term) && term.free.size === 0 && term.args.length > 0)
    .toSorted((a, b) => offCentre(a) - offCentre(b))
    .find((term) => isTotal(term, logic));
  if (!middle || middle === root) return root;
  return bindOnce(middle, notes.nameOf(middle) ?? "value", (value) =>
    replacePart(root, middle, value, notes),
  );
}
