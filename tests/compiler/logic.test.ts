import { describe, expect, test } from "@jest/globals";
import { ALL, NONE, type Rows } from "../../compiler/logic/diagram.js";
import { areEqual } from "../../compiler/logic/equality.js";
import { Logic } from "../../compiler/logic/logic.js";
import {
  and,
  call,
  cast,
  double,
  integer,
  isNotNull,
  isNull,
  not,
  or,
  text,
  when,
} from "../../compiler/terms/build.js";
import { Intervals } from "../../compiler/terms/intervals.js";
import { subterms, type Term } from "../../compiler/terms/term.js";
import { INT } from "../../engine/types.js";
import type { Answer } from "../../verify/subject.js";
import { isOverflow, run, schemaOf, sqlOf } from "../support/invariants.js";
import { anyTerms, doubles, flag, integers, m, n, s, sample, x } from "./terms.js";

const over = (term: Term, limit: number) => call(">", term, integer(limit));

test.each<[string, Term, Term, boolean]>([
  ["a larger bound", over(n, 5), over(n, 3), true],
  ["a smaller bound", over(n, 3), over(n, 5), false],
  ["the next integer", over(n, 4), call(">=", n, integer(5)), true],
  ["the next integer, of a float", over(x, 4), call(">=", x, integer(5)), false],
  ["an offset", call("<", call("+", m, integer(1)), n), call("<", m, n), true],
  ["a comparison, for NULL", over(n, 0), isNotNull(n), true],
  ["a strict call, for NULL", isNull(s), isNull(call("upper", s)), true],
  ["NaN as the largest", call("isnan", x), over(x, 1000), true],
  ["a length", call("=", call("length", s), integer(0)), call("=", s, text("")), true],
  ["two values", call("=", s, text("a")), not(call("=", s, text("b"))), true],
  ["the excluded middle, with NULL", isNull(n), or(flag, not(flag)), false],
])("implication by %s", (_, premise, conclusion, follows) => {
  const logic = new Logic();
  expect(logic.implies(logic.isTrue(premise), logic.isTrue(conclusion))).toBe(follows);
});

test.each<[string, Term, boolean]>([
  ["a remainder", call("%", n, m), true],
  ["a remainder by a constant", call("%", n, integer(2)), false],
  ["a guarded remainder", when(over(m, 0), call("%", n, m)), false],
  [
    "a remainder behind AND, which Spark may reorder",
    and(over(m, 0), over(call("%", n, m), 0)),
    true,
  ],
  ["try_divide", call("try_divide", x, x), false],
  ["a cast of text", cast(s, INT), true],
])("whether %s may fail", (_, term, mayFail) => {
  expect(new Logic().mayFail(term) !== NONE).toBe(mayFail);
});

test("choices are equal whatever their order", () => {
  const [a, b] = [when(isNull(x), double(0), x), when(isNotNull(x), x, double(0))];
  expect(areEqual(a, b, new Logic())).toBe(true);
  expect(areEqual(a, when(isNotNull(x), x, double(1)), new Logic())).toBe(false);
});

describe("on the engine's rows", () => {
  /** What a row shows of a term, as the logic would put it. */
  function rowsLike(term: Term, answer: Answer, logic: Logic): Rows {
    if (answer.kind !== "value") return logic.mayFail(term);
    if (answer.value === null) return logic.isNull(term);
    if (term.type.kind !== "boolean") return logic.isNotNull(term);
    return answer.value ? logic.isTrue(term) : logic.isFalse(term);
  }

  test("all that holds of a term's parts on one row is possible together", () => {
    const impossible = sample(anyTerms, 500).filter((root) => {
      const logic = new Logic();
      const parts = subterms(root).filter((part) => part.free.size === 0 && part.kind !== "lambda");
      const answers = parts.map((part) => run(part, schemaOf(root), true));
      return answers[0].some((_, row) => {
        if (answers.some((each) => isOverflow(each[row]))) return false;
        const facts = parts.map((part, i) => rowsLike(part, answers[i][row], logic));
        return logic.and(ALL, ...facts) === NONE;
      });
    });
    expect(impossible.map(sqlOf)).toEqual([]);
  });

  test("a number lies in its interval", () => {
    const outside = [...sample(integers, 300), ...sample(doubles, 300)].filter((term) => {
      const { least, most, mayBeNaN } = new Intervals().of(term);
      return run(term, schemaOf(term), true).some((answer) => {
        if (answer.kind !== "value" || answer.value === null) return false;
        const value = Number(answer.value);
        return Number.isNaN(value) ? !mayBeNaN : value < least || value > most;
      });
    });
    expect(outside.map(sqlOf)).toEqual([]);
  });
});
