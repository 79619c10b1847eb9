/** Which statements are lifted as loops. */

import { type TS, ts } from "../morph.js";
import { asMethodCall, descendants } from "../syntax.js";

export interface ForEachLoop {
  readonly items: TS.Expression;
  readonly callback: TS.ArrowFunction;
}

/** `items.forEach((item) => …);` is lifted as a loop, so that it may assign the variables around it. */
export function asForEachLoop(statement: TS.Node | undefined): ForEachLoop | null {
  const method =
    statement && ts.isExpressionStatement(statement) && asMethodCall(statement.expression);
  if (!method || method.name !== "forEach" || ts.isOptionalChain(method.call)) return null;
  const [callback, ...others] = method.call.arguments;
  if (!callback || others.length > 0 || !ts.isArrowFunction(callback) || callback.modifiers)
    return null;
  const isPlain = callback.parameters.every((each) => !each.dotDotDotToken && !each.initializer);
  const hasVar = descendants(callback).some(
    (node) => ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped),
  );
  return isPlain && !hasVar && callback.parameters.length <= 2
    ? { items: method.receiver, callback }
    : null;
}

export function isLoopCallback(node: TS.Node): boolean {
  return asForEachLoop(node.parent.parent)?.callback === node;
}

export function isLoop(node: TS.Node): boolean {
  return ts.isIterationStatement(node, false) || asForEachLoop(node) !== null;
}
