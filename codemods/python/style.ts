/** How a file is formatted: by its project's settings, or else by what the file itself does. */

import { dirname, join } from "node:path";
import { parse as parseToml } from "smol-toml";
import type { PythonModule } from "../../languages/python/names/project.js";
import { walk } from "../../languages/python/syntax/walk.js";
import type { Sources } from "../../languages/sources.js";
import { isFormatted, type Style } from "./ruff.js";
import { indentationAt, startsLine } from "./text.js";

/** What `ruff format` does where nothing configures it. */
const DEFAULT_STYLE: Style = { indent: "    ", quote: "double", lineLength: 88 };

/** The files that may set a line length, each with the way to read it, strongest first. */
type Settings = readonly (readonly [file: string, read: (text: string) => unknown])[];

const FORMATTER_SETTINGS: Settings = [
  [".ruff.toml", (text) => tomlValue(text, "line-length")],
  ["ruff.toml", (text) => tomlValue(text, "line-length")],
  ["pyproject.toml", (text) => tomlValue(text, "tool", "ruff", "line-length")],
  ["pyproject.toml", (text) => tomlValue(text, "tool", "black", "line-length")],
];

const LINTER_SETTINGS: Settings = [
  [".flake8", iniLineLength],
  ["setup.cfg", iniLineLength],
  ["tox.ini", iniLineLength],
];

export function styleOf({ path, text, tree, project }: PythonModule): Style {
  const indents: string[] = [];
  const quotes: string[] = [];
  walk(tree, (node) => {
    if (node.type === "FunctionDef" || node.type === "If" || node.type === "For") {
      const first = node.body[0]?.start ?? 0;
      const outer = indentationAt(text, node.start);
      if (startsLine(text, first)) indents.push(indentationAt(text, first).slice(outer.length));
    }
    const isText = node.type === "Constant" && typeof node.value === "string";
    if (isText && node.parent?.type !== "JoinedStr" && !/["']/.test(node.value)) {
      quotes.push(/^[a-z]*(["'])(?!\1\1)/i.exec(text.slice(node.start, node.end))?.[1] ?? "");
    }
  });
  const indent = commonest(indents.filter((each) => /^( {1,8}|\t)$/.test(each))) ?? "    ";
  const quote = commonest(quotes.filter(Boolean)) === "'" ? "single" : "double";
  const formatters = lineLengthFor(path, project.sources, FORMATTER_SETTINGS);
  if (formatters !== null) return { indent, quote, lineLength: formatters };
  // A linter's limit says what is allowed, and not what a formatter has been doing.
  const linters = lineLengthFor(path, project.sources, LINTER_SETTINGS);
  const lineLength =
    linters === null || isFormatted(text, DEFAULT_STYLE) ? DEFAULT_STYLE.lineLength : linters;
  return { indent, quote, lineLength };
}

function commonest(values: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const value of values.toSorted()) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

function lineLengthFor(path: string, sources: Sources, settings: Settings): number | null {
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    for (const [file, read] of settings) {
      const text = sources.read(join(folder, file));
      const length = text === null ? NaN : Number(read(text));
      if (Number.isInteger(length) && length > 0) return Math.min(length, 320);
    }
    if (dirname(folder) === folder) return null;
  }
}

function tomlValue(text: string, ...keys: string[]): unknown {
  try {
    const step = (table: unknown, key: string): unknown =>
      (table as Record<string, unknown> | undefined)?.[key];
    return keys.reduce(step, parseToml(text));
  } catch {
    // Broken settings are for their own tool to report.
    return undefined;
  }
}

function iniLineLength(text: string): unknown {
  return /^max[-_]line[-_]length\s*[=:]\s*(\d+)/m.exec(text)?.[1];
}
