/** UDFs that are made through a partial, a waiting `udf(type)`, or one of the project's functions. */
import { argumentAt, argumentFor, callOf, hasStars, type Callee } from "../names/arguments.js";
import { callersOf } from "../names/callers.js";
import { likelyOf } from "../names/denotation.js";
import { memoized, textOf } from "../names/project.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { findAll, returnedExpressions, stringValue } from "../syntax/walk.js";
import {
  MAKER_WORD,
  makerNamedBy,
  directConstructionsAt,
  optionsOfMaker,
  waitingOptions,
  withoutModifier,
  type Construction,
  type Options,
} from "./makers.js";
import type { Environment } from "./values/known.js";

const DEEPEST_WRAPPER = 5;

/** What comes of calling something with a function. `call` is null where it decorates a def. */
type Recipe = (call: Ast.Call | null) => (Options & { function: Ast.Expression | null }) | null;

interface Wrapper {
  readonly inner: Construction;
  /** The one that takes the function. */
  readonly parameter: Ast.Parameter;
  /** Whether it does nothing but hand its function to Spark. */
  readonly isTransparent: boolean;
}

/** The constructions that start at a name, be it Spark's own or not. */
export const constructionsAt = memoized(
  (callee: Ast.Expression, root: Environment): readonly Construction[] =>
    directConstructionsAt(callee, root) ?? indirectConstructionsAt(callee, root),
  [],
);

export function constructionBy(
  node: Construction["node"],
  callee: Ast.Expression,
  root: Environment,
): Construction | null {
  const name = callee.type === "Call" ? callee.func : callee;
  if (name.type !== "Name" && name.type !== "Attribute") return null;
  return constructionsAt(name, root).find((construction) => construction.node === node) ?? null;
}

/** The construction that starts at a name which isn't Spark's own, as in `name(fn)` or `@name(type)`. */
function indirectConstructionsAt(callee: Ast.Expression, root: Environment): Construction[] {
  for (const applied of [callee, callOf(callee)]) {
    const node =
      applied?.parent?.type === "Decorator" ? applied.parent : applied && callOf(applied);
    const made =
      applied && node && recipeOf(applied, 0, root)?.(node.type === "Call" ? node : null);
    if (!made) continue;
    const decorated = node.parent?.type === "FunctionDef" ? node.parent : null;
    const given = node.type === "Decorator" ? decorated : made.function;
    if (given) return [{ ...made, node, function: made.obstacle ? null : given }];
  }
  return [];
}

/** Why a construction stays, if it is all that a wrapper does: the wrapper's uses are fixed instead. */
export function obstacleInWrapper(construction: Construction, root: Environment): string | null {
  const given = construction.function?.type === "Name" ? resolve(construction.function) : null;
  const wrapper = given?.kind === "parameter" ? wrapperOf(given.function, root) : null;
  return wrapper?.isTransparent && wrapper.inner === construction
    ? "it wraps whatever function it is given, and each of those is reported where that happens"
    : null;
}

function recipeOf(node: Ast.Expression, depth: number, root: Environment): Recipe | null {
  if (depth > DEEPEST_WRAPPER) return null;
  const denotation = likelyOf(resolve(node));
  if (denotation.kind === "function") {
    return recipeOfWrapper({ node: denotation.node, isBound: denotation.receiver !== null }, root);
  }
  const call = denotation.kind === "value" ? denotation.expression : null;
  if (call?.type !== "Call") return null;
  if (likelyExternalName(call.func) === "functools.partial") return recipeOfPartial(call);
  const waiting = waitingOptions(call, root);
  if (waiting)
    return (applied) => ({ ...waiting, function: applied && argumentAt(applied, 0, "f") });

  const factory = likelyOf(resolve(call.func));
  if (factory.kind !== "function" || !MAKER_WORD.test(textOf(factory.node))) return null;
  const returned = soleResultOf(factory.node);
  const recipe = returned && recipeOf(returned, depth + 1, root);
  const bindings = bindingsOf({ node: factory.node, isBound: factory.receiver !== null }, call);
  if (!recipe || !bindings) return null;
  return (applied) => {
    const made = recipe(applied);
    return made && { ...made, bindings: new Map([...bindings, ...(made.bindings ?? [])]) };
  };
}

function recipeOfPartial(partial: Ast.Call): Recipe | null {
  const [first, ...others] = partial.args;
  const maker = first && others.length === 0 ? makerNamedBy(first) : null;
  if (!maker || hasStars(partial)) return null;
  return (call) => {
    const option = (index: number, keyword: string): Ast.Expression | null =>
      (call && argumentAt(call, index, keyword)) ?? argumentAt(partial, Infinity, keyword);
    const given = call && argumentAt(call, 0, "f");
    if (call && (!given || hasStars(call))) return null;
    return {
      ...optionsOfMaker(maker),
      options: call?.keywords.some(({ arg }) => arg === "useArrow") ? call : partial,
      function: given,
      returnType: option(1, "returnType"),
      functionType: option(2, "functionType"),
    };
  };
}

function recipeOfWrapper(callee: Callee, root: Environment): Recipe | null {
  const wrapper = wrapperOf(callee.node, root);
  if (!wrapper) return null;
  const { inner, parameter, isTransparent } = wrapper;
  // With one caller, the UDF within the wrapper knows its function, and is fixed there.
  if (!isTransparent && callersOf(callee.node)?.length === 1) return null;
  const name = callee.node.type === "Lambda" ? "its wrapper" : `\`${callee.node.name.id}\``;
  const obstacle = isTransparent ? undefined : `${name} does more than make a UDF of it`;
  return (call) => {
    const bindings = call ? bindingsOf(callee, call) : defaultsOf(callee);
    const isFirst = callee.node.parameters[Number(callee.isBound)] === parameter;
    if (!bindings || (!call && !isFirst)) return null;
    const given = call && argumentFor(callee, call, parameter);
    // `@wrapper(type)` leaves the function at its default.
    return given === parameter.default && call
      ? null
      : { ...inner, function: given, bindings, obstacle };
  };
}

function bindingsOf(callee: Callee, call: Ast.Call): Map<Ast.Name, Ast.Expression> | null {
  if (hasStars(call)) return null;
  const entries = callee.node.parameters.flatMap((parameter) => {
    const argument = argumentFor(callee, call, parameter);
    return argument ? [[parameter.name, argument] as const] : [];
  });
  return new Map(entries);
}

function defaultsOf({ node }: Callee): Map<Ast.Name, Ast.Expression> {
  return new Map(
    node.parameters.flatMap((each) => (each.default ? [[each.name, each.default]] : [])),
  );
}

/** What a function returns, if it does nothing else but import and define. */
function soleResultOf(fn: Ast.FunctionNode): Ast.Expression | null {
  if (fn.type === "Lambda") return fn.body;
  const isInert = (statement: Ast.Statement): boolean =>
    /^(Import|ImportFrom|FunctionDef)$/.test(statement.type) ||
    (statement.type === "Expr" && stringValue(statement.value) !== null);
  const [only, other] = fn.body.filter((statement) => !isInert(statement));
  return only?.type === "Return" && !other ? only.value : null;
}

const wrapperOf = memoized((fn: Ast.FunctionNode, root: Environment): Wrapper | null => {
  if (fn.parameters.length === 0 || !MAKER_WORD.test(textOf(fn))) return null;
  const parameterOf = (node: Ast.Expression): Ast.Parameter | null => {
    const denotation = node.type === "Name" ? resolve(node) : null;
    const isOwn = denotation?.kind === "parameter" && denotation.function === fn;
    return isOwn ? denotation.parameter : null;
  };
  for (const returned of returnedExpressions(fn)) {
    const inner = returned && constructionReturned(returned, root);
    const given = inner?.function;
    if (!inner || !given || inner.maker === "register") continue;
    const direct = given.type === "FunctionDef" ? null : parameterOf(given);
    if (direct) return { inner, parameter: direct, isTransparent: soleResultOf(fn) === inner.node };

    const local = given.type === "FunctionDef" ? { node: given } : resolve(given);
    const calls = "node" in local ? findAll(local.node, "Call") : [];
    const [parameter] = calls.flatMap(({ func }) => parameterOf(func) ?? []);
    if (parameter) return { inner, parameter, isTransparent: false };
  }
  return null;
}, null);

function constructionReturned(returned: Ast.Expression, root: Environment): Construction | null {
  const denotation = resolve(returned);
  if (denotation.kind === "decorated") {
    const [decorator] = denotation.decorators;
    return decorator ? constructionBy(decorator, decorator.value, root) : null;
  }
  const value = denotation.kind === "value" ? denotation.expression : null;
  const call = value?.type === "Call" ? withoutModifier(value) : null;
  return call && constructionBy(call, call.func, root);
}
