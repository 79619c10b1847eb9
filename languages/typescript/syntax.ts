/** Questions about syntax that need no checker. */

import type { Place } from "../../compiler/refusal.js";
import { type TS, ts } from "./morph.js";

export type FunctionNode = TS.ArrowFunction | TS.FunctionExpression | TS.FunctionDeclaration;

export function isFunctionNode(node: TS.Node): node is FunctionNode {
  return (
    ts.isArrowFunction(node) || ts.isFunctionExpression(node) || ts.isFunctionDeclaration(node)
  );
}

export function placeOf(node: TS.Node): Place {
  return { path: node.getSourceFile().fileName, start: node.getStart(), end: node.end };
}

type Wrapper =
  | TS.ParenthesizedExpression
  | TS.AsExpression
  | TS.SatisfiesExpression
  | TS.NonNullExpression
  | TS.TypeAssertion;

function isWrapper(node: TS.Node): node is Wrapper {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  );
}

/** The expression inside parentheses and type assertions, which do nothing at run time. */
export function unwrap(node: TS.Expression): TS.Expression {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** The expression with the parentheses and type assertions around it. */
export function wrapped(node: TS.Node): TS.Node {
  return isWrapper(node.parent) && node.parent.expression === node ? wrapped(node.parent) : node;
}

/** Each rule searches the whole file, so one walk serves them all. */
const nodesByFile = new WeakMap<TS.Node, readonly TS.Node[]>();

/** The node and all below it, in source order. */
export function descendants(root: TS.Node, enters?: (node: TS.Node) => boolean): TS.Node[] {
  const known = enters ? undefined : nodesByFile.get(root);
  if (known) return [...known];
  const found: TS.Node[] = [];
  const visit = (node: TS.Node): void => {
    found.push(node);
    if (node === root || !enters || enters(node)) ts.forEachChild(node, visit);
  };
  visit(root);
  if (!enters && ts.isSourceFile(root)) nodesByFile.set(root, [...found]);
  return found;
}

export function contains(outer: TS.Node, inner: TS.Node): boolean {
  return ts.findAncestor(inner, (node) => node === outer) !== undefined;
}

export function enclosingFunction(node: TS.Node): TS.Node | undefined {
  return ts.findAncestor(node.parent, ts.isFunctionLike);
}

/** The call in which the expression is what is called. */
export function callOf(node: TS.Node): TS.CallExpression | null {
  const callee = wrapped(node);
  const { parent } = callee;
  return ts.isCallExpression(parent) && parent.expression === callee ? parent : null;
}

export interface MethodCall {
  readonly call: TS.CallExpression;
  readonly receiver: TS.Expression;
  readonly name: string;
}

export function asMethodCall(node: TS.Node): MethodCall | null {
  if (!ts.isCallExpression(node)) return null;
  const callee = unwrap(node.expression);
  if (!ts.isPropertyAccessExpression(callee)) return null;
  return { call: node, receiver: unwrap(callee.expression), name: callee.name.text };
}

/** The call of a method on the expression. */
export function methodCalledOn(node: TS.Node): MethodCall | null {
  const receiver = wrapped(node);
  const { parent } = receiver;
  if (!ts.isPropertyAccessExpression(parent) || parent.expression !== receiver) return null;
  const call = callOf(parent);
  return call && asMethodCall(call);
}

export function isAssignment(
  node: TS.Node,
): node is TS.AssignmentExpression<TS.AssignmentOperatorToken> {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

type Step = (TS.PrefixUnaryExpression | TS.PostfixUnaryExpression) & {
  readonly operator: TS.PostfixUnaryOperator;
};

export function isStep(node: TS.Node): node is Step {
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return false;
  const { operator } = node;
  return operator === ts.SyntaxKind.PlusPlusToken || operator === ts.SyntaxKind.MinusMinusToken;
}

/** Whether the variable or property is assigned, stepped or deleted here. */
export function isWritten(node: TS.Node): boolean {
  const target = wrapped(node);
  const { parent } = target;
  if (isAssignment(parent)) return parent.left === target;
  if (isStep(parent) || ts.isDeleteExpression(parent)) return true;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent))
    return parent.initializer === target;
  if (ts.isArrayLiteralExpression(parent)) return isWritten(parent);
  const isPart =
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    (ts.isPropertyAssignment(parent) && parent.initializer === target);
  return isPart && isWritten(parent.parent);
}

export function isExported(declaration: TS.Declaration): boolean {
  return (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export) !== 0;
}

/** The names that a declaration's pattern binds. */
export function boundNames(name: TS.BindingName): TS.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((each) => (ts.isBindingElement(each) ? boundNames(each.name) : []));
}

/** The source of a node, cut to fit into a message. */
export function quote(node: TS.Node): string {
  const [line = "", ...others] = node.getText().split("\n");
  return line.length > 40 || others.length > 0 ? `\`${line.slice(0, 40)}…\`` : `\`${line}\``;
}
