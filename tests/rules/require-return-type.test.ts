import { expect, test } from "@jest/globals";
import { requireReturnType as rule } from "../../rules/require-return-type.js";
import { code, lint } from "../support/rules.js";
import { lintPython, lintTypeScript, PYTHON_HEAD } from "../support/udf-jobs.js";

test.each([
  ["len(library.f(x))", "bigint"],
  ["library.f(x) / 2", "double"],
  ["library.f(x) > 2", "boolean"],
  ["0 if x is None else float(x)", "double"],
  ["x.split()", "array<string>"],
  ["(x.upper(), len(x))", "struct<_1:string,_2:bigint>"],
  ['{"size": len(x)}', "struct<size:bigint>"],
  ["{word: 1 for word in x.split()}", "map<string,bigint>"],
  ["np.mean(x)", "double"],
  ['datetime.datetime.strptime(x, "%Y").date()', "date"],
])("infers the type of %s", async (body, type) => {
  const [report] = await lintPython(rule, `f = F.udf(lambda x: ${body})`);
  expect(report.fixes).toMatchObject([{ title: `Declare the type ${type}`, safety: "suggestion" }]);
});

test.each([
  ["@F.udf\ndef f(x): return len(x)", '@F.udf("bigint")'],
  ["@F.udf()\ndef f(x): return len(x)", '@F.udf("bigint")'],
  ["@F.udf(useArrow=True)\ndef f(x): return len(x)", 'useArrow=True, returnType="bigint")'],
  ["def g(x) -> int: return library.f(x)\nf = F.udf(g).asNondeterministic()", 'g, "bigint").as'],
  ["f = F.udf(f=lambda x: len(x))", 'len(x), returnType="bigint")'],
  ['spark.udf.register("f", lambda x: len(x))', 'len(x), "bigint")'],
])("declares the type in %j", async (text, written) => {
  const [report] = await lintPython(rule, text);
  expect(report.fixes[0].output).toContain(written);
});

test("offers both types where the column decides", async () => {
  const [report] = await lintPython(rule, "f = F.udf(lambda x: x * 2)");
  expect(report.message).toBe(
    "The UDF `f` returns a number but has no return type, so its column is a string.",
  );
  expect(report.fixes.map(({ title }) => title)).toEqual([
    "Declare the type double, if it computes with floats",
    "Declare the type bigint, if it computes with ints",
  ]);
});

test("follows a table through a factory's parameter", async () => {
  const text = code`
    def ranking(ranks):
        return F.udf(lambda x: ranks.get(x, 0))

    rank = ranking({"low": 1})
  `;
  expect(await lintPython(rule, text)).toMatchObject([
    { message: expect.stringMatching(/returns an int/) },
  ]);
});

test.each([
  "f = F.udf(lambda x: x.upper())",
  "f = F.udf(lambda x: library.f(x))",
  "f = F.udf(lambda x: library.f(x) or 0)",
  'f = F.udf(lambda x: len(x) if x else "none")',
  "f = F.udf(lambda x: x + x)",
  'f = F.udf(lambda x: x.strip() * 2)\nf("a")',
  'f = F.udf(lambda x: len(x), "string")',
  'f = F.udf(lambda x: len(x))\ndf.select(f("a").cast("int"))',
  'f = F.udf(lambda x: len(x))\ndf.select(F.concat("b", f("a")))',
  'f = F.udf(lambda x: len(x), return_type="int")',
  "f = F.udf(lambda x: len(x), **options)",
  "@F.udf\n@library.as_text\ndef f(x): return len(x)",
])("passes %j", async (text) => {
  expect(await lintPython(rule, text)).toEqual([]);
});

test("says nothing of a UDF that a safe fix removes", async () => {
  expect(await lint(rule, `${PYTHON_HEAD}f = F.udf(lambda s: s.upper() == "A")\n`)).toEqual([]);
});

test.each([
  ["(s: string) => s.length", "double", /is a string/],
  ['(s: string) => s.split(",")', "array<string>", /and fails/],
  ["(s: string) => ({ s, ok: s < 'a' })", "struct<s:string,ok:boolean>", /and fails/],
])("in TypeScript, infers the type of %s", async (fn, type, message) => {
  const [report] = await lintTypeScript(rule, `export const f = udf(${fn});`);
  expect(report.message).toMatch(message);
  expect(report.fixes[0].output).toContain(`${fn}, "${type}")`);
});

test.each([
  "export const f = udf((s: string) => s.trim());",
  "export const f = udf((s: string) => JSON.parse(s));",
  'export const f = udf((s: string) => (s ? s.length : "none"));',
  'const f = udf((s: string) => s.length);\nf("a").cast("int");',
])("in TypeScript, passes %j", async (text) => {
  expect(await lintTypeScript(rule, text)).toEqual([]);
});
