/** Recognizes common forms of code: chains of method calls, dotted names and plain assignments. */
import type * as Ast from "./ast.js";

export type Holder = Ast.Name | Ast.Attribute;

export type MethodCall = Ast.Call & { readonly func: Ast.Attribute };

export interface Assignment {
  readonly statement: Ast.Assign | Ast.AnnAssign;
  readonly target: Holder;
  readonly value: Ast.Expression;
}

export function isMethodCall(node: Ast.Node): node is MethodCall {
  return node.type === "Call" && node.func.type === "Attribute";
}

/** `df.a(…).b(…)` as `df` and the calls, in the order in which they run. */
export function chainOf(node: Ast.Expression): { root: Ast.Expression; calls: MethodCall[] } {
  const calls: MethodCall[] = [];
  let root = node;
  for (; isMethodCall(root); root = root.func.value) calls.unshift(root);
  return { root, calls };
}

/** `df` or `self.df`, as text. Null for any other expression. */
export function pathOf(node: Ast.Node): string | null {
  if (node.type !== "Attribute") return node.type === "Name" ? node.id : null;
  const owner = pathOf(node.value);
  return owner === null ? null : `${owner}.${node.attr}`;
}

/** The statement as `holder = value`, if that is what it is. */
export function asAssignment(statement: Ast.Node | undefined): Assignment | null {
  if (statement?.type !== "Assign" && statement?.type !== "AnnAssign") return null;
  const [target, other] = statement.type === "Assign" ? statement.targets : [statement.target];
  const isHolder = (target?.type === "Name" || target?.type === "Attribute") && pathOf(target);
  return isHolder && !other && statement.value
    ? { statement, target, value: statement.value }
    : null;
}
