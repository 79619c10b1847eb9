/** The built-in functions that make or consume iterables. */

import { assumeShortCount } from "../../../compiler/lowering/counting.js";
import { isTerm, positional, sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  array,
  call,
  cast,
  FALSE,
  integer,
  not,
  NULL,
  TRUE,
  when,
} from "../../../compiler/terms/build.js";
import { integerOf } from "../../../compiler/terms/constants.js";
import { isWithin, rangeOf, rangeOfType } from "../../../compiler/terms/ranges.js";
import type { Term } from "../../../compiler/terms/term.js";
import { INT } from "../../../engine/types.js";
import { constantInteger, constantTruth, expectInteger, present, take } from "./arguments.js";
import { integerStep } from "./arithmetic.js";
import { classOf, isNone, isOfClass } from "./classes.js";
import type { Builtin, Domain, PyObject } from "./domain.js";
import {
  asArray,
  findInItems,
  forEach,
  generator,
  isIterator,
  type Items,
  iterate,
  iteratorOver,
  mapItems,
  membersOf,
  orderedItems,
  reduceItems,
  sizeOf,
  withFlavor,
  itemName,
} from "./iteration.js";
import { collectionOf } from "./storage.js";
import { mapRows, rowsIn, zipRows } from "./pandas/rows.js";

const LONGEST_UNROLLED_RANGE = 1000n;

/** The order of a set can't change the answer, unless an item raises. */
function inAnyOrder(value: Value, run: Run): Value {
  return classOf(value) === "set"
    ? { ...membersOf(value, run), flavor: "list" }
    : present(value, run);
}

function quantifier(decisive: boolean): Builtin {
  return (args, run) => {
    const find = (item: Value, stop: (result: Value) => never): void => {
      const [decide, goOn] = [(): Value => stop(decisive ? TRUE : FALSE), (): Value => NULL];
      run.branch(run.truth(item), decisive ? decide : goOn, decisive ? goOn : decide);
    };
    return findInItems(
      inAnyOrder(take(args, "iterable")[0], run),
      find,
      () => (decisive ? FALSE : TRUE),
      run,
    );
  };
}

const range: Builtin = (args, run): PyObject => {
  const [first, second, third] = take(args, "start", "stop?", "step?");
  const start = second ? expectInteger(first, run) : integer(0);
  const stop = expectInteger(second ?? first, run);
  const step = third ? constantInteger(third, "the step of a range", run) : 1n;
  if (step === 0n) run.throw("ValueError");
  const [from, to] = [integerOf(start), integerOf(stop)];
  const direction = step > 0n ? 1n : -1n;
  const count = from === null || to === null ? null : (to - from + step - direction) / step;
  const items = (): Items => {
    if (from !== null && count !== null && count <= LONGEST_UNROLLED_RANGE) {
      return sequence(
        "list",
        Array.from({ length: Number(count) }, (_, i) => integer(from + BigInt(i) * step)),
      );
    }
    const ends = [start, integerStep("-", stop, integer(direction))];
    const areInts = ends.every((end) => isWithin(rangeOf(end), rangeOfType(INT)));
    const args = ends.map((end) => (areInts ? cast(end, INT) : end));
    const numbers = call("sequence", ...args, ...(step === 1n ? [] : [integer(step)]));
    return collectionOf(when(call(step > 0n ? "<" : ">", start, stop), numbers, array([], INT)));
  };
  /** Python answers these without counting. */
  const asked = (): Items => {
    const all = items();
    if (all.kind === "collection") assumeShortCount(all.array, run);
    return all;
  };
  const operate: PyObject["operate"] = (operator, [item = NULL, container]) => {
    if (operator === "len") return sizeOf(asked());
    if (operator !== "in" || container?.kind !== "native") return null;
    if (step !== 1n || classOf(item) !== "int" || !isTerm(item))
      return run.operate("in", item, asked());
    return call("coalesce", call("and", call(">=", item, start), call("<", item, stop)), FALSE);
  };
  const truth = (): Term => call(step > 0n ? "<" : ">", start, stop);
  return { kind: "native", name: "range", iterate: items, operate, truth };
};

export const enumerate: Builtin = (args, run) => {
  const [source, first] = take(args, "=iterable", "=start?");
  const items = iterate(source, run);
  const number = (index: Term): Term => (first ? integerStep("+", index, offset) : index);
  const offset = first ? expectInteger(first, run) : integer(0);
  const pair = (index: Term, item: Value): Value => sequence("tuple", [number(index), item]);
  if (items.kind === "sequence")
    return iteratorOver(
      sequence(
        "list",
        items.items.map((item, i) => pair(integer(i), item)),
      ),
      run,
    );
  return iteratorOver(
    { ...items, flavor: "list", item: (element, index) => pair(index, items.item(element, index)) },
    run,
  );
};

export const zip: Builtin = (args, run) => {
  const [strict] = take({ positional: [], named: args.named }, "*strict?");
  const perRow = zipRows(args.positional);
  if (perRow) return perRow;
  const all = args.positional.map((source) =>
    isIterator(source) ? iterate(source, run) : orderedItems(source, run),
  );
  for (const items of all.length > 1 ? all : [])
    if (items.kind === "collection") assumeShortCount(items.array, run);
  const sizes = all.map(sizeOf);
  const [first] = all;
  if (
    constantTruth(strict, "`strict`", run) &&
    sizes.some((size) => run.isPossible(not(call("=", size, sizes[0] ?? size))))
  ) {
    refuse("`zip(strict=True)` raises only after its last item, which has no translation");
  }
  if (!first || all.every((items) => items.kind === "sequence")) {
    const lists = all.flatMap((items) => (items.kind === "sequence" ? [items.items] : []));
    const length = first ? Math.min(...lists.map((list) => list.length)) : 0;
    const rows = Array.from({ length }, (_, i) =>
      sequence(
        "tuple",
        lists.map((list) => list[i] ?? NULL),
      ),
    );
    return iteratorOver(sequence("list", rows), run);
  }
  const collections = all.map((items) =>
    items.kind === "collection" ? items : collectionOf(asArray(items)),
  );
  const leader = collections[0]?.array ?? NULL;
  const shortest =
    new Set(sizes).size > 1
      ? call("slice", leader, integer(1), call("least", ...new Set(sizes)))
      : leader;
  const item = (element: Term, index: Term): Value =>
    sequence(
      "tuple",
      collections.map((each, i) =>
        each.item(i === 0 ? element : call("get", each.array, index), index),
      ),
    );
  return iteratorOver({ kind: "collection", flavor: "list", array: shortest, item }, run);
};

/** `zip(*rows)`, where each row is a tuple of the same length. */
export const unzip: Builtin = (args, run) => {
  const rows = iterate(take(args, "iterable")[0], run);
  if (rows.kind === "sequence") return zip(positional(...rows.items), run);
  const sample = rows.item(call("get", rows.array, integer(0)), integer(0));
  const row = sample.kind === "choice" && isNone(sample.then) ? sample.otherwise : sample;
  const width = isTerm(row)
    ? row.type.kind === "struct" && row.type.fields.length
    : row.kind === "sequence" && row.flavor === "tuple" && row.items.length;
  if (!width) refuse("it unpacks a list whose length varies");
  const columnAt = (position: number): Value => {
    const column = mapItems(rows, "row", (each) => run.operate("[]", each, integer(position)), run);
    return withFlavor(membersOf(column, run), "tuple");
  };
  const [all, none] = [width, 0].map((length) =>
    iteratorOver(
      sequence(
        "list",
        Array.from({ length }, (_, i) => columnAt(i)),
      ),
      run,
    ),
  );
  return run.branch(
    run.truth(rows),
    () => all ?? NULL,
    () => none ?? NULL,
  );
};

function checkIterable(source: Value, run: Run): Value {
  if (!isIterator(source)) membersOf(source, run);
  return source;
}

const map: Builtin = (args, run) => {
  const [fn = NULL, ...sources] = args.positional;
  const [only = NULL] = sources;
  if (args.named.size > 0 || sources.length === 0) refuse("this call of `map` has no translation");
  const rows = rowsIn(sources.length > 1 ? (zipRows(sources) ?? NULL) : only);
  const argumentsOf = (item: Value): readonly Value[] =>
    sources.length > 1 && item.kind === "sequence" ? item.items : [item];
  if (rows)
    return mapRows("iterator", rows, (item) => run.call(fn, positional(...argumentsOf(item))), run);
  const source = sources.length > 1 ? zip(positional(...sources), run) : checkIterable(only, run);
  return generator((body, now) => {
    forEach(
      source,
      itemName(fn),
      (item) => {
        body(now.call(fn, positional(...argumentsOf(item))));
      },
      now,
    );
  }, run);
};

const filter: Builtin = (args, run) => {
  const [fn, source] = take(args, "function", "iterable");
  checkIterable(source, run);
  return generator((body, now) => {
    const keep = (item: Value): void => {
      const test = now.truth(isNone(fn) ? item : now.call(fn, positional(item)));
      const pass = (): Value => {
        body(item);
        return NULL;
      };
      now.branch(test, pass, () => NULL);
    };
    forEach(source, itemName(fn), keep, now);
  }, run);
};

const sum: Builtin = (args, run) => {
  const [source, start = integer(0)] = take(args, "iterable", "=start?");
  if (classOf(start) === "str") run.throw("TypeError");
  // Ints add up to the same in any order.
  const members = isIterator(source) ? null : membersOf(source, run);
  const isOfInts =
    members?.kind === "collection" &&
    members.flavor === "set" &&
    isOfClass(members.item(call("get", members.array, integer(0)), integer(0)), "int") &&
    isOfClass(start, "int");
  return reduceItems(
    isOfInts ? { ...members, flavor: "list" } : present(source, run),
    "item",
    start,
    (total, item) => run.operate("+", total, item),
    run,
  );
};

const reduce: Builtin = (args, run) => {
  const [fn, source, initial] = take(args, "function", "iterable", "initial?");
  const step = (state: Value, item: Value): Value => run.call(fn, positional(state, item));
  if (initial) return reduceItems(present(source, run), "item", initial, step, run);
  const list = withFlavor(orderedItems(source, run), "list");
  run.branch(
    run.truth(list),
    () => NULL,
    () => run.throw("TypeError"),
  );
  return reduceItems(
    run.operate("[:]", list, integer(1), NULL, NULL),
    "item",
    run.operate("[]", list, integer(0)),
    step,
    run,
  );
};

function container(flavor: "list" | "tuple"): Builtin {
  return (args, run) => {
    const [source] = take(args, "iterable?");
    const rows = rowsIn(source);
    if (rows) return mapRows("list", rows, (item) => item, run);
    return withFlavor(source ? orderedItems(source, run) : sequence(flavor, []), flavor);
  };
}

export const ITERABLES: Domain = {
  functions: {
    "builtins.all": quantifier(false),
    "builtins.any": quantifier(true),
    "builtins.enumerate": enumerate,
    "builtins.filter": filter,
    "builtins.iter": (args, run) => iteratorOver(iterate(take(args, "iterable")[0], run), run),
    "builtins.len": (args, run) => run.operate("len", ...take(args, "obj")),
    "builtins.list": container("list"),
    "builtins.map": map,
    "builtins.next": (args, run) => {
      const [source, fallback] = take(args, "iterator", "default?");
      if (!isIterator(source)) refuse("`next` on this has no translation");
      return findInItems(
        source,
        (item, stop) => stop(item),
        () => fallback ?? run.throw("StopIteration"),
        run,
      );
    },
    "builtins.range": range,
    "builtins.reversed": (args, run) => {
      const [source] = take(args, "sequence");
      if (isIterator(source) || classOf(source) === "set") run.throw("TypeError");
      const list = withFlavor(orderedItems(source, run), "list");
      return iteratorOver(membersOf(run.operate("[:]", list, NULL, NULL, integer(-1)), run), run);
    },
    "builtins.sum": sum,
    "builtins.tuple": container("tuple"),
    "builtins.zip": zip,
    "functools.reduce": reduce,
  },
};
