import {
  cellAt,
  type PlacedCell,
  positionInCell,
  problemsOf,
  readCell,
  sourceAfterEdit,
  splitAmong,
} from "./cells.js";
import { CELL_MARKER } from "../../text/cells.js";
import { type Document, type Location, PlainDocument } from "./document.js";
import { Lines, toLineFeeds, withLineEndsOf, type SyntaxProblem } from "../../text/lines.js";
import { NotebookJson } from "./notebook-json.js";
import { jsonErrorOffset } from "../../text/json.js";

const SEPARATOR = `\n\n${CELL_MARKER}\n\n`;

interface JupyterCell extends PlacedCell {
  /** With the line ends that it has in the file. */
  readonly savedSource: string;
}

function member(value: unknown, ...path: string[]): unknown {
  let found = value;
  for (const key of path) {
    if (typeof found !== "object" || found === null) return undefined;
    found = (found as Record<string, unknown>)[key];
  }
  return found;
}

/** Whether the first of the names that is given is a Python, or null if none is given. */
function namesPython(...names: unknown[]): boolean | null {
  const name = names.find((each) => typeof each === "string" && each !== "");
  return typeof name === "string" ? /py/i.test(name) : null;
}

function sourceOf(cell: unknown): string {
  const source = member(cell, "source");
  if (Array.isArray(source)) return source.join("");
  return typeof source === "string" ? source : "";
}

function readCodeCells(notebook: unknown, cells: readonly unknown[]): JupyterCell[] {
  const isPythonNotebook =
    namesPython(
      member(notebook, "metadata", "application/vnd.databricks.v1+notebook", "language"),
      member(notebook, "metadata", "language_info", "name"),
      member(notebook, "metadata", "kernelspec", "language"),
    ) ?? true;
  const codeCells: JupyterCell[] = [];
  let start = 0;
  for (const [index, json] of cells.entries()) {
    const savedSource = sourceOf(json);
    if (member(json, "cell_type") !== "code" || savedSource.trim() === "") continue;
    const isPython = namesPython(
      member(json, "metadata", "microsoft", "language"),
      member(json, "metadata", "vscode", "languageId"),
    );
    const cell = readCell(toLineFeeds(savedSource), isPython ?? isPythonNotebook);
    codeCells.push({ ...cell, savedSource, number: index + 1, start });
    start += cell.shown.length + SEPARATOR.length;
  }
  return codeCells;
}

/** An `.ipynb` file. The analysis sees its code cells, joined as Databricks would export them. */
class JupyterDocument implements Document {
  readonly text: string;
  readonly fatal = null;
  readonly brokenCells: readonly SyntaxProblem[];
  readonly hiddenCode: readonly string[];

  constructor(
    private readonly json: NotebookJson,
    private readonly cells: readonly JupyterCell[],
  ) {
    this.text = `${cells.map((cell) => cell.shown).join(SEPARATOR)}\n`;
    this.brokenCells = problemsOf(cells);
    this.hiddenCode = cells.filter((cell) => cell.isHiddenPython).map((cell) => cell.source);
  }

  locate(offset: number): Location {
    const cell = cellAt(this.cells, offset);
    if (!cell) return { cell: null, line: 1, column: 1 };
    return { cell: cell.number, ...positionInCell(cell, offset) };
  }

  lineAt(offset: number): string {
    return new Lines(cellAt(this.cells, offset)?.source ?? "").textOf(this.locate(offset).line);
  }

  savedOffset(offset: number): number {
    const cell = cellAt(this.cells, offset);
    if (!cell) return 0;
    const inSource = new Lines(cell.savedSource).offsetOf(positionInCell(cell, offset));
    return this.json.offsetInSource(cell.number - 1, inSource);
  }

  save(edited: string): string {
    const texts = splitAmong(this.cells, edited);
    const sources = new Map<number, string>();
    for (const [index, cell] of this.cells.entries()) {
      const source = sourceAfterEdit(cell, texts[index] ?? "");
      if (source === cell.source) continue;
      sources.set(cell.number - 1, withLineEndsOf(cell.savedSource, source));
    }
    return this.json.withSources(sources);
  }
}

/** The sources of the code cells, or all the text of a file that is no notebook. */
export function codeOfJupyterNotebook(saved: string): string {
  try {
    const cells = member(JSON.parse(saved), "cells");
    if (!Array.isArray(cells)) return saved;
    const sources = cells.filter((cell) => member(cell, "cell_type") === "code").map(sourceOf);
    // Databricks also takes the path of `%run` on a later line.
    return sources.join("\n").replace(/%run\s+/g, "%run ");
  } catch {
    return saved;
  }
}

export function openJupyterNotebook(saved: string): Document {
  let notebook: unknown;
  try {
    notebook = saved.trim() === "" ? { cells: [] } : JSON.parse(saved);
  } catch {
    const message = "It is not valid JSON, as a notebook must be";
    return new PlainDocument(saved, { message, offset: jsonErrorOffset(saved) });
  }
  const cells = member(notebook, "cells");
  if (!Array.isArray(cells)) {
    const message = 'It has no list of "cells", as a notebook of format 4 must';
    return new PlainDocument(saved, { message, offset: 0 });
  }
  return new JupyterDocument(new NotebookJson(saved), readCodeCells(notebook, cells));
}
