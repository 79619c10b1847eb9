/** Spark's rules for bringing types together. They differ with ANSI mode. */

import {
  arrayOf,
  BIGINT,
  decimalOf,
  DOUBLE,
  isFloating,
  isIntegral,
  isNumeric,
  mapOf,
  sameType,
  STRING,
  structOf,
  TIMESTAMP,
} from "./types.js";
import type { DataType, DecimalType, IntegralKind, StructField } from "./types.js";

const NUMERIC_ORDER = ["tinyint", "smallint", "int", "bigint", "float", "double"];
const DIGITS: Readonly<Record<IntegralKind, number>> = {
  tinyint: 3,
  smallint: 5,
  int: 10,
  bigint: 20,
};

export function isAtomic(type: DataType): boolean {
  return type.kind !== "array" && type.kind !== "map" && type.kind !== "struct";
}

export function isDatetime(type: DataType): boolean {
  return type.kind === "date" || type.kind === "timestamp";
}

/** The decimal type that holds every value of an exact numeric type. */
export function asDecimal(type: DataType): DecimalType | undefined {
  if (isIntegral(type)) return decimalOf(DIGITS[type.kind], 0);
  return type.kind === "decimal" ? type : undefined;
}

function widerNumeric(a: DataType, b: DataType, ansi: boolean): DataType {
  if (a.kind === "decimal" || b.kind === "decimal") {
    const left = asDecimal(a);
    const right = asDecimal(b);
    if (!left || !right) return DOUBLE;
    const whole = Math.max(left.precision - left.scale, right.precision - right.scale);
    const scale = Math.min(Math.max(left.scale, right.scale), 38 - whole);
    return decimalOf(whole + scale, scale);
  }
  const wider = NUMERIC_ORDER.indexOf(a.kind) > NUMERIC_ORDER.indexOf(b.kind) ? a : b;
  return ansi && wider.kind === "float" ? DOUBLE : wider;
}

function widerWithString(other: DataType, ansi: boolean): DataType | undefined {
  if (!isAtomic(other)) return undefined;
  if (!ansi) return other.kind === "boolean" || other.kind === "binary" ? undefined : STRING;
  if (isIntegral(other)) return BIGINT;
  return isFloating(other) || other.kind === "decimal" ? DOUBLE : other;
}

/** The type that holds both, if there is one. Some built-ins never mix strings with others. */
export function widerType(
  a: DataType,
  b: DataType,
  ansi: boolean,
  mixesStrings: boolean = true,
): DataType | undefined {
  if (b.kind === "void" || sameType(a, b)) return a;
  if (a.kind === "void") return b;
  if (isNumeric(a) && isNumeric(b)) return widerNumeric(a, b, ansi);
  if (isDatetime(a) && isDatetime(b)) return TIMESTAMP;
  if (a.kind === "string" || b.kind === "string") {
    return mixesStrings ? widerWithString(a.kind === "string" ? b : a, ansi) : undefined;
  }
  if (a.kind === "array" && b.kind === "array") {
    const element = widerType(a.element, b.element, ansi, mixesStrings);
    return element && arrayOf(element);
  }
  if (a.kind === "map" && b.kind === "map") {
    const key = widerType(a.key, b.key, ansi, false);
    const value = widerType(a.value, b.value, ansi, mixesStrings);
    return key && value && mapOf(key, value);
  }
  if (a.kind !== "struct" || b.kind !== "struct" || a.fields.length !== b.fields.length) {
    return undefined;
  }
  const fields: StructField[] = [];
  for (const [index, { name, type }] of a.fields.entries()) {
    const other = b.fields[index] as StructField;
    const wider = widerType(type, other.type, ansi, mixesStrings);
    if (!wider || name.toLowerCase() !== other.name.toLowerCase()) return undefined;
    fields.push({ name, type: wider });
  }
  return structOf(fields);
}

export function commonType(
  types: readonly DataType[],
  ansi: boolean,
  mixesStrings: boolean = true,
): DataType | undefined {
  // Without ANSI mode strings go first, since they join types that do not join each other.
  const isEarly = (type: DataType): number => Number(!ansi && type.kind === "string");
  let common: DataType | undefined = { kind: "void" };
  for (const type of types.toSorted((a, b) => isEarly(b) - isEarly(a))) {
    common &&= widerType(common, type, ansi, mixesStrings);
  }
  return common;
}

/** Whether Spark casts an argument by itself to the type that a built-in expects. */
export function castsImplicitly(from: DataType, to: DataType, ansi: boolean): boolean {
  if (from.kind === "void" || sameType(from, to)) return true;
  if (from.kind === "array" && to.kind === "array") {
    return castsImplicitly(from.element, to.element, ansi);
  }
  if (to.kind === "string") return isAtomic(from);
  if (from.kind === "string") return isAtomic(to) && (ansi || to.kind !== "boolean");
  return (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}
