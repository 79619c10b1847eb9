/** Tells Columns, names and DataFrames apart by how they are written. */
import { namePartsOf } from "../../../job/names.js";
import { argumentAt } from "../names/arguments.js";
import { moduleOf, textOf, variableOf } from "../names/project.js";
import { likelyExternalName } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { udfsDenotedBy } from "../udfs/recognize.js";
import { evaluate, sparkFunctionOf } from "../udfs/values/evaluate.js";
import * as K from "../udfs/values/known.js";

export const COLUMN_METHODS = new RegExp(
  String.raw`^(alias|name|cast|astype|try_cast|when|otherwise|over|getItem|getField|withField|dropFields` +
    String.raw`|substr|isin|between|isNull|isNotNull|isNaN|eqNullSafe|contains|startswith|endswith|[ri]?like` +
    String.raw`|bitwise(AND|OR|XOR)|(asc|desc)(_nulls_(first|last))?)$`,
);
/** Those that no string, pandas object or DataFrame has. */
const TELLING_METHODS = /^(cast|try_cast|otherwise|over|getItem|getField|substr|isNull|isNotNull)$/;

/** Methods that give a DataFrame. */
export const FRAME_METHODS = new RegExp(
  String.raw`^(select\w*|withColumns?(Renamed)?|filter|where|join|crossJoin|union\w*|drop\w*|distinct|agg` +
    String.raw`|orderBy|sort|limit|sample|cache|persist|repartition|coalesce|fillna|toDF|createDataFrame` +
    String.raw`|sql|table|load|csv|json|parquet|orc|text|range|transform)$`,
);

export interface Reference {
  /** As written, with any dots and backticks. */
  readonly name: K.Possible;
  /** Set for `df.name` and `df["name"]`. */
  readonly frames: K.Possible | null;
  readonly receiver?: Ast.Expression;
}

/** A value that may name a column. `x.a` and `x["a"]` do, unless `x` is a Column. */
export function referenceOf(known: K.Known): Reference | null {
  if (K.isText(known)) return { name: [known], frames: null };
  if (known.kind !== "code") return null;
  const { node, environment } = known;
  if (node.type === "Call") {
    const name = /^col(umn)?$/.test(sparkFunctionOf(node) ?? "")
      ? argumentAt(node, 0, "col")
      : null;
    return name && { name: evaluate(name, environment), frames: null };
  }
  if (node.type !== "Attribute" && node.type !== "Subscript") return null;
  const frames = evaluate(node.value, environment);
  if (frames.some((frame) => formOf(frame) === "column")) return null;
  if (frames.some(mayBeStruct) && !isUsedAsFrame(node.value)) return null;
  if (!frames.every(mayBeFrame) || likelyExternalName(node) !== null) return null;
  const name =
    node.type === "Attribute" ? K.constant(node.attr) : evaluate(node.slice, environment);
  return { name, frames, receiver: node.value };
}

/** `df.a` in `df.a.b`. A frame held by an object, as in `self.df.a`, reads the same. */
function mayBeStruct(known: K.Known): boolean {
  if (known.kind !== "code") return false;
  return known.node.type === "Attribute" || known.node.type === "Subscript";
}

function mayBeFrame({ kind }: K.Known): boolean {
  return kind === "code" || kind === "input" || kind === "unknown";
}

/** Whether a value is certainly a DataFrame. */
export function isFrame(known: K.Known): boolean {
  if (known.kind === "input") {
    const { annotation } = known.parameter;
    return annotation !== null && likelyExternalName(annotation) === "pyspark.sql.DataFrame";
  }
  if (known.kind !== "code" || known.node.type !== "Call") return false;
  const { func } = known.node;
  return (
    func.type === "Attribute" && FRAME_METHODS.test(func.attr) && likelyExternalName(func) === null
  );
}

export function formOf(known: K.Known): "name" | "column" | "unknown" {
  if (K.isText(known)) return "name";
  if (known.kind === "input") {
    const { annotation } = known.parameter;
    return annotation && likelyExternalName(annotation) === "pyspark.sql.Column"
      ? "column"
      : "unknown";
  }
  return known.kind === "code" && isColumn(known) ? "column" : "unknown";
}

const DEEPEST_COLUMN = 200;
const decided = new WeakMap<K.Code, boolean>();
const deciding = new Set<K.Code>();

function isColumn(code: K.Code): boolean {
  // A variable that a loop builds from itself is what its other sources are.
  if (deciding.has(code)) return true;
  const known = decided.get(code);
  if (known !== undefined || deciding.size > DEEPEST_COLUMN) return known ?? false;
  deciding.add(code);
  try {
    const answer = isWrittenAsColumn(code);
    decided.set(code, answer);
    return answer;
  } finally {
    deciding.delete(code);
  }
}

function isWrittenAsColumn({ node, environment }: K.Code): boolean {
  const givesColumn = (part: Ast.Expression): boolean =>
    evaluate(part, environment).every((known) => formOf(known) === "column");
  switch (node.type) {
    case "Call": {
      const name = sparkFunctionOf(node);
      if (name !== null) return !/udt?f$|^(broadcast|UserDefinedFunction)$/.test(name);
      const { func } = node;
      if (/^pyspark\.ml\.functions\.\w+_to_\w+$/.test(likelyExternalName(func) ?? "")) return true;
      if (func.type === "Attribute" && COLUMN_METHODS.test(func.attr)) {
        return TELLING_METHODS.test(func.attr) || givesColumn(func.value);
      }
      return udfsDenotedBy(func, environment) !== null;
    }
    case "Attribute":
    case "Subscript": {
      const isPartOfFrame =
        evaluate(node.value, environment).every(isFrame) || isUsedAsFrame(node.value);
      const isMember =
        node.type === "Attribute" ? FRAME_MEMBERS.test(node.attr) : node.slice.type !== "Constant";
      if (isPartOfFrame && node.type === "Subscript") {
        return evaluate(node.slice, environment).every((key) => K.isText(key) || isOpaqueKey(key));
      }
      return (isPartOfFrame && !isMember) || givesColumn(node.value);
    }
    case "BinOp":
      return givesColumn(node.left) || givesColumn(node.right);
    case "Compare":
      return !/is|in/.test(node.ops.join()) && [node.left, ...node.comparators].some(givesColumn);
    case "UnaryOp":
      return node.op !== "not" && givesColumn(node.operand);
    default:
      return false;
  }
}

/** With a list or a Column, `df[x]` gives a frame, but then no UDF or function would take it. */
function isOpaqueKey({ kind }: K.Known): boolean {
  return kind === "unknown" || kind === "input";
}

const FRAME_MEMBERS = /^(columns|dtypes|schema|rdd|na|stat|write\w*|sparkSession|sql_ctx)$/;

/** Whether the same binding is the receiver of a method that only Spark's DataFrames have. */
function isUsedAsFrame(node: Ast.Expression): boolean {
  const same = node.type === "Attribute" ? moduleOf(node).scopes.attributes.get(node.attr) : null;
  const uses =
    node.type === "Name"
      ? variableOf(node).loads
      : same?.filter((use) => textOf(use) === textOf(node));
  return (uses ?? []).some(
    ({ parent }) =>
      parent?.type === "Attribute" && /^(withColumn\w*|select(Expr)?|groupBy)$/.test(parent.attr),
  );
}

/** The name of the top-level column that a value certainly is. */
export function columnNameOf(known: K.Known): string | null {
  const reference = referenceOf(known);
  const isSure = reference && (!reference.frames || formOf(known) === "column");
  const parts = isSure ? namePartsOf(K.stringOf(reference.name) ?? "") : null;
  return parts?.length === 1 && parts[0] !== "*" ? (parts[0] ?? null) : null;
}
