/** The meaning of Parquet's types, applied to the stored values that hyparquet gives. */

import type { SchemaElement, SchemaTree } from "hyparquet";

import type { Datum } from "../expression.js";
import { arrayOf, decimalOf, mapOf, structOf } from "../types.js";
import type { AtomicKind, DataType } from "../types.js";
import { floorDivide } from "../values/calendar.js";
import { asBuffer, decodeUtf8 } from "../values/text.js";

type Group = Readonly<Record<string, unknown>>;

interface Decoder {
  readonly type: DataType;
  readonly decode: (stored: unknown) => Datum;
}

function decoder(type: DataType | AtomicKind, convert: (stored: never) => Datum): Decoder {
  return {
    type: typeof type === "string" ? { kind: type } : type,
    decode: (stored) => (stored === null || stored === undefined ? null : convert(stored as never)),
  };
}

export function unchanged(stored: Datum): Datum {
  return stored;
}

function toUnscaled(stored: number | bigint | Uint8Array): bigint {
  if (typeof stored !== "object") return BigInt(stored);
  return BigInt.asIntN(stored.length * 8, BigInt(`0x0${asBuffer(stored).toString("hex")}`));
}

function leafDecoder(element: SchemaElement): Decoder {
  const { logical_type: logical, converted_type: converted, type: physical } = element;
  const meaning = converted ?? logical?.type ?? physical;
  const unit = logical?.type === "TIMESTAMP" ? logical.unit : converted?.split("TIMESTAMP_")[1];
  if (unit ?? physical === "INT96") {
    const nanosPerUnit = unit === "MILLIS" ? 1_000_000n : unit === "MICROS" ? 1000n : 1n;
    return decoder("timestamp", (count: bigint) => floorDivide(count * nanosPerUnit, 1000n));
  }
  switch (meaning) {
    case "BOOLEAN":
      return decoder("boolean", unchanged);
    case "INT_8":
      return decoder("tinyint", unchanged);
    case "INT_16":
    case "UINT_8":
      return decoder("smallint", unchanged);
    case "INT32":
    case "INT_32":
    case "UINT_16":
      return decoder("int", unchanged);
    case "UINT_32":
      return decoder("bigint", (stored: number) => BigInt(stored >>> 0));
    case "INT64":
    case "INT_64":
      return decoder("bigint", unchanged);
    case "UINT_64":
      return decoder(decimalOf(20, 0), (stored: bigint) => BigInt.asUintN(64, stored));
    case "FLOAT":
      return decoder("float", unchanged);
    case "DOUBLE":
      return decoder("double", unchanged);
    case "DECIMAL": {
      const { precision = 38, scale = 0 } = logical?.type === "DECIMAL" ? logical : element;
      if (precision > 38) throw new Error(`the column ${element.name} has more than 38 digits`);
      return decoder(decimalOf(precision, scale), toUnscaled);
    }
    case "DATE":
      return decoder("date", unchanged);
    case "UTF8":
    case "STRING":
    case "ENUM":
    case "JSON":
      return decoder("string", decodeUtf8);
    case "BYTE_ARRAY":
    case "FIXED_LEN_BYTE_ARRAY":
    case "UUID":
      return decoder("binary", unchanged);
    case "NULL":
      return decoder("void", () => null);
    default:
      throw new Error(`the column ${element.name} has the unsupported type ${String(meaning)}`);
  }
}

function listOf(element: Decoder, itemsOf: (stored: never) => readonly unknown[]): Decoder {
  return decoder(arrayOf(element.type), (stored) => Array.from(itemsOf(stored), element.decode));
}

export function structDecoder({ children }: SchemaTree): Decoder {
  const fields = children.map((child) => {
    const one = decoderOf(child);
    const isRepeated = child.element.repetition_type === "REPEATED";
    return { name: child.element.name, ...(isRepeated ? listOf(one, (items) => items) : one) };
  });
  const type = structOf(fields.map(({ name, type }) => ({ name, type })));
  return decoder(type, (group: Group) => fields.map(({ name, decode }) => decode(group[name])));
}

function decoderOf(node: SchemaTree): Decoder {
  const [repeated] = node.children;
  if (!repeated) return leafDecoder(node.element);
  const [first, second] = repeated.children;
  const { name } = repeated.element;
  if (node.element.converted_type === "LIST") {
    // With one field, the repeated group only wraps the element, and hyparquet unwraps it.
    if (second) return listOf(decoderOf(repeated), (group: Group) => group[name] as unknown[]);
    return listOf(decoderOf(first ?? repeated), (items) => items);
  }
  if (!node.element.converted_type?.startsWith("MAP") || !first || !second) {
    return structDecoder(node);
  }
  const [key, value] = [decoderOf(first), decoderOf(second)];
  return decoder(mapOf(key.type, value.type), (group: Group) => {
    const entries = group[name] as Group[];
    return {
      keys: entries.map((entry) => key.decode(entry[first.element.name])),
      values: entries.map((entry) => value.decode(entry[second.element.name])),
    };
  });
}
