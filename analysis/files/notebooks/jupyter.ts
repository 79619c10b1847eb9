/** Notebooks that are saved as JSON: `.ipynb` files, and those of Synapse. */

import type { Notebook } from "../../../languages/sources.js";
import { CELL_MARKER } from "../../../text/cells.js";
import { jsonErrorOffset } from "../../../text/json.js";
import { Lines, type SyntaxProblem, toLineFeeds, withLineEndsOf } from "../../../text/lines.js";
import { type Document, type Location, PlainDocument } from "../document.js";
import { type CellLanguage, languageNamed, readCell } from "./cell-magics.js";
import { cellAt, describeCells, type PlacedCell, problemsOf, sourcesAfterEdit } from "./cells.js";
import { type JsonPath, NotebookJson } from "./notebook-json.js";

const SEPARATOR = `\n\n${CELL_MARKER}\n\n`;

/** Where the cells lie, and the key of a cell's code: in format 4, in Synapse, and in format 3. */
const LAYOUTS = [
  { root: [], cells: ["cells"], source: "source" },
  { root: ["properties"], cells: ["properties", "cells"], source: "source" },
  { root: [], cells: ["worksheets", 0, "cells"], source: "input" },
] as const;

interface SavedCell {
  readonly json: unknown;
  readonly number: number;
  readonly sourcePath: JsonPath;
  /** With the line ends that it has in the file. */
  readonly savedSource: string;
}

type JupyterCell = PlacedCell & SavedCell;

function member(value: unknown, ...path: JsonPath): unknown {
  let found = value;
  for (const key of path) {
    if (typeof found !== "object" || found === null) return undefined;
    found = (found as Record<string, unknown>)[key];
  }
  return found;
}

/** That of the first of the names that is given. */
function firstLanguage(...names: unknown[]): CellLanguage | null {
  const name = names.find((each) => typeof each === "string" && each !== "");
  return typeof name === "string" ? languageNamed(name) : null;
}

function joined(source: unknown): string {
  if (Array.isArray(source)) return source.join("");
  return typeof source === "string" ? source : "";
}

/** The code cells that aren't empty. Null for JSON that is no notebook. */
function contentsOf(notebook: unknown): { metadata: unknown; cells: SavedCell[] } | null {
  const layout = LAYOUTS.find(({ cells }) => Array.isArray(member(notebook, ...cells)));
  if (!layout) return null;
  const cells = (member(notebook, ...layout.cells) as unknown[]).flatMap((json, index) => {
    const savedSource = joined(member(json, layout.source));
    if (member(json, "cell_type") !== "code" || savedSource.trim() === "") return [];
    const sourcePath = [...layout.cells, index, layout.source];
    return { json, number: index + 1, sourcePath, savedSource };
  });
  return { metadata: member(notebook, ...layout.root, "metadata"), cells };
}

/** Papermill, Synapse and Fabric all mark the cell by a tag. */
function isTaggedParameters(cell: unknown): boolean {
  const tags = member(cell, "metadata", "tags");
  return Array.isArray(tags) && tags.some((tag) => /^(injected-)?parameters$/.test(String(tag)));
}

function placeCells(metadata: unknown, cells: readonly SavedCell[]): JupyterCell[] {
  const usual = firstLanguage(
    member(metadata, "application/vnd.databricks.v1+notebook", "language"),
    member(metadata, "language_info", "name"),
    member(metadata, "kernelspec", "language"),
  );
  let next = 0;
  return cells.map((saved) => {
    const own = firstLanguage(
      member(saved.json, "metadata", "microsoft", "language"),
      member(saved.json, "metadata", "vscode", "languageId"),
    );
    const cell = readCell(toLineFeeds(saved.savedSource), own ?? usual ?? "python");
    const start = next;
    next += cell.shown.length + SEPARATOR.length;
    return { ...saved, ...cell, start, holdsParameters: isTaggedParameters(saved.json) };
  });
}

/** The analysis sees its code cells, joined as Databricks would export them. */
class JupyterDocument implements Document {
  readonly text: string;
  readonly fatal = null;
  readonly brokenCells: readonly SyntaxProblem[];
  readonly notebook: Notebook;

  constructor(
    private readonly json: NotebookJson,
    private readonly cells: readonly JupyterCell[],
  ) {
    this.text = `${cells.map((cell) => cell.shown).join(SEPARATOR)}\n`;
    this.brokenCells = problemsOf(cells);
    this.notebook = describeCells(cells);
  }

  locate(offset: number): Location {
    const cell = cellAt(this.cells, offset);
    if (!cell) return { cell: null, line: 1, column: 1 };
    const inSource = cell.sourceOffset(offset - cell.start);
    return { cell: cell.number, ...new Lines(cell.source).positionOf(inSource) };
  }

  lineAt(offset: number): string {
    return new Lines(cellAt(this.cells, offset)?.source ?? "").textOf(this.locate(offset).line);
  }

  savedOffset(offset: number): number {
    const cell = cellAt(this.cells, offset);
    if (!cell) return 0;
    const inSource = new Lines(cell.savedSource).offsetOf(this.locate(offset));
    return this.json.offsetInSource(cell.sourcePath, inSource);
  }

  save(edited: string): string {
    const sources = sourcesAfterEdit(this.cells, edited);
    const changed = new Map<JsonPath, string>();
    for (const [index, cell] of this.cells.entries()) {
      const source = sources[index] ?? "";
      if (source === cell.source) continue;
      // A cell of one line shows no line end, so it takes that of the others.
      const model = [cell, ...this.cells].find((each) => each.source.includes("\n")) ?? cell;
      changed.set(cell.sourcePath, withLineEndsOf(model.savedSource, source));
    }
    return this.json.withSources(changed);
  }
}

/** The sources of the code cells, or all the text of a file that is no notebook. */
export function codeOfJsonNotebook(saved: string): string {
  try {
    const sources = contentsOf(JSON.parse(saved))?.cells.map((cell) => cell.savedSource);
    // Databricks also takes the path of `%run` on a later line.
    if (sources) return sources.join("\n").replace(/%run\s+/g, "%run ");
  } catch {
    // Its words are all that can be had.
  }
  return saved.replace(/\\[nrt]/g, "  ");
}

export function openJsonNotebook(saved: string): Document {
  let notebook: unknown;
  try {
    notebook = saved.trim() === "" ? { cells: [] } : JSON.parse(saved);
  } catch {
    const message = "It is not valid JSON, as a notebook must be";
    return new PlainDocument(saved, { message, offset: jsonErrorOffset(saved) });
  }
  const contents = contentsOf(notebook);
  if (!contents) {
    const message = 'It has no list of "cells", as a notebook of format 4 must';
    return new PlainDocument(saved, { message, offset: 0 });
  }
  const cells = placeCells(contents.metadata, contents.cells);
  return new JupyterDocument(new NotebookJson(saved), cells);
}
