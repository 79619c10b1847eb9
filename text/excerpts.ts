/** The parts of a file that a fix changes, for people to read. */

import { diffArrays } from "diff";

export interface ExcerptLine {
  readonly change: "kept" | "removed" | "added";
  readonly text: string;
  /** Where it starts in the text before the fix, or where it is put in. */
  readonly offset: number;
  readonly end: number;
}

/** Lines that follow one another, and hold whole statements. */
export type Excerpt = readonly ExcerptLine[];

/** A line that goes on with the statement above it, though it is indented no further. */
const CONTINUATION = /^\s*([)\]}]|(else|elif|except|finally)\b)/;
const DECORATOR = /^\s*@/;

function linesOf(before: string, after: string): ExcerptLine[] {
  let offset = 0;
  return diffArrays(before.split("\n"), after.split("\n")).flatMap(({ added, removed, value }) =>
    value.map((text): ExcerptLine => {
      if (added) return { text, offset, end: offset, change: "added" };
      const line = { text, offset, end: offset + text.length };
      offset += text.length + 1;
      return { ...line, change: removed ? "removed" : "kept" };
    }),
  );
}

function isBlank(line: { readonly text: string }): boolean {
  return line.text.trim() === "";
}

function depthOf({ text }: ExcerptLine): number {
  return text.length - text.trimStart().length;
}

/** The last line of the statement that starts at a line, as far as indentation tells. */
function endOfStatement(lines: readonly ExcerptLine[], first: ExcerptLine, start: number): number {
  let [end, isHead] = [start, DECORATOR.test(first.text)];
  for (let index = start + 1; index < lines.length; index++) {
    const line = lines[index];
    if (!line || isBlank(line)) continue;
    const depth = depthOf(line) - depthOf(first);
    const goesOn = depth === 0 && CONTINUATION.test(line.text);
    // The lines of one side that stand within a statement of the other don't end it.
    if (depth <= 0 && !goesOn && !isHead && line.change === "kept") break;
    if (depth === 0 && !goesOn) isHead = DECORATOR.test(line.text);
    end = index;
  }
  return end;
}

/** Both texts have line feeds. Every changed line that isn't blank is in one excerpt. */
export function excerptsOf(before: string, after: string): Excerpt[] {
  const lines = linesOf(before, after);
  const excerpts: Excerpt[] = [];
  let next = 0;
  for (const [index, line] of lines.entries()) {
    if (index < next || line.change === "kept" || isBlank(line)) continue;
    next = endOfStatement(lines, line, index) + 1;
    excerpts.push(lines.slice(index, next));
  }
  return excerpts;
}

/** One side of an excerpt, without the blank lines around it and the indentation that all share. */
export function sideOf(excerpt: Excerpt, side: "before" | "after"): ExcerptLine[] {
  const own = excerpt.filter(({ change }) => change !== (side === "before" ? "added" : "removed"));
  const hasCode = (line: ExcerptLine): boolean => !isBlank(line);
  const margin = Math.min(...own.filter(hasCode).map(depthOf));
  return own
    .slice(Math.max(own.findIndex(hasCode), 0), own.findLastIndex(hasCode) + 1)
    .map((line) => ({ ...line, text: line.text.slice(margin) }));
}
