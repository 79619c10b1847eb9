/** Strings: finding, cutting and replacing plain text. Positions count code points from 1. */

import { fail, failOrNull } from "../errors.js";
import { codePointLength, hasSurrogates, sliceCodePoints } from "../values/text.js";
import { builtin } from "./builtin.js";
import { byFirstType, cachingLast, signature, signatureFor } from "./signature.js";

const INT_MAX = 2 ** 31 - 1;
const SHORT = 16;

function startsWithSurrogates(text: string, length: number): boolean {
  for (let i = Math.min(length, text.length) - 1; i >= 0; i--) {
    if ((text.charCodeAt(i) & 0xf800) === 0xd800) return true;
  }
  return false;
}

function cut<Items extends { length: number; slice(start: number, end: number): Items }>(
  items: Items,
  position: number,
  length: number = INT_MAX,
): Items {
  const start = position > 0 ? position - 1 : position < 0 ? items.length + position : 0;
  return items.slice(Math.max(0, start), Math.max(0, start + length));
}

function substringOf(text: string, position: number, length: number = INT_MAX): string {
  // A short prefix is the common case, and only that prefix needs checking.
  const isPrefix = position === 1 && length >= 0 && length <= SHORT;
  if (isPrefix ? startsWithSurrogates(text, length) : hasSurrogates(text)) {
    return cut(Array.from(text), position, length).join("");
  }
  const start = position > 0 ? position - 1 : position < 0 ? text.length + position : 0;
  return text.slice(Math.max(0, start), Math.max(0, start + length));
}

function positionOf(part: string, text: string, from: number = 1): number {
  if (from < 1) return 0;
  if (part === "") return 1;
  if (!hasSurrogates(text)) return text.indexOf(part, from - 1) + 1;
  const index = text.indexOf(part, sliceCodePoints(text, 0, from - 1).length);
  return index < 0 ? 0 : codePointLength(text.slice(0, index)) + 1;
}

/** Occurrences may overlap. */
function beforeOccurrence(text: string, delimiter: string, count: number): string {
  if (delimiter === "" || count === 0) return "";
  let index = count > 0 ? -1 : text.length;
  for (let left = Math.abs(count); left > 0; left--) {
    if (count > 0) index = text.indexOf(delimiter, index + 1);
    else index = index === 0 ? -1 : text.lastIndexOf(delimiter, index - 1);
    if (index < 0) return text;
  }
  return count > 0 ? text.slice(0, index) : text.slice(index + delimiter.length);
}

function translator(from: string, to: string): (text: string) => string {
  const targets = Array.from(to);
  const table = new Map<string, string>();
  Array.from(from).forEach((character, index) => {
    // Spark marks a deleted character with NUL, so a NUL target deletes too.
    const target = targets[index] === "\0" ? "" : (targets[index] ?? "");
    if (!table.has(character)) table.set(character, target);
  });
  const escapes = [...table.keys()].map((key) => `\\u{${key.codePointAt(0)?.toString(16)}}`);
  const pattern = new RegExp(`[${escapes.join("")}]`, "gu");
  if (to === "") return (text) => text.replace(pattern, "");
  return (text) => text.replace(pattern, (character) => table.get(character) as string);
}

export const substring = builtin("substring", ["column", "value", "value?"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 50,
  python: ["cii", "substr cc?c"],
  resolve: byFirstType(
    { binary: signature(["binary", "int", "int"], "binary", cut<Uint8Array>) },
    signature(["string", "int", "int"], "string", substringOf),
  ),
  cases: [
    "substring(text, index, index2)",
    "substring(text, index)",
    "substring('a😀cdef', int, int2)",
    "substring(bytes, index, 2)",
  ],
});

export const substr = builtin("substr", ["column", "value", "value?"], {
  ...substring.builtin,
  python: ["cc?c"],
  cases: ["substr(text, index, 2)", "substr(text, 2L)"],
});

export const left = builtin("left", ["column", "value"], {
  since: "2.3",
  nulls: "strict",
  canFail: false,
  cost: 50,
  python: ["cc"],
  resolve: signature(["string", "int"], "string", (text, count) => substringOf(text, 1, count)),
  cases: ["left(text, index)"],
});

export const right = builtin("right", ["column", "value"], {
  since: "2.3",
  nulls: "strict",
  canFail: false,
  cost: 50,
  python: ["cc"],
  resolve: signature(["string", "int"], "string", (text, count) =>
    count <= 0 ? "" : substringOf(text, -count),
  ),
  cases: ["right(text, index)"],
});

export const contains = builtin("contains", ["column", "value"], {
  since: "3.3",
  nulls: "strict",
  canFail: false,
  cost: 20,
  python: ["cc"],
  resolve: signature(["string", "string"], "boolean", (text, part) => text.includes(part)),
  cases: ["contains(text, part)"],
});

export const startswith = builtin("startswith", ["column", "value"], {
  since: "3.3",
  nulls: "strict",
  canFail: false,
  cost: 20,
  python: ["cc"],
  resolve: signature(["string", "string"], "boolean", (text, part) => text.startsWith(part)),
  cases: ["startswith(text, part)"],
});

export const endswith = builtin("endswith", ["column", "value"], {
  since: "3.3",
  nulls: "strict",
  canFail: false,
  cost: 20,
  python: ["cc"],
  resolve: signature(["string", "string"], "boolean", (text, part) => text.endsWith(part)),
  cases: ["endswith(text, part)"],
});

export const instr = builtin("instr", ["column", "value"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 20,
  python: ["cs"],
  resolve: signature(["string", "string"], "int", (text, part) => positionOf(part, text)),
  cases: ["instr(text, part)"],
});

/** A NULL start gives 0. */
export const locate = builtin("locate", ["value", "column", "value?"], {
  since: "1.5",
  nulls: "custom",
  canFail: false,
  cost: 20,
  python: ["sc?i", "position cc?c"],
  resolve: signature(
    ["string", "string", "int"],
    "int",
    (part: string | null, text: string | null, from: number | null = 1) => {
      if (from === null) return 0;
      return part === null || text === null ? null : positionOf(part, text, from);
    },
  ),
  cases: ["locate(part, text)", "locate(part, text, index)", "locate('a', 'a😀aa', index)"],
});

export const position = builtin("position", ["value", "column", "value?"], {
  ...locate.builtin,
  python: ["cc?c"],
  since: "2.3",
  cases: ["position(part, text, 2)"],
});

export const replace = builtin("replace", ["column", "value", "value?"], {
  since: "2.3",
  nulls: "strict",
  canFail: false,
  cost: 120,
  python: ["cc?c"],
  resolve: signature(["string", "string", "string"], "string", (text, search, replacement = "") => {
    if (search === "") return text;
    let replaced = "";
    let start = 0;
    for (let at = text.indexOf(search); at >= 0; at = text.indexOf(search, start)) {
      replaced += text.slice(start, at) + replacement;
      start = at + search.length;
    }
    return start === 0 ? text : replaced + text.slice(start);
  }),
  cases: ["replace(text, part, '$&')", "replace(text, part)", "replace(text, 'a', part)"],
});

export const translate = builtin("translate", ["column", "value", "value"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 800,
  python: ["css"],
  resolve: signatureFor(["string", "string", "string"], "string", () => {
    const translatorOf = cachingLast((from) => cachingLast((to) => translator(from, to)));
    return (text, from, to) => translatorOf(from)(to)(text);
  }),
  cases: ["translate(text, part, part2)", "translate(text, 'aba😀 ', '1😀3')"],
});

export const overlay = builtin("overlay", ["column", "column", "value", "value?"], {
  since: "3.0",
  nulls: "strict",
  canFail: false,
  python: ["ccn?n"],
  resolve: signature(["string", "string", "int", "int"], "string", (text, part, at, count = -1) => {
    const replaced = count >= 0 ? count : codePointLength(part);
    return substringOf(text, 1, at - 1) + part + substringOf(text, at + replaced);
  }),
  cases: ["overlay(text, part, index)", "overlay(text, '_', index, index2)"],
});

export const substringIndex = builtin("substring_index", ["column", "value", "value"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 120,
  python: ["csi"],
  resolve: signature(["string", "string", "int"], "string", beforeOccurrence),
  cases: ["substring_index(text, part, index)", "substring_index('aaaa,a', 'aa', index)"],
});

export const splitPart = builtin("split_part", ["column", "value", "value"], {
  since: "3.3",
  nulls: "strict",
  canFail: true,
  cost: 600,
  python: ["ccc"],
  resolve: signature(["string", "string", "int"], "string", (text, delimiter, number) => {
    if (number === 0) fail("split_part counts from 1, or from -1");
    const parts = delimiter === "" ? [text] : text.split(delimiter);
    return parts.at(number > 0 ? number - 1 : number) ?? "";
  }),
  cases: ["split_part(text, part, index)"],
});

export const elt = builtin("elt", ["column", "column", "...column"], {
  since: "2.0",
  nulls: "custom",
  canFail: true,
  python: ["c*"],
  resolve: (call) =>
    call.apply({
      inputs: call.args.map((_, index) => ({ kind: index === 0 ? "int" : "string" })),
      type: { kind: "string" },
      run: (number: number | null, ...texts: (string | null)[]) => {
        if (number === null) return null;
        const text = texts[number - 1];
        return text === undefined ? failOrNull(call.ansi, `elt has no item ${number}`) : text;
      },
    }),
  cases: ["elt(index, part, 'b', 3)"],
});

export const levenshtein = builtin("levenshtein", ["column", "column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  resolve: signature(["string", "string"], "int", (first, second) => {
    const target = Array.from(second);
    const costs = Array.from({ length: target.length + 1 }, (_, index) => index);
    for (const character of first) {
      let diagonal = costs[0] as number;
      costs[0] = diagonal + 1;
      target.forEach((other, j) => {
        const above = costs[j + 1] as number;
        const substitution = diagonal + Number(character !== other);
        costs[j + 1] = Math.min(substitution, above + 1, (costs[j] as number) + 1);
        diagonal = above;
      });
    }
    return costs[target.length] as number;
  }),
  cases: ["levenshtein(text, text2)"],
});
