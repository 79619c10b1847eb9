/** Exact arithmetic on decimals, which are held as an unscaled bigint beside a scale. */

import { doubleToText } from "./numbers.js";

export type Rounding = "half-up" | "half-even" | "floor" | "ceiling" | "down";

export interface Scaled {
  readonly unscaled: bigint;
  readonly scale: number;
}

const POWERS = Array.from({ length: 80 }, (_, exponent) => 10n ** BigInt(exponent));

export function powerOfTen(exponent: number): bigint {
  return POWERS[exponent] ?? 10n ** BigInt(exponent);
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function divideRounded(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  const quotient = dividend / divisor;
  const remainder = dividend % divisor;
  if (remainder === 0n || rounding === "down") return quotient;
  const isNegative = dividend < 0n !== divisor < 0n;
  const away = isNegative ? quotient - 1n : quotient + 1n;
  if (rounding === "floor") return isNegative ? away : quotient;
  if (rounding === "ceiling") return isNegative ? quotient : away;
  const excess = 2n * magnitude(remainder) - magnitude(divisor);
  if (excess !== 0n) return excess > 0n ? away : quotient;
  return rounding === "half-up" || quotient % 2n !== 0n ? away : quotient;
}

export function rescale(
  unscaled: bigint,
  from: number,
  to: number,
  rounding: Rounding = "half-up",
): bigint {
  if (to >= from) return to === from ? unscaled : unscaled * powerOfTen(to - from);
  return divideRounded(unscaled, powerOfTen(from - to), rounding);
}

export function fitsPrecision(unscaled: bigint, precision: number): boolean {
  return magnitude(unscaled) < powerOfTen(precision);
}

export function digitCount(unscaled: bigint): number {
  return magnitude(unscaled).toString().length;
}

/** Reads `-1.50` or `15e-1`. */
export function parseScaled(text: string): Scaled | null {
  const match = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([+-]?\d{1,9}))?$/.exec(text);
  if (!match) return null;
  const [, sign = "", whole = "", fraction = "", exponent = "0"] = match;
  return { unscaled: BigInt(sign + whole + fraction), scale: fraction.length - Number(exponent) };
}

/** The unscaled value at the given scale, or null if it needs more digits than `precision`. */
export function fitScaled(value: Scaled, precision: number, scale: number): bigint | null {
  // Settled by size first, so that 1e999999999 costs nothing.
  const wholeDigits = digitCount(value.unscaled) - value.scale;
  if (value.unscaled === 0n || wholeDigits < -scale) return 0n;
  if (wholeDigits > precision) return null;
  const unscaled = rescale(value.unscaled, value.scale, scale);
  return fitsPrecision(unscaled, precision) ? unscaled : null;
}

/** The shortest decimal that reads back as this finite number. */
export function shortestScaled(value: number): Scaled {
  return parseScaled(doubleToText(value)) as Scaled;
}

/** Every digit of this finite number. */
export function exactScaled(value: number): Scaled {
  let whole = value;
  let scale = 0;
  for (; !Number.isInteger(whole); scale++) whole *= 2;
  return { unscaled: BigInt(whole) * 5n ** BigInt(scale), scale };
}

export function decimalToNumber(unscaled: bigint, scale: number): number {
  return Number(`${unscaled}e${-scale}`);
}

export function decimalToText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return (unscaled * powerOfTen(-scale)).toString();
  const digits = magnitude(unscaled)
    .toString()
    .padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** As Java's BigDecimal prints, with an exponent below 10^-6. */
export function decimalToScientificText(unscaled: bigint, scale: number): string {
  const digits = magnitude(unscaled).toString();
  const exponent = digits.length - 1 - scale;
  if (exponent >= -6) return decimalToText(unscaled, scale);
  return `${decimalToText(unscaled, digits.length - 1)}E${exponent}`;
}
