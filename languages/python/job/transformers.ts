/** The columns that the feature transformers of `pyspark.ml` add. */
import * as T from "../../../engine/types.js";
import { argumentAt } from "../names/arguments.js";
import { moduleOf, textOf, type PythonModule } from "../names/project.js";
import { likelyExternalName } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { findAll } from "../syntax/walk.js";
import { evaluate } from "../udfs/values/evaluate.js";
import { evaluateArgument } from "../udfs/values/containers.js";
import * as K from "../udfs/values/known.js";
import { typed, VECTOR, type Typing } from "../../../job/typings.js";

const VECTOR_MAKERS = new RegExp(
  String.raw`^(Vector(Assembler|Slicer|Indexer)|HashingTF|FeatureHasher|IDF|CountVectorizer|Word2Vec` +
    String.raw`|OneHotEncoder|(Standard|MinMax|MaxAbs|Robust)Scaler|Normalizer|PCA|DCT|PolynomialExpansion` +
    String.raw`|ElementwiseProduct|Interaction|\w+Selector)$`,
);
/** The names that models give their vectors by default. */
const USUAL_VECTORS = /^(features|probability|rawPrediction|topicDistribution)$/i;
const MOST_STAGES = 200;

export interface Output {
  readonly name: string;
  readonly typing: Typing;
}

function outputTypeOf({ func }: Ast.Call): Typing | null {
  const name = /^pyspark\.ml\.feature\.(\w+)$/.exec(likelyExternalName(func) ?? "")?.[1] ?? "";
  if (VECTOR_MAKERS.test(name)) return VECTOR;
  if (/^((Regex)?Tokenizer|StopWordsRemover|NGram)$/.test(name)) return typed(T.arrayOf(T.STRING));
  if (/^(StringIndexer|Bucketizer|QuantileDiscretizer)$/.test(name)) return typed(T.DOUBLE);
  return name === "IndexToString" ? typed(T.STRING) : null;
}

/** All that a transformer, a pipeline or its model adds to a frame. Null if that isn't known. */
export function outputsOf(transformer: K.Possible): Output[] | null {
  const outputs: Output[] = [];
  const stages = [transformer];
  for (const stage of stages) {
    const known = K.only(stage);
    if (known?.kind !== "code" || known.node.type !== "Call") return null;
    const { node, environment } = known;
    const argument = (keyword: string): K.Possible =>
      evaluateArgument(node, Infinity, keyword, environment) ?? K.UNKNOWN;
    const typing = outputTypeOf(node);
    if (typing) {
      const name = K.stringOf(argument("outputCol"));
      if (name === null || /\.set(OutputCol|Params)\b/.test(moduleOf(node).text)) return null;
      outputs.push({ name, typing });
    } else if (node.func.type === "Attribute" && node.func.attr === "fit") {
      stages.push(evaluate(node.func.value, environment));
    } else {
      const isPipeline = /^pyspark\.ml\.(pipeline\.)?Pipeline$/.test(
        likelyExternalName(node.func) ?? "",
      );
      const inner = isPipeline ? K.itemsOf(argument("stages")) : null;
      if (!inner || stages.length > MOST_STAGES) return null;
      stages.push(...inner);
    }
  }
  return outputs;
}

export function isVectorType(type: Ast.Expression): boolean {
  return evaluate(type).some(
    (known) => known.kind === "code" && /^[\w.]*VectorUDT\(/.test(textOf(known.node)),
  );
}

export function usesMachineLearning({ text }: PythonModule): boolean {
  return /pyspark(\.ml|\s+import\b.*\bml\b)/.test(text);
}

/** Whether a column whose descent is lost has the name of a vector. */
export function isNamedAsVector(name: string, module: PythonModule): boolean {
  if (!usesMachineLearning(module)) return false;
  const makesIt = (call: Ast.Call): boolean => {
    const output = argumentAt(call, Infinity, "outputCol");
    return (
      output !== null && K.stringOf(evaluate(output)) === name && outputTypeOf(call) === VECTOR
    );
  };
  return USUAL_VECTORS.test(name) || findAll(module.tree, "Call").some(makesIt);
}
