/** JavaScript's whitespace, which is more than the space that Spark trims. */

import { call, text } from "../../../compiler/terms/build.js";
import type { Term } from "../../../compiler/terms/term.js";
import { STRING } from "../../../engine/types.js";
import { idiom } from "./idioms.js";

export const ASCII_SPACES = " \t\n\v\f\r";
const SPACES = `${ASCII_SPACES}\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff`;

/** The inside of a character class in Java's syntax, where `\s` is ASCII. */
export const SPACE_CLASS = String.raw`\s\p{Z}\uFEFF`;

const trimmed = idiom(
  "trim_whitespace",
  "Trims all that JavaScript counts as whitespace, not only spaces.",
  { text: STRING },
  (args) => call("btrim", args.text, text(SPACES)),
);

export function trimWhitespace(term: Term): Term {
  return trimmed({ text: term });
}
