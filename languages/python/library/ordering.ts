/** Python's order of items and keys, as arrays of structs that Spark orders in the same way. */

import { isTerm, positional, sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { elementRows } from "../../../compiler/logic/elements.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  and,
  call,
  cast,
  field,
  integer,
  isNotNull,
  isNull,
  NULL,
  or,
  struct,
  when,
} from "../../../compiler/terms/build.js";
import { elementOf, overElements } from "../../../compiler/terms/lambdas.js";
import { EXACT_IN_DOUBLE, isInteger, isWithin, rangeOf } from "../../../compiler/terms/ranges.js";
import type { Term } from "../../../compiler/terms/term.js";
import { DOUBLE, isFloating, typeToDdl } from "../../../engine/types.js";
import { areAlike, classOf, describe, isNone, isOfClass } from "./classes.js";
import { fromTerm, toTerm, collectionOf } from "./storage.js";
import { computedOnce } from "./containers/logs.js";
import { asArray, type Items, mapItems, itemName } from "./iteration.js";

/** Not datetime: Python orders the repeated hour of a clock change by the clock. */
export const ORDERED_AS_IN_SPARK = ["bool", "int", "float", "str", "date"];

export type Fields = readonly (readonly [name: string, value: Term])[];

export function mayHold(list: Term, test: (element: Term) => Term, run: Run): boolean {
  const element = elementOf(list, "x");
  const { logic, state } = run;
  const rows = logic.and(state.rows, elementRows(list, element, state.rows, logic));
  return logic.overlap(rows, logic.isTrue(test(element)));
}

function hasSeveral(list: Term): Term {
  return call(">", call("array_size", list), integer(1));
}

/** A single item is compared with nothing, so it may be None. */
export function throwIfNoneAmong(list: Term, run: Run): void {
  if (!mayHold(list, isNull, run)) return;
  run.throwIf(and(hasSeveral(list), overElements("exists", list, "x", isNull)), "TypeError");
}

/** A key as the scalars that are compared one after the other. */
function partsOf(key: Value, run: Run): Term[] {
  if (key.kind === "sequence" && key.flavor !== "set")
    return key.items.flatMap((part) => partsOf(part, run));
  if (key.kind === "choice") {
    if (isNone(key.then) && !run.isPossible(key.when)) return partsOf(key.otherwise, run);
    const [first, second] = [partsOf(key.then, run), partsOf(key.otherwise, run)];
    if (first.length !== second.length) refuse("the keys of this order differ in length");
    return first.map((part, i) => joined(key.when, part, second[i] ?? NULL, run));
  }
  if (isTerm(key) && key.type.kind === "struct") {
    if (run.isPossible(isNull(key))) run.assume("that no item that is put in order is None");
    return fieldsOf(key, run);
  }
  if (classOf(key) === "dict") run.mistyped("TypeError", "it puts dictionaries in order", key);
  if (isOfClass(key, "NoneType", "Decimal", ...ORDERED_AS_IN_SPARK)) return [key];
  if (isOfClass(key, "datetime")) {
    run.assume("that no two times lie in the hour that a clock change repeats");
    return [key];
  }
  const reason = `ordering by ${describe(key)} has no translation`;
  const isOrderable = isOfClass(key, "list") && !typeToDdl(key.type).includes("map<");
  return isOrderable ? [run.refuseLater(reason, key)] : refuse(reason);
}

function isTuple(key: Value, run: Run): boolean {
  if (key.kind !== "choice") return key.kind === "sequence";
  return (isTuple(key.then, run) || !run.isPossible(key.when)) && isTuple(key.otherwise, run);
}

function fieldsOf(row: Term, run: Run): Term[] {
  const fields = row.type.kind === "struct" ? row.type.fields : [];
  return fields.flatMap(({ name }) => partsOf(field(row, name), run));
}

function joined(test: Term, a: Term, b: Term, run: Run): Term {
  if (areAlike(a.type, b.type)) return when(test, a, b);
  if (!isOfClass(a, "int", "float") || !isOfClass(b, "int", "float"))
    refuse("the keys of this order differ in class");
  if ([a, b].some((each) => isInteger(each) && !isWithin(rangeOf(each), EXACT_IN_DOUBLE)))
    run.rely("small-integers");
  return when(test, cast(a, DOUBLE), cast(b, DOUBLE));
}

export interface Decorated {
  /** One struct for each item, which Spark orders by the fields that `arrange` gave. */
  readonly list: Term;
  readonly itemOf: (entry: Term) => Value;
}

/** It must end with a field that no two items share. */
export type Arrange = (parts: readonly Term[], index: Term) => Fields;

/** The field for a part of the key. */
export function keyName(position: number): string {
  return position === 0 ? "key" : `key${position + 1}`;
}

export function decorate(
  items: Items,
  key: Value,
  run: Run,
  arrange: Arrange,
  isFullSort = false,
): Decorated {
  const source = items.kind === "collection" ? items : collectionOf(asArray(items));
  const numbered: Items = {
    ...source,
    flavor: "list",
    item: (element, index) => sequence("tuple", [source.item(element, index), index]),
  };
  const keysMayBeNone: boolean[] = [];
  const optional = new Set<number>();
  const entryOf = (pair: Value): Term => {
    const [item = NULL, index = NULL] = pair.kind === "sequence" ? pair.items : [];
    const whole = isNone(key) ? item : run.call(key, positional(item));
    // Every key is compared, unless it is the only one.
    const isRow = isTerm(whole) && whole.type.kind === "struct" && run.handlers === 0;
    if (isRow) run.throwIf(and(hasSeveral(source.array), isNull(whole)), "TypeError");
    const parts = isRow ? fieldsOf(whole, run) : partsOf(whole, run);
    const mayBeNone = parts.some((part) => run.isPossible(isNull(part)));
    const isPlain = isTerm(whole) && parts[0] === whole;
    keysMayBeNone.push(mayBeNone && isPlain);
    const isTold = isFullSort && (isRow || isTuple(whole, run));
    if (!isPlain) checkParts(parts, mayBeNone && !isTold, run);
    parts.forEach((part, i) => isTold && run.isPossible(isNull(part)) && optional.add(i));
    const kept = toTerm(item) ?? toTerm(sequence("tuple", [item]));
    if (!kept || typeToDdl(kept.type).includes("map<") || (!toTerm(item) && item.kind !== "choice"))
      refuse(`putting ${describe(item)} in order has no translation`);
    return struct([...arrange(parts, index as Term), ["item", toTerm(item) ?? field(kept, "_1")]]);
  };
  const list = mapItems(numbered, itemName(key), entryOf, run);
  if (!isTerm(list)) refuse("the key of this order raises on every item");
  if (keysMayBeNone.at(-1)) {
    const hasNone = overElements("exists", list, "entry", (entry) => isNull(field(entry, "key")));
    run.throwIf(and(hasSeveral(source.array), hasNone), "TypeError");
  }
  if (optional.size > 0) run.throwIf(meetsNone(list, [...optional]), "TypeError");
  return { list, itemOf: (entry) => fromTerm(field(entry, "item")) };
}

/**
 * Whether two keys first differ in a part that is None in one. If any two do, then two neighbours
 * in the order do, and every sort has to compare those.
 */
function meetsNone(list: Term, positions: readonly number[]): Term {
  const meetsAt = (entries: Term, position: number): Term => {
    const lacks = (entry: Term): Term => isNull(field(entry, keyName(position)));
    const has = (entry: Term): Term => isNotNull(field(entry, keyName(position)));
    const some = (test: (entry: Term) => Term): Term =>
      overElements("exists", entries, "entry", test);
    if (position === 0) return and(some(lacks), some(has));
    const names = Array.from({ length: position }, (_, i) => keyName(i));
    const ties = (a: Term, b: Term): Term =>
      and(...names.map((name) => call("<=>", field(a, name), field(b, name))));
    return some((entry) =>
      and(
        lacks(entry),
        overElements("exists", entries, "other", (other) => and(has(other), ties(entry, other))),
      ),
    );
  };
  return computedOnce(list, "entries", (entries) =>
    or(...positions.map((position) => meetsAt(entries, position))),
  );
}

/** Tuples meet a None or a NaN only where their earlier parts tie, in pairs that Python picks. */
function checkParts(parts: readonly Term[], mayBeNone: boolean, run: Run): void {
  if (mayBeNone) run.assume("that no part of a tuple that is put in order is None");
  if (parts.some((part) => isFloating(part.type) && run.isPossible(call("isnan", part))))
    run.rely("no-nan");
}
