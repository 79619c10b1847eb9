import { isFloating } from "../../engine/types.js";
import { numberOf } from "./constants.js";
import { isInteger, rangeOf } from "./ranges.js";
import { argOf, branchesOf, expansionOf, isNullLiteral, type Term } from "./term.js";

const magnitudes = new WeakMap<Term, number | null>();

/** A bound on a number's absolute value, or null if it may be NaN or infinite. */
export function magnitudeOf(term: Term): number | null {
  if (!magnitudes.has(term)) {
    const bound = computeMagnitude(term);
    magnitudes.set(term, bound !== null && Number.isFinite(bound) ? bound : null);
  }
  return magnitudes.get(term) ?? null;
}

function computeMagnitude(term: Term): number | null {
  if (isNullLiteral(term)) return 0;
  if (isInteger(term)) return Math.max(-Number(rangeOf(term).least), Number(rangeOf(term).most));
  if (term.type.kind === "decimal" && term.types.length === 1) {
    return 10 ** (term.type.precision - term.type.scale);
  }
  if (!term.types.every(isFloating)) return null;
  const constant = numberOf(term);
  if (constant !== null) return Math.abs(constant);
  if (!term.types.every((type) => type.kind === "double")) return null;
  if (term.kind === "idiom")
    return term.idiom.magnitude?.(term.args) ?? magnitudeOf(expansionOf(term));
  if (term.kind === "cast") return magnitudeOf(argOf(term, 0));
  if (term.kind === "case") {
    const { branches, otherwise } = branchesOf(term);
    return combine([...branches.map((branch) => branch.then), otherwise], Math.max);
  }
  switch (term.kind === "call" && term.name) {
    case "+":
    case "-":
      return combine(term.args, (a, b) => a + b);
    case "*":
      return combine(term.args, (a, b) => a * b);
    case "/":
    case "try_divide":
      return magnitudeOfQuotient(argOf(term, 0), argOf(term, 1));
    case "abs":
    case "negative":
    case "coalesce":
    case "greatest":
    case "least":
      return combine(term.args, Math.max);
    default:
      return null;
  }
}

export function magnitudeOfQuotient(dividend: Term, divisor: Term): number | null {
  const whole = divisor.kind === "cast" ? argOf(divisor, 0) : divisor;
  const smallest = numberOf(divisor) ?? (isInteger(whole) ? 1 : null);
  const top = magnitudeOf(dividend);
  return top === null || smallest === null ? null : top / Math.abs(smallest);
}

/** Rounding is monotonic, so a bound computed in doubles holds for results computed in doubles. */
function combine(terms: readonly Term[], step: (a: number, b: number) => number): number | null {
  const bounds = terms.map(magnitudeOf);
  return bounds.every((bound) => bound !== null) ? bounds.reduce((a, b) => step(a, b)) : null;
}
