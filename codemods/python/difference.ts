import { diffArrays } from "diff";
import type { Edit } from "./text.js";

/** The edits that turn one text into another, line by line, whatever their line ends. */
export function editsBetween(before: string, after: string): Edit[] {
  const [oldLines, newLines] = [linesOf(before), linesOf(after)];
  const edits: Edit[] = [];
  let offset = 0;
  let position = 0;
  for (const { added, removed, value } of diffArrays(oldLines.map(withLf), newLines.map(withLf))) {
    const start = offset;
    if (!added) {
      offset += oldLines.slice(position, position + value.length).join("").length;
      position += value.length;
    }
    if (!added && !removed) continue;
    const text = added ? value.join("") : "";
    const last = edits.at(-1);
    if (last?.end === start)
      edits[edits.length - 1] = { ...last, end: offset, text: last.text + text };
    else edits.push({ start, end: offset, text });
  }
  return edits;
}

export function withLf(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

function linesOf(text: string): string[] {
  return text.match(/[^\r\n]*(\r\n?|\n)|[^\r\n]+/g) ?? [];
}
