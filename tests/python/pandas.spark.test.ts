import { fileURLToPath } from "node:url";
import { describe, expect, test } from "@jest/globals";
import { runOnSpark, SPARK_VERSIONS } from "../support/spark.js";
import { compareAll } from "./comparison.js";
import * as groups from "./pandas.trials.js";

const INTERPRETER = fileURLToPath(new URL("interpreter.py", import.meta.url));

// Each Spark comes with another major version of pandas and of NumPy. No session is started.
describe.each(SPARK_VERSIONS)("with the pandas and NumPy of Spark %s", (version) => {
  test.each(Object.entries(groups))(
    "%s",
    async (_, trials) => {
      const python = (await runOnSpark(version, INTERPRETER)).trim();
      const entries = Object.entries(trials);
      const outcomes = compareAll(Object.values(trials), python);
      const expected = entries.map(([title, { expects = "safe", reason = "" }]) => ({
        title,
        status: expects,
        reason: expect.stringMatching(reason),
        ...(expects === "safe" && { differences: [] }),
      }));
      expect(outcomes.map((each, i) => ({ title: entries[i]?.[0], ...each }))).toMatchObject(
        expected,
      );
    },
    600_000,
  );
});
