/** Declarations, destructuring and assignments. */

import type { Expression, Statement } from "../../../compiler/lowering/model.js";
import { type TS, ts } from "../morph.js";
import { descendants, isWritten, quote, unwrap } from "../syntax.js";
import { liftBinary, liftKey } from "./operands.js";
import { Forms } from "./forms.js";
import { changeableLocal, isChange } from "./mutation.js";
import type { Scope } from "./scope.js";

export function withDefault(
  value: Expression,
  fallback: TS.Expression | undefined,
  scope: Scope,
): Expression {
  if (!fallback) return value;
  const forms = new Forms(fallback);
  const given = scope.temporary();
  const isMissing = forms.operate("===", forms.local(given), forms.undefined());
  const result = forms.conditional(isMissing, scope.expression(fallback), forms.local(given));
  return forms.block([forms.assign(given, value)], result);
}

export function bindPattern(name: TS.BindingName, value: Expression, scope: Scope): Statement[] {
  const forms = new Forms(name);
  if (ts.isIdentifier(name)) return [forms.assign(scope.declare(name), value)];
  const whole = scope.temporary();
  const isArray = ts.isArrayBindingPattern(name);
  const taken: Expression[] = [];
  const parts = name.elements.flatMap((element, position) => {
    if (!ts.isBindingElement(element)) return [];
    const isRest = element.dotDotDotToken !== undefined;
    let part: Expression;
    if (isArray) {
      part = forms.operate(isRest ? "rest" : "[]", forms.local(whole), forms.number(position));
    } else if (isRest) {
      part = forms.operate("omit", forms.local(whole), ...taken);
    } else {
      const key = liftKey(element.propertyName ?? (element.name as TS.Identifier), scope);
      taken.push(key);
      part = forms.operate("[]", forms.local(whole), key);
    }
    return bindPattern(element.name, withDefault(part, element.initializer, scope), scope);
  });
  return [forms.assign(whole, forms.operate(isArray ? "spread" : "require", value)), ...parts];
}

export function assignTo(target: TS.Expression, value: Expression, scope: Scope): Statement[] {
  const forms = new Forms(target);
  const node = unwrap(target);
  if (ts.isIdentifier(node)) {
    const local = scope.own(node);
    return [
      local
        ? forms.assign(local, value)
        : forms.refuse(`it changes ${quote(node)}, which outlives the call`),
    ];
  }
  if (ts.isArrayLiteralExpression(node) && !node.elements.some(ts.isSpreadElement)) {
    const whole = scope.temporary();
    const parts = node.elements.flatMap((element, position) =>
      ts.isOmittedExpression(element)
        ? []
        : assignTo(element, forms.operate("[]", forms.local(whole), forms.number(position)), scope),
    );
    return [forms.assign(whole, forms.operate("spread", value)), ...parts];
  }
  const isProperty = ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
  const local = isProperty ? changeableLocal(node.expression, scope) : null;
  if (!isProperty || !local)
    return [forms.refuse(`it changes ${quote(node)}, which other code may see`)];
  const key = ts.isPropertyAccessExpression(node)
    ? forms.text(node.name.text)
    : scope.expression(node.argumentExpression);
  return [forms.assign(local, forms.operate("[]=", forms.local(local), key, forms.list([value])))];
}

/** `a = b`, `a += b`, `a ??= b` and the like. */
export function liftAssignment(node: TS.BinaryExpression, scope: Scope): Expression {
  const forms = new Forms(node);
  const operator = node.operatorToken.getText().slice(0, -1);
  if (!isRepeatable(node.left, node)) return forms.unsupported(`it assigns to ${quote(node.left)}`);
  const right = scope.expression(node.right);
  const value = operator
    ? liftBinary(operator, scope.expression(node.left), right, forms, scope)
    : right;
  if (ts.isExpressionStatement(node.parent))
    return forms.block(assignTo(node.left, value, scope), forms.undefined());
  const result = scope.temporary();
  const steps = [forms.assign(result, value), ...assignTo(node.left, forms.local(result), scope)];
  return forms.block(steps, forms.local(result));
}

/** `i++` and `--i`. */
export function liftStep(
  node: TS.PrefixUnaryExpression | TS.PostfixUnaryExpression,
  scope: Scope,
): Expression {
  const forms = new Forms(node);
  if (!isRepeatable(node.operand, node))
    return forms.unsupported(`it assigns to ${quote(node.operand)}`);
  const before = scope.temporary();
  const operator = node.operator === ts.SyntaxKind.PlusPlusToken ? "+" : "-";
  const after = forms.operate(operator, forms.local(before), forms.number(1));
  const steps = [
    forms.assign(before, forms.operate("unary +", scope.expression(node.operand))),
    ...assignTo(node.operand, after, scope),
  ];
  return forms.block(steps, ts.isPrefixUnaryExpression(node) ? after : forms.local(before));
}

/** A property's object and key are evaluated again and out of order, so nothing may change them. */
function isRepeatable(target: TS.Expression, whole: TS.Node): boolean {
  const node = unwrap(target);
  if (!ts.isElementAccessExpression(node) && !ts.isPropertyAccessExpression(node)) return true;
  const isOwn = (part: TS.Node): boolean =>
    part === target || part === node || part === node.expression;
  return descendants(whole).every((part) => isOwn(part) || (!isWritten(part) && !isChange(part)));
}

export function liftDeclarations(list: TS.VariableDeclarationList, scope: Scope): Statement[] {
  const forms = new Forms(list);
  if (list.flags & ts.NodeFlags.Using) return [forms.refuse("it holds a resource with `using`")];
  return list.declarations.flatMap(({ name, initializer }) => {
    if (initializer) return bindPattern(name, scope.expression(initializer), scope);
    return list.flags & ts.NodeFlags.BlockScoped ? bindPattern(name, forms.undefined(), scope) : [];
  });
}
