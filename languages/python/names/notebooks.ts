/** What a notebook's host makes of its code. */
import { basename, dirname, extname } from "node:path";
import type { Notebook } from "../../sources.js";
import type * as Ast from "../syntax/ast.js";
import { contains, findAll } from "../syntax/walk.js";
import { moduleOf, type PythonModule } from "./project.js";

/** The endings that `%run` lets people leave out. Fabric keeps each notebook in a folder. */
export const NOTEBOOK_ENDINGS = [".py", ".ipynb", ".sql", ".scala", ".r", ".json"].flatMap(
  (extension) => [extension, `.Notebook/notebook-content${extension}`],
);

/** Null for a plain file, and for a text that is being edited, whose cells have moved. */
export function notebookOf({ project, path, text }: PythonModule): Notebook | null {
  const notebook = project.sources.surroundings?.notebook(path);
  return notebook && project.sources.read(path) === text ? notebook : null;
}

/** Those that are statements, and those whose result is assigned. */
export function magicsOf({ scopes, tree, text }: PythonModule): Ast.Range[] {
  const assigned = findAll(tree, "Opaque").filter(({ start }) => /[%!]/.test(text.charAt(start)));
  return [...scopes.magics, ...assigned];
}

/** The name under which a file is imported or run. */
export function stemOf(path: string): string {
  const stem = basename(path, extname(path));
  if (stem === "notebook-content") return basename(dirname(path), ".Notebook");
  return stem === "__init__" ? basename(dirname(path)) : stem;
}

/** Whether a store gives only a default, which the notebook's host replaces as it runs it. */
export function isParameter(store: Ast.Name): boolean {
  const module = moduleOf(store);
  if (!notebookOf(module)?.parameters.some((cell) => contains(cell, store))) return false;
  const isCode = /^(FunctionDef|ClassDef|Alias)$/.test(store.parent?.type ?? "");
  return !isCode && module.scopes.variableOf(store).scope.kind === "module";
}
