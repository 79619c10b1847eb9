/** Numbers as text, and text as numbers. */

import { refuse } from "../../../compiler/refusal.js";
import {
  and,
  call,
  caseOf,
  cast,
  double,
  integer,
  text,
  when,
} from "../../../compiler/terms/build.js";
import { textOf } from "../../../compiler/terms/constants.js";
import { isInteger } from "../../../compiler/terms/ranges.js";
import { argOf, type Term } from "../../../compiler/terms/term.js";
import { BIGINT, decimalOf, DOUBLE, STRING } from "../../../engine/types.js";
import { alphabetOf, withAlphabet } from "./alphabets.js";
import { boundsOf, isWithin, withBounds } from "./bounds.js";
import { idiom } from "./idioms.js";
import { NAN, numberTerm } from "./values.js";
import { SPACE_CLASS, trimWhitespace } from "./whitespace.js";

const DECIMAL = String.raw`[+-]?(?:Infinity|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)`;
const MOST_FIXED_DIGITS = 6;

const doubleText = idiom(
  "number_text",
  "A number as JavaScript prints it: 1, not 1.0, and 1e+21, not 1.0E21.",
  { x: DOUBLE },
  ({ x }, local) => {
    const size = local("size", call("abs", x));
    const printed = local("printed", cast(x, STRING));
    const spelledOut = (scale: number): Term => cast(cast(x, decimalOf(38, scale)), STRING);
    const between = (least: number, limit: number): Term =>
      and(call(">=", size, double(least)), call("<", size, double(limit)));
    const plain = local(
      "plain",
      caseOf([
        { when: between(1e-3, 1e7), then: printed },
        { when: between(1e7, 1e21), then: spelledOut(17) },
        { when: between(1e-6, 1e-3), then: spelledOut(30) },
        { when: call("=", size, integer(0)), then: text("0.0") },
      ]),
    );
    const exponential = call(
      "replace",
      call("regexp_replace", printed, text(String.raw`(\.0)?E`), text("e+")),
      text("+-"),
      text("-"),
    );
    return call(
      "coalesce",
      call("regexp_replace", plain, text(String.raw`\.?0*$`), text("")),
      exponential,
    );
  },
);

export function numberText(term: Term): Term {
  if (term.kind === "literal") return text(String(Number(term.value)));
  const isWhole = isInteger(term) || (boundsOf(term).isWhole && isWithin(term, 2 ** 53));
  const printed = isWhole
    ? cast(isInteger(term) ? term : cast(term, BIGINT), STRING)
    : doubleText({ x: cast(term, DOUBLE) });
  return withAlphabet(printed, "ascii");
}

/** `x.toFixed(digits)`. */
export function fixedText(term: Term, digits: number): Term {
  if (digits > MOST_FIXED_DIGITS)
    refuse(`it prints a number with more than ${MOST_FIXED_DIGITS} decimals`);
  const doc = `toFixed(${digits}), which rounds the exact binary value, and a tie away from zero.`;
  const fixed = idiom(`to_fixed_${digits}`, doc, { x: DOUBLE }, ({ x }, local) => {
    const size = local("size", call("abs", x));
    const fraction = local("fraction", call("%", size, integer(1)));
    const isTie = local(
      "isTie",
      call("=", call("%", call("*", fraction, integer(2 ** (digits + 1))), integer(2)), integer(1)),
    );
    const nudged = when(isTie, call("+", fraction, double(1e-12)), fraction);
    const decimals = local(
      "decimals",
      cast(call("format_number", nudged, integer(digits)), decimalOf(digits + 1, digits)),
    );
    // A cast to decimal keeps only 17 digits of a double, so the whole part goes in two halves.
    const half = integer(2 ** 32);
    const high = local("high", cast(call("floor", call("/", size, half)), decimalOf(12, 0)));
    const low = local("low", cast(call("floor", call("%", size, half)), decimalOf(10, 0)));
    const total = call(
      "+",
      call("+", call("*", high, cast(half, decimalOf(10, 0))), low),
      decimals,
    );
    const sign = when(call("<", x, integer(0)), text("-"), text(""));
    return when(
      call("<", size, double(1e21)),
      call("concat", sign, cast(total, STRING)),
      doubleText({ x }),
    );
  });
  return withAlphabet(fixed({ x: cast(term, DOUBLE) }), "ascii");
}

function isFixedText(term: Term): boolean {
  return term.kind === "idiom" && term.idiom.name.startsWith("to_fixed_");
}

/** The cast stands under a test of its own, so that it fails on no row. */
function parsed(numeral: Term, otherwise: Term = NAN): Term {
  return call("coalesce", cast(call("nullif", numeral, text("")), DOUBLE), otherwise);
}

function inRadix(digits: Term, radix: number): Term {
  return cast(call("conv", digits, integer(radix), integer(10)), DOUBLE);
}

const strictNumber = idiom(
  "parse_number",
  "Number(text): 0 for a blank, and NaN for what is no number.",
  { text: STRING },
  (args, local) => {
    const trimmed = local("trimmed", trimWhitespace(args.text));
    const matches = (pattern: string): Term =>
      call("rlike", trimmed, text(String.raw`^${pattern}\z`));
    const digits = call("substring", trimmed, integer(3), integer(64));
    return caseOf(
      [
        { when: matches(DECIMAL), then: cast(trimmed, DOUBLE) },
        { when: call("=", trimmed, text("")), then: integer(0) },
        { when: matches(String.raw`0[xX][\da-fA-F]{1,16}`), then: inRadix(digits, 16) },
        { when: matches("0[oO][0-7]{1,21}"), then: inRadix(digits, 8) },
        { when: matches("0[bB][01]{1,64}"), then: inRadix(digits, 2) },
      ],
      NAN,
    );
  },
);

function leading(subject: Term, pattern: string): Term {
  return call("regexp_extract", subject, text(`^[${SPACE_CLASS}]*${pattern}`), integer(1));
}

const leadingFloat = idiom(
  "parse_leading_float",
  "parseFloat: the number that the text starts with, or NaN.",
  { text: STRING },
  (args, local) => parsed(local("numeral", leading(args.text, `(${DECIMAL})`))),
);

const leadingInteger = idiom(
  "parse_leading_integer",
  "parseInt(text, 10): the integer that the text starts with, or NaN.",
  { text: STRING },
  (args, local) => parsed(local("numeral", leading(args.text, String.raw`([+-]?\d+)`))),
);

const leadingHex = idiom(
  "parse_leading_hex",
  "parseInt(text, 16): the integer that the text starts with, or NaN.",
  { text: STRING },
  (args, local) => {
    const digits = local(
      "digits",
      leading(args.text, String.raw`[+-]?(?:0[xX]|(?!0[xX]))([\da-fA-F]{1,16})`),
    );
    const sign = when(call("=", leading(args.text, "(-)"), text("-")), integer(-1), integer(1));
    return when(call("=", digits, text("")), NAN, call("*", inRadix(digits, 16), sign));
  },
);

const leadingAnyInteger = idiom(
  "parse_integer",
  "parseInt with no radix, which reads what follows 0x as hexadecimal.",
  { text: STRING },
  (args) =>
    when(
      call("=", leading(args.text, "[+-]?(0[xX])"), text("")),
      leadingInteger(args),
      leadingHex(args),
    ),
);

export function parseNumber(term: Term): Term {
  const constant = term.kind === "literal" ? textOf(term) : null;
  if (constant !== null) return numberTerm(Number(constant));
  if (isFixedText(term))
    return withBounds(cast(term, DOUBLE), { mayBeNaN: boundsOf(argOf(term, 0)).mayBeNaN });
  if (alphabetOf(term) !== "digits") return strictNumber({ text: term });
  return withBounds(parsed(term, integer(0)), { least: 0, mayBeNaN: false, isWhole: true });
}

export function parseLeadingFloat(term: Term): Term {
  if (isFixedText(term)) return parseNumber(term);
  return alphabetOf(term) === "digits"
    ? parseLeadingInteger(term, 10)
    : leadingFloat({ text: term });
}

export function parseLeadingInteger(term: Term, radix: number): Term {
  if (![0, 10, 16].includes(radix)) refuse(`it parses a number in base ${radix}`);
  const parse = radix === 16 ? leadingHex : radix === 10 ? leadingInteger : leadingAnyInteger;
  return withBounds(
    alphabetOf(term) === "digits" && radix !== 16 ? parsed(term) : parse({ text: term }),
    { isWhole: true },
  );
}
