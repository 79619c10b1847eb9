/** Constants that come from outside a UDF, with and without the names that they go by. */

import { spend } from "../../../compiler/budget.js";
import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type { Native, Value } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { captured, itemsOf, literal } from "../../../compiler/terms/build.js";
import { sampleOf } from "../../../compiler/terms/constants.js";
import { EMPTY_LIST_TYPES, EMPTY_MAP_TYPES } from "../../../compiler/terms/named.js";
import type { Term } from "../../../compiler/terms/term.js";
import { BIGINT, BOOLEAN, type DataType, DOUBLE, INT, STRING } from "../../../engine/types.js";
import { classOf, isOfClass } from "../library/classes.js";
import { tableTerm } from "../library/storage.js";
import { namedCollectionOf } from "../library/named.js";

/** `F.lit` makes an int or a bigint of an int, as its size asks. */
const LITERAL_TYPES: Readonly<Record<string, readonly DataType[]>> = {
  str: [STRING],
  int: [INT, BIGINT],
  float: [DOUBLE],
  bool: [BOOLEAN],
};

export interface Broadcast extends Native {
  readonly value: Value;
}

export function broadcastOf(value: Value): Broadcast {
  const member = (name: string): Value =>
    name === "value" ? value : refuse(`a broadcast's \`${name}\` has no translation`);
  return { kind: "native", name: "Broadcast", value, member };
}

export function isBroadcast(value: Value): value is Broadcast {
  return value.kind === "native" && value.name === "Broadcast";
}

/** The value with every name in it replaced by what it stands for. Null if it isn't plain data. */
export function withoutNames(value: Value): Value | null {
  spend(1);
  if (isTerm(value)) {
    const constant = sampleOf(value);
    const items = constant && itemsOf(constant);
    return items
      ? withoutNames(sequence("list", items))
      : constant?.kind === "literal"
        ? constant
        : null;
  }
  if (value.kind === "sequence") {
    const items = value.items.map(withoutNames);
    if (!items.every((item) => item !== null)) return null;
    return !value.source && items.every((item, i) => item === value.items[i])
      ? value
      : sequence(value.flavor, items);
  }
  if (value.kind !== "mapping") return null;
  const entries: [Value, Value][] = [];
  for (const pair of value.entries) {
    const [key, item] = pair.map(withoutNames);
    if (!key || !item) return null;
    entries.push([key, item]);
  }
  const isSame = entries.every(
    ([key, item], i) => key === value.entries[i]?.[0] && item === value.entries[i][1],
  );
  return !value.source && isSame ? value : { kind: "mapping", entries };
}

/** A constant as the creator will read it: by `source`, where Spark can take its value. */
export function named(value: Value, source: string): Value {
  if (value.kind === "sequence" || value.kind === "mapping") return { ...value, source };
  return isOfClass(value, ...Object.keys(LITERAL_TYPES))
    ? captured(source, value.types, value)
    : value;
}

/** The types as which a plain constant can be read by name, with no look at its value. */
export function hiddenTypesOf(value: Value): readonly DataType[] {
  if (isTerm(value)) return isOfClass(value, ...Object.keys(LITERAL_TYPES)) ? value.types : [];
  if (value.kind === "sequence" && value.items.length === 0) return EMPTY_LIST_TYPES;
  if (value.kind === "mapping" && value.entries.length === 0) return EMPTY_MAP_TYPES;
  return tableTerm(value)?.types ?? [];
}

/** A plain constant of which the library sees only the name, and one of its `hiddenTypesOf`. */
export function hiddenAs(value: Value, source: string, type: DataType): Value {
  if (isTerm(value)) return named(value, source);
  const empty = type.kind === "map" ? { keys: [], values: [] } : [];
  const table = captured(source, [type], tableTerm(value) ?? literal(empty, type));
  return value.kind === "sequence" ? namedCollectionOf(table, value.flavor) : table;
}

/** A name that holds one of these values, or any of the annotated class. Null if they differ in class. */
export function unknownScalar(
  source: string,
  values: readonly Value[],
  annotation: string | null = null,
): Term | null {
  const classes = new Set(
    annotation ? [annotation.replace(/^builtins\./, "")] : values.map(classOf),
  );
  const [only = ""] = classes;
  const types =
    classes.size === 1 && Object.hasOwn(LITERAL_TYPES, only) ? LITERAL_TYPES[only] : undefined;
  const isPlain = values.every(
    (value) => withoutNames(value) !== null || value.kind === "captured",
  );
  return types && isPlain ? captured(source, types, null) : null;
}

export function isSameConstant(a: Value, b: Value): boolean {
  if (a === b) return true;
  const [x, y] = [withoutNames(a), withoutNames(b)];
  if (!x || !y)
    return (
      a.kind === "closure" &&
      b.kind === "closure" &&
      a.definition === b.definition &&
      a.frame?.parent === null &&
      b.frame?.parent === null
    );
  const partsOf = (value: Value): readonly Value[] | null =>
    value.kind === "sequence"
      ? value.items
      : value.kind === "mapping"
        ? value.entries.flat()
        : null;
  const [first, second] = [partsOf(x), partsOf(y)];
  if (!first || !second) return x === y;
  return (
    classOf(x) === classOf(y) &&
    first.length === second.length &&
    first.every((part, i) => isSameConstant(part, second[i] ?? part))
  );
}
