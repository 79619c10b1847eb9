/** When a UDF is compiled again, and which result wins. `compile.ts` gives the order. */

import { type DataType, sameType } from "../engine/types.js";
import type { Attempts, Compiled } from "./attempts.js";
import { Budget } from "./budget.js";
import { expandedSize } from "./limits.js";
import type { Alternative, Naming, Options } from "./options.js";
import { Refusal, refuse } from "./refusal.js";
import type { Term } from "./terms/term.js";
import type { Udf } from "./udf.js";

export type Pass = <U extends Udf>(attempts: Attempts<U>) => void;

const MOST_HIDING_ATTEMPTS = 24;
/** How many more nodes a creator may take so that it follows a constant. */
const PRICE_OF_A_NAME = 12;
/** An empty table is there to be filled, and the creator without it is hardly more than a literal. */
const PRICE_OF_AN_EMPTY_TABLE = 120;

export const compileAsWritten: Pass = (attempts) => {
  keepSafest(attempts, attempts.options);
};

/** A parameter of a function around the UDF gets the value that all its callers pass. */
export const useKnownArguments = withNaming("known-arguments");
export const writeOutTables = withNaming("scalars");
export const writeOutScalars = withNaming("nothing");

/** Columns of different types make no one array, but each can be a parameter of its own. */
export const spellOutVariadic: Pass = (attempts) => {
  if (attempts.best || !attempts.offered.delete("variadic")) return;
  attempts.options = { ...attempts.options, spellsOutVariadic: true };
  keepSafest(attempts, attempts.options);
};

/** A default that no call overrides may serve far better as a constant, as a separator does. */
export const inlineDefaults: Pass = (attempts) => {
  if (!attempts.offered.delete("defaults")) return;
  const result = attempts.attempt({ ...attempts.options, inlinesDefaults: true });
  const size = attempts.best?.creator.body.size ?? Infinity;
  if (!(result instanceof Refusal) && size > 3 * result.creator.body.size) attempts.best = result;
};

/**
 * A creator that was made with a look at a constant may be right for that value alone. One that is
 * made with the value hidden follows the name, so it wins unless it is less safe or much longer.
 */
export const hideValues: Pass = (attempts) => {
  const { names, creator } = attempts.best ?? {};
  const open = [...(names?.hideable ?? [])].filter(([name]) => creator?.spelledOut?.includes(name));
  const certain = open.flatMap(([name, [type, other]]) => (type && !other ? { name, type } : []));
  attempts.budget = new Budget();
  let left = MOST_HIDING_ATTEMPTS;

  const hide = (some: readonly { name: string; type: DataType }[]): boolean => {
    const { best } = attempts;
    if (!best || left-- <= 0) return false;
    const hidden = new Map(best.options.hidden);
    for (const { name, type } of some) hidden.set(name, type);
    const result = attempts.attempt({ ...best.options, hidden });
    const wins = !(result instanceof Refusal) && followsMore(result, best);
    if (wins) attempts.best = result;
    return wins;
  };
  if (certain.length > 1) hide(certain);
  for (const [name, types] of open) {
    if (!attempts.best?.options.hidden.has(name)) types.some((type) => hide([{ name, type }]));
  }
};

/** No comment makes up for a value that was only made up. */
export const requireUnknownsByName: Pass = ({ best }) => {
  const lost = best?.creator.spelledOut?.find((name) => best.names.unknown.has(name));
  if (lost !== undefined) refuse(`\`${lost}\` is known only when the job runs`);
};

function followsMore(result: Compiled, best: Compiled): boolean {
  const [now, before] = [result.creator, best.creator];
  const gained = before.spelledOut?.filter((name) => !now.spelledOut?.includes(name)) ?? [];
  const priceOf = (name: string): number =>
    best.names.hideable.get(name)?.length === 1 ? PRICE_OF_A_NAME : PRICE_OF_AN_EMPTY_TABLE;
  const price = gained.reduce((sum, name) => sum + priceOf(name), 0);
  return (
    gained.length > 0 &&
    now.assumptions.every((each) => before.assumptions.includes(each)) &&
    result.penalty <= best.penalty &&
    [...before.parameters].every(([name, term]) => takesAll(now.parameters.get(name), term)) &&
    expandedSize(now.body) <= 1.25 * expandedSize(before.body) + price
  );
}

function takesAll(parameter: Term | undefined, { types }: Term): boolean {
  return types.every((type) => parameter?.types.some((each) => sameType(each, type)));
}

function withNaming(naming: Naming & Alternative): Pass {
  return (attempts) => {
    const creator = attempts.best?.creator;
    // Knowing more constants may spare an assumption, but it tells nothing of a column's type.
    const isSettled = creator && (creator.assumptions.length === 0 || creator.isGuess);
    if (attempts.offered.delete(naming) && !isSettled)
      keepSafest(attempts, { ...attempts.options, naming });
  };
}

function keepSafest<U extends Udf>(attempts: Attempts<U>, options: Options): void {
  const result = attempts.attempt(options);
  const assumed = attempts.best?.creator.assumptions.length ?? Infinity;
  if (!(result instanceof Refusal)) {
    if (result.creator.assumptions.length < assumed) attempts.best = result;
  } else if (!options.spellsOutVariadic) {
    attempts.refusal = result;
  }
}
