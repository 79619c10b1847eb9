import type { Call } from "../builtins/call.js";
import { narrowBigint } from "../builtins/shared/arithmetic.js";
import { failOrNull } from "../errors.js";
import type { Datum } from "../expression.js";
import type { Resolved } from "../resolved.js";
import { arrayOf, BIGINT, decimalOf, DOUBLE, isIntegral } from "../types.js";
import type { DataType, DecimalType } from "../types.js";
import { divideRounded, fitsPrecision, rescale } from "../values/decimal.js";
import { comparatorOf, keyOf } from "../values/ordering.js";

export interface Aggregate {
  readonly operand: Resolved;
  readonly type: DataType;
  /** Takes one group's values, NULLs included. */
  readonly reduce: (values: readonly Datum[]) => Datum;
}

function present(values: readonly Datum[]): Datum[] {
  return values.filter((value) => value !== null);
}

function distinct(values: readonly Datum[]): Datum[] {
  return [...new Map(present(values).map((value) => [keyOf(value), value])).values()];
}

/** Skips NULLs, and gives NULL if nothing is left. */
function overPresent(
  operand: Resolved,
  type: DataType,
  reduce: (values: never[]) => Datum,
): Aggregate {
  return {
    operand,
    type,
    reduce: (all) => {
      const values = present(all);
      return values.length === 0 ? null : reduce(values as never[]);
    },
  };
}

function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

function exactTotal(values: readonly bigint[]): bigint {
  return values.reduce((sum, value) => sum + value, 0n);
}

function fitted(value: bigint, type: DecimalType, ansi: boolean): Datum {
  return fitsPrecision(value, type.precision) ? value : failOrNull(ansi, "Decimal overflow");
}

function sum(call: Call): Aggregate {
  const from = call.numericType(0);
  if (from.kind === "decimal") {
    const type = decimalOf(Math.min(38, from.precision + 10), from.scale);
    return overPresent(call.arg(0), type, (values) => fitted(exactTotal(values), type, call.ansi));
  }
  if (!isIntegral(from)) return overPresent(call.coerce(0, DOUBLE), DOUBLE, total);
  const narrow = narrowBigint(call.ansi);
  return overPresent(call.coerce(0, BIGINT), BIGINT, (values) => narrow(exactTotal(values)));
}

function average(call: Call): Aggregate {
  const from = call.numericType(0);
  if (from.kind !== "decimal") {
    return overPresent(call.coerce(0, DOUBLE), DOUBLE, (values) => total(values) / values.length);
  }
  const type = decimalOf(Math.min(38, from.precision + 4), Math.min(38, from.scale + 4));
  return overPresent(call.arg(0), type, (values) => {
    const scaled = rescale(exactTotal(values), from.scale, type.scale);
    return fitted(divideRounded(scaled, BigInt(values.length), "half-up"), type, call.ansi);
  });
}

function extreme(call: Call, direction: 1 | -1): Aggregate {
  const compare = comparatorOf(call.type(0));
  return overPresent(call.arg(0), call.type(0), (values) =>
    values.reduce((best, value) => (direction * compare(value, best) > 0 ? value : best)),
  );
}

function of(call: Call, type: DataType, reduce: Aggregate["reduce"]): Aggregate {
  return { operand: call.arg(0), type, reduce };
}

export const AGGREGATES: ReadonlyMap<string, (call: Call) => Aggregate> = new Map(
  Object.entries<(call: Call) => Aggregate>({
    count: (call) => of(call, BIGINT, (values) => BigInt(present(values).length)),
    count_distinct: (call) => of(call, BIGINT, (values) => BigInt(distinct(values).length)),
    sum,
    avg: average,
    min: (call) => extreme(call, -1),
    max: (call) => extreme(call, 1),
    first: (call) => of(call, call.type(0), (values) => values[0] ?? null),
    last: (call) => of(call, call.type(0), (values) => values.at(-1) ?? null),
    collect_list: (call) => of(call, arrayOf(call.type(0)), present),
    collect_set: (call) => of(call, arrayOf(call.type(0)), distinct),
  }),
);
