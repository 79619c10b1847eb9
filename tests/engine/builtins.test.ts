import { expect, test } from "@jest/globals";
import * as engine from "unudf/engine";

import { allBuiltins, functionNameOf } from "../../engine/builtins/registry.js";
import { evaluateConstant } from "../../engine/constant.js";
import { parseExpression } from "../../engine/sql-parser.js";
import { expressionToSql } from "../../engine/sql.js";
import { allCases, nodesOf } from "./conformance/cases.js";
import { onEngine } from "./conformance/outcomes.js";

const { AnalysisError, EvaluationError, callFunction, col, expr, lit, transform } = engine;
const CASES = allCases();

function valueOf(sql: string) {
  return evaluateConstant(parseExpression(sql)).value;
}

test("every built-in has a conformance case that calls it with fitting types", () => {
  const covered = CASES.filter(
    (each) =>
      nodesOf(each.expression).some((n) => n.kind === "call" && n.name === each.builtin?.name) &&
      "rows" in onEngine({ ...each, rows: each.rows.slice(0, 1), ansi: false }).outcome,
  ).map((each) => each.builtin);
  const uncovered = allBuiltins().filter((builtin) => !covered.includes(builtin));
  expect(uncovered.map(({ name }) => name)).toEqual([]);
});

test("every built-in with a name is exported, in camel case", () => {
  const renamed: Record<string, string> = { if: "ifElse", typeof: "typeOf" };
  const named = allBuiltins().filter(({ name }) => /^(?!(?:and|or|in)$)\w+$/.test(name));
  for (const { name } of named) {
    const expected = renamed[name] ?? name.replace(/_(.)/g, (_, c: string) => c.toUpperCase());
    expect(functionNameOf(name)).toBe(expected);
    expect(engine).toHaveProperty(expected);
  }
});

test("printed SQL parses back to SQL that prints the same", () => {
  for (const { expression } of CASES) {
    const sql = expressionToSql(expression);
    expect(expressionToSql(parseExpression(sql))).toBe(sql);
  }
});

test("a string is a name where a function takes a column, and text where it takes a value", () => {
  expect(engine.concatWs("-", "a", "b.c", lit("d")).toSql()).toBe("concat_ws('-', a, b.c, 'd')");
  expect(callFunction("SPLIT", "`a.b`", ",").toSql()).toBe("split(`a.b`, ',')");
  expect(
    col("order")
      .isin(new Set(["x", "it's"]))
      .alias("a b")
      .toSql(),
  ).toBe("(`order` IN ('x', 'it\\'s')) AS `a b`");
});

test("a lambda's parameter never hides a column or an outer parameter in SQL", () => {
  const nested = transform("xs", (a) => transform("xs", (b) => a.plus(b).plus(col("X"))));
  expect(nested.toSql()).toBe("transform(xs, x_ -> transform(xs, x2 -> (x_ + x2) + X))");
});

test("SQL operators bind as in Spark", () => {
  expect(valueOf("1 + 2 * 3 - -4 % 3")).toBe(8);
  expect(valueOf("NOT 1 = 2 AND 2 BETWEEN 1 AND 3 OR false")).toBe(true);
  expect(valueOf("CASE 'a' || 'b' WHEN 'ab' THEN 1 | 2 & 6 END")).toBe(3);
  expect(() => expr("upper(a")).toThrow('Expected ")" at offset 7');
});

test.each([
  ["upper(1, 2)", "upper takes 1 argument, not 2"],
  ["nothing(1)", "nothing is not a built-in"],
  ["transform(array(1), 1)", "must be a lambda"],
  ["exists(array(1), (a, b) -> true)", "too many parameters"],
  ["upper(array(1))", "Cannot resolve upper(array<int>): argument 1 must be string"],
])("%s is refused before it runs", (sql, message) => {
  expect(() => valueOf(sql)).toThrow(AnalysisError);
  expect(() => valueOf(sql)).toThrow(message);
});

test.each([
  "(",
  "a)",
  "[a",
  "*a",
  "a{2,1}",
  "[b-a]",
  "\\y",
  "\\p{Nothing}",
  "(?z)",
  "a\\",
  "(?P<n>a)",
])("the malformed pattern %s fails with its text", (pattern) => {
  const run = () => evaluateConstant(lit("a").rlike(pattern).expression);
  expect(run).toThrow(EvaluationError);
  expect(run).toThrow(JSON.stringify(pattern));
});
