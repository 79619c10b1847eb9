/** Plain text inside Java's regular expressions. */

import { argOf, isCall, isLiteral, type Term } from "./term.js";

const SPECIAL = /[\\^$.|?*+()[\]{}]/g;
const SPECIAL_IN_CLASS = /[\\^[\]&-]/g;

/** The pattern that matches just this text. */
export function quotePattern(plain: string): string {
  return plain.replace(SPECIAL, "\\$&");
}

/** The inside of a character class that holds just these characters. */
export function quoteMembers(characters: string): string {
  return characters.replace(SPECIAL_IN_CLASS, "\\$&");
}

/** The text that a pattern matches, if it has no other meaning. */
export function unquotePattern(pattern: string): string | null {
  const isPlain = /^(?:[^\\^$.|?*+()[\]{}]|\\[^\p{L}\p{N}])+$/u.test(pattern);
  return isPlain ? pattern.replace(/\\(.)/gsu, "$1") : null;
}

/** Whether two occurrences can share a character, so that it matters from which end one looks. */
export function canOverlap(plain: string): boolean {
  for (let shift = 1; shift < plain.length; shift++) {
    if (plain.startsWith(plain.slice(shift))) return true;
  }
  return false;
}

/** The pattern for the last `count` occurrences of text that can't overlap. */
export function lastOccurrences(plain: string, count: number): string {
  const quoted = quotePattern(plain);
  return `(?s)${quoted}(?!${count === 1 ? `.*${quoted}` : `(?>.*?${quoted}){${count}}`})`;
}

/** The text whose characters a list holds, one to an element. */
export function spelledText(list: Term): Term | null {
  const isSpelled = isCall(list, "regexp_extract_all") && isLiteral(argOf(list, 1), "(?s).");
  return isSpelled ? argOf(list, 0) : null;
}
