/** The names by which a creator reads the constants that its UDF captured. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Sequence, Value } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { captured, double, literal } from "../../../compiler/terms/build.js";
import { numberOf, sampleOf } from "../../../compiler/terms/constants.js";
import { EMPTY_LIST_TYPES, hiddenType, noteHideable } from "../../../compiler/terms/named.js";
import type { Term } from "../../../compiler/terms/term.js";
import { DOUBLE } from "../../../engine/types.js";
import { HASH } from "../library/globals.js";
import { namedCollectionOf, watched } from "../library/named.js";
import { isPlainConstant, storedItems } from "../library/storage.js";
import { is, numberTerm, regexValue } from "../library/values.js";

/** How the source holds a table that a creator reads by name. */
export type Container = "array" | "set" | "object" | "map";

/** Marks a constant and its parts with the text that reads each, or with none. */
export function named(
  value: Value,
  source: string | null,
  containers: Map<string, Container>,
): Value {
  if (isTerm(value)) return namedScalar(value, source);
  if (is(value, "opaque") && value.name === HASH) refuse("all rows share one Hash");
  // A regex that has a name may be used again, and with the flag g it remembers.
  if (is(value, "regex")) return regexValue(value.source, value.flags);
  if (value.kind === "sequence") {
    if (value.flavor === "iterator") refuse("it reads an iterator that other rows use up");
    const items = value.items.map((item) => named(item, null, containers));
    if (source === null) return { ...value, items, source: undefined };
    containers.set(source, value.flavor === "set" ? "set" : "array");
    return namedList({ ...value, items, source }, source);
  }
  if (value.kind !== "mapping" && !is(value, "table")) return value;

  if (source !== null) containers.set(source, value.kind === "mapping" ? "object" : "map");
  const sourceOf = (key: Value): string | null => {
    const name = key.kind === "literal" && typeof key.value === "string" ? key.value : "";
    const isProperty = value.kind === "mapping" && /^[A-Za-z_$][\w$]*$/.test(name);
    return source !== null && isProperty ? `${source}.${name}` : null;
  };
  const entries = value.entries.map(
    ([key, item]) => [key, named(item, sourceOf(key), containers)] as const,
  );
  const table = { ...value, entries, source: source ?? undefined };
  return source === null ? table : watched(table, source);
}

function namedScalar(value: Term, source: string | null): Term {
  const sample = sampleOf(value);
  if (!sample) return value;
  const number = numberOf(sample);
  const plain = number === null ? sample : numberTerm(number);
  if (source === null || (number === null && !isPlainConstant(plain))) return plain;
  // JavaScript has one type of number, so an edit may give a whole one a fraction.
  noteHideable(source, number === null ? plain.types : [DOUBLE]);
  if (number !== null && hiddenType(source)) return captured(source, [DOUBLE], double(number));
  return captured(source, plain.types, plain);
}

function namedList(list: Sequence, source: string): Value {
  const whole = storedItems(list);
  const isEmpty = list.items.length === 0;
  if (isEmpty) noteHideable(source, EMPTY_LIST_TYPES);
  else if (whole?.kind === "captured") noteHideable(source, whole.types);

  const type = hiddenType(source);
  if (!type || !whole) return list;
  const term = isEmpty ? captured(source, [type], literal([], type)) : whole;
  return namedCollectionOf(term, list.flavor);
}
