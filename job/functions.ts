/** The kinds of Spark's functions. A job may call any of them, and the engine has only some. */

import { findBuiltin } from "../engine/builtins/registry.js";

function words(text: string): readonly string[] {
  return text.trim().split(/\s+/);
}

/** Their columns have fixed names, such as `col` and `pos`. */
export const GENERATORS = words(`
  explode explode_outer posexplode posexplode_outer inline inline_outer json_tuple stack`);

/** They may give another value each time that they are computed. */
export const RANDOM = words(`
  rand randn random randstr uniform uuid shuffle monotonically_increasing_id reflect try_reflect
  java_method`);

const AGGREGATE = new RegExp(
  String.raw`^((try_)?(sum|avg)\w*|mean|(min|max)(_by)?|median|mode|(first|last|any)(_value)?|product` +
    String.raw`|(approx_)?(count|percentile)\w*|collect_\w+|\w*agg(_distinct)?|std\w*|var(iance|_\w+)|corr` +
    String.raw`|covar_\w+|regr_\w+|skewness|kurtosis|every|some|(bool|bit)_(and|x?or)|histogram_numeric)$`,
);

export function isAggregate(name: string): boolean {
  return AGGREGATE.test(name);
}

/** Spark may skip each of their arguments but the first. */
export const CONDITIONAL = words("when if coalesce nvl nvl2 ifnull nanvl and or");

/** They fail on no value, in ANSI mode either. The engine's table tells of its own built-ins. */
const TOTAL = words(`
  when != between ilike lcase ucase sql atleastnnonnulls struct array current_date current_timestamp input_file_name
  spark_partition_id monotonically_increasing_id rand randn asc desc`);

export function mayFail(name: string): boolean {
  return !TOTAL.includes(name) && (findBuiltin(name)?.canFail ?? true);
}

/** Functions for which only the first argument may be a column's name. */
const NAME_FIRST = words(`
  regexp_replace regexp_extract split to_date to_timestamp date_format trunc lpad rpad unix_timestamp
  from_unixtime from_utc_timestamp to_utc_timestamp translate from_json array_join get_json_object
  array_contains array_remove array_position substring_index instr encode decode lag lead element_at`);
/** Those for which every argument but the first may. */
const TEXT_FIRST = words("concat_ws format_string date_trunc locate call_udf call_function");

/** Whether a string in this place names a column, and is no literal. */
export function takesName(builtin: string, position: number): boolean {
  if (builtin === "lit" || builtin === "when") return false;
  if (NAME_FIRST.includes(builtin)) return position === 0;
  return position > 0 || !TEXT_FIRST.includes(builtin);
}
