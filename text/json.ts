import { createRequire } from "node:module";
import type * as Jsonc from "jsonc-parser";

/** Loaded on first use: reading needs JSON.parse alone, and offsets are for edits and errors. */
export function jsonc(): typeof Jsonc {
  return createRequire(import.meta.url)("jsonc-parser") as typeof Jsonc;
}

export function jsonErrorOffset(text: string): number {
  const errors: Jsonc.ParseError[] = [];
  try {
    jsonc().parseTree(text, errors, { disallowComments: true });
  } catch {
    // Nested too deeply to find the place.
  }
  return errors[0]?.offset ?? 0;
}
