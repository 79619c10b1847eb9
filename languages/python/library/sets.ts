/** Sets. One that depends on the row is an array of distinct elements. */

import type { Run } from "../../../compiler/lowering/run.js";
import { isTerm, sequence, type Value } from "../../../compiler/lowering/values.js";
import { call, integer, NULL } from "../../../compiler/terms/build.js";
import { constantOf } from "../../../compiler/terms/constants.js";
import { isFloating } from "../../../engine/types.js";
import { take } from "./arguments.js";
import { classOf } from "./classes.js";
import { checkHashable, isSameKey } from "./dicts.js";
import type { Builtin, Domain } from "./domain.js";
import { asArray, collectionOf, type Items, membersOf, sizeOf } from "./iteration.js";
import { containsItem } from "./lists.js";

export function setOf(items: Items, run: Run): Items {
  if (items.kind === "sequence") {
    items.items.forEach((item) => checkHashable(item, run));
    if (items.items.every((item) => isTerm(item) && constantOf(item))) {
      const isNew = (item: Value, i: number): boolean =>
        !items.items.slice(0, i).some((other) => isSameKey(other, item, run));
      const distinct = items.items.filter(isNew);
      return distinct.length === items.items.length
        ? { ...items, flavor: "set" }
        : sequence("set", distinct);
    }
  }
  const list = asArray(items);
  const element = call("get", list, integer(0));
  if (["list", "dict"].includes(classOf(element)))
    run.mistyped("TypeError", "it makes a set of lists", list);
  // Python keeps every NaN, as none equals another.
  if (isFloating(element.type)) run.rely("no-nan");
  return collectionOf(call("array_distinct", list), "set");
}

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
      return containsItem(membersOf(set, run), item, run);
    },
    len: ([set = NULL], run) => (classOf(set) === "set" ? sizeOf(membersOf(set, run)) : null),
  },
};
