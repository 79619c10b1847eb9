/** The interval that a number lies in. That of an integer comes from `ranges.ts`, which is exact. */

import { isFloating } from "../../engine/types.js";
import { numberOf, sampleNumberOf } from "./constants.js";
import { isInteger, rangeOf } from "./ranges.js";
import {
  argOf,
  branchesOf,
  expansionOf,
  hasSpread,
  isCall,
  isNullLiteral,
  type Term,
} from "./term.js";

export interface Interval {
  readonly least: number;
  readonly most: number;
  readonly mayBeNaN: boolean;
  /** It has no fraction, though it may be NaN or infinite. */
  readonly isWhole: boolean;
}

export const ANY_NUMBER: Interval = {
  least: -Infinity,
  most: Infinity,
  mayBeNaN: true,
  isWhole: false,
};

/** What a named float of an ordinary size may be edited to. */
const LARGEST_EDITED = 2 ** 31;

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

export class Intervals {
  private readonly known = new WeakMap<Term, Interval>();

  /** `special` gives what a library knows of some terms, or holds back. */
  constructor(private readonly special: (term: Term) => Interval | null = () => null) {}

  of(term: Term): Interval {
    const interval = this.known.get(term) ?? this.special(term) ?? this.compute(term);
    this.known.set(term, interval);
    return interval;
  }

  /** Records what holds for the term on every row where it is used. */
  set(term: Term, interval: Interval): void {
    this.known.set(term, interval);
  }

  private compute(term: Term): Interval {
    const { type, types } = term;
    if (isInteger(term)) {
      const { least, most } = rangeOf(term);
      return { least: Number(least), most: Number(most), mayBeNaN: false, isWhole: true };
    }
    if (type.kind === "decimal" && types.length === 1)
      return around(10 ** (type.precision - type.scale));
    if (!types.every(isFloating)) return ANY_NUMBER;
    if (term.kind === "literal" || term.kind === "captured") return ofConstant(term);
    // Arithmetic in 32 bits overflows where that on doubles wouldn't.
    if (!types.every(({ kind }) => kind === "double") || hasSpread(term)) return ANY_NUMBER;

    if (term.kind === "cast") return this.of(argOf(term, 0));
    if (term.kind === "idiom") {
      const magnitude = term.idiom.magnitude?.(term.args) ?? null;
      return magnitude === null ? this.of(expansionOf(term)) : around(magnitude);
    }
    if (term.kind === "case") {
      const { branches, otherwise } = branchesOf(term);
      return this.union([...branches.map((branch) => branch.then), otherwise]);
    }
    if (isCall(term, "coalesce", "greatest", "least")) return this.union(term.args);
    if (isCall(term, "negative", "abs")) {
      const inner = this.of(argOf(term, 0));
      return { ...inner, least: isCall(term, "abs") ? 0 : -sizeOf(inner), most: sizeOf(inner) };
    }
    if (term.kind !== "call" || !isCall(term, "+", "-", "*", "/", "try_divide", "%"))
      return ANY_NUMBER;
    const operator = term.name === "try_divide" ? "/" : term.name;
    return ofArithmetic(operator, this.of(argOf(term, 0)), this.of(argOf(term, 1)));
  }

  private union(terms: readonly Term[]): Interval {
    const all = terms.filter((term) => !isNullLiteral(term)).map((term) => this.of(term));
    if (all.length === 0) return ANY_NUMBER;
    return {
      least: Math.min(...all.map((each) => each.least)),
      most: Math.max(...all.map((each) => each.most)),
      mayBeNaN: all.some((each) => each.mayBeNaN),
      isWhole: all.every((each) => each.isWhole),
    };
  }
}

const PLAIN = new Intervals();

/** A bound on a number's absolute value, or null if it may be NaN or infinite. */
export function magnitudeOf(term: Term): number | null {
  return isNullLiteral(term) ? 0 : finiteSizeOf(PLAIN.of(term));
}

export function magnitudeOfQuotient(dividend: Term, divisor: Term): number | null {
  return finiteSizeOf(ofArithmetic("/", PLAIN.of(dividend), PLAIN.of(divisor)));
}

export function holdsZero({ least, most }: Interval): boolean {
  return least <= 0 && most >= 0;
}

function sizeOf({ least, most }: Interval): number {
  return Math.max(-least, most);
}

function finiteSizeOf(interval: Interval): number | null {
  return !interval.mayBeNaN && Number.isFinite(sizeOf(interval)) ? sizeOf(interval) : null;
}

function around(size: number, isWhole = false): Interval {
  return { least: -size, most: size, mayBeNaN: false, isWhole };
}

function ofConstant(term: Term): Interval {
  const sample = term.kind === "captured" ? sampleNumberOf(term) : null;
  if (sample !== null && Math.abs(sample) <= LARGEST_EDITED) {
    const edited = around(LARGEST_EDITED);
    if (sample < 0) return { ...edited, most: -Number.MIN_VALUE };
    return { ...edited, least: sample > 0 ? Number.MIN_VALUE : 0 };
  }
  const value = numberOf(term);
  if (value === null) return ANY_NUMBER;
  if (Number.isNaN(value)) return { ...ANY_NUMBER, isWhole: true };
  return { least: value, most: value, mayBeNaN: false, isWhole: value === Math.trunc(value) };
}

/** Rounding is monotonic, so a bound computed in doubles holds for results computed in doubles. */
function ofArithmetic(operator: string, a: Interval, b: Interval): Interval {
  const isWhole = a.isWhole && b.isWhole && operator !== "/";
  const isFinite = (interval: Interval): boolean => finiteSizeOf(interval) !== null;
  if (!isFinite(a) || !isFinite(b)) {
    const keepsNaN = operator !== "%" && isFinite(b) && !holdsZero(b);
    return { ...ANY_NUMBER, isWhole, mayBeNaN: a.mayBeNaN || !keepsNaN };
  }
  // Spark's `/` and `%` give no number where the divisor is zero.
  const apply = ARITHMETIC[operator];
  if (!apply) return around(sizeOf(a), isWhole);
  if (operator === "/" && holdsZero(b))
    return b.isWhole ? around(sizeOf(a)) : { ...ANY_NUMBER, mayBeNaN: false };
  const corners = [a.least, a.most].flatMap((x) => [apply(x, b.least), apply(x, b.most)]);
  return { least: Math.min(...corners), most: Math.max(...corners), mayBeNaN: false, isWhole };
}
