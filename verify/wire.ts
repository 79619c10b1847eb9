/** The JSON in which values travel to Python and back. Numbers go as text, which loses no digit. */

import { evaluateConstant } from "../engine/constant.js";
import type { Datum, MapDatum } from "../engine/expression.js";
import { type DataType, STRING } from "../engine/types.js";

export function toWire(value: Datum, type: DataType): unknown {
  if (value === null || typeof value === "boolean" || typeof value === "string") return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (typeof value !== "object") return String(value);
  if (type.kind === "map") {
    const { keys, values } = value as MapDatum;
    return keys.map((key, i) => [toWire(key, type.key), toWire(values[i] ?? null, type.value)]);
  }
  return (value as readonly Datum[]).map((item, i) => toWire(item, partType(type, i)));
}

export function isSameWire(a: unknown, b: unknown, type: DataType, tolerance: number): boolean {
  if (a === null || b === null) return a === b;
  if (type.kind === "double" || type.kind === "float") {
    const [x, y] = [a, b].map((each) =>
      type.kind === "float" ? Math.fround(Number(each)) : Number(each),
    ) as [number, number];
    return x === y || Object.is(x, y) || Math.abs(x - y) <= tolerance * Math.max(1, Math.abs(x));
  }
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  if (a.length !== b.length) return false;
  if (type.kind === "map") {
    const entries = new Map(b as [unknown, unknown][]);
    return (a as [unknown, unknown][]).every(
      ([key, item]) =>
        entries.has(key) && isSameWire(item, entries.get(key), type.value, tolerance),
    );
  }
  return a.every((item, i) => isSameWire(item, b[i], partType(type, i), tolerance));
}

/** For people: as Python or JSON would spell it, with dates and decimals as Spark prints them. */
export function showWire(value: unknown, type: DataType, timeZone: string): string {
  if (value === null) return "NULL";
  if (typeof value !== "string" && !Array.isArray(value)) return JSON.stringify(value);
  if (Array.isArray(value)) {
    const items = (value as unknown[]).map((item, i) => {
      if (type.kind !== "map") return showWire(item, partType(type, i), timeZone);
      const [key, entry] = item as unknown[];
      return `${showWire(key, type.key, timeZone)}: ${showWire(entry, type.value, timeZone)}`;
    });
    return type.kind === "array" ? `[${items.join(", ")}]` : `{${items.join(", ")}}`;
  }
  if (type.kind === "string") {
    const escape = (character: string): string =>
      `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
    return JSON.stringify(value).replace(/(?! )[\p{Z}\p{Cc}\p{Cf}]/gu, escape);
  }
  if (!["date", "timestamp", "decimal"].includes(type.kind)) return value;
  const operand = {
    kind: "literal",
    value: type.kind === "date" ? Number(value) : BigInt(value),
    type,
  } as const;
  const printed = evaluateConstant(
    { kind: "cast", operand, type: STRING, lenient: false },
    { ansi: true, timeZone },
  );
  return printed.value as string;
}

function partType(type: DataType, position: number): DataType {
  if (type.kind === "array") return type.element;
  return type.kind === "struct" ? (type.fields[position]?.type ?? type) : type;
}
