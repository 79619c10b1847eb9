/** `ord`, `chr`, stepped slices, and the `string` module. */

import { refuse } from "../../../../compiler/refusal.js";
import {
  and,
  applyIdiom,
  call,
  cast,
  integer,
  not,
  NULL,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import { overElements } from "../../../../compiler/terms/lambdas.js";
import { isWithin, rangeOf } from "../../../../compiler/terms/ranges.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { BIGINT, INT } from "../../../../engine/types.js";
import { expectInteger, expectText, present, take } from "../arguments.js";
import { integerStep } from "../arithmetic.js";
import { isNone, isOfClass } from "../classes.js";
import type { Builtin, Domain, Operator } from "../domain.js";
import { sliceText } from "../subscripts.js";
import { capitalize, LOWERCASE_LETTERS, UPPERCASE_LETTERS } from "./casing.js";
import { isEmpty, lengthOf, ONE, parametersOf, replaceMatches, ZERO } from "./shared.js";
import { patternFor, splitWords } from "./splitting.js";

const LAST_CODE = 0x10ffff;
const LONGEST_STEP = 10_000n;

const DIGITS = "0123456789";
const PUNCTUATION = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
const ASCII_WHITESPACE = " \t\n\r\v\f";

const STRING_CONSTANTS: Readonly<Record<string, string>> = {
  ascii_letters: LOWERCASE_LETTERS + UPPERCASE_LETTERS,
  ascii_lowercase: LOWERCASE_LETTERS,
  ascii_uppercase: UPPERCASE_LETTERS,
  digits: DIGITS,
  hexdigits: `${DIGITS}abcdefABCDEF`,
  octdigits: "01234567",
  printable: DIGITS + LOWERCASE_LETTERS + UPPERCASE_LETTERS + PUNCTUATION + ASCII_WHITESPACE,
  punctuation: PUNCTUATION,
  whitespace: ASCII_WHITESPACE,
};

function isBetween(code: Term, least: number, most: number): Term {
  return and(call(">=", code, integer(least)), call("<=", code, integer(most)));
}

const CHR: Idiom = {
  name: "chr",
  doc: "The character with this code, also beyond the 256 that F.char knows.",
  parameters: parametersOf({ code: BIGINT }),
  expand: ([code = ZERO]) =>
    when(isBetween(code, 0, LAST_CODE), call("format_string", text("%c"), cast(code, INT))),
  nullWhere: ([code = ZERO]) => not(isBetween(code, 0, LAST_CODE)),
  shorten: ([code = ZERO]) =>
    isWithin(rangeOf(code), { least: 0n, most: 255n }) ? call("chr", code) : null,
};

const chr: Builtin = (args, run) => {
  const code = expectInteger(take(args, "i")[0], run);
  run.throwIf(not(isBetween(code, 0, LAST_CODE)), "ValueError");
  return applyIdiom(CHR, code);
};

const ord: Builtin = (args, run) => {
  const [value] = take(args, "c");
  if (isOfClass(value, "bytes")) refuse("`ord` of bytes has no translation");
  const character = expectText(value, run);
  run.throwIf(not(call("=", lengthOf(character), ONE)), "TypeError");
  return call("ascii", character);
};

const capwords: Builtin = (args, run) => {
  const [given, between = NULL] = take(args, "=s", "=sep?");
  present(given, run, "AttributeError");
  const value = isOfClass(given, "str")
    ? given
    : run.mistyped("AttributeError", "`capwords` needs a str", given);
  const separator = isNone(between) ? null : expectText(between, run);
  if (separator?.reads === "columns")
    run.refuseLater("`capwords` with a separator that varies has no translation", value);
  if (separator) run.throwIf(isEmpty(separator), "ValueError");
  const words = separator
    ? call("split", value, patternFor(separator))
    : splitWords(value, [], run);
  const changed = overElements("transform", words, "word", (word) => capitalize(word, run));
  return call("array_join", changed, separator ?? text(" "));
};

/** The slices of text that `subscripts.ts` leaves. */
const steppedSlice: Operator = ([value, start = NULL, stop = NULL, step = NULL], run) => {
  const stride = isOfClass(step, "int") ? integerOf(step) : null;
  if (!isOfClass(value, "str") || stride === null || stride === 1n) return null;
  if (stride === 0n) return run.throw("ValueError");
  const distance = stride < 0n ? -stride : stride;
  if (distance > LONGEST_STEP) return null;
  const thinned = (part: Term): Term =>
    distance === 1n ? part : replaceMatches(part, `(?s)(.).{0,${distance - 1n}}`, "$1");
  if (stride > 0n) return thinned(sliceText(value, start, stop, run));
  // Index i of the text is index -1 - i of its reverse.
  const [from = NULL, to = NULL] = [start, stop].map((bound) => {
    if (isNone(bound)) return NULL;
    const index = isOfClass(bound, "int") ? bound : expectInteger(bound, run);
    return integerStep("-", integer(-1), cast(index, BIGINT));
  });
  return thinned(sliceText(call("reverse", value), from, to, run));
};

export const CHARACTERS: Domain = {
  constants: Object.fromEntries(
    Object.entries(STRING_CONSTANTS).map(([name, value]) => [
      `string.${name}`,
      (): Term => text(value),
    ]),
  ),
  functions: { "builtins.chr": chr, "builtins.ord": ord, "string.capwords": capwords },
  operators: { "[:]": steppedSlice },
};
