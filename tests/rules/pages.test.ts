import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { DEFAULT_SEVERITIES } from "../../analysis/messages.js";
import { RULES } from "../../rules/catalog.js";
import unudf from "../../rules/index.js";
import { eslint } from "../support/eslint.js";
import { Folder } from "../support/folder.js";
import { lint } from "../support/rules.js";

const PAGES = new URL("../../docs/rules/", import.meta.url);
const NAMES = [...Object.keys(DEFAULT_SEVERITIES), ...RULES.map(({ name }) => name)];

const pageOf = (name: string) => readFileSync(new URL(`${name}.md`, PAGES), "utf8");

/** The blocks of Python and TypeScript under a heading, each as a file's name and its text. */
function examples(name: string, heading: string) {
  const section = pageOf(name).split(`\n## ${heading}\n`)[1].split("\n## ")[0];
  return [...section.matchAll(/```(python|ts)\n(.*?)```/gs)].map(
    ([, language, text]) => [language === "ts" ? "job.ts" : "job.py", text] as const,
  );
}

test("the plugin, the command and the manual have the same rules", () => {
  expect(Object.keys(unudf.rules).sort()).toEqual(NAMES.toSorted());
  expect(readdirSync(PAGES).sort()).toEqual(NAMES.map((name) => `${name}.md`).sort());
});

test.each(NAMES)("the page of %s has the usual headings", (name) => {
  const usual = [`# ${name}`, "## Why", "## Before", "## After", "## Fix safety"];
  const lines = pageOf(name).split("\n");
  expect(lines.filter((line) => usual.includes(line))).toEqual(usual);
});

test.each(NAMES)("the examples of %s show what ESLint reports and fixes", async (name) => {
  const [befores, afters] = [examples(name, "Before"), examples(name, "After")];
  const rule = RULES.find((each) => each.name === name);
  const rules = { [`unudf/${name}`]: "error" } as const;
  const reported = async (folder: Folder) =>
    (await eslint(folder, { rules })).filter(({ ruleId }) => ruleId === `unudf/${name}` || !ruleId);
  expect(befores.length).toBeGreaterThan(0);
  expect(afters.length).toBeGreaterThanOrEqual(befores.length);

  for (const [path, text] of afters) {
    expect(await reported(new Folder({ [path]: text }))).toEqual([]);
  }
  // Each `Before` goes with the `After` at the same position.
  for (const [index, [path, text]] of befores.entries()) {
    const folder = new Folder({ [path]: text });
    expect(await reported(folder)).toMatchObject([{ ruleId: `unudf/${name}` }]);
    const [fix] = rule ? (await lint(rule, { [path]: text }))[0].fixes : [];
    if (fix) expect(fix.output).toBe(afters[index][1]);

    const isFixed = rule ? fix?.safety === "safe" : unudf.rules[name].meta.fixable;
    await eslint(folder, { rules, fix: true });
    expect(folder.read(path)).toBe(isFixed ? afters[index][1] : text);
  }
});
