/** Reads a cell as its host would: by the magic on its first line, or else by its language. */

import { pythonSyntax } from "../../syntax.js";
import { type Cell, commentedCell, commentOut, sameOffsetIn, splitMargins } from "./cells.js";
import { indentation, translatedCell } from "./translation.js";

export type CellLanguage = "python" | "sql" | "other";

/** Databricks puts a cell's title above its magic. */
const FIRST_LINE = /^(?:\s*# DBTITLE.*)?\s*(.*)\n?/;

/** Each pattern is tried on the first line. */
const CHOOSES_PYTHON = /^(%%(pyspark|py|python3?)(\s|$)|%(pyspark|py|python3?)\s*$)/;
const WRAPS_PYTHON = /^%%(time|timeit|capture|prun|memit|spark|local)(\s|$)/;
const OTHER_KINDS: readonly (readonly [RegExp, Cell["kind"]])[] = [
  [/^(%%?(sql|sparksql)(\s|$)|%%spark\s.*-c\s+sql\b)/i, "sql"],
  [/^%%?(md|md-sandbox|markdown|html|latex|svg)(\s|$)/i, "prose"],
  [/^%(%(bash|sh|scala|r|sparkr|csharp|configure|javascript|js)|scala|sh|fs|r)(\s|$)/i, "foreign"],
  [/^%tensorboard(\s|$)/, "foreign"],
  [/^%(skip|pyspark|py|python3?)(\s|$)/, "unread"],
];
/** Cells that IPython or Databricks runs, though they aren't Python. */
const COMMAND_CELL =
  /^\s*(%(run|pip)\s|%%spark\s|(pip3?|conda|ls|cd|cat|mkdir|rm|cp|mv|run|matplotlib)\s.*\s*$)/;

export function languageNamed(name: string): CellLanguage {
  if (/py/i.test(name)) return "python";
  return /sql/i.test(name) ? "sql" : "other";
}

export function firstLineOf(source: string): string {
  return FIRST_LINE.exec(source)?.[1] ?? "";
}

/** `language` is that of a cell that has no magic to name one. */
export function readCell(source: string, language: CellLanguage): Cell {
  const [header = "", first = ""] = FIRST_LINE.exec(source) ?? [];
  if (CHOOSES_PYTHON.test(first)) return pythonCell(source, header);
  const other = OTHER_KINDS.find(([pattern]) => pattern.test(first));
  if (other) return commentedCell(source, other[1]);
  if (language !== "python") return commentedCell(source, language === "sql" ? "sql" : "foreign");
  if (WRAPS_PYTHON.test(first)) return pythonCell(source, header);
  // Any package may add a cell magic, and run the body as Python.
  return first.startsWith("%%") ? commentedCell(source, "unread") : pythonCell(source, "");
}

function pythonCell(source: string, header: string): Cell {
  const body = source.slice(header.length);
  const { problem } = pythonSyntax(body);
  if (!problem) return validCell(header, body);
  if (COMMAND_CELL.test(source)) return commentedCell(source, "foreign");

  // IPython takes the indentation of the first line off all of them.
  const margin = /^[ \t]*/.exec(splitMargins(source)[1])?.[0] ?? "";
  const flush =
    margin && translatedCell(source, indentation(margin), (code) => readCell(code, "python"));
  if (flush && flush.kind === "python") return flush;

  const cell = commentedCell(source, "unread", "# ");
  const offset = sameOffsetIn(cell.shown, source, header.length + problem.offset);
  return { ...cell, problem: { message: problem.message, offset } };
}

function validCell(header: string, body: string): Cell {
  const [source, shown] = [header + body, commentOut(header, "# MAGIC ") + body];
  return {
    source,
    shown,
    kind: "python",
    problem: null,
    sourceOffset: (offset) => sameOffsetIn(source, shown, offset),
    rewrite(edited) {
      // A cell magic works on the first line alone, and the blank lines around a cell are not ours.
      const [above, , below] = splitMargins(body);
      const [, code] = splitMargins(edited.replace(commentOut(header.trimStart(), "# MAGIC "), ""));
      return header + (code === "" ? below : above + code + below);
    },
  };
}
