/** Maps and structs. A NULL key, or a key that occurs twice, fails. */

import { fail } from "../errors.js";
import type { Datum, MapDatum } from "../expression.js";
import { arrayOf, BOOLEAN, mapOf, STRING, structOf } from "../types.js";
import type { DataType } from "../types.js";
import { comparatorOf, indexOfDatum } from "../values/ordering.js";
import { builtin } from "./builtin.js";
import type { Items } from "./shared/arrays.js";
import { buildMap } from "./shared/maps.js";
import { resolveStruct } from "./shared/structs.js";

type OnEntry = (key: Datum, value: Datum) => Datum;

function atEven<Item>(items: readonly Item[]): Item[] {
  return items.filter((_, index) => index % 2 === 0);
}

function atOdd<Item>(items: readonly Item[]): Item[] {
  return items.filter((_, index) => index % 2 === 1);
}

function checkedMapOf(key: DataType, value: DataType): DataType {
  comparatorOf(key);
  return mapOf(key, value);
}

function mapEach({ keys, values }: MapDatum, convert: OnEntry): Datum[] {
  return keys.map((key, index) => convert(key, values[index] ?? null));
}

/** Takes key, value, key, value, … */
export const map = builtin("map", ["...column"], {
  since: "2.0",
  nulls: "never",
  canFail: true,
  failsOn: "computed-key",
  cost: 20,
  python: ["create_map c*"],
  resolve: (call) => {
    if (call.args.length % 2 === 1) call.refuse("each key needs a value");
    const key = call.commonType(atEven(call.types));
    const value = call.commonType(atOdd(call.types));
    const args = call.args.map((arg, index) => call.cast(arg, index % 2 === 0 ? key : value));
    const run = (...parts: Datum[]): Datum => buildMap(atEven(parts), atOdd(parts));
    return call.apply({ type: checkedMapOf(key, value), run }, args);
  },
  cases: ["map()", "map(part, index, 'a', 1.5D)", "map(index, NULL, 1L, 'x')", "map(dict, 1)"],
});

export const mapFromArrays = builtin("map_from_arrays", ["column", "column"], {
  since: "2.4",
  nulls: "strict",
  canFail: true,
  resolve: (call) =>
    call.apply({
      type: checkedMapOf(call.arrayType(0).element, call.arrayType(1).element),
      run: (keys: Items, values: Items) =>
        keys.length === values.length
          ? buildMap(keys, values)
          : fail("The arrays differ in length"),
    }),
  cases: ["map_from_arrays(texts, ints)"],
});

export const mapFromEntries = builtin("map_from_entries", ["column"], {
  since: "2.4",
  nulls: "propagates",
  canFail: true,
  resolve: (call) => {
    const entry = call.arrayType(0).element;
    const [key, value, extra] = entry.kind === "struct" ? entry.fields : [];
    if (!key || !value || extra) return call.refuse("the entries must be structs of two fields");
    const column = (entries: Items, at: number): Items =>
      entries.map((pair) => (pair as Items)[at] ?? null);
    const run = (entries: Items): Datum =>
      entries.includes(null) ? null : buildMap(column(entries, 0), column(entries, 1));
    return call.apply({ type: checkedMapOf(key.type, value.type), run });
  },
  cases: ["map_from_entries(pairs)"],
});

export const mapConcat = builtin("map_concat", ["column", "...column"], {
  since: "2.4",
  nulls: "strict",
  canFail: true,
  python: ["c*"],
  resolve: (call) => {
    const type = call.commonType(call.args.map((_, index) => call.mapType(index)));
    const run = (...maps: MapDatum[]): Datum =>
      buildMap(
        maps.flatMap((part) => part.keys),
        maps.flatMap((part) => part.values),
      );
    const args = call.args.map((arg) => call.cast(arg, type));
    return call.apply({ type, run }, args);
  },
  cases: ["map_concat(dict, dict2)", "map_concat(dict, map('z', 1.5D))"],
});

export const mapKeys = builtin("map_keys", ["column"], {
  since: "2.0",
  nulls: "strict",
  canFail: false,
  resolve: (call) =>
    call.apply({ type: arrayOf(call.mapType(0).key), run: ({ keys }: MapDatum) => keys }),
  cases: ["map_keys(dict)"],
});

export const mapValues = builtin("map_values", ["column"], {
  since: "2.0",
  nulls: "strict",
  canFail: false,
  resolve: (call) =>
    call.apply({ type: arrayOf(call.mapType(0).value), run: ({ values }: MapDatum) => values }),
  cases: ["map_values(dict)"],
});

export const mapEntries = builtin("map_entries", ["column"], {
  since: "3.0",
  nulls: "strict",
  canFail: false,
  resolve: (call) => {
    const entry = structOf([
      { name: "key", type: call.mapType(0).key },
      { name: "value", type: call.mapType(0).value },
    ]);
    const run = (entries: MapDatum): Datum => mapEach(entries, (key, value) => [key, value]);
    return call.apply({ type: arrayOf(entry), run });
  },
  cases: ["map_entries(dict)"],
});

export const mapContainsKey = builtin("map_contains_key", ["column", "value"], {
  since: "3.3",
  nulls: "strict",
  canFail: false,
  python: ["cs", "ci"],
  resolve: (call) => {
    const key = call.commonType([call.mapType(0).key, call.type(1)], false);
    const type = mapOf(key, call.mapType(0).value);
    const run = ({ keys }: MapDatum, wanted: Datum): Datum => indexOfDatum(keys, wanted) >= 0;
    return call.apply({ type: BOOLEAN, run }, [call.cast(call.arg(0), type), call.coerce(1, key)]);
  },
  cases: ["map_contains_key(dict, part)", "map_contains_key(map(1, 2), double)"],
});

export const mapFilter = builtin("map_filter", ["column", "lambda"], {
  since: "3.0",
  nulls: "strict",
  canFail: false,
  resolve: (call) => {
    const type = call.mapType(0);
    const run = (entries: MapDatum, test: OnEntry): Datum => {
      const kept = mapEach(entries, test);
      const isKept = (_: Datum, index: number): boolean => kept[index] === true;
      return { keys: entries.keys.filter(isKept), values: entries.values.filter(isKept) };
    };
    return call.apply({ type, run }, [
      call.arg(0),
      call.lambda(0, [type.key, type.value], BOOLEAN),
    ]);
  },
  cases: ["map_filter(dict, (k, v) -> v > index)"],
});

export const transformKeys = builtin("transform_keys", ["column", "lambda"], {
  since: "3.0",
  nulls: "strict",
  canFail: true,
  resolve: (call) => {
    const { key, value } = call.mapType(0);
    const lambda = call.lambda(0, [key, value]);
    const run = (entries: MapDatum, convert: OnEntry): Datum =>
      buildMap(mapEach(entries, convert), entries.values);
    return call.apply({ type: checkedMapOf(lambda.type, value), run }, [call.arg(0), lambda]);
  },
  cases: ["transform_keys(dict, (k, v) -> upper(k))", "transform_keys(dict, (k, v) -> v)"],
});

export const transformValues = builtin("transform_values", ["column", "lambda"], {
  since: "3.0",
  nulls: "strict",
  canFail: false,
  resolve: (call) => {
    const { key, value } = call.mapType(0);
    const lambda = call.lambda(0, [key, value]);
    const run = (entries: MapDatum, convert: OnEntry): Datum => ({
      keys: entries.keys,
      values: mapEach(entries, convert),
    });
    return call.apply({ type: mapOf(key, lambda.type), run }, [call.arg(0), lambda]);
  },
  cases: ["transform_values(dict, (k, v) -> concat(k, v))"],
});

/** Takes name, value, name, value, … A string is text here, so write `col("a")` for a value. */
export const namedStruct = builtin("named_struct", ["...value"], {
  since: "1.5",
  nulls: "never",
  canFail: false,
  python: [],
  resolve: (call) => {
    if (call.args.length % 2 === 1) call.refuse("each name needs a value");
    const names = atEven(call.args).map(
      (_, index) => (call.constant(2 * index, STRING) as string | null) ?? call.refuse("NULL name"),
    );
    return resolveStruct(names, atOdd(call.args));
  },
  cases: ["named_struct('a', index, 'b c', texts)", "named_struct('a', part).A"],
});
