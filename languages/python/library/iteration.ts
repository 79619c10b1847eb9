/** Going through the items of any iterable, and the iterators, which are lazy and are used up. */

import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type { Collection, Sequence, Slot, Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  call,
  FALSE,
  field,
  integer,
  isNotNull,
  itemsOf,
  NULL,
  text,
  TRUE,
} from "../../../compiler/terms/build.js";
import { constantOf } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";
import { present } from "./arguments.js";
import { areAlike, asObject, classOf, describe, isOfClass } from "./classes.js";
import { arrayOfItems, fromTerm, toTerm, collectionOf } from "./storage.js";
import type { PyObject } from "./domain.js";
import { checkMayBeTakenApart } from "./named.js";

export type Items = Sequence | Collection;

export interface Iterator extends PyObject {
  /** Runs `body` on each item as it is made. */
  readonly forEach: (body: (item: Value) => void, run: Run) => void;
  /** All the items, where they are there already. */
  readonly items: ((run: Run) => Items) | null;
}

/** The items of a value. It doesn't ask whether their order is defined: see `iterate`. */
export function membersOf(value: Value, run: Run): Items {
  present(value, run);
  checkMayBeTakenApart(value);
  if (isIterator(value)) {
    if (value.items) return value.items(run);
    const list = mapItems(value, "item", (item) => item, run);
    if (isTerm(list)) run.know(isNotNull(list));
    return membersOf(list, run);
  }
  if (value.kind === "sequence" || value.kind === "collection") return value;
  if (value.kind === "mapping")
    return sequence(
      "list",
      value.entries.map(([key]) => key),
    );
  const own = asObject(value)?.iterate;
  if (own) return own(run);
  if (isOfClass(value, "list")) return itemsOfArray(value);
  if (isOfClass(value, "str")) {
    if (value.kind === "parameter") run.fit.penalize();
    return itemsOfArray(call("regexp_extract_all", value, text("(?s)."), integer(0)));
  }
  if (isOfClass(value, "dict")) return collectionOf(call("map_keys", value), "set");
  if (isTerm(value) && value.type.kind === "struct") {
    return sequence(
      "tuple",
      value.type.fields.map(({ name }) => fromTerm(field(value, name))),
    );
  }
  if (value.kind === "native" || classOf(value) === "bytes")
    refuse(`a loop over ${describe(value)} has no translation`);
  return run.mistyped("TypeError", `it loops over ${describe(value)}`, value);
}

/** The items of a value, in order. */
export function orderedItems(value: Value, run: Run): Items {
  const items = membersOf(value, run);
  const isUnordered =
    items.flavor === "set" && (items.kind === "collection" || items.items.length > 1);
  if (isUnordered) run.assume("that the order of a set's or a map's items doesn't matter");
  return items;
}

/** The items for a `for` statement, which may stop before an iterator has made them all. */
export function iterate(value: Value, run: Run): Items {
  if (
    isIterator(value) &&
    !value.items &&
    run.trace(() => membersOf(value, run)).exits.length > 0
  ) {
    refuse("a loop over a generator that may raise has no translation");
  }
  const items = orderedItems(value, run);
  // A loop over a named list stays a loop over that name.
  const list = items.kind === "sequence" && items.source ? arrayOfItems(items) : null;
  return list?.kind === "captured" ? collectionOf(list) : items;
}

export function forEach(value: Value, name: string, body: (item: Value) => void, run: Run): void {
  if (isIterator(value)) value.forEach(body, run);
  else run.loop(value, name, body);
}

/** Folds the items into one value. `step` may raise. */
export function reduceItems(
  value: Value,
  name: string,
  initial: Value,
  step: (state: Value, item: Value) => Value,
  run: Run,
): Value {
  const slot: Slot = { name: "" };
  run.write(slot, initial);
  forEach(
    value,
    name,
    (item) => {
      run.write(slot, step(run.read(slot), item));
    },
    run,
  );
  return run.read(slot);
}

/** The list of `change` of each item. */
export function mapItems(
  value: Value,
  name: string,
  change: (item: Value) => Value,
  run: Run,
): Value {
  const step = (list: Value, item: Value): Value => append(list, change(item), run);
  return reduceItems(value, name, sequence("list", []), step, run);
}

/** The first result of `find` over the items, or else `fallback`. `find` gives one by calling `stop`. */
export function findInItems(
  value: Value,
  find: (item: Value, stop: (result: Value) => never) => void,
  fallback: () => Value,
  run: Run,
): Value {
  const stop = (result: Value): never => run.leave({ kind: "return", value: result });
  const search = (): Value => {
    forEach(
      value,
      "item",
      (item) => {
        find(item, stop);
      },
      run,
    );
    return fallback();
  };
  return run.intercept(
    search,
    ({ kind }) => kind === "return",
    (outcome) => ("value" in outcome ? outcome.value : NULL),
  );
}

export function append(list: Value, item: Value, run: Run): Value {
  return run.each([list], ([plain = NULL]) => {
    if (plain.kind === "sequence") return sequence(plain.flavor, [...plain.items, item]);
    const [whole, last] = [toTerm(plain), arrayOfItems(sequence("list", [item]))];
    if (whole && last && areAlike(whole.type, last.type)) return call("concat", whole, last);
    return refuse("it builds a list whose items differ in type");
  });
}

/** All the items as one array. */
export function asArray(items: Items): Term {
  return arrayOfItems(items) ?? refuse("it builds a list whose items differ in type");
}

/** A list, a tuple or a set of these items. */
export function withFlavor(items: Items, flavor: Items["flavor"]): Value {
  if (items.kind === "sequence") return { ...items, flavor };
  return flavor === "list" ? (arrayOfItems(items) ?? { ...items, flavor }) : { ...items, flavor };
}

export function sizeOf(items: Items): Term {
  return items.kind === "sequence" ? integer(items.items.length) : call("array_size", items.array);
}

/** An iterator over items that are there already. */
export function iteratorOver(items: Items, run: Run): Iterator {
  const use = usableOnce(run);
  const take = (now: Run): Items => {
    use(now);
    return items;
  };
  return {
    kind: "native",
    name: "iterator",
    items: take,
    forEach: (body, now) => {
      now.loop(take(now), "item", body);
    },
  };
}

/** An iterator that computes each item when it is asked for. */
export function generator(produce: Iterator["forEach"], run: Run): Iterator {
  const use = usableOnce(run);
  const forEachItem: Iterator["forEach"] = (body, now) => {
    use(now);
    produce(body, now);
  };
  return { kind: "native", name: "iterator", items: null, forEach: forEachItem };
}

export function isIterator(value: Value): value is Iterator {
  return value.kind === "native" && "forEach" in value;
}

function usableOnce(run: Run): (now: Run) => void {
  const used: Slot = { name: "" };
  run.write(used, FALSE);
  return (now) => {
    if (now.read(used) !== FALSE) refuse("it reads an iterator twice");
    now.write(used, TRUE);
  };
}

function itemsOfArray(list: Term): Items {
  const isNamed = list.kind === "captured";
  const items = itemsOf(isNamed ? list : (constantOf(list) ?? list));
  return items ? sequence("list", items.map(fromTerm)) : collectionOf(list);
}

/** A function's own name for its argument suits the lambda that it becomes. */
export function itemName(fn: Value): string {
  return (fn.kind === "closure" && fn.definition.parameters[0]?.local.name) || "item";
}
