/** Settings of the session, and types named elsewhere in the project, that bear on a fix. */

import { expect, test } from "@jest/globals";
import { Folder } from "../support/folder.js";
import { IMPORT } from "../support/jobs.js";

const ZONE = "spark.sql.session.timeZone";

function job(columns: string, body: string, type: string, setup = ""): string {
  return `# unudf: columns ${columns}
import re
from datetime import date, datetime, timedelta, timezone
${IMPORT}${setup}
df.withColumn("out", F.udf(lambda x: ${body}, "${type}")("x"))
`;
}

const minute = (setup = "") => job("x timestamp", "x.minute", "int", setup);

async function verdictOf(files: Record<string, string>, ...args: string[]) {
  const { udfs } = await new Folder(files).check(...args);
  return `${udfs[0].status}: ${udfs[0].reason}`;
}

const SET = /^unsafe: .*timeZone`, set at line \d/;
const MAYBE = /^unsafe: .*timeZone`, which the key at line \d+ may be/;

test.each([
  [`spark.conf.set("${ZONE}", "Asia/Tokyo")`, SET],
  [`SparkSession.builder.appName("#1").config("${ZONE}", zone).getOrCreate()`, SET],
  [`SparkSession.builder.config(map={"${ZONE}": "UTC"})`, SET],
  [`SparkConf().setAll([("${ZONE}", "UTC")])`, SET],
  [`KEY = "${ZONE}"\nspark.conf.set(KEY, "UTC")`, SET],
  [`BASE = "spark.sql."\nspark.conf.set(BASE + "session.timeZone", "UTC")`, SET],
  [
    `for k, v in {"timeZone": "UTC"}.items():\n    spark.conf.set(f"spark.sql.session.{k}", v)`,
    SET,
  ],
  [`SparkSession.builder.config("spark.driver.extraJavaOptions", "-Duser.timezone=UTC")`, SET],
  [`spark.sql("SET TIME ZONE '+02:00'")`, SET],
  [`spark.sql("set ${ZONE}=UTC")`, SET],
  [`for k, v in load().items():\n    spark.conf.set(k, v)`, MAYBE],
  [`SparkSession.builder.config(map=load())`, MAYBE],
  [`put = spark.conf.set\nput("spark.sql.session." + "timeZone", "UTC")`, MAYBE],
  [`spark.sql(f"SET {line}")`, MAYBE],
  [`spark.conf.set(f"fs.azure.account.key.{account}", secret)`, /^safe/],
  [`for k in ("spark.a", "spark.b"):\n    spark.conf.set(k, 1)`, /^safe/],
  [`cache.set(key, value)`, /^safe/],
  [`print(spark.conf.get("${ZONE}"))`, /^safe/],
  [`spark.sql("SET ${ZONE}").show()`, /^safe/],
  [`spark.sql("SET TIME ZONE LOCAL")`, /^safe/],
  [`# spark.conf.set("${ZONE}", "UTC")`, /^safe/],
])("the time zone after %s", async (setup, verdict) => {
  expect(await verdictOf({ "job.py": minute(setup) })).toMatch(verdict);
});

const cell = (source: string) => ({ cell_type: "code", metadata: {}, outputs: [], source });
const notebook = (first: string) =>
  JSON.stringify({ nbformat: 4, metadata: {}, cells: [cell(first), cell(minute())] });
const databricks = (first: string) =>
  `# Databricks notebook source\n${first}\n\n# COMMAND ----------\n\n${minute()}`;

test.each<[Record<string, string>, RegExp]>([
  [{ "job.py": minute(), "run.sh": `spark-submit --conf ${ZONE}=UTC job.py` }, SET],
  [{ "job.py": minute(), "resources/a.yml": `spark_conf:\n  ${ZONE}: UTC` }, SET],
  [{ "job.py": minute(), "spark-defaults.conf": `${ZONE} UTC` }, SET],
  [{ "job.py": minute(), "spark-defaults.conf": `# ${ZONE} UTC` }, /^safe/],
  [{ "job.py": minute(), "init.sql": "SET TIME ZONE 'UTC';" }, SET],
  [{ "job.py": minute("import start"), "start.py": `spark.conf.set("${ZONE}", "UTC")` }, SET],
  [{ "job.py": minute(), "other.py": `spark.conf.set("${ZONE}", "UTC")` }, /^safe/],
  [{ "job.ipynb": notebook(`%%configure -f\n{"conf": {"${ZONE}": "UTC"}}`) }, SET],
  [{ "job.ipynb": notebook("%%sql\nSET TIME ZONE 'UTC'") }, SET],
  [{ "job.ipynb": notebook(`%sql SET ${ZONE}=UTC`) }, SET],
  [{ "job.ipynb": notebook(`# spark.conf.set("${ZONE}", "UTC")`) }, /^safe/],
  [{ "job.py": databricks("# MAGIC %sql\n# MAGIC SET TIMEZONE = UTC") }, SET],
])("the time zone in files, case %#", async (files, verdict) => {
  expect(await verdictOf(files)).toMatch(verdict);
});

test("a project may declare that its workers have the session's zone", async () => {
  const files = { "job.py": minute(`spark.conf.set("${ZONE}", "UTC")`) };
  expect(await verdictOf(files, "--assume", "same-time-zone")).toMatch(/^safe/);
});

const PARSED = `datetime.strptime(x, "%d/%m/%Y %H:%M")`;
const NTZ = ["spark.sql.timestampType", "TIMESTAMP_NTZ"];
const UTC = [ZONE, "UTC"];

test.each([
  [UTC, "x timestamp", "x.date()", "date", "unsafe"],
  [UTC, "x timestamp", `x.strftime("%Y")`, "string", "unsafe"],
  [UTC, "x bigint", "datetime.fromtimestamp(x).hour", "int", "unsafe"],
  [UTC, "x date", "datetime(x.year, 1, 1)", "timestamp", "unsafe"],
  [UTC, "x date", `x.strftime("%d %b")`, "string", "safe"],
  [UTC, "x bigint", "datetime.fromtimestamp(x, timezone.utc).hour", "int", "safe"],
  [UTC, "x string", `${PARSED}.strftime("%H:%M")`, "string", "safe"],
  [UTC, "x string", `datetime.strptime(x, "%Y%m%d").date()`, "date", "safe"],
  [UTC, "y int", `x == "a"`, "boolean", "safe"],
  [NTZ, "x string", `${PARSED}.date()`, "date", "unsafe"],
  [NTZ, "x string", `datetime.strptime(x, "%Y%m%d").date()`, "date", "safe"],
  [["spark.sql.timestampType", "TIMESTAMP_LTZ"], "x string", `${PARSED}.date()`, "date", "safe"],
  [
    ["spark.sql.session.collation.default", "UTF8_LCASE"],
    "x string",
    `x == "a"`,
    "boolean",
    "unsafe",
  ],
  [
    ["spark.sql.decimalOperations.allowPrecisionLoss", "false"],
    "x decimal(9,2)",
    "x * x",
    "decimal(19,4)",
    "unsafe",
  ],
  [["spark.sql.decimalOperations.allowPrecisionLoss", "false"], "x int", "x * x", "bigint", "safe"],
  [
    ["spark.sql.legacy.followThreeValuedLogicInArrayExists", "false"],
    "x array<int>",
    "any(n > 1 for n in x)",
    "boolean",
    "unsafe",
  ],
  [["spark.sql.caseSensitive", "true"], "x int", "x + 1", "bigint", "safe"],
  [["spark.sql.mapKeyDedupPolicy", "LAST_WIN"], "x string", `{"a": 1}.get(x)`, "int", "safe"],
])("under %j, with %s, %s", async ([key, value], columns, body, type, status) => {
  const text = job(columns, body, type, `spark.conf.set("${key}", "${value}")`);
  const verdict = await verdictOf({ "job.py": text });
  expect(verdict).toMatch(status === "safe" ? /^safe/ : `\`${key}\`, set at line 5`);
});

test.each([
  [
    "parser.escapedStringLiterals",
    String.raw`re.sub(r"\d", "", x)`,
    "x",
    /^unsafe: .*escapedString/,
  ],
  ["parser.escapedStringLiterals", `x + "!"`, "x", /^safe/],
  ["ansi.doubleQuotedIdentifiers", `x + "!"`, `"x"`, /^unsafe: .*doubleQuoted/],
])("SQL under %s, for %s", async (key, body, argument, verdict) => {
  const text = `import re
spark.conf.set("spark.sql.${key}", True)
def tidy(x: str):
    return ${body}
spark.udf.register("tidy", tidy)
spark.sql('SELECT tidy(${argument}) AS y FROM t')
`;
  expect(await verdictOf({ "job.py": text })).toMatch(verdict);
});

test.each([
  ["CREATE TABLE t (x CHAR(3))", true],
  ["CREATE TABLE t (x STRING COLLATE UTF8_LCASE)", true],
  ["CREATE TABLE t (x STRING) DEFAULT COLLATION UNICODE_CI", true],
  ["CREATE TABLE t (x STRING COLLATE UTF8_BINARY, y VARCHAR(3))", false],
])("after %s, text is cast before it is compared: %s", async (ddl, isCast) => {
  const folder = new Folder({ "job.py": job("x string", `x == "a"`, "boolean"), "t.sql": ddl });
  const { stdout } = await folder.unudf("fix --diff");
  expect(stdout).toContain("eqNullSafe");
  expect(stdout.includes(`.cast("string")`)).toBe(isCast);
});

test.each([
  [
    "x INTERVAL DAY TO SECOND",
    "x is None",
    /^unsafe: .*`x` isn't the interval day to second column/,
  ],
  [
    "`x` ARRAY<TIMESTAMP_NTZ>",
    "x is None",
    /^unsafe: .*array<timestamp_ntz> column of the table at/,
  ],
  ["y VARIANT", "x is None", /^safe/],
  ["x TIMESTAMP_NTZ", `x.isoformat() > "2020"`, /^safe/],
])("a table with %s, and %s", async (column, body, verdict) => {
  const setup = `spark.sql("CREATE TABLE t (id INT, ${column}) USING delta")`;
  expect(await verdictOf({ "job.py": job("z int", body, "boolean", setup) })).toMatch(verdict);
});

test.each([
  ["T.VariantType()", "n", /^safe/],
  ["VectorUDT()", "n", /^safe/],
  ["T.ArrayType(T.DayTimeIntervalType())", "odd", /^none: .*array<interval day to second>/],
  [`T.StringType("UTF8_LCASE")`, "odd", /^safe/],
])("a schema with %s, and the length of %s", async (type, column, verdict) => {
  const text = `${IMPORT}from pyspark.sql import types as T
from pyspark.ml.linalg import VectorUDT
schema = T.StructType([T.StructField("odd", ${type}), T.StructField("n", T.StringType())])
spark.read.schema(schema).json("in").withColumn("out", F.udf(lambda x: len(x), "int")("${column}"))
`;
  expect(await verdictOf({ "job.py": text })).toMatch(verdict);
});
