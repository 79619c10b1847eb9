/** `unudf rule`: the list of the rules, and the page of each. */

import { didYouMean } from "../text/spelling.js";
import { RULE_SUMMARIES } from "../rules/summaries.js";
import { rulePage } from "./package-files.js";
import { type Colors, colorsFor, type Terminal } from "./terminal.js";

const NAMES = RULE_SUMMARIES.map(({ name }) => name);

function formatList(colors: Colors): string {
  const width = Math.max(...NAMES.map(({ length }) => length));
  const lines = RULE_SUMMARIES.map(({ name, severity, description }) => {
    return `${colors.bold(name.padEnd(width))}  ${severity.padEnd(7)}  ${description}\n`;
  });
  return `${lines.join("")}\nRun \`unudf rule NAME\` for a rule's page.\n`;
}

/** The Markdown as it is, with its headings in bold and its code in colour on a terminal. */
function formatPage(name: string, colors: Colors): string {
  return rulePage(name).replace(/^```.*\n[^]*?^```$|^#.*/gm, (part) =>
    part.startsWith("#") ? colors.bold(part) : colors.cyan(part),
  );
}

/** It also takes ESLint's name for a rule, `unudf/no-udf`. */
export function showRule(given: string | undefined, { stdout, env }: Terminal): void {
  const colors = colorsFor(stdout, env);
  const name = given?.replace(/^unudf\//, "");
  if (name !== undefined && !NAMES.includes(name)) {
    throw new Error(`There is no rule \`${name}\`. ${didYouMean(name, NAMES)}`);
  }
  stdout.write(name === undefined ? formatList(colors) : formatPage(name, colors));
}
