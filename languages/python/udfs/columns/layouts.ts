/** The order of a frame's columns, which `union` and `toDF` go by. */
import { DepthLimit } from "../../names/project.js";
import { displayValue, evaluate, evaluateArgument } from "../values/evaluate.js";
import * as K from "../values/known.js";
import { asType } from "../values/spark-types.js";
import { columnArguments } from "./functions.js";
import { isSameName, outputNameOf } from "./projections.js";

/** Methods that keep every column, with its place and its type. */
export const KEEPING = new RegExp(
  String.raw`^(filter|where|limit|offset|distinct|dropDuplicates|drop_duplicates|dropna|fillna|fill|replace` +
    String.raw`|orderBy|sort|sortWithinPartitions|repartition(ByRange)?|coalesce|cache|persist|unpersist` +
    String.raw`|checkpoint|localCheckpoint|sample|sampleBy|alias|hint|withWatermark|withMetadata)$`,
);
export const POSITIONAL = /^(union(All)?|intersect(All)?|exceptAll|subtract)$/;

/** The names in order, or else the frame whose unknown order it shares. */
export type Layout = readonly string[] | K.Known | null;

const descent = new DepthLimit(200);

export function isListed(layout: Layout): layout is readonly string[] {
  return Array.isArray(layout);
}

export function layoutOf(frames: K.Possible): Layout {
  const frame = K.only(frames);
  if (frame?.kind !== "code") return frame?.kind === "input" ? frame : null;
  return descent.run(() => layoutOfStep(frame), null) ?? frame;
}

export function namesIn(items: readonly K.Possible[] | null): string[] | null {
  const names = items?.map(K.stringOf);
  return names?.every((name) => name !== null) ? names : null;
}

function layoutOfStep({ node, environment }: K.Code): Layout {
  if (node.type !== "Call" || node.func.type !== "Attribute") return null;
  const { attr, value: receiver } = node.func;
  const argument = (index: number, keyword: string): K.Possible =>
    evaluateArgument(node, index, keyword, environment) ?? K.UNKNOWN;
  const given = (): string[] | null => namesIn(K.itemsOf(displayValue(node.args, environment)));
  if (attr === "select") {
    const items = K.itemsOf(columnArguments(node, environment))?.map(K.only);
    const names = items?.map((item) => item && outputNameOf(item));
    return names?.every((name) => name !== null) ? names : null;
  }
  if (attr === "createDataFrame") {
    const type = asType(K.only(argument(1, "schema")))?.type;
    if (type?.kind === "struct") return type.fields.map(({ name }) => name);
    // With fewer names than cells, Spark names the other columns itself.
    const names = namesIn(K.itemsOf(argument(1, "schema")));
    const [row = K.UNKNOWN] = K.itemsOf(argument(0, "data")) ?? [];
    return K.only(row)?.kind === "sequence" && K.itemsOf(row)?.length === names?.length
      ? names
      : null;
  }
  const isSame = KEEPING.test(attr) || POSITIONAL.test(attr);
  if (!isSame && !/^(toDF|drop|withColumn(Renamed)?)$/.test(attr)) return null;
  const earlier = layoutOf(evaluate(receiver, environment));
  if (isSame) return earlier;
  if (!isListed(earlier)) return null;
  if (attr === "toDF") return given();
  if (attr === "drop") {
    const dropped = given();
    return dropped && earlier.filter((name) => !dropped.some((each) => isSameName(each, name)));
  }
  const name = K.stringOf(argument(0, attr === "withColumn" ? "colName" : "existing"));
  if (name === null) return null;
  if (attr === "withColumn") {
    return earlier.some((each) => isSameName(each, name)) ? earlier : [...earlier, name];
  }
  const renamed = K.stringOf(argument(1, "new"));
  return renamed === null ? null : earlier.map((each) => (isSameName(each, name) ? renamed : each));
}
