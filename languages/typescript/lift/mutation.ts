/**
 * A change to an array, a set or an object is lifted as an assignment to the variable that holds
 * it. That is right only if nothing else holds it at the time, which is what this file proves.
 */

import type { Expression, Local } from "../../../compiler/lowering/model.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import {
  asMethodCall,
  contains,
  enclosingFunction,
  isAssignment,
  isFunctionNode,
  isWritten,
  type MethodCall,
  methodCalledOn,
  quote,
  unwrap,
  wrapped,
} from "../syntax.js";
import { liftArguments } from "./operands.js";
import { Forms } from "./forms.js";
import { isLoop, isLoopCallback } from "./loop-shapes.js";
import type { Scope } from "./scope.js";

export const CHANGING_METHODS: ReadonlySet<string> = new Set([
  ..."add clear copyWithin delete fill pop push reverse set shift sort splice unshift".split(" "),
  ..."FullYear Month Date Hours Minutes Seconds Milliseconds"
    .split(" ")
    .map((name) => `setUTC${name}`),
]);
/** These give the very object that they changed. */
const GIVES_ITSELF = new Set("add copyWithin fill reverse set sort".split(" "));
/** These go on reading the object after they have returned. */
const VIEWS = new Set("entries keys values valueOf".split(" "));
const MAKES_NEW = new Set(
  "concat filter flat flatMap from map slice split toReversed toSorted".split(" "),
);

/** A call such as `xs.push(x)`. The operation `changed by` gives the new object and the result. */
export function liftChange(method: MethodCall, scope: Scope): Expression {
  const forms = new Forms(method.call);
  const local = changeableLocal(method.receiver, scope);
  if ((!local && !isNew(method.receiver, scope.names)) || ts.isOptionalChain(method.call)) {
    return forms.unsupported(`it changes ${quote(method.receiver)}, which other code may see`);
  }
  const [receiver, args, outcome] = [
    local ?? scope.temporary(),
    scope.temporary(),
    scope.temporary(),
  ];
  const part = (position: number): Expression =>
    forms.operate("[]", forms.local(outcome), forms.number(position));
  const steps = [
    ...(local ? [] : [forms.assign(receiver, scope.expression(method.receiver))]),
    forms.assign(args, liftArguments(method.call.arguments, scope, forms)),
    forms.assign(
      outcome,
      forms.operate(
        "changed by",
        forms.local(receiver),
        forms.text(method.name),
        forms.local(args),
      ),
    ),
    forms.assign(receiver, part(0)),
  ];
  return forms.block(steps, part(1));
}

/** The variable, if it is the only holder of its object whenever that is changed. */
export function changeableLocal(target: TS.Expression, scope: Scope): Local | null {
  const { names } = scope;
  const node = unwrap(target);
  const local = ts.isIdentifier(node) ? scope.own(node) : undefined;
  const declaration = local && names.declarationOf(node);
  if (!declaration) return null;
  const uses = names.referencesTo(node);
  const holdsNew = (use: TS.Node): boolean => {
    const { parent } = wrapped(use);
    return (
      isAssignment(parent) && ts.isExpressionStatement(parent.parent) && isNew(parent.right, names)
    );
  };
  if (!startsNew(declaration, names) || !uses.filter(isWritten).every(holdsNew)) return null;

  const changes = uses.filter(isChange);
  const isSeenBy = (use: TS.Expression, change: TS.Node): boolean => {
    if (isOnlyLookedAt(use, declaration)) return use !== change && isStillRead(use, change);
    const mayComeFirst = use.pos < change.pos || ownerOf(use) !== ownerOf(change);
    return mayComeFirst || shareLoop(use, change, declaration);
  };
  return uses.some((use) => changes.some((change) => isSeenBy(use, change))) ? null : local;
}

/** Whether code within `region` assigns the variable or changes its object. */
export function isChangedWithin(name: TS.Identifier, region: TS.Node, names: Names): boolean {
  return names
    .referencesTo(name)
    .some((use) => contains(region, use) && (isWritten(use) || isChange(use)));
}

export function isChange(use: TS.Node): boolean {
  if (CHANGING_METHODS.has(methodCalledOn(use)?.name ?? "")) return true;
  return isAccessOn(use) && isWritten(wrapped(use).parent);
}

function isAccessOn(use: TS.Node): boolean {
  const object = wrapped(use);
  const { parent } = object;
  const isAccess = ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent);
  return isAccess && parent.expression === object;
}

function startsNew(declaration: TS.Declaration, names: Names): boolean {
  if (ts.isVariableDeclaration(declaration)) {
    const isLoopItem = !ts.isVariableStatement(declaration.parent.parent);
    return !isLoopItem && (!declaration.initializer || isNew(declaration.initializer, names));
  }
  if (!ts.isParameter(declaration) && !ts.isBindingElement(declaration)) return false;
  if (declaration.dotDotDotToken) return true;
  // The engine hands a UDF a copy of each value.
  const call = wrapped(declaration.parent).parent;
  const isInput =
    ts.isParameter(declaration) && !declaration.initializer && ts.isCallExpression(call);
  return isInput && names.engineNameOf(call.expression) === "udf";
}

/** Whether the expression makes an object that nothing else holds. */
function isNew(expression: TS.Expression, names: Names): boolean {
  const node = unwrap(expression);
  if (ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node)) return true;
  if (ts.isNewExpression(node)) return names.externalOf(node.expression)?.module === "";
  if (ts.isConditionalExpression(node))
    return isNew(node.whenTrue, names) && isNew(node.whenFalse, names);
  if (ts.isCallExpression(node) && node.expression.getText() === "Array") return true;
  const method = asMethodCall(node);
  if (!method) return false;
  if (GIVES_ITSELF.has(method.name)) return isNew(method.receiver, names);
  const isStatic = names.externalOf(method.receiver)?.module === "";
  return MAKES_NEW.has(method.name) || (isStatic && VIEWS.has(method.name));
}

/** Whether the use leaves no second holder of the object. */
function isOnlyLookedAt(use: TS.Expression, declaration: TS.Node): boolean {
  const { parent } = wrapped(use);
  const method = methodCalledOn(use);
  if (method) {
    const isDropped = ts.isExpressionStatement(method.call.parent);
    const passesItself = method.call.arguments.some(
      (arg) => isFunctionNode(arg) && arg.parameters.length > 2,
    );
    return (
      !VIEWS.has(method.name) && !passesItself && (isDropped || !GIVES_ITSELF.has(method.name))
    );
  }
  const isReturned =
    ts.isReturnStatement(parent) && enclosingFunction(use) === enclosingFunction(declaration);
  const isCopied = ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent);
  const isTested = ts.isIfStatement(parent) || ts.isPrefixUnaryExpression(parent);
  return (
    isAccessOn(use) ||
    isWritten(use) ||
    isReturned ||
    isCopied ||
    isTested ||
    ts.isForOfStatement(parent)
  );
}

/** Whether a loop over the object, or a method of it, is under way when it is changed. */
function isStillRead(use: TS.Node, change: TS.Node): boolean {
  const { parent } = wrapped(use);
  if (isWritten(use) || ts.isIfStatement(parent)) return false;
  return contains(methodCalledOn(use)?.call ?? parent, change);
}

/** The function that runs it, where a `forEach` callback counts as a loop of the one around it. */
function ownerOf(node: TS.Node): TS.Node | undefined {
  const owner = enclosingFunction(node);
  return owner && isLoopCallback(owner) ? ownerOf(owner) : owner;
}

function shareLoop(use: TS.Node, change: TS.Node, declaration: TS.Node): boolean {
  const repeatsBoth = (node: TS.Node): boolean =>
    isLoop(node) && contains(node, change) && !contains(node, declaration);
  return ts.findAncestor(use, repeatsBoth) !== undefined;
}
