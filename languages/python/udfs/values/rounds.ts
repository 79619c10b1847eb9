/** The rounds of loops over known items. */
import type * as Ast from "../../syntax/ast.js";
import { ancestorsOf, enclosingFunction } from "../../syntax/walk.js";
import { bindTarget } from "./containers.js";
import * as K from "./known.js";
import { Environment } from "./known.js";

const MOST_ROUNDS = 100;

const roundsByEnvironment = new WeakMap<Environment, Map<Ast.For, Environment[] | null>>();

/** One environment for each round of a loop over known items. */
export function roundsOf(loop: Ast.For, outer: Environment): Environment[] | null {
  const known = roundsByEnvironment.get(outer) ?? new Map<Ast.For, Environment[] | null>();
  roundsByEnvironment.set(outer, known);
  if (known.has(loop)) return known.get(loop) ?? null;
  known.set(loop, null);

  const items = K.itemsOf(outer.evaluate(loop.iter));
  if (!items || items.length > MOST_ROUNDS || loop.orelse.length > 0) return null;
  const rounds: Environment[] = [];
  for (const item of items) {
    const previous = rounds.at(-1) ?? null;
    rounds.push(new Environment(outer, bindTarget(loop.target, item), { loop, previous }));
  }
  known.set(loop, rounds);
  return rounds;
}

/** One environment for each round of the loops around a place. */
export function roundsAround(place: Ast.Node, root: Environment): Environment[] {
  let environments = [root];
  const fn = enclosingFunction(place);
  for (const loop of ancestorsOf(place).reverse()) {
    if (loop.type !== "For" || enclosingFunction(loop) !== fn || place.start < loop.iter.end)
      continue;
    const rounds = environments.map((outer) => roundsOf(loop, outer));
    const all = rounds.every((each) => each !== null) ? rounds.flat() : [];
    if (all.length === 0 || all.length > MOST_ROUNDS) break;
    environments = all;
  }
  return environments;
}
