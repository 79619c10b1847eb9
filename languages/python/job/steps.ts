/** Reads the code that makes a DataFrame. */
import { BIGINT, STRING } from "../../../engine/types.js";
import type { Boundary, Column, ColumnNode, Frame, FrameNode } from "../../../job/graph.js";
import { outputNameOf } from "../../../job/names.js";
import { makeColumn } from "../../../job/nodes.js";
import { typed } from "../../../job/typings.js";
import { likelyExternalName } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { isMethodCall, type MethodCall } from "../syntax/forms.js";
import { evaluate } from "../udfs/values/evaluate.js";
import { affixesOf, displayValue, evaluateArgument } from "../udfs/values/containers.js";
import * as K from "../udfs/values/known.js";
import { type Builder, originOf } from "./builder.js";
import { columnArguments, columnsIn, namesOf } from "./columns.js";
import { formOf, isFrame } from "./forms.js";
import { columnOfParameter, columnOfSchema, MAYBE_THERE, sourceOf } from "./sources.js";
import { unknownBoundary, unseenStepsAt } from "./sources.js";
import { sqlExpression, tableNamed } from "./sql.js";
import { outputsOf } from "./transformers.js";

/** Methods that keep every column, with its place and its type. */
const KEEPING = new RegExp(
  String.raw`^(limit|offset|distinct|dropDuplicates(WithinWatermark)?|drop_duplicates|fillna|fill|replace` +
    String.raw`|coalesce|cache|persist|unpersist|checkpoint|localCheckpoint|sample|hint|withWatermark` +
    String.raw`|withMetadata)$`,
);
/** They keep every column too, and compute the Columns that they are given. */
const KEYED = /^(orderBy|sort|sortWithinPartitions|repartition(ByRange)?|sampleBy|observe)$/;
export const GROUPING = /^(group[bB]y|rollup|cube)$/;
export const COMBINING = /^(union(All|ByName)?|intersect(All)?|exceptAll|subtract|join|crossJoin)$/;
const AGGREGATING = /^(agg|count|sum|avg|mean|min|max)$/;
/** Methods after which a column of the same name may have another type. */
const RETYPING =
  /^(pivot|unpivot|melt|transpose|crosstab|applyInPandasWithState|transformWithState\w*)$/;

/** A value that is no code: what a caller passes, None, or what can't be followed. */
export function frameOfValue(known: K.Known, builder: Builder): FrameNode {
  if (known.kind === "constant" && known.value === null) return { kind: "either", options: [] };
  if (known.kind !== "input")
    return { kind: "opaque", inputs: [], columns: [], ...unknownBoundary(null, builder) };
  return {
    kind: "source",
    column: (name) => columnOfParameter(name, known.parameter, builder),
    unseenSteps: unseenStepsAt(builder),
  };
}

export function readStep({ node, environment }: K.Code, builder: Builder): FrameNode | null {
  const same = (frame: Ast.Expression): FrameNode => ({
    kind: "either",
    options: [builder.frameAt(frame, environment)],
  });
  if (node.type === "Attribute" && node.attr === "na") return same(node.value);
  if (node.type === "Subscript") return subscripted(node, environment, builder);
  if (node.type !== "Call") return null;
  if (likelyExternalName(node.func) === "pyspark.sql.functions.broadcast" && node.args[0])
    return same(node.args[0]);
  if (!isMethodCall(node)) return null;

  if (node.func.attr === "sql")
    return { kind: "either", options: builder.queryAt(node, environment).slice(-1) };
  const source = sourceOf(node, environment, builder);
  if (node.func.attr === "table") {
    const name = K.stringOf(evaluateArgument(node, 0, "tableName", environment) ?? K.UNKNOWN);
    return tableNamed(name, node, source ?? unknownBoundary(node, builder), builder);
  }
  if (source) return { kind: "source", ...source };
  return new StepReader(node, environment, builder).read();
}

/** `df[condition]` and `df[["a", "b"]]` */
function subscripted(
  { value, slice }: Ast.Subscript,
  environment: K.Environment,
  builder: Builder,
): FrameNode | null {
  const key = evaluate(slice, environment);
  const input = builder.frameAt(value, environment);
  if (key.every((known) => formOf(known) === "column"))
    return { kind: "filter", input, condition: builder.column(key, slice) };
  const isList = key.every(({ kind }) => kind === "sequence" || kind === "many");
  return isList ? { kind: "project", input, items: columnsIn(key, slice, builder) } : null;
}

/** One call of a DataFrame's method. */
class StepReader {
  private readonly input: Frame;

  constructor(
    private readonly call: MethodCall,
    private readonly environment: K.Environment,
    private readonly builder: Builder,
  ) {
    this.input = builder.frameAt(call.func.value, environment);
  }

  /** Null for a method that we don't know. */
  read(): FrameNode | null {
    const { input } = this;
    const { attr: method, value: receiver } = this.call.func;
    const isOnNa = receiver.type === "Attribute" && receiver.attr === "na";
    if (method === "dropna" || (method === "drop" && isOnNa)) return this.withoutNulls();
    if (KEEPING.test(method) || isOnNa) return { kind: "keep", input, method, columns: [] };
    if (KEYED.test(method) || GROUPING.test(method))
      return { kind: "keep", input, method, columns: this.columns() };
    if (COMBINING.test(method)) return this.combined(method);
    if (AGGREGATING.test(method)) return this.aggregated(method);
    if (RETYPING.test(method)) return this.converted(() => MAYBE_THERE, this.columns());
    switch (method) {
      case "alias": {
        const alias = K.stringOf(this.argument(0, "alias"));
        return { kind: "keep", input, method, columns: [], alias };
      }
      case "filter":
      case "where":
        return { kind: "filter", input, condition: this.condition(this.argument(0, "condition")) };
      case "select":
        return { kind: "project", input, items: this.columns() };
      case "selectExpr":
        return { kind: "project", input, items: this.expressions() };
      case "withColumn":
        return this.extended([[this.argument(0, "colName"), this.argument(1, "col")]]);
      case "withColumns":
        return this.extended(this.entries());
      case "withColumnRenamed":
        return this.renamed([[this.argument(0, "existing"), this.argument(1, "new")]]);
      case "withColumnsRenamed":
        return this.renamed(this.entries());
      case "drop":
        return this.dropped();
      case "toDF":
        return this.relabeled();
      case "groupingSets": {
        const columns = columnsIn(
          displayValue(this.call.args.slice(1), this.environment),
          this.call,
          this.builder,
        );
        return {
          kind: "opaque",
          inputs: [input],
          columns,
          column: () => MAYBE_THERE,
          hasSubtotals: true,
        };
      }
      case "to":
        return this.converted((name) => columnOfSchema(this.argument(0, "schema"), name));
      case "mapInPandas":
      case "mapInArrow":
      case "applyInPandas":
      case "applyInArrow":
        return this.converted((name) => columnOfSchema(this.argument(1, "schema"), name));
      case "describe":
      case "summary":
        return this.converted(() => ({ ...typed(STRING), isPresent: false }));
      case "transform":
        return this.transformed();
      default:
        return null;
    }
  }

  private argument(index: number, keyword: string): K.Possible {
    return evaluateArgument(this.call, index, keyword, this.environment) ?? K.UNKNOWN;
  }

  private made(node: ColumnNode): Column {
    return makeColumn(node, originOf(this.call));
  }

  private columns(): Column[] {
    return columnsIn(columnArguments(this.call, this.environment), this.call, this.builder);
  }

  private expression(text: K.Possible): Column {
    const options = sqlExpression(text, this.call, this.environment, this.builder);
    return this.made({ kind: "either", options });
  }

  private expressions(): Column[] {
    const texts = columnArguments(this.call, this.environment);
    const items = K.itemsOf(texts)?.map((text) => this.expression(text));
    return items ?? [this.made({ kind: "many", item: this.expression(K.anyItemOf(texts)) })];
  }

  /** A condition may be SQL text. */
  private condition(value: K.Possible): Column {
    return value.some(K.isText) ? this.expression(value) : this.builder.column(value, this.call);
  }

  private entries(): readonly (readonly [K.Possible, K.Possible])[] {
    const given = this.argument(0, "colsMap");
    const mapping = K.only(given);
    return mapping?.kind === "mapping" ? mapping.entries : [[K.UNKNOWN, K.UNKNOWN]];
  }

  private extended(pairs: readonly (readonly [K.Possible, K.Possible])[]): FrameNode {
    const entries = pairs.map(([key, value]) => ({
      names: namesOf(key),
      affixes: key.map(affixesOf).join(""),
      column: this.builder.column(value, this.call),
    }));
    return { kind: "extend", input: this.input, entries };
  }

  private renamed(given: readonly (readonly [K.Possible, K.Possible])[]): FrameNode {
    const pairs = given.map(([from, to]) => ({ from: K.stringOf(from), to: K.stringOf(to) }));
    return { kind: "rename", input: this.input, pairs };
  }

  private dropped(): FrameNode {
    const given = displayValue(this.call.args, this.environment);
    const items = K.itemsOf(given);
    const taken = K.anyItemOf(given)
      .filter((known) => !K.isText(known))
      .map((known) => outputNameOf(this.builder.column([known], this.call)));
    const names = items?.filter((item) => item.some(K.isText)).map(K.stringOf) ?? [null];
    return { kind: "drop", input: this.input, names, taken };
  }

  private relabeled(): FrameNode {
    // An RDD's `toDF` takes a schema instead.
    const schema = this.argument(0, "schema");
    if (schema.every(({ kind }) => kind === "type"))
      return this.converted((name) => columnOfSchema(schema, name));
    const names = K.itemsOf(displayValue(this.call.args, this.environment))?.map(K.stringOf);
    const known = names?.every((name) => name !== null) ? names : null;
    return { kind: "relabel", input: this.input, names: known };
  }

  private converted(column: Boundary["column"], columns: readonly Column[] = []): FrameNode {
    return { kind: "opaque", inputs: [this.input], columns, column };
  }

  private withoutNulls(): FrameNode {
    const subset = evaluateArgument(this.call, 2, "subset", this.environment) ?? K.constant("*");
    const list = subset.every(K.isText) ? K.sequence([subset]) : subset;
    const args = columnsIn(list, this.call, this.builder);
    const condition = this.made({ kind: "call", name: "atleastnnonnulls", args });
    return { kind: "filter", input: this.input, condition };
  }

  private aggregated(method: string): FrameNode {
    const { input, builder, call } = this;
    const receivers = evaluate(call.func.value, this.environment);
    const grouped = K.only(receivers);
    const isGrouped =
      grouped?.kind === "code" &&
      isMethodCall(grouped.node) &&
      GROUPING.test(grouped.node.func.attr);
    const items = method === "agg" ? this.columns() : method === "count" ? [this.count()] : [];
    if (isGrouped) {
      const list = columnArguments(grouped.node, grouped.environment);
      return { kind: "aggregate", input, keys: columnsIn(list, grouped.node, builder), items };
    }
    if (method === "agg" && receivers.every(isFrame))
      return { kind: "aggregate", input, keys: [], items };
    return this.converted(() => MAYBE_THERE, items);
  }

  private count(): Column {
    const operand = this.made({ kind: "opaque", args: [], typing: typed(BIGINT) });
    return this.made({ kind: "alias", operand, names: [["count"]] });
  }

  private combined(method: string): FrameNode {
    const sides = {
      left: this.input,
      right: this.builder.frame(this.argument(0, "other"), this.call),
    };
    if (!/join/i.test(method))
      return { kind: "union", ...sides, isByName: method === "unionByName" };

    const given = (index: number, keyword: string): K.Possible | null =>
      evaluateArgument(this.call, index, keyword, this.environment);
    const how = K.stringOf(given(2, "how") ?? K.constant("inner"))?.toLowerCase() ?? null;
    const on = (given(1, "on") ?? []).flatMap((known) =>
      known.kind === "sequence" ? known.items.flat() : [known],
    );
    const keys = namesOf(on.filter((known) => formOf(known) !== "column"));
    const args = on.flatMap((known) =>
      K.isText(known) ? [] : this.builder.column([known], this.call),
    );
    const condition = args.length > 0 ? this.made({ kind: "call", name: "and", args }) : null;
    return { kind: "join", ...sides, how, keys, condition };
  }

  /** `transformer.transform(df)`. A function's `df.transform(step)` is followed as a value. */
  private transformed(): FrameNode | null {
    const { call, builder } = this;
    const outputs = outputsOf(evaluate(call.func.value, this.environment));
    if (!outputs || call.args.length + call.keywords.length > 1) return null;
    const last = new Map(outputs.map((output) => [output.name.toLowerCase(), output]));
    const entries = [...last.values()].map(({ name, typing }) => ({
      names: [name],
      column: this.made({ kind: "opaque", args: [], typing }),
    }));
    return { kind: "extend", input: builder.frame(this.argument(0, "dataset"), call), entries };
  }
}
