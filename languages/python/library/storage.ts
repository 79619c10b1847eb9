/** How values become terms, as elements and fields, and come back. */

import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type { Value, Collection, Sequence } from "../../../compiler/lowering/model.js";
import {
  array,
  call,
  captured,
  field,
  isNull,
  NULL,
  struct,
  text,
  when,
  literal,
} from "../../../compiler/terms/build.js";
import { constantOf, textOf } from "../../../compiler/terms/constants.js";
import { overElements } from "../../../compiler/terms/lambdas.js";
import { isNullLiteral, type Term } from "../../../compiler/terms/term.js";
import { arrayOf, structOf, VOID } from "../../../engine/types.js";
import { areAlike, areAllAlike, isNone, isOfClass } from "./classes.js";
import { emptyLog, fieldNamesOfElements } from "./containers/logs.js";
import type { Domain } from "./domain.js";

// A tuple or a dict inside a list travels as a struct, whose field names tell which it was.
const tupleField = (position: number): string => `_${position + 1}`;
const dictField = (key: string): string => `[${key}]`;

export function toTerm(value: Value): Term | null {
  if (isTerm(value)) return value;
  if (value.kind === "native") return value.term ?? null;
  if (value.kind === "choice") {
    const held = value.then === NULL ? toTerm(value.otherwise) : null;
    return held && value.when === isNull(held) ? held : null;
  }
  if ("flavor" in value && value.flavor === "set") return logOfSet(value);
  if (value.kind === "collection") return value.flavor === "list" ? arrayOfItems(value) : null;
  if (value.kind === "sequence") {
    if (value.flavor === "list") return arrayOfItems(value);
    const items = value.flavor === "tuple" ? allTerms(value.items) : null;
    return items?.length ? struct(items.map((item, i) => [tupleField(i), item])) : null;
  }
  if (value.kind !== "mapping") return null;
  if (value.entries.length === 0) return emptyLog("dict");
  const keys = value.entries.flatMap(([key]) => (isTerm(key) ? (textOf(key) ?? []) : []));
  const items = allTerms(value.entries.map(([, item]) => item));
  const isDistinct = new Set(keys.map((key) => key.toLowerCase())).size === value.entries.length;
  return items && isDistinct
    ? struct(keys.map((key, i) => [dictField(key), items[i] ?? NULL]))
    : null;
}

let domains: readonly Domain[] = [];

/** The domains' objects hold values of any class, so this file can't import them. */
export function readObjectsWith(all: readonly Domain[]): void {
  domains = all;
}

export function fromTerm(term: Term): Value {
  const isNested = term.type.kind === "struct" || term.type.kind === "array";
  const value = isNested && !isNullLiteral(term) && (containerOf(term) ?? objectOf(term));
  return value ? unlessNull(term, value) : term;
}

function containerOf(term: Term): Value | null {
  if (fieldNamesOfElements(term.type).join() === MEMBER) return setOfLog(term);
  if (term.type.kind !== "struct") return null;
  const names = term.type.fields.map(({ name }) => name);
  const part = (name: string): Value => fromTerm(field(term, name));
  if (names.every((name, i) => name === tupleField(i))) return sequence("tuple", names.map(part));
  if (!names.every((name) => /^\[.*\]$/s.test(name))) return null;
  return { kind: "mapping", entries: names.map((name) => [text(name.slice(1, -1)), part(name)]) };
}

function objectOf(term: Term): Value | null {
  for (const domain of domains) {
    const object = domain.fromTerm?.(term);
    if (object) return object;
  }
  return null;
}

function unlessNull(term: Term, value: Value): Value {
  return term.kind === "struct" || term.kind === "literal"
    ? value
    : { kind: "choice", when: isNull(term), then: NULL, otherwise: value };
}

/** The items of any sequence or collection as one array, or null if they differ in class. */
export function arrayOfItems(value: Value & { kind: "sequence" | "collection" }): Term | null {
  if (value.kind === "sequence") {
    const items = allTerms(value.items);
    if (!items || !areAllAlike(items)) return null;
    return named(array(items), value.source, items);
  }
  const missing: Value[] = [];
  const mapped = overElements("transform", value.array, "item", (element, index) => {
    const item = value.item(element, index);
    const isElement =
      item.kind === "choice" && item.when === isNull(element) && element.type.kind === "struct";
    const term = isElement ? element : toTerm(item);
    if (!term) missing.push(item);
    return term ?? NULL;
  });
  const step = mapped.args[1];
  const isSame = step?.kind === "lambda" && step.args[0] === step.variables[0];
  return missing.length > 0 ? null : isSame ? value.array : mapped;
}

/** A dict of scalars as one map, or null if its keys or its values differ in class. */
export function mapOfEntries(value: Value & { kind: "mapping" }): Term | null {
  const keys = allTerms(value.entries.map(([key]) => key));
  const items = allTerms(value.entries.map(([, item]) => item));
  if (!keys?.length || !items || !areAllAlike(keys) || !areAllAlike(items)) return null;
  if (!keys.every((key) => isOfClass(key, "str", "int") && constantOf(key))) return null;
  return named(
    call("map", ...keys.flatMap((key, i) => [key, items[i] ?? NULL])),
    value.source,
    items,
  );
}

/** A list or a dict of plain scalars as the term that Spark makes of it, if it can take it by name. */
export function tableTerm(value: Value): Term | null {
  if (value.kind !== "sequence" && value.kind !== "mapping") return null;
  const plain = { ...value, source: undefined };
  const items = plain.kind === "sequence" ? plain.items : plain.entries.map(([, item]) => item);
  if (!areFlat(items)) return null;
  return plain.kind === "sequence" ? arrayOfItems(plain) : mapOfEntries(plain);
}

function areFlat(items: readonly Value[]): boolean {
  const isScalar = (item: Value): boolean =>
    isOfClass(item, "str", "int", "float", "bool", "NoneType");
  return items.every(isScalar) && items.some((item) => !isNone(item));
}

function named(term: Term, source: string | undefined, items: readonly Term[]): Term {
  return source && areFlat(items) && term.reads === "nothing"
    ? captured(source, term.types, term)
    : term;
}

function allTerms(values: readonly Value[]): Term[] | null {
  const terms = values.map(optionalTerm);
  return terms.every((term) => term !== null) ? terms : null;
}

/** `toTerm`, also for a value that may be None. */
function optionalTerm(value: Value): Term | null {
  if (value.kind !== "choice") return toTerm(value);
  const [then, otherwise] = [optionalTerm(value.then), optionalTerm(value.otherwise)];
  return then && otherwise && areAlike(then.type, otherwise.type)
    ? when(value.when, then, otherwise)
    : null;
}

export function collectionOf(list: Term, flavor: Collection["flavor"] = "list"): Collection {
  return { kind: "collection", flavor, array: list, item: (element) => fromTerm(element) };
}

/** A loop carries a set as the log of what was added, whose field tells it from a list. */
const MEMBER = "_member";

export function logOfSet(set: Sequence | Collection): Term | null {
  if (set.kind === "collection" && set.term) return set.term;
  if (set.kind === "sequence" && set.items.length === 0)
    return literal([], arrayOf(structOf([{ name: MEMBER, type: VOID }])));
  const entryOf = (member: Term): Term => struct([[MEMBER, member]]);
  const list = arrayOfItems(set);
  if (list?.kind === "call" && list.name === "array" && set.kind === "sequence")
    return call("array", ...list.args.map(entryOf));
  return list && overElements("transform", list, "item", entryOf);
}

export function setOfLog(log: Term): Collection {
  const members = overElements("transform", log, "entry", (entry) => field(entry, MEMBER));
  return { ...collectionOf(call("array_distinct", members), "set"), term: log };
}
