/** Ruff's formatter, which is loaded when the first fix is printed. */

import { createRequire } from "node:module";
import type * as Ruff from "@astral-sh/ruff-wasm-nodejs";
import { withLf } from "./difference.js";

export interface Style {
  /** One level. */
  readonly indent: string;
  readonly quote: "double" | "single";
  readonly lineLength: number;
}

const require = createRequire(import.meta.url);
const workspaces = new Map<string, Ruff.Workspace>();
const TAB_WIDTH = 4;

function workspaceFor({ indent, quote, lineLength }: Style): Ruff.Workspace {
  const options = {
    "line-length": lineLength,
    "indent-width": widthOf(indent),
    format: {
      "indent-style": indent === "\t" ? "tab" : "space",
      "quote-style": quote,
      "line-ending": "lf",
    },
  };
  const key = JSON.stringify(options);
  let workspace = workspaces.get(key);
  if (!workspace) {
    const ruff = require("@astral-sh/ruff-wasm-nodejs") as typeof Ruff;
    workspace = new ruff.Workspace(options, ruff.PositionEncoding.Utf16);
    workspaces.set(key, workspace);
  }
  return workspace;
}

export function widthOf(text: string): number {
  return text.replaceAll("\t", " ".repeat(TAB_WIDTH)).length;
}

/** Null if Ruff can't parse the text, as with a notebook's magics. */
export function formatFile(text: string, style: Style): string | null {
  try {
    return workspaceFor(style).format(text);
  } catch {
    return null;
  }
}

export function isFormatted(text: string, style: Style): boolean {
  return formatFile(withLf(text), style) === withLf(text);
}

/** Formats statements that hold no string of several lines, to stand at `indentation`. */
export function formatStatements(
  lines: readonly string[],
  indentation: string,
  style: Style,
): string {
  const depth = Math.ceil(widthOf(indentation) / widthOf(style.indent));
  const headers = Array.from({ length: depth }, (_, level) => `${" ".repeat(level)}if _:`);
  const nested = lines.map((line) => " ".repeat(depth) + line);
  const formatted = workspaceFor(style).format([...headers, ...nested, ""].join("\n"));
  const margin = style.indent.length * depth;
  return formatted
    .split("\n")
    .slice(depth)
    .map((line) => line && indentation + line.slice(margin))
    .join("\n")
    .replace(/^\n+|\n+$/g, "");
}

/** Formats an expression on one line. */
export function formatExpression(code: string, style: Style): string {
  const formatted = workspaceFor({ ...style, lineLength: 320 }).format(`_ = ${code}\n`);
  return formatted.trimEnd().includes("\n") ? code : formatted.trimEnd().slice("_ = ".length);
}
