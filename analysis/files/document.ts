import type { Notebook } from "../../languages/sources.js";
import {
  Lines,
  type Position,
  toLineFeeds,
  withLineEndsOf,
  type SyntaxProblem,
} from "../../text/lines.js";

export interface Location extends Position {
  /** Counted from 1 over all of a notebook's cells. In JSON, lines count from the cell's top. */
  readonly cell: number | null;
}

/** A file as people saved it, and the clean text that the analysis sees in its place. */
export interface Document {
  /** Code alone, with line feeds. Every offset counts in this text. */
  readonly text: string;
  /** What keeps the whole file from being analysed or edited. */
  readonly fatal: SyntaxProblem | null;
  /** The first syntax error of each cell that `text` shows as comments for that reason. */
  readonly brokenCells: readonly SyntaxProblem[];
  /** Null for a file that has no cells. */
  readonly notebook: Notebook | null;
  locate(offset: number): Location;
  /** The line that holds an offset, as its author wrote it. */
  lineAt(offset: number): string;
  /** The matching offset in the saved text. */
  savedOffset(offset: number): number;
  /** The text to save once `text` has become `edited`. Throws a Refusal if there is none. */
  save(edited: string): string;
}

/** A file that is all code. */
export class PlainDocument implements Document {
  readonly text: string;
  readonly fatal: SyntaxProblem | null;
  readonly brokenCells = [];
  readonly notebook = null;
  private lines?: Lines;
  private savedLines?: Lines;

  /** The offset of `fatal` counts in the saved text. */
  constructor(
    private readonly saved: string,
    fatal: SyntaxProblem | null = null,
  ) {
    this.text = toLineFeeds(saved);
    this.fatal = fatal && { ...fatal, offset: toLineFeeds(saved.slice(0, fatal.offset)).length };
  }

  locate(offset: number): Location {
    this.lines ??= new Lines(this.text);
    return { cell: null, ...this.lines.positionOf(offset) };
  }

  lineAt(offset: number): string {
    this.lines ??= new Lines(this.text);
    return this.lines.textOf(this.locate(offset).line);
  }

  savedOffset(offset: number): number {
    if (this.saved.length === this.text.length) return offset;
    this.savedLines ??= new Lines(this.saved);
    return this.savedLines.offsetOf(this.locate(offset));
  }

  save(edited: string): string {
    const lacksLastNewline = this.text !== "" && !this.text.endsWith("\n");
    return withLineEndsOf(this.saved, lacksLastNewline ? edited.replace(/\n+$/, "") : edited);
  }
}
