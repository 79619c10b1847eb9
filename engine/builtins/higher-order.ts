/** Built-ins that take a lambda over the elements of an array. */

import { fail } from "../errors.js";
import type { Datum } from "../expression.js";
import { arrayOf, BOOLEAN, INT, sameType, typeToDdl } from "../types.js";
import { comparatorOf } from "../values/ordering.js";
import { builtin } from "./builtin.js";
import type { Resolver } from "./builtin.js";
import type { Items } from "./shared/arrays.js";

type Unary = (item: Datum) => Datum;
type Binary = (first: Datum, second: Datum) => Datum;

/** `decisive` is the lambda's result that settles the answer: true for `exists`. */
function quantifier(decisive: boolean): Resolver {
  const run = (items: Items, test: Unary): Datum => {
    let answer: boolean | null = !decisive;
    for (const item of items) {
      const result = test(item);
      if (result === decisive) return decisive;
      if (result === null) answer = null;
    }
    return answer;
  };
  return (call) => {
    const test = call.lambda(0, [call.arrayType(0).element], BOOLEAN);
    return call.apply({ type: BOOLEAN, run }, [call.arg(0), test]);
  };
}

const resolveAggregate: Resolver = (call) => {
  const state = call.type(1);
  const merge = call.lambda(0, [state, call.arrayType(0).element]);
  if (!sameType(merge.type, state)) {
    call.refuse(`the lambda must give ${typeToDdl(state)}, not ${typeToDdl(merge.type)}`);
  }
  const finish = call.lambdaCount > 1 ? [call.lambda(1, [state])] : [];
  const run = (items: Items | null, zero: Datum, step: Binary, last?: Unary): Datum => {
    if (items === null) return null;
    let value = zero;
    for (const item of items) value = step(value, item);
    return last ? last(value) : value;
  };
  return call.apply({ type: finish[0]?.type ?? state, run }, [...call.args, merge, ...finish]);
};

/** The lambda may take the index, from 0, as its second parameter. */
export const transform = builtin("transform", ["column", "lambda"], {
  since: "2.4",
  nulls: "strict",
  canFail: false,
  costPerElement: 15,
  resolve: (call) => {
    const lambda = call.lambda(0, [call.arrayType(0).element, INT]);
    const run = (items: Items, convert: Binary): Datum => items.map(convert);
    return call.apply({ type: arrayOf(lambda.type), run }, [call.arg(0), lambda]);
  },
  cases: [
    "transform(texts, x -> upper(x))",
    "transform(ints, (x, i) -> x * 1L + i + index)",
    "transform(nested, xs -> transform(xs, x -> x * 1L + size(xs)))",
  ],
});

export const filter = builtin("filter", ["column", "lambda"], {
  since: "2.4",
  nulls: "strict",
  canFail: false,
  costPerElement: 15,
  resolve: (call) => {
    const type = call.arrayType(0);
    const run = (items: Items, test: Binary): Datum => items.filter(test);
    return call.apply({ type, run }, [call.arg(0), call.lambda(0, [type.element, INT], BOOLEAN)]);
  },
  cases: ["filter(ints, x -> x > index)", "filter(texts, (x, i) -> i % 2 = 0)"],
});

export const exists = builtin("exists", ["column", "lambda"], {
  since: "2.4",
  nulls: "propagates",
  nullWhere: "quantifier",
  canFail: false,
  costPerElement: 10,
  resolve: quantifier(true),
  cases: ["exists(ints, x -> x > index)"],
});

export const forall = builtin("forall", ["column", "lambda"], {
  since: "3.0",
  nulls: "propagates",
  nullWhere: "quantifier",
  canFail: false,
  costPerElement: 10,
  resolve: quantifier(false),
  cases: ["forall(ints, x -> x > index)"],
});

export const aggregate = builtin("aggregate", ["column", "column", "lambda", "lambda?"], {
  since: "2.4",
  nulls: "custom",
  nullWhere: "fold",
  canFail: false,
  costPerElement: 10,
  resolve: resolveAggregate,
  cases: [
    "aggregate(ints, 0L, (sum, x) -> sum + x)",
    "aggregate(texts, part, (all, x) -> concat_ws('', x, all), all -> length(all))",
    "aggregate(doubles, 0, (sum, x) -> sum + x)",
    "aggregate(ints, 0L, (sum, x) -> x)",
  ],
});

export const reduce = builtin("reduce", ["column", "column", "lambda", "lambda?"], {
  ...aggregate.builtin,
  since: "3.4",
  cases: ["reduce(doubles, 1.0D, (product, x) -> product * x)"],
});

/** The shorter array is padded with NULL. */
export const zipWith = builtin("zip_with", ["column", "column", "lambda"], {
  since: "2.4",
  nulls: "strict",
  canFail: false,
  costPerElement: 15,
  resolve: (call) => {
    const lambda = call.lambda(0, [call.arrayType(0).element, call.arrayType(1).element]);
    const run = (left: Items, right: Items, combine: Binary): Datum =>
      (left.length >= right.length ? left : right).map((_, i) =>
        combine(left[i] ?? null, right[i] ?? null),
      );
    return call.apply({ type: arrayOf(lambda.type), run }, [...call.args, lambda]);
  },
  cases: ["zip_with(ints, texts, (n, s) -> concat_ws(':', n, s))"],
});

/** Stable, with NULL last. A comparator that gives NULL fails. */
export const arraySort = builtin("array_sort", ["column", "lambda?"], {
  since: "2.4",
  nulls: "strict",
  canFail: true,
  costPerElement: 100,
  resolve: (call) => {
    const type = call.arrayType(0);
    if (call.lambdaCount === 0) {
      const compare = comparatorOf(type.element);
      const nullsLast = (a: Datum, b: Datum): number =>
        a === null || b === null ? Number(a === null) - Number(b === null) : compare(a, b);
      return call.apply({ type, run: (items: Items) => items.toSorted(nullsLast) });
    }
    const lambda = call.lambda(0, [type.element, type.element]);
    if (lambda.type.kind !== "int") call.refuse("the comparator must give an int");
    const run = (items: Items, compare: Binary): Datum =>
      items.toSorted(
        (a, b) => (compare(a, b) as number | null) ?? fail("The comparator gave NULL"),
      );
    return call.apply({ type, run }, [call.arg(0), lambda]);
  },
  cases: [
    "array_sort(doubles)",
    "array_sort(texts)",
    "array_sort(pairs)",
    "array_sort(texts, (a, b) -> length(b) - length(a))",
  ],
});
