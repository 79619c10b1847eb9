import { describe, expect, test } from "@jest/globals";
import { noUnionInLoop as rule } from "../../rules/no-union-in-loop.js";
import { Folder } from "../support/folder.js";
import { code, lint } from "../support/rules.js";

/** Statements in a function, with `|` for a line break. */
const job = (body: string) =>
  `import pyspark\n\n\ndef run(spark, out, paths):\n    ${body.replaceAll("|", "\n    ")}\n    return out\n`;
const PART = "spark.read.csv(p)";
const STEP = `out = out.union(${PART})`;

test.each([
  ["three constants", `for p in ["a", "b", "c"]:|    ${STEP}`],
  ["a set", "df = set()|for p in paths:|    df = df.union(p)"],
  ["a set on the other side", "for p in paths:|    df = df.union({p})"],
  ["an RDD", "df = spark.sparkContext.emptyRDD()|for p in paths:|    df = df.union(p)"],
  ["a pandas index", "import pandas|df = pandas.Index([])|for p in paths:|    df = df.union(p)"],
  ["what nothing shows to be a DataFrame", "for p in paths:|    out = out.union(p)"],
  ["a union that is new in each round", `for p in paths:|    out = ${PART}|    ${STEP}`],
  ["a union that isn't kept", `for p in paths:|    both = out.union(${PART})|    both.show()`],
  ["one kind among many", `for p in paths:|    if p.kind == "csv":|        ${STEP}`],
  [
    "pipelines that are picked by hand",
    "build = lambda name: spark.table(name)|for name in out.jobs:|    out = out.union(build(name))",
  ],
  ["a checkpoint", `for p in paths:|    ${STEP}|    if p:|        out = out.checkpoint()`],
])("passes over %s", async (_, body) => {
  expect(await lint(rule, job(body))).toEqual([]);
});

test.each([
  ["the order is reversed", `for p in paths:|    out = ${PART}.union(out)`],
  ["each round removes duplicates", `for p in paths:|    ${STEP}.distinct()`],
  ["the loop reads the union so far", `while out.count() < 100:|    ${STEP}`],
  ["a part is made from it", "for p in paths:|    out = out.unionAll(out.limit(1))"],
  ["two methods are mixed", `for p in paths:|    ${STEP}|    out = out.unionByName(p)`],
  [
    "an option isn't a constant",
    "for p in paths:|    out = out.unionByName(p, allowMissingColumns=p)",
  ],
  ["it starts anew at times", `for p in paths:|    ${STEP}|    if p:|        out = ${PART}`],
  [
    "it may or may not start as None",
    `for p in paths:|    out = ${PART} if out is None else out.union(${PART})`,
  ],
  [
    "the first round may be skipped",
    `for i, p in enumerate(paths):|    if not p:|        continue|    if i == 0:|        out = ${PART}|    else:|        ${STEP}`,
  ],
  [
    "the counter starts elsewhere",
    `for i, p in enumerate(paths, 1):|    if i == 0:|        out = ${PART}|    else:|        ${STEP}`,
  ],
  ["the loop has an `else`", `for p in paths:|    ${STEP}|else:|    out.show()`],
])("has no fix where %s", async (_, body) => {
  expect(await lint(rule, job(body))).toMatchObject([
    { underlined: expect.stringMatching(/^union/), fixes: [] },
  ]);
});

test("a helper's results count where the loop goes over data", async () => {
  const body = "load = lambda p: spark.read.csv(p)|for p in paths:|    out = out.union(load(p))";
  expect(await lint(rule, job(body))).toHaveLength(1);
});

test("no fix is safe, and `reduce` is only suggested", async () => {
  const text = job(`for p in paths:|    ${STEP}`);
  const [{ fixes }] = await lint(rule, text);
  expect(fixes).toMatchObject([
    { safety: "unsafe", title: expect.stringContaining("the same types") },
    {
      safety: "suggestion",
      output: expect.stringMatching(
        /^from functools import reduce\n[^]*out = reduce\(lambda a, b: a.union\(b\), frames\)/,
      ),
    },
  ]);
  const folder = new Folder({ "job.py": text });
  expect(await folder.unudf("fix")).toMatchObject({ code: 1 });
  expect(folder.read("job.py")).toBe(text);
  expect(await folder.unudf("fix --unsafe")).toMatchObject({ code: 0 });
  expect(folder.read("job.py")).toBe(fixes[0].output);
});

test("the fix takes no name that is in use", async () => {
  const text = code`
    from pyspark.sql.functions import *

    frames = _union_all = 1
    for p in paths:
        df = df.union(spark.table(p))
  `;
  const [{ fixes }] = await lint(rule, text);
  expect(fixes[0].output).toContain("df = _union_all_2(frames_2)");
  // Spark has a `reduce` of its own.
  expect(fixes[1].output).toContain("df = functools.reduce(");
});

test("a test for the first DataFrame stays where it decides more", async () => {
  const body = `out = None|for p in paths:|    if not out:|        print(p)|        out = ${PART}|    else:|        ${STEP}`;
  const [{ fixes }] = await lint(rule, job(body));
  expect(fixes[0].output).toContain(
    "        if not frames:\n            print(p)\n            frames.append(",
  );
});

test("an attribute, or a `try` around the loop, adds an assumption", async () => {
  const body = "try:|    for p in paths:|        out.df = out.df.unionByName(p)|finally:|    pass";
  const [{ fixes }] = await lint(rule, job(body));
  expect(fixes[0].title).toMatch(/no other code reads `out.df`.*no round fails/);
});

test("the scan passes over a file that doesn't speak of Spark", () => {
  expect(rule.concerns?.("for s in sets:\n    all = all.union(s)\n")).toBe(false);
});

describe("TypeScript", () => {
  const reportsFor = (body: string) =>
    lint(rule, {
      "job.ts": code`
        import type { DataFrame } from "unudf/engine";

        export function run(df: DataFrame, parts: DataFrame[], sets: Set<string>[]) {
          ${body}
          return df;
        }`,
    });

  test.each([
    "let all = new Set<string>(); \nfor (const set of sets) all = all.union(set);",
    "for (const part of [df, df]) df = df.union(part);",
    "for (const part of parts) { df = part; df = df.union(part); }",
  ])("passes over %s", async (body) => {
    expect(await reportsFor(body)).toEqual([]);
  });

  test.each([
    "for (const part of parts) df = part.union(df);",
    "for (const part of parts) df = df.union(part).distinct();",
    "while (df.count() < 100) df = df.union(parts[0]);",
  ])("has no fix for %s", async (body) => {
    expect(await reportsFor(body)).toMatchObject([{ fixes: [] }]);
  });
});
