/** Which files may share a Spark session, and so a name that is registered for SQL. */

import { mentionsWord, outlineOf } from "../../names/outline.js";
import type { PythonModule } from "../../names/project.js";
import { pathsWhere, stemOf } from "../../names/search.js";

const LOADS_BY_NAME = /\b(import_module|__import__|runpy|exec)\b/;

function escaped(name: string): string {
  return name.replace(/\W/g, String.raw`\$&`);
}

export function countRegistrations(text: string, name: string): number {
  const word = escaped(name);
  const inPython = String.raw`\bregister\w*\(\s*(name\s*=\s*)?\\?["']${word}\\?["']`;
  const inSql = String.raw`\bfunction\s+(if\s+not\s+exists\s+)?\x60?${word}\x60?\s*(\(|as\b)`;
  return text.match(new RegExp(`${inPython}|${inSql}`, "gi"))?.length ?? 0;
}

/** Whether nothing in the project may import the file, or run it. */
function isScript(home: PythonModule, path: string): boolean {
  const stem = stemOf(path);
  const mayLoad = (text: string, other: string): boolean => {
    if (other === path || !text.includes(stem)) return false;
    const { imports, importedNames, runsNotebooks } = outlineOf(home.project, other);
    const isImported =
      mentionsWord(importedNames, stem) || imports.some(({ source }) => mentionsWord(source, stem));
    return isImported || runsNotebooks || LOADS_BY_NAME.test(text);
  };
  return !mayLoad(home.text, home.path) && pathsWhere(home, mayLoad, stem).length === 0;
}

/** The other files that mention the name, but for scripts that register it for themselves. */
export function pathsSharing(home: PythonModule, name: string): string[] {
  const mentioned = new RegExp(String.raw`(?<!\w)${escaped(name)}(?!\w)`, "i");
  const isApart = (text: string, path: string): boolean =>
    countRegistrations(text, name) > 0 && isScript(home, home.path) && isScript(home, path);
  return pathsWhere(home, (text, path) => mentioned.test(text) && !isApart(text, path), name);
}
