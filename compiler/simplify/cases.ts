/** CASE: drops the branches that can't fire or change nothing, and moves the guards that remain. */

import { NONE, type Rows } from "../logic/diagram.js";
import {
  and,
  call,
  caseOf,
  fails,
  FALSE,
  holds,
  integer,
  itemsOf,
  NULL,
  or,
  text,
  TRUE,
  when,
} from "../terms/build.js";
import { mayOverflow } from "../terms/ranges.js";
import { type Branch, branchesOf, isCall, isNullLiteral, type Term } from "../terms/term.js";
import { isEquivalent } from "./booleans.js";
import { isOnly, isPresent, isTotal, type Scope } from "./scope.js";

const LARGEST_SEARCHED = 400;

/** A branch, and the rows that no earlier branch has taken. */
interface Reached extends Branch {
  readonly rows: Rows;
}

export function simplifyCase(term: Term, scope: Scope): Term {
  const { reached, otherwise } = simplifyParts(term, scope);
  let rest = otherwise;
  for (const branch of reached.toReversed()) rest = prepend(branch, rest, scope);
  return joinEqualBranches(rest, scope);
}

function simplifyParts(term: Term, scope: Scope): { reached: Reached[]; otherwise: Term } {
  const { logic, isTest } = scope;
  const { branches, otherwise } = branchesOf(term);
  const reached: Reached[] = [];
  let rows = scope.rows;
  for (const branch of branches.flatMap(splitGuard)) {
    const test = scope.simplify(branch.when, { rows, isTest: true });
    const taken = logic.and(rows, logic.isTrue(test));
    if (taken === NONE) continue;
    const then = untyped(scope.simplify(branch.then, { rows: taken, isTest }));
    if (taken === rows) return { reached, otherwise: then };
    for (const part of splitGuard({ when: test, then })) {
      reached.push({ ...part, rows });
      rows = logic.without(rows, logic.isTrue(part.when));
    }
  }
  return { reached, otherwise: untyped(scope.simplify(otherwise, { rows, isTest })) };
}

/** The parts of `a or b` that give NULL are separate guards, and each may turn out needless. */
function splitGuard(branch: Branch): Branch[] {
  if (!isNullLiteral(branch.then) || !isCall(branch.when, "or")) return [branch];
  return branch.when.args.map((part) => ({ when: part, then: branch.then }));
}

/** The other values give the case its type, and the simplifier casts it if they don't. */
function untyped(value: Term): Term {
  return isNullLiteral(value) ? NULL : value;
}

/** The simplest term that is `branch.then` where the branch is taken, and else `rest`. */
function prepend(branch: Reached, rest: Term, scope: Scope): Term {
  const { logic } = scope;
  const here = { ...scope, rows: branch.rows };
  const taken = logic.and(branch.rows, logic.isTrue(branch.when));
  const plain = when(branch.when, branch.then, rest);
  // The test computes the rest anyway, so it needn't be total.
  if (isNullLiteral(branch.then) && isCall(branch.when, "isnull") && branch.when.args[0] === rest)
    return rest;
  if (extractsWhereItMatches(branch, rest, here)) return branch.then;
  if (editsWhereItMatches(branch, rest, here)) return branch.then;
  if (isTotal(rest, scope, taken) && !exposesProduct(rest, taken, scope)) {
    if (gives(rest, branch.then, { ...scope, rows: taken })) return rest;
    const shorter =
      asCondition(branch, rest, plain, here) ??
      asDefault(branch, rest, here) ??
      withDefault(branch, rest, here) ??
      orEmpty(branch, rest, here);
    if (shorter) return shorter;
  }
  if (isNullLiteral(branch.then)) return sinkGuard(branch, rest, here) ?? plain;
  if (isNullLiteral(rest)) return lastBranch(branch, here);
  if (branch.then.kind !== "case" || rest.kind === "case" || !scope.isFinishing) return plain;
  // With the plain alternative first, two levels become one chain.
  return when(
    scope.simplify(fails(branch.when), { rows: branch.rows, isTest: true }),
    rest,
    branch.then,
  );
}

/** `regexp_extract` gives the empty string by itself where its regex doesn't match. */
function extractsWhereItMatches({ when: test, then }: Branch, rest: Term, scope: Scope): boolean {
  if (!isCall(then, "regexp_extract") || rest !== text("")) return false;
  const isTest = test === call("rlike", ...then.args.slice(0, 2));
  return isTest && scope.logic.implies(scope.rows, scope.logic.isNotNull(then));
}

/** The test for whether each of these finds anything to change. */
const EDITS: Readonly<Record<string, string>> = {
  replace: "contains",
  substring_index: "contains",
  regexp_replace: "rlike",
};

/** `if "_" in s: s = s.split("_")[0]`: such an edit leaves other text as it is by itself. */
function editsWhereItMatches({ when: test, then }: Branch, rest: Term, scope: Scope): boolean {
  const finds = then.kind === "call" ? EDITS[then.name] : undefined;
  const [subject, sought, last] = then.args;
  if (!finds || subject !== rest || !sought || last?.kind !== "literal" || last.value === 0)
    return false;
  const isSure =
    isPresent(sought, scope) && isPresent(last, scope) && isTotal(then, scope, scope.rows);
  return isSure && test === call(finds, subject, sought);
}

/** Whether the term would multiply big integers on rows where the original never did. */
function exposesProduct(term: Term, rows: Rows, { logic }: Scope): boolean {
  const isComputed = (part: Term): boolean => logic.overlap(rows, logic.isNotNull(part));
  const visit = (part: Term): boolean =>
    part.kind !== "lambda" && ((mayOverflow(part) && isComputed(part)) || part.args.some(visit));
  return term.size < LARGEST_SEARCHED && visit(term);
}

/** Whether the term comes to `value` on all these rows. */
function gives(term: Term, value: Term, scope: Scope): boolean {
  const { logic, rows } = scope;
  if (isNullLiteral(value)) return logic.implies(rows, logic.isNull(term));
  if (isOnly(value, "boolean") && isOnly(term, "boolean") && isTotal(value, scope, rows)) {
    return isEquivalent(term, value, scope);
  }
  const { branches, otherwise } = branchesOf(term);
  let left = rows;
  for (const branch of branches) {
    const test = logic.isTrue(branch.when);
    if (branch.then !== value && logic.overlap(left, test)) return false;
    left = logic.without(left, test);
    if (left === NONE) return true;
  }
  return otherwise === value;
}

/** A case that gives TRUE or FALSE is AND or OR. */
function asCondition(branch: Reached, rest: Term, plain: Term, scope: Scope): Term | null {
  const { when: test, then } = branch;
  const isCondition = (value: Term): boolean => isOnly(value, "boolean") && value.kind !== "case";
  if (!isCondition(then) || !isCondition(rest) || !isTotal(plain, scope, scope.rows)) return null;
  if (!isTotal(then, scope, scope.rows)) return null;
  let condition: Term;
  if (then === TRUE) condition = or(holds(test), rest);
  else if (then === FALSE) condition = and(fails(test), rest);
  else if (rest === FALSE) condition = and(holds(test), then);
  else if (rest === TRUE) condition = or(fails(test), then);
  else return null;
  return scope.simplify(condition, scope);
}

/** A branch that is taken exactly where the rest is NULL gives its default. */
function asDefault(branch: Reached, rest: Term, scope: Scope): Term | null {
  const { logic, rows } = scope;
  if (rest.kind === "case" || rest.kind === "literal" || branch.then.kind === "case") return null;
  const isExact =
    logic.and(rows, logic.isTrue(branch.when)) === logic.and(rows, logic.isNull(rest));
  if (!isExact || isNullLiteral(branch.then) || !isTotal(branch.then, scope, rows)) return null;
  return call("coalesce", rest, branch.then);
}

/** A branch that is taken exactly where its value is not NULL has the rest as its default. */
function withDefault({ when: test, then }: Reached, rest: Term, scope: Scope): Term | null {
  const { logic, rows } = scope;
  if (rest.kind === "case" || isNullLiteral(rest) || then.kind === "case") return null;
  const isExact = logic.and(rows, logic.isTrue(test)) === logic.and(rows, logic.isNotNull(then));
  return isExact && isTotal(then, scope, rows) ? call("coalesce", then, rest) : null;
}

/** `items or []` and `s or ""`: what is empty may as well stand for itself. */
function orEmpty({ when: test, then }: Reached, rest: Term, scope: Scope): Term | null {
  const { logic, rows } = scope;
  const isEmpty = (term: Term): boolean => itemsOf(term)?.length === 0 || term === text("");
  const [items, empty] = isEmpty(then) ? [rest, then] : [then, rest];
  if (!isEmpty(empty) || !isOnly(items, empty.type.kind) || !isTotal(items, scope, rows))
    return null;
  const kept = items === then ? logic.isTrue(test) : logic.not(logic.isTrue(test));
  const size = call(empty.type.kind === "array" ? "array_size" : "length", items);
  const hasItems = logic.isTrue(call(">", size, integer(0)));
  const isSame =
    logic.implies(logic.and(rows, kept), logic.isNotNull(items)) &&
    logic.implies(logic.and(rows, hasItems), kept);
  return isSame && items.kind !== "case" ? call("coalesce", items, empty) : null;
}

/**
 * A guard that only the last value needs becomes that value's condition:
 * `when(x < 18, "minor").when(x.isNotNull(), "adult")`.
 */
function sinkGuard(guard: Reached, rest: Term, scope: Scope): Term | null {
  const { logic } = scope;
  const guarded = logic.and(guard.rows, logic.isTrue(guard.when));
  const { branches, otherwise } = branchesOf(rest);
  const last = isNullLiteral(otherwise) ? branches.pop() : { when: TRUE, then: otherwise };
  if (!last || !isTotal(last.when, scope, guarded)) return null;
  const earlier = caseOf(branches);
  if (!logic.implies(guarded, logic.isNull(earlier)) || !isTotal(earlier, scope, guarded))
    return null;
  const rows = logic.without(
    guard.rows,
    logic.or(...branches.map((each) => logic.isTrue(each.when))),
  );
  const condition = and(fails(guard.when), last.when);
  if (!isTotal(condition, scope, rows)) return null;
  return caseOf(
    branches,
    lastBranch({ when: condition, then: last.then, rows }, { ...scope, rows }),
  );
}

/** With NULL as the only alternative, the condition needn't decide the rows where the value is NULL. */
function lastBranch({ when: test, then, rows }: Reached, scope: Scope): Term {
  const { logic } = scope;
  const isNull = logic.without(logic.isNull(then), logic.mayFail(then));
  const harmless = exposesProduct(then, logic.and(rows, isNull), scope) ? NONE : isNull;
  const open = logic.without(rows, harmless);
  const loose = scope.simplify(test, { rows: open, isTest: true });
  const condition = isTotal(loose, scope, rows)
    ? loose
    : scope.simplify(test, { rows, isTest: true });
  const inner = branchesOf(then);
  const [only] = inner.branches;
  if (only && inner.branches.length === 1 && isNullLiteral(inner.otherwise)) {
    const both = and(condition, only.when);
    if (isTotal(both, scope, rows))
      return when(scope.simplify(both, { rows, isTest: true }), only.then);
  }
  return when(condition, then);
}

function joinEqualBranches(term: Term, scope: Scope): Term {
  const { branches, otherwise } = branchesOf(term);
  const joined: Branch[] = [];
  for (const branch of branches) {
    const previous = joined.at(-1);
    if (previous?.then === branch.then && isTotal(branch.when, scope, scope.rows)) {
      joined[joined.length - 1] = { when: or(previous.when, branch.when), then: branch.then };
    } else {
      joined.push(branch);
    }
  }
  return caseOf(joined, otherwise);
}
