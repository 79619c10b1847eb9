import { refuse } from "../../compiler/refusal.js";
import {
  type Cell,
  cellAt,
  foreignCell,
  type PlacedCell,
  positionInCell,
  problemsOf,
  readCell,
  sourceAfterEdit,
  splitAmong,
  splitAtMarkers,
} from "./cells.js";
import { CELL_MARKER } from "../../text/cells.js";
import { type Document, type Location, PlainDocument } from "./document.js";
import { languageOf } from "../../text/file-kinds.js";
import { Lines, type SyntaxProblem } from "../../text/lines.js";

const HEADER = "# Databricks notebook source";

export function isDatabricksSource(path: string, saved: string): boolean {
  return languageOf(path) === "python" && saved.startsWith(HEADER);
}

function readDatabricksCell(source: string): Cell {
  const magic = /^(?:\s*# DBTITLE.*)?\s*# MAGIC\s+(?:# MAGIC\s+)*%(\S+)/.exec(source)?.[1];
  if (magic === undefined) return readCell(source, true);
  return foreignCell(source, /^%?(py|time|capture)/.test(magic));
}

/** A notebook that Databricks exported as a `.py` file. Its lines count from the file's top. */
export class DatabricksDocument implements Document {
  readonly text: string;
  readonly fatal = null;
  readonly brokenCells: readonly SyntaxProblem[];
  readonly hiddenCode: readonly string[];
  private readonly file: PlainDocument;
  private readonly cells: (PlacedCell & { readonly sourceStart: number })[] = [];

  constructor(saved: string) {
    this.file = new PlainDocument(saved);
    let [start, sourceStart] = [HEADER.length, HEADER.length];
    for (const source of splitAtMarkers(this.file.text.slice(HEADER.length))) {
      const cell = readDatabricksCell(source);
      this.cells.push({ ...cell, number: this.cells.length + 1, start, sourceStart });
      start += cell.shown.length + CELL_MARKER.length;
      sourceStart += source.length + CELL_MARKER.length;
    }
    this.text = HEADER + this.cells.map((cell) => cell.shown).join(CELL_MARKER);
    this.brokenCells = problemsOf(this.cells);
    this.hiddenCode = this.cells.filter((cell) => cell.isHiddenPython).map((cell) => cell.source);
  }

  locate(offset: number): Location {
    const cell = cellAt(this.cells, offset)?.number ?? null;
    return { ...this.file.locate(this.fileOffset(offset)), cell };
  }

  lineAt(offset: number): string {
    return this.file.lineAt(this.fileOffset(offset));
  }

  savedOffset(offset: number): number {
    return this.file.savedOffset(this.fileOffset(offset));
  }

  save(edited: string): string {
    if (!edited.startsWith(HEADER)) refuse("its fix would displace the notebook's first line");
    const texts = splitAmong(this.cells, edited.slice(HEADER.length));
    const sources = this.cells.map((cell, index) => {
      const source = sourceAfterEdit(cell, texts[index] ?? "");
      const isEmptied = source.trim() === "" && source !== cell.source;
      return isEmptied ? `\n\n${source}` : source;
    });
    return this.file.save(HEADER + sources.join(CELL_MARKER));
  }

  private fileOffset(offset: number): number {
    const cell = cellAt(this.cells, offset);
    if (!cell || offset < cell.start) return offset;
    return cell.sourceStart + new Lines(cell.source).offsetOf(positionInCell(cell, offset));
  }
}
