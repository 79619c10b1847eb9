/** How a file can read a global of the file from which it takes a function. */
import type * as Ast from "../syntax/ast.js";
import { definitionsInModule, wildcardDefinitions } from "./definitions.js";
import { importedModule, wildcardsOf } from "./imports.js";
import { moduleOf, scopeAt, variableOf } from "./project.js";
import { resolveStore } from "./resolve.js";
import { modulesImporting } from "./search.js";
import { isBuiltin } from "./star-names.js";

function importsBefore(place: Ast.Node): (Ast.Import | Ast.ImportFrom)[] {
  const { imports } = moduleOf(place).scopes;
  return imports.filter(({ parent, end }) => parent?.type === "Module" && end <= place.start);
}

/** The one import to which `name` can be added, if the name is free in the file of `place`. */
export function exporterOf(name: string, place: Ast.Node): Ast.ImportFrom | null {
  const module = moduleOf(place);
  const exporters = importsBefore(place).filter((statement): statement is Ast.ImportFrom => {
    const source =
      statement.type === "ImportFrom" && !statement.isStar && importedModule(statement);
    return (
      source && source.kind === "module" && definitionsInModule(source.module, name).length > 0
    );
  });
  const [exporter] = exporters;
  if (
    !exporter ||
    exporters.some((other) => other.module !== exporter.module || other.level !== exporter.level)
  )
    return null;
  const isTaken =
    isBuiltin(name) ||
    [...module.scopes.allVariables()].some(
      (each) => each.name === name && each.stores.length + each.loads.length > 0,
    ) ||
    wildcardsOf(module).some((each) => wildcardDefinitions(each, name).all.length > 0) ||
    modulesImporting(module, name, /import\s*\*|%run/).length > 0;
  return isTaken ? null : exporter;
}

/** What to write at `place` for another file's global: `module.name`, or a name to import. */
export function borrowedSpelling(load: Ast.Name, place: Ast.Node): string | null {
  const home = moduleOf(load);
  const { scope, stores } = variableOf(load);
  // A file in a circle of imports has only what it defined above the function.
  const isSettled =
    scope.kind === "module" && stores.length === 1 && (stores[0]?.end ?? 0) < load.start;
  if (home === moduleOf(place) || !isSettled || load.id.startsWith("__")) return null;

  for (const { target } of importsBefore(place).flatMap(({ names }) => names)) {
    const denotation = resolveStore(target);
    if (denotation.kind !== "module" || denotation.module !== home) continue;
    const variable = scopeAt(place).lookup(target.id);
    if (variable === variableOf(target) && variable.stores.length === 1)
      return `${target.id}.${load.id}`;
  }
  const exporter = exporterOf(load.id, place);
  const source = exporter && importedModule(exporter);
  return source?.kind === "module" && source.module === home ? load.id : null;
}
