import { diffArrays } from "diff";
import { splitLines } from "../../text/lines.js";
import { type Edit, editsFromDiff } from "../../text/edits.js";

/** The edits that turn one text into another, line by line, whatever their line ends. */
export function editsBetween(before: string, after: string): Edit[] {
  const lines = splitLines(before);
  return editsFromDiff(lines, diffArrays(lines.map(withLf), splitLines(after).map(withLf)));
}

export function withLf(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}
