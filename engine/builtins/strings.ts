/** Strings: case, length, joining, trimming and padding. */

import type { Datum } from "../expression.js";
import { BINARY, STRING } from "../types.js";
import { codePointLength, sliceCodePoints } from "../values/text.js";
import { builtin } from "./builtin.js";
import type { Resolver } from "./builtin.js";
import { byFirstType, cachingLast, signature, signatureFor } from "./signature.js";

type Piece = string | null | readonly (string | null)[];

/** Trims the given characters, or spaces. */
function trimmer(sides: "start" | "end" | "both", charactersFirst: boolean): Resolver {
  return signatureFor(["string", "string"], "string", (call) => {
    const setOf = cachingLast(codePointTest);
    const trim = (text: string, characters: string = " "): string => {
      const isTrimmed = setOf(characters);
      let start = 0;
      let end = text.length;
      while (sides !== "end" && start < end) {
        const code = text.codePointAt(start) as number;
        if (!isTrimmed(code)) break;
        start += code > 0xffff ? 2 : 1;
      }
      while (sides !== "start" && end > start) {
        const last = text.charCodeAt(end - 1);
        const width = last >= 0xdc00 && last <= 0xdfff && end - start > 1 ? 2 : 1;
        if (!isTrimmed(width === 1 ? last : (text.codePointAt(end - 2) as number))) break;
        end -= width;
      }
      return end - start === text.length ? text : text.slice(start, end);
    };
    const swapped = (characters: string, text: string): string => trim(text, characters);
    return charactersFirst && call.args.length === 2 ? swapped : trim;
  });
}

function codePointTest(characters: string): (code: number) => boolean {
  const codes = new Set(Array.from(characters, (character) => character.codePointAt(0)));
  const ascii = Uint8Array.from({ length: 128 }, (_, code) => Number(codes.has(code)));
  return (code) => (code < 128 ? ascii[code] === 1 : codes.has(code));
}

function padder(join: (text: string, padding: string) => string): Resolver {
  return signature(["string", "int", "string"], "string", (text, width, pad = " ") => {
    const missing = width - codePointLength(text);
    if (missing <= 0 || pad === "") return sliceCodePoints(text, 0, Math.max(0, width));
    const repeated = pad.repeat(Math.ceil(missing / codePointLength(pad)));
    return join(text, pad.length === 1 ? repeated : sliceCodePoints(repeated, 0, missing));
  });
}

const resolveConcat: Resolver = (call) => {
  const { types } = call;
  if (types.some((type) => type.kind === "array")) {
    const type = call.commonType(types);
    const run = (...arrays: Datum[][]): Datum => ([] as Datum[]).concat(...arrays);
    const args = call.args.map((arg) => call.cast(arg, type));
    return call.apply({ type, run }, args);
  }
  if (types.length > 0 && types.every((type) => type.kind === "binary")) {
    return call.apply({ type: BINARY, run: (...parts: Uint8Array[]) => Buffer.concat(parts) });
  }
  return call.apply({
    inputs: types.map(() => STRING),
    type: STRING,
    inline: (...parts) => parts.join(" + ") || '""',
  });
};

function joinPieces(separator: string | null, ...pieces: Piece[]): string | null {
  if (separator === null) return null;
  let joined: string | undefined;
  for (const piece of pieces) {
    if (typeof piece === "string") {
      joined = joined === undefined ? piece : joined + separator + piece;
    } else if (piece !== null) {
      for (const item of piece) {
        if (item !== null) joined = joined === undefined ? item : joined + separator + item;
      }
    }
  }
  return joined ?? "";
}

function titleCase(letter: string): string {
  const digraph = "ǅǈǋǲ".split("").find((title) => title.toLowerCase() === letter);
  if (/[\u10d0-\u10ff]/.test(letter)) return letter;
  // Greek with a subscript iota has a title form, though its upper case is two letters.
  const code = letter.charCodeAt(0);
  if (/[ᾀ-ᾇᾐ-ᾗᾠ-ᾧ]/.test(letter)) return String.fromCharCode(code + 8);
  if (/[ᾳῃῳ]/.test(letter)) return String.fromCharCode(code + 9);
  const upper = letter.toUpperCase();
  return digraph ?? (codePointLength(upper) === 1 ? upper : letter);
}

export const upper = builtin("upper", ["column"], {
  since: "1.0",
  nulls: "strict",
  canFail: false,
  cost: 120,
  resolve: signature(["string"], "string", (text) => text.toUpperCase()),
  cases: ["upper(text)", "upper(double)", "upper(ints)"],
});

export const lower = builtin("lower", ["column"], {
  since: "1.0",
  nulls: "strict",
  canFail: false,
  cost: 120,
  resolve: signature(["string"], "string", (text) => text.toLowerCase()),
  cases: ["lower(text)"],
});

export const initcap = builtin("initcap", ["column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 800,
  resolve: signature(["string"], "string", (text) =>
    text.toLowerCase().replace(/(?<=^| )[^ ]/gu, titleCase),
  ),
  cases: ["initcap(ascii)", "initcap('élan ǆ ÉCOLE აბ ᾳδ ᾀ')"],
});

export const length = builtin("length", ["column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 80,
  resolve: byFirstType(
    { binary: signature(["binary"], "int", (bytes) => bytes.length) },
    signature(["string"], "int", codePointLength),
  ),
  cases: ["length(text)", "length(bytes)", "length(int)"],
});

export const octetLength = builtin("octet_length", ["column"], {
  since: "2.3",
  nulls: "strict",
  canFail: false,
  resolve: byFirstType(
    { binary: length.builtin.resolve },
    signature(["string"], "int", (text) => Buffer.byteLength(text)),
  ),
  cases: ["octet_length(text)", "octet_length(bytes)"],
});

export const concat = builtin("concat", ["...column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 50,
  costPerElement: 25,
  resolve: resolveConcat,
  cases: [
    "concat(text, part)",
    "concat(part, int, '-', bool)",
    "concat(bytes, bytes2)",
    "concat(ints, doubles)",
    "concat(texts, array())",
    "concat()",
  ],
});

export const concatWs = builtin("concat_ws", ["value", "...column"], {
  since: "1.5",
  nulls: "custom",
  nullWhere: "first",
  canFail: false,
  cost: 50,
  python: ["sc*"],
  resolve: (call) =>
    call.apply({
      inputs: call.types.map((type, index) =>
        type.kind === "array" && index > 0 ? { kind: "array", element: STRING } : STRING,
      ),
      type: STRING,
      run: joinPieces,
    }),
  cases: ["concat_ws(part, text, index)", "concat_ws('|', texts, part, ints)", "concat_ws(part)"],
});

export const btrim = builtin("btrim", ["column", "value?"], {
  since: "3.2",
  nulls: "strict",
  canFail: false,
  cost: 450,
  python: ["c?c"],
  resolve: trimmer("both", false),
  cases: ["btrim(text)", "btrim(text, part)", "btrim(text, ' \\t\\n\\u00a0a😀')"],
});

/** As in Spark SQL, the characters come first when they are given: `trim(lit("x"), "name")`. */
export const trim = builtin("trim", ["column", "column?"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 50,
  python: ["c"],
  resolve: trimmer("both", true),
  cases: ["trim(text)", "trim(part, text)"],
});

/** As in Spark SQL, the characters come first when they are given. */
export const ltrim = builtin("ltrim", ["column", "column?"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 450,
  python: ["c"],
  resolve: trimmer("start", true),
  cases: ["ltrim(text)", "ltrim(part, text)"],
});

/** As in Spark SQL, the characters come first when they are given. */
export const rtrim = builtin("rtrim", ["column", "column?"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 450,
  python: ["c"],
  resolve: trimmer("end", true),
  cases: ["rtrim(text)", "rtrim(part, text)"],
});

export const lpad = builtin("lpad", ["column", "value", "value?"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 50,
  python: ["cis"],
  resolve: padder((text, padding) => padding + text),
  cases: ["lpad(text, index, part)", "lpad(part, index, 'x😀')", "lpad(int, 5)"],
});

export const rpad = builtin("rpad", ["column", "value", "value?"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 50,
  python: ["cis"],
  resolve: padder((text, padding) => text + padding),
  cases: ["rpad(text, index, part)", "rpad(part, index)"],
});

export const repeat = builtin("repeat", ["column", "value"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 50,
  python: ["ci"],
  resolve: signature(["string", "int"], "string", (text, count) => text.repeat(Math.max(0, count))),
  cases: ["repeat(part, index)"],
});

export const reverse = builtin("reverse", ["column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 50,
  costPerElement: 25,
  resolve: byFirstType(
    {
      array: (call) =>
        call.apply({ type: call.type(0), run: (items: readonly Datum[]) => items.toReversed() }),
    },
    signature(["string"], "string", (text) => Array.from(text).reverse().join("")),
  ),
  cases: ["reverse(text)", "reverse(ints)", "reverse(int)"],
});

export const ascii = builtin("ascii", ["column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  resolve: signature(["string"], "int", (text) => text.codePointAt(0) ?? 0),
  cases: ["ascii(text)", "ascii(part)"],
});

/** The character whose code is the number modulo 256. */
export const chr = builtin("chr", ["column"], {
  since: "2.3",
  nulls: "strict",
  canFail: false,
  python: ["char c"],
  resolve: signature(["bigint"], "string", (code) =>
    code < 0n ? "" : String.fromCharCode(Number(code & 255n)),
  ),
  cases: ["chr(long)", "chr(index + 230)"],
});

export const char = builtin("char", ["column"], { ...chr.builtin, cases: ["char(int)"] });
