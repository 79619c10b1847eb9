/** Reads the code that makes a Column. */

import { orRefusal, Refusal } from "../../../compiler/refusal.js";
import { AnalysisError, typeOfExpression } from "../../../engine/analysis.js";
import { type Builtin, findBuiltin, parameterKindAt } from "../../../engine/builtins/registry.js";
import * as engine from "../../../engine/index.js";
import { literalOf } from "../../../engine/literals.js";
import { childrenOf } from "../../../engine/traversal.js";
import { structOf } from "../../../engine/types.js";
import type { Column, ColumnNode, TypeRule } from "../../../job/graph.js";
import { makeColumn, reachable } from "../../../job/nodes.js";
import { readItem } from "../../../job/sql/expressions.js";
import { piecesOf } from "../../../job/sql/tokens.js";
import { typed, UNTYPED } from "../../../job/typings.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { asMethodCall, type MethodCall } from "../syntax.js";
import { scalarOf, staticColumn } from "../udfs/columns.js";
import { constantString, declaredTypeOf, isUdfDefinition } from "../udfs/definitions.js";
import { type Builder, originOf } from "./builder.js";
import { typeNamed } from "./hints.js";

/** The methods of a Column whose name in Spark SQL isn't theirs in lower case. */
const OPERATORS: Readonly<Record<string, string>> = {
  plus: "+",
  minus: "-",
  multiply: "*",
  divide: "/",
  mod: "%",
  equalTo: "=",
  notEqual: "!=",
  eqNullSafe: "<=>",
  lt: "<",
  leq: "<=",
  gt: ">",
  geq: ">=",
  isin: "in",
  getField: "[]",
  getItem: "[]",
};

export function isColumnMethod(name: string): boolean {
  return Object.hasOwn(engine.Column.prototype, name) && name !== "toSql";
}

export function isText(node: TS.Node, names: Names): boolean {
  return (names.checker.getTypeAtLocation(node).flags & ts.TypeFlags.StringLike) !== 0;
}

/** A name or a plain value. Null for a Column, and for what may be one. */
export function plainColumn(
  node: TS.Expression,
  takesName: boolean,
  names: Names,
): ColumnNode | null {
  const value = scalarOf(node, names);
  const isName =
    takesName && (value === undefined ? isText(node, names) : typeof value === "string");
  if (isName) return { kind: "reference", name: constantString(node, names), frame: null };
  if (value !== undefined) return { kind: "literal", type: literalOf(value).type, isBare: true };
  const plain = ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike;
  return names.checker.getTypeAtLocation(node).flags & plain
    ? { kind: "literal", type: null }
    : null;
}

export function sqlColumn(node: TS.Expression, names: Names): Column {
  const column = (made: ColumnNode): Column => makeColumn(made, originOf(node));
  const text = constantString(node, names);
  if (text === null) return column({ kind: "opaque", args: [] });
  return readItem(piecesOf(text), { column, typeNamed, udfNamed: () => null });
}

/** The engine knows the type of every built-in, where the whole Column is written out. */
export function typeByEngine(node: TS.Expression, names: Names): TypeRule {
  return (typeOfName) => {
    const expression = staticColumn(node, names)?.expression;
    if (!expression) return null;
    const read = reachable([expression], childrenOf).flatMap((part) =>
      part.kind === "column" ? part.name.toLowerCase() : [],
    );
    const fields = [...new Set(read)].flatMap((name) => {
      const [type, another] = typeOfName(name).types ?? [];
      return type && !another ? { name, type } : [];
    });
    try {
      return typed(typeOfExpression(expression, structOf(fields)));
    } catch (error) {
      if (error instanceof AnalysisError) return null;
      throw error;
    }
  };
}

export function readColumn(node: TS.Expression, builder: Builder): ColumnNode {
  const { names } = builder;
  if (!ts.isCallExpression(node)) return { kind: "opaque", args: [] };
  const args = (): Column[] => builder.columns(node.arguments);
  const definition = names.valueOf(node.expression);
  if (isUdfDefinition(definition, names)) {
    const type = orRefusal(() => declaredTypeOf(definition, names));
    const typing = type instanceof Refusal ? UNTYPED : typed(type);
    // The engine calls a UDF at each of its places, and nothing says that it gives one value.
    const udf = { name: null, typing, isDeterministic: false, mayCall: () => true };
    return { kind: "udf", udf, args: args() };
  }
  const exported = names.engineNameOf(node.expression);
  if (exported !== null) return builtinCall(exported, node, builder);
  const method = asMethodCall(node);
  if (method && isColumnMethod(method.name)) return methodCall(method, builder);
  return { kind: "opaque", args: args() };
}

function builtinCall(exported: string, call: TS.CallExpression, builder: Builder): ColumnNode {
  const [first] = call.arguments;
  if (first && (exported === "col" || exported === "lit"))
    return { kind: "either", options: [builder.column(first, exported === "col")] };
  if (first && exported === "expr")
    return { kind: "either", options: [sqlColumn(first, builder.names)] };

  const given: unknown = Reflect.get(engine, exported);
  const isByName = exported === "callFunction";
  const called =
    isByName && first ? constantString(first, builder.names)?.toLowerCase() : undefined;
  const builtin =
    typeof given === "function" && "builtin" in given
      ? (given.builtin as Builtin)
      : findBuiltin(called ?? "");
  const name = builtin?.name ?? exported.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  const args = call.arguments.slice(Number(isByName)).flatMap((arg, position) => {
    const kind = builtin ? parameterKindAt(builtin, position) : "column";
    if (kind === "lambda") return makeColumn(lambdaOf(arg, builder), originOf(arg));
    return kind === "column" && name !== "when"
      ? builder.columns([arg])
      : builder.column(arg, false);
  });
  return { kind: "call", name, args };
}

function lambdaOf(node: TS.Expression, builder: Builder): ColumnNode {
  const body = builder.names.functionOf(node)?.body;
  return body && !ts.isBlock(body)
    ? { kind: "lambda", body: builder.column(body, false) }
    : { kind: "opaque", args: [] };
}

function methodCall({ name, receiver, call }: MethodCall, builder: Builder): ColumnNode {
  const operand = builder.column(receiver, false);
  const [first] = call.arguments;
  const text = first ? constantString(first, builder.names) : null;
  if (name === "alias" || name === "as") return { kind: "alias", operand, names: [[text]] };
  if (name === "cast" || name === "tryCast") {
    const typing = text === null ? UNTYPED : typeNamed(text);
    return { kind: "cast", operand, typing, isLenient: name === "tryCast" };
  }
  const args = [operand, ...call.arguments.map((arg) => builder.column(arg, false))];
  if (name === "when" || name === "otherwise") {
    // The earlier branches count as one, whose condition isn't shown.
    const unseen = makeColumn({ kind: "literal", type: null }, originOf(call));
    return { kind: "call", name: "when", args: [unseen, ...args] };
  }
  const own = Object.hasOwn(OPERATORS, name) ? OPERATORS[name] : undefined;
  return { kind: "call", name: own ?? name.toLowerCase(), args };
}
