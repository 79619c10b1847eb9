import { expect, test } from "@jest/globals";
import { runOnSpark } from "../support/spark.js";

test.each([
  ["3.5", "3.5.10"],
  ["4.3", "4.3.0"],
] as const)("Spark %s is the pinned %s", async (release, pinned) => {
  const args = ["import pyspark; print(pyspark.__version__)"];
  expect(await runOnSpark(release, "-c", { args })).toBe(`${pinned}\n`);
});

test("a machine without Java is told so", async () => {
  const run = runOnSpark("4.3", "-c", { args: ["pass"], env: { JAVA_HOME: "/no/such/java" } });
  await expect(run).rejects.toThrow("need Java 17 or later");
});

test("a machine without Python is told so", async () => {
  const run = runOnSpark("4.3", "-c", { args: ["pass"], env: { PATH: "/no/such/folder" } });
  await expect(run).rejects.toThrow("need Python 3.11 or 3.12");
});
