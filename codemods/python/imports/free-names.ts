/** Which names a file leaves free, given its star imports and the files that import it. */

import {
  type Definition,
  wildcardDefinitions,
} from "../../../languages/python/names/definitions.js";
import type { Denotation } from "../../../languages/python/names/denotation.js";
import { type Wildcard, wildcardsOf } from "../../../languages/python/names/imports.js";
import {
  moduleOf,
  type PythonModule,
  variableOf,
} from "../../../languages/python/names/project.js";
import { resolveStore } from "../../../languages/python/names/resolve.js";
import { isBuiltin, starNamesOf } from "../../../languages/python/names/star-names.js";
import type * as Ast from "../../../languages/python/syntax/ast.js";
import { FUNCTIONS, importOf } from "./bindings.js";
import { runnersOf } from "../../../languages/python/names/runs.js";
import { mayConcernOthers } from "./importers.js";

export function isSparkFunction(name: string): boolean {
  return starNamesOf(FUNCTIONS)?.has(name) ?? false;
}

export function denotes(denotation: Denotation, target: string | null): boolean {
  return denotation.kind === "external" && denotation.name === target;
}

export function imports(store: Ast.Name, target: string | null): boolean {
  return importOf(store) !== null && denotes(resolveStore(store), target);
}

/** Whether a star import or a `%run` may give `name` another value than `target`. */
export function mayRebind(wildcard: Wildcard, name: string, target: string | null): boolean {
  const differs = (definition: Definition): boolean => {
    // Code that we can't see may well have a `split` of its own, but hardly another `F` or `str`.
    if (definition.kind === "unseen") return isSparkFunction(name) && /^[a-z]/.test(name);
    if (definition.kind === "external") return definition.name !== target;
    return !imports(definition.name, target);
  };
  return wildcardDefinitions(wildcard, name).all.some(differs);
}

/** Whether a notebook that runs this one may rebind its global, as `for col in df.columns` does. */
export function mayRunnerRebind(
  module: PythonModule,
  name: string,
  target: string | null,
): boolean {
  return runnersOf(module).some(
    (runner) =>
      !runner.scopes.root.lookup(name).stores.every((store) => imports(store, target)) ||
      wildcardsOf(runner).some((wildcard) => mayRebind(wildcard, name, target)),
  );
}

/** Whether a new global can take the name and change nothing. Imports of `target` may bear it. */
export function isUnused(place: Ast.Node, name: string, target: string | null = null): boolean {
  const module = moduleOf(place);
  const isSameImport = (each: Ast.Name): boolean => {
    const { stores } = variableOf(each);
    return stores.length > 0 && stores.every((store) => imports(store, target));
  };
  const namesakes = module.scopes.names.get(name) ?? [];
  if (isBuiltin(name) || !namesakes.every(isSameImport)) return false;
  if (wildcardsOf(module).some((wildcard) => mayRebind(wildcard, name, target))) return false;
  if (mayRunnerRebind(module, name, target)) return false;
  const meansOther = (store: Ast.Name): boolean => !imports(store, target);
  return !mayConcernOthers(
    module,
    name,
    ({ stores }) => stores.length === 0 || stores.some(meansOther),
  );
}
