/** A constant is edited in the fixed job and in the original, and Spark runs both. */

import { afterAll, describe, expect, test } from "@jest/globals";
import { faultOnSpark, RUNNER } from "../support/fixtures/check-on-spark.js";
import { fixedAndEdited } from "../support/fixtures/edited.js";
import { SparkServer } from "../support/spark.js";
import { FOLLOWED_IN_PYTHON, pythonJobOf } from "./named-values.js";

describe.each(["3.5", "4.3"] as const)("on Spark %s", (version) => {
  const spark = new SparkServer(version, RUNNER);
  afterAll(() => spark.stop());

  const check = async (job: string, from: string, to: string) => {
    const edited = await fixedAndEdited("python", job, [`K = ${from}`, `K = ${to}`]);
    expect(await faultOnSpark(spark, version, edited)).toBeNull();
  };

  test.each(FOLLOWED_IN_PYTHON)("%s becomes %s in %s", (from, to, result, returns) =>
    check(pythonJobOf([from, to, result, returns]), from, to),
  );

  test.each([
    ["[]", '["bo"]', "s not in K", "boolean"],
    ["[]", "[3, 4]", "n in K", "boolean"],
    ["{}", "{3: 30}", "K.get(n, 0)", "int"],
  ])("without a hint, %s becomes %s in %s", (from, to, result, returns) =>
    check(pythonJobOf([from, to, result, returns], false), from, to),
  );
});
