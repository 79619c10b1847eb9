import { diffArrays } from "diff";
import { splitLines } from "../codemods/files/lines.js";
import type { Range } from "../codemods/findings.js";
import type { Edit } from "../codemods/text-edits.js";

/** Beyond this many changed lines, a search for the fewest takes longer than it is worth. */
const MOST_CHANGES = 3000;

/**
 * Edits of whole lines that turn one text into the other. They can't split a character or a CRLF,
 * and the editor's marks on all other lines stay where they are.
 */
export function lineEdits(before: string, after: string): Edit[] {
  if (before === after) return [];
  const options = { maxEditLength: MOST_CHANGES };
  const changes = diffArrays(splitLines(before), splitLines(after), options);
  if (!changes) return [{ start: 0, end: before.length, text: after }];
  const edits: Edit[] = [];
  let offset = 0;
  for (const { added, removed, value } of changes) {
    const text = value.join("");
    const end = added ? offset : offset + text.length;
    if (added || removed) {
      const earlier = edits.at(-1)?.end === offset ? edits.pop() : undefined;
      const start = earlier?.start ?? offset;
      edits.push({ start, end, text: (earlier?.text ?? "") + (added ? text : "") });
    }
    offset = end;
  }
  return edits;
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
