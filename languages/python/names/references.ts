/** From a store to the places in the project that may read it. */
import type * as Ast from "../syntax/ast.js";
import { ancestorsOf } from "../syntax/walk.js";
import { definitionsInModule, definitionsOf, type Definition } from "./definitions.js";
import { candidatesOf } from "./denotation.js";
import { importedModule } from "./imports.js";
import { mentionsWord } from "./outline.js";
import { memoized, moduleOf, variableOf, type PythonModule } from "./project.js";
import {
  lookupsAmongLocals,
  lookupsAtRunTime,
  lookupsByText,
  lookupsIn,
  reflectionIn,
} from "./reflection.js";
import { lineageOf, mayInherit, resolve } from "./resolve.js";
import { mayBeRun, modulesAt, modulesReading, eachPathWhere, pathsWhere } from "./search.js";
import type { Variable } from "./scopes.js";

/** Past this many files, an attribute's name is too common to follow. */
const MOST_FILES_FOR_AN_ATTRIBUTE = 30;

export interface Reference {
  /** A name or an attribute that is read, or the name that an import binds. */
  readonly node: Ast.Name | Ast.Attribute;
  /** Whether it reads nothing else. */
  readonly isExclusive: boolean;
}

export interface References {
  readonly found: readonly Reference[];
  /** Places that may read it in a way that we can't follow. */
  readonly hidden: readonly { readonly node: Ast.Node; readonly reason: string }[];
}

const NONE: References = { found: [], hidden: [] };

function matching(
  node: Reference["node"],
  definitions: readonly Definition[],
  store: Ast.Name,
): Reference[] {
  const seen = definitions.filter(({ kind }) => kind !== "unseen");
  const matches = seen.some(
    (definition) => definition.kind === "store" && definition.name === store,
  );
  return matches ? [{ node, isExclusive: seen.length === 1 }] : [];
}

function joined(parts: readonly References[]): References {
  return {
    found: parts.flatMap(({ found }) => found),
    hidden: parts.flatMap(({ hidden }) => hidden),
  };
}

/** The loads of a variable, by the stores that they may read. */
function readersOf(variable: Variable): ReadonlyMap<Ast.Name, Reference[]> {
  const { scope, stores, loads } = variable;
  const answers = moduleOf(scope.node).project.memo<Variable, Map<Ast.Name, Reference[]>>(
    readersOf,
  );
  const known = answers.get(variable);
  if (known) return known;

  const readers = new Map(stores.map((store): [Ast.Name, Reference[]] => [store, []]));
  for (const node of loads) {
    const definitions = definitionsOf(node);
    const seen = definitions.filter(({ kind }) => kind !== "unseen");
    // A notebook's cells may be run in another order than they stand in.
    const isOutOfOrder = definitions.length === 0 && scope.kind === "module";
    const read = isOutOfOrder
      ? stores
      : seen.flatMap((each) => (each.kind === "store" ? each.name : []));
    for (const store of read) readers.get(store)?.push({ node, isExclusive: seen.length === 1 });
  }
  answers.set(variable, readers);
  return readers;
}

export const referencesTo = memoized<Ast.Name, References>((store) => {
  const { scope } = variableOf(store);
  const found = readersOf(variableOf(store)).get(store) ?? [];
  const parts: References[] = [{ found, hidden: lookupsAmongLocals(store) }];
  if (scope.node.type === "ClassDef") parts.push(referencesToMember(scope.node, store.id, store));
  if (scope.kind === "module") {
    const home = moduleOf(store);
    parts.push({ found: [], hidden: [...reflectionIn(home, store.id), ...lookupsIn(home.tree)] });
    for (const module of modulesReading(home, store.id)) parts.push(referencesFrom(module, store));
    parts.push(referencesFromRunSiblings(home, store));
  }
  return joined(parts);
}, NONE);

function referencesFrom(module: PythonModule, store: Ast.Name): References {
  const { imports, attributes, root } = module.scopes;
  const through = (node: Reference["node"], source: ReturnType<typeof resolve>): Reference[] =>
    candidatesOf(source).flatMap((owner) =>
      owner.kind === "module"
        ? matching(node, definitionsInModule(owner.module, store.id), store)
        : [],
    );

  const found = root
    .lookup(store.id)
    .loads.flatMap((load) => matching(load, definitionsOf(load), store));
  for (const statement of imports) {
    if (statement.type !== "ImportFrom") continue;
    for (const { name, target } of statement.names) {
      if (name === store.id) found.push(...through(target, importedModule(statement)));
    }
  }
  for (const attribute of attributes.get(store.id) ?? []) {
    if (attribute.ctx === "load") found.push(...through(attribute, resolve(attribute.value)));
  }
  const hidden = lookupsByText(module, store.id);
  if (module.error)
    hidden.push({ node: module.tree, reason: "a file that doesn't parse may use it" });
  return { found, hidden };
}

/** Notebooks that are run with `%run` share the globals of the one that runs them. */
function referencesFromRunSiblings(home: PythonModule, store: Ast.Name): References {
  const isNotebook = (path: string): boolean =>
    Boolean(home.project.sources.surroundings?.notebook(path));
  if (!isNotebook(home.path)) return NONE;
  const definesOwn = new RegExp(String.raw`def ${store.id}\b|\b${store.id}\s*=`);
  const isSibling = (text: string, path: string): boolean =>
    mayBeRun(home, path) &&
    mentionsWord(text, store.id) &&
    !definesOwn.test(text) &&
    isNotebook(path);
  const paths = pathsWhere(home, isSibling, store.id);
  const found = modulesAt(home, paths.slice(0, MOST_FILES_FOR_AN_ATTRIBUTE))
    .flatMap((module) => module.scopes.root.lookup(store.id).loads)
    .filter((load) => definitionsOf(load).every(({ kind }) => kind === "unseen"))
    .map((node) => ({ node, isExclusive: false }));
  return { found, hidden: [] };
}

/** Every `x.name` whose `x` may be the class, a subclass, or an instance of one. */
export function referencesToMember(owner: Ast.ClassDef, name: string, place: Ast.Node): References {
  const home = moduleOf(owner);
  const modules = modulesWithAttribute(home, name);
  const found = (modules ?? [home])
    .flatMap((module) => module.scopes.attributes.get(name) ?? [])
    .filter(({ ctx, parent }) => ctx === "load" || parent?.type === "AugAssign")
    .flatMap((node) => {
      const relation = relationTo(owner, node.value);
      const isExclusive = relation === "yes" && resolve(node).kind !== "unknown";
      return relation === "no" ? [] : [{ node, isExclusive }];
    });
  const hidden = [
    ...lookupsByText(home, name),
    ...lookupsAtRunTime(home, name, (object) => relationTo(owner, object) === "yes"),
  ];
  if (!modules) hidden.push({ node: place, reason: `too many files mention \`.${name}\`` });
  return { found, hidden };
}

/** Null if there are too many. */
export function modulesWithAttribute(
  home: PythonModule,
  name: string,
  spelled = new RegExp(String.raw`\.\s*${name}(?!\w)`),
): PythonModule[] | null {
  // Python mangles `__name`, so other files can't mean the same attribute.
  if (/^__.*[^_]$/.test(name)) return [home];
  const paths: string[] = [];
  for (const path of eachPathWhere(home, (text) => spelled.test(text), name)) {
    if (paths.push(path) > MOST_FILES_FOR_AN_ATTRIBUTE) return null;
  }
  return [home, ...modulesAt(home, paths)];
}

/** Whether an expression is an object that gets attributes from a class. */
export function relationTo(owner: Ast.ClassDef, base: Ast.Expression): "yes" | "no" | "maybe" {
  if (base.type === "Call" && base.func.type === "Name" && base.func.id === "super") {
    const holder = ancestorsOf(base).find((above) => above.type === "ClassDef");
    return holder && holder !== owner && lineageOf(holder).includes(owner) ? "yes" : "no";
  }
  const relations = candidatesOf(resolve(base)).map((object) => {
    if (object.kind === "class" || object.kind === "instance") {
      return mayInherit(object, owner) ? "yes" : "no";
    }
    if (object.kind === "value") {
      const { type } = object.expression;
      return ["Call", "Attribute", "Subscript", "IfExp", "BoolOp", "Await"].includes(type)
        ? "maybe"
        : "no";
    }
    return ["external", "module", "function"].includes(object.kind) ? "no" : "maybe";
  });
  return relations.every((relation) => relation === relations[0])
    ? (relations[0] ?? "no")
    : "maybe";
}
