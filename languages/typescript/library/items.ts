/** The items of arrays, sets and other iterables, and the few operations that all methods build on. */

import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type {
  Collection,
  Flavor,
  Sequence,
  Slot,
  Value,
  Run,
} from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  and,
  call,
  cast,
  integer,
  itemsOf,
  NULL,
  text,
  TRUE,
} from "../../../compiler/terms/build.js";
import { booleanOf, numberOf, textOf } from "../../../compiler/terms/constants.js";
import { elementOf, indexVariable, lambda, substitute } from "../../../compiler/terms/lambdas.js";
import type { Term } from "../../../compiler/terms/term.js";
import { elementRows } from "../../../compiler/logic/elements.js";
import { INT } from "../../../engine/types.js";
import { alphabetOf, withAlphabet } from "./alphabets.js";
import { isFiniteTest, toIndex } from "./arithmetic.js";
import { boundsOf } from "./bounds.js";
import { areAllAlike, stored, storedItems, substituteIn } from "./storage.js";
import { guardRejoining, noteElement } from "./utf16.js";
import { describe, fromColumn, is, isOfSort, requirePresent, UNDEFINED } from "./values.js";

export type Items = Sequence | Collection;

const ZERO = integer(0);
const usedIterators = new WeakSet<Value>();

export function collectionOf(list: Term, run: Run, flavor: Flavor = "list"): Collection {
  const item = (element: Term): Value => {
    noteElement(list, element, run);
    return fromColumn(element, run);
  };
  return { kind: "collection", flavor, array: list, item };
}

/** What `for…of` gives. */
export function iterate(value: Value, run: Run): Items {
  if (value.kind === "sequence" || value.kind === "collection") {
    if (usedIterators.has(value)) refuse("it reads an iterator twice");
    if (value.flavor === "iterator") usedIterators.add(value);
    return value;
  }
  requirePresent(value, run);
  if (is(value, "table"))
    return sequence(
      "list",
      value.entries.map((pair) => sequence("list", pair)),
    );
  if (is(value, "match"))
    return sequence(
      "list",
      value.groups.map((group) => group()),
    );
  if (isOfSort(value, "string")) return characters(value, run);
  if (isTerm(value) && value.type.kind === "array") {
    const items = itemsOf(value);
    return items
      ? sequence(
          "list",
          items.map((item) => fromColumn(item, run)),
        )
      : collectionOf(value, run);
  }
  if (isTerm(value) && value.type.kind === "map") {
    const [keys, values] = [call("map_keys", value), call("map_values", value)];
    const pair = (key: Term, i: Term): Value =>
      sequence("list", [fromColumn(key, run), fromColumn(call("get", values, i), run)]);
    return { kind: "collection", flavor: "list", array: keys, item: pair };
  }
  return run.mistyped("TypeError", `it loops over ${describe(value)}`, value);
}

function characters(whole: Term, run: Run): Items {
  const constant = textOf(whole);
  if (constant !== null) return sequence("list", Array.from(constant, text));
  guardRejoining(whole, run);
  return collectionOf(
    withAlphabet(call("regexp_extract_all", whole, text("(?s)."), ZERO), alphabetOf(whole)),
    run,
  );
}

export function withFlavor(items: Items, flavor: Flavor): Items {
  return items.kind === "sequence" ? sequence(flavor, items.items) : { ...items, flavor };
}

export function toArrayTerm(value: Value, run: Run): Term {
  return (
    storedItems(iterate(value, run)) ??
    refuse("it builds an array whose items Spark can't hold in one")
  );
}

export function sizeOf(items: Items): Term {
  return items.kind === "sequence" ? integer(items.items.length) : call("array_size", items.array);
}

/** The item at a position that lies within the array. */
export function itemWithin(items: Items, index: Term, run: Run): Value {
  if (items.kind === "collection") return items.item(call("get", items.array, index), index);
  const position = numberOf(index);
  if (position !== null) return items.items[position] ?? UNDEFINED;
  const list = storedItems(items);
  if (list) return fromColumn(call("get", list, index), run);
  const from = (i: number): Value =>
    i + 1 >= items.items.length
      ? (items.items[i] ?? UNDEFINED)
      : run.branch(
          call("=", index, integer(i)),
          () => items.items[i] ?? UNDEFINED,
          () => from(i + 1),
        );
  return from(0);
}

/** Whether a number is one of the positions below `size`. */
export function isPosition(index: Term, size: Term): Term {
  const { least, isWhole } = boundsOf(index);
  const hasNoFraction = isWhole ? isFiniteTest(index) : call("=", call("rint", index), index);
  return and(least >= 0 ? TRUE : call(">=", index, ZERO), call("<", index, size), hasNoFraction);
}

/** `items[index]`, for a number that isn't null. */
export function itemAt(items: Items, index: Term, run: Run): Value {
  // A named list may grow, so its length is not written into the creator.
  const named = items.kind === "sequence" && index.reads === "columns" ? storedItems(items) : null;
  if (named?.kind === "captured") return itemAt(collectionOf(named, run), index, run);
  const test = isPosition(index, sizeOf(items));
  const isInside = items.kind === "sequence" ? booleanOf(test) : null;
  if (isInside !== null) return isInside ? itemWithin(items, toIndex(index), run) : UNDEFINED;
  return run.branch(
    test,
    () => itemWithin(items, toIndex(index), run),
    () => UNDEFINED,
  );
}

/** The items with their positions, as pairs. */
export function entriesOf(
  items: Items,
  flavor: Flavor,
  pair: (item: Value, index: Term) => Value[],
): Items {
  if (items.kind === "sequence")
    return sequence(
      flavor,
      items.items.map((item, i) => sequence("list", pair(item, integer(i)))),
    );
  return {
    ...items,
    flavor,
    item: (element, index) => sequence("list", pair(items.item(element, index), index)),
  };
}

export type Visitor = (item: Value, index: Term) => Value;

/** A loop. `visit` may leave it with `stop`, and the value that it stopped with is the result. */
export function search(
  items: Items,
  name: string,
  visit: (item: Value, index: Term, stop: (result: Value) => never) => void,
  otherwise: () => Value,
  run: Run,
): Value {
  const rounds = (): Value => {
    run.loop(
      entriesOf(items, "list", (item, index) => [item, index]),
      name,
      (pair) => {
        const [item = NULL, index = ZERO] = (pair as Sequence).items;
        visit(item, index as Term, (value) => run.leave({ kind: "return", value }));
      },
    );
    return otherwise();
  };
  return run.intercept(
    rounds,
    (outcome) => outcome.kind === "return",
    (outcome) => (outcome.kind === "return" ? outcome.value : NULL),
  );
}

export function fold(
  items: Items,
  names: readonly [state: string, item: string],
  start: Value,
  step: (state: Value, item: Value, index: Term) => Value,
  run: Run,
): Value {
  const slot: Slot = { name: names[0] };
  run.write(slot, start);
  const visit = (item: Value, index: Term): void => {
    run.write(slot, step(run.read(slot), item, index));
  };
  return search(items, names[1], visit, () => run.read(slot), run);
}

/** Runs a function once on a variable for the element. Rows on which it throws for any element throw. */
function onEachElement(
  items: Collection,
  name: string,
  visit: Visitor,
  run: Run,
): { element: Term; index: Term; value: Value; over: (builtin: string, body: Term) => Term } {
  const [element, index] = [elementOf(items.array, name), indexVariable()];
  const { exits, end } = run.trace(() => {
    run.restrict(elementRows(items.array, element, run.state.rows, run.logic));
    return visit(items.item(element, index), index);
  });
  if (exits.length > 0)
    search(
      items,
      name,
      (item, i) => void visit(item, i),
      () => NULL,
      run,
    );
  const over = (builtin: string, body: Term): Term =>
    call(builtin, items.array, lambda([element, index], body));
  return { element, index, value: end?.value ?? NULL, over };
}

/** The array of the terms that `visit` gives, which are stored just as they are. */
export function transformItems(
  items: Collection,
  name: string,
  visit: (item: Value) => Term,
  run: Run,
): Term {
  const { value, over } = onEachElement(items, name, visit, run);
  return over("transform", value as Term);
}

export function mapItems(list: Value, name: string, visit: Visitor, run: Run): Value {
  const items = iterate(list, run);
  if (items.kind === "sequence")
    return sequence(
      "list",
      items.items.map((item, i) => visit(item, integer(i))),
    );
  const { element, index, value, over } = onEachElement(items, name, visit, run);
  const term = stored(value);
  if (term) return withAlphabet(over("transform", term), alphabetOf(term));
  // Items that no array can hold, such as `undefined`, are computed when they are read.
  const item = (e: Term, i: Term): Value => {
    noteElement(items.array, e, run);
    const replace = (part: Term): Term =>
      substitute(
        part,
        new Map([
          [element, e],
          [index, i],
        ]),
        run.notes,
      );
    return substituteIn(value, replace) ?? refuse(`it builds an array of ${describe(value)}`);
  };
  return { kind: "collection", flavor: "list", array: items.array, item };
}

export function filterItems(
  items: Items,
  name: string,
  keeps: (item: Value, index: Term) => Term,
  run: Run,
): Value {
  if (items.kind === "sequence") {
    const tests = items.items.map((item, i) => keeps(item, integer(i)));
    const isDecided = tests.every((test) => run.isCertain(test) || !run.isPossible(test));
    if (isDecided)
      return sequence(
        "list",
        items.items.filter((_, i) => run.isCertain(tests[i] ?? TRUE)),
      );
    const list = storedItems(items);
    return list
      ? filterItems(collectionOf(list, run), name, keeps, run)
      : filterMixed(items, tests, run);
  }
  const [element, index] = [elementOf(items.array, name), indexVariable()];
  const probe = { usesIndex: false };
  const noteIndex = (term: Term): Term => ((probe.usesIndex ||= term.free.has(index)), term);
  const isPlain = substituteIn(items.item(element, index), noteIndex) !== null && !probe.usesIndex;
  // Filtering moves the elements, so items that depend on their positions are computed first.
  const source = isPlain ? items : collectionOf(toArrayTerm(items, run), run);
  const { value, over } = onEachElement(source, name, keeps, run);
  const kept: Collection = { ...source, flavor: "list", array: over("filter", value as Term) };
  return storedItems(kept, name) ?? kept;
}

/** Filters items of which some can't be stored, such as `undefined`, where the test drops those. */
function filterMixed(items: Sequence, tests: readonly Term[], run: Run): Value {
  const kept = items.items.map((item, i) =>
    run.branch(
      tests[i] ?? TRUE,
      () => run.each([item], ([plain = NULL]) => sequence("list", [plain])),
      () => sequence("list", []),
    ),
  );
  return kept.reduce(
    (all, part) => run.each([all, part], (parts) => concatItems(parts, run)),
    sequence("list", []),
  );
}

/** The items of several iterables, as one array. */
export function concatItems(parts: readonly Value[], run: Run): Value {
  const lists = parts.map((part) => withFlavor(iterate(part, run), "list"));
  const [only] = lists;
  if (only && lists.length === 1) return only;
  if (lists.every((list) => list.kind === "sequence"))
    return sequence(
      "list",
      lists.flatMap((list) => list.items),
    );
  const terms = lists
    .filter((list) => list.kind !== "sequence" || list.items.length > 0)
    .map((list) => toArrayTerm(list, run));
  return areAllAlike(terms)
    ? call("concat", ...terms)
    : refuse("it builds an array of items of different types");
}

/** The items from `start` up to `end`, which are ints from 0 to the size. */
export function sliceItems(items: Items, start: Term, end: Term, run: Run): Value {
  const [from, to] = [numberOf(start), numberOf(end)];
  if (items.kind === "sequence" && from !== null && to !== null)
    return sequence("list", items.items.slice(from, to));
  const count = start === ZERO ? end : call("greatest", call("-", end, start), ZERO);
  return call("slice", toArrayTerm(items, run), cast(call("+", start, integer(1)), INT), count);
}

/** Variadic arguments may differ in type, so each is converted on its own. */
export function isVariadic(list: Term): boolean {
  return list.kind === "parameter" && list.variadic;
}
