import { refuse } from "../../compiler/refusal.js";
import { pythonSyntax } from "../syntax.js";
import { CELL_MARKER } from "../../text/cells.js";
import { Lines, type Position, type SyntaxProblem } from "../../text/lines.js";

const CELL_MARKER_LINE = /^# COMMAND ----------$/m;

/** Cell magics whose body is Python. */
const PYTHON_MAGIC = /^\s*(%%(time|timeit|capture|prun|pyspark|spark|local)|%%?py(thon3?)?)(\s|$)/;
const OTHER_LANGUAGE_MAGIC =
  /^\s*(%%|%(sql|md|md-sandbox|scala|sh|fs|r|skip|sparksql|tensorboard)(\s|$))/i;
/** Cells that IPython or Databricks runs, though they aren't Python. */
const COMMAND_CELL =
  /^\s*(%(run|pip)\s|%%spark\s|(pip3?|conda|ls|cd|cat|mkdir|rm|cp|mv|run|matplotlib)\s.*\s*$)/;

/** One cell as the analysis sees it. It has the same lines as the source, some made comments. */
export interface Cell {
  readonly source: string;
  readonly shown: string;
  /** Only a cell of Python that parses can be edited. */
  readonly isEditable: boolean;
  /** Its offset counts in `source`. */
  readonly problem: SyntaxProblem | null;
  readonly isHiddenPython: boolean;
}

export function splitAtMarkers(text: string): string[] {
  return text.split(CELL_MARKER_LINE);
}

function commentOut(source: string, prefix: string): string {
  return source.replace(/(^|\n)(?=[^#\n])/g, `$1${prefix}`);
}

/** The cell magic on the first line, with the blank lines above it. */
function headerOf(source: string): string {
  return PYTHON_MAGIC.test(source) ? (/^\s*.*\n?/.exec(source)?.[0] ?? "") : "";
}

export function foreignCell(source: string, isHiddenPython = false): Cell {
  const shown = commentOut(source, "# MAGIC ");
  return { source, shown, isEditable: false, problem: null, isHiddenPython };
}

/** `isPython` tells the language of a cell that has no magic to name one. */
export function readCell(source: string, isPython: boolean): Cell {
  const header = headerOf(source);
  const switchesToPython = /^\s*%%?py/.test(header);
  if (!isPython && !switchesToPython) return foreignCell(source);
  if (header === "" && OTHER_LANGUAGE_MAGIC.test(source)) {
    return foreignCell(source, /^\s*%%writefile\b/.test(source));
  }

  const shownHeader = commentOut(header, "# MAGIC ");
  const body = source.slice(header.length);
  const { problem } = pythonSyntax(body);
  if (!problem) {
    return { source, shown: shownHeader + body, isEditable: true, problem, isHiddenPython: false };
  }
  if (COMMAND_CELL.test(source)) return foreignCell(source);
  return {
    source,
    shown: commentOut(source, "# "),
    isEditable: false,
    problem: { message: problem.message, offset: header.length + problem.offset },
    isHiddenPython: true,
  };
}

/** The source of a cell whose shown text has become `edited`. */
export function sourceAfterEdit(cell: Cell, edited: string): string {
  if (edited.trim() === cell.shown.trim()) return cell.source;
  if (!cell.isEditable) refuse("its fix would edit a notebook cell that isn't valid Python");

  // A cell magic works on the first line alone, and the blank lines around a cell are not ours.
  const header = headerOf(cell.source);
  const body = cell.source.slice(header.length);
  const code = edited.replace(commentOut(header.trimStart(), "# MAGIC "), "");
  const leading = /^(?:[ \t]*\n)*/.exec(body)?.[0] ?? "";
  const trailing = body.slice(body.trimEnd().length);
  const trimmed = code.replace(/^(?:[ \t]*\n)*/, "").trimEnd();
  return header + (trimmed === "" ? trailing : leading + trimmed + trailing);
}

/** A cell at its place in the text that the analysis sees. */
export interface PlacedCell extends Cell {
  readonly number: number;
  readonly start: number;
}

export function cellAt<C extends PlacedCell>(cells: readonly C[], offset: number): C | undefined {
  return cells.findLast((cell) => cell.start <= offset) ?? cells[0];
}

/** Where an offset of the whole text lies in the cell's source. */
export function positionInCell(cell: PlacedCell, offset: number): Position {
  const shown = new Lines(cell.shown);
  const { line, column } = shown.positionOf(Math.min(offset - cell.start, cell.shown.length));
  const prefixLength = shown.textOf(line).length - new Lines(cell.source).textOf(line).length;
  return { line, column: Math.max(column - prefixLength, 1) };
}

/** The cells' syntax errors, at offsets of the whole text. */
export function problemsOf(cells: readonly PlacedCell[]): SyntaxProblem[] {
  return cells.flatMap(({ problem, source, shown, start }) => {
    if (!problem) return [];
    const [sourceLines, shownLines] = [new Lines(source), new Lines(shown)];
    const { line, column } = sourceLines.positionOf(problem.offset);
    const prefixLength = shownLines.textOf(line).length - sourceLines.textOf(line).length;
    const offset = start + shownLines.offsetOf({ line, column: column + prefixLength });
    return [{ message: problem.message, offset }];
  });
}

/** Splits an edited text into the new text of each cell. */
export function splitAmong(cells: readonly Cell[], edited: string): string[] {
  const pieces = splitAtMarkers(edited);
  // A Jupyter cell may hold markers of its own, pasted from Databricks.
  const counts = cells.map((cell) => splitAtMarkers(cell.shown).length);
  if (pieces.length !== counts.reduce((sum, count) => sum + count, 0)) {
    refuse("its fix would join or split notebook cells");
  }
  return counts.map((count) => pieces.splice(0, count).join(CELL_MARKER));
}
