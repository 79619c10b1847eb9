/** How a call's arguments meet a function's parameters. */
import type * as Ast from "../syntax/ast.js";
import { candidatesOf, type Denotation } from "./denotation.js";
import { memberOfClass, resolve } from "./resolve.js";

export interface Callee {
  readonly node: Ast.FunctionNode;
  /** Whether the call itself leaves out the first parameter, as `self`. */
  readonly isBound: boolean;
}

/** The project's functions that a call may run, or null if it may run anything else. */
export function calleesOf(call: Ast.Call): Callee[] | null {
  const callees = candidatesOf(resolve(call.func)).map(calleeOf);
  return callees.every((callee) => callee !== null) ? callees : null;
}

function calleeOf(denotation: Denotation): Callee | null {
  if (denotation.kind === "function") {
    return { node: denotation.node, isBound: denotation.receiver !== null };
  }
  if (denotation.kind !== "class") return null;
  const initializer = memberOfClass(denotation, "__init__");
  return initializer.kind === "function" ? { node: initializer.node, isBound: true } : null;
}

function positionalParameters({ node, isBound }: Callee): Ast.Parameter[] {
  return node.parameters.filter(({ kind }) => kind.startsWith("positional")).slice(Number(isBound));
}

/** The parameter that receives an argument. Null after a `*`, or if there is none. */
export function parameterFor(
  callee: Callee,
  call: Ast.Call,
  argument: Ast.Expression | Ast.Keyword,
): Ast.Parameter | null {
  const { parameters } = callee.node;
  if (argument.type === "Keyword") {
    if (argument.arg === null) return null;
    const named = parameters.find(
      ({ name, kind }) =>
        name.id === argument.arg && (kind === "positional" || kind === "keyword-only"),
    );
    return named ?? parameters.find(({ kind }) => kind === "keywords") ?? null;
  }
  const index = call.args.indexOf(argument);
  if (call.args.slice(0, index + 1).some(({ type }) => type === "Starred")) return null;
  return (
    positionalParameters(callee)[index] ??
    parameters.find(({ kind }) => kind === "variadic") ??
    null
  );
}

/** What a call gives a parameter, its default included. Null if a star may hide it. */
export function argumentFor(
  callee: Callee,
  call: Ast.Call,
  parameter: Ast.Parameter,
): Ast.Expression | null {
  if (parameter.kind === "variadic" || parameter.kind === "keywords") return null;
  const given = [...call.args, ...call.keywords].find(
    (argument) => parameterFor(callee, call, argument) === parameter,
  );
  if (given) return given.type === "Keyword" ? given.value : given;
  return hasStars(call) ? null : parameter.default;
}

export function hasStars({ args, keywords }: Ast.Call): boolean {
  return args.some(({ type }) => type === "Starred") || keywords.some(({ arg }) => arg === null);
}

/** An argument of a library's function, by position or by keyword. */
export function argumentAt(call: Ast.Call, index: number, keyword?: string): Ast.Expression | null {
  const isShifted = call.args.slice(0, index + 1).some(({ type }) => type === "Starred");
  const positional = isShifted ? undefined : call.args[index];
  return positional ?? call.keywords.find(({ arg }) => arg === keyword)?.value ?? null;
}

/** The call of which a node is the callee. */
export function callOf(callee: Ast.Node): Ast.Call | null {
  const { parent } = callee;
  return parent?.type === "Call" && parent.func === callee ? parent : null;
}

/** The call of which a node is an argument. */
export function callTaking(argument: Ast.Node): Ast.Call | null {
  const { parent } = argument;
  if (parent?.type === "Keyword" || parent?.type === "Starred") return callTaking(parent);
  return parent?.type === "Call" && parent.func !== argument ? parent : null;
}
