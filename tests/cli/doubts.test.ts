/** Jobs in which a guessed type, or the session, would make a fix wrong. */

import { expect, test } from "@jest/globals";
import { Folder } from "../support/folder.js";
import { IMPORT, JOB } from "../support/jobs.js";

const ML = "from pyspark.ml import feature as M, functions as ml\n";
const TOTAL = `F.udf(lambda xs: sum(x * 0.5 for x in xs) + 0.0, "double")`;
const SECONDS = `F.udf(lambda rows: [row[1] for row in rows], "array<bigint>")`;
const CSV = `spark.read.csv("in.csv", header=True)`;

async function verdictOf(files: Record<string, string>) {
  const [{ status, reason }] = (await new Folder(files).check()).udfs;
  return `${status}: ${reason}`;
}

test.each([
  [TOTAL, `df.select(u(ml.array_to_vector("a")))`, /^none: `xs` gets an ML vector/],
  [TOTAL, `M.PCA(outputCol="v").fit(df).transform(df).select(u("v"))`, /^none: .*ML vector/],
  [TOTAL, `load().transform(df).withColumn("p", u("probability"))`, /^none: .*ML vector/],
  [TOTAL, `df.withColumn("n", u("v"))`, /^unsafe: .*`xs` is an array and no ML vector/],
  [TOTAL, `df.withColumn("n", u(F.collect_list("v")))`, /^safe/],
  [SECONDS, `df.withColumn("n", u("pairs"))`, /^unsafe: .*array<array<bigint>>/],
  [SECONDS, `df.withColumn("n", u(F.collect_list(F.struct("*"))))`, /^none: .*isn't known/],
  [
    SECONDS,
    `df.withColumn("n", u(F.collect_list(F.struct("k", F.count("v").alias("c")))))`,
    /^safe/,
  ],
  [
    `F.udf(lambda x: x if x < 0 else "+" + str(x), "string")`,
    `df.withColumn("n", u("a"))`,
    /^unsafe/,
  ],
  [`F.udf(lambda x: f"{x}!", "string")`, `${CSV}.withColumn("n", u("year"))`, /^safe/],
  [`F.udf(lambda x: f"{x}!", "string")`, `df.withColumn("n", u("year"))`, /^unsafe/],
  [`F.udf(lambda x: len(x), "int")`, `${CSV}.withColumn("n", u("name"))`, /^safe/],
])("%s in %s", async (udf, use, verdict) => {
  const job = `${IMPORT}${ML}u = ${udf}\n\ndef job(df):\n    return ${use}\n`;
  expect(await verdictOf({ "job.py": job })).toMatch(verdict);
});

const SETTING = "spark.sql.execution.pythonUDF.arrow.enabled";
const TURN_ON = `spark.conf.set("${SETTING}", True)`;

test.each([
  [{ "main.py": `import job\n${TURN_ON}` }, /^unsafe: .*set at line \d+ of .*main.py/],
  [
    { "main.py": "import job, start", "start.py": TURN_ON },
    /^unsafe: .*set at line \d+ of .*start.py/,
  ],
  [{ "main.py": "import a, start", "a.py": "import job", "start.py": TURN_ON }, /^unsafe/],
  [{ "main.py": `${TURN_ON}\nimportlib.import_module(sys.argv[1])` }, /^unsafe/],
  [
    { "dag.py": `submit("job.py", conf={"${SETTING}": "true"})` },
    /^unsafe: .*set at line \d+ of .*dag.py/,
  ],
  [{ "__init__.py": "", "start.py": TURN_ON }, /^unsafe: .*set at line \d+ of .*start.py/],
  [{ "other.py": TURN_ON }, /^safe/],
  [{ "other.py": "import start", "start.py": TURN_ON }, /^safe/],
  [
    { "conf/spark-defaults.conf": `${SETTING} true` },
    /^unsafe: .*set at line \d+ of .*spark-defaults.conf/,
  ],
  [{ "main.py": `spark.conf.set("${SETTING}", "false")\n# ${SETTING}=true` }, /^safe/],
  [{ "main.py": `c = {"${SETTING}": "true"}`, "unudf.toml": 'spark = "4.1"' }, /^safe/],
])("Arrow UDFs by the session: %j", async (files, verdict) => {
  expect(await verdictOf({ "job.py": JOB, ...files })).toMatch(verdict);
});

test.each([
  ["t.isoformat()", "LEGACY", /^unsafe: .*timeParserPolicy`, set at line/],
  [
    "str(datetime.strptime(t.ctime()[:13], '%a %b %d %H').hour)",
    "legacy",
    /^unsafe: .*timeParserPolicy/,
  ],
  ["t.isoformat()", "CORRECTED", /^safe/],
  ["t.strftime('%Y-%m-%d %H:%M:%S')", "LEGACY", /^safe/],
])("%s under the %s time formats", async (result, policy, verdict) => {
  const job = `# unudf: columns t timestamp
from datetime import datetime
${IMPORT}spark.conf.set("spark.sql.legacy.timeParserPolicy", "${policy}")
df.withColumn("text", F.udf(lambda t: ${result})("t"))
`;
  expect(await verdictOf({ "job.py": job })).toMatch(verdict);
});
