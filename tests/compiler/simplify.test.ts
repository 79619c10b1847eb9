import { expect, test } from "@jest/globals";
import { Logic } from "../../compiler/logic/logic.js";
import { simplify } from "../../compiler/simplify/simplify.js";
import { DEFAULT_TARGET } from "../../compiler/target.js";
import {
  and,
  call,
  captured,
  cast,
  double,
  FALSE,
  holds,
  integer,
  isNotNull,
  isNull,
  not,
  NULL,
  or,
  text,
  TRUE,
  when,
} from "../../compiler/terms/build.js";
import { overElements } from "../../compiler/terms/lambdas.js";
import { Notes } from "../../compiler/terms/notes.js";
import type { Term } from "../../compiler/terms/term.js";
import { BIGINT, DOUBLE, INT } from "../../engine/types.js";
import { differenceOf, sqlOf } from "../support/invariants.js";
import { anyTerms, flag, m, n, ns, s, sample, x } from "./terms.js";

function simplified(term: Term): Term {
  return simplify(term, { logic: new Logic(), notes: new Notes(), target: DEFAULT_TARGET });
}

const over = (term: Term, limit: number) => call(">", term, integer(limit));
const zero = captured("LIMIT", [INT], integer(0));
const isZero = call("=", m, integer(0));

test.each<[string, Term, string]>([
  [
    "a guard that NULL propagation makes needless",
    when(isNull(s), NULL, call("upper", s)),
    "upper(s)",
  ],
  ["a default for NULL", when(isNull(s), text("a"), s), "coalesce(s, 'a')"],
  ["a choice between TRUE and FALSE", when(isNull(n), TRUE, FALSE), "(n IS NULL)"],
  [
    "a condition that another implies",
    when(and(over(n, 5), over(n, 3)), s),
    "CASE WHEN n > 5 THEN s END",
  ],
  [
    "a branch that can't be reached",
    when(over(n, 3), s, when(over(n, 5), text("a"), text("b"))),
    "CASE WHEN n > 3 THEN s ELSE 'b' END",
  ],
  ["NULL as FALSE in a condition", when(holds(flag), s), "CASE WHEN flag THEN s END"],
  ["a cast that Spark adds", call("+", cast(n, DOUBLE), x), "(n + x)"],
  ["a cast of a cast", cast(cast(n, BIGINT), DOUBLE), "CAST(n AS double)"],
  ["offsets", call("-", call("+", m, integer(3)), integer(1)), "(m + 2)"],
  ["equalities", or(call("=", s, text("a")), call("=", s, text("b"))), "(s IN ('a', 'b'))"],
  ["NaN in an integer", and(isNotNull(n), call("isnan", cast(n, DOUBLE))), "false"],
  ["a division by a constant", call("try_divide", x, double(2)), "(x / 2.0D)"],
  [
    "a search for a value",
    overElements("exists", ns, "item", (item) => call("=", item, integer(1))),
    "array_contains(ns, 1)",
  ],
])("it shortens %s", (_, term, sql) => {
  expect(sqlOf(simplified(term))).toBe(sql);
});

test.each<[string, Term]>([
  ["a guard against NaN", and(over(x, 0), not(call("isnan", x)))],
  ["a cast that keeps a product from overflowing", call("*", cast(n, BIGINT), integer(1000))],
  ["a cast beside a named zero", call("*", cast(n, BIGINT), zero)],
  ["a branch on a named value", when(over(zero, 0), s, text("a"))],
  ["a guard of a built-in that can fail", when(not(isZero), call("%", n, m))],
])("it keeps %s", (_, term) => {
  expect(simplified(term)).toBe(term);
});

test("it keeps a random term's type and value, and adds no failure", () => {
  const pairs = sample(anyTerms, 1500).map((term) => [term, simplified(term)]);
  const changed = pairs.filter(([before, after]) => before !== after);
  expect(changed.length).toBeGreaterThan(300);
  expect(changed.filter(([before, after]) => before.type.kind !== after.type.kind)).toEqual([]);
  expect(changed.flatMap(([before, after]) => differenceOf(before, after) ?? [])).toEqual([]);
});

test("the comparison notices another value, and a new failure", () => {
  expect(differenceOf(over(x, 0), and(over(x, 0), not(call("isnan", x))))).not.toBeNull();
  expect(differenceOf(when(not(isZero), call("%", n, m)), call("%", n, m))).not.toBeNull();
});
