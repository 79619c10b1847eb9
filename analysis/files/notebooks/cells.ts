/** The cells of a notebook, whatever its host, and the one text that the analysis sees of them. */

import { refuse } from "../../../compiler/refusal.js";
import type { Notebook } from "../../../languages/sources.js";
import { CELL_MARKER } from "../../../text/cells.js";
import type { Range } from "../../../text/edits.js";
import { Lines, type SyntaxProblem } from "../../../text/lines.js";

const CELL_MARKER_LINE = /^# COMMAND ----------$/m;

export interface Cell {
  /** As its author wrote it, with line feeds. */
  readonly source: string;
  /** As the analysis sees it: Python, in which all else has become comments. */
  readonly shown: string;
  /** `unread` may run as Python, `foreign` is in another language, and `prose` never runs. */
  readonly kind: "python" | "unread" | "sql" | "foreign" | "prose";
  /** Its offset counts in `shown`. */
  readonly problem: SyntaxProblem | null;
  /** Where an offset of `shown` lies in `source`. */
  sourceOffset(offset: number): number;
  /** The source once `shown` has become `edited`. Null for a cell that can't be edited. */
  readonly rewrite: ((edited: string) => string) | null;
}

/** A cell at its place in the text that the analysis sees. */
export interface PlacedCell extends Cell {
  readonly number: number;
  readonly start: number;
  /** Whether the host replaces the values that it assigns. */
  readonly holdsParameters: boolean;
}

/** Moves an offset between two texts whose lines differ only in how they start. */
export function sameOffsetIn(to: string, from: string, offset: number): number {
  if (to === from) return Math.min(offset, to.length);
  const [fromLines, toLines] = [new Lines(from), new Lines(to)];
  const { line, column } = fromLines.positionOf(Math.min(offset, from.length));
  const shift = toLines.textOf(line).length - fromLines.textOf(line).length;
  return toLines.offsetOf({ line, column: Math.max(column + shift, 1) });
}

export function commentOut(source: string, prefix: string): string {
  return source.replace(/(^|\n)(?=[^#\n])/g, `$1${prefix}`);
}

/** A cell that is shown as comments. */
export function commentedCell(source: string, kind: Cell["kind"], prefix = "# MAGIC "): Cell {
  const shown = commentOut(source, prefix);
  const sourceOffset = (offset: number): number => sameOffsetIn(source, shown, offset);
  return { source, shown, kind, problem: null, sourceOffset, rewrite: null };
}

/** A text as the blank lines above its code, the code, and the space after it. */
export function splitMargins(text: string): [above: string, code: string, below: string] {
  const above = /^(?:[ \t]*\n)*/.exec(text)?.[0] ?? "";
  const code = text.slice(above.length).trimEnd();
  return [above, code, text.slice(above.length + code.length)];
}

export function cellAt<C extends PlacedCell>(cells: readonly C[], offset: number): C | undefined {
  return cells.findLast((cell) => cell.start <= offset) ?? cells[0];
}

/** The cells' syntax errors, at offsets of the whole text. */
export function problemsOf(cells: readonly PlacedCell[]): SyntaxProblem[] {
  return cells.flatMap(({ problem, start }) =>
    problem ? { ...problem, offset: start + problem.offset } : [],
  );
}

export function describeCells(cells: readonly PlacedCell[]): Notebook {
  const rangesOf = (test: (cell: PlacedCell) => boolean): Range[] =>
    cells.filter(test).map(({ start, shown }) => ({ start, end: start + shown.length }));
  return {
    parameters: rangesOf((cell) => cell.holdsParameters),
    unread: rangesOf((cell) => cell.kind === "unread"),
    sql: rangesOf((cell) => cell.kind === "sql"),
    foreign: rangesOf((cell) => cell.kind === "foreign"),
    prose: rangesOf((cell) => cell.kind === "prose"),
  };
}

/** The new source of each cell, once the text of them all has become `edited`. */
export function sourcesAfterEdit(cells: readonly Cell[], edited: string): string[] {
  const pieces = edited.split(CELL_MARKER_LINE);
  // A Jupyter cell may hold markers of its own, pasted from Databricks.
  const counts = cells.map((cell) => cell.shown.split(CELL_MARKER_LINE).length);
  if (pieces.length !== counts.reduce((sum, count) => sum + count, 0)) {
    refuse("its fix would join or split notebook cells");
  }
  return cells.map(({ source, shown, rewrite }, index) => {
    const text = pieces.splice(0, counts[index]).join(CELL_MARKER);
    if (text.trim() === shown.trim()) return source;
    return rewrite?.(text) ?? refuse("its fix would edit a notebook cell that isn't valid Python");
  });
}
