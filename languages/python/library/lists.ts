/** Lists and tuples: their operators and methods. */

import { merge } from "../../../compiler/lowering/merge.js";
import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type { Arguments, Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  and,
  call,
  FALSE,
  holds,
  integer,
  isNull,
  NULL,
  or,
  spread,
  TRUE,
} from "../../../compiler/terms/build.js";
import { integerOf, isSameOnEveryRow, numberOf } from "../../../compiler/terms/constants.js";
import { elementOf, lambda, overElements } from "../../../compiler/terms/lambdas.js";
import { EXACT_IN_FLOAT } from "../../../compiler/terms/ranges.js";
import { isCall, type Term } from "../../../compiler/terms/term.js";
import { asNumber, expectInteger, present, take } from "./arguments.js";
import { integerStep } from "./arithmetic.js";
import { areAlike, classOf, isNone, isOfClass } from "./classes.js";
import { arrayOfItems, collectionOf } from "./storage.js";
import { comparableToText, equals } from "./comparisons.js";
import type { Domain, Method, Operator } from "./domain.js";
import { isExtremeOf } from "./extremes.js";
import {
  append,
  asArray,
  findInItems,
  isIterator,
  type Items,
  membersOf,
  orderedItems,
  reduceItems,
  sizeOf,
  withFlavor,
} from "./iteration.js";
import { samplesOf } from "./named.js";
import { asInt, itemAt } from "./subscripts.js";

const LONGEST_REPEATED = 1000n;

function flavorOf(value: Value | undefined): "list" | "tuple" | null {
  const name = value && classOf(value);
  return name === "list" ? name : name === "tuple" || name === "Row" ? "tuple" : null;
}

export function concatenate(a: Items, b: Items, flavor: Items["flavor"]): Value {
  if (a.kind === "sequence" && b.kind === "sequence")
    return sequence(flavor, [...a.items, ...b.items]);
  const [first, second] = [asArray(a), asArray(b)];
  if (!areAlike(first.type, second.type)) refuse("it builds a list whose items differ in type");
  return withFlavor(collectionOf(call("concat", first, second)), flavor);
}

const plus: Operator = ([a = NULL, b = NULL], run) => {
  const flavor = flavorOf(a);
  if (!flavor || flavor !== flavorOf(b)) return null;
  const [first, second] = [membersOf(a, run), membersOf(b, run)];
  const differ = isTerm(a) && isTerm(b) && !areAlike(a.type, b.type);
  return differ
    ? run.refuseLater("it builds a list whose items differ in type", a)
    : concatenate(first, second, flavor);
};

const repeat: Operator = (operands, run) => {
  const list = operands.find(flavorOf);
  const count = operands.find((operand) => isOfClass(operand, "int", "bool"));
  const flavor = flavorOf(list);
  if (!list || !flavor || !count) return null;
  if (isTerm(list)) run.fit.penalize();
  const [items, times] = [membersOf(list, run), asNumber(count, run)];
  const constant = integerOf(times);
  if (
    items.kind === "sequence" &&
    constant !== null &&
    constant * BigInt(items.items.length) <= LONGEST_REPEATED
  ) {
    return sequence(flavor, Array.from({ length: Number(constant) }, () => items.items).flat());
  }
  return withFlavor(
    collectionOf(call("flatten", call("array_repeat", asArray(items), asInt(times)))),
    flavor,
  );
};

/** A list finds an object equal to itself, even a NaN. */
function isSameOrEqual(a: Value, b: Value, run: Run): Term {
  if (a === b) return TRUE;
  // Spark can't tell whether two NaNs that came from one input are one object.
  if (isOfClass(a, "float") && isOfClass(b, "float") && mayBeOneObject(a, b)) run.rely("no-nan");
  return equals(a, b, run);
}

function mayBeOneObject(a: Term, b: Term): boolean {
  const isFresh = (term: Term): boolean =>
    term.kind === "parameter" ||
    term.kind === "captured" ||
    term.kind === "literal" ||
    isCall(term, "+", "-", "*", "try_divide");
  return !isFresh(a) && !isFresh(b);
}

/** `item in NAMES` as `isin(*NAMES)`, where Spark compares the two as Python does. */
function containsNamed(list: Term, item: Value, run: Run): Term | null {
  const element = elementOf(list, "item");
  const samples = samplesOf(list).filter((each) => !isNone(each));
  const isSmall = (each: Term): boolean => Math.abs(numberOf(each) ?? NaN) < EXACT_IN_FLOAT.most;
  const numbers = isOfClass(element, "int") ? ["int", "float", "Decimal"] : ["int", "float"];
  const isExact =
    isOfClass(element, "int", "float") && isOfClass(item, ...numbers) && samples.every(isSmall);
  const subject = isOfClass(element, "str")
    ? comparableToText(item, samples)
    : (isExact || (isOfClass(element, "int") && isOfClass(item, "int"))) && (item as Term);
  if (!subject) return null;
  if (classOf(item) !== classOf(element) && (samples.length === 0 || !isExact)) run.fit.penalize();
  const hasNone = samples.length < samplesOf(list).length;
  const choices = spread(list, lambda([element], element));
  return or(and(hasNone ? TRUE : FALSE, isNull(subject)), holds(call("in", subject, choices)));
}

export function containsItem(items: Items, item: Value, run: Run): Term {
  if (items.kind === "collection") {
    const named = items.array.kind === "captured" && arrayOfItems(items) === items.array;
    const test = named && containsNamed(items.array, item, run);
    if (test) return test;
    const find = (each: Value, stop: (result: Value) => never): void => {
      run.branch(
        isSameOrEqual(each, item, run),
        () => stop(TRUE),
        () => NULL,
      );
    };
    return run.truth(findInItems({ ...items, flavor: "list" }, find, () => FALSE, run));
  }
  const list = items.source ? arrayOfItems(items) : null;
  const others = items.items.filter((each) => !isNone(each));
  const areInts = others.every((each) => isOfClass(each, "int"));
  const subject = areInts
    ? isOfClass(item, "int") && item
    : others.length > 0 && comparableToText(item, others);
  if (
    !subject ||
    others.length === 0 ||
    !others.every((each) => isTerm(each) && isSameOnEveryRow(each))
  ) {
    return or(...items.items.map((each) => holds(isSameOrEqual(item, each, run))));
  }
  if (classOf(item) !== classOf(others[0] ?? item)) run.fit.penalize();
  const element = list && elementOf(list, "item");
  const choices =
    list?.kind === "captured" && element
      ? [spread(list, lambda([element], element))]
      : (others as Term[]);
  const hasNone = others.length < items.items.length;
  return or(and(hasNone ? TRUE : FALSE, isNull(subject)), holds(call("in", subject, ...choices)));
}

const membership: Operator = ([item = NULL, container = NULL], run) => {
  const isEager = !isIterator(container) || container.items !== null;
  const applies = flavorOf(container) !== null || isIterator(container);
  return applies && isEager ? containsItem(membersOf(container, run), item, run) : null;
};

const count: Method<Value> = (self, args, run) => {
  const [wanted] = take(args, "value");
  const step = (total: Value, item: Value): Value =>
    run.branch(
      isSameOrEqual(item, wanted, run),
      () => integerStep("+", total as Term, integer(1)),
      () => total,
    );
  return reduceItems(self, "item", integer(0), step, run);
};

const indexOf: Method<Value> = (self, args, run) => {
  const [wanted] = take(args, "value");
  const items = membersOf(self, run);
  const pair = (item: Value, position: Term): Value => sequence("tuple", [item, position]);
  const numbered: Items =
    items.kind === "sequence"
      ? sequence(
          "list",
          items.items.map((item, i) => pair(item, integer(i))),
        )
      : { ...items, item: (element, position) => pair(items.item(element, position), position) };
  const find = (entry: Value, stop: (result: Value) => never): void => {
    const [item = NULL, position = NULL] = entry.kind === "sequence" ? entry.items : [];
    // Spark's NaN equals itself, as the one object does for a list.
    const isItself = isOfClass(item, "float") && isTerm(wanted) && isExtremeOf(wanted, self);
    run.branch(
      isItself ? call("<=>", item, wanted) : isSameOrEqual(item, wanted, run),
      () => stop(position),
      () => NULL,
    );
  };
  return findInItems(numbered, find, () => run.throw("ValueError"), run);
};

const insert: Method<Value> = (self, args, run) => {
  const [position, item] = take(args, "index", "object");
  const part = (start: Value, stop: Value): Value => run.operate("[:]", self, start, stop, NULL);
  if (isNone(position)) run.throw("TypeError");
  if (isTerm(position)) run.throwIf(isNull(position), "TypeError");
  return run.operate("+", append(part(NULL, position), item, run), part(position, NULL));
};

function slice(list: Value, start: Value, stop: Value, run: Run): Value {
  return run.operate("[:]", list, start, stop, NULL);
}

/** The list with other items in place of the one at an index, which may count from the end. */
function spliced(list: Value, index: Term, items: readonly Value[], run: Run): Value {
  run.operate("[]", list, index);
  const before = items.reduce((all, item) => append(all, item, run), slice(list, NULL, index, run));
  return run.branch(
    call("=", index, integer(-1)),
    () => before,
    () => run.operate("+", before, slice(list, integerStep("+", index, integer(1)), NULL, run)),
  );
}

const setItem: Operator = ([list = NULL, key = NULL, item = NULL], run) => {
  if (classOf(list) !== "list") return null;
  const index = expectInteger(key, run);
  const position = integerOf(index);
  if (list.kind !== "sequence") return spliced(list, index, [item], run);
  run.operate("[]", list, index);
  if (position !== null) return sequence("list", list.items.with(Number(position), item));
  const isAt = (i: number): Term =>
    or(...[i, i - list.items.length].map((each) => call("=", index, integer(each))));
  return sequence(
    "list",
    list.items.map((old, i) => merge(isAt(i), item, old, run.semantics)),
  );
};

/** What `pop` gives. The change that it makes is the mutator's. */
export function popped(self: Value, args: Arguments, run: Run): Value {
  const name = classOf(present(self, run, "AttributeError"));
  if (name === "list") return run.operate("[]", self, take(args, "index?")[0] ?? integer(-1));
  if (name !== "dict" || self.kind === "native")
    return run.call(run.semantics.member(self, "pop", run), args);
  const [key, fallback] = take(args, "key", "default?");
  return fallback
    ? run.call(run.semantics.member(self, "get", run), args)
    : run.operate("[]", self, key);
}

const pop: Method<Value> = (self, args, run) =>
  spliced(self, expectInteger(take(args, "index?")[0] ?? integer(-1), run), [], run);

const remove: Method<Value> = (self, args, run) =>
  run.each([indexOf(self, args, run)], ([index = NULL]) => spliced(self, index as Term, [], run));

/** The slices of lists that `subscripts.ts` leaves. */
const steppedSlice: Operator = ([list = NULL, start = NULL, stop = NULL, step = NULL], run) => {
  const flavor = flavorOf(list);
  const stride = isOfClass(step, "int") ? integerOf(step) : null;
  if (!flavor || stride === null || stride === 1n) return null;
  if (stride === 0n) return run.throw("ValueError");
  if (stride === -1n && isNone(start) && isNone(stop)) return null;
  // Index i of the list is index -1 - i of its reverse.
  const mirrored = (bound: Value): Value =>
    isNone(bound)
      ? NULL
      : integerStep("-", integer(-1), isOfClass(bound, "int") ? bound : expectInteger(bound, run));
  const part =
    stride > 0n
      ? slice(list, start, stop, run)
      : slice(
          run.operate("[:]", list, NULL, NULL, integer(-1)),
          mirrored(start),
          mirrored(stop),
          run,
        );
  const distance = stride < 0n ? -stride : stride;
  const items = membersOf(part, run);
  if (items.kind === "sequence")
    return sequence(
      flavor,
      items.items.filter((_, i) => BigInt(i) % distance === 0n),
    );
  const kept = overElements("filter", asArray(items), "item", (_, index) =>
    call("=", call("%", index, integer(distance)), integer(0)),
  );
  return withFlavor(collectionOf(kept), flavor);
};

/** The first items that differ decide, or else the lengths. `comparisons.ts` takes spelled-out lists. */
function ordering(operator: string): Operator {
  return ([a = NULL, b = NULL], run) => {
    if (!flavorOf(a) || flavorOf(a) !== flavorOf(b)) return null;
    const [first, second] = [membersOf(a, run), membersOf(b, run)];
    const byLength = (): Value => call(operator, sizeOf(first), sizeOf(second));
    const decide = (x: Value, y: Value, stop: (result: Value) => never): void => {
      run.branch(
        isSameOrEqual(x, y, run),
        () => NULL,
        () => stop(run.operate(operator, x, y)),
      );
    };
    const count = Math.min(
      ...[first, second].map((each) => (each.kind === "sequence" ? each.items.length : Infinity)),
    );
    if (count === Infinity) return null;
    const positions = Array.from({ length: count }, (_, i) => integer(i));
    const find = (position: Value, stop: (result: Value) => never): void => {
      const index = position as Term;
      const hasBoth = and(...[first, second].map((each) => call(">", sizeOf(each), index)));
      run.branch(
        hasBoth,
        () => NULL,
        () => stop(byLength()),
      );
      decide(itemAt(first, index, run), itemAt(second, index, run), stop);
    };
    return findInItems(sequence("list", positions), find, byLength, run);
  };
}

export const LISTS: Domain = {
  operators: {
    "+": plus,
    "*": repeat,
    ...Object.fromEntries(["<", "<=", ">", ">="].map((symbol) => [symbol, ordering(symbol)])),
    in: membership,
    "[]=": setItem,
    "[:]": steppedSlice,
    len: ([value = NULL], run) => (flavorOf(value) ? sizeOf(membersOf(value, run)) : null),
  },
  methods: {
    list: { count, index: indexOf, copy: (self) => self },
    tuple: { count, index: indexOf },
  },
  mutators: {
    list: {
      append: (self, args, run) => append(self, take(args, "object")[0], run),
      extend: (self, args, run) =>
        concatenate(membersOf(self, run), orderedItems(take(args, "iterable")[0], run), "list"),
      insert,
      pop,
      remove,
      reverse: (self, _, run) => run.operate("[:]", self, NULL, NULL, integer(-1)),
      clear: () => sequence("list", []),
    },
  },
};
