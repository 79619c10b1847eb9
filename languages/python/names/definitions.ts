/** From a name that is read to the places that may have bound it. */
import type * as Ast from "../syntax/ast.js";
import { ancestorsOf, enclosingFunction, isWithin, stringValue } from "../syntax/walk.js";
import { importedModule, wildcardsOf, type Wildcard } from "./imports.js";
import { memoized, moduleOf, scopeAt, variableOf, type PythonModule } from "./project.js";
import { either, isLoop, StoreFlow, type Reach, type Store } from "./reaching.js";
import type { Variable } from "./scopes.js";
import { isBuiltin, starNamesOf } from "./star-names.js";

export type Definition =
  /** In this file or, through a star import, in another. */
  | { readonly kind: "store"; readonly name: Ast.Name }
  /** A builtin, or what a star import takes from a library. */
  | { readonly kind: "external"; readonly name: string }
  /** A star import that we can't see into. */
  | { readonly kind: "unseen"; readonly wildcard: Wildcard };

export interface Definitions {
  readonly all: readonly Definition[];
  readonly isBound: boolean;
}

interface VariableFlow {
  readonly flow: StoreFlow;
  /** Stores in other functions, under `global` or `nonlocal`. */
  readonly foreign: readonly Store[];
  readonly imported: ReadonlyMap<Store, readonly Definition[]>;
}

/** Their `__all__` holds class names alone, which start with a capital. */
const CLASS_LIBRARIES = /^awsglue\.transforms$/;

const NONE: Definitions = { all: [], isBound: false };

/** The def or lambda whose runs a node belongs to, or null for the module's own run. */
function runnerOf(variable: Variable): Ast.Node | null {
  const { node, kind } = variable.scope;
  return kind === "function" ? node : enclosingFunction(node);
}

function flowOf(variable: Variable): VariableFlow {
  const module = moduleOf(variable.scope.node);
  const flows = module.project.memo<Variable, VariableFlow>(flowOf);
  const known = flows.get(variable);
  if (known) return known;

  const own: Store[] = [];
  const foreign: Store[] = [];
  const runner = runnerOf(variable);
  for (const node of variable.stores) {
    const isOwn = node.parent?.type === "Parameter" || enclosingFunction(node) === runner;
    (isOwn ? own : foreign).push({ node, isCertain: true });
  }
  const imported = new Map<Store, readonly Definition[]>();
  for (const node of variable.scope.kind === "module" ? wildcardsOf(module) : []) {
    const { all, isBound } = wildcardDefinitions(node, variable.name);
    if (all.length === 0) continue;
    const store = { node, isCertain: isBound };
    imported.set(store, all);
    (enclosingFunction(node) ? foreign : own).push(store);
  }
  own.sort((a, b) => a.node.start - b.node.start);
  const result = { flow: new StoreFlow(variable.scope.node, own), foreign, imported };
  flows.set(variable, result);
  return result;
}

export function wildcardDefinitions(wildcard: Wildcard, name: string): Definitions {
  const source = importedModule(wildcard);
  const unseen: Definitions = { all: [{ kind: "unseen", wildcard }], isBound: false };
  if (source.kind === "module") {
    const isOffered = wildcard.type === "Magic" || isPublic(source.module, name);
    if (isOffered === false) return NONE;
    if (source.module.error && source.module.text.includes(name)) return unseen;
    const { all, isBound } = exportsOf(source.module, name);
    return { all, isBound: isBound && isOffered === true };
  }
  const names = source.kind === "external" ? starNamesOf(source.name) : null;
  if (source.kind === "external" && CLASS_LIBRARIES.test(source.name) && /^[a-z_]/.test(name))
    return NONE;
  if (!names) return name.startsWith("_") && wildcard.type !== "Magic" ? NONE : unseen;
  const entry = names.get(name);
  return entry ? { all: [{ kind: "external", name: entry.name }], isBound: entry.isCertain } : NONE;
}

function isPublic(module: PythonModule, name: string): boolean | "maybe" {
  const { stores, loads } = module.scopes.root.lookup("__all__");
  if (stores.length === 0) return !name.startsWith("_");
  const statement = stores[0]?.parent;
  const list =
    statement?.type === "Assign" || statement?.type === "AnnAssign" ? statement.value : null;
  if (stores.length > 1 || loads.length > 0 || !list || !("elts" in list)) return "maybe";
  const names = list.elts.map(stringValue);
  return names.includes(name) || (names.includes(null) && "maybe");
}

function expand(variable: Variable, reach: Reach): Definitions {
  const { foreign, imported } = flowOf(variable);
  const all: Definition[] = [];
  let { isBound } = reach;
  for (const store of [...reach.stores, ...foreign]) {
    const { node } = store;
    if (node.type !== "Name") all.push(...(imported.get(store) ?? []));
    else if (node.ctx === "del") isBound = false;
    else all.push({ kind: "store", name: node });
  }
  return { all, isBound };
}

function exportsOf(module: PythonModule, name: string): Definitions {
  const answers = module.project.memo<string, Definitions>(exportsOf);
  const key = `${module.path}:${name}`;
  let answer = answers.get(key);
  if (!answer) {
    answers.set(key, NONE);
    const variable = module.scopes.root.lookup(name);
    answer = expand(variable, flowOf(variable).flow.atEnd());
    answers.set(key, answer);
  }
  return answer;
}

/** What `module.name` may be, once the module has been imported. */
export function definitionsInModule(module: PythonModule, name: string): readonly Definition[] {
  return exportsOf(module, name).all;
}

/** What the class's own body leaves bound to a name. */
export function storesInClass(node: Ast.ClassDef, name: string): readonly Ast.Name[] {
  const variable = moduleOf(node).scopes.scopeOpenedBy(node).variables.get(name);
  const { all } = variable ? expand(variable, flowOf(variable).flow.atEnd()) : NONE;
  return all.flatMap((definition) => (definition.kind === "store" ? [definition.name] : []));
}

/** The outermost function around a place that is made by the variable's own body of code. */
function closureAround(place: Ast.Node, variable: Variable): Ast.FunctionNode | null {
  const runner = runnerOf(variable);
  let closure: Ast.FunctionNode | null = null;
  for (let fn = enclosingFunction(place); fn && fn !== runner; fn = enclosingFunction(fn)) {
    closure = fn;
  }
  return closure;
}

function reachAt(variable: Variable, place: Ast.Node): Reach {
  const { flow } = flowOf(variable);
  const closure = closureAround(place, variable);
  if (!closure) return flow.at(place);
  const anyTime = flow.from(closure);
  const isSettled = anyTime.stores.size === 0 || (anyTime.stores.size === 1 && anyTime.isBound);
  if (isSettled) return anyTime;

  // A def can't run before something names it.
  const starts = firstMentions(closure, variable, new Set());
  const reaches = starts.map((start) => flow.from(start));
  if (variable.scope.kind === "module") reaches.push(flow.atEnd());
  return reaches.length > 0 ? either(reaches) : anyTime;
}

/** The places in the variable's own body of code from which on a closure may be running. */
function firstMentions(
  closure: Ast.FunctionNode,
  variable: Variable,
  seen: Set<Ast.Node>,
): Ast.Node[] {
  const { parent } = closure;
  const named = parent?.type === "ClassDef" && parent.body.every(isInert) ? parent : closure;
  if (seen.has(named)) return [];
  seen.add(named);
  if (named.type === "Lambda" || scopeAt(named) !== variable.scope) return [closure];
  if (!named.decorators.every(isDeferringDecorator)) return [closure];
  return variableOf(named.name).loads.flatMap((load) => {
    const holder = closureAround(load, variable);
    if (holder) return firstMentions(holder, variable, seen);
    return load.start > named.start || ancestorsOf(load).some(isLoop) ? [load] : [];
  });
}

function isInert(statement: Ast.Statement): boolean {
  if (statement.type === "FunctionDef") return statement.decorators.every(isDeferringDecorator);
  return "value" in statement ? statement.value?.type === "Constant" : statement.type === "Pass";
}

/** Whether a decorator is, by its spelling, one that doesn't call the function. */
function isDeferringDecorator({ value }: Ast.Decorator): boolean {
  const callee = value.type === "Call" ? value.func : value;
  const name = callee.type === "Attribute" ? callee.attr : callee.type === "Name" ? callee.id : "";
  return ["udf", "pandas_udf", "staticmethod", "classmethod", "property"].includes(name);
}

function reachAtMoments(variable: Variable, place: Ast.Node, moments: readonly Ast.Node[]): Reach {
  const { node, kind } = variable.scope;
  return either(
    moments.map((moment) => {
      if (isWithin(moment, node)) return reachAt(variable, moment);
      return kind === "module" ? flowOf(variable).flow.atEnd() : reachAt(variable, place);
    }),
  );
}

/** What `variable` may be bound to when `place` is evaluated. Empty if nothing binds it. */
export function definitionsAt(
  variable: Variable,
  place: Ast.Node,
  moments: readonly Ast.Node[] = [],
): readonly Definition[] {
  const { scope, name } = variable;
  if (scope.kind === "comprehension") {
    return variable.stores.map((store) => ({ kind: "store", name: store }));
  }
  const isCaptured = moments.length > 0 && closureAround(place, variable) !== null;
  const reach = isCaptured ? reachAtMoments(variable, place, moments) : reachAt(variable, place);
  const { all, isBound } = expand(variable, reach);
  if (isBound || scope.kind === "function") return all;
  if (scope.kind === "class") return [...all, ...definitionsAt(scope.root.lookup(name), place)];
  return isBuiltin(name) ? [...all, { kind: "external", name: `builtins.${name}` }] : all;
}

export const definitionsOf = memoized<Ast.Name, readonly Definition[]>(
  (load) => definitionsAt(variableOf(load), load),
  [],
);

/** Whether a loop runs the store again between one read by a closure and the next. */
export function isRepeatedBetweenReads(
  store: Ast.Name,
  place: Ast.Node,
  moments: readonly Ast.Node[] = [],
): boolean {
  const variable = variableOf(store);
  const closure = closureAround(place, variable);
  if (!closure || !isWithin(place, variable.scope.node)) return false;
  const times = moments.length > 0 ? moments : [closure];
  const { kind, node } = variable.scope;
  const loops = ancestorsOf(store).filter((above) => isLoop(above) && isWithin(above, node));
  return (kind === "comprehension" ? [node] : loops).some(
    (loop) =>
      !times.every((time) => isWithin(time, loop)) &&
      !times.every((time) => time.start >= loop.end || !isWithin(time, node)),
  );
}

/**
 * For a name that its own body of code reads at once, as in `partial(f, n=n)` or a default: whether
 * a def that reads it at these moments, or at any time if there are none, may find another value.
 */
export function mayBeReboundLater(load: Ast.Name, moments: readonly Ast.Node[] = []): boolean {
  const variable = variableOf(load);
  if (closureAround(load, variable) || variable.scope.kind === "comprehension") return false;
  const { flow } = flowOf(variable);
  const { node } = variable.scope;
  const isDirect = (moment: Ast.Node): boolean =>
    isWithin(moment, node) && !closureAround(moment, variable);
  const isTraced = moments.length > 0 && moments.every(isDirect);
  const now = flow.at(load).stores;
  const later = isTraced ? either(moments.map((each) => flow.at(each))) : flow.from(load);
  const isRepeated = ({ node: store }: Store): boolean =>
    ancestorsOf(store).some(
      (loop) =>
        isLoop(loop) &&
        isWithin(loop, node) &&
        isWithin(load, loop) &&
        !(isTraced && moments.every((moment) => isWithin(moment, loop))),
    );
  return [...later.stores].some((store) => !now.has(store) || isRepeated(store));
}
