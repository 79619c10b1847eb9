import { expect, test } from "@jest/globals";
import { noNullUnsafeUdf as rule } from "../../rules/no-null-unsafe-udf.js";
import { notebook } from "../support/jobs.js";
import { code, lint } from "../support/rules.js";
import { lintPython, lintTypeScript, NO_REWRITING, PYTHON_HEAD } from "../support/udf-jobs.js";

const withBody = (body: string) =>
  lintPython(
    rule,
    `@F.udf("string")\ndef f(x, y):\n    ${body.replaceAll("\n", "\n    ")}\n\n` +
      'def transform(df):\n    return df.withColumn("z", f("a", "b"))',
  );

const SIZE = 'size = F.udf(lambda s: len(s), "int")\n';
const withJob = (job: string) => lintPython(rule, `${SIZE}def transform(df):\n    return ${job}`);

test("names every parameter, and the first place that raises", async () => {
  const [report] = await withBody('"""Joins."""\nreturn library.f(x.lower(), y + 1)');
  expect(report).toMatchObject({
    underlined: "x.lower",
    message: "The UDF `f` fails the job where `x` or `y` is NULL: `x.lower` raises AttributeError.",
    fixes: [{ safety: "suggestion" }],
  });
  expect(report.fixes[0].output).toContain(
    '"""Joins."""\n    if x is None or y is None:\n        return None\n    return',
  );
});

test.each([
  "v = x\nreturn v[0]",
  "for v in x:\n    print(v)",
  'if x == "":\n    return None\nreturn x.upper()',
  'if x in ("a", "b"):\n    return x\nreturn x.upper()',
  "if x > 0:\n    return 1",
  "try:\n    return int(x)\nexcept ValueError:\n    return None",
  "try:\n    return x.upper()\nexcept AttributeError:\n    return x[0]",
  "if library.f():\n    return x.upper()\nelse:\n    return x.lower()",
  "if library.f():\n    raise ValueError\nreturn len(x)",
  "def g(v): return v.strip()\nreturn g(x)",
  "if x is None:\n    print('none')\nreturn x.upper()",
  "return x.upper() if len(x) > 0 and x is not None else None",
])("reports %j", async (body) => {
  expect(await withBody(body)).toHaveLength(1);
});

test.each([
  "if x is None:\n    return None\nreturn x.upper()",
  "if not x:\n    return None\nreturn x.upper()",
  "if x != None:\n    return x.upper()",
  "if (x is None) | (y is None):\n    return None\nreturn x + y",
  "if None in (x, y):\n    return None\nreturn x + y",
  "if not all([x, y]):\n    return None\nreturn x + y",
  "if any(v is None for v in [x, y]):\n    return None\nreturn x + y",
  "return x and x.upper()",
  'return (x or "").upper()',
  'x = x or ""\nreturn x.upper()',
  'if x is None:\n    x = ""\nreturn x.upper()',
  "return str(x).upper()",
  'return "%s" % x',
  "return x.upper() if isinstance(x, str) else None",
  "if type(x) != str:\n    return None\nreturn x.upper()",
  "if library.is_missing(x):\n    return None\nreturn x.upper()",
  "def is_blank(v): return v is None\nreturn None if is_blank(x) else x.upper()",
  "try:\n    return x.upper()\nexcept Exception:\n    return None",
  "try:\n    return int(x)\nexcept (TypeError, ValueError):\n    return None",
  "try:\n    library.check(x)\nexcept Exception:\n    return None\nreturn x.upper()",
  "assert x is not None\nreturn x.upper()",
  "if x is None:\n    raise ValueError('no x')\nreturn x.upper()",
  "if y == 'has x':\n    return x.upper()",
  "return library.f(x)",
])("passes %j", async (body) => {
  expect(await withBody(body)).toEqual([]);
});

test("keeps the guard below an earlier return", async () => {
  const [{ fixes }] = await withBody('if y is None:\n    return "no y"\nreturn x.upper()');
  expect(fixes[0].output).toContain('"no y"\n    if x is None:\n        return None\n');
});

test("guards a def on one line", async () => {
  const [{ fixes }] = await lintPython(
    rule,
    '@F.udf("int")\ndef f(x): return len(x) + library.f()',
  );
  expect(fixes[0].output).toContain("(x):\n    if x is None:\n        return None\n    return len");
});

test.each([
  ['df.select(F.when(df.a.isNotNull(), size("a")))', /`when` around its call is no protection/],
  ['df.filter(df.a.isNotNull()).select(size("a"))', /A filter is no sure protection/],
  ['df.where(F.col("a").isNotNull() & (size("a") > 1))', /A filter is no sure protection/],
  ['df.dropna(subset=["a"]).select(size("a"))', /A filter is no sure protection/],
  ['df.select(size(F.upper("a")))', /TypeError\.$/],
  ['df.select(size(F.coalesce("a", "b")))', /TypeError\.$/],
  ['df.fillna("", ["b"]).select(size("a"))', /TypeError\.$/],
  ['df.withColumn("a", F.when(df.b > 1, "x")).select(size("a"))', /TypeError\.$/],
  ['spark.read.csv("x").select(size("a"))', /TypeError\.$/],
  ['spark.createDataFrame([(None, "x")], ["a", "b"]).select(size("a"))', /TypeError\.$/],
  [
    'df.select("k").join(df.groupBy("k").agg(F.collect_list("v").alias("a")), "k", "left").select(size("a"))',
    /TypeError\.$/,
  ],
])("finds no protection in %s", async (job, message) => {
  expect((await withJob(job))[0].message).toMatch(message);
});

test.each([
  'df.select(size(F.lit("a")))',
  'df.select(size(F.coalesce("a", F.lit(""))))',
  'df.select(size(F.upper(F.concat_ws(" ", "a", "b"))))',
  'df.select(size(F.when(df.a.isNull(), "").otherwise(df.a)))',
  'df.select(size(F.struct("a", "b")))',
  'df.fillna("").select(size("a"))',
  'df.filter(df.a.isin("x", "y")).select(size("a"))',
  "df.dropna(subset=library.names).select(size(F.col(library.name())))",
  'df.na.fill({"a": ""}).withColumnRenamed("a", "b").select(size("b"))',
  'df.groupBy("k").agg(F.collect_list("v").alias("a")).orderBy("k").select(size("a"))',
  'df.join(library.other, "a").select(size("a"))',
  'library.Tokenizer(outputCol="a").transform(df).select(size("a"))',
  'spark.read.text("x").select(size("value"))',
  'spark.read.schema("a string not null").csv("x").select(size("a"))',
  'spark.createDataFrame([(None, "x")], ["a", "b"]).select(size("b"))',
  'df.select(size(F.udf(lambda v: str(v))("a")))',
])("finds NULL ruled out in %s", async (job) => {
  expect(await withJob(job)).toEqual([]);
});

test("follows a call in SQL to its view", async () => {
  const job = (row: string) => code`
    spark.udf.register("size_of", lambda s: len(s), "int")
    spark.createDataFrame([(${row},)], "a string").createOrReplaceTempView("words")
    spark.sql("select size_of(a) from words")
  `;
  expect(await lintPython(rule, job("None"))).toHaveLength(1);
  expect(await lintPython(rule, job('"x"'))).toEqual([]);
});

test("reports a UDF that nothing calls only if it is a library's, on plain columns", async () => {
  const stays = 'f = F.udf(lambda s: library.f(len(s)), "int")';
  expect(await lintPython(rule, stays)).toHaveLength(1);
  expect(await lintPython(rule, SIZE)).toEqual([]);
  expect(await lintPython(rule, `def unused():\n    ${stays}`)).toEqual([]);
  expect(await lintPython(rule, 'f = F.udf(lambda row: row.a, "int")')).toEqual([]);
});

test.each([
  [
    "s.apply(lambda v: library.f(v.lower()))",
    's.map(lambda v: library.f(v.lower()), na_action="ignore")',
  ],
  ["s.apply(lambda v: library.f(v + 1))", null],
  ["s.fillna('').apply(lambda v: library.f(v.lower()))", null],
  ["s.map(lambda v: library.f(v.lower()), na_action='ignore')", null],
  ["s.apply(lambda v: None if library.isna(v) else v.lower())", null],
])("in a pandas UDF, judges %s", async (body, mended) => {
  const reports = await lintPython(
    rule,
    `df.select(F.pandas_udf(lambda s: ${body}, "string")("a"))`,
  );
  const outputs = reports.map(({ fixes }) => fixes[0].output);
  expect(outputs).toEqual(mended === null ? [] : [expect.stringContaining(mended)]);
});

test("trusts a notebook's sample file, and no other", async () => {
  const reading = (path: string) => {
    const cell = `${PYTHON_HEAD}${SIZE}spark.read.csv("${path}").select(size("a"))`;
    return lint(rule, { ...NO_REWRITING, "job.ipynb": notebook([cell]) });
  };
  expect(await reading("data/cars.csv")).toEqual([]);
  expect(await reading("s3://lake/cars.csv")).toHaveLength(1);
});

test("guards a function in another file", async () => {
  const [report] = await lint(rule, {
    ...NO_REWRITING,
    "job.py": `${PYTHON_HEAD}from helpers import size\nf = F.udf(size, "int")\n`,
    "helpers.py": "def size(s):\n\treturn id(len(s))\n",
  });
  expect(report.underlined).toBe('F.udf(size, "int")');
  expect(report.fixes[0].modules["helpers.py"]).toContain("\tif s is None:\n\t\treturn None\n");
});

const inTypeScript = (fn: string, column = '"a"') =>
  lintTypeScript(
    rule,
    `const f = udf(${fn});\nexport const t = (df: any) => df.select(f(${column}));`,
  );

test.each([
  ["(s: string) => s.trim()", "(s: string | null) => (s === null ? null : s.trim())"],
  ["(s = 'a'): string => s!.trim()", "(s = 'a'): string | null => s === null"],
  [
    "(s: string) => {\n  const t = s;\n  return [...t];\n}",
    "{\n  if (s === null) return null;\n  const t",
  ],
  ["(s: string) => ((t: string) => 1)(`${s}`) + s.length", "s === null ? null : "],
])("in TypeScript, guards %j", async (fn, guarded) => {
  expect((await inTypeScript(fn))[0].fixes[0].output).toContain(guarded);
});

test("in TypeScript, reports a pattern, a helper and a `when`", async () => {
  expect(await inTypeScript("({ a }: { a: string }) => a")).toMatchObject([{ fixes: [] }]);
  const job = code`
    function clean(s: string) { return s.trim(); }
    const f = udf((s: string) => clean(s));
    export const t = (df: any) => df.select(when(col("a").isNotNull(), f("a")));
  `;
  expect(await lintTypeScript(rule, job)).toMatchObject([
    { underlined: "clean(s)", message: expect.stringMatching(/`s.trim` throws.*no protection/) },
  ]);
});

test.each([
  ["(s: string) => s?.trim()", '"a"'],
  ['(s: string) => (s ?? "").trim()', '"a"'],
  ["(s: string) => (s ? s.trim() : null)", '"a"'],
  ["(s: string) => { if (s == null) return null; return s.trim(); }", '"a"'],
  ["(s: string) => { try { return s.trim(); } catch { return null; } }", '"a"'],
  ["(s: string) => { s = String(s); return s.trim(); }", '"a"'],
  ["(n: number) => n * 2", '"a"'],
  ["(s: string, t: boolean) => (t ? s.trim() : null)", '"a", "b"'],
  ["(s: string) => s.trim()", 'coalesce("a", lit(""))'],
])("in TypeScript, passes %j on %s", async (fn, column) => {
  expect(await inTypeScript(fn, column)).toEqual([]);
});

test("in TypeScript, reads the rows that are written out", async () => {
  const job = (cell: string) =>
    `createDataFrame([[${cell}]], "a string").select(udf((s: string) => s.trim())("a"));`;
  expect(await lintTypeScript(rule, job("null"))).toHaveLength(1);
  expect(await lintTypeScript(rule, job('"x"'))).toEqual([]);
});
