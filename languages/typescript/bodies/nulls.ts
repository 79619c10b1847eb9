/** Finds where a function throws on a null argument before anything has tested it. */

import { parametersOf } from "../lift/functions.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { descendants, type FunctionNode, isAssignment, isWritten, wrapped } from "../syntax.js";

export interface NullFailure {
  /** The operation that throws. */
  readonly node: TS.Node;
  /** The same, or the call in the UDF's own function that leads to it. */
  readonly via: TS.Node;
}

const DEEPEST_CALL = 4;
const THROWING_CALLS = /^(Object\.(keys|values|entries)|Array\.from|BigInt|Buffer\.from)$/;

/** A default doesn't replace null, and an annotation doesn't keep it out. */
export function failureOnNull(
  fn: FunctionNode,
  parameter: TS.ParameterDeclaration,
  names: Names,
  depth = 0,
): NullFailure | null {
  const { name, dotDotDotToken } = parameter;
  if (dotDotDotToken || !fn.body || fn.asteriskToken) return null;
  if (!ts.isIdentifier(name)) return { node: name, via: name };

  const held = new Set([names.symbolOf(name)]);
  for (const node of descendants(fn.body)) {
    if (!ts.isIdentifier(node) || !held.has(names.symbolOf(node))) continue;
    const use = wrapped(node);
    const { parent } = use;
    if (ts.isVariableDeclaration(parent) && parent.name === node) continue;
    if (ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name)) {
      held.add(names.symbolOf(parent.name));
      continue;
    }
    const failure = failureAt(use, names, depth);
    if (failure) return isAlwaysReached(use, fn) ? failure : null;
    if (isWritten(use) || !isOnlyComputedWith(use)) return null;
  }
  return null;
}

function failureAt(use: TS.Node, names: Names, depth: number): NullFailure | null {
  const { parent } = use;
  const at = (node: TS.Node): NullFailure => ({ node, via: node });
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent))
    return parent.expression === use && !parent.questionDotToken ? at(parent) : null;
  if (ts.isSpreadElement(parent) || ts.isVariableDeclaration(parent)) return at(parent);
  if (ts.isForOfStatement(parent)) return at(use);
  if (ts.isBinaryExpression(parent))
    return parent.operatorToken.kind === ts.SyntaxKind.InKeyword && parent.right === use
      ? at(parent)
      : null;
  if (!ts.isCallExpression(parent)) return null;

  const position = parent.arguments.findIndex((each) => each === use);
  if (position === 0 && THROWING_CALLS.test(parent.expression.getText())) return at(parent);
  const callee = depth < DEEPEST_CALL ? names.functionOf(parent.expression) : null;
  const isPlaced = !parent.arguments.slice(0, position).some(ts.isSpreadElement);
  const parameter = callee && isPlaced ? parametersOf(callee)[position] : undefined;
  const failure = callee && parameter && failureOnNull(callee, parameter, names, depth + 1);
  return failure ? { node: failure.node, via: parent } : null;
}

/** Arithmetic and templates take null, and tell nothing of it. */
function isOnlyComputedWith({ parent }: TS.Node): boolean {
  if (ts.isTemplateSpan(parent)) return true;
  return ts.isBinaryExpression(parent) && /^[-+*/%]$/.test(parent.operatorToken.getText());
}

function isAlwaysReached(use: TS.Node, fn: FunctionNode): boolean {
  for (let child = use; child.parent !== fn; child = child.parent) {
    const { parent } = child;
    const earlier = ts.isBlock(parent)
      ? parent.statements.filter(({ end }) => end <= child.pos)
      : [];
    if (earlier.some(mayLeave) || !runsPart(parent, child)) return false;
  }
  return true;
}

function runsPart(parent: TS.Node, child: TS.Node): boolean {
  if (ts.isFunctionLike(parent) || ts.isCaseBlock(parent) || ts.isCatchClause(parent)) return false;
  if (ts.isTryStatement(parent)) return !parent.catchClause;
  if (ts.isIfStatement(parent))
    return (
      parent.expression === child ||
      (isNullTest(parent.expression) && parent.elseStatement === child)
    );
  if (ts.isConditionalExpression(parent))
    return (
      parent.condition === child || (isNullTest(parent.condition) && parent.whenFalse === child)
    );
  if (!ts.isBinaryExpression(parent) || parent.left === child) return true;
  const operator = parent.operatorToken.getText();
  return !/^(&&|\|\||\?\?)/.test(operator) || (isAssignment(parent) && operator === "=");
}

/** The other arguments are taken to have values, so a guard for one of them lets the row through. */
function mayLeave(statement: TS.Statement): boolean {
  if (ts.isIfStatement(statement) && !statement.elseStatement && isNullTest(statement.expression))
    return false;
  const own = descendants(statement, (node) => !ts.isFunctionLike(node));
  return (
    !ts.isFunctionLike(statement) &&
    own.some((node) => ts.isReturnStatement(node) || ts.isBreakOrContinueStatement(node))
  );
}

function isNullTest(test: TS.Expression): boolean {
  return test
    .getText()
    .split("||")
    .every((part) => /^\s*\w+\s*===?\s*(null|undefined)\s*$/.test(part));
}
