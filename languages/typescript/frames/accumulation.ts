/** Variables that a loop builds from themselves, as in `df = df.union(part)`. */

import { type TS, ts } from "../morph.js";
import { ENGINE, type Names } from "../project/names.js";
import { asMethodCall, contains, descendants, isWritten, type MethodCall } from "../syntax.js";
import { unwrap } from "../syntax.js";

/** `for`, `while`, `do`, or the statement `items.forEach(…)`. */
export interface Loop {
  readonly statement: TS.Statement;
  readonly body: TS.Node;
}

export interface Step {
  readonly statement: TS.ExpressionStatement;
  readonly value: TS.Expression;
  /** Those that repeat it, innermost first. */
  readonly loops: readonly Loop[];
}

export interface Accumulation {
  readonly loop: Loop;
  readonly holder: TS.Identifier;
  /** Every assignment to the holder in the loop. */
  readonly steps: readonly Step[];
  /** Where the loop reads the holder. */
  readonly reads: readonly TS.Expression[];
}

/** `df.a(…).b(…)` as `df` and the calls, in the order in which they run. */
export function chainOf(node: TS.Expression): { root: TS.Expression; calls: MethodCall[] } {
  const calls: MethodCall[] = [];
  let root = unwrap(node);
  for (let call = asMethodCall(root); call; call = asMethodCall(root)) {
    calls.unshift(call);
    root = call.receiver;
  }
  return { root, calls };
}

function loopsAround(node: TS.Node): Loop[] {
  const { parent } = node;
  if (ts.isSourceFile(node)) return [];
  if (ts.isIterationStatement(parent, false) && parent.statement === node) {
    return [{ statement: parent, body: node }, ...loopsAround(parent)];
  }
  if (!ts.isFunctionLike(parent)) return loopsAround(parent);
  const statement = parent.parent.parent;
  const isForEach =
    asMethodCall(parent.parent)?.name === "forEach" && ts.isExpressionStatement(statement);
  return isForEach ? [{ statement, body: node }, ...loopsAround(statement)] : [];
}

function stepAt(write: TS.Expression, declaration: TS.Node): Step | null {
  const { parent } = write;
  const isPlain =
    ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  if (!isPlain || !ts.isExpressionStatement(parent.parent)) return null;
  const loops = loopsAround(parent).filter(({ statement }) => !contains(statement, declaration));
  return { statement: parent.parent, value: unwrap(parent.right), loops };
}

/** The loops of a file that assign a variable, declared outside them, from a call of these methods. */
export function accumulationsIn(
  file: TS.SourceFile,
  names: Names,
  methods: RegExp,
): Accumulation[] {
  if (!names.program.files.some(({ text }) => text.includes(ENGINE))) return [];
  const found: Accumulation[] = [];
  for (const node of descendants(file)) {
    if (!methods.test(asMethodCall(node)?.name ?? "")) continue;
    const { expression } = ts.findAncestor(node, ts.isExpressionStatement) ?? {};
    const holder = expression && ts.isBinaryExpression(expression) ? expression.left : null;
    const declaration = holder && ts.isIdentifier(holder) ? names.declarationOf(holder) : null;
    const loop = holder && declaration && stepAt(holder, declaration)?.loops.at(-1);
    if (!loop || !ts.isIdentifier(holder)) continue;
    const isKnown = (other: Accumulation): boolean =>
      other.loop.statement === loop.statement && other.holder.text === holder.text;
    if (found.some(isKnown)) continue;

    const isRepeated = (use: TS.Node): boolean =>
      contains(loop.statement, use) &&
      (contains(loop.body, use) ||
        !/^(ForOf|ForIn|Expression)Statement$/.test(ts.SyntaxKind[loop.statement.kind]));
    const uses = names.referencesTo(holder).filter(isRepeated);
    const steps = uses.filter(isWritten).map((write) => stepAt(write, declaration));
    if (!steps.every((step) => step !== null)) continue;
    found.push({ loop, holder, steps, reads: uses.filter((use) => !isWritten(use)) });
  }
  return found;
}

function mostItems(node: TS.Expression, names: Names, depth = 0): number {
  const value = names.valueOf(node);
  const of = (part: TS.Expression | undefined): number =>
    part && depth < 8 ? mostItems(part, names, depth + 1) : Infinity;
  const isFilled = (use: TS.Node): boolean =>
    /^(push|unshift|add|set)$/.test(asMethodCall(use.parent.parent)?.name ?? "") ||
    (ts.isElementAccessExpression(use.parent) && isWritten(use.parent));
  if (ts.isIdentifier(node) && names.referencesTo(node).some(isFilled)) return Infinity;
  if (ts.isArrayLiteralExpression(value)) {
    return value.elements.reduce(
      (sum, each) => sum + (ts.isSpreadElement(each) ? of(each.expression) : 1),
      0,
    );
  }
  if (ts.isObjectLiteralExpression(value)) {
    return value.properties.some(ts.isSpreadAssignment) ? Infinity : value.properties.length;
  }
  const call = asMethodCall(value);
  if (!call || !/^(entries|keys|values|filter|map|slice|toSorted)$/.test(call.name))
    return Infinity;
  return of(call.receiver.getText() === "Object" ? call.call.arguments[0] : call.receiver);
}

function mostRoundsOf({ statement }: Loop, names: Names): number {
  if (ts.isForOfStatement(statement) || ts.isForInStatement(statement))
    return mostItems(statement.expression, names);
  if (ts.isExpressionStatement(statement)) {
    const items = asMethodCall(statement.expression)?.receiver;
    return items ? mostItems(items, names) : Infinity;
  }
  const test = ts.isForStatement(statement) ? statement.condition : undefined;
  if (!test || !ts.isBinaryExpression(test) || !/^<=?$/.test(test.operatorToken.getText()))
    return Infinity;
  const limit = names.valueOf(test.right);
  const isLength = ts.isPropertyAccessExpression(limit) && limit.name.text === "length";
  const end = isLength
    ? mostItems(limit.expression, names)
    : ts.isNumericLiteral(limit)
      ? Number(limit.text)
      : Infinity;
  const start = Number(
    /= *(\d+)$/.exec((statement as TS.ForStatement).initializer?.getText() ?? "")?.[1] ?? 0,
  );
  return end - start + Number(test.operatorToken.getText() === "<=");
}

/** Infinity where the code doesn't show it. */
export function mostRuns({ loops }: Step, names: Names): number {
  return loops.reduce((runs, loop) => runs * mostRoundsOf(loop, names) || 0, 1);
}

/** Whether the holder can get its value after the loop: nothing looks at it, or leaves, before. */
export function canWait({ loop, holder }: Accumulation, names: Names): boolean {
  const home = (node: TS.Node): TS.Node | undefined =>
    ts.findAncestor(node.parent, ts.isFunctionLike);
  const isShared = names
    .referencesTo(holder)
    .some((use) => !contains(loop.statement, use) && home(use) !== home(loop.statement));
  const jumpsOut = (node: TS.Node): boolean =>
    ts.isBreakOrContinueStatement(node) && node.label !== undefined;
  const { parent } = loop.statement;
  return (
    (ts.isBlock(parent) || ts.isSourceFile(parent)) &&
    home(names.declarationOf(holder) ?? holder) === home(loop.statement) &&
    !isShared &&
    !descendants(loop.body).some(jumpsOut) &&
    !ts.findAncestor(parent, (node) => (ts.isFunctionLike(node) ? "quit" : ts.isTryStatement(node)))
  );
}
