/** Whether two terms that choose among their values in different ways come to the same. */

import { isIntegral, sameType } from "../../engine/types.js";
import { cast, withArgs } from "../terms/build.js";
import { mayOverflow } from "../terms/ranges.js";
import { branchesOf, hasSpread, isCall, subterms, type Term } from "../terms/term.js";
import { ALL, NONE, type Rows } from "./diagram.js";
import type { Logic } from "./logic.js";

const LARGEST_COMPARED = 300;

interface Arm {
  readonly rows: Rows;
  readonly value: Term;
}

export function areEqual(a: Term, b: Term, logic: Logic): boolean {
  if (a === b) return true;
  if (a.size + b.size > LARGEST_COMPARED || subterms(a).some(mayOverflow)) return false;
  return agree(a, b, ALL, logic) && logic.mayFail(a) === logic.mayFail(b);
}

/** Null for a term that is no choice, or that converts a value as it chooses it. */
function armsOf(term: Term, rows: Rows, logic: Logic, isPrinted = false): Arm[] | null {
  const [operand] = term.args;
  if (term.kind === "cast" && operand?.kind !== "cast" && operand) {
    const inner = armsOf(operand, rows, logic, term.type.kind === "string");
    return inner && inner.map((arm) => ({ ...arm, value: cast(arm.value, term.type) }));
  }
  const arms: Arm[] = [];
  let rest = rows;
  const take = (taken: Rows, value: Term): void => {
    arms.push({ rows: logic.and(rest, taken), value });
    rest = logic.without(rest, taken);
  };
  if (term.kind === "case") {
    const { branches, otherwise } = branchesOf(term);
    for (const { when, then } of branches) take(logic.isTrue(when), then);
    take(ALL, otherwise);
  } else if (isCall(term, "coalesce") && !hasSpread(term)) {
    term.args.forEach((arg, i) => {
      take(i === term.args.length - 1 ? ALL : logic.isNotNull(arg), arg);
    });
  }
  const typed = arms.map((arm) =>
    arm.value.kind === "literal" ? { ...arm, value: cast(arm.value, term.type) } : arm,
  );
  // An integer has the same text at any width.
  const keepsType = typed.every(
    ({ value: { type } }) =>
      sameType(type, term.type) || (isPrinted && isIntegral(type) && isIntegral(term.type)),
  );
  return typed.length > 0 && keepsType ? typed : null;
}

function agree(a: Term, b: Term, rows: Rows, logic: Logic): boolean {
  if (a === b || rows === NONE) return true;
  if (!sameType(a.type, b.type) || a.kind === "lambda" || b.kind === "lambda") return false;
  if (logic.implies(rows, logic.and(logic.isNull(a), logic.isNull(b)))) return true;
  const isAlike = (test: (term: Term) => Rows): boolean =>
    logic.and(rows, test(a)) === logic.and(rows, test(b));
  const isSameTest =
    a.type.kind === "boolean" &&
    isAlike((term) => logic.isTrue(term)) &&
    isAlike((term) => logic.isNull(term));
  if (isSameTest) return true;
  const [first, second] = [armsOf(a, rows, logic), armsOf(b, rows, logic)];
  if (first) return first.every((arm) => agree(arm.value, b, arm.rows, logic));
  if (second) return second.every((arm) => agree(a, arm.value, arm.rows, logic));

  const isOperation = ["call", "cast", "struct", "field"].includes(a.kind) && !hasSpread(a);
  if (!isOperation || a.kind !== b.kind || a.args.length !== b.args.length) return false;
  const haveSameArguments = a.args.every((arg, i) => agree(arg, b.args[i] ?? arg, rows, logic));
  return haveSameArguments && withArgs(a, b.args) === b;
}
