import type { Range } from "./findings.js";

export interface Edit extends Range {
  readonly text: string;
}

/** Insertions at one offset keep their order, and come before a replacement that starts there. */
export function inOrder(edits: readonly Edit[]): Edit[] {
  return edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let copied = 0;
  for (const edit of inOrder(edits)) {
    if (edit.start < copied || edit.end < edit.start || edit.end > text.length) {
      throw new Error("the edits of a fix overlap, or lie outside the file");
    }
    result += text.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }
  return result + text.slice(copied);
}
