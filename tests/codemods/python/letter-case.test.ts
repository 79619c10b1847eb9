import { expect, test } from "@jest/globals";
import { Folder } from "../../support/folder.js";

const HEAD = `from pyspark.sql import functions as F

quiet = F.udf(lambda s: s.lower())
loud = F.udf(lambda s: s.upper())


def transform(df):
    return `;

test.each([
  ['df.withColumn("a", quiet("a")).withColumn("b", loud("b"))', ["safe", "safe"]],
  ['df.withColumn("a", loud("a")).withColumn("a", quiet("a"))', ["unsafe", "safe"]],
  ['df.withColumn("b", loud("b")).withColumn("a", quiet(F.upper("a")))', ["unsafe", "safe"]],
  ['df.withColumn("b", quiet("b")).withColumn("a", F.lower(loud("a")))', ["safe", "unsafe"]],
  [
    'df.withColumn("b", quiet("b")).withColumn("a", loud("a")).withColumn("c", F.lower("a"))',
    ["safe", "unsafe"],
  ],
])("two changes of case that Spark could merge: %s", async (code, statuses) => {
  const { udfs } = await new Folder({ "job.py": `${HEAD}${code}\n` }).check();
  expect(udfs.map(({ status }) => status)).toEqual(statuses);
});
