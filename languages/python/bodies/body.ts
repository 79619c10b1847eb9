/** The function that a UDF runs, read from the text alone, whether or not it can be compiled. */
import { likelyOf } from "../names/denotation.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { returnedExpressions } from "../syntax/walk.js";
import type { UdfArgument, UdfCall, UdfSite } from "../udfs/site.js";

export interface Body {
  readonly node: Ast.FunctionNode;
  /** Those that are left for columns, after `self` and what `functools.partial` gives. */
  readonly parameters: readonly Ast.Parameter[];
}

const DEEPEST = 4;

/** Null for any but a plain UDF whose def or lambda is in the project, and isn't wrapped. */
export function bodyOf(site: UdfSite): Body | null {
  return site.flavour === "row" ? functionOf(site) : null;
}

/** Like `bodyOf`, for a UDF of any flavour. */
export function functionOf(site: UdfSite): Body | null {
  const given = site.function;
  if (!given || site.registration?.isOfUdf) return null;
  if (given.type !== "FunctionDef") return bodyDenotedBy(given);
  const isWrapped = !site.innerDecorators.every(isTransparent);
  return isWrapped ? null : { node: given, parameters: given.parameters };
}

function isTransparent({ value }: Ast.Decorator): boolean {
  const name = likelyExternalName(value.type === "Call" ? value.func : value);
  return /^(functools\.(lru_)?cache|builtins\.staticmethod)$/.test(name ?? "");
}

/** What a callable expression runs: a name, a method, a partial, or the result of a factory. */
export function bodyDenotedBy(expression: Ast.Expression, depth = 0): Body | null {
  const denotation = likelyOf(resolve(expression));
  const isCached = denotation.kind === "decorated" && denotation.decorators.every(isTransparent);
  if (denotation.kind === "function" || isCached) {
    const { node, receiver } = denotation;
    const isBound = receiver !== null && node.parameters[0]?.kind !== "variadic";
    return { node, parameters: node.parameters.slice(Number(isBound)) };
  }
  const call = denotation.kind === "value" ? denotation.expression : null;
  if (call?.type !== "Call" || depth >= DEEPEST) return null;
  if (likelyExternalName(call.func) === "functools.partial") return partialOf(call, depth);
  const factory = bodyDenotedBy(call.func, depth + 1);
  const [made, ...others] = factory ? returnedExpressions(factory.node) : [];
  return made && others.length === 0 ? bodyDenotedBy(made, depth + 1) : null;
}

function partialOf({ args: [fn, ...args], keywords }: Ast.Call, depth: number): Body | null {
  const inner = fn && bodyDenotedBy(fn, depth + 1);
  const hasStars = args.some(({ type }) => type === "Starred") || keywords.some(({ arg }) => !arg);
  if (!inner || hasStars) return null;
  const isOpen = (parameter: Ast.Parameter, position: number): boolean =>
    (position >= args.length || !isPositional(parameter)) &&
    !keywords.some(({ arg }) => arg === parameter.name.id);
  return { node: inner.node, parameters: inner.parameters.filter(isOpen) };
}

export function isPositional({ kind }: Ast.Parameter): boolean {
  return kind === "positional" || kind === "positional-only";
}

/** The column that a call gives a parameter, `default` for none, and `unknown` after a star. */
export function argumentOf(
  call: UdfCall,
  parameter: Ast.Parameter,
  { parameters }: Body,
): UdfArgument | "default" | "unknown" {
  const named = call.arguments.find(({ keyword }) => keyword === parameter.name.id);
  if (named) return named;
  const position = isPositional(parameter) ? parameters.indexOf(parameter) : Infinity;
  const earlier = call.arguments.filter(({ keyword }) => keyword === null).slice(0, position + 1);
  return earlier.some(({ repeats }) => repeats) ? "unknown" : (earlier[position] ?? "default");
}

/** Whether `site.calls` are all the calls that there are. */
export function hasOnlyKnownCalls(site: UdfSite): boolean {
  const isCalledInSql = (site.registration?.sqlCalls.length ?? 0) > 0;
  return site.calls.length > 0 && site.escapes.length === 0 && !isCalledInSql;
}
