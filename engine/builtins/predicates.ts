/** Comparison, logic and subscripts. Users reach them as methods of Column. */

import { failOrNull } from "../errors.js";
import type { Datum } from "../expression.js";
import { caseNode, constantNode, isNullNode, lazyNode } from "../resolved.js";
import type { Resolved } from "../resolved.js";
import { arrayOf, BOOLEAN, INT, isFloating, isNumeric } from "../types.js";
import type { DataType } from "../types.js";
import { comparatorOf, indexOfDatum, keyOf } from "../values/ordering.js";
import { builtin } from "./builtin.js";
import type { Builtin, Resolver } from "./builtin.js";
import type { Call } from "./call.js";
import { arrayNode } from "./shared/arrays.js";
import type { Items } from "./shared/arrays.js";
import { resolveLookup } from "./shared/maps.js";
import { comparisonType } from "./shared/operands.js";
import { resolveField } from "./shared/structs.js";

interface Comparison {
  readonly holds: (order: number) => boolean;
  readonly plainly: (a: string, b: string) => string;
  /** With NaN equal to itself and above all else. */
  readonly onDoubles: (a: string, b: string) => string;
}

const COMPARISONS = {
  "=": {
    holds: (order) => order === 0,
    plainly: (a, b) => `${a} === ${b}`,
    onDoubles: (a, b) => `${a} === ${b} || (${a} !== ${a} && ${b} !== ${b})`,
  },
  "<": {
    holds: (order) => order < 0,
    plainly: (a, b) => `${a} < ${b}`,
    onDoubles: (a, b) => `${a} < ${b} || (${b} !== ${b} && ${a} === ${a})`,
  },
  "<=": {
    holds: (order) => order <= 0,
    plainly: (a, b) => `${a} <= ${b}`,
    onDoubles: (a, b) => `${a} <= ${b} || ${b} !== ${b}`,
  },
  ">": {
    holds: (order) => order > 0,
    plainly: (a, b) => `${a} > ${b}`,
    onDoubles: (a, b) => `${a} > ${b} || (${a} !== ${a} && ${b} === ${b})`,
  },
  ">=": {
    holds: (order) => order >= 0,
    plainly: (a, b) => `${a} >= ${b}`,
    onDoubles: (a, b) => `${a} >= ${b} || ${a} !== ${a}`,
  },
} satisfies Record<string, Comparison>;

type Operator = keyof typeof COMPARISONS;

function inlineOf(operator: Operator, type: DataType): Comparison["plainly"] | undefined {
  if (isFloating(type)) return COMPARISONS[operator].onDoubles;
  const isObject = ["binary", "array", "struct"].includes(type.kind);
  const needsCodePoints = type.kind === "string" && operator !== "=";
  return isObject || needsCodePoints ? undefined : COMPARISONS[operator].plainly;
}

export function resolveComparison(call: Call, operator: Operator): Resolved {
  // Without ANSI mode, true equals 1 and false equals 0.
  const number = call.types.find(isNumeric);
  const countsBoolean =
    !call.ansi && operator === "=" && call.types.some((t) => t.kind === "boolean");
  const type = countsBoolean && number ? number : comparisonType(call);
  const compare = comparatorOf(type);
  const { holds } = COMPARISONS[operator];
  return call.as(operator).apply(
    {
      type: BOOLEAN,
      nulls: "strict",
      run: (a: Datum, b: Datum) => holds(compare(a, b)),
      inline: inlineOf(operator, type),
    },
    call.args.map((arg) => call.cast(arg, type)),
  );
}

export const resolveNullSafeEquality: Resolver = (call) => {
  const [left, right] = resolveComparison(call, "=").args.map(isNullNode) as [Resolved, Resolved];
  const differ = constantNode(false, BOOLEAN);
  return caseNode([left, right, right, differ, resolveComparison(call, "=")], BOOLEAN);
};

function comparison(operator: Operator): { builtin: Builtin } {
  const pairs = [
    ...["bool", "int", "double", "text", "bytes", "ints", "pair"].map((name) => [name, `${name}2`]),
    ["long", "double"],
    ["int", "float"],
    ["decimal", "int"],
    ["date", "time"],
    ...(operator === "=" || operator === "<"
      ? [
          ["numeral", "index"],
          ["numeral", "decimal"],
          ["datetext", "date"],
          ["bool", "index"],
          ["dict", "dict2"],
          ["ints", "doubles"],
        ]
      : []),
  ];
  return builtin(operator, ["column", "value"], {
    since: "1.0",
    nulls: "strict",
    canFail: false,
    resolve: (call) => resolveComparison(call, operator),
    cases: pairs.map((pair) => pair.join(` ${operator} `)),
  });
}

function logic(operator: "and" | "or"): { builtin: Builtin } {
  return builtin(operator, ["column", "value"], {
    since: "1.0",
    nulls: "custom",
    nullWhere: operator,
    canFail: false,
    resolve: (call) =>
      lazyNode(operator, [call.coerce(0, BOOLEAN), call.coerce(1, BOOLEAN)], BOOLEAN),
    cases: [`bool ${operator} bool2`, `bool ${operator} NULL`, `int ${operator} bool`],
  });
}

const resolveIn: Resolver = (call) => {
  const type = call.commonType(call.types);
  comparatorOf(type);
  if (call.args.length === 1) return constantNode(false, BOOLEAN);
  const [first, ...rest] = call.args.map((arg) => call.cast(arg, type));
  const list = rest.every((item) => item.kind === "constant")
    ? constantNode(
        rest.map((item) => item.value),
        arrayOf(type),
      )
    : arrayNode(rest, type);
  const args = [first as Resolved, list];
  return call.apply(
    {
      type: BOOLEAN,
      run: (value: Datum, items: Items) => {
        if (value === null) return null;
        return indexOfDatum(items, value) >= 0 || (items.includes(null) ? null : false);
      },
      specialize: ([, items]) => {
        if (!items) return undefined;
        const keys = new Set((items as Items).map(keyOf));
        const absent = keys.has(null) ? null : false;
        return (value: Datum) => (value === null ? null : keys.has(keyOf(value)) || absent);
      },
    },
    args,
  );
};

const resolveSubscript: Resolver = (call) => {
  const type = call.type(0);
  const key = call.arg(1);
  if (type.kind === "map") return resolveLookup(call);
  const holdsStructs = (type.kind === "array" ? type.element : type).kind === "struct";
  if (holdsStructs && key.kind === "constant" && typeof key.value === "string") {
    return resolveField(call.arg(0), key.value, call.settings);
  }
  const array = call.arrayType(0);
  const { ansi } = call;
  return call.apply({
    inputs: [array, INT],
    type: array.element,
    run: (items: readonly Datum[], index: number) =>
      index >= 0 && index < items.length
        ? (items[index] as Datum)
        : failOrNull(ansi, `The index ${index} is outside an array of ${items.length}`),
  });
};

export const PREDICATE_OPERATORS = [
  ...(Object.keys(COMPARISONS) as Operator[]).map(comparison),
  logic("and"),
  logic("or"),
  builtin("<=>", ["column", "value"], {
    since: "1.1",
    nulls: "never",
    canFail: false,
    pythonMethod: "eqNullSafe",
    resolve: resolveNullSafeEquality,
    cases: ["int <=> long", "double <=> double2", "text <=> NULL", "ints <=> ints2"],
  }),
  builtin("in", ["column", "...value"], {
    since: "1.0",
    nulls: "custom",
    nullWhere: "membership",
    canFail: false,
    pythonMethod: "isin",
    resolve: resolveIn,
    cases: [
      "index IN (1, 2, 3)",
      "index IN (1, NULL)",
      "index IN (index2, 3L)",
      "double IN (0.0D, CAST('NaN' AS double))",
      "text IN ('', 'abc')",
      "numeral IN (1, 12)",
      "ints IN (array(1, 2, 3), ints2)",
    ],
  }),
  builtin("[]", ["column", "value"], {
    since: "1.0",
    nulls: "propagates",
    nullWhere: "no-such-key",
    canFail: true,
    failsOn: "array-index",
    resolve: resolveSubscript,
    cases: ["ints[index]", "dict[part]", "map(1, 'a', 2, 'b')[index]", "pair['n']", "pairs['s']"],
  }),
];
