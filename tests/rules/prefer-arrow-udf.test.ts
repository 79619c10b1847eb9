import { expect, test } from "@jest/globals";
import { preferArrowUdf as rule } from "../../rules/prefer-arrow-udf.js";
import { Folder } from "../support/folder.js";
import { lintPython, PYTHON_HEAD } from "../support/udf-jobs.js";

const job = (input: string, result: string, type: string) =>
  `# unudf: columns a ${input}\nf = F.udf(lambda x: ${result.replace("x", "library.f(x)")}, "${type}")\n` +
  'def transform(df): return df.withColumn("b", f("a"))';

test.each([
  ["string", "str(x)", "string", "3.5"],
  ["boolean", "len(x)", "int", "3.5"],
  ["date", "x > 1", "boolean", "3.5"],
  ["string", "x.split()", "array<string>", "3.5"],
  ["int", "str(x)", "string", "4.1"],
  ["array<double>", "float(x)", "double", "4.1"],
  ["string", "int(x)", "bigint", "4.1"],
])("takes %s to %s as %s from Spark %s on", async (input, result, type, spark) => {
  const text = job(input, result, type);
  expect(await lintPython(rule, text, { spark })).toMatchObject([
    { fixes: [{ safety: "unsafe", output: expect.stringContaining(`"${type}", useArrow=True)`) }] },
  ]);
  if (spark !== "3.5") expect(await lintPython(rule, text)).toEqual([]);
});

test.each([
  ["@F.udf\ndef f(s): return str(library.f(s.lower()))", "@F.udf(useArrow=True)"],
  ['@F.udf("int")\ndef f(s: str) -> int: return library.f(s)', '@F.udf("int", useArrow=True)'],
])("takes %j at its word", async (text, mended) => {
  expect((await lintPython(rule, text))[0].fixes[0].output).toContain(mended);
});

test.each([
  job("string", "x", "string"),
  job("string", "x > 1", "string"),
  job("string", "len(x)", "double"),
  job("timestamp", "str(x)", "string"),
  "f = F.udf(lambda x: str(library.f(x)))",
  "f = F.udf(lambda: str(library.f()))",
  "f = F.udf(lambda s: str(library.f(s.lower())), useArrow=False)",
  "f = F.udf(lambda s: str(library.f(s.lower())), useArrow=None)",
  'spark.udf.register("f", lambda s: str(library.f(s.lower())))',
  "f = F.udf(lambda s: s.lower())",
  `spark.conf.set("spark.sql.execution.pythonUDF.arrow.enabled", True)\n${job("string", "str(x)", "string")}`,
])("passes %j", async (text) => {
  expect(await lintPython(rule, text, { spark: "4.1" })).toEqual([]);
});

test("is silent where Arrow is Spark's default, and off unless asked for", async () => {
  const text = job("string", "str(x)", "string");
  expect(await lintPython(rule, text, { spark: "4.2" })).toEqual([]);
  const { messages } = await new Folder({
    "job.py": `import library\n${PYTHON_HEAD}${text}\n`,
  }).check();
  expect(messages).toEqual([]);
});
