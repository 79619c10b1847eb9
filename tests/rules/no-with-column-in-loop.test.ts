import { describe, expect, test } from "@jest/globals";
import { noWithColumnInLoop as rule } from "../../rules/no-with-column-in-loop.js";
import { Folder } from "../support/folder.js";
import { notebook, sourcesOf } from "../support/jobs.js";
import { code, lint } from "../support/rules.js";

const HEAD =
  "from pyspark.sql import functions as F\n\nTEN = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j']\n";
/** Statements in a function, with `|` for a line break. */
const job = (body: string) =>
  `${HEAD}\n\ndef run(df, names, other):\n    ${body.replaceAll("|", "\n    ")}\n    return df\n`;
const STEP = "df = df.withColumn(c, F.trim(c))";

test.each([
  ["three constants", `for c in ["a", "b", "c"]:|    ${STEP}`],
  [
    "a part of three constants",
    `few = {"a", "b"}|few.add("c")|for c in sorted(x for x in few if x):|    ${STEP}`,
  ],
  ["a test that lets two through", `for c in names:|    if c in ("a", "b"):|        ${STEP}`],
  [
    "a few lists of a few",
    `groups = {1: ["a"], 2: ["b", "c"]}|for k, group in groups.items():|    for c in group:|        ${STEP}`,
  ],
  ["a helper's short list", `few = lambda: ["a", "b"]|for c in few():|    ${STEP}`],
  ["a DataFrame that is new in each round", `for c in names:|    df = other.limit(1)|    ${STEP}`],
  [
    "one that is new on both sides of an `if`",
    `for c in names:|    if c:|        df = other|    else:|        continue|    ${STEP}`,
  ],
  ["the loop's own variable", "for df in names:|    df = df.withColumn('a', F.lit(1))"],
  ["another variable", "for c in names:|    out = df.withColumn(c, F.lit(1))|    out.show()"],
  ["a step that ends the loop", `for c in names:|    if c:|        ${STEP}|        break`],
  ["a join in each round", `for c in names:|    df = df.join(other, c)|    ${STEP}`],
  ["a loop that also drops, and may be short", `for c in names:|    ${STEP}.drop('x')`],
  ["a checkpoint", `for c in names:|    ${STEP}.localCheckpoint()`],
  [
    "a generator, of which a `select` takes one",
    "for c in names:|    df = df.withColumn(c, F.explode(c))",
  ],
  [
    "a step that may fail",
    `for c in names:|    try:|        ${STEP}|    except Exception:|        pass`,
  ],
  [
    "a function that is only defined in the loop",
    `for c in names:|    def f(df):|        ${STEP}|        return df`,
  ],
  ["the loop's `else`", `for c in names:|    pass|else:|    ${STEP}`],
])("passes over %s", async (_, body) => {
  expect(await lint(rule, job(body))).toEqual([]);
});

test("a parameter is as long as what the callers pass", async () => {
  const loop = job(`for c in names:|    ${STEP}`);
  expect(await lint(rule, `${loop}run(x, ["a"], y)\n`)).toEqual([]);
  expect(await lint(rule, `${loop}run(x, x.columns, y)\n`)).toHaveLength(1);
});

test("nested loops with several steps get one message", async () => {
  const body =
    "for a in 'abc':|    for b in 'de':|        df = df.withColumn(a + b, F.lit(1)).withColumn(b + a, F.lit(2))";
  expect(await lint(rule, job(body))).toMatchObject([{ underlined: "withColumn" }]);
});

test.each([
  ["same column", "for c in names:|    df = df.withColumn('s', F.regexp_replace('s', c, ''))"],
  [
    "same column",
    "for c in names:|    for k in other:|        df = df.withColumn(c, F.regexp_replace(c, k, ''))",
  ],
  [
    "earlier step",
    "for i in range(1, 20):|    df = df.withColumn(f'c{i}', F.col(f'c{i - 1}') + 1)",
  ],
  ["earlier step", "for i in names:|    df = df.withColumn('c' + str(i), df['c' + str(i - 1)])"],
  [
    "earlier step",
    "for i in range(1, len(names)):|    df = df.withColumn(names[i], F.col(names[i - 1]))",
  ],
  [
    "earlier step",
    "last = 'a'|for c in names:|    df = df.withColumn(c, F.col(last))|    last = c",
  ],
  ["earlier step", "for a, b in zip(names, names[1:]):|    df = df.withColumn(b, F.col(a))"],
  ["earlier step", "for c in TEN:|    df = df.withColumn(c, F.col(c) / F.col('A'))"],
  ["earlier step", "for c in TEN:|    df = df.withColumn(c, df.a)"],
  ["earlier step", "for c in TEN:|    df = df.withColumn(c, F.col('a.x'))"],
  ["earlier step", "for c in TEN:|    df = df.withColumn(c, F.expr('1 + a'))"],
  [
    "earlier step",
    "total = F.col('a') + 1|for c in TEN:|    df = df.withColumn(c, F.col(c) / total)",
  ],
  ["earlier step", "for c in TEN + ['A']:|    df = df.withColumn(c, F.trim(c))"],
  ["earlier step", "for c in TEN:|    df = df.withColumn(c, F.hash('*'))"],
  ["earlier step", "for c in TEN:|    df = df.withColumn(c + '_', F.hash(*df.columns))"],
  ["earlier step", "for c in df.columns:|    df = df.withColumn(c, F.col(c) / F.col('total'))"],
  ["earlier step", `for c in names:|    ${STEP}|    df = df.withColumn(c + '_n', F.length(c))`],
  ["after the loop", `for c in names:|    ${STEP}|    df.show()`],
  ["after the loop", `for c in names:|    ${STEP}|    other.append(df)`],
  ["after the loop", "for c in df.columns:|    df = df.withColumn(c + '_n', F.length(c)).drop(c)"],
  ["after the loop", `for c in names:|    ${STEP}|else:|    print(1)`],
])("has no fix, and speaks of the %s: %s", async (words, body) => {
  expect(await lint(rule, job(body))).toMatchObject([
    { message: expect.stringContaining(words), fixes: [] },
  ]);
});

test.each([
  `for c in TEN:|    ${STEP}`,
  "for c in TEN:|    df = df.withColumn(f'{c}_x', F.when(df[c] == 'a', 'b').otherwise(F.col('a')))",
  "for i, c in enumerate(TEN):|    df = df.withColumn('n%d' % i, F.concat_ws('n0', c, F.lit(i)))",
])("the fix is safe where every name is known: %s", async (body) => {
  expect(await lint(rule, job(body))).toMatchObject([{ fixes: [{ safety: "safe" }] }]);
});

test.each([
  ["no name comes twice", `for c in names:|    df = df.withColumn(c, F.trim(df[c]))`],
  ["no name comes twice", `for c in set(TEN):|    df = df.withColumn(c, F.trim(F.col(c)))`],
  [
    "no name comes twice",
    `TEN.append(other)|for c in TEN:|    df = df.withColumn(c, F.trim(F.col(c)))`,
  ],
  ["a dot or a backtick", "for c in df.columns:|    df = df.withColumn(c, F.trim(F.col(c)))"],
  ["read after it is set", "for c in TEN:|    df = df.withColumn(c, other(c))"],
  ["read after it is set", "for c in TEN:|    df = df.withColumn(c, F.col(c) + other)"],
  ["read after it is set", "for i, c in enumerate(TEN):|    df = df.withColumn(c, df[i])"],
  ["read after it is set", "for c in TEN:|    df = df.withColumn(c, F.first(c).over(other))"],
  ["read after it is set", "for c in TEN:|    df = df.withColumn(c, F.rand(1))"],
  [
    "read after it is set",
    "seen = ['x']|for c in TEN:|    df = df.withColumn(c, F.coalesce(*seen))|    seen.append(c)",
  ],
  ["never None", `for c in TEN:|    if other:|        ${STEP}`],
  ["no column that it has set", `for c in TEN:|    if len(df.columns) < 5:|        ${STEP}`],
  ["no round fails", `try:|    for c in TEN:|        ${STEP}|except Exception:|    pass`],
  ["never None", `if names:|    df = None|for c in TEN:|    if other:|        ${STEP}`],
  ["no other code reads `df`", `peek = lambda: df.columns|for c in TEN:|    ${STEP}|    peek()`],
  [
    "no other code reads `other.df`",
    "for c in TEN:|    other.df = other.df.withColumn(c, F.trim(c))",
  ],
])("the fix assumes %s: %s", async (words, body) => {
  const fixes = [{ safety: "unsafe", title: expect.stringContaining(words) }];
  expect(await lint(rule, job(body))).toMatchObject([{ fixes }]);
});

test("a class with a `withColumn` of its own casts doubt", async () => {
  const wrapper = "class Table:\n    def withColumn(self, name, column): ...\n";
  const reports = await lint(rule, {
    "job.py": job(`for c in TEN:|    ${STEP}`),
    "table.py": wrapper,
  });
  expect(reports).toMatchObject([{ fixes: [{ title: expect.stringContaining("Spark's own") }] }]);
});

test("a file that doesn't import PySpark gets no safe fix, and Snowpark no message", async () => {
  const loop = "for i in range(20):\n    df = df.withColumn(f'c{i}', df['a'] * i)\n";
  expect(await lint(rule, loop)).toMatchObject([{ fixes: [{ safety: "unsafe" }] }]);
  expect(await lint(rule, `import snowflake.snowpark\n${loop}`)).toEqual([]);
});

test("a loop stays if another file reads its variable, or a comment is in it", async () => {
  const loop = `${HEAD}for c in TEN:\n    ${STEP}\n`;
  const outputOf = async (files: Parameters<typeof lint>[1]) =>
    (await lint(rule, files))[0].fixes[0].output;
  expect(await outputOf(loop)).toContain("df = df.withColumns({c: F.trim(c) for c in TEN})\n");
  expect(await outputOf({ "job.py": loop, "b.py": "from job import c\n" })).toContain(
    "for c in TEN:\n",
  );
  expect(await outputOf(`${loop}!echo {c}\n`)).toContain("for c in TEN:\n");
  expect(await outputOf(loop.replace("TEN:", "TEN:  # why"))).toContain("for c in TEN:  # why\n");
});

test("`unudf fix` mends a notebook with no UDF", async () => {
  const folder = new Folder({ "a.ipynb": notebook([HEAD, `for c in TEN:\n  ${STEP}`]) });
  expect(await folder.unudf("fix")).toMatchObject({ code: 0 });
  expect(sourcesOf(folder.read("a.ipynb"))[1]).toBe(
    "df = df.withColumns({c: F.trim(c) for c in TEN})",
  );
});

test.each([
  [
    true,
    "for c in (\n  a\n):\n    q = '''\nx'''\n# why\n    self.df: DataFrame = (\n self.df\n .withColumn(c, x))",
  ],
  [true, "while more:\r\n\tdf = df.withColumn(c, x)\r\n"],
  [false, "for c in names:\n    print(c)\ndf = df.withColumn(c, x)"],
  [false, "for c in names:\n    out = df.withColumn(c, x)"],
  [false, `for c in names:\n    df.withColumn(c, x)\n    a = ${"=".repeat(5000)}`],
])("the scan says %s (%#)", (expected, text) => {
  expect(rule.concerns?.(text)).toBe(expected);
});

describe("TypeScript", () => {
  const reportsFor = (body: string, path = "job.ts") =>
    lint(rule, {
      [path]: code`
        import { col, explode, trim } from "unudf/engine";

        export function run(df, names) {
          ${body}
          return df;
        }`,
    });

  test.each([
    'for (const c of ["a", "b"]) df = df.withColumn(c, trim(c));',
    "for (let i = 0; i < 3; i++) df = df.withColumn(`c${i}`, trim('a'));",
    "for (const c of names) { let own = df; own = own.withColumn(c, trim(c)); }",
    "for (const c of names) df = df.withColumn(c, explode(c));",
    "for (const c of names) df = df.withColumn(c, trim(c)).filter(c);",
  ])("passes over %s", async (body) => {
    expect(await reportsFor(body)).toEqual([]);
  });

  test.each([
    ["same column", 'for (const c of names) df = df.withColumn("s", col("s").plus(c));'],
    ["earlier step", "for (let i = 1; i < 20; i++) df = df.withColumn(`c${i}`, col(`c${i - 1}`));"],
    [
      "earlier step",
      'let last = "a"; \nfor (const c of names) { df = df.withColumn(c, col(last)); last = c; }',
    ],
    ["after the loop", "for (const c of names) { df = df.withColumn(c, trim(c)); df.show(); }"],
  ])("has no fix, and speaks of the %s: %s", async (words, body) => {
    expect(await reportsFor(body)).toMatchObject([
      { message: expect.stringContaining(words), fixes: [] },
    ]);
  });

  test("JavaScript gets no annotation", async () => {
    const [{ fixes }] = await reportsFor(
      "for (const c of names) df = df.withColumn(c, trim(c));",
      "job.js",
    );
    expect(fixes).toMatchObject([
      { safety: "unsafe", output: expect.stringContaining("const newColumns = {};") },
    ]);
  });
});
