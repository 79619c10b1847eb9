/** The SQL that a Python string literal is part of, and where it is run. */
import { callTaking } from "../../names/arguments.js";
import { follow } from "../../names/flow.js";
import type * as Ast from "../../syntax/ast.js";
import { stringValue } from "../../syntax/walk.js";
import { evaluate } from "../values/evaluate.js";
import { stringOf } from "../values/known.js";
import { HOLE } from "../../../../job/sql/tokens.js";

/** The largest expression that only joins or formats the literal. */
export function wholeStringOf(node: Ast.Expression): Ast.Expression {
  const { parent } = node;
  if (parent?.type === "JoinedStr" && parent.parent?.type !== "FormattedValue")
    return wholeStringOf(parent);
  if (
    parent?.type === "BinOp" &&
    (parent.op === "+" || (parent.op === "%" && parent.left === node))
  ) {
    return wholeStringOf(parent);
  }
  const isFormatted = parent?.type === "Attribute" && /^(format|strip)$/.test(parent.attr);
  return isFormatted && parent.parent?.type === "Call" ? wholeStringOf(parent.parent) : node;
}

/** Its text, with a hole for each part that isn't a constant. */
export function templateOf(node: Ast.Expression): string {
  const known = stringValue(node) ?? stringOf(evaluate(node));
  if (known !== null) return known;
  if (node.type === "JoinedStr") {
    return node.values
      .map((part) => templateOf(part.type === "Constant" ? part : part.value))
      .join("");
  }
  if (node.type === "BinOp" && node.op === "+")
    return templateOf(node.left) + templateOf(node.right);
  if (node.type === "BinOp") return templateOf(node.left).replace(/%(\(\w+\))?[\d.]*[a-z]/g, HOLE);
  const isFormatted =
    node.type === "Call" &&
    node.func.type === "Attribute" &&
    /^(format|strip)$/.test(node.func.attr);
  return isFormatted ? templateOf(node.func.value).replace(/\{[^{}]*\}/g, HOLE) : HOLE;
}

/** The calls that get the string. Null stands for a use that we can't follow. */
export function consumersOf(node: Ast.Expression): (Ast.Call | null)[] {
  return follow(node).flatMap(({ kind, node: use }) => {
    if (kind === "unread") return [null];
    if (use.parent?.type === "Expr") return [];
    const call = kind === "use" ? callTaking(use) : null;
    return call?.func.type === "Name" && call.func.id === "print" ? [] : [call];
  });
}
