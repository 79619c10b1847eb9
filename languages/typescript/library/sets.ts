/** Set and Map. */

import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { and, call, holds, isNotNull, NULL } from "../../../compiler/terms/build.js";
import { constantOf } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";
import { includes } from "./arrays.js";
import { isNullish } from "./conversions.js";
import { collectionOf, type Items, iterate, mapItems, toArrayTerm, withFlavor } from "./items.js";
import { lookUp } from "./lookups.js";
import { areAlike } from "./storage.js";
import { assumeBmp, hasHalves } from "./utf16.js";
import { fromColumn, type Methods, sortOf, type Special, tableValue, UNDEFINED } from "./values.js";

/** The literal that a key comes to, if it is the same on every row. */
function fixedKey(value: Value): Term | null {
  const constant = isTerm(value) ? constantOf(value) : null;
  return constant?.kind === "literal" ? constant : null;
}

function valueOfKey(key: Term): unknown {
  return key.kind === "literal" && typeof key.value === "bigint"
    ? Number(key.value)
    : key.kind === "literal" && key.value;
}

function itemsOrNone(source: Value, run: Run, build: (items: Items) => Value): Value {
  return run.branch(
    isNullish(source),
    () => build(sequence("list", [])),
    () => build(iterate(source, run)),
  );
}

export function newSet(source: Value, run: Run): Value {
  return itemsOrNone(source, run, (items) => {
    const keys = items.kind === "sequence" ? items.items.map(fixedKey) : null;
    if (keys?.every((key) => key !== null))
      return sequence("set", [...new Map(keys.map((key) => [valueOfKey(key), key])).values()]);
    const list = toArrayTerm(withFlavor(items, "list"), run);
    if (
      list.type.kind === "array" &&
      /^(array|map|struct|date|timestamp|binary)$/.test(list.type.element.kind)
    ) {
      refuse("it puts objects in a Set, which tells them apart by identity");
    }
    if (hasHalves(list, run)) assumeBmp(run);
    return collectionOf(call("array_distinct", list), run, "set");
  });
}

export function newMap(source: Value, run: Run): Value {
  return itemsOrNone(source, run, (pairs) => {
    const unknownKeys = (): never => refuse("it builds a Map whose keys depend on the data");
    const entries = (pairs.kind === "sequence" ? pairs.items : unknownKeys()).map((pair) => {
      const [key = NULL, value = UNDEFINED] = pair.kind === "sequence" ? pair.items : unknownKeys();
      const fixed = fixedKey(key) ?? unknownKeys();
      return [valueOfKey(fixed), [fixed, value]] as const;
    });
    return tableValue([...new Map(entries).values()]);
  });
}

export const SET_METHODS: Methods<Items> = {
  has: (items, [wanted = UNDEFINED], run) => includes(items, wanted, run),
  keys: (items) => withFlavor(items, "iterator"),
  values: (items) => withFlavor(items, "iterator"),
};

/** `keys`, `values` and `entries`, of a Map or an object. */
export function partsOf(pairs: Value, position: 0 | 1 | null, run: Run): Items {
  const part = (pair: Value): Value =>
    position !== null && pair.kind === "sequence" ? (pair.items[position] ?? NULL) : pair;
  return iterate(position === null ? pairs : mapItems(pairs, "key", part, run), run);
}

const VIEWS: Methods<Value> = {
  keys: (map, _, run) => withFlavor(partsOf(map, 0, run), "iterator"),
  values: (map, _, run) => withFlavor(partsOf(map, 1, run), "iterator"),
  entries: (map, _, run) => withFlavor(partsOf(map, null, run), "iterator"),
};

export const TABLE_METHODS: Methods<Special<"table">> = {
  ...VIEWS,
  get: (table, [key = UNDEFINED], run) => lookUp(table, key, run).value(() => UNDEFINED),
  has: (table, [key = UNDEFINED], run) => lookUp(table, key, run).isFound,
};

function hasKey(map: Term, key: Value): Term {
  const isComparable =
    map.type.kind === "map" &&
    isTerm(key) &&
    /^(string|number|boolean)$/.test(sortOf(key)) &&
    map.type.key.kind !== "bigint" &&
    areAlike(map.type.key, key.type);
  return isComparable
    ? and(isNotNull(key), holds(call("map_contains_key", map, key)))
    : refuse("it looks up a key of another type than the map's");
}

/** A map column reaches the UDF as a Map. */
export const MAP_METHODS: Methods<Term> = {
  ...VIEWS,
  has: (map, [key = UNDEFINED]) => hasKey(map, key),
  get: (map, [key = UNDEFINED], run) =>
    run.branch(
      hasKey(map, key),
      () => fromColumn(call("try_element_at", map, key as Term), run),
      () => UNDEFINED,
    ),
};
