/** Between JSON and the engine's values, as Spark's JSON source does it. */

import { castFunction } from "../casts/cast.js";
import { printerOf } from "../casts/to-text.js";
import type { Datum, MapDatum } from "../expression.js";
import type { Settings } from "../settings.js";
import { isIntegral, STRING } from "../types.js";
import type { DataType, StructType } from "../types.js";
import { doubleToText, parseDouble } from "../values/numbers.js";
import { asBuffer } from "../values/text.js";
import { zoneOf } from "../values/zones.js";
import { timestampPrinter } from "./datetime-pattern.js";
import { entriesOf, itemsOf, numeralOf, quoteJson } from "./json-syntax.js";
import type { Json, JsonDialect } from "./json-syntax.js";

export const DATA_DIALECT: JsonDialect = {
  nonNumeric: true,
  rawControls: false,
  trailingText: true,
};
const ISO_TIMESTAMP = "yyyy-MM-dd'T'HH:mm:ss.SSSXXXXX";

/** Gives undefined for a value of the wrong shape. */
type Reader = (json: Json) => Datum | undefined;
type Writer = (value: Datum) => string;

const WHOLE = /^-?\d+$/;
const QUOTED_NON_NUMERIC = /^(?:NaN|[+-]?Infinity|[+-]INF)$/;

/** Compact, with a fraction printed as a double. */
export function printJson(json: Json): string {
  if (typeof json === "string") return quoteJson(json);
  if (json === null || typeof json === "boolean") return String(json);
  if ("items" in json) return `[${json.items.map(printJson).join()}]`;
  if ("entries" in json) {
    return `{${json.entries.map(([key, value]) => `${quoteJson(key)}:${printJson(value)}`).join()}}`;
  }
  if (WHOLE.test(json.numeral)) return BigInt(json.numeral).toString();
  const value = parseDouble(json.numeral) as number;
  return Number.isFinite(value) ? doubleToText(value) : `"${value}"`;
}

/** The text that a cast to the type may read, if the value has a form that the type takes. */
function castableText(json: Json, type: DataType): string | undefined {
  const numeral = numeralOf(json);
  const text = typeof json === "string" ? json : undefined;
  if (isIntegral(type)) return numeral;
  if (type.kind === "decimal") return numeral ?? text?.replaceAll(",", "");
  if (type.kind === "date" || type.kind === "timestamp") return text;
  return numeral ?? (text !== undefined && QUOTED_NON_NUMERIC.test(text) ? text : undefined);
}

function readAll(items: readonly Json[] | undefined, read: Reader): Datum[] | undefined {
  const values = items?.map(read);
  return values?.every((value) => value !== undefined) ? values : undefined;
}

/** `onMismatch` gives the value of a field of the wrong shape. */
export function structReader(
  { fields }: StructType,
  settings: Settings,
  onMismatch: (name: string) => null = () => null,
): (json: Json) => Datum[] | undefined {
  const readers = fields.map((field) => jsonReader(field.type, settings));
  return (json) => {
    const entries = entriesOf(json);
    if (!entries) return undefined;
    const byName = new Map(entries);
    return fields.map(({ name }, index) => {
      const value = (readers[index] as Reader)(byName.get(name) ?? null);
      return value === undefined ? onMismatch(name) : value;
    });
  };
}

function presentReader(type: DataType, settings: Settings): Reader {
  switch (type.kind) {
    case "void":
      return () => null;
    case "boolean":
      return (json) => (typeof json === "boolean" ? json : undefined);
    case "string":
      return (json) => (typeof json === "string" ? json : printJson(json));
    case "binary":
      return (json) => (typeof json === "string" ? Buffer.from(json, "base64") : undefined);
    case "array": {
      const element = jsonReader(type.element, settings);
      return (json) => readAll(itemsOf(json), element);
    }
    case "map": {
      const read = jsonReader(type.value, settings);
      return (json) => {
        const entries = entriesOf(json);
        const values = readAll(
          entries?.map(([, value]) => value),
          read,
        );
        return entries && values && { keys: entries.map(([key]) => key), values };
      };
    }
    case "struct":
      return structReader(type, settings);
    default: {
      const cast = castFunction(STRING, type, settings, true);
      return (json) => {
        const seconds = type.kind === "timestamp" ? numeralOf(json) : undefined;
        if (seconds && WHOLE.test(seconds)) return BigInt.asIntN(64, BigInt(seconds) * 1_000_000n);
        const text = castableText(json, type);
        return text === undefined ? undefined : (cast(text) ?? undefined);
      };
    }
  }
}

export function jsonReader(type: DataType, settings: Settings): Reader {
  const read = presentReader(type, settings);
  return (json) => (json === null ? null : read(json));
}

function presentWriter(type: DataType, settings: Settings): Writer {
  const print = printerOf(type, { ...settings, ansi: false }, "cast");
  switch (type.kind) {
    case "string":
    case "date":
      return (value) => quoteJson(print(value));
    case "float":
    case "double":
      return (value) => (Number.isFinite(value) ? print(value) : `"${print(value)}"`);
    case "binary":
      return (bytes) => `"${asBuffer(bytes as Uint8Array).toString("base64")}"`;
    case "timestamp": {
      const format = timestampPrinter(ISO_TIMESTAMP, zoneOf(settings.timeZone));
      return (value) => `"${format(value as bigint)}"`;
    }
    case "array": {
      const element = jsonWriter(type.element, settings);
      return (items) => `[${(items as Datum[]).map(element).join()}]`;
    }
    case "map": {
      const printKey = printerOf(type.key, settings, "cast");
      const write = jsonWriter(type.value, settings);
      return (map) => {
        const { keys, values } = map as MapDatum;
        const entries = keys.map(
          (key, i) => `${quoteJson(printKey(key))}:${write(values[i] ?? null)}`,
        );
        return `{${entries.join()}}`;
      };
    }
    case "struct": {
      const fields = type.fields.map(
        (f) => [quoteJson(f.name), jsonWriter(f.type, settings)] as const,
      );
      return (row) => {
        const entries = fields.flatMap(([key, write], index) => {
          const value = (row as Datum[])[index] ?? null;
          return value === null ? [] : `${key}:${write(value)}`;
        });
        return `{${entries.join()}}`;
      };
    }
    default:
      return print;
  }
}

/** A struct leaves out its NULL fields. */
export function jsonWriter(type: DataType, settings: Settings): Writer {
  const write = presentWriter(type, settings);
  return (value) => (value === null ? "null" : write(value));
}
