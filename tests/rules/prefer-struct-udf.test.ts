import { describe, expect, test } from "@jest/globals";
import { preferStructUdf as rule } from "../../rules/prefer-struct-udf.js";
import { lint } from "../support/rules.js";

const HEAD =
  "import ast, os\nfrom textblob import TextBlob\nfrom pyspark.sql import functions as F\n";
const TWO =
  "a = F.udf(lambda s: TextBlob(s).polarity, 'double')|b = F.udf(lambda t: len(TextBlob(t).words), 'int')";
const BOTH = "df = df.withColumn('x', a('text')).withColumn('y', b(F.col('text')))";
/** With `|` for a line break. */
const job = (text: string) => `${HEAD}${text.replaceAll("|", "\n")}\n`;

test("the message shows the struct, and how to spread it", async () => {
  const [{ message, underlined }] = await lint(rule, job(`${TWO}|${BOTH}`));
  expect(underlined).toBe("a('text')");
  expect(message).toBe(
    'The UDFs `a` and `b` each run `TextBlob` on `text`. Do it once, in `parts = udf(…, "struct<x: double, y: int>")`, ' +
      'and spread the result: `.withColumn("s", parts(…)).select("*", "s.*")`.',
  );
});

test.each([
  ["one `select`", `${TWO}|df.select(a('text').alias('x'), b('text').alias('y'))`],
  [
    "a row of variables",
    `${TWO}|one = df.withColumn('x', a('text'))|two = one.withColumn('y', b('text'))`,
  ],
  [
    "two helpers",
    `def f(s):|    return TextBlob(s).polarity|def g(s):|    blob = TextBlob(s)|    return blob.words|a = F.udf(lambda s: f(s))|b = F.udf(g)|${BOTH}`,
  ],
  [
    "a model",
    `import spacy|nlp = spacy.load('en')|a = F.udf(lambda s: nlp(s).ents)|b = F.udf(lambda s: nlp(s).cats)|${BOTH}`,
  ],
  [
    "one UDF with two keys",
    "get = F.udf(lambda s, k: ast.literal_eval(s)[k])|df.select(get('raw', F.lit('a')), get('raw', F.lit('b')))",
  ],
  [
    "one UDF in a loop",
    "get = F.udf(lambda s, k: ast.literal_eval(s)[k])|for k in keys:|    df = df.withColumn(k, get('raw', F.lit(k)))",
  ],
])("reports %s", async (_, text) => {
  expect(await lint(rule, job(text))).toMatchObject([{ fixes: [] }]);
});

test.each([
  ["other columns", `${TWO}|df.select(a('text'), b('title'))`],
  [
    "other DataFrames",
    `${TWO}|one = df.withColumn('x', a('text'))|two = df.withColumn('y', b('text'))`,
  ],
  ["other rows", `${TWO}|df.withColumn('x', a('text')).where('x > 0').withColumn('y', b('text'))`],
  [
    "a column that is set in between",
    `${TWO}|df.withColumn('text', a('text')).withColumn('y', b('text'))`,
  ],
  [
    "two sides of an `if`",
    `${TWO}|if fast:|    df = df.withColumn('x', a('text'))|else:|    df = df.withColumn('x', b('text'))`,
  ],
  [
    "other arguments",
    `a = F.udf(lambda s: TextBlob(s, 1))|b = F.udf(lambda s: TextBlob(s, 2))|${BOTH}`,
  ],
  [
    "cheap work",
    `a = F.udf(lambda s: os.path.realpath(s)[0])|b = F.udf(lambda s: os.path.realpath(s)[1])|${BOTH}`,
  ],
  ["a loop over columns", `${TWO}|for c in names:|    df = df.withColumn(c, a(c))`],
])("passes over %s", async (_, text) => {
  expect(await lint(rule, job(text))).toEqual([]);
});

test.each([
  [1, `${TWO}|df = df.withColumn('x', a('text')).withColumn('y', b('text'))`],
  [
    0,
    `${TWO}|df = df.withColumn('x', a('text')).withColumn('y', b('text'))|other.select(a('title'))`,
  ],
  [0, `${TWO}|df = df.withColumn('x', a('text')).drop('z').withColumn('y', b('text'))`],
  [0, `${TWO}  # why|df = df.withColumn('x', a('text')).withColumn('y', b('text'))`],
  [
    0,
    "a = F.udf(lambda s: s and TextBlob(s).a)|b = F.udf(lambda s: s and TextBlob(s).b)|df = df.withColumn('x', a('text')).withColumn('y', b('text'))",
  ],
])("offers %i fixes (%#)", async (count, text) => {
  const [{ fixes }] = await lint(rule, job(text));
  expect(fixes).toHaveLength(count);
});

describe("TypeScript", () => {
  const reportsFor = (steps: string) =>
    lint(rule, {
      "job.ts": `import { col, udf } from "unudf/engine";
const city = udf((s: string) => JSON.parse(s).city, "string");
const zip = udf((t: string) => JSON.parse(t).zip, "int");
export const run = (df) => ${steps};
`,
    });

  test("reports the same parse of the same column", async () => {
    const reports = await reportsFor(
      'df.withColumn("city", city("raw")).withColumn("zip", zip(col("raw")))',
    );
    expect(reports).toMatchObject([
      { message: expect.stringMatching(/`JSON.parse` on `raw`.*struct<city: string, zip: int>/) },
    ]);
  });

  test.each(['df.select(city("a"), zip("b"))', '[df.select(city("a")), df.select(zip("a"))]'])(
    "passes over %s",
    async (steps) => {
      expect(await reportsFor(steps)).toEqual([]);
    },
  );
});
