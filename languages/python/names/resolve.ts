/** What an expression denotes. */
import type * as Ast from "../syntax/ast.js";
import { enclosingFunction, isWithin, returnedExpressions } from "../syntax/walk.js";
import { membersUnder } from "./classes.js";
import {
  definitionsAt,
  definitionsInModule,
  definitionsOf,
  isRepeatedBetweenReads,
  type Definition,
} from "./definitions.js";
import {
  isSameDenotation,
  likelyOf,
  merge,
  unknown,
  type Circumstances,
  type Denotation,
} from "./denotation.js";
import { hierarchyUnder } from "./hierarchy.js";
import { importAbsolute, importedModule, submoduleOf, type Wildcard } from "./imports.js";
import { isParameter } from "./notebooks.js";
import {
  DepthLimit,
  memoized,
  memoizedUnder,
  moduleOf,
  scopeAt,
  textOf,
  variableOf,
  type PythonModule,
} from "./project.js";
import type { Variable } from "./scopes.js";
import { canonicalName, starNamesOf } from "./star-names.js";

const aliasChain = new DepthLimit(60);
const TOO_LONG = unknown("a chain of names is too long to follow");
const CIRCULAR = unknown("a name is defined in terms of itself");

/**
 * Follows names, imports and attributes to what they stand for. It says nothing of whether that
 * object is changed later: ask `mayChange`.
 */
export function resolve(expression: Ast.Expression, circumstances?: Circumstances): Denotation {
  return circumstances ? resolveGiven(expression, circumstances) : resolveAnyTime(expression);
}

const resolveGiven = memoizedUnder(resolveUnder);
const resolveAnyTime = memoized<Ast.Expression, Denotation>(
  (expression) => resolveUnder(expression, {}),
  CIRCULAR,
);

function resolveUnder(expression: Ast.Expression, circumstances: Circumstances): Denotation {
  const itself: Denotation = { kind: "value", expression, module: moduleOf(expression) };
  const given = circumstances.moments || circumstances.parameters ? circumstances : undefined;
  switch (expression.type) {
    case "Name":
      if (expression.ctx === "store" && expression.parent?.type !== "AugAssign") {
        return resolveStore(expression);
      }
      return resolveVariable(variableOf(expression), expression, circumstances);
    case "Attribute":
      return memberOf(resolve(expression.value, given), expression.attr) ?? itself;
    case "Lambda":
      return { kind: "function", node: expression, receiver: null };
    case "NamedExpr":
      return resolve(expression.value, given);
    case "Call": {
      if (expression.func.type === "Call") return itself;
      const callee = resolve(expression.func, given);
      const isPlainClass =
        callee.kind === "class" && callee.isExact && !createsOtherwise(callee.node);
      return isPlainClass ? { kind: "instance", node: callee.node, creation: expression } : itself;
    }
    default:
      return itself;
  }
}

function createsOtherwise(node: Ast.ClassDef): boolean {
  const isEnum = node.bases.some((base) => /Enum$|Flag$/.test(textOf(base)));
  return isEnum || moduleOf(node).scopes.scopeOpenedBy(node).variables.has("__new__");
}

/** What a name would denote if it were written at `place`. */
export function resolveName(name: string, place: Ast.Node): Denotation {
  return resolveVariable(scopeAt(place).lookup(name), place, {});
}

/** The qualified name of an external object, or null for anything else. */
export function externalName(expression: Ast.Expression): string | null {
  if (expression.type !== "Name" && expression.type !== "Attribute") return null;
  const denotation = resolve(expression);
  return denotation.kind === "external" ? denotation.name : null;
}

/** Like `externalName`, setting aside the doubt that an unseen import casts. */
export function likelyExternalName(expression: Ast.Expression): string | null {
  if (expression.type !== "Name" && expression.type !== "Attribute") return null;
  const denotation = likelyOf(resolve(expression));
  return denotation.kind === "external" ? denotation.name : null;
}

/** Moments say when a UDF's functions run, not when the code that set it up ran. */
function momentsFor(place: Ast.Node, { moments = [] }: Circumstances): readonly Ast.Node[] {
  const fn = moments.length > 0 ? enclosingFunction(place) : null;
  if (!fn) return [];
  const setsUp =
    (fn.type === "FunctionDef" && fn.name.id === "__init__") ||
    moments.some((moment) => isWithin(moment, fn)) ||
    returnedExpressions(fn).some((returned) => returned && makesFunction(returned, fn));
  return setsUp ? [] : moments;
}

function makesFunction(returned: Ast.Expression, fn: Ast.FunctionNode): boolean {
  if (returned.type !== "Name") return returned.type === "Lambda";
  const { stores, scope } = variableOf(returned);
  return scope.node === fn && stores.some((store) => resolveStore(store).kind === "function");
}

/** The stores that a name may read, in the given circumstances. */
export function definitionsUnder(
  load: Ast.Name,
  circumstances: Circumstances = {},
): readonly Definition[] {
  const moments = momentsFor(load, circumstances);
  return moments.length > 0 ? definitionsAt(variableOf(load), load, moments) : definitionsOf(load);
}

function resolveVariable(
  variable: Variable,
  place: Ast.Node,
  circumstances: Circumstances,
): Denotation {
  const { name } = variable;
  const moments = momentsFor(place, circumstances);
  const definitions = definitionsAt(variable, place, moments);
  const denotation = combine(name, definitions);
  if (
    denotation.kind === "parameter" ||
    denotation.kind === "instance" ||
    denotation.kind === "class"
  ) {
    const [only] = definitions;
    const written = only?.kind === "store" ? only.name.parent : null;
    const parameter = denotation.kind === "parameter" ? denotation.parameter : written;
    const given = parameter?.type === "Parameter" && circumstances.parameters?.get(parameter);
    if (given && definitions.length === 1) return given;
  }
  if (denotation.kind === "external" || denotation.kind === "module") return denotation;

  for (const definition of definitions) {
    if (definition.kind !== "store") continue;
    const store = definition.name;
    if (isSetFromElsewhere(store)) {
      return unknown(`\`${name}\` is assigned by another function`, [denotation]);
    }
    if (isRepeatedBetweenReads(store, place, moments)) {
      return unknown(`a loop assigns \`${name}\` again after the UDF is made`, [denotation]);
    }
  }
  return denotation;
}

function isSetFromElsewhere(store: Ast.Name): boolean {
  return scopeAt(store).declared.has(store.id);
}

function combine(name: string, definitions: readonly Definition[]): Denotation {
  const seen: Denotation[] = [];
  let doubt: Wildcard | null = null;
  for (const definition of definitions) {
    if (definition.kind === "unseen") doubt = definition.wildcard;
    else seen.push(definition.kind === "store" ? resolveStore(definition.name) : definition);
  }
  const label = doubt && `\`${doubt.type === "Magic" ? doubt.text.trim() : textOf(doubt)}\``;
  if (seen.length === 0) return unbound(name, label);
  const denotation = merge(seen, `\`${name}\` is bound in several places`);
  if (!label || denotation.kind === "unknown") return denotation;
  return {
    ...unknown(`${label} may replace \`${name}\``, [denotation]),
    likely: { denotation, assumption: `${label} doesn't replace \`${name}\`` },
  };
}

/** Notebooks often get Spark's types from a cell or a file that we don't see. */
function unbound(name: string, wildcard: string | null): Denotation {
  const nothing = unknown(
    `\`${name}\` ${wildcard ? `may come from ${wildcard}` : "isn't defined in the project"}`,
  );
  const type = /Type$|^StructField$/.test(name) && starNamesOf("pyspark.sql.types")?.get(name);
  if (!type) return nothing;
  const denotation: Denotation = { kind: "external", name: type.name };
  return { ...nothing, likely: { denotation, assumption: `\`${name}\` is Spark's own` } };
}

/** An attribute of a module, a class or an instance. Null if the owner is some other value. */
export function memberOf(owner: Denotation, name: string): Denotation | null {
  switch (owner.kind) {
    case "external":
      return { kind: "external", name: canonicalName(`${owner.name}.${name}`) };
    case "module":
      return memberOfModule(owner.module, name);
    case "class":
    case "instance":
      return memberOfClass(owner, name);
    case "enum-member":
      return name === "value" ? resolve(owner.value) : null;
    case "unknown": {
      const members = owner.candidates.flatMap((candidate) => memberOf(candidate, name) ?? []);
      if (members.length === 0) return null;
      const likely = owner.likely && memberOf(owner.likely.denotation, name);
      const member = unknown(owner.reason, members);
      if (!likely || likely.kind === "unknown") return member;
      return { ...member, likely: { ...owner.likely, denotation: likely } };
    }
    default:
      return null;
  }
}

function memberOfModule(module: PythonModule, name: string, importer?: Ast.Name): Denotation {
  // A package's own `from . import sub` defines `sub` by importing the submodule.
  const definitions = definitionsInModule(module, name).filter(
    (definition) => definition.kind !== "store" || definition.name !== importer,
  );
  const isDefined = definitions.some(({ kind }) => kind !== "unseen");
  const submodule = isDefined ? null : submoduleOf(module, name);
  if (submodule) return { kind: "module", module: submodule };
  const denotation = combine(name, definitions);
  if (module.error)
    return unknown(`\`${name}\` comes from a file that doesn't parse`, [denotation]);
  const isReassigned = definitions.some((d) => d.kind === "store" && isSetFromElsewhere(d.name));
  return isReassigned ? unknown(`\`${name}\` is assigned by a function`, [denotation]) : denotation;
}

/** What one store puts into its variable or attribute. */
export const resolveStore: (store: Ast.Name | Ast.Attribute) => Denotation = memoized<
  Ast.Name | Ast.Attribute,
  Denotation
>((store) => {
  if (store.type === "Name" && isParameter(store)) {
    const reason = `\`${store.id}\` is a parameter of the notebook, whose value is known only at run time`;
    const { parent } = store;
    const given = parent?.type === "Assign" || parent?.type === "AnnAssign" ? parent.value : null;
    return { ...unknown(reason), ...(given && { default: given }) };
  }
  const path: number[] = [];
  let target: Ast.Node = store;
  for (
    ;
    target.parent?.type === "Tuple" || target.parent?.type === "List";
    target = target.parent
  ) {
    const elts: readonly Ast.Node[] = target.parent.elts;
    const index = elts.indexOf(target);
    const followsStar = elts.slice(0, index).some(({ type }) => type === "Starred");
    path.unshift(followsStar ? index - elts.length : index);
  }
  const { parent } = target;
  switch (parent?.type) {
    case "Assign":
    case "AnnAssign":
    case "NamedExpr":
      return parent.value ? unpack(parent.value, path) : unknown("it has no value");
    case "For":
    case "Comprehension":
      return { kind: "loop-variable", loop: parent, iterable: parent.iter, path };
    case "Parameter": {
      const fn = parent.parent as Ast.FunctionNode;
      return receiverOf(parent) ?? { kind: "parameter", parameter: parent, function: fn };
    }
    case "FunctionDef":
      return functionDefinedBy(parent);
    case "ClassDef":
      return { kind: "class", node: parent, isExact: true };
    case "Alias":
      return resolveImport(parent);
    case "AugAssign":
      return unknown(`\`${textOf(store)}\` is changed by \`${parent.op}=\``);
    default:
      return unknown(`\`${textOf(store)}\` isn't bound by a plain assignment`);
  }
}, CIRCULAR);

function functionDefinedBy(node: Ast.FunctionDef): Denotation {
  const decorators = node.decorators.filter(
    (decorator) =>
      !isBuiltinDecorator(decorator, "staticmethod") &&
      !isBuiltinDecorator(decorator, "classmethod"),
  );
  if (decorators.length === 0) return { kind: "function", node, receiver: null };
  return { kind: "decorated", node, decorators, receiver: null };
}

function unpack(value: Ast.Expression, path: readonly number[]): Denotation {
  const [index, ...rest] = path;
  if (index === undefined) return aliasChain.run(() => resolve(value), TOO_LONG);
  const isWrittenOut = "elts" in value && value.type !== "Set" && !value.elts.some(isStarred);
  const element = isWrittenOut ? value.elts.at(index) : undefined;
  return element ? unpack(element, rest) : { kind: "unpacked", expression: value, path };
}

function isStarred({ type }: Ast.Expression): boolean {
  return type === "Starred";
}

function resolveImport(alias: Ast.Alias): Denotation {
  const statement = alias.parent;
  if (statement?.type !== "ImportFrom") {
    return importAbsolute(moduleOf(alias), alias.name, alias.asname === null ? 1 : undefined);
  }
  const source = importedModule(statement);
  if (source.kind === "module") return memberOfModule(source.module, alias.name, alias.target);
  return memberOf(source, alias.name) ?? source;
}

/** Whether `name`, written at `place`, would read the same binding as it does where it stands. */
export function isVisibleAs(name: Ast.Name, place: Ast.Node, spelling: string = name.id): boolean {
  const variable = scopeAt(place).lookup(spelling);
  const [here, there] = [resolve(name), resolveName(spelling, place)];
  if (variable !== variableOf(name))
    return here.kind !== "unknown" && isSameDenotation(here, there);
  const storesOf = (definitions: readonly Definition[]): unknown[] =>
    definitions.map((definition) =>
      definition.kind === "unseen" ? definition.wildcard : definition.name,
    );
  const [own, other] = [storesOf(definitionsOf(name)), storesOf(definitionsAt(variable, place))];
  const isSubset = other.length > 0 && other.every((store) => own.includes(store));
  return isSubset || isSameDenotation(here, there);
}

const hierarchy = hierarchyUnder(resolve);
export const { lineageOf, subclassesOf, mayInherit } = hierarchy;
export const { isDecoratedWith, isBuiltinDecorator, receiverOf, receiverStores, memberOfClass } =
  membersUnder({ resolve, resolveStore }, hierarchy);
