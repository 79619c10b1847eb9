/** `format(value, spec)` for text and numbers, and `bin`, `oct` and `hex`. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import {
  applyIdiom,
  call,
  cast,
  double,
  integer,
  NULL,
  text,
} from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import { rangeOf } from "../../../../compiler/terms/ranges.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { BIGINT, INT, STRING } from "../../../../engine/types.js";
import { asNumber, expectInteger, expectText, present, take, wrongClass } from "../arguments.js";
import { asDouble } from "../arithmetic.js";
import { classOf, describe, isNone, isOfClass } from "../classes.js";
import type { Builtin, Domain, Operator } from "../domain.js";
import { ALIGN_CENTER, LJUST, RJUST, ZFILL } from "../strings/padding.js";
import { EMPTY, nowhere, ONE, parametersOf, replaceMatches, ZERO } from "../strings/shared.js";
import { toText } from "../text.js";
import { fixedText } from "./fixed.js";
import { numberText } from "./printing.js";
import { parseSpec, type Spec } from "./syntax.js";

const WIDEST = 10_000;
const ALIGNERS: Readonly<Record<string, Idiom>> = { "<": LJUST, ">": RJUST, "^": ALIGN_CENTER };

function baseIdiom(name: string, base: number, unsigned: (n: Term) => Term): Idiom {
  const signed = (n: Term): Term => call("conv", cast(n, STRING), integer(10), integer(-base));
  return {
    name: `${name}_digits`,
    doc: `The digits in base ${base}, after a minus for a negative number.`,
    parameters: parametersOf({ n: BIGINT }),
    nullWhere: nowhere,
    expand: ([n = ZERO]) => signed(n),
    shorten: ([n = ZERO]) => (base !== 8 && rangeOf(n).least >= 0n ? unsigned(n) : null),
  };
}

const HEX = baseIdiom("hex", 16, (n) => call("hex", n));
const BASES: Readonly<Record<string, Idiom>> = {
  b: baseIdiom("binary", 2, (n) => call("bin", n)),
  o: baseIdiom("octal", 8, (n) => n),
  x: HEX,
  X: HEX,
};

function unknown(what: string, value: Term, run: Run): Term {
  return run.refuseLater(`a format with ${what} has no translation`, cast(value, STRING));
}

function invalid(value: Value, run: Run): never {
  return run.mistyped("ValueError", `the format doesn't suit ${describe(value)}`, value);
}

function aligned(body: Term, spec: Spec, usual: string, run: Run): Term {
  if (spec.width === 0) return body;
  if (spec.width > WIDEST) return unknown("so large a width", body, run);
  const fill = spec.fill ?? (spec.isZeroPadded ? "0" : " ");
  const aligner = ALIGNERS[spec.align ?? usual];
  if (aligner) return applyIdiom(aligner, body, integer(spec.width), text(fill));
  if (fill !== "0" || spec.grouping || spec.sign === " ")
    return unknown("this padding after the sign", body, run);
  return applyIdiom(ZFILL, body, integer(spec.width));
}

/** Adds the sign, the prefix of a base, and the padding. */
function finishNumber(digits: Term, prefix: string, spec: Spec, run: Run): Term {
  const isPlain = spec.sign === null || spec.sign === "-";
  const signed = isPlain ? digits : replaceMatches(digits, "^(?!-)", spec.sign);
  const usual = spec.isZeroPadded ? "=" : ">";
  if (!prefix) return aligned(signed, spec, usual, run);
  const withPrefix = (body: Term): Term => replaceMatches(body, "(?<=^|^[-+ ])(?=\\w)", prefix);
  if ((spec.align ?? usual) !== "=") return aligned(withPrefix(signed), spec, usual, run);
  const width = Math.max(0, spec.width - prefix.length);
  return withPrefix(aligned(signed, { ...spec, width }, usual, run));
}

function regrouped(digits: Term, spec: Spec): Term {
  return spec.grouping === "_" ? call("replace", digits, text(","), text("_")) : digits;
}

export function formatText(value: Term, spec: Spec, run: Run): Term {
  const isNumeric = spec.sign !== null || spec.grouping !== null || spec.align === "=";
  if (isNumeric || spec.isAlternate || spec.dropsNegativeZero || (spec.type ?? "s") !== "s")
    invalid(value, run);
  const length = spec.precision === null ? null : integer(Math.min(spec.precision, 2 ** 31 - 1));
  return aligned(length ? call("substring", value, ONE, length) : value, spec, "<", run);
}

/** `least` is the number of digits to fill with zeros, which only `%` formats can ask for. */
export function formatInteger(value: Term, spec: Spec, run: Run, least = 0): Term {
  const type = spec.type ?? "d";
  if (/[eEfFgG%]/.test(type)) return formatFloat(value, spec, run);
  if (!/[bcdnoxX]/.test(type) || spec.precision !== null || spec.dropsNegativeZero)
    invalid(value, run);
  const base = BASES[type];
  if (type === "c" || type === "n" || (base && spec.grouping))
    return unknown(`\`${spec.grouping ?? ""}${type}\``, value, run);
  let digits = spec.grouping
    ? regrouped(call("format_number", value, ZERO), spec)
    : numberText(value);
  if (base) digits = applyIdiom(base, value);
  if (type === "x") digits = call("lower", digits);
  if (least > 1) {
    const width = call("+", integer(least), cast(call("<", value, ZERO), INT));
    digits = applyIdiom(ZFILL, digits, width);
  }
  return finishNumber(digits, base && spec.isAlternate ? `0${type}` : "", spec, run);
}

export function formatFloat(value: Term, spec: Spec, run: Run): Term {
  const { type, precision, grouping } = spec;
  if (type !== null && !/[eEfFgGn%]/.test(type)) invalid(value, run);
  if (spec.isAlternate || spec.dropsNegativeZero) return unknown("`#` or `z`", value, run);
  if (type === null && precision === null) {
    const plain = numberText(value);
    const comma = String.raw`(?<=^-?\d{1,16})(?=(?:\d{3})+\.)`;
    return finishNumber(grouping ? replaceMatches(plain, comma, grouping) : plain, "", spec, run);
  }
  if (type === null || !/[fF%]/.test(type)) return unknown("significant digits", value, run);
  const number = type === "%" ? call("*", asDouble(value), double(100)) : asDouble(value);
  let digits = regrouped(fixedText(number, precision ?? 6, grouping !== null, run), spec);
  if (type === "F") digits = call("upper", digits);
  if (type === "%") digits = call("concat", digits, text("%"));
  return finishNumber(digits, "", spec, run);
}

const format: Operator = ([value = NULL, given = EMPTY], run) => {
  const source = textOf(expectText(given, run));
  if (source === "") return toText(value, run);
  if (source === null) return null;
  if (isNone(value)) return run.throw("TypeError");
  if (["list", "tuple", "set", "dict", "Row", "bytes"].includes(classOf(value)))
    return wrongClass(value, "a value that takes a format", run);
  // A date takes any spec for a `strftime` format, but nobody writes one like a number's.
  const spec = parseSpec(source);
  if (isOfClass(value, "date", "datetime") && spec) run.fit.unlikely();
  if (isOfClass(value, "Decimal") && /[bcdosxX]/.test(spec?.type ?? ""))
    invalid(present(value, run), run);
  if (!isOfClass(value, "str", "bool", "int", "float")) return null;
  present(value, run);
  // Later Pythons accept more, so a spec that doesn't parse is not known to raise.
  if (!spec) return unknown(`the spec \`${source}\``, value, run);
  if (classOf(value) === "str") return formatText(value, spec, run);
  return classOf(value) === "float"
    ? formatFloat(value, spec, run)
    : formatInteger(asNumber(value, run), spec, run);
};

function inBase(spec: string): Builtin {
  return (args, run) => run.operate("format", expectInteger(take(args, "x")[0], run), text(spec));
}

export const SPECS: Domain = {
  functions: {
    "builtins.bin": inBase("#b"),
    "builtins.format": (args, run) => {
      const [value, spec = EMPTY] = take(args, "value", "spec?");
      return run.operate("format", value, spec);
    },
    "builtins.hex": inBase("#x"),
    "builtins.oct": inBase("#o"),
  },
  operators: { format },
};
