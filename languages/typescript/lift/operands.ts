/** The parts of expressions that assignments share with them. */

import type { Expression } from "../../../compiler/lowering/model.js";
import { type TS, ts } from "../morph.js";
import { Forms } from "./forms.js";
import type { Scope } from "./scope.js";

export function liftBinary(
  operator: string,
  left: Expression,
  right: Expression,
  forms: Forms,
  scope: Scope,
): Expression {
  if (operator === "&&" || operator === "||")
    return forms.expression({ kind: operator === "&&" ? "and" : "or", left, right });
  if (operator === ",") return forms.block([forms.evaluate(left)], right);
  if (operator !== "??") return forms.operate(operator, left, right);
  const held = scope.temporary();
  const result = forms.conditional(
    forms.operate("nullish", forms.local(held)),
    right,
    forms.operate("itself", forms.local(held)),
  );
  return forms.block([forms.assign(held, left)], result);
}

/** The array of some arguments or elements, which may be spread. */
export function liftArguments(
  nodes: readonly TS.Expression[],
  scope: Scope,
  forms: Forms,
): Expression {
  if (!nodes.some(ts.isSpreadElement))
    return forms.list(nodes.map((node) => scope.expression(node)));
  const parts = nodes.map((node) =>
    ts.isSpreadElement(node)
      ? scope.expression(node.expression)
      : forms.list([scope.expression(node)]),
  );
  return forms.operate("spread", ...parts);
}

export function liftKey(name: TS.PropertyName, scope: Scope): Expression {
  return ts.isComputedPropertyName(name)
    ? scope.expression(name.expression)
    : new Forms(name).text(name.text);
}
