import { read } from "../execution/vector.js";
import type { Table } from "../execution/vector.js";
import { keyOf } from "../values/ordering.js";
import type { Key } from "../values/ordering.js";

/** A value that is equal for two rows exactly when all their cells are. NULL equals NULL. */
export function rowKey({ vectors }: Table, row: number): Key {
  const [only] = vectors;
  return keyOf(only && vectors.length === 1 ? read(only, row) : vectors.map((v) => read(v, row)));
}

/** The rows of each key, in the order in which keys first occur. */
export function groupRows(keys: Table): Map<Key, number[]> {
  const groups = new Map<Key, number[]>();
  for (let row = 0; row < keys.length; row++) {
    const key = rowKey(keys, row);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}
