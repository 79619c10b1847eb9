import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, test } from "@jest/globals";
import { SPARK_VERSIONS, SparkServer } from "../support/spark.js";

const SCRIPT = fileURLToPath(new URL("habit_claims.py", import.meta.url));
const fails = (pattern: RegExp) => expect.stringMatching(pattern);

const CLAIMS = {
  column_function_in_udf: fails(/^PythonException.*(AssertionError|CONTEXT_NOT_EXISTS)/s),
  frame_in_udf: fails(/^PicklingError/),
  session_in_udf: fails(/^PicklingError/),
  rdd_in_udf: fails(/^PicklingError/),
  owner_of_session_in_udf: fails(/^PicklingError/),
  new_session_in_udf: fails(
    /^PythonException.*CONTEXT_ONLY_VALID_ON_DRIVER|UNAVAILABLE_FOR_REMOTE/s,
  ),
  runs_for_one_row: { plain: 2, marked: 1 },
  marked_udf_in_two_actions: false,
  marked_udf_in_join: fails(/INVALID_NON_DETERMINISTIC_EXPRESSIONS/),
  is_unpickled_once_by: { captured: "task", broadcast: "worker" },
  parses_for_one_row: { apart: 2, struct: 1, filtered: 2 },
  union_types_by_order: { loop: ["1.0", "2.5", "x"], halves: ["1", "2.5", "x"] },
  step_reads_earlier_column: { loop: [2, 20], "at once": [2, 10] },
  name_comes_twice: { loop: [3, 1], "at once": [2, 1] },
  names_differ_in_case: { loop: [3, 1], "at once": fails(/COLUMN_ALREADY_EXISTS/) },
};

describe.each(SPARK_VERSIONS)("on Spark %s", (version) => {
  const spark = new SparkServer(version, SCRIPT);
  afterAll(() => spark.stop());

  test.each(Object.entries(CLAIMS))("%s", async (name, expected) => {
    expect(await spark.ask(name)).toEqual(expected);
  });
});
