/** What a number can be, which tells where JavaScript's doubles need no guard. */

import { numberOf, sampleNumberOf } from "../../../compiler/terms/constants.js";
import { isInteger, rangeOf } from "../../../compiler/terms/ranges.js";
import {
  argOf,
  branchesOf,
  isCall,
  isNullLiteral,
  type Term,
} from "../../../compiler/terms/term.js";

export interface Bounds {
  readonly least: number;
  readonly most: number;
  readonly mayBeNaN: boolean;
  /** It has no fraction, though it may be NaN or infinite. */
  readonly isWhole: boolean;
}

const ANY: Bounds = { least: -Infinity, most: Infinity, mayBeNaN: true, isWhole: false };
const ROUNDING = new Set(["round_half_up", "round_down", "round_up", "round_toward_zero"]);

const known = new WeakMap<Term, Bounds>();

/** Records what holds for the term on every row where it is used. */
export function withBounds(term: Term, bounds: Partial<Bounds>): Term {
  known.set(term, { ...ANY, ...bounds });
  return term;
}

export function boundsOf(term: Term): Bounds {
  const bounds = known.get(term) ?? compute(term);
  known.set(term, bounds);
  return bounds;
}

export function isWithin(term: Term, limit: number): boolean {
  const { least, most, mayBeNaN } = boundsOf(term);
  return !mayBeNaN && least >= -limit && most <= limit;
}

export function isFiniteTerm(term: Term): boolean {
  return isWithin(term, Number.MAX_VALUE);
}

export function mayBeZero(term: Term): boolean {
  const { least, most } = boundsOf(term);
  return least <= 0 && most >= 0;
}

function compute(term: Term): Bounds {
  const sample = term.kind === "captured" && !isInteger(term) ? sampleNumberOf(term) : null;
  if (sample !== null && Math.abs(sample) <= 2 ** 31) {
    const [least, most] =
      sample < 0 ? [-(2 ** 31), -Number.MIN_VALUE] : [sample && Number.MIN_VALUE, 2 ** 31];
    return { least, most, mayBeNaN: false, isWhole: false };
  }
  const value = isInteger(term) ? null : numberOf(term);
  if (value !== null) {
    return Number.isNaN(value)
      ? { ...ANY, isWhole: true }
      : { least: value, most: value, mayBeNaN: false, isWhole: value === Math.trunc(value) };
  }
  if (isInteger(term)) {
    const { least, most } = rangeOf(term);
    return { least: Number(least), most: Number(most), mayBeNaN: false, isWhole: true };
  }
  if (term.kind === "case") {
    const { branches, otherwise } = branchesOf(term);
    return union([...branches.map((branch) => branch.then), otherwise]);
  }
  // A widened input is left alone: the same term must serve a column of doubles.
  if (term.kind === "cast")
    return isCall(argOf(term, 0), "+", "-", "*", "floor", "ceil") ? boundsOf(argOf(term, 0)) : ANY;
  if (term.kind === "idiom" && ROUNDING.has(term.idiom.name)) {
    const { least, most, mayBeNaN } = boundsOf(argOf(term, 0));
    return { least: Math.floor(least), most: Math.ceil(most), mayBeNaN, isWhole: true };
  }
  if (isCall(term, "coalesce", "greatest", "least")) return union(term.args);
  if (isCall(term, "negative", "abs")) {
    const inner = boundsOf(argOf(term, 0));
    const most = Math.max(-inner.least, inner.most);
    return { ...inner, least: isCall(term, "abs") ? 0 : -most, most };
  }
  return term.kind === "call" && /^[-+*/%]$/.test(term.name)
    ? ofArithmetic(term.name, argOf(term, 0), argOf(term, 1))
    : ANY;
}

function ofArithmetic(operator: string, left: Term, right: Term): Bounds {
  const [a, b] = [boundsOf(left), boundsOf(right)];
  const isWhole = a.isWhole && b.isWhole && operator !== "/";
  const scale = sampleNumberOf(right);
  if (!isFiniteTerm(left) || !isFiniteTerm(right)) {
    const keepsNaN = operator !== "%" && scale !== null && scale !== 0 && Number.isFinite(scale);
    return { ...ANY, isWhole, mayBeNaN: a.mayBeNaN || !keepsNaN };
  }
  // Spark's `/` and `%` are used only where the divisor isn't zero.
  const size = Math.max(-a.least, a.most);
  if (operator === "%") return { least: -size, most: size, mayBeNaN: false, isWhole };
  if (operator === "/" && mayBeZero(right))
    return b.isWhole
      ? { least: -size, most: size, mayBeNaN: false, isWhole }
      : { ...ANY, mayBeNaN: false };
  const apply = (x: number, y: number): number =>
    operator === "+" ? x + y : operator === "-" ? x - y : operator === "*" ? x * y : x / y;
  const corners = [a.least, a.most].flatMap((x) => [apply(x, b.least), apply(x, b.most)]);
  return { least: Math.min(...corners), most: Math.max(...corners), mayBeNaN: false, isWhole };
}

function union(terms: readonly Term[]): Bounds {
  const all = terms.filter((term) => !isNullLiteral(term)).map(boundsOf);
  if (all.length === 0) return ANY;
  return {
    least: Math.min(...all.map((each) => each.least)),
    most: Math.max(...all.map((each) => each.most)),
    mayBeNaN: all.some((each) => each.mayBeNaN),
    isWhole: all.every((each) => each.isWhole),
  };
}
