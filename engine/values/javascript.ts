/** Between the engine's values and those that a UDF, `collect()` and `createDataFrame` deal in. */

import { inspect, types } from "node:util";

import { textToDate, textToTimestamp } from "../casts/from-text.js";
import { EvaluationError } from "../errors.js";
import type { Datum, MapDatum } from "../expression.js";
import type { Settings } from "../settings.js";
import { INTEGRAL_BITS, typeToDdl } from "../types.js";
import type { DataType, StructType } from "../types.js";
import { floorDivide } from "./calendar.js";
import { decimalToText, fitScaled, parseScaled } from "./decimal.js";
import { isLong } from "./numbers.js";
import { zoneOf } from "./zones.js";

/** A JavaScript value that is not one of the declared type. */
export class Misfit extends EvaluationError {}

type Exporter = (value: Datum) => unknown;
type Importer = (value: unknown) => Datum;

const MILLIS_PER_DAY = 86_400_000;

export function nullableExporterOf(type: DataType): Exporter {
  const convert = exporterOf(type);
  return convert ? (value) => (value === null ? null : convert(value)) : (value) => value;
}

/** For values that are not NULL. Undefined if the value is the same. Copies what can be changed. */
export function exporterOf(type: DataType): Exporter | undefined {
  switch (type.kind) {
    case "decimal":
      return (value) => decimalToText(value as bigint, type.scale);
    case "date":
      return (days) => new Date((days as number) * MILLIS_PER_DAY);
    case "timestamp":
      return (micros) => new Date(Number(floorDivide(micros as bigint, 1000n)));
    case "binary":
      return (bytes) => new Uint8Array(bytes as Uint8Array);
    case "array": {
      if (!exporterOf(type.element)) return (items) => (items as Datum[]).slice();
      const element = nullableExporterOf(type.element);
      return (items) => (items as Datum[]).map(element);
    }
    case "map": {
      const [key, value] = [nullableExporterOf(type.key), nullableExporterOf(type.value)];
      return (map) => {
        const { keys, values } = map as MapDatum;
        const entries = new Map<unknown, unknown>();
        keys.forEach((item, index) => entries.set(key(item), value(values[index] ?? null)));
        return entries;
      };
    }
    case "struct":
      return structExporter(type);
    default:
      return undefined;
  }
}

function structExporter({ fields }: StructType): Exporter {
  const exporters = fields.map((field) => nullableExporterOf(field.type));
  // A copy of this has every field as its own, so even one named __proto__ is set as data.
  const blank = Object.fromEntries<unknown>(fields.map((field) => [field.name, null]));
  return (row) => {
    const object = { ...blank };
    fields.forEach(({ name }, index) => {
      object[name] = (exporters[index] as Exporter)((row as Datum[])[index] ?? null);
    });
    return object;
  };
}

export function nullableImporterOf(type: DataType, settings: Settings): Importer {
  const convert = importerOf(type, settings);
  return (value) => (value === null || value === undefined ? null : convert(value));
}

function isPrintable(value: unknown): value is number | bigint | boolean {
  return typeof value === "number" || typeof value === "bigint" || typeof value === "boolean";
}

/** UTF-8, and so Spark, can't hold half of a character. Node writes U+FFFD for it. */
function wellFormed(text: string): string {
  return (text as string & { toWellFormed(): string }).toWellFormed();
}

function timeOf(value: unknown): number | undefined {
  return types.isDate(value) && !Number.isNaN(value.getTime()) ? value.getTime() : undefined;
}

/** For values that are not null or undefined. It throws a Misfit for one of another type. */
export function importerOf(type: DataType, settings: Settings): Importer {
  const misfit = (value: unknown): never => refuse(value, type);
  switch (type.kind) {
    case "void":
    case "unsupported":
      return misfit;
    case "boolean":
      return (value) => (typeof value === "boolean" ? value : misfit(value));
    case "tinyint":
    case "smallint":
    case "int": {
      const shift = 32 - INTEGRAL_BITS[type.kind];
      return (value) => {
        const number = typeof value === "bigint" ? Number(value) : value;
        const fits = typeof number === "number" && (number << shift) >> shift === number;
        return fits ? number | 0 : misfit(value);
      };
    }
    case "bigint":
      return (value) => {
        const whole = Number.isInteger(value) ? BigInt(value as number) : value;
        return typeof whole === "bigint" && isLong(whole) ? whole : misfit(value);
      };
    case "float":
    case "double": {
      const round = type.kind === "float" ? Math.fround : Number;
      return (value) =>
        typeof value === "number" || typeof value === "bigint"
          ? round(Number(value))
          : misfit(value);
    }
    case "decimal":
      return (value) => {
        const isNumeral = typeof value === "string" || isPrintable(value);
        const parsed = isNumeral ? parseScaled(String(value)) : null;
        return (parsed && fitScaled(parsed, type.precision, type.scale)) ?? misfit(value);
      };
    case "string":
      return (value) =>
        typeof value === "string"
          ? wellFormed(value)
          : isPrintable(value)
            ? String(value)
            : misfit(value);
    case "binary":
      return (value) => (types.isUint8Array(value) ? new Uint8Array(value) : misfit(value));
    case "date":
      return (value) => {
        if (typeof value === "string") return textToDate(value) ?? misfit(value);
        return Math.floor((timeOf(value) ?? misfit(value)) / MILLIS_PER_DAY);
      };
    case "timestamp": {
      const zone = zoneOf(settings.timeZone);
      return (value) => {
        if (typeof value === "string") return textToTimestamp(value, zone) ?? misfit(value);
        return BigInt(timeOf(value) ?? misfit(value)) * 1000n;
      };
    }
    case "array": {
      const element = nullableImporterOf(type.element, settings);
      return (value) => {
        if (!Array.isArray(value)) return misfit(value);
        const items = new Array<Datum>(value.length);
        for (let i = 0; i < value.length; i++) items[i] = element(value[i]);
        return items;
      };
    }
    case "map": {
      const importKey = importerOf(type.key, settings);
      const importValue = nullableImporterOf(type.value, settings);
      return (value) => {
        if (!types.isMap(value) && !isRecord(value)) return misfit(value);
        const entries = types.isMap(value) ? [...value] : Object.entries(value);
        return {
          keys: entries.map(([key]) => importKey(key)),
          values: entries.map(([, item]) => importValue(item)),
        };
      };
    }
    case "struct": {
      const cellsOf = cellsReader(type);
      const importers = type.fields.map((field) => nullableImporterOf(field.type, settings));
      return (value) => cellsOf(value).map((cell, i) => (importers[i] as Importer)(cell));
    }
  }
}

function refuse(value: unknown, type: DataType): never {
  const shown = inspect(value, { breakLength: Infinity, maxArrayLength: 5, maxStringLength: 80 });
  throw new Misfit(`${shown} does not fit the type ${typeToDdl(type)}`);
}

/** The fields of a struct that is given as an object, or as an array of them in order. */
export function cellsReader(type: StructType): (value: unknown) => unknown[] {
  return (value) => {
    const isTuple = Array.isArray(value) && value.length === type.fields.length;
    if (!isTuple && !isRecord(value)) return refuse(value, type);
    return type.fields.map(({ name }, index) => cellOf(value, name, index));
  };
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** A field of a row that is an array, or an object. What all objects inherit does not count. */
export function cellOf(row: object, name: string, index: number): unknown {
  if (Array.isArray(row)) return row[index];
  const isInherited = name in Object.prototype && !Object.hasOwn(row, name);
  return isInherited ? undefined : (row as Record<string, unknown>)[name];
}
