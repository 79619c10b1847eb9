/** How a file is formatted: by its project's settings, or else by what the file itself does. */

import { dirname, join } from "node:path";
import { parse as parseToml } from "smol-toml";
import type { Module } from "../../languages/python/syntax/ast.js";
import { walk } from "../../languages/python/syntax/walk.js";
import type { Sources } from "../findings.js";
import { indentationAt, startsLine } from "./text.js";

export interface Style {
  /** One level. */
  readonly indent: string;
  readonly quote: "double" | "single";
  readonly lineLength: number;
}

const RUFF_LINE_LENGTH = 88;

/** The files that may set a line length, each with the way to read it, strongest first. */
const SETTINGS: readonly (readonly [file: string, read: (text: string) => unknown])[] = [
  [".ruff.toml", (text) => tomlValue(text, "line-length")],
  ["ruff.toml", (text) => tomlValue(text, "line-length")],
  ["pyproject.toml", (text) => tomlValue(text, "tool", "ruff", "line-length")],
  ["pyproject.toml", (text) => tomlValue(text, "tool", "black", "line-length")],
  [".flake8", iniLineLength],
  ["setup.cfg", iniLineLength],
  ["tox.ini", iniLineLength],
];

export function styleOf(path: string, text: string, tree: Module, sources: Sources): Style {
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
  return { indent, quote, lineLength: lineLengthFor(path, sources) };
}

function commonest(values: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const value of values.toSorted()) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

function lineLengthFor(path: string, sources: Sources): number {
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    for (const [file, read] of SETTINGS) {
      const text = sources.read(join(folder, file));
      const length = text === null ? NaN : Number(read(text));
      if (Number.isInteger(length) && length > 0) return Math.min(length, 320);
    }
    if (dirname(folder) === folder) return RUFF_LINE_LENGTH;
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
