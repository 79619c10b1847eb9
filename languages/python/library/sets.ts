/** Sets. One that depends on the row is an array of distinct elements. */

import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { and, call, fails, integer, NULL } from "../../../compiler/terms/build.js";
import { constantOf } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";
import { take } from "./arguments.js";
import { areAlike, classOf } from "./classes.js";
import { collectionOf, logOfSet, setOfLog } from "./storage.js";
import { checkHashable, isSameKey, checkKeyType } from "./keys.js";
import type { Builtin, Domain, Method, Operator } from "./domain.js";
import { asArray, type Items, membersOf, sizeOf } from "./iteration.js";
import { containsItem } from "./lists.js";

function isConstantSet(items: Items): items is Items & { kind: "sequence" } {
  return items.kind === "sequence" && items.items.every((item) => isTerm(item) && constantOf(item));
}

/** The items as an array that Spark's functions on sets compare as Python does. */
function membersArray(items: Items, run: Run): Term {
  if (items.kind === "sequence")
    items.items.forEach((item) => {
      checkHashable(item, run);
    });
  const list = asArray(items);
  const element = call("get", list, integer(0));
  if (["list", "dict"].includes(classOf(element)))
    run.mistyped("TypeError", "it makes a set of lists", list);
  if (!isConstantSet(items)) checkKeyType(element.type, run);
  // Spark's functions on sets drop the repeats by themselves.
  return list.kind === "call" && list.name === "array_distinct" ? (list.args[0] ?? list) : list;
}

export function setOf(items: Items, run: Run): Items {
  if (!isConstantSet(items))
    return collectionOf(call("array_distinct", membersArray(items, run)), "set");
  items.items.forEach((item) => {
    checkHashable(item, run);
  });
  const isNew = (item: Value, i: number): boolean =>
    !items.items.slice(0, i).some((other) => isSameKey(other, item, run));
  const distinct = items.items.filter(isNew);
  return distinct.length === items.items.length
    ? { ...items, flavor: "set" }
    : sequence("set", distinct);
}

type SetFunction = "array_union" | "array_intersect" | "array_except";

function combined(name: SetFunction, left: Value, right: Value, run: Run): Items {
  const [a, b] = [membersOf(left, run), membersOf(right, run)];
  if (isConstantSet(a) && isConstantSet(b)) {
    if (name === "array_union") return setOf(sequence("set", [...a.items, ...b.items]), run);
    const isShared = (item: Value): boolean => b.items.some((other) => isSameKey(item, other, run));
    const kept = a.items.filter((item) => isShared(item) === (name === "array_intersect"));
    return setOf(sequence("set", kept), run);
  }
  const [first, second] = [membersArray(a, run), membersArray(b, run)];
  if (areAlike(first.type, second.type)) return collectionOf(call(name, first, second), "set");
  run.fit.unlikely();
  return refuse("it combines sets whose items differ in class");
}

function isEmpty(items: Items): Term {
  return call("=", sizeOf(items), integer(0));
}

function isSubset(a: Value, b: Value, run: Run): Term {
  return isEmpty(combined("array_except", a, b, run));
}

function symmetricDifference(a: Value, b: Value, run: Run): Items {
  const [onlyFirst, onlySecond] = [
    combined("array_except", a, b, run),
    combined("array_except", b, a, run),
  ];
  return combined("array_union", onlyFirst, onlySecond, run);
}

function onSets(apply: (a: Value, b: Value, run: Run) => Value): Operator {
  const isSetLike = (value: Value): boolean => ["set", "dict_keys"].includes(classOf(value));
  return ([a = NULL, b = NULL], run) => (isSetLike(a) && isSetLike(b) ? apply(a, b, run) : null);
}

function withOthers(name: SetFunction): Method<Value> {
  return (self, args, run) =>
    take(args, ...args.positional.map(() => "other")).reduce(
      (set, other) => combined(name, set, other, run),
      self,
    );
}

function withOther(apply: (a: Value, b: Value, run: Run) => Value): Method<Value> {
  return (self, args, run) => apply(self, membersOf(take(args, "other")[0], run), run);
}

function added(set: Value, more: Items, run: Run): Value {
  const items = membersOf(set, run);
  if (isConstantSet(items) && isConstantSet(more)) return combined("array_union", items, more, run);
  membersArray(more, run);
  const [first, second] = [logOfSet(items), logOfSet(more)];
  if (!first || !second || !areAlike(first.type, second.type))
    refuse("it builds a set whose items differ in type");
  return setOfLog(call("concat", first, second));
}

const discard: Method<Value> = (self, args, run) =>
  combined("array_except", self, sequence("list", take(args, "element")), run);

const newSet: Builtin = (args, run) => {
  const [source] = take(args, "iterable?");
  return setOf(source ? membersOf(source, run) : sequence("set", []), run);
};

export const SETS: Domain = {
  functions: { "builtins.set": newSet, "builtins.frozenset": newSet },
  operators: {
    in: ([item = NULL, set = NULL], run) => {
      if (classOf(set) !== "set") return null;
      checkHashable(item, run);
      const items = membersOf(set, run);
      if (items.kind === "sequence") return containsItem(items, item, run);
      return containsItem(collectionOf(membersArray(items, run)), item, run);
    },
    len: ([set = NULL], run) => (classOf(set) === "set" ? sizeOf(membersOf(set, run)) : null),
    "|": onSets((a, b, run) => combined("array_union", a, b, run)),
    "&": onSets((a, b, run) => combined("array_intersect", a, b, run)),
    "-": onSets((a, b, run) => combined("array_except", a, b, run)),
    "^": onSets(symmetricDifference),
    "==": onSets((a, b, run) => and(isSubset(a, b, run), isSubset(b, a, run))),
    "<=": onSets(isSubset),
    ">=": onSets((a, b, run) => isSubset(b, a, run)),
    "<": onSets((a, b, run) => and(isSubset(a, b, run), fails(isSubset(b, a, run)))),
    ">": onSets((a, b, run) => and(isSubset(b, a, run), fails(isSubset(a, b, run)))),
  },
  methods: {
    set: {
      copy: (self) => self,
      difference: withOthers("array_except"),
      intersection: withOthers("array_intersect"),
      isdisjoint: withOther((a, b, run) => isEmpty(combined("array_intersect", a, b, run))),
      issubset: withOther(isSubset),
      issuperset: withOther((a, b, run) => isSubset(b, a, run)),
      symmetric_difference: withOther(symmetricDifference),
      union: withOthers("array_union"),
    },
  },
  mutators: {
    set: {
      add: (self, args, run) => added(self, sequence("list", take(args, "element")), run),
      clear: () => sequence("set", []),
      discard,
      remove(self, args, run) {
        const isThere = run.truth(run.operate("in", take(args, "element")[0], self));
        run.throwIf(fails(isThere), "KeyError");
        return discard(self, args, run);
      },
      update: (self, args, run) => added(self, membersOf(take(args, "other")[0], run), run),
    },
  },
};
