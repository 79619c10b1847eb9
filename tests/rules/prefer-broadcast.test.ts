import { expect, test } from "@jest/globals";
import { preferBroadcast as rule } from "../../rules/prefer-broadcast.js";
import { lint } from "../support/rules.js";

const IMPORTS =
  "import json, pickle\nimport pandas as pd\nfrom pyspark.sql import SparkSession, functions as F\n";
const HEAD = `${IMPORTS}spark = SparkSession.builder.getOrCreate()\ndf = spark.table("t")\n`;
const UDF = "f = F.udf(lambda k: open(data[k]))";
/** With `|` for a line break. */
const job = (text: string, head = HEAD) => `${head}${text.replaceAll("|", "\n")}\n`;
const literal = (size: number) => `data = [${Array.from({ length: size }, (_, i) => i).join()}]`;

test.each([
  ["collected", "data = df.rdd.collectAsMap()"],
  ["collected", "rows = df.collect()|data = dict((r.a, r.b) for r in rows)"],
  ["collected", "data = df.toPandas().set_index('a')['b'].to_dict()"],
  ["collected", "data = {}|for r in df.collect():|    data[r.a] = r.b"],
  ["loaded", "with open('cities.json') as file:|    data = json.load(file)"],
  ["loaded", "def load(p):|    return pickle.load(open(p, 'rb'))|data = load('model')"],
  ["loaded", "data = set(open('words.txt').read().split())"],
  ["large", literal(1000)],
])("speaks of data that is %s (%#)", async (words, text) => {
  const reports = await lint(rule, job(`${text}|${UDF}`));
  expect(reports).toMatchObject([
    { underlined: "data", message: expect.stringContaining(words), fixes: [{ safety: "unsafe" }] },
  ]);
  expect(reports[0].fixes[0].output).toContain(
    "data_broadcast = spark.sparkContext.broadcast(data)\nf = F.udf(lambda k: open(data_broadcast.value[k]))",
  );
});

test.each([
  ["a small literal", `${literal(999)}|${UDF}`],
  ["one value", `data = df.collect()[0][0]|${UDF}`],
  ["a count", `data = len(df.collect())|${UDF}`],
  ["a few rows", `data = df.limit(5).collect()|${UDF}`],
  ["one row of totals", `data = df.agg(F.max('a')).collect()|${UDF}`],
  ["settings", `with open('config.json') as file:|    data = json.load(file)|${UDF}`],
  [
    "a broadcast",
    "data = spark.sparkContext.broadcast(df.collect())|f = F.udf(lambda k: open(data.value[k]))",
  ],
  ["what the UDF loads itself", "@F.udf|def f(k):|    data = pd.read_csv(k)|    return data[k]"],
  [
    "what a worker loads once",
    "data = None|@F.udf|def f(k):|    global data|    data = data or pd.read_csv(k)|    return data[k]",
  ],
])("passes over %s", async (_, text) => {
  expect(await lint(rule, job(text))).toEqual([]);
});

test("a module that the workers import loads its data there", async () => {
  const library = job("data = pd.read_csv('a')|def look_up(k):|    return data[k]", IMPORTS);
  const user = job("import library|f = F.udf(lambda k: library.look_up(k) + library.data[k])");
  expect(
    await lint(rule, { "library.py": `${library}g = F.udf(look_up)\n`, "job.py": user }),
  ).toEqual([]);
});

test("a broadcast that is there already is used", async () => {
  const [{ fixes }] = await lint(
    rule,
    job(`data = df.collect()|shared = spark.sparkContext.broadcast(data)|${UDF}`),
  );
  expect(fixes[0].output).toContain("broadcast(data)\nf = F.udf(lambda k: open(shared.value[k]))");
});

test.each([
  ["the data comes after the UDF", `${UDF}|data = df.collect()`],
  ["it is filled later", `data = df.collect()|${UDF}|data.append(1)`],
  [
    "the function runs earlier too",
    "data = df.collect()|def g(k):|    return open(data[k])|g(1)|f = F.udf(g)",
  ],
  ["it is a default", "data = df.collect()|f = F.udf(lambda k, d=data: open(d[k]))"],
  [
    "`.value` is read on the driver",
    `data = spark.sparkContext.broadcast(df.collect()).value|${UDF}`,
  ],
  [
    "it is an attribute",
    "class A:|    def __init__(self):|        self.data = df.collect()|    def make(self):|        return F.udf(lambda k: open(self.data[k]))",
  ],
])("has no fix where %s", async (_, text) => {
  expect(await lint(rule, job(text))).toMatchObject([{ fixes: [] }]);
});

test("has no fix where no session is at hand", async () => {
  expect(await lint(rule, job(`data = pd.read_csv('a')|${UDF}`, IMPORTS))).toMatchObject([
    { fixes: [] },
  ]);
});
