import type { ArrayChange } from "diff";

/** Offsets into a file's text, in UTF-16 units, with no byte-order mark counted. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface TextEdit extends Range {
  /** The absolute path of the file to edit, which need not be the one that defines the UDF. */
  readonly path: string;
  readonly text: string;
}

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

export function insertion(offset: number, text: string): Edit {
  return { start: offset, end: offset, text };
}

export function replacement({ start, end }: Range, text: string): Edit {
  return { start, end, text };
}

/** How much two texts share at their start, and then at their end. */
export function sharedEnds(before: string, after: string): { head: number; tail: number } {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  // An editor can't place an edit within a surrogate pair or a CRLF.
  const splitsPair = (offset: number): boolean =>
    /^(\r\n|[^][\udc00-\udfff])$/.test(before.slice(Math.max(offset - 1, 0), offset + 1));
  return {
    head: head - Number(splitsPair(head)),
    tail: tail - Number(splitsPair(before.length - tail)),
  };
}

/**
 * One edit for each run of changed lines. `lines` are those of the old text as it is, so the diff
 * may have been taken with other line ends.
 */
export function editsFromDiff(
  lines: readonly string[],
  diff: readonly ArrayChange<string>[],
): Edit[] {
  const edits: Edit[] = [];
  let line = 0;
  let offset = 0;
  for (const { added, removed, value } of diff) {
    const start = offset;
    if (!added) {
      offset += lines.slice(line, line + value.length).join("").length;
      line += value.length;
    }
    if (!added && !removed) continue;
    const earlier = edits.at(-1)?.end === start ? edits.pop() : undefined;
    const text = (earlier?.text ?? "") + (added ? value.join("") : "");
    edits.push({ start: earlier?.start ?? start, end: offset, text });
  }
  return edits;
}
