/** Finds the calls of the engine's `udf`, by whatever name it is imported. */

import { refuse } from "../../../compiler/refusal.js";
import { parseDataType, supportedType } from "../../../engine/ddl.js";
import { ParseError } from "../../../engine/errors.js";
import { type DataType, STRING } from "../../../engine/types.js";
import { nameOfFunction } from "../lift/functions.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { descendants, type FunctionNode, placeOf, quote, wrapped } from "../syntax.js";

const DEEPEST = 16;

export function isUdfDefinition(node: TS.Node, names: Names): node is TS.CallExpression {
  return ts.isCallExpression(node) && names.engineNameOf(node.expression) === "udf";
}

const definitions = new WeakMap<Names, Map<TS.SourceFile, readonly TS.CallExpression[]>>();

export function definitionsIn(file: TS.SourceFile, names: Names): readonly TS.CallExpression[] {
  const known = definitions.get(names) ?? new Map<TS.SourceFile, readonly TS.CallExpression[]>();
  const found = known.get(file) ?? descendants(file).filter((node) => isUdfDefinition(node, names));
  definitions.set(names, known.set(file, found));
  return found;
}

/** The variable that the UDF is given to. */
export function variableOf(
  definition: TS.CallExpression,
): (TS.VariableDeclaration & { name: TS.Identifier }) | null {
  const { parent } = wrapped(definition);
  const isNamed = ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name);
  return isNamed ? (parent as TS.VariableDeclaration & { name: TS.Identifier }) : null;
}

/** What reports call it. */
export function labelOf(definition: TS.CallExpression, names: Names): string {
  const { parent } = wrapped(definition);
  if (ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent))
    return parent.name.getText();
  const body = definition.arguments[0] && names.functionOf(definition.arguments[0]);
  return (body && nameOfFunction(body)) || "<anonymous>";
}

export function functionOf(definition: TS.CallExpression, names: Names): FunctionNode {
  const [given] = definition.arguments;
  if (!given) return refuse("it is given no function");
  return (
    names.functionOf(given) ??
    refuse(`${quote(given)} is not a function that the project defines`, placeOf(given))
  );
}

/** A string, where the expression is a literal, a constant, or a sum or template of those. */
export function constantString(node: TS.Expression, names: Names, depth = 0): string | null {
  const value = names.valueOf(node);
  if (ts.isStringLiteralLike(value)) return value.text;
  const of = (part: TS.Expression): string | null =>
    depth < DEEPEST ? constantString(part, names, depth + 1) : null;
  let parts: (string | null)[] = [null];
  if (ts.isBinaryExpression(value) && value.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    parts = [of(value.left), of(value.right)];
  } else if (ts.isTemplateExpression(value)) {
    parts = [
      value.head.text,
      ...value.templateSpans.flatMap((span) => [of(span.expression), span.literal.text]),
    ];
  }
  return parts.includes(null) ? null : parts.join("");
}

export function declaredTypeOf(definition: TS.CallExpression, names: Names): DataType {
  const node = definition.arguments[1];
  if (!node) return STRING;
  const ddl =
    constantString(node, names) ?? refuse("its return type is not a constant", placeOf(node));
  try {
    return supportedType(parseDataType(ddl));
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    return refuse(`its return type is not valid (${error.message})`, placeOf(node));
  }
}

/** The arguments of a call, with a spread of a constant list written out. */
export function argumentsOf(call: TS.CallExpression, names: Names): TS.Expression[] {
  return call.arguments.flatMap((arg) => {
    const list = ts.isSpreadElement(arg) ? names.valueOf(arg.expression) : null;
    return list && ts.isArrayLiteralExpression(list) ? [...list.elements] : [arg];
  });
}
