import { diffArrays } from "diff";

/** Both count from 1, and the column counts UTF-16 units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Converts between offsets and positions in one text, whatever its line ends. */
export class Lines {
  private readonly starts = [0];

  constructor(private readonly text: string) {
    for (const end of text.matchAll(/\r\n?|\n/g)) this.starts.push(end.index + end[0].length);
  }

  positionOf(offset: number): Position {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (this.starts[low] ?? 0) + 1 };
  }

  offsetOf({ line, column }: Position): number {
    return Math.min((this.starts[line - 1] ?? this.text.length) + column - 1, this.text.length);
  }

  /** A line without its end. */
  textOf(line: number): string {
    const start = this.starts[line - 1] ?? this.text.length;
    return this.text.slice(start, this.starts[line]).replace(/\r?\n$|\r$/, "");
  }
}

/** Each line with its end. */
export function splitLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

export function toLineFeeds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/**
 * Gives `edited`, which has line feeds, the line ends of `saved`. Where those are mixed, a line
 * that stays keeps its own, and a new line gets that of the line before it.
 */
export function withLineEndsOf(saved: string, edited: string): string {
  const ends = new Set(saved.match(/\r\n?|\n/g));
  let [end = "\n"] = ends;
  if (ends.size <= 1) return edited.replaceAll("\n", end);

  const savedLines = splitLines(saved);
  const result: string[] = [];
  let next = 0;
  for (const change of diffArrays(savedLines.map(toLineFeeds), splitLines(edited))) {
    for (const line of change.value) {
      if (change.added) {
        result.push(line.replace("\n", end));
        continue;
      }
      const savedLine = savedLines[next++] ?? "";
      end = /\r?\n$|\r$/.exec(savedLine)?.[0] ?? end;
      if (!change.removed) result.push(savedLine);
    }
  }
  return result.join("");
}

export interface SyntaxProblem {
  readonly message: string;
  readonly offset: number;
}
