/** Arithmetic on numbers that aren't null. Integers are used only where they give what doubles do. */

import type { Run } from "../../../compiler/lowering/model.js";
import {
  and,
  call,
  cast,
  double,
  FALSE,
  integer,
  not,
  when,
} from "../../../compiler/terms/build.js";
import { numberOf } from "../../../compiler/terms/constants.js";
import {
  EXACT_IN_DOUBLE,
  isInteger,
  isWithin as isInRange,
  rangeOf,
  rangeOfArithmetic,
  rangeOfType,
} from "../../../compiler/terms/ranges.js";
import { noteInspected } from "../../../compiler/terms/named.js";
import { argOf, isCall, type Term } from "../../../compiler/terms/term.js";
import { BIGINT, DOUBLE, INT } from "../../../engine/types.js";
import { boundsOf, isFiniteTerm, isWithin, mayBeZero } from "./bounds.js";
import { idiom } from "./idioms.js";
import { NAN, numberTerm } from "./values.js";

export const LARGEST_INT = 2 ** 31 - 1;
const ZERO = integer(0);
const ONE = integer(1);
/** No array is long enough for steps of this size to add up to 2^53. */
const SMALL_STEP = 2 ** 21;

const FOLDS: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
};

export function isNaNTerm(term: Term): Term {
  return boundsOf(term).mayBeNaN ? call("isnan", term) : FALSE;
}

export function isFiniteTest(term: Term): Term {
  // In Spark, NaN is larger than infinity.
  return isFiniteTerm(term) ? not(FALSE) : call("<", call("abs", term), double(Infinity));
}

export function arithmetic(operator: string, left: Term, right: Term, run: Run): Term {
  const fold = FOLDS[operator];
  if (fold && left.kind === "literal" && right.kind === "literal")
    return numberTerm(fold(Number(left.value), Number(right.value)));
  if (operator === "**") return power(left, right, run);
  if (operator === "/" || operator === "%") return divide(operator, left, right, run);
  if (!isInteger(left) || !isInteger(right)) return call(operator, left, right);

  const isOffset = operator !== "*" && [left, right].some(({ kind }) => kind === "literal");
  if (!isOffset) [left, right].forEach(noteIfWhole);
  const wide = (): Term => call(operator, cast(left, BIGINT), cast(right, BIGINT));
  const range = rangeOfArithmetic(operator, rangeOf(left), rangeOf(right));
  if (
    isInRange(range, EXACT_IN_DOUBLE) ||
    (operator !== "*" && isCounter(left) && isWithin(right, SMALL_STEP))
  )
    return wide();
  // One rounding of the exact result is what the doubles give.
  return isInRange(range, rangeOfType(BIGINT))
    ? cast(wide(), DOUBLE)
    : call(operator, cast(left, DOUBLE), right);
}

/** Arithmetic on integers would drop the fraction that an edit may give to a named number. */
function noteIfWhole(term: Term): void {
  if (term.kind === "captured" && term.value && isInteger(term)) noteInspected(term.source);
}

function isCounter(term: Term): boolean {
  return term.kind === "variable" || (term.kind === "case" && term.args.some(isCounter));
}

function divide(operator: "/" | "%", left: Term, right: Term, run: Run): Term {
  const isWhole = operator === "%" && isInteger(left) && isInteger(right);
  if (isWhole) [left, right].forEach(noteIfWhole);
  const plain = isWhole
    ? call("%", cast(left, BIGINT), cast(right, BIGINT))
    : call(operator, left, right);
  const isZero = call("=", right, ZERO);
  if (!mayBeZero(right)) return plain;
  // The guard keeps the term from failing on rows that never get here.
  if (!run.isPossible(isZero)) return when(not(isZero), plain);
  // `pow` tells 0 from -0.
  const infinity = isInteger(right) ? double(Infinity) : call("pow", right, integer(-1));
  return when(isZero, operator === "%" ? NAN : call("*", left, infinity), plain);
}

export function power(base: Term, exponent: Term, run: Run): Term {
  if (base.kind === "literal" && exponent.kind === "literal")
    return numberTerm(Number(base.value) ** Number(exponent.value));
  if (isInteger(base) && exponent === integer(2)) return arithmetic("*", base, base, run);
  return call("pow", base, exponent);
}

export function negate(term: Term): Term {
  if (term.kind === "literal") return numberTerm(-Number(term.value));
  return call("negative", isInteger(term) ? cast(term, BIGINT) : term);
}

/** Spark holds NaN to be equal to itself, and larger than all else. */
export function compareNumbers(operator: string, left: Term, right: Term): Term {
  const isEquality = operator === "=" || operator === "<=>";
  if (isEquality && !(boundsOf(left).mayBeNaN && boundsOf(right).mayBeNaN))
    return call(operator, left, right);
  return and(call(operator, left, right), not(isNaNTerm(operator.startsWith("<") ? right : left)));
}

function rounding(
  name: string,
  doc: string,
  adjust: (x: Term, nearest: Term) => Term,
): (x: Term) => Term {
  const apply = idiom(name, doc, { x: DOUBLE }, ({ x }, local) =>
    adjust(x, local("nearest", call("rint", x))),
  );
  return (x) => apply({ x });
}

const ROUNDINGS = {
  floor: rounding(
    "round_down",
    "Math.floor, which keeps NaN and numbers beyond 64 bits.",
    (x, nearest) => when(call(">", nearest, x), call("-", nearest, ONE), nearest),
  ),
  ceil: rounding(
    "round_up",
    "Math.ceil, which keeps NaN and numbers beyond 64 bits.",
    (x, nearest) => when(call("<", nearest, x), call("+", nearest, ONE), nearest),
  ),
  round: rounding(
    "round_half_up",
    "Math.round, which takes a half toward positive infinity.",
    (x, nearest) =>
      when(call("=", call("-", x, nearest), double(0.5)), call("+", nearest, ONE), nearest),
  ),
  trunc: rounding(
    "round_toward_zero",
    "Math.trunc, which keeps NaN and numbers beyond 64 bits.",
    (x, nearest) =>
      when(
        call(">", call("abs", nearest), call("abs", x)),
        call("-", nearest, call("signum", x)),
        nearest,
      ),
  ),
};

export function round(mode: keyof typeof ROUNDINGS, term: Term): Term {
  if (term.kind === "literal") return numberTerm(Math[mode](Number(term.value)));
  if (boundsOf(term).isWhole) return term;
  if (!isWithin(term, 2 ** 52)) return ROUNDINGS[mode](term);
  const type = isWithin(term, LARGEST_INT) ? INT : BIGINT;
  if (mode === "trunc") return cast(term, type);
  if (mode === "round") return cast(ROUNDINGS.round(term), type);
  const rounded = call(mode, term);
  return isInRange(rangeOf(rounded), EXACT_IN_DOUBLE) ? rounded : cast(rounded, type);
}

const clampedIndex = idiom(
  "to_index",
  "A number as a position: without its fraction, and 0 for NaN.",
  { x: DOUBLE },
  ({ x }) =>
    cast(
      call(
        "greatest",
        call("least", call("nanvl", x, ZERO), integer(LARGEST_INT)),
        integer(-LARGEST_INT),
      ),
      INT,
    ),
);

/** A number as the methods of strings and arrays read it, as an int. */
export function toIndex(term: Term): Term {
  const constant = term.kind === "literal" ? numberOf(term) : null;
  if (constant !== null)
    return integer(Math.max(-LARGEST_INT, Math.min(LARGEST_INT, Math.trunc(constant) || 0)));
  if (
    isWithin(term, LARGEST_INT) ||
    (isInteger(term) && isInRange(rangeOf(term), rangeOfType(INT)))
  ) {
    return term.type.kind === "int" ? term : cast(term, INT);
  }
  return clampedIndex({ x: cast(term, DOUBLE) });
}

const wrappedInt = idiom(
  "to_int32",
  "A number as the bitwise operators read it: its lowest 32 bits.",
  { x: DOUBLE },
  ({ x }, local) => {
    const low = local("low", cast(call("nanvl", call("%", x, integer(2 ** 32)), ZERO), BIGINT));
    return cast(
      call("-", call("pmod", call("+", low, integer(2 ** 31)), integer(2 ** 32)), integer(2 ** 31)),
      INT,
    );
  },
);

export function toInt32(term: Term): Term {
  if (term.kind === "literal") return integer(Number(term.value) | 0);
  const { least, most, mayBeNaN } = boundsOf(term);
  const fits = !mayBeNaN && least >= -LARGEST_INT - 1 && most <= LARGEST_INT;
  return fits ? cast(term, INT) : wrappedInt({ x: cast(term, DOUBLE) });
}

export function bitwise(operator: string, left: Term, right: Term): Term {
  const [a, b] = [toInt32(left), toInt32(right)];
  if (operator === ">>>")
    return call(
      "shiftright",
      call("&", cast(a, BIGINT), integer(2 ** 32 - 1)),
      call("&", b, integer(31)),
    );
  if (b === ZERO && operator !== "&") return a;
  return call({ "<<": "shiftleft", ">>": "shiftright" }[operator] ?? operator, a, b);
}

/** The integer behind the casts that `arithmetic` puts on its operands. */
export function bare(term: Term): Term {
  return term.kind === "cast" && isInteger(term) && isInteger(argOf(term, 0))
    ? bare(argOf(term, 0))
    : term;
}

/** Sees an integer as `base + offset`. */
export function splitOffset(term: Term): { base: Term; offset: number } {
  const sum = bare(term);
  const offset = isCall(sum, "+") && isInteger(sum) ? numberOf(argOf(sum, 1)) : null;
  return offset === null ? { base: sum, offset: 0 } : { base: bare(argOf(sum, 0)), offset };
}
