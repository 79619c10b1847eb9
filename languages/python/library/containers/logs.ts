/**
 * A dict whose keys depend on the row is held as the log of its assignments: an array of structs.
 * That keeps the order and a None key, which a map can't, and lets a loop fill it without a fold.
 */

import type { Run } from "../../../../compiler/lowering/model.js";
import { simplify } from "../../../../compiler/simplify/simplify.js";
import { bindOnce } from "../../../../compiler/speed/once.js";
import { call, field, integer, literal, NULL, struct } from "../../../../compiler/terms/build.js";
import {
  applyLambda,
  asLambda,
  lambda,
  overElements,
  variable,
} from "../../../../compiler/terms/lambdas.js";
import { argOf, isCall, type Term } from "../../../../compiler/terms/term.js";
import { arrayOf, type DataType, structOf, VOID } from "../../../../engine/types.js";

export const KEY = "_key";

/** The name of the value's field records the class. A number or a list in it is NULL only in the second and the third. */
const VALUE_FIELDS = {
  dict: "_value",
  "dict with None": "_optional",
  OrderedDict: "_ordered",
  Counter: "_count",
  "defaultdict(int)": "_int",
  "defaultdict(float)": "_float",
  "defaultdict(list)": "_list",
} as const;

export type DictClass = keyof typeof VALUE_FIELDS;

const LARGEST_REPEATED = 3;

export function emptyLog(dictClass: DictClass): Term {
  const fields = [KEY, VALUE_FIELDS[dictClass]].map((name) => ({ name, type: VOID }));
  return literal([], arrayOf(structOf(fields)));
}

export function logEntry(dictClass: DictClass, key: Term, value: Term): Term {
  return struct([
    [KEY, key],
    [VALUE_FIELDS[dictClass], value],
  ]);
}

export function fieldNamesOfElements(type: DataType): string[] {
  const element = type.kind === "array" ? type.element : type;
  return element !== type && element.kind === "struct"
    ? element.fields.map(({ name }) => name)
    : [];
}

/** Null if the type is not that of a log. */
export function dictClassOf(type: DataType): DictClass | null {
  const [key, value, more] = fieldNamesOfElements(type);
  const found = Object.entries(VALUE_FIELDS).find(([, name]) => name === value);
  return key === KEY && !more && found ? (found[0] as DictClass) : null;
}

export function valueIn(entry: Term): Term {
  const [, value] = entry.type.kind === "struct" ? entry.type.fields : [];
  return value ? field(entry, value.name) : NULL;
}

/** Spark computes a term anew wherever it stands, so a costly one is passed through a lambda. */
export function computedOnce(term: Term, name: string, use: (term: Term) => Term): Term {
  if (term.size <= LARGEST_REPEATED) return use(term);
  return bindOnce(term, name, use);
}

export function keysOf(log: Term): Term {
  return overElements("transform", log, "entry", (entry) => field(entry, KEY));
}

export function lastEntry(log: Term, key: Term): Term {
  const matches = overElements("filter", log, "entry", (entry) =>
    call("<=>", field(entry, KEY), key),
  );
  return call("try_element_at", matches, integer(-1));
}

interface Comprehension {
  readonly source: Term;
  readonly filters: readonly Term[];
  readonly step: Term;
  readonly element: Term;
  readonly key: Term;
}

/** A log that makes at most one entry of each element of an array. */
function asComprehension(log: Term): Comprehension | null {
  if (!isCall(log, "transform")) return null;
  const step = asLambda(argOf(log, 1));
  const [element, index] = step.variables;
  if (!element || index) return null;
  const filters: Term[] = [];
  let source = argOf(log, 0);
  while (isCall(source, "filter") && asLambda(argOf(source, 1)).variables.length === 1) {
    filters.unshift(argOf(source, 1));
    source = argOf(source, 0);
  }
  return { source, filters, step, element, key: field(argOf(step, 0), KEY) };
}

export function simplified(term: Term, { logic, notes, target }: Run): Term {
  return simplify(term, { logic, notes, target });
}

/** Whether no key can come twice. */
function hasDistinctKeys(log: Term): boolean {
  const made = asComprehension(log);
  if (!made) return false;
  const { source, element, key } = made;
  if (isCall(source, "map_entries")) return key === field(element, "key");
  return isCall(source, "map_keys", "array_distinct") && key === element;
}

/** One entry for each key: at the place of its first assignment, with the value of its last. */
export function entriesOf(whole: Term, run: Run): Term {
  const log = simplified(whole, run);
  if (hasDistinctKeys(log)) return log;
  const made = asComprehension(log);
  if (made && made.key === made.element)
    return call("transform", call("array_distinct", argOf(log, 0)), made.step);
  return computedOnce(log, "entries", (entries) =>
    overElements("transform", call("array_distinct", keysOf(entries)), "key", (key) =>
      lastEntry(entries, key),
    ),
  );
}

/** A log that keeps some keys of a map, as Spark's own functions on that map. */
export function asChangedMap(log: Term): Term | null {
  const made = asComprehension(log);
  if (!made || !isCall(made.source, "map_entries") || !hasDistinctKeys(log)) return null;
  const over = (name: string, map: Term, body: (entry: Term) => Term): Term => {
    const { key: keyType, value: valueType } = map.type as DataType & { kind: "map" };
    const [key, value] = [variable("key", [keyType]), variable("value", [valueType])];
    const result = body(
      struct([
        ["key", key],
        ["value", value],
      ]),
    );
    return result === value && name !== "map_filter"
      ? map
      : call(name, map, lambda([key, value], result));
  };
  const kept = made.filters.reduce(
    (map, test) => over("map_filter", map, (entry) => applyLambda(test, [entry])),
    argOf(made.source, 0),
  );
  return over("transform_values", kept, (entry) => valueIn(applyLambda(made.step, [entry])));
}
