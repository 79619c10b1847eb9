import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { format } from "prettier";
import { RULE_SUMMARIES } from "../../rules/summaries.js";

const PAGE = new URL("../../docs/rules.md", import.meta.url);

test("docs/rules.md lists each rule; UPDATE_FIXTURES=1 writes its table", async () => {
  const rows = RULE_SUMMARIES.map(
    ({ name, severity, description }) =>
      `| [\`${name}\`](rules/${name}.md) | ${severity} | ${description} |\n`,
  );
  const current = await format(
    readFileSync(PAGE, "utf8").replace(
      /(^\| rule .*\n.*\n)(\|.*\n)*/m,
      (_, head) => head + rows.join(""),
    ),
    { parser: "markdown" },
  );
  if (process.env.UPDATE_FIXTURES) writeFileSync(PAGE, current);
  expect(readFileSync(PAGE, "utf8")).toBe(current);
});
