/** Looks up a key that depends on the row, in an object or a Map whose keys are known. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { call, captured, holds, isNotNull, literal, or } from "../../../compiler/terms/build.js";
import {
  EMPTY_MAP_TYPES,
  hiddenType,
  noteHideable,
  noteRead,
} from "../../../compiler/terms/named.js";
import type { Term } from "../../../compiler/terms/term.js";
import { sampleEntriesOf } from "./named.js";
import { equals } from "./operators.js";
import { areAlike, areAllAlike, isPlainConstant } from "./storage.js";
import { guardMatching } from "./utf16.js";
import type { Entries } from "./values.js";

/** Up to here a chain of `when` reads better than a map, unless the table has a name. */
const SHORT_TABLE = 3;

export interface Table {
  readonly entries: Entries;
  readonly source?: string;
}

export interface Lookup {
  readonly isFound: Term;
  readonly value: (missing: () => Value) => Value;
}

export function lookUp(table: Table, key: Value, run: Run): Lookup {
  const map = isTerm(key) ? mapTerm(table, key) : null;
  if (map && isTerm(key)) {
    if (key.type.kind === "string")
      sampleEntriesOf(table).forEach(([each]) => {
        guardMatching(each as Term, key, run);
      });
    const found = call("try_element_at", map, key);
    return {
      isFound: isNotNull(found),
      value: (missing) => run.branch(isNotNull(found), () => found, missing),
    };
  }
  const tests = table.entries.map(([each]) => equals(key, each, run, true));
  const from = (position: number, missing: () => Value): Value => {
    const [test, entry] = [tests[position], table.entries[position]];
    return test && entry
      ? run.branch(
          test,
          () => entry[1],
          () => from(position + 1, missing),
        )
      : missing();
  };
  return { isFound: holds(or(...tests)), value: (missing) => from(0, missing) };
}

/** The table as one map, if its keys and its values are constants of one kind each. */
function mapTerm(table: Table, key: Term): Term | null {
  const [entries, { source }] = [sampleEntriesOf(table), table];
  if (source !== undefined && entries.length === 0) return emptyMap(source, key);
  const plain = (part: Value): Value => (part.kind === "captured" ? (part.value ?? part) : part);
  const parts = entries
    .flat()
    .map(plain)
    .filter((part): part is Term => isTerm(part) && isPlainConstant(part));
  const [keys, values] = [parts.filter((_, i) => i % 2 === 0), parts.filter((_, i) => i % 2 === 1)];
  const isUniform =
    parts.length === 2 * entries.length &&
    areAllAlike(values) &&
    keys.every((each) => areAlike(each.type, key.type));
  const isWorthIt =
    entries.length > (source === undefined ? SHORT_TABLE : 0) && key.kind !== "literal";
  if (!isUniform || !isWorthIt || key.type.kind === "void") return null;
  const map = call("map", ...parts);
  if (source === undefined) return map;
  noteRead(source);
  return captured(source, map.types, map);
}

/** Null until an attempt has picked the types that it may come to hold. */
function emptyMap(source: string, key: Term): Term | null {
  noteHideable(source, EMPTY_MAP_TYPES);
  const type = hiddenType(source);
  if (type?.kind !== "map" || !areAlike(type.key, key.type)) return null;
  noteRead(source);
  return captured(source, [type], literal({ keys: [], values: [] }, type));
}
