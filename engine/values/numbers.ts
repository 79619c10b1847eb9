/** Numbers to and from text, as the JVM does it. */

import type { IntegralKind } from "../types.js";

export const LONG_MIN = -(2n ** 63n);
export const LONG_MAX = 2n ** 63n - 1n;

export const INTEGRAL_RANGES: Readonly<Record<IntegralKind, readonly [bigint, bigint]>> = {
  tinyint: [-128n, 127n],
  smallint: [-32768n, 32767n],
  int: [-2147483648n, 2147483647n],
  bigint: [LONG_MIN, LONG_MAX],
};

export function isLong(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

/** Java's `(long) x`: towards zero, saturating, and 0 for NaN. */
export function doubleToLong(value: number): bigint {
  if (value >= 2 ** 63) return LONG_MAX;
  if (value <= -(2 ** 63)) return LONG_MIN;
  return Number.isNaN(value) ? 0n : BigInt(Math.trunc(value));
}

/** Java's `(int) x`. */
export function doubleToInt(value: number): number {
  return Math.max(-2147483648, Math.min(2147483647, value)) | 0;
}

export function doubleToText(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  if (!Number.isFinite(value)) return String(value);
  const shortest = value.toExponential();
  return (shortest.includes(".") ? shortest : value.toExponential(1)).replace(/e\+?/, "E");
}

export function floatToText(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return doubleToText(value);
  let digits = 2;
  while (digits < 9 && Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  return doubleToText(Number(value.toPrecision(digits)));
}

const DECIMAL_FLOAT = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?[df]?$/i;
const HEX_FLOAT = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([+-]?\d+)[df]?$/i;

/** Takes text that is already trimmed. */
export function parseDouble(text: string): number | null {
  if (DECIMAL_FLOAT.test(text)) return parseFloat(text);
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  if (/^[+-]NaN$/.test(text) || text.toLowerCase() === "nan") return NaN;
  const hex = HEX_FLOAT.exec(text);
  if (!hex) return null;
  const [, sign, whole = "", fraction = "", exponent] = hex;
  const digits = Number(BigInt(`0x${whole}${fraction}`));
  const size = digits === 0 ? 0 : digits * 2 ** (Number(exponent) - 4 * fraction.length);
  return sign === "-" ? -size : size;
}
