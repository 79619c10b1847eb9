/** Which files may share a Spark session, and so a name that is registered for SQL. */

import { escapeRegex } from "../../../occurrences.js";
import { loadersOf } from "../../names/programs.js";
import type { PythonModule } from "../../names/project.js";
import { pathsWhere } from "../../names/search.js";

export function countRegistrations(text: string, name: string): number {
  const word = escapeRegex(name);
  const inPython = String.raw`\bregister\w*\(\s*(name\s*=\s*)?\\?["']${word}\\?["']`;
  const inSql = String.raw`\bfunction\s+(if\s+not\s+exists\s+)?\x60?${word}\x60?\s*(\(|as\b)`;
  return text.match(new RegExp(`${inPython}|${inSql}`, "gi"))?.length ?? 0;
}

/** The other files that mention the name, but for scripts that register it for themselves. */
export function pathsSharing(home: PythonModule, name: string): string[] {
  const mentioned = new RegExp(String.raw`(?<!\w)${escapeRegex(name)}(?!\w)`, "i");
  const isScript = (path: string): boolean => loadersOf(home, path).length === 0;
  const isApart = (text: string, path: string): boolean =>
    countRegistrations(text, name) > 0 && isScript(home.path) && isScript(path);
  return pathsWhere(home, (text, path) => mentioned.test(text) && !isApart(text, path), name);
}
