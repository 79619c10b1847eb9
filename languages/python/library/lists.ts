/** Lists and tuples: their operators and methods. */

import type { Run } from "../../../compiler/lowering/run.js";
import { isTerm, sequence, type Value } from "../../../compiler/lowering/values.js";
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
import { integerOf } from "../../../compiler/terms/constants.js";
import { elementOf, lambda } from "../../../compiler/terms/lambdas.js";
import type { Term } from "../../../compiler/terms/term.js";
import { asNumber, take } from "./arguments.js";
import { integerStep } from "./arithmetic.js";
import { areAlike, arrayOfItems, classOf, isNone, isOfClass } from "./classes.js";
import { comparableToText, equals } from "./comparisons.js";
import type { Domain, Method, Operator } from "./domain.js";
import {
  append,
  asArray,
  collectionOf,
  findInItems,
  isIterator,
  type Items,
  membersOf,
  orderedItems,
  reduceItems,
  sizeOf,
  withFlavor,
} from "./iteration.js";
import { asInt } from "./subscripts.js";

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
  if (isTerm(list)) run.oddities++;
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
  return a === b ? TRUE : equals(a, b, run);
}

export function containsItem(items: Items, item: Value, run: Run): Term {
  if (items.kind === "collection") {
    const find = (each: Value, stop: (result: Value) => never): void => {
      run.branch(
        equals(each, item, run),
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
    !others.every((each) => isTerm(each) && each.reads !== "columns" && each.free.size === 0)
  ) {
    return or(...items.items.map((each) => holds(isSameOrEqual(item, each, run))));
  }
  if (classOf(item) !== classOf(others[0] ?? item)) run.oddities++;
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
    run.branch(
      isSameOrEqual(item, wanted, run),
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

const setItem: Operator = ([list, key, item = NULL], run) => {
  if (list?.kind !== "sequence" || list.flavor !== "list" || !isOfClass(key, "int")) return null;
  const position = integerOf(key);
  if (position === null) return null;
  if (!list.items.at(Number(position))) run.throw("IndexError");
  return sequence("list", list.items.with(Number(position), item));
};

export const LISTS: Domain = {
  operators: {
    "+": plus,
    "*": repeat,
    in: membership,
    "[]=": setItem,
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
      reverse: (self, _, run) => run.operate("[:]", self, NULL, NULL, integer(-1)),
      clear: () => sequence("list", []),
    },
  },
};
