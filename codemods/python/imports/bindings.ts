/** What import statements bind, and which of them have surely run at a place. */

import type * as Ast from "../../../languages/python/syntax/ast.js";
import { ancestorsOf, isStatement, siblingsOf } from "../../../languages/python/syntax/walk.js";

export const FUNCTIONS = "pyspark.sql.functions";

export type ImportStatement = Ast.Import | Ast.ImportFrom;

/** `from module import name as alias`, or `import module` where there is no name. */
export interface NewImport {
  readonly module: string;
  readonly name: string | null;
  readonly alias: string | null;
}

export function isImport(node: Ast.Node | undefined): node is ImportStatement {
  return node?.type === "Import" || node?.type === "ImportFrom";
}

export function importOf(store: Ast.Name): ImportStatement | null {
  const statement = store.parent?.type === "Alias" ? store.parent.parent : undefined;
  return isImport(statement) ? statement : null;
}

export function sourceOf(statement: ImportStatement): string {
  if (statement.type === "Import") return statement.names[0]?.name ?? "";
  return ".".repeat(statement.level) + statement.module;
}

export function isFromPyspark(statement: ImportStatement): boolean {
  return /^pyspark(\.|$)/.test(sourceOf(statement));
}

/** Whether a statement comes earlier in one of the blocks around `place`. */
export function runsBefore(statement: Ast.Statement, place: Ast.Node): boolean {
  if (statement.end > place.start) return false;
  if (statement.parent?.type === "Module") return true;
  const siblings = siblingsOf(statement);
  return [place, ...ancestorsOf(place)].some(
    (node) => isStatement(node) && siblings.includes(node),
  );
}
