/** Each limit of docs/cli.md. Those on files as a whole are with the other saved forms. */

import { expect, test } from "@jest/globals";
import { Folder } from "../support/folder.js";
import { IMPORT } from "../support/jobs.js";

const repeated = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join("");

function job(body: string, uses = "") {
  const head = `# unudf: columns x string\n${IMPORT}import math, re\n@F.udf("string")\ndef f(x):\n`;
  return `${head}${body.replace(/^/gm, "    ")}\n\ndef job(df):\n    df = df.withColumn("y", f("x"))\n${uses}`;
}

test.each([
  ["a tower of powers", "return x + str(9**9**9)", "9 ** 387420489 doesn't fit in 64 bits"],
  ["a shift", "return x + str(1 << 64)", "1 << 64 doesn't fit in 64 bits"],
  ["a product", "return x + str(10**10 * 10**10)", "doesn't fit in 64 bits"],
  ["a factorial", "return x + str(math.factorial(10**6))", "doesn't fit in 64 bits"],
  ["long text", 'return x + "a".zfill(10**9)', "a constant in it is too large"],
  [
    "a doubling list",
    `s = [x]\n${"s = s + s\n".repeat(60)}return s[0]`,
    "limit of 4,000,000 steps",
  ],
  ["a doubling expression", `${"x = x + x\n".repeat(60)}return x`, "too large for Spark to plan"],
  ["a recursive helper", "g = lambda s, g: g(s, g)\nreturn g(x, g)", "more than 24 deep"],
])("%s is refused", async (_, body, words) => {
  const { udfs } = await new Folder({ "job.py": job(body) }).check();
  expect(udfs).toMatchObject([{ status: "none", reason: expect.stringContaining(words) }]);
});

test("a regex that would backtrack for ever on a constant is left to Spark", async () => {
  const body = `return x + re.sub("(a+)+$", "", "${"a".repeat(60)}b")`;
  const { stdout } = await new Folder({ "job.py": job(body) }).unudf("fix --unsafe --diff");
  expect(stdout).toContain("regexp_replace");
});

test("a UDF with too many calls stays", async () => {
  const uses = repeated(1000, () => '    df = df.withColumn("y", f("x"))\n');
  const { udfs } = await new Folder({ "job.py": job("return x.upper()", uses) }).check();
  expect(udfs).toMatchObject([{ reason: expect.stringContaining("limit of 1,000 places") }]);
});

test("a UDF with too many inputs of unknown type stays", async () => {
  const names = repeated(51, (i) => `a${i}, `);
  const text = `${IMPORT}f = F.udf(lambda ${names}: a0.upper())\n`;
  const { udfs } = await new Folder({ "job.py": text }).check();
  expect(udfs).toMatchObject([{ reason: expect.stringContaining("more than 50 of its inputs") }]);
});

test("a file with too many UDFs gets one message", async () => {
  const text = IMPORT + repeated(1001, (i) => `u${i} = F.udf(lambda s: s.upper())\n`);
  expect((await new Folder({ "job.py": text }).check()).messages).toMatchObject([
    { rule: "limit-exceeded", message: expect.stringContaining("1,001 UDFs") },
  ]);
});

test("500 chained calls are fixed, and 1,000 get a message", async () => {
  const chain = (count: number) =>
    job("return x.upper()", `    return df${'.drop("a")'.repeat(count)}\n`);
  const { stdout } = await new Folder({ "a.py": chain(500), "b.py": chain(1000) }).unudf("fix");
  expect(stdout).toMatch(/^b.py:\d+:\d+: error: .*(depth|nested)[^]*Rewrote 1 UDF in 1 file/m);
});
