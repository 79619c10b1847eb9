/** The SQL that a notebook runs beside its Python. */
import { notebookOf } from "../../names/notebooks.js";
import type { PythonModule } from "../../names/project.js";
import type * as Ast from "../../syntax/ast.js";
import { contains } from "../../syntax/walk.js";
import { HOLE, type Piece, piecesOf } from "../../../../job/sql/tokens.js";

export interface OtherCode {
  /** The first line that matches. */
  readonly node: Ast.Opaque;
  /** Null where it is no cell of SQL. */
  readonly query: string | null;
}

/** The cells and magics that are not Python, and whose text matches. */
export function cellsMatching(module: PythonModule, pattern: RegExp): OtherCode[] {
  const { sql = [], prose = [] } = notebookOf(module) ?? {};
  const comments = module.comments.filter(
    (each) => each.text.startsWith("# MAGIC") && !prose.some((cell) => contains(cell, each)),
  );
  const found = new Map<Ast.Range, OtherCode>();
  for (const line of [...comments, ...module.scopes.magics]) {
    const cell = sql.find((each) => contains(each, line));
    if (!pattern.test(line.text) || found.has(cell ?? line)) continue;
    const place = { start: line.start, end: line.end, parent: module.tree };
    found.set(cell ?? line, {
      node: { type: "Opaque", description: "a SQL cell", operands: [], ...place },
      query: cell ? queryOf(module.text.slice(cell.start, cell.end)) : null,
    });
  }
  return [...found.values()];
}

/** The host fills in `${name}`, and `{name}` on some. */
function queryOf(shown: string): string {
  const source = shown.replace(/^# (MAGIC ?|DBTITLE.*)/gm, "");
  return source
    .replace(/^\s*%%?\w+.*?(?=$|\b(select|with|insert|create)\b)/im, "")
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
