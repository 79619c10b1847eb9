/** The methods of arrays that change nothing. */

import { isTerm, positional, sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { Refusal, refuse } from "../../../compiler/refusal.js";
import {
  and,
  call,
  fails,
  FALSE,
  holds,
  integer,
  isNotNull,
  isNull,
  NULL,
  spread,
  text,
  TRUE,
  when,
} from "../../../compiler/terms/build.js";
import { numberOf } from "../../../compiler/terms/constants.js";
import { elementOf, lambda, overElements, substitute } from "../../../compiler/terms/lambdas.js";
import { argOf, isCall, type Term } from "../../../compiler/terms/term.js";
import { boundsOf } from "./bounds.js";
import { indexOr, isGiven, toNumber, toText, joinItems } from "./conversions.js";
import {
  collectionOf,
  concatItems,
  entriesOf,
  filterItems,
  fold,
  itemAt,
  type Items,
  itemWithin,
  iterate,
  mapItems,
  search,
  sizeOf,
  sliceItems,
  toArrayTerm,
  type Visitor,
  withFlavor,
} from "./items.js";
import { equals } from "./operators.js";
import { areAlike, isPlainConstant, storedItems } from "./storage.js";
import { assumeBmp, fromEitherEnd, guardMatching, hasHalves, TO_THE_END } from "./utf16.js";
import { eachTerm, fromColumn, isOfSort, type Methods, sortOf, UNDEFINED } from "./values.js";

const ZERO = integer(0);
const NOT_FOUND = integer(-1);

function parameterName(callback: Value | undefined, position = 0, fallback = "item"): string {
  return (
    (callback?.kind === "closure" && callback.definition.parameters[position]?.local.name) ||
    fallback
  );
}

function visitorOf(items: Items, callback: Value | undefined, run: Run): Visitor {
  return (item, index) => run.call(callback ?? UNDEFINED, positional(item, index, items));
}

/** A loop over a named constant reads it by name, unless the callback needs each item as a constant. */
function byName(items: Items, run: Run, action: (items: Items) => Value): Value {
  const list = items.kind === "sequence" && items.source !== undefined ? storedItems(items) : null;
  if (list?.kind !== "captured") return action(items);
  const assumptions = [...run.assumptions];
  try {
    run.trace(() => action(collectionOf(list, run)));
    if (run.assumptions.size === assumptions.length) return action(collectionOf(list, run));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  run.assumptions.clear();
  assumptions.forEach((each) => run.assumptions.add(each));
  return action(items);
}

function finder(
  stopsIf: boolean,
  found: Visitor,
  missing: Value,
  isBackward = false,
): Methods<Items>[string] {
  return (list, [callback], run) =>
    byName(list, run, (items) => {
      const passes = visitorOf(list, callback, run);
      const last = call("-", sizeOf(items), integer(1));
      const visit = (item: Value, round: Term, stop: (result: Value) => never): void => {
        const index = isBackward ? call("-", last, round) : round;
        const test = run.truth(passes(item, index));
        run.branch(
          stopsIf ? test : fails(test),
          () => stop(found(item, index)),
          () => NULL,
        );
      };
      return search(
        isBackward ? iterate(reversed(items, run), run) : items,
        parameterName(callback),
        visit,
        () => missing,
        run,
      );
    });
}

export function reversed(items: Items, run: Run): Value {
  return items.kind === "sequence"
    ? sequence("list", items.items.toReversed())
    : call("reverse", toArrayTerm(items, run));
}

function plainItemsOf(items: Items): Term[] | null {
  const all = items.kind === "sequence" ? items.items : [];
  const plain = all.filter(isTerm).filter(isPlainConstant);
  return plain.length > 0 && plain.length === all.length ? plain : null;
}

/** Whether any item is the same as `wanted`, as `includes` and a Set judge it. */
export function includes(items: Items, wanted: Value, run: Run): Term {
  const list = storedItems(items);
  const isComparable =
    list?.type.kind === "array" &&
    isTerm(wanted) &&
    /^(string|number|boolean)$/.test(sortOf(wanted)) &&
    list.type.element.kind !== "bigint" &&
    areAlike(list.type.element, wanted.type);
  const isVariadic = list?.kind === "parameter" && list.variadic;
  const constants = list?.kind === "captured" ? list.value?.args : plainItemsOf(items);
  if (isComparable && constants) {
    if (isOfSort(wanted, "string"))
      constants.forEach((each) => {
        guardMatching(each, wanted, run);
      });
    const item = elementOf(list, "x");
    return holds(
      call(
        "in",
        wanted,
        ...(list.kind === "captured" ? [spread(list, lambda([item], item))] : constants),
      ),
    );
  }
  if (
    isComparable &&
    items.kind === "collection" &&
    !isVariadic &&
    !run.isPossible(isNull(wanted))
  ) {
    if (isOfSort(wanted, "string")) guardMatching(list, wanted, run);
    return holds(call("array_contains", list, wanted));
  }
  const visit = (item: Value, _: Term, stop: (result: Value) => never): void => {
    run.branch(
      eachTerm(item, run, (plain) => equals(plain, wanted, run, true)),
      () => stop(TRUE),
      () => NULL,
    );
  };
  return search(items, "item", visit, () => FALSE, run) as Term;
}

function noStart(args: readonly Value[]): Value {
  return args.length > 1
    ? refuse("it searches an array from a given position")
    : (args[0] ?? UNDEFINED);
}

function indexOf(isBackward: boolean): Methods<Items>[string] {
  return (items, args, run) => {
    const wanted = noStart(args);
    const isWanted = {
      kind: "native",
      name: "a test",
      call: ({ positional: [item = NULL] }: { positional: readonly Value[] }) =>
        equals(item, wanted, run),
    } as const;
    return finder(true, (_, index) => index, NOT_FOUND, isBackward)(items, [isWanted], run);
  };
}

function reduce(items: Items, [callback = UNDEFINED, ...start]: readonly Value[], run: Run): Value {
  const names = [parameterName(callback, 0, "total"), parameterName(callback, 1)] as const;
  const step =
    (offset: number) =>
    (state: Value, item: Value, index: Term): Value =>
      run.call(
        callback,
        positional(state, item, offset ? call("+", index, integer(offset)) : index, items),
      );
  if (start[0]) return fold(items, names, start[0], step(0), run);
  run.throwIf(call("=", sizeOf(items), ZERO), "TypeError");
  const others = iterate(
    sliceItems(items, call("least", integer(1), sizeOf(items)), sizeOf(items), run),
    run,
  );
  return fold(others, names, itemWithin(items, ZERO, run), step(1), run);
}

function flatten(list: Value, run: Run): Value {
  const items = iterate(list, run);
  const asItems = (item: Value): Value =>
    run.each([item], ([plain = NULL]) => {
      const alone = sequence("list", [plain]);
      if (sortOf(plain) !== "array") return alone;
      return isTerm(plain)
        ? run.branch(
            isNull(plain),
            () => sequence("list", [NULL]),
            () => plain,
          )
        : plain;
    });
  if (items.kind === "sequence")
    return run.each(items.items.map(asItems), (parts) => concatItems(parts, run));
  return call("flatten", toArrayTerm(mapItems(items, "item", asItems, run), run));
}

export function sorted(items: Items, comparator: Value | undefined, run: Run): Value {
  if (items.kind === "sequence" && items.items.length < 2) return withFlavor(items, "list");
  const list = toArrayTerm(items, run);
  const [a, b] = [
    elementOf(list, parameterName(comparator, 0, "a")),
    elementOf(list, parameterName(comparator, 1, "b")),
  ];
  const inOrder = (x: Term, y: Term): Term =>
    call(
      "array_sort",
      list,
      lambda([a, b], when(call("<", x, y), NOT_FOUND, when(call(">", x, y), integer(1), ZERO))),
    );
  if (!isGiven(comparator)) {
    if (hasHalves(list, run)) assumeBmp(run);
    // Without a comparator even numbers are sorted as text.
    const keyOf = (item: Term): Term =>
      call("encode", toText(fromColumn(item, run), run), text("UTF-16BE"));
    return inOrder(keyOf(a), keyOf(b));
  }
  const { exits, end } = run.trace(() =>
    toNumber(run.call(comparator, positional(fromColumn(a, run), fromColumn(b, run))), run),
  );
  if (exits.length > 0) {
    const mayThrow = overElements("exists", list, "item", isNull);
    const isOnlyNull = exits.every(
      (exit) =>
        !run.logic.overlap(exit.state.rows, run.logic.isTrue(and(isNotNull(a), isNotNull(b)))),
    );
    if (!isOnlyNull) refuse("its comparator may throw");
    run.throwIf(and(call(">", sizeOf(items), integer(1)), mayThrow), "TypeError");
  }
  // Only a difference of keys is sure to be an order, which every stable sort follows alike.
  const difference = end && isTerm(end.value) ? end.value : NULL;
  const swapped = (term: Term): Term =>
    substitute(
      term,
      new Map([
        [a, b],
        [b, a],
      ]),
    );
  const [left, right] = isCall(difference, "-") ? [argOf(difference, 0), argOf(difference, 1)] : [];
  if (!left || !right || swapped(left) !== right || (left.free.has(a) && left.free.has(b))) {
    return refuse("it sorts with a comparator that is not the difference of two keys");
  }
  if (boundsOf(left).mayBeNaN) run.rely("no-nan");
  return inOrder(left, right);
}

export const ARRAY_METHODS: Methods<Items> = {
  map: (items, [callback], run) =>
    mapItems(items, parameterName(callback), visitorOf(items, callback, run), run),
  filter: (list, [callback], run) =>
    byName(list, run, (items) =>
      filterItems(
        items,
        parameterName(callback),
        (item, i) => run.truth(visitorOf(list, callback, run)(item, i)),
        run,
      ),
    ),
  flatMap: (items, [callback], run) =>
    flatten(mapItems(items, parameterName(callback), visitorOf(items, callback, run), run), run),
  flat: (items, [depth], run) =>
    isGiven(depth) && numberOf(toNumber(depth, run)) !== 1
      ? refuse("it flattens several levels at once")
      : flatten(items, run),
  forEach: (items, [callback], run) =>
    search(
      items,
      parameterName(callback),
      (item, i) => void visitorOf(items, callback, run)(item, i),
      () => UNDEFINED,
      run,
    ),
  some: finder(true, () => TRUE, FALSE),
  every: finder(false, () => FALSE, TRUE),
  find: finder(true, (item) => item, UNDEFINED),
  findLast: finder(true, (item) => item, UNDEFINED, true),
  findIndex: finder(true, (_, index) => index, NOT_FOUND),
  findLastIndex: finder(true, (_, index) => index, NOT_FOUND, true),
  indexOf: indexOf(false),
  lastIndexOf: indexOf(true),
  includes: (items, args, run) => includes(items, noStart(args), run),
  reduce,
  join: (items, [separator], run) =>
    joinItems(items, isGiven(separator) ? toText(separator, run) : text(","), run),
  toString: (items: Items, _: readonly Value[], run: Run) => joinItems(items, text(","), run),
  concat: (items, args, run) =>
    run.each([flatten(sequence("list", args), run)], ([others = NULL]) =>
      concatItems([items, others], run),
    ),
  slice: (items, [start, end], run) => {
    const size = sizeOf(items);
    return sliceItems(
      items,
      fromEitherEnd(indexOr(start, ZERO, run), size),
      fromEitherEnd(indexOr(end, TO_THE_END, run), size),
      run,
    );
  },
  at: (items, [position], run) =>
    itemAt(items, wrappedIndex(indexOr(position, ZERO, run), sizeOf(items)), run),
  toReversed: (items, _, run) => reversed(items, run),
  toSorted: (items, [comparator], run) => sorted(items, comparator, run),
  entries: (items) => entriesOf(items, "iterator", (item, index) => [index, item]),
  keys: (items, _, run) =>
    withFlavor(
      iterate(
        mapItems(items, "item", (_item, index) => index, run),
        run,
      ),
      "iterator",
    ),
  values: (items) => withFlavor(items, "iterator"),
};

/** The position that `at` means. */
export function wrappedIndex(index: Term, size: Term): Term {
  const { least, most } = boundsOf(index);
  const fromEnd = call("+", size, index);
  return least >= 0 ? index : most < 0 ? fromEnd : when(call("<", index, ZERO), fromEnd, index);
}
