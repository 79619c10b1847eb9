import { expect, jest, test } from "@jest/globals";
import { PYSPARK } from "../../languages/python/language.js";
import { Folder } from "../support/folder.js";

const JOB = `from pyspark.sql import functions as F

loud = F.udf(lambda s: s.upper())
quiet = F.udf(lambda s: s.lower())
`;

test("a crash on one UDF is an internal error, and the others are still checked", async () => {
  jest.spyOn(PYSPARK, "compile").mockImplementationOnce(() => {
    throw new TypeError("a planted fault");
  });
  const { code, stdout } = await new Folder({ "job.py": JOB }).unudf("check --format json");
  const { udfs, messages } = JSON.parse(stdout);
  expect(udfs.map(({ name, status }) => [name, status])).toEqual([["quiet", "safe"]]);
  expect(messages[0]).toMatchObject({ rule: "internal-error", line: 3 });
  expect(messages[0].message).toContain("a planted fault");
  expect(code).toBe(1);
});
