/** Text to bytes and back, and numbers in other bases. */

import { fail } from "../errors.js";
import { asBuffer, decodeUtf8, encodeUtf8 } from "../values/text.js";
import { builtin } from "./builtin.js";
import { byFirstType, signature, signatureFor } from "./signature.js";

interface Charset {
  readonly encode: (text: string) => Uint8Array;
  readonly decode: (bytes: Uint8Array) => string;
}

const ULONG_MAX = 2n ** 64n - 1n;

function singleByte(last: number): Charset {
  return {
    encode: (text) =>
      Uint8Array.from(Array.from(text), (character) => {
        const code = character.codePointAt(0) as number;
        return code <= last ? code : fail(`The charset has no ${JSON.stringify(character)}`);
      }),
    decode: (bytes) =>
      bytes.every((byte) => byte <= last) ? asBuffer(bytes).toString("latin1") : malformed(),
  };
}

function malformed(): never {
  return fail("The bytes are not valid in the charset");
}

function strictDecoder(label: string, ignoreBOM: boolean = true): Charset["decode"] {
  return (bytes) => {
    try {
      return new TextDecoder(label, { fatal: true, ignoreBOM }).decode(bytes);
    } catch {
      return malformed();
    }
  };
}

function encodeBigEndian(text: string): Uint8Array {
  return Buffer.from(text, "utf16le").swap16();
}

const CHARSETS = new Map<string, Charset>([
  ["utf-8", { encode: encodeUtf8, decode: strictDecoder("utf-8") }],
  ["us-ascii", singleByte(0x7f)],
  ["iso-8859-1", singleByte(0xff)],
  ["utf-16be", { encode: encodeBigEndian, decode: strictDecoder("utf-16be") }],
  [
    "utf-16le",
    { encode: (text) => Buffer.from(text, "utf16le"), decode: strictDecoder("utf-16le") },
  ],
  [
    "utf-16",
    {
      encode: (text) => encodeBigEndian(text && `\ufeff${text}`),
      decode: (bytes) =>
        strictDecoder(
          bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-16be",
          false,
        )(bytes),
    },
  ],
]);

function charsetNamed(name: string): Charset {
  return CHARSETS.get(name.toLowerCase()) ?? fail(`Unknown charset ${JSON.stringify(name)}`);
}

function bytesToHex(bytes: Uint8Array): string {
  return asBuffer(bytes).toString("hex").toUpperCase();
}

/** Reads digits up to the first that is not one, as an unsigned 64-bit number. */
function convertBase(text: string, from: number, to: number, ansi: boolean): string | null {
  const digits = text.replace(/^ +| +$/g, "");
  if (digits === "" || [from, Math.abs(to)].some((base) => base < 2 || base > 36)) return null;
  let isNegative = digits.startsWith("-");
  let value = 0n;
  for (const character of digits.slice(Number(isNegative))) {
    const digit = parseInt(character, from);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(from) + BigInt(digit);
    if (value > ULONG_MAX) value = ansi ? fail("Overflow in conv") : ULONG_MAX;
  }
  const isHigh = value >= 2n ** 63n;
  if (isNegative && to > 0) value = isHigh ? ULONG_MAX : BigInt.asUintN(64, -value);
  if (to < 0 && isHigh) [value, isNegative] = [BigInt.asUintN(64, -value), true];
  return (isNegative && to < 0 ? "-" : "") + value.toString(Math.abs(to)).toUpperCase();
}

/** From Spark 4 it fails on a character that the charset lacks, which UTF-8 never does. */
export const encode = builtin("encode", ["column", "value"], {
  since: "1.5",
  nulls: "strict",
  canFail: true,
  python: ["cs"],
  resolve: signature(["string", "string"], "binary", (text, name) =>
    charsetNamed(name).encode(text),
  ),
  cases: [...CHARSETS.keys()].map((name) => `encode(text, '${name.toUpperCase()}')`),
});

/** From Spark 4 it fails on malformed bytes. */
export const decode = builtin("decode", ["column", "value"], {
  since: "1.5",
  nulls: "strict",
  canFail: true,
  python: ["cs"],
  resolve: signature(["binary", "string"], "string", (data, name) =>
    charsetNamed(name).decode(data),
  ),
  cases: [...CHARSETS.keys()].map((name) => `decode(bytes, '${name}')`),
});

/** Breaks the text with CR LF after every 76 characters. */
export const base64 = builtin("base64", ["column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 200,
  resolve: signature(["binary"], "string", (bytes) =>
    asBuffer(bytes)
      .toString("base64")
      .replace(/.{76}(?=.)/g, "$&\r\n"),
  ),
  cases: ["base64(bytes)", "base64(text)", "base64(repeat('abc', index * 19))"],
});

/** Skips characters outside the alphabet, and fails on bad padding. */
export const unbase64 = builtin("unbase64", ["column"], {
  since: "1.5",
  nulls: "strict",
  canFail: true,
  resolve: signature(["string"], "binary", (text) => {
    const [, body = "", tail = ""] = /^([^=]*)([^]*)$/.exec(text) ?? [];
    const digits = body.replace(/[^A-Za-z\d+/]/g, "");
    const padding = [/^$/, /(?!)/, /^$|^==[^A-Za-z\d+/]*$/, /^$|^=[^A-Za-z\d+/]*$/];
    if (!padding[digits.length % 4]?.test(tail)) fail("The text is not valid base64");
    return Buffer.from(digits, "base64");
  }),
  cases: ["unbase64(coded)", "unbase64(base64(text))"],
});

export const hex = builtin("hex", ["column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 200,
  resolve: byFirstType(
    {
      string: signature(["binary"], "string", bytesToHex),
      binary: signature(["binary"], "string", bytesToHex),
    },
    signature(["bigint"], "string", (n) => BigInt.asUintN(64, n).toString(16).toUpperCase()),
  ),
  cases: ["hex(long)", "hex(int)", "hex(text)", "hex(bytes)"],
});

export const unhex = builtin("unhex", ["column"], {
  since: "1.5",
  nulls: "propagates",
  canFail: false,
  resolve: signature(["string"], "binary", (text) =>
    /^[\da-f]*$/i.test(text) ? Buffer.from(text.length % 2 ? `0${text}` : text, "hex") : null,
  ),
  cases: ["unhex(coded)", "unhex(numeral)"],
});

export const bin = builtin("bin", ["column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  resolve: signature(["bigint"], "string", (n) => BigInt.asUintN(64, n).toString(2)),
  cases: ["bin(long)", "bin(index)"],
});

export const conv = builtin("conv", ["column", "value", "value"], {
  since: "1.5",
  nulls: "propagates",
  canFail: true,
  cost: 200,
  python: ["cii"],
  resolve: signatureFor(
    ["string", "int", "int"],
    "string",
    ({ ansi }) =>
      (text, from, to) =>
        convertBase(text, from, to, ansi),
  ),
  cases: ["conv(numeral, 10, 16)", "conv(numeral, 16, -10)", "conv(coded, 36, index)"],
});

export const urlEncode = builtin("url_encode", ["column"], {
  since: "3.4",
  nulls: "strict",
  canFail: false,
  resolve: signature(["string"], "string", (text) =>
    text.replace(/[^\w.*-]/gu, (character) =>
      character === " " ? "+" : bytesToHex(encodeUtf8(character)).replace(/../g, "%$&"),
    ),
  ),
  cases: ["url_encode(text)", "url_encode(url)"],
});

function decodeUrl(text: string): string | null {
  if (/%(?![\da-f]{2})/i.test(text)) return null;
  return text
    .replaceAll("+", " ")
    .replace(/(?:%..)+/g, (run) => decodeUtf8(Buffer.from(run.replaceAll("%", ""), "hex")));
}

export const urlDecode = builtin("url_decode", ["column"], {
  since: "3.4",
  nulls: "strict",
  canFail: true,
  resolve: signature(
    ["string"],
    "string",
    (text) => decodeUrl(text) ?? fail(`Cannot decode ${JSON.stringify(text)} as a URL`),
  ),
  cases: ["url_decode(url)", "url_decode(coded)"],
});

export const tryUrlDecode = builtin("try_url_decode", ["column"], {
  since: "4.0",
  nulls: "propagates",
  canFail: false,
  python: [],
  resolve: signature(["string"], "string", decodeUrl),
  cases: ["try_url_decode(coded)"],
});
