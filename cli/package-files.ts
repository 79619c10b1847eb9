/** What the command reads from its own package. */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);

export function version(): string {
  return (require("unudf/package.json") as { version: string }).version;
}

/** In Markdown. */
export function rulePage(name: string): string {
  const root = dirname(require.resolve("unudf/package.json"));
  return readFileSync(join(root, "docs", "rules", `${name}.md`), "utf8");
}
