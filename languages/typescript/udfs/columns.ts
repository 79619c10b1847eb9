/** Rebuilds, without running any of the user's code, the Column that an expression makes. */

import { Refusal } from "../../../compiler/refusal.js";
import * as columnFunctions from "../../../engine/functions.js";
import * as engine from "../../../engine/index.js";
import { nameOfFunction } from "../lift/functions.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { asMethodCall, unwrap } from "../syntax.js";
import { constantString, declaredTypeOf, functionOf, isUdfDefinition } from "./definitions.js";

const DEEPEST = 40;

class Unknown extends Error {}

/** `standIn` may give a value for a part that is not a constant. */
export function staticColumn(
  node: TS.Expression,
  names: Names,
  standIn?: (part: TS.Expression) => unknown,
): engine.Column | null {
  const evaluateAll = (nodes: readonly TS.Expression[], depth: number): unknown[] =>
    nodes.flatMap((each): unknown[] => {
      const value = evaluate(ts.isSpreadElement(each) ? each.expression : each, depth + 1);
      if (!ts.isSpreadElement(each)) return [value];
      if (Array.isArray(value)) return value;
      throw new Unknown();
    });

  const evaluate = (expression: TS.Expression, depth: number): unknown => {
    const value = names.valueOf(expression);
    const literal = scalarOf(value, names);
    if (literal !== undefined) return literal;
    if (depth < DEEPEST && ts.isArrayLiteralExpression(value))
      return evaluateAll(value.elements, depth);
    const apply = depth < DEEPEST && ts.isCallExpression(value) ? calleeOf(value, depth) : null;
    const result = apply
      ? apply(...evaluateAll((value as TS.CallExpression).arguments, depth))
      : standIn?.(unwrap(expression));
    if (result === undefined) throw new Unknown();
    return result;
  };

  const calleeOf = (
    call: TS.CallExpression,
    depth: number,
  ): ((...args: unknown[]) => unknown) | null => {
    const definition = names.valueOf(call.expression);
    if (isUdfDefinition(definition, names))
      return inertUdf(definition, names) as (...args: unknown[]) => unknown;
    const name = names.engineNameOf(call.expression);
    if (name !== null)
      return isColumnFunction(name)
        ? (Reflect.get(engine, name) as (...args: unknown[]) => unknown)
        : null;
    const method = asMethodCall(call);
    const member: unknown =
      method && Object.getOwnPropertyDescriptor(engine.Column.prototype, method.name)?.value;
    if (!method || typeof member !== "function") return null;
    const receiver = evaluate(method.receiver, depth + 1);
    return receiver instanceof engine.Column
      ? (...args) => Reflect.apply(member, receiver, args) as unknown
      : null;
  };

  try {
    const value = evaluate(node, 0);
    return typeof value === "string" || value instanceof engine.Column ? engine.col(value) : null;
  } catch (error) {
    const isExpected = [Unknown, Refusal, engine.AnalysisError, engine.ParseError].some(
      (type) => error instanceof type,
    );
    if (isExpected) return null;
    throw error;
  }
}

/** Whether the engine's export makes a Column, and does nothing else. */
function isColumnFunction(name: string): boolean {
  const exported: unknown = Reflect.get(engine, name);
  const isBuiltin = typeof exported === "function" && "builtin" in exported;
  return isBuiltin || Object.hasOwn(columnFunctions, name) || ["col", "lit", "when"].includes(name);
}

/** A UDF with the same name and type, which is never run. */
function inertUdf(definition: TS.CallExpression, names: Names): unknown {
  const body = Object.defineProperty(() => null, "name", {
    value: nameOfFunction(functionOf(definition, names)),
  });
  return engine.udf(body, declaredTypeOf(definition, names));
}

/** A string, a number, a boolean or null, where the expression is a literal or a constant. */
export function scalarOf(expression: TS.Expression, names: Names): engine.Literal | undefined {
  const node = names.valueOf(expression);
  const text = constantString(node, names);
  if (text !== null) return text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isBigIntLiteral(node)) return BigInt(node.text.slice(0, -1));
  if (
    ts.isPrefixUnaryExpression(node) &&
    node.operator === ts.SyntaxKind.MinusToken &&
    ts.isNumericLiteral(node.operand)
  ) {
    return -Number(node.operand.text);
  }
  if (node.kind === ts.SyntaxKind.NullKeyword) return null;
  const isTrue = node.kind === ts.SyntaxKind.TrueKeyword;
  return isTrue || node.kind === ts.SyntaxKind.FalseKeyword ? isTrue : undefined;
}
