/** Tells Spark's objects on the driver from sets, pandas' frames and all else. */
import { calleesOf } from "../names/arguments.js";
import { definitionsOf } from "../names/definitions.js";
import { candidatesOf, type Circumstances, type Denotation } from "../names/denotation.js";
import { moduleOf, textOf, variableOf } from "../names/project.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { returnedExpressions } from "../syntax/walk.js";

export type SparkObject = "SparkSession" | "SparkContext" | "DataFrame" | "RDD";
/** `other` is certainly none of them, and null may be anything. */
export type ObjectKind = SparkObject | "other" | null;
/** A `reader` is `spark.read`, or any other step on the way to a DataFrame. */
type Kind = ObjectKind | "reader";

const CLASSES: readonly (readonly [RegExp, SparkObject])[] = [
  [/^pyspark\.([\w.]+\.)?(SparkSession|SQLContext|HiveContext)\b/, "SparkSession"],
  [/^databricks\.(connect\.DatabricksSession\b|sdk\.runtime\.spark$)/, "SparkSession"],
  [/^pyspark\.([\w.]+\.)?SparkContext\b/, "SparkContext"],
  [/^pyspark\.sql\.DataFrame$/, "DataFrame"],
  [/^pyspark\.([\w.]+\.)?RDD$/, "RDD"],
];

/** What notebooks and shells define, and what everybody calls such a parameter. */
const USUAL_NAMES: Readonly<Record<string, SparkObject>> = {
  spark: "SparkSession",
  spark_session: "SparkSession",
  sqlContext: "SparkSession",
  sc: "SparkContext",
  spark_context: "SparkContext",
};

/** The methods that give a DataFrame, and that no other common object has. */
const TELLING_METHODS = new RegExp(
  String.raw`^(withColumns?(Renamed)?|selectExpr|unionByName|unionAll|crossJoin|dropDuplicates` +
    String.raw`|exceptAll|createDataFrame|toDF|applyInPandas|mapInPandas)$`,
);
const KEEPS_KIND = new RegExp(
  String.raw`^(filter|distinct|union|join|cache|persist|repartition|coalesce|sample|subtract` +
    String.raw`|checkpoint|localCheckpoint)$`,
);
const KEEPS_FRAME =
  /^(select|where|drop|dropna|fillna|replace|limit|sort|orderBy|alias|agg|transform|intersect|drop_duplicates)$/;
const MAKES_RDD = /^(parallelize|emptyRDD|textFile|wholeTextFiles|binaryFiles|sequenceFile)$/;
const KEEPS_RDD = /^(map|flatMap|mapValues|mapPartitions\w*|\w+ByKey|zipWithIndex|keyBy|keys)$/;
const OTHER_LIBRARIES =
  /^(builtins|pandas|numpy|shapely|geopandas|polars|collections|sqlalchemy)\./;

/** These have a `select` too. */
const OTHER_FRAMES = /\b(polars|sqlalchemy|peewee|ibis|pyflink|pyarrow|bs4|selenium|ee)\b/;
const FRAME_USES =
  /^(select|write|writeTo|printSchema|toPandas|createOrReplaceTempView|orderBy|groupBy)$/;

function classNamed(name: string | null): SparkObject | null {
  return CLASSES.find(([pattern]) => pattern.test(name ?? ""))?.[1] ?? null;
}

function annotated(annotation: Ast.Expression | null): Kind {
  const named = annotation?.type === "Subscript" ? annotation.value : annotation;
  const name = named && likelyExternalName(named);
  const isOther = OTHER_LIBRARIES.test(name ?? "") || /^typing\.(Frozen)?Set$/.test(name ?? "");
  return classNamed(name) ?? (isOther ? "other" : null);
}

function usualKind(name: string): Kind {
  return Object.hasOwn(USUAL_NAMES, name) ? (USUAL_NAMES[name] ?? null) : null;
}

/** The one kind that those which are known have. */
function agreed(kinds: readonly Kind[]): Kind {
  const known = new Set(kinds.filter((kind) => kind !== null));
  return known.size > 1 ? "other" : ([...known][0] ?? null);
}

const MOST_STEPS = 400;

class Classifier {
  private readonly answers = new Map<Ast.Node, Kind>();

  kindOf(node: Ast.Expression, circumstances?: Circumstances): Kind {
    if (this.answers.has(node) || this.answers.size > MOST_STEPS)
      return this.answers.get(node) ?? null;
    this.answers.set(node, null);
    const kind = this.classify(node, circumstances);
    this.answers.set(node, kind);
    return kind;
  }

  private classify(node: Ast.Expression, circumstances?: Circumstances): Kind {
    switch (node.type) {
      case "Name": {
        const isGiven = definitionsOf(node).every(({ kind }) => kind === "unseen");
        // `sc` is too short a name to trust in a file that doesn't speak of Spark.
        if (isGiven && /spark/i.test(moduleOf(node).text)) return usualKind(node.id);
        return this.denoted(resolve(node, circumstances), node);
      }
      case "Attribute":
        return this.denoted(resolve(node, circumstances), node) ?? this.member(node, circumstances);
      case "Call":
        return this.result(node, circumstances);
      case "IfExp":
        return agreed([this.kindOf(node.body), this.kindOf(node.orelse)]);
      case "Constant":
        return node.value === null ? null : "other";
      default:
        return /^(Set|List|Dict|Tuple)(Comp)?$/.test(node.type) ? "other" : null;
    }
  }

  private denoted(denotation: Denotation, asked: Ast.Expression): Kind {
    const kindOfOne = (each: Denotation): Kind => {
      if (each.kind === "external")
        return each.name.endsWith(".spark") ? classNamed(each.name) : null;
      if (each.kind === "instance") return each.creation ? "other" : null;
      if (each.kind === "value")
        return each.expression === asked ? null : this.kindOf(each.expression);
      if (each.kind !== "parameter") return null;
      const { annotation, name } = each.parameter;
      return annotated(annotation) ?? (name.id === "sc" ? null : usualKind(name.id));
    };
    return agreed(candidatesOf(denotation).map(kindOfOne));
  }

  private member({ value, attr }: Ast.Attribute, circumstances?: Circumstances): Kind {
    if (attr === "sparkContext") return "SparkContext";
    if (attr === "sparkSession" || attr === "spark_session") return "SparkSession";
    if (attr === "rdd") return "RDD";
    if (!/^(read|readStream|na)$/.test(attr)) return null;
    const owner = this.kindOf(value, circumstances);
    return owner === (attr === "na" ? "DataFrame" : "SparkSession") ? "reader" : null;
  }

  private result(call: Ast.Call, circumstances?: Circumstances): Kind {
    const { func } = call;
    const name = likelyExternalName(func);
    if (name === "pyspark.sql.functions.broadcast") return "DataFrame";
    if (name !== null) {
      if (OTHER_LIBRARIES.test(name)) return name === "builtins.getattr" ? null : "other";
      const isMaker = /(Session|Context|DataFrame|getOrCreate|getActiveSession|active)$/.test(name);
      return isMaker ? classNamed(name) : null;
    }
    const callees = calleesOf(call);
    if (callees) {
      const results = callees.flatMap(({ node }) => [
        node.type === "FunctionDef" ? annotated(node.returns) : null,
        ...returnedExpressions(node).map((each) => each && this.kindOf(each)),
      ]);
      return resolve(call).kind === "instance" ? "other" : agreed(results);
    }
    return func.type === "Attribute" ? this.methodResult(func, circumstances) : null;
  }

  private methodResult({ value, attr }: Ast.Attribute, circumstances?: Circumstances): Kind {
    if (TELLING_METHODS.test(attr)) return "DataFrame";
    if (/^(toPandas|collect|collectAsMap|to_dict|tolist)$/.test(attr)) return "other";
    if (attr === "getOrCreate") {
      return /\b(SparkSession|DatabricksSession)\b/.test(textOf(value)) ? "SparkSession" : null;
    }
    const owner = this.kindOf(value, circumstances);
    switch (owner) {
      case "SparkSession":
        return /^(sql|table|range)$/.test(attr) ? "DataFrame" : null;
      case "SparkContext":
        return MAKES_RDD.test(attr) ? "RDD" : null;
      case "reader":
        return /^(options?|format|schema|pivot)$/.test(attr) ? "reader" : "DataFrame";
      case "DataFrame":
        if (/^group[bB]y$/.test(attr)) return "reader";
        return KEEPS_KIND.test(attr) || KEEPS_FRAME.test(attr) ? owner : null;
      case "RDD":
        return KEEPS_KIND.test(attr) || KEEPS_RDD.test(attr) ? owner : null;
      case null:
        return attr === "select" && !OTHER_FRAMES.test(moduleOf(value).text) ? "DataFrame" : null;
      default:
        return attr === "union" ? owner : null;
    }
  }
}

/** What the code that made a value shows it to be. */
export function objectKindOf(node: Ast.Expression, circumstances?: Circumstances): ObjectKind {
  const kind = new Classifier().kindOf(node, circumstances);
  return kind === "reader" ? null : kind;
}

/** Whether the code calls something on the variable that a DataFrame of Spark's has, and little else. */
export function isUsedAsFrame(name: Ast.Name): boolean {
  return variableOf(name).loads.some(
    ({ parent }) =>
      parent?.type === "Attribute" &&
      (TELLING_METHODS.test(parent.attr) || FRAME_USES.test(parent.attr)),
  );
}
