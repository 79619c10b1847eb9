/** The Python class of a value, and how values become terms and come back. */

import { isTerm, sequence, type Value } from "../../../compiler/lowering/values.js";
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
} from "../../../compiler/terms/build.js";
import { constantOf, textOf } from "../../../compiler/terms/constants.js";
import { overElements } from "../../../compiler/terms/lambdas.js";
import { isNullLiteral, type Term } from "../../../compiler/terms/term.js";
import { type DataType, isFloating, isIntegral, sameType } from "../../../engine/types.js";
import { dictClassOf, emptyLog, fieldNamesOfElements } from "./containers/logs.js";
import { namedTupleOf } from "./containers/records.js";
import { tableOf } from "./containers/tables.js";
import type { PyObject } from "./domain.js";
import { cellOf } from "./numpy/cells.js";
import { SCALAR_FIELD, scalarOf } from "./numpy/elementwise.js";
import { logOfSet, MEMBER, setOfLog } from "./sets.js";

export const CLASS_OF_TYPE: Readonly<Record<DataType["kind"], string>> = {
  void: "NoneType",
  boolean: "bool",
  tinyint: "int",
  smallint: "int",
  int: "int",
  bigint: "int",
  float: "float",
  double: "float",
  decimal: "Decimal",
  string: "str",
  binary: "bytes",
  date: "date",
  timestamp: "datetime",
  array: "list",
  map: "dict",
  unsupported: "object",
  struct: "Row",
};

/** The class that it has where it isn't None. */
export function classOf(value: Value): string {
  if (isTerm(value)) return isNullLiteral(value) ? "NoneType" : CLASS_OF_TYPE[value.type.kind];
  switch (value.kind) {
    case "sequence":
    case "collection":
      return value.flavor;
    case "mapping":
      return "dict";
    case "closure":
      return "function";
    case "native":
      return value.name;
    case "choice":
      return "object";
  }
}

declare const checked: unique symbol;
/** Narrower than `Term`, so that a value which fails a check for its class may still be a term. */
type Checked = Term & { readonly [checked]: true };

export function isOfClass(value: Value | undefined, ...classes: string[]): value is Checked {
  return value !== undefined && isTerm(value) && classes.includes(classOf(value));
}

export function isNone(value: Value): boolean {
  return classOf(value) === "NoneType";
}

export function isNumber(value: Value | undefined): value is Checked {
  return isOfClass(value, "bool", "int", "float");
}

export function asObject(value: Value): PyObject | null {
  return value.kind === "native" ? value : null;
}

/** For messages: "a str", "an int". */
export function describe(value: Value): string {
  const name = classOf(value);
  if (name === "NoneType") return "None";
  return `${/^[aeio]/i.test(name) ? "an" : "a"} ${name}`;
}

export function areAlike(a: DataType, b: DataType): boolean {
  if (a.kind === "void" || b.kind === "void") return true;
  if (a.kind === "array" && b.kind === "array") return areAlike(a.element, b.element);
  if (a.kind === "map" && b.kind === "map")
    return areAlike(a.key, b.key) && areAlike(a.value, b.value);
  if (a.kind === "struct" && b.kind === "struct") {
    return (
      a.fields.length === b.fields.length &&
      a.fields.every(
        ({ name, type }, i) => name === b.fields[i]?.name && areAlike(type, b.fields[i].type),
      )
    );
  }
  return (isIntegral(a) && isIntegral(b)) || (isFloating(a) && isFloating(b)) || sameType(a, b);
}

export function areAllAlike(terms: readonly Term[]): boolean {
  const types = [...new Set(terms.map((term) => term.type))].filter((type) => type.kind !== "void");
  const others = types.length > 20 ? types.slice(0, 20) : types;
  return types.every((a) => others.every((b) => areAlike(a, b)));
}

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

export function fromTerm(term: Term): Value {
  if (isNullLiteral(term)) return term;
  if (dictClassOf(term.type)) return unlessNull(term, tableOf(term));
  if (fieldNamesOfElements(term.type).join() === MEMBER) return unlessNull(term, setOfLog(term));
  if (term.type.kind !== "struct") return term;
  const names = term.type.fields.map(({ name }) => name);
  const part = (name: string): Value => fromTerm(field(term, name));
  let value: Value;
  if (names.join() === SCALAR_FIELD) {
    value = scalarOf({ ...cellOf(field(term, SCALAR_FIELD)), bits: 64 });
  } else if (names.every((name, i) => name === tupleField(i))) {
    value = sequence("tuple", names.map(part));
  } else if (names.every((name) => /^\[.*\]$/s.test(name))) {
    value = {
      kind: "mapping",
      entries: names.map((name) => [text(name.slice(1, -1)), part(name)]),
    };
  } else {
    value = namedTupleOf(term, names) ?? term;
  }
  return value === term ? term : unlessNull(term, value);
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

/** Whether a value may be an input or an element of one, as against something computed. */
export function isPassedIn(value: Value): boolean {
  if (value.kind === "parameter") return !value.variadic;
  if (value.kind === "variable") return true;
  const isElement = value.kind === "call" && ["get", "try_element_at"].includes(value.name);
  return isElement && value.args.slice(0, 1).some(isPassedIn);
}
