/** `int` and `float` of text. */

import type { Run } from "../../../../compiler/lowering/model.js";
import {
  applyIdiom,
  call,
  cast,
  integer,
  isNull,
  not,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import { isInteger } from "../../../../compiler/terms/ranges.js";
import { argOf, type Idiom, isCall, subterms, type Term } from "../../../../compiler/terms/term.js";
import { BIGINT, type DataType, DOUBLE, STRING } from "../../../../engine/types.js";
import { constantInteger, wrongClass } from "../arguments.js";
import { isOfClass } from "../classes.js";
import type { Domain, Operator } from "../domain.js";
import { digestAsInteger, isDigest } from "../strings/digest-numbers.js";
import { EMPTY, firstMatch, matches, parametersOf, ZERO } from "../strings/shared.js";
import { toFloat, toInt } from "./conversions.js";

/** Unlike `strip`, these two don't take the ASCII separators for blanks. */
const BLANKS = String.raw`[\s\x85\p{Z}]*`;

/** A layout of `date_format` that gives digits alone. */
const DIGITS_LAYOUT = /^(?!.*MMM)[yMdDHhms]{1,14}$/;

const PREFIXES: Readonly<Record<number, string>> = { 2: "0b", 8: "0o", 16: "0x" };

/** The pattern's group is the number, in a form that Spark's cast reads. `usual` is a faster first test. */
function parser(name: string, doc: string, usual: string, pattern: string, type: DataType): Idiom {
  return {
    name,
    doc,
    parameters: parametersOf({ text: STRING }),
    expand([value = EMPTY], local) {
      const found = call("regexp_extract_all", value, local("pattern", text(pattern)), integer(1));
      return cast(
        when(matches(value, usual), value, call("get", local("found", found), ZERO)),
        type,
      );
    },
    nullWhere: ([value = EMPTY]) => not(matches(value, pattern)),
  };
}

const PARSE_INT = parser(
  "parse_int",
  "Python's int(text), or NULL where it raises: a cast accepts 1.5, or fails.",
  String.raw`^-?\d{1,18}\z`,
  String.raw`^${BLANKS}([+-]?0*\d{1,19})${BLANKS}\z`,
  BIGINT,
);

const DECIMAL_NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;

const PARSE_FLOAT = parser(
  "parse_float",
  "Python's float(text), or NULL where it raises: a cast accepts 1d, or fails.",
  String.raw`^-?\d++\.?\d*\z`,
  String.raw`(?i)^${BLANKS}(?:[+-](?=nan))?(nan|[+-]?(?:inf|infinity|${DECIMAL_NUMBER}))${BLANKS}\z`,
  DOUBLE,
);

const TO_INT = toInt(PARSE_INT);
const TO_FLOAT = toFloat(PARSE_FLOAT);

function parserForBase(base: number): Idiom {
  const last = (base - 1).toString(base);
  const digit = base <= 10 ? `[0-${last}]` : `[0-9a-${last}]`;
  // With more digits than this, `conv` may fail. Such a number needs more than 64 bits, or nearly.
  const most = Math.floor(64 / Math.log2(base));
  const prefix = PREFIXES[base] ? `(?:${PREFIXES[base]})?` : "";
  const pattern = String.raw`(?i)^${BLANKS}[+-]?${prefix}0*(${digit}{1,${most}})${BLANKS}\z`;
  return {
    name: `parse_base_${base}`,
    doc: `Python's int(text, ${base}), or NULL where that raises.`,
    parameters: parametersOf({ text: STRING }),
    expand([value = EMPTY], local) {
      const digits = local("digits", firstMatch(value, pattern, 1));
      const sign = local("sign", when(call("contains", value, text("-")), text("-"), EMPTY));
      const converted = call("conv", call("concat", sign, digits), integer(base), integer(-10));
      return when(not(call("=", digits, EMPTY)), cast(converted, BIGINT));
    },
    nullWhere: ([value = EMPTY]) => not(matches(value, pattern)),
  };
}

const PARSERS = new Map([
  [10n, PARSE_INT],
  ...[2, 4, 8, 16, 32, 36].map((base) => [BigInt(base), parserForBase(base)] as const),
]);

function parsed(idiom: Idiom, value: Term, run: Run): Term {
  const result = applyIdiom(idiom, value);
  run.throwIf(isNull(result), "ValueError");
  return result;
}

/** The number in a text that is sure to be one, as in `int(day.strftime("%Y%m%d"))`. */
function printedInteger(value: Term): Term | null {
  if (value.kind === "cast" && isInteger(argOf(value, 0))) return argOf(value, 0);
  const layout = isCall(value, "date_format") ? argOf(value, 1) : null;
  const isOfDigits = layout?.kind === "literal" && DIGITS_LAYOUT.test(textOf(layout) ?? "");
  return isOfDigits ? cast(value, BIGINT) : null;
}

const int: Operator = ([value, given], run) => {
  if (!value || isOfClass(value, "bytes")) return null;
  if (!isOfClass(value, "str")) return given ? wrongClass(value, "a str", run) : null;
  const base = given ? constantInteger(given, "the base", run) : 10n;
  if (subterms(value).some(isDigest)) return digestAsInteger(value, base, run);
  const printed = base === 10n && printedInteger(value);
  if (printed) return printed;
  const idiom = value.kind === "parameter" && !given ? TO_INT : PARSERS.get(base);
  return idiom
    ? parsed(idiom, value, run)
    : run.refuseLater(`\`int\` in base ${base} has no translation`, applyIdiom(PARSE_INT, value));
};

const float: Operator = ([value], run) => {
  if (!isOfClass(value, "str")) return null;
  return parsed(value.kind === "parameter" ? TO_FLOAT : PARSE_FLOAT, value, run);
};

export const PARSING: Domain = {
  operators: {
    float,
    int,
  },
};
