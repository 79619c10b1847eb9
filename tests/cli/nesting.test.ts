/** A Column on Spark Connect has only so many levels. */

import { expect, test } from "@jest/globals";
import { Folder } from "../support/folder.js";
import { IMPORT } from "../support/jobs.js";

const replacing = (count: number) =>
  `F.udf(lambda s: s${Array.from({ length: count }, (_, i) => `.replace("a${i}", "b")`).join("")})`;
const wrapped = (count: number, inner: string) =>
  "F.reverse(".repeat(count) + inner + ")".repeat(count);

test("a long sum is cut into stages", async () => {
  const steps = Array.from({ length: 55 }, (_, i) => `    if "k${i}" in s:\n        n += ${i}\n`);
  const job = `${IMPORT}@F.udf("int")\ndef u(s: str):\n    n = 0\n${steps.join("")}    return n\n`;
  expect((await new Folder({ "job.py": job }).check()).udfs[0].status).toBe("safe");
});

test.each([
  [70, `c = u("s")`, "safe"],
  [18, `c = u(u("s"))`, "safe"],
  [18, `c = u(u(u("s")))`, "unsafe"],
  [30, `c = u(${wrapped(10, `"s"`)})`, "safe"],
  [30, `c = ${wrapped(10, `u(${wrapped(10, `"s"`)})`)}`, "unsafe"],
  [3, `c = F.col("s")\nfor _ in steps:\n    c = u(c)`, "unsafe"],
  [1, `c = F.col("s")\nfor _ in steps:\n    c = u(c)`, "safe"],
  [3, `c = F.lit("")\nfor name in names:\n    c = F.concat(c, u(name))`, "safe"],
])("%i replacements in %s are %s", async (count, use, status) => {
  const job = `${IMPORT}u = ${replacing(count)}\n${use}\ndf.withColumn("out", c)\n`;
  const [udf] = (await new Folder({ "job.py": job }).check()).udfs;
  expect([udf.status, udf.reason]).toEqual([
    status,
    status === "safe" ? null : expect.stringContaining("Spark Connect"),
  ]);
});
