/** Casts between types that hold no other values. Each gives null where it has no answer. */

import type { Datum } from "../expression.js";
import { INTEGRAL_BITS, isFloating, isIntegral, isNumeric } from "../types.js";
import type { DataType, DecimalType, IntegralKind } from "../types.js";
import { floorDivide, MICROS_PER_SECOND } from "../values/calendar.js";
import {
  decimalToNumber,
  fitScaled,
  fitsPrecision,
  parseScaled,
  rescale,
  shortestScaled,
} from "../values/decimal.js";
import {
  doubleToInt,
  doubleToLong,
  isLong,
  LONG_MAX,
  LONG_MIN,
  parseDouble,
} from "../values/numbers.js";
import { encodeUtf8, trimLikeJava } from "../values/text.js";
import type { Zone } from "../values/zones.js";
import {
  textToBoolean,
  textToDate,
  textToDigits,
  textToTimestamp,
  withAsciiDigits,
} from "./from-text.js";

export type Converter = (value: never) => Datum;

/** Undefined where Spark refuses the cast. `legacy` is a plain cast without ANSI mode. */
export function atomicConverter(
  from: DataType,
  to: DataType,
  legacy: boolean,
  zone: Zone,
): Converter | undefined {
  if (from.kind === "date" && (isNumeric(to) || to.kind === "boolean")) {
    return legacy ? (): null => null : undefined;
  }
  if (isIntegral(to)) return toIntegral(from, to.kind, legacy);
  switch (to.kind) {
    case "boolean":
      if (from.kind === "string") return textToBoolean;
      if (!isNumeric(from) && !(legacy && from.kind === "timestamp")) return undefined;
      return (value: number | bigint) => Number(value) !== 0;
    case "double":
      return toDouble(from);
    case "float": {
      const convert = toDouble(from);
      return convert && ((value): Datum => toFloat(convert(value)));
    }
    case "decimal":
      return toDecimal(from, to);
    case "binary":
      if (from.kind === "string") return encodeUtf8;
      return legacy && isIntegral(from) ? toBytes(INTEGRAL_BITS[from.kind] / 8) : undefined;
    case "date":
      if (from.kind === "string") return textToDate;
      return from.kind === "timestamp" ? (at: bigint): Datum => zone.toLocal(at).days : undefined;
    case "timestamp":
      return toTimestamp(from, legacy, zone);
    default:
      return undefined;
  }
}

function toFloat(value: Datum): number | null {
  return value === null ? null : Math.fround(value as number);
}

function toBytes(size: number): Converter {
  return (value: number | bigint) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(BigInt(value));
    return bytes.subarray(8 - size);
  };
}

function toIntegral(from: DataType, kind: IntegralKind, legacy: boolean): Converter | undefined {
  const bits = INTEGRAL_BITS[kind];
  const fromBigint = (value: bigint, wraps: boolean): Datum => {
    const wrapped = BigInt.asIntN(bits, value);
    if (wrapped !== value && !wraps) return null;
    return bits === 64 ? wrapped : Number(wrapped);
  };
  const fromNumber = (value: number, wraps: boolean): Datum => {
    const wrapped = (value << (32 - bits)) >> (32 - bits);
    return wraps || wrapped === value ? wrapped : null;
  };
  switch (from.kind) {
    case "boolean":
      return bits === 64 ? BigInt : Number;
    case "tinyint":
    case "smallint":
    case "int":
      return bits === 64 ? BigInt : (value: number): Datum => fromNumber(value, legacy);
    case "bigint":
      return (value: bigint) => fromBigint(value, legacy);
    case "decimal":
      return (value: bigint) => fromBigint(rescale(value, from.scale, 0, "down"), legacy);
    case "timestamp":
      return (value: bigint) => fromBigint(floorDivide(value, MICROS_PER_SECOND), false);
    case "float":
    case "double":
      if (bits === 64) {
        return (value: number) =>
          legacy || Math.abs(value) <= 2 ** 63 ? doubleToLong(value) : null;
      }
      return (value: number) => fromNumber(legacy ? doubleToInt(value) : Math.trunc(value), legacy);
    case "string":
      return (text: string) => {
        const digits = textToDigits(text, legacy);
        if (digits === null) return null;
        return bits === 64 ? fromBigint(BigInt(digits), false) : fromNumber(Number(digits), false);
      };
    default:
      return undefined;
  }
}

function toDouble(from: DataType): Converter | undefined {
  switch (from.kind) {
    case "string":
      return (text: string) => parseDouble(trimLikeJava(text));
    case "decimal":
      return (value: bigint) => decimalToNumber(value, from.scale);
    case "timestamp":
      return (value: bigint) => Number(value) / 1e6;
    default:
      return isNumeric(from) || from.kind === "boolean" ? Number : undefined;
  }
}

function toDecimal(from: DataType, { precision, scale }: DecimalType): Converter | undefined {
  const fromDouble = (value: number): Datum =>
    Number.isFinite(value) ? fitScaled(shortestScaled(value), precision, scale) : null;
  if (isFloating(from)) return fromDouble;
  if (from.kind === "timestamp") return (value: bigint) => fromDouble(Number(value) / 1e6);
  if (from.kind === "string") {
    return (text: string) => {
      const parsed = parseScaled(withAsciiDigits(trimLikeJava(text)));
      return parsed && fitScaled(parsed, precision, scale);
    };
  }
  if (!isNumeric(from) && from.kind !== "boolean") return undefined;
  const fromScale = from.kind === "decimal" ? from.scale : 0;
  return (value: number | bigint | boolean) => {
    const unscaled = rescale(BigInt(value), fromScale, scale);
    return fitsPrecision(unscaled, precision) ? unscaled : null;
  };
}

function toTimestamp(from: DataType, legacy: boolean, zone: Zone): Converter | undefined {
  switch (from.kind) {
    case "string":
      return (text: string) => textToTimestamp(text, zone);
    case "date":
      return (days: number) => zone.startOfDay(days);
    case "boolean":
      return legacy ? BigInt : undefined;
    case "decimal":
      return (value: bigint) => BigInt.asIntN(64, rescale(value, from.scale, 6, "down"));
    case "float":
    case "double":
      return (seconds: number) => {
        const fits = legacy ? Number.isFinite(seconds) : Math.abs(seconds * 1e6) <= 2 ** 63;
        return fits ? doubleToLong(seconds * 1e6) : null;
      };
    default:
      if (!isIntegral(from)) return undefined;
      return (seconds: number | bigint) => {
        const micros = BigInt(seconds) * MICROS_PER_SECOND;
        return isLong(micros) ? micros : micros < 0n ? LONG_MIN : LONG_MAX;
      };
  }
}
