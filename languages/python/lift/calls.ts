/** The arguments of calls, and calls of built-ins that the lifting adds. */

import type { Argument, Expression } from "../../../compiler/lowering/model.js";
import { external } from "../library/members.js";
import type * as Ast from "../syntax/ast.js";
import { constantAt, expressionAt, type Lifter } from "./lifter.js";

export function liftArguments({ args, keywords }: Ast.Call, lifter: Lifter): Argument[] {
  const named = keywords.map(({ arg, value }): Argument => {
    const lifted = lifter.expression(value);
    return arg === null ? { value: lifted, spread: "mapping" } : { value: lifted, name: arg };
  });
  return [...liftItems(args, lifter), ...named];
}

export function builtinCallAt(node: Ast.Node, name: string, ...operands: Expression[]): Expression {
  const callee = constantAt(node, external(`builtins.${name}`));
  return expressionAt(node, { kind: "call", callee, args: operands.map((value) => ({ value })) });
}

export function liftItems(items: readonly Ast.Expression[], lifter: Lifter): Argument[] {
  return items.map((item) =>
    item.type === "Starred"
      ? { value: lifter.expression(item.value), spread: "items" }
      : { value: lifter.expression(item) },
  );
}
