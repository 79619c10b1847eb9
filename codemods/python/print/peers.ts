/** Literals that may be written plainly, since Spark gives them the type of a term beside them. */

import { branchesOf, isCall, type Term } from "../../../compiler/terms/term.js";
import { sameType } from "../../../engine/types.js";
import { fitsInt } from "./literals.js";

/** Their result is a bigint as soon as one of their integer arguments is. */
const WIDENING = ["+", "-", "*", "%", "pmod", "negative", "abs", "coalesce", "greatest", "least"];

export function isSmallBigint(term: Term): boolean {
  return term.kind === "literal" && term.type.kind === "bigint" && fitsInt(term.value);
}

export function valuesOf(term: Term): Term[] {
  const { branches, otherwise } = branchesOf(term);
  return [...branches.map(({ then }) => then), otherwise];
}

/** `peers` are the terms that Spark brings to one type, with `term` among them. */
export function takesTypeFromPeers(term: Term, peers: readonly Term[]): boolean {
  if (isSmallBigint(term)) return peers.some(isSurelyBigint);
  if (term.kind !== "literal" || term.value !== null) return false;
  const isTyped = (peer: Term): boolean =>
    !(peer.kind === "literal" && peer.value === null) &&
    peer.types.every((type) => sameType(type, term.type));
  return peers.some(isTyped);
}

/** A parameter's type doesn't count: an idiom is also called with narrower integers. */
function isSurelyBigint(term: Term): boolean {
  if (term.types.some((type) => type.kind !== "bigint")) return false;
  if (term.kind === "literal") return term.value !== null && !isSmallBigint(term);
  if (term.kind === "cast" || isCall(term, "div")) return true;
  if (term.kind === "case") return valuesOf(term).some(isSurelyBigint);
  return isCall(term, ...WIDENING) && term.args.some(isSurelyBigint);
}
