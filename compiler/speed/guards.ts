/** Keeps a part behind the guards without which it could overflow, or fill the memory. */

import { sameType } from "../../engine/types.js";
import { caseOf } from "../terms/build.js";
import { isSameOnEveryRow } from "../terms/constants.js";
import { isInteger, isWithin, rangeOf, rangeOfArithmetic, rangeOfType } from "../terms/ranges.js";
import { argOf, branchesOf, expansionOf, isCall, subterms, type Term } from "../terms/term.js";

const MEASURES = ["array_size", "length", "instr", "locate", "array_position", "regexp_count"];

export function isElement(term: Term): boolean {
  return isCall(term, "get") || (term.kind === "variable" && !term.isIndex && !term.range);
}

/** Whether the data says how large it is, other than by being that long. */
function mayBeHuge(term: Term): boolean {
  if (isCall(term, ...MEASURES) || isSameOnEveryRow(term)) return false;
  return term.kind === "parameter" || isElement(term) || term.args.some(mayBeHuge);
}

export function needsGuard(part: Term): boolean {
  return subterms(part).some((term) => {
    if (term.kind !== "idiom") return isOfGivenSize(term) || mayPassLimit(term);
    const takesNumber = term.args.some((arg) => isInteger(arg) && mayBeHuge(arg));
    return takesNumber && needsGuard(expansionOf(term));
  });
}

function mayPassLimit(term: Term): boolean {
  if (term.kind !== "call" || !isCall(term, "+", "-", "div", "abs", "negative")) return false;
  if (!term.args.every(isInteger) || !mayBeHuge(term)) return false;
  const room = rangeOfType(term.type);
  const [first, last] = [rangeOf(argOf(term, 0)), rangeOf(argOf(term, -1))];
  if (term.name !== "+" && term.name !== "-") {
    const mayNegate = term.name !== "div" || (last.least < 0n && last.most >= -1n);
    return mayNegate && first.least <= room.least;
  }
  // A running total has no known range, but only items that are as wide take it to the limit.
  const isRunningTotal = term.args.every((arg) => arg.free.size > 0);
  if (isRunningTotal && last.most < room.most) return false;
  return !isWithin(rangeOfArithmetic(term.name, first, last), room);
}

function isOfGivenSize(term: Term): boolean {
  if (isCall(term, "sequence")) return term.args.some(mayBeHuge);
  const size = isCall(term, "repeat", "array_repeat", "lpad", "rpad") ? term.args[1] : undefined;
  return size !== undefined && mayBeHuge(size);
}

/** Whether no choice within the term passes over the part. */
function isReached(part: Term, term: Term): boolean {
  const reached = new Set([part]);
  for (const each of subterms(term)) {
    const isChoice = each.kind === "case" || isCall(each, "coalesce");
    const sure = isChoice ? each.args.slice(0, 1) : each.args;
    if (sure.some((arg) => reached.has(arg))) reached.add(each);
  }
  return reached.has(term);
}

/** Applies `bind` behind the branches that come before the part. Null if more guards it. */
export function behindGuards(home: Term, part: Term, bind: (rest: Term) => Term): Term | null {
  if (isReached(part, home)) return bind(home);
  if (home.kind !== "case") return null;
  const { branches, otherwise } = branchesOf(home);
  const first = branches.findIndex(({ when }) => isReached(part, when));
  if (first < 0) return null;
  const rest = caseOf(branches.slice(first), otherwise);
  return sameType(rest.type, home.type) ? caseOf(branches.slice(0, first), bind(rest)) : null;
}
