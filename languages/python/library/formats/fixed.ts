/** Floats with a fixed number of decimals. Python rounds the exact binary value, half to even. */

import type { Run } from "../../../../compiler/lowering/model.js";
import {
  applyIdiom,
  call,
  caseOf,
  cast,
  double,
  integer,
  isNull,
  NULL,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import { lambda, overElements, variable } from "../../../../compiler/terms/lambdas.js";
import { magnitudeOf } from "../../../../compiler/terms/intervals.js";
import { isInteger, isWithin, rangeOf } from "../../../../compiler/terms/ranges.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { BIGINT, DOUBLE, FLOAT, INT, STRING } from "../../../../engine/types.js";
import { asNumber, expectInteger } from "../arguments.js";
import { asDouble } from "../arithmetic.js";
import { isNone, isNumber } from "../classes.js";
import type { Domain, Operator } from "../domain.js";
import { EMPTY, nowhere, ONE, parametersOf, replaceMatches, ZERO } from "../strings/shared.js";

export const MOST_DECIMALS = 15;
/** Up to here a power of ten times either half of a double is exact. */
const MOST_ROUNDED = 10n;
const SMALL_FLOAT = 1e12;

const ROUND: Idiom = {
  name: "round",
  doc: "Python's round, by the exact binary value: 2.675 gives 2.67, not 2.68.",
  parameters: parametersOf({ x: DOUBLE, digits: INT }),
  nullWhere: nowhere,
  expand([x = ZERO, digits = ZERO], local) {
    const scale = local("scale", call("pow", integer(10), digits));
    const scaled = local("scaled", call("*", x, scale));
    // Each half of x gives an exact product, so this has the sign of what `scaled` has lost.
    const high = local("high", cast(cast(x, FLOAT), DOUBLE));
    const lost = call(
      "+",
      call("-", call("*", high, scale), scaled),
      call("*", call("-", x, high), scale),
    );
    const isTie = call("=", call("abs", call("%", scaled, ONE)), double(0.5));
    const nudge = local(
      "nudge",
      when(isTie, call("/", call("signum", local("lost", lost)), integer(2)), ZERO),
    );
    const rounded = call("/", call("rint", call("+", scaled, nudge)), scale);
    return when(call(">=", call("abs", scaled), double(2 ** 53)), x, rounded);
  },
  shorten: ([x = ZERO, digits = ZERO]) => (digits === ZERO ? call("rint", x) : null),
  magnitude([x = ZERO]) {
    const bound = magnitudeOf(x);
    return bound === null ? null : bound + 1;
  },
};

const LIMB_DIGITS = 18;
const LIMB_BITS = 59;
const LIMB = 10n ** BigInt(LIMB_DIGITS);

const WHOLE_DIGITS: Idiom = {
  name: "whole_digits",
  doc: "Every digit before the point of a large float: Spark gives only 17.",
  parameters: parametersOf({ x: DOUBLE }),
  nullWhere: nowhere,
  expand([x = ZERO], local) {
    const excess = call("-", call("floor", call("log2", x)), integer(55));
    const doublings = local("doublings", cast(call("greatest", excess, ZERO), INT));
    const seed = call("floor", call("/", x, call("pow", integer(2), doublings)));
    const room = cast(call("+", call("/", doublings, integer(LIMB_BITS)), ONE), INT);
    const zeros = local("zeros", call("array_repeat", cast(ZERO, BIGINT), room));
    const start = local("start", call("array_append", zeros, seed));
    const groups = variable("groups", start.types);
    const doubled = overElements("transform", groups, "group", (group, i) => {
      const next = call("coalesce", call("get", groups, call("+", i, ONE)), ZERO);
      const carry = cast(call(">=", next, integer(LIMB / 2n)), INT);
      return call("+", call("%", call("*", group, integer(2)), integer(LIMB)), carry);
    });
    const step = lambda([groups, variable("_", [INT])], doubled);
    const whole = call("aggregate", call("array_repeat", ZERO, doublings), start, step);
    const texts = overElements("transform", local("whole", whole), "group", (group) =>
      call("lpad", cast(group, STRING), integer(LIMB_DIGITS), text("0")),
    );
    return replaceMatches(call("array_join", local("texts", texts), EMPTY), "^0+");
  },
};

/** Below this, floats lie closer than the last decimal, and `format_number` has all the digits. */
function limitOfPlain(decimals: number): number {
  return 2 ** Math.ceil(52 - decimals * Math.log2(10));
}

/** Java rounds half of the last decimal down to zero, from 0.0005 on, whatever its exact value. */
function misroundedHalf(decimals: number): number | null {
  const half = Number(`5e-${decimals + 1}`);
  return decimals >= 3 && Number(half.toFixed(decimals)) > 0 ? half : null;
}

function plainText(x: Term, decimals: number, isGrouped: boolean): Term {
  const grouped = call("format_number", x, integer(decimals));
  return isGrouped ? grouped : call("replace", grouped, text(","), EMPTY);
}

function fixedIdiom(decimals: number, isGrouped: boolean): Idiom {
  const [limit, half] = [limitOfPlain(decimals), misroundedHalf(decimals)];
  return {
    name: `format_${isGrouped ? "grouped_" : ""}${decimals}f`,
    doc: `Python's format(x, "${isGrouped ? "," : ""}.${decimals}f"), also for nan, inf and very large floats.`,
    parameters: parametersOf({ x: DOUBLE }),
    nullWhere: nowhere,
    expand([x = ZERO], local) {
      const size = local("size", call("abs", x));
      const sign = local("sign", when(call("<", x, ZERO), text("-"), EMPTY));
      const digits = applyIdiom(WHOLE_DIGITS, size);
      const whole = isGrouped ? replaceMatches(digits, String.raw`\B(?=(\d{3})+$)`, ",") : digits;
      const fraction = call("format_number", call("%", size, ONE), integer(decimals));
      const tail = decimals > 0 ? [local("decimals", call("substr", fraction, integer(2)))] : [];
      const unit = text(`0.${"1".padStart(decimals, "0")}`);
      return caseOf(
        [
          ...(half
            ? [{ when: call("=", size, double(half)), then: call("concat", sign, unit) }]
            : []),
          { when: call("<", size, double(limit)), then: plainText(x, decimals, isGrouped) },
          { when: call("isnan", x), then: text("nan") },
          { when: call("=", size, double(Infinity)), then: call("concat", sign, text("inf")) },
          { when: call(">=", size, double(limit)), then: call("concat", sign, whole, ...tail) },
        ],
        NULL,
      );
    },
    shorten: ([x = ZERO]) =>
      !half && (magnitudeOf(x) ?? Infinity) < limit ? plainText(x, decimals, isGrouped) : null,
  };
}

const FIXED_IDIOMS = Array.from({ length: MOST_DECIMALS + 1 }, (_, decimals) => ({
  plain: fixedIdiom(decimals, false),
  grouped: fixedIdiom(decimals, true),
}));

/** `format(x, ".2f")`, or `",.2f"`. */
export function fixedText(x: Term, decimals: number, isGrouped: boolean, run: Run): Term {
  const isPlain = limitOfPlain(decimals) > SMALL_FLOAT && !misroundedHalf(decimals);
  if (isPlain && run.target.assumptions.has("small-floats"))
    return plainText(x, decimals, isGrouped);
  const idioms = FIXED_IDIOMS[decimals];
  if (!idioms) return run.refuseLater(`${decimals} decimals have no translation`, cast(x, STRING));
  return applyIdiom(isGrouped ? idioms.grouped : idioms.plain, x);
}

const round: Operator = ([value, given], run) => {
  if (!isNumber(value) || !given) return null;
  if (isNone(given)) return run.operate("round", value);
  const number = asNumber(value, run);
  if ("type" in given && run.isPossible(isNull(given)))
    run.refuseLater("rounding to digits that may be None has no translation", number);
  const digits = expectInteger(given, run);
  if (isInteger(number) && rangeOf(digits).least >= 0n) return number;
  const constant = integerOf(digits);
  const range = constant === null ? rangeOf(digits) : { least: constant, most: constant };
  if (!isInteger(number) && isWithin(range, { least: 0n, most: MOST_ROUNDED }))
    return applyIdiom(ROUND, asDouble(number), cast(digits, INT));
  if (constant === null || constant < -15n)
    return run.refuseLater("rounding to this number of digits has no translation", number);
  if (constant > 0n) {
    const printed = fixedText(asDouble(number), Number(constant), false, run);
    return run.operate("float", printed);
  }
  if (isInteger(number)) return call("bround", cast(number, BIGINT), cast(digits, INT));
  // Spark rounds the shortest decimal form, which only beyond 2^53 can lie across a tie.
  if ((magnitudeOf(asDouble(number)) ?? Infinity) > 2 ** 53) run.rely("small-floats");
  return call("bround", asDouble(number), cast(digits, INT));
};

export const ROUNDING: Domain = { operators: { round } };
