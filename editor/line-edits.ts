import { diffArrays } from "diff";
import { splitLines } from "../text/lines.js";
import { type Edit, editsFromDiff, type Range } from "../text/edits.js";

/** Beyond this many changed lines, a search for the fewest takes longer than it is worth. */
const MOST_CHANGES = 3000;

/**
 * Edits of whole lines that turn one text into the other. They can't split a character or a CRLF,
 * and the editor's marks on all other lines stay where they are.
 */
export function lineEdits(before: string, after: string): Edit[] {
  if (before === after) return [];
  const lines = splitLines(before);
  const diff = diffArrays(lines, splitLines(after), { maxEditLength: MOST_CHANGES });
  return diff ? editsFromDiff(lines, diff) : [{ start: 0, end: before.length, text: after }];
}

/** Where a range is after the edits, or null if they touch it. */
export function rangeAfter({ start, end }: Range, edits: readonly Edit[]): Range | null {
  let shift = 0;
  for (const edit of edits) {
    if (edit.end <= start) shift += edit.text.length - (edit.end - edit.start);
    else if (edit.start < end) return null;
  }
  return { start: start + shift, end: end + shift };
}
