/** The module `decimal`, in its default context. */

import type { Run } from "../../../../compiler/lowering/model.js";
import { call, cast, integer, text } from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { BIGINT, STRING } from "../../../../engine/types.js";
import { constantInteger, present } from "../arguments.js";
import { asDouble, isZero } from "../arithmetic.js";
import { isNone, isOfClass } from "../classes.js";
import type { Domain, Operator } from "../domain.js";
import { wholeNumber } from "../numbers.js";
import {
  DECIMAL_ARITHMETIC,
  hasKnownExponent,
  mayBeNegativeZero,
  PYTHON_DIGITS,
  quantized,
  typeAsDecimal,
  withinContext,
} from "./arithmetic.js";
import { checkPlaces, decimalText, newDecimal, quantum } from "./conversions.js";

const ROUNDINGS = "05UP CEILING DOWN FLOOR HALF_DOWN HALF_EVEN HALF_UP UP".split(" ");
/** With more places, Python prints a small number with an exponent. */
const MOST_PLAIN_PLACES = 6;

function onDecimal(apply: (value: Term, run: Run) => Term): Operator {
  return ([value, other], run) =>
    isOfClass(value, "Decimal") && !other ? apply(value, run) : null;
}

/** In the shape that it has for a float, so that one fix can serve both. */
function toWhole(whole: (value: Term) => Term): Operator {
  return onDecimal((value, run) => wholeNumber(value, cast(whole(value), BIGINT), run));
}

function assumeUnsignedZero(value: Term, run: Run): void {
  if (mayBeNegativeZero(value))
    run.assume("that a Decimal zero may be printed without its minus sign");
}

function toText(value: Term, run: Run): Term {
  assumeUnsignedZero(value, run);
  const isPlain = hasKnownExponent(value) && typeAsDecimal(value).scale <= MOST_PLAIN_PLACES;
  const shown = decimalText(value);
  return isPlain
    ? shown
    : run.refuseLater(
        "the text of this Decimal depends on an exponent that Spark doesn't keep",
        shown,
      );
}

const round: Operator = (operands, run) => {
  const [value, digits] = operands;
  if (!isOfClass(value, "Decimal")) return null;
  if (!digits || isNone(digits)) return toWhole((each) => call("bround", each))([value], run);
  const places = Number(constantInteger(digits, "the number of digits", run));
  return places >= 0 && places <= PYTHON_DIGITS
    ? quantized(value, places, "ROUND_HALF_EVEN", run)
    : run.refuseLater("rounding a Decimal to this number of digits has no translation", value);
};

const format: Operator = ([value, spec], run) => {
  const [, comma, digits] =
    (isOfClass(spec, "str") && /^(,?)\.(\d)f$/.exec(textOf(spec) ?? "")) || [];
  if (!isOfClass(value, "Decimal") || digits === undefined) return null;
  assumeUnsignedZero(value, run);
  // Spark's decimals have no negative zero, so the sign is printed apart.
  const size = call("format_number", call("abs", present(value, run)), integer(Number(digits)));
  const sign = run.branch(
    call("<", value, integer(0)),
    () => text("-"),
    () => text(""),
  ) as Term;
  return call("concat", sign, comma ? size : call("replace", size, text(","), text("")));
};

export const DECIMAL: Domain = {
  constants: Object.fromEntries(
    ROUNDINGS.map((name) => [`decimal.ROUND_${name}`, (): Term => text(`ROUND_${name}`)]),
  ),
  functions: { "decimal.Decimal": newDecimal },
  methods: {
    Decimal: {
      copy_abs: (self) => call("abs", self),
      is_zero: isZero,
      quantize: (self, args, run) => quantized(self, ...quantum(args, run), run),
    },
  },
  operators: {
    ...DECIMAL_ARITHMETIC,
    abs: onDecimal((value, run) => withinContext(call("abs", value), run)),
    ceil: toWhole((value) => call("ceil", value)),
    float: onDecimal(asDouble),
    floor: toWhole((value) => call("floor", value)),
    format,
    int: toWhole((value) => value),
    neg: onDecimal((value, run) => withinContext(call("negative", value), run)),
    pos: onDecimal(withinContext),
    round,
    str: onDecimal(toText),
  },
  conform: (value, declared, run) => {
    if (!isOfClass(value, "Decimal")) return null;
    if (declared.kind === "string") {
      // Pickle and Arrow agree on its text, but a guess shouldn't take it for the declared type.
      run.fit.unlikely();
      return cast(toText(value, run), STRING);
    }
    if (declared.kind !== "decimal") return null;
    checkPlaces(typeAsDecimal(value).scale, declared, run);
    return cast(value, declared);
  },
};
