/** Puts values into terms, as elements and fields, so that `fromColumn` gets them back. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Collection, Value } from "../../../compiler/lowering/model.js";
import { array, call, captured, cast, struct, when } from "../../../compiler/terms/build.js";
import { textOf } from "../../../compiler/terms/constants.js";
import { elementOf, indexVariable, lambda } from "../../../compiler/terms/lambdas.js";
import { argOf, isLiteral, isNullLiteral, type Term } from "../../../compiler/terms/term.js";
import {
  BIGINT,
  type DataType,
  DOUBLE,
  INT,
  isFloating,
  isIntegral,
} from "../../../engine/types.js";
import { LARGEST_INT } from "./arithmetic.js";
import { isWithin } from "./bounds.js";
import { bigintValue, is } from "./values.js";

function isNumberType(type: DataType): boolean {
  return isIntegral(type) || isFloating(type);
}

export function areAlike(a: DataType, b: DataType): boolean {
  return (isNumberType(a) && isNumberType(b)) || areAlikeInside(a, b);
}

function areAlikeInside(a: DataType, b: DataType): boolean {
  if (a.kind === "void" || b.kind === "void") return true;
  if (isNumberType(a) && isNumberType(b)) return (a.kind === "bigint") === (b.kind === "bigint");
  if (a.kind === "array" && b.kind === "array") return areAlikeInside(a.element, b.element);
  if (a.kind === "map" && b.kind === "map")
    return areAlikeInside(a.key, b.key) && areAlikeInside(a.value, b.value);
  if (a.kind !== "struct" || b.kind !== "struct") return a.kind === b.kind;
  return (
    a.fields.length === b.fields.length &&
    a.fields.every(
      ({ name, type }, i) => b.fields[i]?.name === name && areAlikeInside(type, b.fields[i].type),
    )
  );
}

/** Whether one array can hold all these terms. */
export function areAllAlike(terms: readonly Term[]): boolean {
  const typed = terms.filter((term) => !isNullLiteral(term));
  const types = [...new Set(typed.map((term) => term.type))];
  return types.every((a) => types.every((b) => areAlikeInside(a, b)));
}

/** The value as an element or a field, or null if Spark has no form for it. */
export function stored(value: Value): Term | null {
  if (isTerm(value)) {
    return value.type.kind === "bigint"
      ? cast(value, isWithin(value, LARGEST_INT) ? INT : DOUBLE)
      : value;
  }
  if (is(value, "bigint")) return cast(value.term, BIGINT);
  if (value.kind === "choice") {
    const [then, otherwise] = [stored(value.then), stored(value.otherwise)];
    return then && otherwise && areAllAlike([then, otherwise])
      ? when(value.when, then, otherwise)
      : null;
  }
  if (value.kind === "mapping") {
    const fields = value.entries.flatMap(([key, item]) => {
      const [name, term] = [isTerm(key) ? textOf(key) : null, stored(item)];
      return name !== null && term ? [[name, term] as const] : [];
    });
    // Spark finds a field whatever its case.
    const names = new Set(fields.map(([name]) => name.toLowerCase()));
    return names.size === value.entries.length && names.size > 0 ? struct(fields) : null;
  }
  const isList =
    (value.kind === "sequence" || value.kind === "collection") && value.flavor === "list";
  return isList ? storedItems(value) : null;
}

/** The array of a list's or a set's items. A named constant is read by its name. */
export function storedItems(value: Value, name = "x"): Term | null {
  if (value.kind === "collection") return storedCollection(value, name);
  if (value.kind !== "sequence") return isTerm(value) && value.type.kind === "array" ? value : null;
  const items = value.items.flatMap((item) => stored(item) ?? []);
  if (items.length < value.items.length || !areAllAlike(items)) return null;
  const whole = array(items);
  const isPlain =
    items.length > 0 && items.every((item, i) => item === value.items[i] && isPlainConstant(item));
  return value.source !== undefined && isPlain ? captured(value.source, whole.types, whole) : whole;
}

/** Whether the engine's `lit` makes this very term of the value in the source. */
export function isPlainConstant(term: Term): boolean {
  return (
    term.kind === "literal" &&
    !isLiteral(term, null) &&
    /^(string|int|double|boolean)$/.test(term.type.kind)
  );
}

function storedCollection(items: Collection, name: string): Term | null {
  const [element, index] = [elementOf(items.array, name), indexVariable()];
  const item = items.item(element, index);
  const isSame =
    item === element ||
    (item.kind === "choice" && is(item.otherwise, "bigint") && item.otherwise.term === element);
  const term = isSame ? null : stored(item);
  if (!term) return isSame ? items.array : null;
  // A number that was only widened is read the same from the narrow array.
  const isWidened =
    term.kind === "cast" && argOf(term, 0) === element && element.type.kind === "float";
  return isWidened ? items.array : call("transform", items.array, lambda([element, index], term));
}

/** The value with other terms in place of some variables, or null if it hides terms. */
export function substituteIn(value: Value, replace: (term: Term) => Term): Value | null {
  const all = (values: readonly Value[]): Value[] | null => {
    const done = values.flatMap((each) => substituteIn(each, replace) ?? []);
    return done.length === values.length ? done : null;
  };
  if (isTerm(value)) return replace(value);
  if (value.kind === "choice") {
    const [then, otherwise] = all([value.then, value.otherwise]) ?? [];
    return then && otherwise
      ? { kind: "choice", when: replace(value.when), then, otherwise }
      : null;
  }
  if (value.kind === "sequence") {
    const items = all(value.items);
    return items && { ...value, items };
  }
  if (value.kind === "mapping") {
    const items = all(value.entries.map(([, item]) => item));
    return (
      items && { ...value, entries: value.entries.map(([key, item], i) => [key, items[i] ?? item]) }
    );
  }
  if (is(value, "bigint")) return bigintValue(replace(value.term));
  if (is(value, "undefined") || is(value, "inherited")) return value;
  const list = value.kind === "collection" ? stored(value) : null;
  return list && replace(list);
}
