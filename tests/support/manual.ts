/** Reads the README and the pages under docs/. */

import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const ROOT = new URL("../../", import.meta.url);
export const ROOT_PATH = fileURLToPath(ROOT).replace(/\/$/, "");

export const PAGES: readonly string[] = [
  "README.md",
  ...readdirSync(new URL("docs", ROOT), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export function read(path: string): string {
  return readFileSync(new URL(path, ROOT), "utf8");
}

/** The text of a page's code blocks in one language. */
export function blocksOf(page: string, language: string): string[] {
  const blocks = read(page).matchAll(/^ *```(\w*)\n(.*?)^ *```$/gms);
  return [...blocks].flatMap(([, name, text = ""]) => (name === language ? text : []));
}

/** A project that one rule reports: the first Python example of its page, with the rule on. */
export function exampleOf(rule: string): Record<string, string> {
  const example = /^## Before$.*?^```python\n(.*?)^```$/ms.exec(read(`docs/rules/${rule}.md`));
  return { "job.py": example?.[1] ?? "", "unudf.toml": `[rules]\n${rule} = "error"\n` };
}
