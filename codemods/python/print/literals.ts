import type { Datum, MapDatum } from "../../../engine/expression.js";
import { type DataType, isIntegral, typeToDdl } from "../../../engine/types.js";
import { atom, ATOM, type Code, invoke, method, type Spelling, UNARY } from "./code.js";

const ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\\\",
  '"': '\\"',
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
};
/** What a reader can't see or tell from a space, and marks that would join the quote. */
const INVISIBLE = /(?! )[\p{C}\p{Z}\p{M}\p{Default_Ignorable_Code_Point}\uFFFD]/u;
const LONGEST_STRING = 80;
const LONGEST_PIECE = 68;
const MILLISECONDS_A_DAY = 86_400_000;

export function stringLiteral(value: string): Code {
  if (value.includes("\\") && !INVISIBLE.test(value) && !value.endsWith("\\")) {
    const quote = ['"', "'"].find((each) => !value.includes(each));
    if (quote) return atom(`r${quote}${value}${quote}`);
  }
  return escapedLiteral(value);
}

function escapedLiteral(value: string): Code {
  const escape = (char: string): string =>
    ESCAPES[char] ?? (INVISIBLE.test(char) ? escapeCodePoint(char) : char);
  return atom(`"${Array.from(value, escape).join("")}"`);
}

/** Ruff never splits a string, but joins the pieces again where they fit on a line. */
function splitString(value: string): Code {
  const whole = stringLiteral(value);
  if (whole.text.length <= LONGEST_STRING) return whole;
  const quote = whole.text.slice(-1);
  const spell = (piece: string): string =>
    whole.text.startsWith("r") ? `r${quote}${piece}${quote}` : escapedLiteral(piece).text;
  // A piece ends after a word or a group if it can, and never within an escape of a regex.
  const units = value.match(/\\[pPx]\{\w*\}|\\u\w{4}|\\x\w\w|\\.|[\p{L}\p{N}]{1,20} ?|./gsu) ?? [];
  const pieces = [""];
  for (const unit of units) {
    const piece = pieces.pop() ?? "";
    const { length } = spell(piece + unit);
    const isGoodEnd = /[ |]$/.test(piece) || unit === "(";
    const isFull = length > LONGEST_PIECE - (isGoodEnd ? 12 : 0);
    pieces.push(...(isFull && piece !== "" ? [piece, unit] : [piece + unit]));
  }
  return atom(pieces.map(spell).join(" "));
}

function escapeCodePoint(char: string): string {
  const hex = (char.codePointAt(0) ?? 0).toString(16);
  if (hex.length <= 2) return `\\x${hex.padStart(2, "0")}`;
  return hex.length <= 4 ? `\\u${hex.padStart(4, "0")}` : `\\U${hex.padStart(8, "0")}`;
}

export function fitsInt(value: Datum): boolean {
  return typeof value === "bigint" && BigInt.asIntN(32, value) === value;
}

/** Whether PySpark gives the plain Python value this very type. */
export function isPlainlyTyped(value: Datum, type: DataType): boolean {
  if (value === null) return type.kind === "void";
  if (type.kind === "bigint") return !fitsInt(value);
  return ["boolean", "int", "double", "string"].includes(type.kind);
}

/** None, a bool, a number or a str. */
export function plainLiteral(value: Datum, type: DataType, spelling: Spelling): Code {
  if (value === null) return atom("None");
  if (typeof value === "boolean") return atom(value ? "True" : "False");
  if (typeof value === "string") return splitString(value);
  if (typeof value === "object") throw new Error(`a ${type.kind} has no plain literal`);
  if (typeof value === "number" && !Number.isFinite(value)) {
    const name = Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
    return invoke(spelling.builtin("float"), stringLiteral(name));
  }
  const text = isIntegral(type) ? String(value) : floatText(Number(value));
  return { text, precedence: text.startsWith("-") ? UNARY : ATOM };
}

function floatText(value: number): string {
  if (Object.is(value, -0)) return "-0.0";
  const text = Math.abs(value) >= 1e16 ? value.toExponential() : String(value);
  return /[.e]/.test(text) ? text.replace("e+", "e") : `${text}.0`;
}

export function castTo(code: Code, type: DataType): Code {
  return method(code, "cast", stringLiteral(type.kind === "bigint" ? "long" : typeToDdl(type)));
}

/** A literal as a Column of exactly its type. */
export function literalColumn(value: Datum, type: DataType, spelling: Spelling): Code {
  const call = (name: string, ...args: Code[]): Code =>
    invoke(spelling.sparkFunction(name), ...args);
  if (isPlainlyTyped(value, type)) return call("lit", plainLiteral(value, type, spelling));
  if (value === null) return castTo(call("lit", atom("None")), type);
  switch (type.kind) {
    case "binary":
      return call("lit", bytesLiteral(value as Uint8Array));
    case "decimal":
      return castTo(call("lit", stringLiteral(decimalText(value as bigint, type.scale))), type);
    case "date": {
      const [day = ""] = new Date((value as number) * MILLISECONDS_A_DAY).toISOString().split("T");
      return castTo(call("lit", stringLiteral(day)), type);
    }
    case "timestamp":
      return call("timestamp_micros", call("lit", atom((value as bigint).toString())));
    case "array":
      if ((value as Datum[]).length > 0) break;
      return type.element.kind === "void" ? call("array") : castTo(call("array"), type);
    case "map":
      if ((value as MapDatum).keys.length > 0) break;
      return type.key.kind === "void" ? call("create_map") : castTo(call("create_map"), type);
    case "struct":
      break;
    default:
      return castTo(call("lit", plainLiteral(value, type, spelling)), type);
  }
  throw new Error(`a ${type.kind} with items is a call, not a literal`);
}

function bytesLiteral(bytes: Uint8Array): Code {
  const spell = (byte: number): string => {
    const char = String.fromCharCode(byte);
    return ESCAPES[char] ?? (byte >= 0x20 && byte < 0x7f ? char : escapeCodePoint(char));
  };
  return atom(`b"${Array.from(bytes, spell).join("")}"`);
}

function decimalText(unscaled: bigint, scale: number): string {
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, "0");
  const whole = `${unscaled < 0n ? "-" : ""}${digits.slice(0, digits.length - scale)}`;
  return scale > 0 ? `${whole}.${digits.slice(-scale)}` : whole;
}
