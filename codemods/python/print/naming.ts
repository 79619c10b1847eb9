/**
 * Spark 3.5 names a column that has no alias by printing its expression. Within `F.get`, `F.btrim`
 * and a few more, it then asks each of their kind for its type before any name is resolved, and
 * fails. Such a call goes through `call_function`, which Spark leaves alone until it is resolved.
 */

import { isAtLeast, type SparkVersion } from "../../../compiler/target.js";
import { isCall, type Term } from "../../../compiler/terms/term.js";
import { findBuiltin } from "../../../engine/builtins/registry.js";

const OWN_TYPE = ["split", "regexp_extract_all"];
const TYPE_OF_FIRST = ["filter", "array_remove", "array_distinct", "sort_array", "slice"];

export function breaksNaming(term: Term, spark: SparkVersion): boolean {
  if (term.kind !== "call" || isAtLeast(spark, "4.0")) return false;
  return findBuiltin(term.name)?.isTypedEarly === true && !isTypedAsBuilt(term.args[0]);
}

function isTypedAsBuilt(term: Term | undefined): boolean {
  if (!term) return false;
  if (["literal", "captured", "cast"].includes(term.kind) || isCall(term, ...OWN_TYPE)) return true;
  if (isCall(term, "array", "map")) return term.args.every(({ kind }) => kind === "literal");
  return isCall(term, ...TYPE_OF_FIRST) && isTypedAsBuilt(term.args[0]);
}
