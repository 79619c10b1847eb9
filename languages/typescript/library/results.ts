/** What the engine makes of a UDF's result. One that doesn't fit the declared type fails the row. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  array,
  call,
  cast,
  integer,
  not,
  NULL,
  or,
  struct,
  text,
} from "../../../compiler/terms/build.js";
import { isInteger } from "../../../compiler/terms/ranges.js";
import type { Term } from "../../../compiler/terms/term.js";
import {
  type ArrayType,
  type DataType,
  DOUBLE,
  isFloating,
  isIntegral,
  type MapType,
  sameType,
  type StructType,
  typeToDdl,
} from "../../../engine/types.js";
import { isFiniteTest, isNaNTerm } from "./arithmetic.js";
import { boundsOf } from "./bounds.js";
import { toText, millisecondsOf } from "./conversions.js";
import { dayOf } from "./dates.js";
import { itemWithin, iterate, sizeOf, transformItems } from "./items.js";
import { numberText } from "./numerals.js";
import { INHERITED_NAMES, isObject, ownEntries, property } from "./objects.js";
import {
  describe,
  eachTerm,
  is,
  isOfSort,
  knowsOnlyAnnotations,
  sortOf,
  unlessNull,
} from "./values.js";

export function conform(whole: Value, declared: DataType, run: Run): Term {
  return eachTerm(whole, run, (value) => {
    // A Date has no microseconds, so a timestamp doesn't pass through unchanged.
    // Nor does a struct whose fields only an annotation lists.
    const changes = knowsOnlyAnnotations(run) ? /timestamp|struct/ : /timestamp/;
    const isKept =
      isTerm(value) && sameType(value.type, declared) && !changes.test(typeToDdl(declared));
    if (isKept) return value;
    if (/^(null|undefined)$/.test(sortOf(value))) return NULL;
    if (is(value, "inherited")) return run.throw("Misfit");
    return unlessNull(
      value,
      run,
      () => converted(value, declared, run) ?? misfit(run),
      () => NULL,
    ) as Term;
  });
}

function misfit(run: Run): never {
  run.fit.unlikely();
  return run.throw("Misfit");
}

function converted(value: Value, declared: DataType, run: Run): Term | null {
  const sort = sortOf(value);
  if (isIntegral(declared) || isFloating(declared) || declared.kind === "decimal")
    return asNumber(value, declared, run);
  switch (declared.kind) {
    case "string":
      if (isOfSort(value, "number")) return numberText(value);
      return sort === "boolean" || sort === "bigint" ? toText(value, run) : null;
    case "date":
    case "timestamp":
      if (sort === "string") refuse(`it returns text for a ${declared.kind}`);
      if (!isOfSort(value, "date")) return null;
      return declared.kind === "date"
        ? dayOf(value)
        : call("timestamp_millis", millisecondsOf(value));
    case "array":
      return sort === "array" ? asArray(value, declared, run) : null;
    case "map":
      return sort === "map" || isObject(value) ? asMap(value, declared, run) : null;
    case "struct":
      return sort === "array" || isObject(value) ? asStruct(value, declared, run) : null;
    default:
      return null;
  }
}

function asNumber(value: Value, declared: DataType, run: Run): Term | null {
  if (is(value, "bigint"))
    return cast(isFloating(declared) ? cast(value.term, DOUBLE) : value.term, declared);
  if (declared.kind === "decimal" && sortOf(value) === "string")
    refuse("it returns text for a decimal");
  if (!isOfSort(value, "number")) return null;
  if (declared.kind === "double" || (isInteger(value) && isIntegral(declared))) return value;
  if (declared.kind === "decimal") run.throwIf(not(isFiniteTest(value)), "Misfit");
  if (isIntegral(declared)) {
    const hasFraction = boundsOf(value).isWhole ? [] : [not(call("=", call("rint", value), value))];
    run.throwIf(or(isNaNTerm(value), ...hasFraction), "Misfit");
  }
  return cast(value, declared);
}

function part(value: Value, type: DataType, run: Run): Term {
  return cast(conform(value, type, run), type);
}

function asArray(value: Value, { element }: ArrayType, run: Run): Term {
  const items = iterate(value, run);
  if (items.kind === "sequence")
    return array(
      items.items.map((item) => part(item, element, run)),
      element,
    );
  return transformItems(items, "item", (item) => part(item, element, run), run);
}

function asMap(value: Value, declared: MapType, run: Run): Term {
  const entries = is(value, "table")
    ? value.entries
    : isObject(value)
      ? ownEntries(value, run).map(([key, item]) => [text(key), item] as const)
      : null;
  const hasOwnKeys = entries?.every(([key]) => isTerm(key) && sameType(key.type, declared.key));
  if (!entries || !hasOwnKeys)
    return refuse(`it returns ${describe(value)} of another type than ${typeToDdl(declared)}`);
  return cast(
    call(
      "map",
      ...entries.flatMap(([key, item]) => [key as Term, part(item, declared.value, run)]),
    ),
    declared,
  );
}

function asStruct(value: Value, { fields }: StructType, run: Run): Term {
  if (fields.some(({ name }) => INHERITED_NAMES.includes(name)))
    refuse("a field of its result has a name that every object has");
  if (isObject(value))
    return struct(
      fields.map(({ name, type }) => [name, part(property(value, text(name), run), type, run)]),
    );
  const items = iterate(value, run);
  run.throwIf(not(call("=", sizeOf(items), integer(fields.length))), "Misfit");
  return struct(
    fields.map(({ name, type }, i) => [name, part(itemWithin(items, integer(i), run), type, run)]),
  );
}
