/** Java's anchors and its dot, whose meaning depends on the flags, as JavaScript source. */

import { shorthandSet, toAtom } from "./classes.js";
import type { CharacterSet, Flags } from "./classes.js";

const LINE_END = String.raw`\n\r\x85\u2028\u2029`;
const NOT_INSIDE_CRLF = String.raw`(?!(?<=\r)\n)`;

export function dot({ dotAll, unixLines }: Flags): string {
  if (dotAll) return "[^]";
  return unixLines ? String.raw`[^\n]` : `[^${LINE_END}]`;
}

/** In multiline mode, Java's `^` never matches at the very end. */
export function lineStart({ multiline, unixLines }: Flags): string {
  if (!multiline) return "^";
  if (unixLines) return String.raw`(?<![^\n])(?!$)`;
  return `(?<![^${LINE_END}])${NOT_INSIDE_CRLF}(?!$)`;
}

export function lineEnd({ multiline, unixLines }: Flags): string {
  if (unixLines) return multiline ? String.raw`(?=\n|$)` : String.raw`(?=\n?$)`;
  const ahead = multiline ? `(?=[${LINE_END}]|$)` : String.raw`(?=(?:\r\n|[${LINE_END}])?$)`;
  return ahead + NOT_INSIDE_CRLF;
}

/** As in Java 17, where any letter or digit is part of a word, and so are the marks on it. */
export function wordBoundary(flags: Flags, negated: boolean): string {
  const word = flags.unicodeClasses
    ? toAtom(shorthandSet("w", flags) as CharacterSet)
    : String.raw`[\p{L}\p{Nd}_]`;
  const marked = String.raw`[\p{L}\p{Nd}]\p{Mn}`;
  const before = `${word}|${marked}+`;
  const after = String.raw`${word}|(?<=${marked}*)\p{Mn}`;
  const [same, other] = negated ? ["=", "!"] : ["!", "="];
  return `(?:(?<=${before})(?${same}${after})|(?<!${before})(?${other}${after}))`;
}

export const LINE_BREAK = String.raw`(?:\r\n|[\n-\r\x85\u2028\u2029])`;
