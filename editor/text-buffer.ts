import type { Position, Range, TextDocumentContentChangeEvent } from "vscode-languageserver";
import { Lines } from "../text/lines.js";
import type { Range as Span } from "../text/edits.js";

/** What a position's `character` counts. The first needs no conversion, and is the default. */
export const ENCODINGS = ["utf-16", "utf-8", "utf-32"] as const;
export type Encoding = (typeof ENCODINGS)[number];

function lengthIn(encoding: Encoding, text: string): number {
  if (encoding === "utf-16") return text.length;
  return encoding === "utf-8" ? Buffer.byteLength(text) : Array.from(text).length;
}

/** A text as an editor counts in it. Offsets are in UTF-16 units. */
export class TextBuffer {
  private known: Lines | null = null;

  constructor(
    readonly uri: string,
    readonly languageId: string,
    /** Null for a file that isn't open. */
    public version: number | null,
    public text: string,
    private readonly encoding: Encoding,
  ) {}

  private get lines(): Lines {
    return (this.known ??= new Lines(this.text));
  }

  positionAt(offset: number): Position {
    const { line, column } = this.lines.positionOf(offset);
    const before = this.text.slice(offset - column + 1, offset);
    return { line: line - 1, character: lengthIn(this.encoding, before) };
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.positionAt(start), end: this.positionAt(end) };
  }

  /** A position beyond the end of its line, or of the text, means that end. */
  offsetAt({ line, character }: Position): number {
    let offset = this.lines.offsetOf({ line: line + 1, column: 1 });
    const text = this.lines.textOf(line + 1);
    if (this.encoding === "utf-16") return offset + Math.min(character, text.length);
    let remaining = character;
    for (const each of text) {
      remaining -= lengthIn(this.encoding, each);
      if (remaining < 0) break;
      offset += each.length;
    }
    return offset;
  }

  change(changes: readonly TextDocumentContentChangeEvent[], version: number): void {
    for (const change of changes) {
      const ends = "range" in change ? [change.range.start, change.range.end] : [];
      const offsets = ends.map((position) => this.offsetAt(position)).sort((a, b) => a - b);
      const [start = 0, end = this.text.length] = offsets;
      this.text = this.text.slice(0, start) + change.text + this.text.slice(end);
      this.known = null;
    }
    this.version = version;
  }
}
