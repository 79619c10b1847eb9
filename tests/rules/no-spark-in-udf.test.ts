import { describe, expect, test } from "@jest/globals";
import { noSparkInUdf as rule } from "../../rules/no-spark-in-udf.js";
import { code, lint } from "../support/rules.js";

const HEAD = code`
  import pandas as pd
  from pyspark.sql import Column, DataFrame, Row, SparkSession, functions as F

  spark = SparkSession.builder.getOrCreate()
  rates = spark.read.option("header", True).csv("rates").filter("rate > 0")
`;
/** With `|` for a line break. `open` keeps a UDF from being rewritten. */
const job = (text: string) => `${HEAD}${text.replaceAll("|", "\n")}\n`;

test.each([
  ["F.upper", "Spark's `F.upper`", "f = F.udf(lambda s: F.upper(s))"],
  ["rates", "the DataFrame `rates`", "f = F.udf(lambda s: rates.where(F.col('a') == s).count())"],
  [
    "spark",
    "the SparkSession `spark`",
    "@F.pandas_udf('long')|def f(s):|    return spark.sql(s).count()",
  ],
  ["sc", "the SparkContext `sc`", "sc = spark.sparkContext|f = F.udf(lambda s: sc.appName)"],
  [
    "SparkSession.builder.getOrCreate()",
    "the SparkSession",
    "f = F.udf(lambda s: SparkSession.builder.getOrCreate().version)",
  ],
  ["F.lit", "through `tag`", "def tag(s):|    return F.lit(s)|f = F.udf(lambda s: tag(s))"],
  ["rates", "the DataFrame", "f = F.udf(lambda s, table=rates: table.count())"],
  [
    "rates",
    "the DataFrame",
    "from functools import partial|def g(t, s):|    return t.count()|f = F.udf(partial(g, rates))",
  ],
  [
    "table",
    "the DataFrame",
    "def make(table: DataFrame):|    return F.udf(lambda s: table.count())",
  ],
  [
    "max",
    "a star import has replaced",
    "from pyspark.sql.functions import *|f = udf(lambda xs: max(xs))",
  ],
  [
    "abs",
    "an import has replaced",
    "from pyspark.sql.functions import abs|f = F.udf(lambda xs: list(map(abs, xs)))",
  ],
  [
    "self",
    "its `session` is a SparkSession",
    "class Job:|    def __init__(self, spark, path):|        self.session = spark|        self.path = path|    def run(self):|        return F.udf(lambda s: open(self.path).read())",
  ],
  [
    "self",
    "its `session` is a SparkSession",
    "class Job:|    def __init__(self, spark):|        self.session = spark|    def load(self, s):|        return open(s).read()|    def run(self):|        return F.udf(self.load)",
  ],
  [
    "self.session",
    "uses the SparkSession",
    "class Job:|    def __init__(self, spark):|        self.session = spark|    def run(self):|        return F.udf(lambda s: self.session.sql(s))",
  ],
])("underlines %s, and says %s", async (underlined, words, text) => {
  expect(await lint(rule, job(text))).toMatchObject([
    { underlined, message: expect.stringContaining(words) },
  ]);
});

test.each([
  ["collected rows", "rows = rates.collect()|f = F.udf(lambda s: open(s).read() in rows)"],
  ["a pandas frame", "table = rates.toPandas().dropna()|f = F.udf(lambda s: table.loc[s])"],
  ["a list of columns", "names = rates.columns|f = F.udf(lambda s: open(s).read() in names)"],
  [
    "a broadcast",
    "shared = spark.sparkContext.broadcast(load())|f = F.udf(lambda s: shared.value[s])",
  ],
  ["a parameter of the same name", "f = F.udf(lambda rates, spark: open(rates, spark))"],
  [
    "a variable that is something else by then",
    "rates = rates.collect()|f = F.udf(lambda s: open(s) in rates)",
  ],
  ["a Row", "f = F.udf(lambda s: Row(a=open(s)))"],
  [
    "Python's own, imported back",
    "from pyspark.sql.functions import *|from builtins import max|f = udf(lambda s: max(open(s)))",
  ],
  [
    "a star import that comes after the use",
    "f = F.udf(lambda s: max(open(s)))|rates.select(f('a')).show()|from pyspark.sql.functions import *",
  ],
  [
    "a method called `round`",
    "from pyspark.sql.functions import *|f = udf(lambda s: pd.Series(open(s)).round())",
  ],
  [
    "a helper for Columns and values",
    "def up(x):|    if isinstance(x, Column):|        return F.upper(x)|    return open(x)|f = F.udf(up)",
  ],
  [
    "a class that says how it is pickled",
    "class Job:|    def __init__(self, spark):|        self.spark = spark|    def __getstate__(self): ...|    def run(self):|        return F.udf(lambda s: open(self.path))",
  ],
])("passes over %s", async (_, text) => {
  expect(await lint(rule, job(text))).toEqual([]);
});

test("a helper in another file is reported where this file names it", async () => {
  const helpers = "from pyspark.sql.functions import *\n\ndef size(x):\n    return abs(x)\n";
  const text = job("from helpers import size|f = F.udf(lambda x: size(x))");
  expect(await lint(rule, { "job.py": text, "helpers.py": helpers })).toMatchObject([
    { path: "job.py", underlined: "size", fixes: [] },
  ]);
});

test("a function that two UDFs share is reported once", async () => {
  expect(
    await lint(rule, job("def g(s):|    return F.upper(s)|a = F.udf(g)|b = F.udf(g)")),
  ).toHaveLength(1);
});

describe("TypeScript", () => {
  const reportsFor = (text: string) =>
    lint(rule, {
      "job.ts": `import { col, createDataFrame, round, udf } from "unudf/engine";\nconst rates = createDataFrame([], "a int");\n${text}\n`,
    });

  test.each([
    ["round", "const f = udf((x) => round(x));"],
    ["round", "const near = (x) => round(x);\nconst f = udf((x) => near(x));"],
    ["rates.filter", 'const f = udf((x) => rates.filter(col("a").eq(x)).count());'],
  ])("underlines %s", async (underlined, text) => {
    expect(await reportsFor(text)).toMatchObject([{ underlined }]);
  });

  test.each([
    "const f = udf((x) => Math.round(Math.random() * x));",
    "const f = udf((x, round) => round(x));",
    "const rows = rates.collect();\nconst f = udf((x) => rows.filter((row) => row.a === x).length);",
  ])("passes over %s", async (text) => {
    expect(await reportsFor(text)).toEqual([]);
  });
});
