/** Reads the code that makes a DataFrame. */

import { BIGINT } from "../../../engine/types.js";
import type { Column, Entry, FrameNode } from "../../../job/graph.js";
import { makeColumn } from "../../../job/nodes.js";
import { typed } from "../../../job/typings.js";
import { type TS, ts } from "../morph.js";
import { asMethodCall, type MethodCall } from "../syntax.js";
import { constantString } from "../udfs/definitions.js";
import { type Builder, originOf } from "./builder.js";
import { isText, sqlColumn } from "./columns.js";
import { boundaryOf, unknownBoundary } from "./hints.js";

export function readStep(node: TS.Expression, builder: Builder): FrameNode {
  const { names } = builder;
  if (ts.isCallExpression(node) && names.engineNameOf(node.expression) !== null)
    return { kind: "source", ...boundaryOf(node, builder) };
  const method = asMethodCall(node);
  return (
    (method && stepOf(method, builder)) ?? {
      kind: "opaque",
      inputs: [],
      columns: [],
      ...unknownBoundary(builder),
    }
  );
}

function stepOf({ name: method, receiver, call }: MethodCall, builder: Builder): FrameNode | null {
  const { names } = builder;
  const input = builder.frame(receiver);
  const [first, second, third] = call.arguments;
  const text = (node: TS.Expression | undefined): string | null =>
    node ? constantString(node, names) : null;
  switch (method) {
    case "limit":
    case "distinct":
    case "dropDuplicates":
    case "cache":
      return { kind: "keep", input, method, columns: [] };
    case "orderBy":
    case "sort":
    case "groupBy":
      return { kind: "keep", input, method, columns: builder.columns(call.arguments) };
    case "filter":
    case "where": {
      if (!first) return null;
      const condition = isText(first, names)
        ? sqlColumn(first, names)
        : builder.column(first, false);
      return { kind: "filter", input, condition };
    }
    case "select":
      return { kind: "project", input, items: builder.columns(call.arguments) };
    case "selectExpr":
      return { kind: "project", input, items: call.arguments.map((arg) => sqlColumn(arg, names)) };
    case "withColumn": {
      if (!second) return null;
      const entries = [{ names: [text(first)], column: builder.column(second, false) }];
      return { kind: "extend", input, entries };
    }
    case "withColumns":
      return first ? { kind: "extend", input, entries: entriesOf(first, builder) } : null;
    case "withColumnRenamed":
      return { kind: "rename", input, pairs: [{ from: text(first), to: text(second) }] };
    case "toDF": {
      const labels = call.arguments.map(text);
      return {
        kind: "relabel",
        input,
        names: labels.every((each) => each !== null) ? labels : null,
      };
    }
    case "drop":
      return { kind: "drop", input, names: call.arguments.map(text), taken: [] };
    case "union":
    case "unionByName":
      if (!first) return null;
      return {
        kind: "union",
        left: input,
        right: builder.frame(first),
        isByName: method !== "union",
      };
    case "join":
    case "crossJoin": {
      if (!first) return null;
      const on = second && names.valueOf(second);
      const isKeys = on !== undefined && (isText(on, names) || ts.isArrayLiteralExpression(on));
      const keys = on && ts.isArrayLiteralExpression(on) ? on.elements.map(text) : [text(on)];
      return {
        kind: "join",
        left: input,
        right: builder.frame(first),
        how: third ? text(third) : "inner",
        keys: isKeys || (on && !ts.isCallExpression(on)) ? keys : [],
        condition: on && !isKeys ? builder.column(on, false) : null,
      };
    }
    case "agg":
    case "count": {
      const grouping = asMethodCall(names.valueOf(receiver));
      const isSeen = grouping !== null;
      const given = grouping?.name === "groupBy" ? builder.columns(grouping.call.arguments) : [];
      const keys = isSeen ? given : [makeColumn({ kind: "opaque", args: [] }, originOf(call))];
      const items = method === "agg" ? builder.columns(call.arguments) : [countAt(call)];
      return { kind: "aggregate", input, keys, items };
    }
    default:
      return null;
  }
}

function countAt(call: TS.Node): Column {
  const operand = makeColumn({ kind: "opaque", args: [], typing: typed(BIGINT) }, originOf(call));
  return makeColumn({ kind: "alias", operand, names: [["count"]] }, originOf(call));
}

function entriesOf(given: TS.Expression, builder: Builder): Entry[] {
  const unknown = {
    names: [null],
    column: makeColumn({ kind: "opaque", args: [] }, originOf(given)),
  };
  if (!ts.isObjectLiteralExpression(given)) return [unknown];
  return given.properties.map((property): Entry => {
    if (ts.isShorthandPropertyAssignment(property))
      return { names: [property.name.text], column: builder.column(property.name, false) };
    if (!ts.isPropertyAssignment(property)) return unknown;
    const { name, initializer } = property;
    const key = ts.isComputedPropertyName(name)
      ? constantString(name.expression, builder.names)
      : name.text;
    return { names: [key], column: builder.column(initializer, false) };
  });
}
