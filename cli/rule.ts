/** `unudf rule`: the list of the rules, and the page of each. */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { DEFAULT_SEVERITIES } from "../codemods/messages.js";
import { didYouMean } from "../codemods/spelling.js";
import { RULES } from "../rules/catalog.js";
import plugin from "../rules/index.js";
import { type Colors, colorsFor, type Terminal } from "./terminal.js";

const SEVERITIES = new Map<string, string>([
  ...Object.entries(DEFAULT_SEVERITIES),
  ...RULES.map(({ name, severity }) => [name, severity] as const),
]);

function formatList(colors: Colors): string {
  const width = Math.max(...[...SEVERITIES.keys()].map(({ length }) => length));
  const lines = [...SEVERITIES].map(([name, severity]) => {
    const description = plugin.rules?.[name]?.meta?.docs?.description ?? "";
    return `${colors.bold(name.padEnd(width))}  ${severity.padEnd(7)}  ${description}\n`;
  });
  return `${lines.join("")}\nRun \`unudf rule NAME\` for a rule's page.\n`;
}

/** The Markdown as it is, with its headings in bold and its code in colour on a terminal. */
function formatPage(name: string, colors: Colors): string {
  const root = dirname(createRequire(import.meta.url).resolve("unudf/package.json"));
  const page = readFileSync(join(root, "docs", "rules", `${name}.md`), "utf8");
  return page.replace(/^```.*\n[^]*?^```$|^#.*/gm, (part) =>
    part.startsWith("#") ? colors.bold(part) : colors.cyan(part),
  );
}

/** It also takes ESLint's name for a rule, `unudf/no-udf`. */
export function showRule(given: string | undefined, { stdout, env }: Terminal): void {
  const colors = colorsFor(stdout, env);
  const name = given?.replace(/^unudf\//, "");
  if (name !== undefined && !SEVERITIES.has(name)) {
    throw new Error(`There is no rule \`${name}\`. ${didYouMean(name, [...SEVERITIES.keys()])}`);
  }
  stdout.write(name === undefined ? formatList(colors) : formatPage(name, colors));
}
