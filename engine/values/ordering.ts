import { AnalysisError } from "../errors.js";
import type { Datum, MapDatum } from "../expression.js";
import { typeToDdl } from "../types.js";
import type { DataType } from "../types.js";
import { asBuffer, compareText } from "./text.js";

export type Comparator = (a: Datum, b: Datum) => number;

/** A value that a Map or a Set treats as equal exactly when Spark does. */
export type Key = null | boolean | number | bigint | string;

/** NaN equals itself and exceeds every other number. */
function compareDoubles(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

function comparePlainly(a: number | bigint | boolean, b: number | bigint | boolean): number {
  return a < b ? -1 : Number(a > b);
}

function compareLists(comparatorAt: (index: number) => Comparator): Comparator {
  return (left, right) => {
    const a = left as readonly Datum[];
    const b = right as readonly Datum[];
    for (let i = 0; i < Math.min(a.length, b.length); i++) {
      const order = comparatorAt(i)(a[i] as Datum, b[i] as Datum);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };
}

/** Spark's order for two values that are not NULL. */
export function comparatorOf(type: DataType): Comparator {
  switch (type.kind) {
    case "float":
    case "double":
      return compareDoubles as Comparator;
    case "string":
      return compareText as Comparator;
    case "binary":
      return (a, b) => Buffer.compare(a as Uint8Array, b as Uint8Array);
    case "array": {
      const element = nullsFirst(comparatorOf(type.element));
      return compareLists(() => element);
    }
    case "struct": {
      const fields = type.fields.map((field) => nullsFirst(comparatorOf(field.type)));
      return compareLists((index) => fields[index] as Comparator);
    }
    case "map":
      throw new AnalysisError(`Values of ${typeToDdl(type)} cannot be compared`);
    default:
      return comparePlainly as Comparator;
  }
}

export function nullsFirst(compare: Comparator): Comparator {
  return (a, b) =>
    a === null || b === null ? Number(b === null) - Number(a === null) : compare(a, b);
}

export function keyOf(value: Datum): Key {
  return typeof value === "object" && value !== null ? serialize(value) : value;
}

function serialize(value: Datum): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Uint8Array) return `x${asBuffer(value).toString("hex")}`;
  if (Array.isArray(value)) return `[${value.map(serialize).join()}]`;
  const { keys, values } = value as MapDatum;
  return serialize([keys, values]);
}

/** Where a value that is not NULL first occurs in a list, or -1. */
export function indexOfDatum(items: readonly Datum[], wanted: Datum): number {
  if (typeof wanted !== "object" && !Number.isNaN(wanted)) return items.indexOf(wanted);
  const key = keyOf(wanted);
  return items.findIndex((item) => Object.is(keyOf(item), key));
}
