/** The SQL that a notebook runs beside its Python. */
import { magicsOf, notebookOf } from "../../names/notebooks.js";
import type { PythonModule } from "../../names/project.js";
import type * as Ast from "../../syntax/ast.js";
import { contains } from "../../syntax/walk.js";
import { HOLE, type Piece, piecesOf } from "../../../../job/sql/tokens.js";

export interface OtherCode {
  /** The first match. */
  readonly node: Ast.Opaque;
  /** Null where it is no cell of SQL. */
  readonly query: string | null;
}

/** The cells and magics that are not Python, and whose text matches. */
export function cellsMatching(module: PythonModule, pattern: RegExp): OtherCode[] {
  const { sql = [], foreign = [], prose = [] } = notebookOf(module) ?? {};
  const cells = [...sql, ...foreign];
  const isLoose = (comment: Ast.Comment): boolean =>
    comment.text.startsWith("# MAGIC") &&
    ![...cells, ...prose].some((cell) => contains(cell, comment));
  return [...cells, ...module.comments.filter(isLoose), ...magicsOf(module)].flatMap((range) => {
    // Blanks keep the offsets.
    const shown = module.text.slice(range.start, range.end);
    const code = shown.replace(/^# (MAGIC|DBTITLE.*)/gm, (prefix) => " ".repeat(prefix.length));
    const match = pattern.exec(code);
    if (!match) return [];
    const start = range.start + match.index;
    const place = { start, end: start + match[0].length, parent: module.tree };
    return {
      node: { type: "Opaque", description: "a SQL cell", operands: [], ...place },
      query: sql.includes(range) ? queryOf(code) : null,
    };
  });
}

/** Without its magic. The host fills in `${name}`, and `{name}` on some. */
function queryOf(code: string): string {
  return code
    .replace(/^\s*%%?\w+.*?(?=\n|\b(select|with|insert|create)\b)/i, "")
    .replace(/\$?\{[^{}]*\}/g, HOLE);
}

export function statementsOf(query: string): Piece[][] {
  const statements: Piece[][] = [[]];
  for (const piece of piecesOf(query)) {
    if (piece === ";") statements.push([]);
    else statements.at(-1)?.push(piece);
  }
  return statements;
}
