import type { TSESLint } from "@typescript-eslint/utils";
import { declaredEncoding } from "../../text/encoding.js";
import type { SourceFile } from "../../analysis/files/source-file.js";
import { sharedEnds } from "../../text/edits.js";

/** Why ESLint can't turn `file` into these files, or null if it can. */
export function obstacleTo(files: readonly SourceFile[], file: SourceFile): string | null {
  if (files.some((each) => each.path !== file.path)) return "it edits other files too";
  // ESLint reads and writes every file as UTF-8, which destroys the bytes of any other encoding.
  const isAscii = [file, ...files].every(({ saved }) => !/[\u0080-\uffff]/.test(saved));
  const isForeign = file.saved.includes("\ufffd") || declaredEncoding(file.path, file.saved);
  return isForeign && !isAscii ? "the file is not in UTF-8" : null;
}

/** A fix for each new text. They all replace the same range, so ESLint makes one a pass. */
export function fixesFrom(before: string, afters: readonly string[]): TSESLint.RuleFix[] {
  const shared = afters.map((after) => sharedEnds(before, after));
  const head = Math.min(...shared.map((each) => each.head));
  const tail = Math.min(...shared.map((each) => each.tail));
  return afters.map((after) => ({
    range: [head, before.length - tail],
    text: after.slice(head, after.length - tail),
  }));
}
