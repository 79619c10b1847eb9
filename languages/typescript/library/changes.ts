/** Methods that change their object. Each gives the changed object, and the call's result. */

import { sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { call, integer } from "../../../compiler/terms/build.js";
import { numberOf } from "../../../compiler/terms/constants.js";
import { reversed, sorted } from "./arrays.js";
import { setField } from "./dates.js";
import { concatItems, itemAt, type Items, iterate, mapItems, sizeOf, sliceItems } from "./items.js";
import { withProperty } from "./objects.js";
import { newSet } from "./sets.js";
import { describe, entryOf, isOfSort, requirePresent, sortOf, UNDEFINED } from "./values.js";

type Change = (
  items: Items,
  args: readonly Value[],
  run: Run,
) => readonly [changed: Value, result: Value];

const ZERO = integer(0);
const ONE = integer(1);

const itself = (changed: Value): [Value, Value] => [changed, changed];

function grown(parts: readonly Value[], run: Run): [Value, Value] {
  const changed = concatItems(parts, run);
  return [changed, sizeOf(iterate(changed, run))];
}

const CHANGES: Readonly<Record<string, Change>> = {
  push: (items, args, run) => grown([items, sequence("list", args)], run),
  unshift: (items, args, run) => grown([sequence("list", args), items], run),
  pop: (items, _, run) => {
    const last = call("-", sizeOf(items), ONE);
    return [sliceItems(items, ZERO, call("greatest", last, ZERO), run), itemAt(items, last, run)];
  },
  shift: (items, _, run) => [
    sliceItems(items, call("least", ONE, sizeOf(items)), sizeOf(items), run),
    itemAt(items, ZERO, run),
  ],
  reverse: (items, _, run) => itself(reversed(items, run)),
  sort: (items, [comparator], run) => itself(sorted(items, comparator, run)),
  fill: (items, [value = UNDEFINED, ...limits], run) =>
    limits.length > 0
      ? refuse("it fills part of an array")
      : itself(mapItems(items, "item", () => value, run)),
};

export function changedBy(object: Value, method: string, args: Value, run: Run): Value {
  requirePresent(object, run);
  const given = iterate(args, run);
  const sort = sortOf(object);
  if (sort === "array" && given.kind === "collection" && method === "push")
    return sequence("list", grown([object, given], run));
  if (given.kind === "sequence") {
    const change = sort === "array" ? entryOf(CHANGES, method) : undefined;
    if (change) return sequence("list", change(iterate(object, run), given.items, run));
    if (isOfSort(object, "date"))
      return sequence("list", setField(object, method, given.items, run));
    if (sort === "set" && method === "add") {
      return sequence(
        "list",
        itself(newSet(concatItems([object, sequence("list", given.items.slice(0, 1))], run), run)),
      );
    }
  }
  if (!/^(array|set|map|object)$/.test(sort))
    run.mistyped("TypeError", `${describe(object)} has no method \`${method}\``, object);
  return refuse(`\`${method}\` on ${describe(object)} has no built-in equivalent`);
}

/** `object[key] = value`. */
export function assigned(object: Value, key: Value, value: Value, run: Run): Value {
  if (object.kind === "mapping") return withProperty(object, key, value, run);
  const position = isOfSort(key, "number") ? numberOf(key) : null;
  if (
    object.kind !== "sequence" ||
    object.flavor !== "list" ||
    position === null ||
    !(position in [...object.items, value])
  ) {
    return refuse(`it assigns to a part of ${describe(object)}`);
  }
  return sequence("list", object.items.toSpliced(position, 1, value));
}
