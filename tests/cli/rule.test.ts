import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import unudf from "../../rules/index.js";
import { Folder } from "../support/folder.js";

const folder = new Folder();

test.each(["no-udf", "unudf/no-udf"])("`rule %s` prints the page", async (name) => {
  const page = readFileSync(new URL("../../docs/rules/no-udf.md", import.meta.url), "utf8");
  expect(await folder.unudf(["rule", name])).toEqual({ code: 0, stdout: page, stderr: "" });
});

test("on a terminal, the headings are bold", async () => {
  const { stdout } = await folder.unudf("rule no-udf", true);
  expect(stdout).toContain("\u001b[1m## Why\u001b[22m");
});

test("with no name it lists every rule, with its default and what it does", async () => {
  const { code, stdout } = await folder.unudf("rule");
  expect(code).toBe(0);
  const listed = stdout.match(/^\S+(?= +(off|warning|error) +[A-Z])/gm);
  expect(listed).toEqual(Object.keys(unudf.rules));
  expect(stdout).toMatch(/^no-udf +off +Report each UDF/m);
});

test.each([
  ["prefer-colum-function", "Did you mean `prefer-column-functions`?"],
  ["NO_UDF", "Did you mean `no-udf`?"],
  ["../cli", "The choices are `prefer-column-functions`, "],
])("`rule %s` is refused", async (name, advice) => {
  const outcome = await folder.unudf(["rule", name]);
  expect(outcome).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(advice) });
});
