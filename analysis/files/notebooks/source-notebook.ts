import { refuse } from "../../../compiler/refusal.js";
import type { Notebook } from "../../../languages/sources.js";
import { CELL_MARKER } from "../../../text/cells.js";
import type { SyntaxProblem } from "../../../text/lines.js";
import { type Document, type Location, PlainDocument } from "../document.js";
import {
  type Cell,
  cellAt,
  describeCells,
  type PlacedCell,
  problemsOf,
  sourcesAfterEdit,
} from "./cells.js";

/** A stretch of the file: a line that starts a cell, and all up to the next such line. */
export interface Block {
  /** Without its line end. The first block's is the file's header, or empty. */
  readonly marker: string;
  readonly source: string;
}

/** How one host saves a notebook as a source file. */
export interface SourceFormat {
  /** Matches a whole marker line, and has no group that captures. */
  readonly marker: RegExp;
  /** The first line of the file, and what the analysis sees in its place. */
  readonly header?: { readonly saved: string; readonly shown: string };
  /** `next` is the block below, which may describe this one. */
  read(block: Block, next: Block | undefined): Cell;
  holdsParameters?(block: Block): boolean;
  /** Whether people see it as a cell, and so count it. All blocks are by default. */
  isCell?(block: Block): boolean;
}

interface SourceCell extends PlacedCell {
  readonly marker: string;
  readonly sourceStart: number;
}

function blocksOf(text: string, { marker, header }: SourceFormat): Block[] {
  const first = header?.saved ?? "";
  const parts = [first, ...text.slice(first.length).split(new RegExp(`(${marker.source})`, "m"))];
  return parts.flatMap((part, index) =>
    index % 2 === 0 ? { marker: part, source: parts[index + 1] ?? "" } : [],
  );
}

/** A notebook that is saved as a source file. Its lines count from the file's top. */
export class SourceNotebook implements Document {
  readonly text: string;
  readonly fatal = null;
  readonly brokenCells: readonly SyntaxProblem[];
  readonly notebook: Notebook;
  private readonly file: PlainDocument;
  private readonly header: string;
  private readonly cells: SourceCell[] = [];

  constructor(saved: string, format: SourceFormat) {
    this.file = new PlainDocument(saved);
    this.header = format.header?.shown ?? "";
    const blocks = blocksOf(this.file.text, format);
    let [start, sourceStart, number] = [this.header.length, 0, 0];
    for (const [index, block] of blocks.entries()) {
      const { marker, source } = block;
      const cell = format.read(block, blocks[index + 1]);
      const holdsParameters = format.holdsParameters?.(block) ?? false;
      if (format.isCell?.(block) ?? true) number++;
      sourceStart += marker.length;
      this.cells.push({ ...cell, marker, holdsParameters, number, start, sourceStart });
      start += cell.shown.length + CELL_MARKER.length;
      sourceStart += source.length;
    }
    this.text = this.header + this.cells.map((cell) => cell.shown).join(CELL_MARKER);
    this.brokenCells = problemsOf(this.cells);
    this.notebook = describeCells(this.cells);
  }

  locate(offset: number): Location {
    const cell = Math.max(cellAt(this.cells, offset)?.number ?? 1, 1);
    return { ...this.file.locate(this.fileOffset(offset)), cell };
  }

  lineAt(offset: number): string {
    return this.file.lineAt(this.fileOffset(offset));
  }

  savedOffset(offset: number): number {
    return this.file.savedOffset(this.fileOffset(offset));
  }

  save(edited: string): string {
    if (!edited.startsWith(this.header)) refuse("its fix would displace the notebook's first line");
    const sources = sourcesAfterEdit(this.cells, edited.slice(this.header.length));
    const blocks = this.cells.map((cell, index) => {
      const source = sources[index] ?? "";
      const isEmptied = source.trim() === "" && source !== cell.source;
      return cell.marker + (isEmptied ? `\n\n${source}` : source);
    });
    return this.file.save(blocks.join(""));
  }

  private fileOffset(offset: number): number {
    const cell = cellAt(this.cells, offset);
    if (!cell || offset < cell.start) return offset;
    return cell.sourceStart + cell.sourceOffset(offset - cell.start);
  }
}
