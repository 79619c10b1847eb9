/** Makes and tells apart the values of `model.ts`. */

import type { Term } from "../terms/term.js";
import type { Arguments, Flavor, Sequence, Value } from "./model.js";

const NOT_TERMS = new Set(["sequence", "collection", "mapping", "closure", "choice", "native"]);

export function isTerm(value: Value): value is Term {
  return !NOT_TERMS.has(value.kind);
}

export function sequence(flavor: Flavor, items: readonly Value[]): Sequence {
  return { kind: "sequence", flavor, items };
}

export function positional(...values: Value[]): Arguments {
  return { positional: values, named: new Map() };
}
