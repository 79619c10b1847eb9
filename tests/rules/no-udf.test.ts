import { expect, test } from "@jest/globals";
import { eslint } from "../support/eslint.js";
import { Folder } from "../support/folder.js";
import { IMPORT, JOB, notebook, STAYS } from "../support/jobs.js";

const rules = { "unudf/no-udf": "error" } as const;

test("reports the UDFs that stay, and no others", async () => {
  expect(await eslint(new Folder({ "job.py": JOB + STAYS }), { rules })).toMatchObject([
    { ruleId: "unudf/prefer-column-functions", line: 3 },
    { ruleId: "unudf/no-udf", line: 5, message: expect.stringMatching(/`load` stays: .*open/) },
  ]);
});

test("a broken cell is reported once, though two rules are on", async () => {
  const folder = new Folder({ "a.ipynb": notebook([IMPORT, "udf = = 1"]) });
  const message = expect.stringMatching(/^Cell 2, line 1: /);
  expect(await eslint(folder, { rules })).toMatchObject([{ message }]);
});
