import type { Argument, Expression } from "../../../compiler/lowering/model.js";
import { bool, integer, NULL } from "../../../compiler/terms/build.js";
import { bigintValue, regexValue } from "../library/values.js";
import { type TS, ts } from "../morph.js";
import {
  asMethodCall,
  contains,
  descendants,
  type FunctionNode,
  isAssignment,
  isFunctionNode,
  isStep,
  quote,
  unwrap,
  wrapped,
} from "../syntax.js";
import { liftAssignment, liftStep } from "./assignments.js";
import { Forms } from "./forms.js";
import { isLoop } from "./loop-shapes.js";
import { CHANGING_METHODS, liftChange } from "./mutation.js";
import { liftBinary, liftArguments, liftKey } from "./operands.js";
import type { Scope } from "./scope.js";

type Link = TS.PropertyAccessExpression | TS.ElementAccessExpression | TS.CallExpression;

export function liftExpression(expression: TS.Expression, scope: Scope): Expression {
  const node = unwrap(expression);
  const forms = new Forms(node);
  const lift = (part: TS.Expression): Expression => liftExpression(part, scope);
  const literal = liftLiteral(node, forms);
  if (literal) return literal;
  if (ts.isIdentifier(node)) {
    const local = scope.find(node);
    return local ? forms.local(local) : scope.surroundings.outer(node);
  }
  if (isLink(node)) return liftChain(node, scope, (value) => value);
  if (isAssignment(node)) return liftAssignment(node, scope);
  if (ts.isBinaryExpression(node)) {
    return liftBinary(
      node.operatorToken.getText(),
      lift(node.left),
      lift(node.right),
      forms,
      scope,
    );
  }
  if (isStep(node)) return liftStep(node, scope);
  if (ts.isPrefixUnaryExpression(node)) {
    if (node.operator === ts.SyntaxKind.ExclamationToken)
      return forms.operate("!", liftTruth(node.operand, scope));
    return forms.operate(`unary ${ts.tokenToString(node.operator) ?? ""}`, lift(node.operand));
  }
  if (ts.isTypeOfExpression(node)) return forms.operate("typeof", lift(node.expression));
  if (ts.isVoidExpression(node))
    return forms.block([forms.evaluate(lift(node.expression))], forms.undefined());
  if (ts.isConditionalExpression(node))
    return forms.conditional(lift(node.condition), lift(node.whenTrue), lift(node.whenFalse));
  if (ts.isTemplateExpression(node)) {
    const parts = node.templateSpans.flatMap((span) => [
      forms.operate("text", lift(span.expression)),
      forms.text(span.literal.text),
    ]);
    return forms.operate("template", forms.text(node.head.text), ...parts);
  }
  if (ts.isArrayLiteralExpression(node)) return liftArguments(node.elements, scope, forms);
  if (ts.isObjectLiteralExpression(node)) return liftObject(node, scope);
  if (ts.isNewExpression(node))
    return forms.operate("new", lift(node.expression), ...(node.arguments ?? []).map(lift));
  if (isFunctionNode(node)) return liftNestedFunction(node, scope);
  return forms.unsupported(`${quote(node)} has no built-in equivalent`);
}

export function liftNestedFunction(node: FunctionNode, scope: Scope): Expression {
  const forms = new Forms(node);
  if (mayOutliveItsRound(node, scope))
    return forms.unsupported("it keeps a function that reads a variable of one round of a loop");
  return forms.expression({
    kind: "function",
    definition: scope.surroundings.liftFunction(node, scope),
  });
}

/** Each round of a loop has variables of its own, but the form has one set for a whole call. */
function mayOutliveItsRound(node: FunctionNode, scope: Scope): boolean {
  const loop = ts.findAncestor(node, isLoop);
  const method = asMethodCall(wrapped(node).parent);
  if (!loop || (method && !CHANGING_METHODS.has(method.name) && method.name !== "concat"))
    return false;
  return descendants(node).some((part) => {
    const declaration =
      ts.isIdentifier(part) && scope.find(part) ? scope.names.declarationOf(part) : null;
    return declaration !== null && contains(loop, declaration) && !contains(node, declaration);
  });
}

/** Only the truth of `a && b` matters here, so neither operand need be kept. */
function liftTruth(node: TS.Expression, scope: Scope): Expression {
  const forms = new Forms(node);
  const value = liftExpression(node, scope);
  if (value.kind !== "and" && value.kind !== "or") return value;
  return forms.conditional(value, forms.constant(bool(true)), forms.constant(bool(false)));
}

function liftLiteral(node: TS.Expression, forms: Forms): Expression | null {
  if (ts.isStringLiteralLike(node)) return forms.text(node.text);
  if (ts.isNumericLiteral(node)) return forms.number(Number(node.text));
  if (ts.isBigIntLiteral(node))
    return forms.lazy(() => bigintValue(integer(BigInt(node.text.slice(0, -1)))));
  if (ts.isRegularExpressionLiteral(node)) {
    const end = node.text.lastIndexOf("/");
    const isUsedOnce = ts.isPropertyAccessExpression(wrapped(node).parent);
    return forms.constant(
      regexValue(node.text.slice(1, end), node.text.slice(end + 1), isUsedOnce),
    );
  }
  if (node.kind === ts.SyntaxKind.NullKeyword) return forms.constant(NULL);
  const isTrue = node.kind === ts.SyntaxKind.TrueKeyword;
  return isTrue || node.kind === ts.SyntaxKind.FalseKeyword ? forms.constant(bool(isTrue)) : null;
}

function isLink(node: TS.Node): node is Link {
  return (
    ts.isPropertyAccessExpression(node) ||
    ts.isElementAccessExpression(node) ||
    ts.isCallExpression(node)
  );
}

/** `a.b`, `a[b]` and `a(b)`. `rest` adds the later links, all of which a `?.` may skip. */
function liftChain(node: Link, scope: Scope, rest: (value: Expression) => Expression): Expression {
  const forms = new Forms(node);
  if (isMemberOfModule(node, scope)) return rest(scope.surroundings.outer(node));
  const method = asMethodCall(node);
  if (method && CHANGING_METHODS.has(method.name) && !isMemberOfModule(node.expression, scope)) {
    return rest(liftChange(method, scope));
  }
  const link = (object: Expression): Expression => {
    if (!node.questionDotToken) return rest(liftLink(node, object, scope));
    const held = scope.temporary();
    const present = rest(liftLink(node, forms.local(held), scope));
    const result = forms.conditional(
      forms.operate("nullish", forms.local(held)),
      forms.undefined(),
      present,
    );
    return forms.block([forms.assign(held, object)], result);
  };
  let object: TS.Expression = node.expression;
  while (ts.isNonNullExpression(object)) object = object.expression;
  return isLink(object) ? liftChain(object, scope, link) : link(liftExpression(object, scope));
}

function isMemberOfModule(node: TS.Expression, scope: Scope): boolean {
  const owner = ts.isPropertyAccessExpression(node)
    ? scope.names.declarationOf(node.expression)
    : null;
  return owner !== null && ts.isSourceFile(owner);
}

function liftLink(node: Link, object: Expression, scope: Scope): Expression {
  const forms = new Forms(node);
  if (ts.isPropertyAccessExpression(node))
    return forms.expression({ kind: "member", object, name: node.name.text });
  if (ts.isElementAccessExpression(node))
    return forms.operate("[]", object, liftExpression(node.argumentExpression, scope));
  if (node.arguments.some(ts.isSpreadElement))
    return forms.operate("apply", object, liftArguments(node.arguments, scope, forms));
  const args = node.arguments.map((arg): Argument => ({ value: liftExpression(arg, scope) }));
  return forms.expression({ kind: "call", callee: object, args });
}

function liftObject(node: TS.ObjectLiteralExpression, scope: Scope): Expression {
  const forms = new Forms(node);
  const parts = node.properties.map((property): Expression => {
    if (ts.isSpreadAssignment(property))
      return forms.operate("own entries", liftExpression(property.expression, scope));
    const isPlain = ts.isPropertyAssignment(property) || ts.isShorthandPropertyAssignment(property);
    if (!isPlain) return new Forms(property).unsupported("it uses an object that has methods");
    const value = ts.isPropertyAssignment(property) ? property.initializer : property.name;
    return forms.list([forms.list([liftKey(property.name, scope), liftExpression(value, scope)])]);
  });
  return forms.operate("object", forms.list(parts));
}
