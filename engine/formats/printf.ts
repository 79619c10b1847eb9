/** Java's `Formatter` and `DecimalFormat`, for the conversions that apply to Spark's values. */

import { fail } from "../errors.js";
import type { Datum } from "../expression.js";
import { INTEGRAL_BITS, isFloating, isIntegral } from "../types.js";
import type { DataType } from "../types.js";
import { padNumber } from "../values/calendar.js";
import {
  decimalToText,
  digitCount,
  magnitude,
  rescale,
  shortestScaled,
} from "../values/decimal.js";

export interface Operand {
  readonly type: DataType;
  /** As `%s` prints it. */
  readonly print: (value: Datum) => string;
}

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly conversion: string;
}

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d*)(?:\.(\d+))?([^]?)/;

export function groupThousands(numeral: string): string {
  return numeral.replace(/\d+/, (whole) => whole.replace(/\B(?=(?:\d{3})+$)/g, ","));
}

function scientific(size: number, precision: number): string {
  const { unscaled, scale } = shortestScaled(size);
  const length = digitCount(unscaled);
  const rounded = rescale(unscaled, length - 1, precision);
  const carries = digitCount(rounded) > precision + 1;
  const exponent = size === 0 ? 0 : length - 1 - scale + Number(carries);
  const mantissa = decimalToText(carries ? rounded / 10n : rounded, precision);
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${padNumber(Math.abs(exponent), 2)}`;
}

function signed(digits: string, isNegative: boolean, { flags, width }: Specifier): string {
  const plus = flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
  const [before, after] = isNegative ? (flags.includes("(") ? ["(", ")"] : ["-", ""]) : [plus, ""];
  const body = (flags.includes(",") ? groupThousands(digits) : digits) + after;
  const padsWithZeros = flags.includes("0") && digits !== "Infinity";
  return before + (padsWithZeros ? body.padStart(width - before.length, "0") : body);
}

/** Java rounds the shortest decimal form, half up. */
function formatDouble(value: number, specifier: Specifier): string {
  if (Number.isNaN(value)) return "NaN";
  const { conversion, precision = 6 } = specifier;
  const size = Math.abs(value);
  let digits = "Infinity";
  if (size !== Infinity && conversion === "e") digits = scientific(size, precision);
  if (size !== Infinity && conversion === "f") {
    const { unscaled, scale } = shortestScaled(size);
    digits = decimalToText(rescale(unscaled, scale, precision), precision);
  }
  return signed(digits, value < 0 || Object.is(value, -0), specifier);
}

function convert(value: Datum, { type, print }: Operand, specifier: Specifier): string {
  const { conversion, flags, width, precision } = specifier;
  if (conversion === "b") return String(value !== null && value !== false).slice(0, precision);
  if (value === null) return "null".slice(0, precision);
  if (conversion === "s") return print(value).slice(0, precision);
  if (isFloating(type) && "ef".includes(conversion))
    return formatDouble(value as number, specifier);
  if (isIntegral(type) && precision === undefined) {
    const whole = BigInt(value as number | bigint);
    if (conversion === "d") return signed(String(magnitude(whole)), whole < 0n, specifier);
    if (conversion === "c" && type.kind !== "bigint" && whole >= 0n && whole <= 0x10ffffn) {
      return String.fromCodePoint(Number(whole)).replace(/\p{Cs}/u, "?");
    }
    if ("xo".includes(conversion) && !/[+ ,(]/.test(flags)) {
      const prefix = flags.includes("#") ? (conversion === "x" ? "0x" : "0") : "";
      const bits = BigInt.asUintN(INTEGRAL_BITS[type.kind], whole);
      const digits = bits.toString(conversion === "x" ? 16 : 8);
      return prefix + (flags.includes("0") ? digits.padStart(width - prefix.length, "0") : digits);
    }
  }
  return fail(`%${conversion} cannot format the ${type.kind} ${print(value)}`);
}

export function compileFormat(
  format: string,
  operands: readonly Operand[],
): (values: readonly Datum[]) => string {
  const refuse = (problem: string): never =>
    fail(`The format ${JSON.stringify(format)} ${problem}`);
  const pieces: (string | ((values: readonly Datum[]) => string))[] = [];
  let next = 0;
  let index = -1;
  let rest = format;
  for (let match = SPECIFIER.exec(rest); match; match = SPECIFIER.exec(rest)) {
    const [text, position, flags = "", width, precision, letter = ""] = match;
    pieces.push(rest.slice(0, match.index));
    rest = rest.slice(match.index + text.length);
    if (letter === "%" || letter === "n") {
      pieces.push(letter === "n" ? "\n" : "%");
      continue;
    }
    const lacksWidth = /[-0]/.test(flags) && width === "";
    const flagsText = /[sbc]/i.test(letter) && /[#+ 0,(]/.test(flags);
    if (!/^[sSbBcCdxXoeEf]$/.test(letter) || lacksWidth || flagsText)
      refuse(`has the unsupported ${text}`);
    if (!flags.includes("<")) index = position ? Number(position) - 1 : next++;
    const at = index;
    const operand = operands[at] ?? refuse(`has no argument for ${text}`);
    const specifier = {
      flags,
      width: Number(width),
      precision: precision === undefined ? undefined : Number(precision),
      conversion: letter.toLowerCase(),
    };
    const pad = flags.includes("-") ? "padEnd" : "padStart";
    pieces.push((values) => {
      const converted = convert(values[at] ?? null, operand, specifier);
      return (letter === specifier.conversion ? converted : converted.toUpperCase())[pad](
        specifier.width,
      );
    });
  }
  pieces.push(rest);
  return (values) =>
    pieces.reduce<string>(
      (text, piece) => text + (typeof piece === "string" ? piece : piece(values)),
      "",
    );
}
