/** Arrays: making, reading and cutting them. */

import { fail, failOrNull } from "../errors.js";
import type { Datum, MapDatum } from "../expression.js";
import type { Resolved } from "../resolved.js";
import { arrayOf, BIGINT, BOOLEAN, INT, isIntegral, mapOf, structOf } from "../types.js";
import { indexOfDatum } from "../values/ordering.js";
import { builtin } from "./builtin.js";
import type { Resolver } from "./builtin.js";
import type { Call } from "./call.js";
import { arrayNode, withElement } from "./shared/arrays.js";
import type { Items } from "./shared/arrays.js";
import { resolveLookup } from "./shared/maps.js";
import { signature } from "./signature.js";

const MAX_LENGTH = 2 ** 31 - 16;

function elementAtOf(call: Call, failsOutside: boolean): Resolved {
  if (call.type(0).kind === "map") {
    const { key, value } = call.mapType(0);
    return resolveLookup(call, mapOf(call.commonType([key, call.type(1)], false), value));
  }
  const type = call.arrayType(0);
  if (call.commonType([call.type(1), INT], false).kind !== "int")
    call.refuse("the index must be an int");
  return call.apply({
    inputs: [type, INT],
    type: type.element,
    run: (items: Items, position: number) => {
      if (position === 0) fail("Array positions count from 1, or from -1");
      const item = items[position > 0 ? position - 1 : items.length + position];
      if (item !== undefined) return item;
      return failOrNull(failsOutside, `No position ${position} in an array of ${items.length}`);
    },
  });
}

const resolveSize: Resolver = (call) => {
  const ofNull = call.ansi ? null : -1;
  if (call.type(0).kind === "map") {
    return call.apply({ type: INT, run: (map: MapDatum | null) => map?.keys.length ?? ofNull });
  }
  const run = (items: Items | null): Datum => items?.length ?? ofNull;
  return call.apply({ inputs: [call.arrayType(0)], type: INT, run });
};

const resolveSequence: Resolver = (call) => {
  const isDates = call.args.length === 2 && call.types.every((type) => type.kind === "date");
  const type = call.commonType(call.types, false);
  if (!isIntegral(type) && !isDates) call.refuse("the bounds must be integers or dates");
  type Bound = number | bigint;
  const run = (start: Bound, stop: Bound, step: Bound = start <= stop ? 1 : -1): Datum => {
    const [first, span, stride] = [BigInt(start), BigInt(stop) - BigInt(start), BigInt(step)];
    if (span !== 0n && span * stride <= 0n) fail(`No sequence from ${start} to ${stop} by ${step}`);
    const length = span === 0n ? 1 : Number(span / stride) + 1;
    if (length > MAX_LENGTH) fail(`A sequence of ${length} elements is too long`);
    const items: Bound[] = [];
    for (let i = 0; i < length; i++) {
      items.push(typeof start === "number" ? start + i * Number(step) : first + BigInt(i) * stride);
    }
    return items;
  };
  return call.apply({ inputs: call.args.map(() => type), type: arrayOf(type), run });
};

export const array = builtin("array", ["...column"], {
  since: "1.1",
  nulls: "never",
  canFail: false,
  cost: 20,
  resolve: (call) => {
    const element = call.commonType(call.types);
    return arrayNode(
      call.args.map((arg) => call.cast(arg, element)),
      element,
    );
  },
  cases: ["array()", "array(int, double)", "array(part, NULL)", "array(ints, array())"],
});

/** Without ANSI mode the size of NULL is -1. */
export const size = builtin("size", ["column"], {
  since: "1.5",
  nulls: "custom",
  canFail: false,
  resolve: resolveSize,
  cases: ["size(ints)", "size(dict)", "size(text)"],
});

export const cardinality = builtin("cardinality", ["column"], {
  ...size.builtin,
  since: "2.4",
  cases: ["cardinality(texts)"],
});

export const arraySize = builtin("array_size", ["column"], {
  since: "3.3",
  nulls: "strict",
  canFail: false,
  resolve: (call) =>
    call.apply({
      inputs: [call.arrayType(0)],
      type: INT,
      inline: (items) => `${items}.length`,
    }),
  cases: ["array_size(texts)", "array_size(dict)"],
});

/** Counts from 0, and gives NULL outside the array. */
export const get = builtin("get", ["column", "column"], {
  since: "3.4",
  nulls: "propagates",
  nullWhere: "no-such-index",
  canFail: false,
  python: ["cn"],
  isTypedEarly: true,
  resolve: (call) =>
    call.apply({
      inputs: [call.arrayType(0), INT],
      type: call.arrayType(0).element,
      run: (items: Items, index: number) =>
        index >= 0 && index < items.length ? (items[index] as Datum) : null,
    }),
  cases: ["get(texts, index)", "get(ints, 1L)"],
});

export const elementAt = builtin("element_at", ["column", "value"], {
  since: "2.4",
  nulls: "propagates",
  canFail: true,
  resolve: (call) => elementAtOf(call, call.ansi),
  cases: ["element_at(texts, index)", "element_at(dict, part)"],
});

/** It still fails on position 0 of an array. */
export const tryElementAt = builtin("try_element_at", ["column", "value"], {
  since: "3.3",
  nulls: "propagates",
  nullWhere: "no-such-position",
  canFail: true,
  failsOn: "zero-position",
  python: ["cc"],
  isTypedEarly: true,
  resolve: (call) => elementAtOf(call, false),
  cases: [
    "try_element_at(ints, index)",
    "try_element_at(ints, 1L)",
    "try_element_at(dict, part)",
    "try_element_at(map(1, 'a', 2, 'b'), long)",
    "try_element_at(map(1L, 'a', 2L, 'b'), index)",
    "try_element_at(map(1, 'a', 2, 'b'), double)",
    "try_element_at(map('1', 'a'), index)",
  ],
});

export const slice = builtin("slice", ["column", "column", "column"], {
  since: "2.4",
  nulls: "strict",
  canFail: true,
  failsOn: "bad-slice",
  costPerElement: 15,
  python: ["cnn"],
  resolve: (call) =>
    call.apply({
      inputs: [call.arrayType(0), INT, INT],
      type: call.arrayType(0),
      run: (items: Items, position: number, length: number) => {
        if (position === 0) fail("slice counts from 1, or from -1");
        if (length < 0) fail("The length of a slice cannot be negative");
        const start = position > 0 ? position - 1 : items.length + position;
        return start < 0 ? [] : items.slice(start, start + length);
      },
    }),
  cases: ["slice(ints, index, index2)", "slice(texts, 2, 2147483647)"],
});

export const arrayJoin = builtin("array_join", ["column", "value", "value?"], {
  since: "2.4",
  nulls: "strict",
  nullWhere: "first-two",
  canFail: false,
  costPerElement: 25,
  python: ["cs?s"],
  resolve: signature(
    ["string[]", "string", "string"],
    "string",
    (items, separator, forNull?: string) => {
      let joined: string | undefined;
      for (const item of items) {
        const text = item ?? forNull;
        if (text !== undefined) joined = joined === undefined ? text : joined + separator + text;
      }
      return joined ?? "";
    },
  ),
  cases: ["array_join(texts, part)", "array_join(texts, ',', part)", "array_join(doubles, ',')"],
});

/** NULL, not false, if the value is missing from an array that holds a NULL. */
export const arrayContains = builtin("array_contains", ["column", "value"], {
  since: "1.5",
  nulls: "propagates",
  nullWhere: "search",
  canFail: false,
  costPerElement: 10,
  resolve: (call) =>
    call.apply({
      inputs: withElement(call),
      type: BOOLEAN,
      run: (items: Items, value: Datum) =>
        indexOfDatum(items, value) >= 0 || (items.includes(null) ? null : false),
    }),
  cases: [
    "array_contains(texts, part)",
    "array_contains(ints, long)",
    "array_contains(doubles, double)",
    "array_contains(nested, ints)",
    "array_contains(ints, part)",
  ],
});

export const arrayPosition = builtin("array_position", ["column", "value"], {
  since: "2.4",
  nulls: "strict",
  canFail: false,
  costPerElement: 10,
  python: ["cs", "ci"],
  resolve: (call) =>
    call.apply({
      inputs: withElement(call),
      type: BIGINT,
      run: (items: Items, value: Datum) => BigInt(indexOfDatum(items, value) + 1),
    }),
  cases: ["array_position(texts, part)", "array_position(doubles, double)"],
});

export const arrayCompact = builtin("array_compact", ["column"], {
  since: "3.4",
  nulls: "strict",
  canFail: false,
  costPerElement: 15,
  resolve: (call) =>
    call.apply({
      type: call.arrayType(0),
      run: (items: Items) => items.filter((item) => item !== null),
    }),
  cases: ["array_compact(texts)"],
});

export const arrayAppend = builtin("array_append", ["column", "value"], {
  since: "3.4",
  nulls: "custom",
  canFail: false,
  resolve: (call) => {
    const inputs = withElement(call, false);
    const run = (items: Items | null, item: Datum): Datum => items && [...items, item];
    return call.apply({ inputs, type: inputs[0], run });
  },
  cases: ["array_append(texts, part)", "array_append(ints, 1.5D)"],
});

export const arrayPrepend = builtin("array_prepend", ["column", "value"], {
  since: "3.5",
  nulls: "custom",
  canFail: false,
  resolve: (call) => {
    const inputs = withElement(call, false);
    const run = (items: Items | null, item: Datum): Datum => items && [item, ...items];
    return call.apply({ inputs, type: inputs[0], run });
  },
  cases: ["array_prepend(ints, index)"],
});

export const arrayRepeat = builtin("array_repeat", ["column", "column"], {
  since: "2.4",
  nulls: "custom",
  canFail: false,
  costPerElement: 15,
  python: ["cn"],
  resolve: (call) =>
    call.apply({
      inputs: [call.type(0), INT],
      type: arrayOf(call.type(0)),
      run: (item: Datum, count: number | null) =>
        count === null ? null : new Array<Datum>(Math.max(0, count)).fill(item),
    }),
  cases: ["array_repeat(part, index)"],
});

export const flatten = builtin("flatten", ["column"], {
  since: "2.4",
  nulls: "propagates",
  canFail: false,
  costPerElement: 25,
  resolve: (call) => {
    const type = call.arrayType(0).element;
    if (type.kind !== "array") call.refuse("the argument must be an array of arrays");
    const run = (arrays: readonly (Items | null)[]): Datum =>
      arrays.includes(null) ? null : ((arrays as unknown[][]).flat() as Items);
    return call.apply({ type, run });
  },
  cases: ["flatten(nested)", "flatten(array(pairs, pairs))", "flatten(ints)"],
});

/** Each field takes the name of its column, or else its position from 0. */
export const arraysZip = builtin("arrays_zip", ["...column"], {
  since: "2.4",
  nulls: "strict",
  canFail: false,
  costPerElement: 25,
  resolve: (call) => {
    const fields = call.args.map((_, index) => ({
      name: call.argumentNames[index] ?? String(index),
      type: call.arrayType(index).element,
    }));
    const run = (...arrays: Items[]): Datum => {
      const length = Math.max(0, ...arrays.map((items) => items.length));
      return Array.from({ length }, (_, index) => arrays.map((items) => items[index] ?? null));
    };
    return call.apply({ type: arrayOf(structOf(fields)), run });
  },
  cases: ["arrays_zip(ints, texts)", "arrays_zip(reverse(ints), pairs.s)"],
});

export const sequence = builtin("sequence", ["column", "column", "column?"], {
  since: "2.4",
  nulls: "strict",
  canFail: true,
  failsOn: "step",
  costPerElement: 15,
  resolve: resolveSequence,
  cases: [
    "sequence(index, index2)",
    "sequence(index, 3L, index2)",
    "sequence(DATE '2024-02-27', DATE '2024-02-27' + index)",
  ],
});
