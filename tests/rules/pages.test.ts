import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { DEFAULT_SEVERITIES } from "../../codemods/messages.js";
import { RULES } from "../../rules/catalog.js";
import unudf from "../../rules/index.js";
import { eslint } from "../support/eslint.js";
import { Folder } from "../support/folder.js";

const RULE_NAMES = [...Object.keys(DEFAULT_SEVERITIES), ...RULES.map((rule) => rule.name)];

test("the plugin and the command have the same rules", () => {
  expect(Object.keys(unudf.rules)).toEqual(RULE_NAMES);
});

test.each(RULE_NAMES)("the page of %s shows what the rule does", async (name) => {
  const page = readFileSync(new URL(`../../docs/rules/${name}.md`, import.meta.url), "utf8");
  const example = (heading: string) => page.split(`## ${heading}`)[1].split(/```\w*\n/)[1];
  const rules = { [`unudf/${name}`]: "error" } as const;

  const before = new Folder({ "job.py": example("Before") });
  expect(await eslint(before, { rules })).toMatchObject([{ ruleId: `unudf/${name}` }]);
  expect(await eslint(new Folder({ "job.py": example("After") }), { rules })).toEqual([]);
  await eslint(before, { rules, fix: true });
  expect(before.read("job.py")).toBe(example(unudf.rules[name].meta.fixable ? "After" : "Before"));
});
