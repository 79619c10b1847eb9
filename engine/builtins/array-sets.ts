/** Arrays as sets, and in order. Results keep the order in which elements first occur. */

import type { Datum } from "../expression.js";
import { BOOLEAN } from "../types.js";
import type { DataType } from "../types.js";
import { comparatorOf, keyOf, nullsFirst } from "../values/ordering.js";
import type { Key } from "../values/ordering.js";
import { builtin } from "./builtin.js";
import type { Resolver } from "./builtin.js";
import { withElement } from "./shared/arrays.js";
import type { Items } from "./shared/arrays.js";

function distinct(items: Items): Items {
  const seen = new Set<Key>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

function whereIn(items: Items, others: Items, wanted: boolean): Items {
  const keys = new Set(others.map(keyOf));
  return items.filter((item) => keys.has(keyOf(item)) === wanted);
}

function onTwoArrays(run: (a: Items, b: Items) => Datum, result?: DataType): Resolver {
  return (call) => {
    const type = call.commonType([call.arrayType(0), call.arrayType(1)], false);
    comparatorOf(type);
    return call.apply({ inputs: [type, type], type: result ?? type, run });
  };
}

function extreme(direction: 1 | -1): Resolver {
  return (call) => {
    const type = call.arrayType(0).element;
    const compare = comparatorOf(type);
    const run = (items: Items): Datum => {
      let best: Datum = null;
      for (const item of items) {
        if (item !== null && (best === null || direction * compare(item, best) > 0)) best = item;
      }
      return best;
    };
    return call.apply({ type, run });
  };
}

export const arrayDistinct = builtin("array_distinct", ["column"], {
  since: "2.4",
  nulls: "strict",
  canFail: false,
  costPerElement: 80,
  resolve: (call) => {
    comparatorOf(call.arrayType(0));
    return call.apply({ type: call.arrayType(0), run: distinct });
  },
  cases: ["array_distinct(texts)", "array_distinct(doubles)", "array_distinct(nested)"],
});

export const arrayUnion = builtin("array_union", ["column", "column"], {
  since: "2.4",
  nulls: "strict",
  canFail: false,
  costPerElement: 80,
  resolve: onTwoArrays((a, b) => distinct([...a, ...b])),
  cases: ["array_union(texts, texts2)", "array_union(ints, doubles)"],
});

export const arrayIntersect = builtin("array_intersect", ["column", "column"], {
  since: "2.4",
  nulls: "strict",
  canFail: false,
  costPerElement: 80,
  resolve: onTwoArrays((a, b) => distinct(whereIn(a, b, true))),
  cases: ["array_intersect(texts, texts2)", "array_intersect(doubles, doubles2)"],
});

export const arrayExcept = builtin("array_except", ["column", "column"], {
  since: "2.4",
  nulls: "strict",
  canFail: false,
  costPerElement: 80,
  resolve: onTwoArrays((a, b) => distinct(whereIn(a, b, false))),
  cases: ["array_except(ints, ints2)", "array_except(pairs, pairs2)"],
});

export const arraysOverlap = builtin("arrays_overlap", ["column", "column"], {
  since: "2.4",
  nulls: "propagates",
  canFail: false,
  costPerElement: 80,
  resolve: onTwoArrays((a, b) => {
    if (whereIn(a, b, true).some((item) => item !== null)) return true;
    return a.length > 0 && b.length > 0 && (a.includes(null) || b.includes(null)) ? null : false;
  }, BOOLEAN),
  cases: ["arrays_overlap(ints, ints2)", "arrays_overlap(texts, texts2)"],
});

export const arrayRemove = builtin("array_remove", ["column", "value"], {
  since: "2.4",
  nulls: "strict",
  canFail: false,
  costPerElement: 25,
  python: ["cs", "ci"],
  resolve: (call) => {
    const inputs = withElement(call);
    const compare = comparatorOf(inputs[1]);
    const run = (items: Items, value: Datum): Datum =>
      items.filter((item) => item === null || compare(item, value) !== 0);
    return call.apply({ inputs, type: inputs[0], run });
  },
  cases: ["array_remove(texts, part)", "array_remove(doubles, double)"],
});

export const arrayMax = builtin("array_max", ["column"], {
  since: "2.4",
  nulls: "propagates",
  canFail: false,
  costPerElement: 10,
  resolve: extreme(1),
  cases: ["array_max(doubles)", "array_max(texts)", "array_max(pairs)"],
});

export const arrayMin = builtin("array_min", ["column"], {
  since: "2.4",
  nulls: "propagates",
  canFail: false,
  costPerElement: 10,
  resolve: extreme(-1),
  cases: ["array_min(doubles)", "array_min(ints)", "array_min(nested)"],
});

/** NULL comes first when ascending, which is the default. */
export const sortArray = builtin("sort_array", ["column", "value?"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  costPerElement: 100,
  python: ["c?b"],
  resolve: (call) => {
    const type = call.arrayType(0);
    const compare = nullsFirst(comparatorOf(type.element));
    const ascending = call.args.length === 1 || call.constant(1, BOOLEAN);
    const order = ascending ? compare : (a: Datum, b: Datum): number => compare(b, a);
    return call.apply({ type, run: (items: Items) => items.toSorted(order) });
  },
  cases: ["sort_array(texts)", "sort_array(doubles, false)", "sort_array(pairs, false)"],
});
