/** `object.name` and `object[key]`, for every kind of object. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { call, integer, text } from "../../../compiler/terms/build.js";
import { numberOf, textOf } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";
import { ARRAY_METHODS } from "./arrays.js";
import { PROTOTYPES } from "./class-facts.js";
import { NO_INHERITED_KEY, toText } from "./conversions.js";
import { DATE_METHODS } from "./dates.js";
import { itemAt, iterate, sizeOf } from "./items.js";
import { NUMBER_METHODS } from "./math.js";
import { hasProperty, INHERITED_NAMES, isObject, property } from "./objects.js";
import { MATCHING_METHODS, REGEX_METHODS } from "./regex/matching.js";
import { REPLACING_METHODS } from "./regex/replacing.js";
import { MAP_METHODS, SET_METHODS, TABLE_METHODS } from "./sets.js";
import { characterAt, STRING_METHODS } from "./strings.js";
import { lengthOf } from "./utf16.js";
import {
  describe,
  entryOf,
  functionValue,
  is,
  isOfSort,
  type Methods,
  requirePresent,
  sortOf,
  UNDEFINED,
  unlessNull,
} from "./values.js";

const PLAIN_METHODS: Methods<Value> = {
  toString: (value: Value, args: readonly Value[], run: Run) =>
    args.length > 0 ? refuse("it prints a bigint in another base") : toText(value, run),
};

function bound<Receiver>(
  receiver: Receiver,
  name: string,
  ...tables: Methods<Receiver>[]
): Value | undefined {
  const method = tables.map((table) => entryOf(table, name)).find((each) => each !== undefined);
  return method && functionValue(name, (args, run) => method(receiver, args, run));
}

function knownMember(object: Value, name: string, run: Run): Value | undefined {
  switch (sortOf(object)) {
    case "string":
      return name === "length"
        ? lengthOf(object as Term, run)
        : bound(object as Term, name, STRING_METHODS, MATCHING_METHODS, REPLACING_METHODS);
    case "number":
      return bound(object as Term, name, NUMBER_METHODS);
    case "boolean":
    case "bigint":
      return bound(object, name, PLAIN_METHODS);
    case "date":
      return bound(object as Term, name, DATE_METHODS);
    case "array":
      return name === "length"
        ? sizeOf(iterate(object, run))
        : bound(iterate(object, run), name, ARRAY_METHODS);
    case "set":
      return name === "size"
        ? sizeOf(iterate(object, run))
        : bound(iterate(object, run), name, SET_METHODS);
    case "map":
      if (is(object, "table"))
        return name === "size"
          ? integer(object.entries.length)
          : bound(object, name, TABLE_METHODS);
      return name === "size"
        ? call("array_size", call("map_keys", object as Term))
        : bound(object as Term, name, MAP_METHODS);
    default:
      return is(object, "regex")
        ? name === "source"
          ? text(object.source)
          : bound(object, name, REGEX_METHODS)
        : undefined;
  }
}

export function member(object: Value, name: string, run: Run): Value {
  requirePresent(object, run);
  if (is(object, "inherited")) {
    if (name in Function.prototype) run.assume(NO_INHERITED_KEY);
    return UNDEFINED;
  }
  if (isObject(object)) {
    const value = property(object, text(name), run);
    if (!is(value, "inherited")) return value;
    if (name === "hasOwnProperty")
      return functionValue(name, ([key = UNDEFINED]) => hasProperty(object, key, true, run));
  }
  const known = knownMember(object, name, run);
  if (known) return known;
  const sort = sortOf(object);
  const prototype = PROTOTYPES[sort];
  if (sort === "date" && /^(get|set|to)/.test(name) && name in Date.prototype)
    refuse(`\`${name}\` depends on the machine's time zone; the UTC methods don't`);
  if (!prototype || name in prototype || INHERITED_NAMES.includes(name))
    refuse(`\`${name}\` of ${describe(object)} has no built-in equivalent`);
  // Strictly it is undefined, but nobody reads it on purpose.
  if (run.handlers > 0) {
    run.fit.unlikely();
    refuse(`${describe(object)} has no \`${name}\``);
  }
  return run.mistyped("TypeError", `${describe(object)} has no \`${name}\``, object);
}

export function element(object: Value, key: Value, run: Run): Value {
  requirePresent(object, run);
  if (isObject(object)) return property(object, key, run);
  const name = isOfSort(key, "string") ? textOf(key) : null;
  if (name !== null && !/^\d+$/.test(name))
    return (object.kind === "native" && object.member?.(name, run)) || member(object, name, run);
  if (is(object, "inherited")) return member(object, "name", run);
  const sort = sortOf(object);
  if (sort !== "string" && sort !== "array")
    return run.mistyped("TypeError", `it indexes ${describe(object)}`, object);
  if (/^(null|undefined)$/.test(sortOf(key))) return UNDEFINED;
  if (!isOfSort(key, "number")) {
    run.fit.unlikely();
    return refuse(`it indexes ${describe(object)} with ${describe(key)}`);
  }
  const position = numberOf(key);
  if (is(object, "match") && position !== null) return object.groups[position]?.() ?? UNDEFINED;
  const present = (): Value =>
    isTerm(object) && sort === "string"
      ? characterAt(object, key, run)
      : itemAt(iterate(object, run), key, run);
  return unlessNull(key, run, present, () => UNDEFINED);
}
