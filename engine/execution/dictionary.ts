/**
 * A string column with few distinct values also numbers them. An expression of built-ins over that
 * column alone is then computed once for each value. A UDF may not be pure, so it never is.
 */

import type { Datum } from "../expression.js";
import type { Resolved } from "../resolved.js";
import type { Vector } from "./vector.js";

const MAX_SIZE = 2 ** 16;
/** Below this many rows for each value, remembering costs more than it saves. */
const LEAST_REPEATS = 4;

export function withDictionary(vector: Vector): Vector {
  if (vector.type.kind !== "string") return vector;
  const values = vector.values as Datum[];
  const limit = Math.min(MAX_SIZE, values.length / LEAST_REPEATS);
  const codes = new Uint16Array(values.length);
  const known = new Map<Datum | undefined, number>();
  for (let row = 0; row < values.length; row++) {
    let code = known.get(values[row]);
    if (code === undefined) {
      if (known.size >= limit) return vector;
      code = known.size;
      known.set(values[row], code);
    }
    codes[row] = code;
  }
  return { ...vector, dictionary: { codes, size: known.size } };
}

const NONE = -1;
const SEVERAL = -2;

/** Makes a function that gives the index of the one column that a node reads, or a negative. */
export function soleInputFinder(): (node: Resolved) => number {
  const found = new Map<Resolved, number>();
  const merge = (sole: number, arg: Resolved): number => {
    const other = find(arg);
    return sole === NONE ? other : other === NONE || other === sole ? sole : SEVERAL;
  };
  const find = (node: Resolved): number => {
    const sole =
      found.get(node) ?? (node.kind === "input" ? node.index : node.args.reduce(merge, NONE));
    found.set(node, sole);
    return sole;
  };
  return find;
}
