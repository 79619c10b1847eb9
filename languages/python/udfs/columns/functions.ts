/** The result types of `pyspark.sql.functions`. */
import * as T from "../../../../engine/types.js";
import type * as Ast from "../../syntax/ast.js";
import { typeOfSqlText } from "../sql/expressions.js";
import { displayValue, evaluateArgument } from "../values/evaluate.js";
import * as K from "../values/known.js";
import { outputNameOf } from "./projections.js";
import { commonTypes } from "./type-rules.js";
import {
  arrayOf,
  elementOf,
  mapTypes,
  some,
  typed,
  UNTYPED,
  type Scene,
  type Typing,
} from "./type-sets.js";
import { typeNamedBy, typeOfColumn, typeOfOperand, typeOfSubstring } from "./typing.js";

/** The functions whose type doesn't depend on their arguments. */
export const FIXED_RESULTS: readonly (readonly [T.DataType, string])[] = [
  [
    T.STRING,
    `lower upper lcase ucase initcap trim ltrim rtrim btrim concat_ws regexp_replace regexp_extract
     regexp_substr translate substring_index split_part repeat format_string format_number soundex
     md5 sha1 sha2 base64 hex bin conv decode date_format from_unixtime to_json get_json_object
     array_join input_file_name`,
  ],
  [
    T.INT,
    `length char_length instr locate ascii levenshtein size array_size hash year quarter month day
     dayofmonth dayofweek dayofyear weekday weekofyear hour minute second datediff date_diff
     row_number rank dense_rank ntile spark_partition_id regexp_count`,
  ],
  [
    T.BIGINT,
    `count countDistinct count_distinct approx_count_distinct count_if unix_timestamp xxhash64 crc32
     monotonically_increasing_id array_position`,
  ],
  [
    T.DOUBLE,
    `sqrt cbrt exp log log2 log10 log1p pow power sin cos tan asin acos atan atan2 hypot degrees
     radians rint rand randn months_between stddev stddev_pop stddev_samp variance var_pop var_samp
     corr percent_rank cume_dist`,
  ],
  [T.BOOLEAN, "isnan isnull array_contains arrays_overlap exists forall"],
  [T.DATE, "to_date current_date date_add date_sub add_months last_day next_day trunc make_date"],
  [
    T.TIMESTAMP,
    "to_timestamp current_timestamp date_trunc from_utc_timestamp to_utc_timestamp timestamp_seconds",
  ],
  [T.BINARY, "unbase64 unhex encode"],
  [T.arrayOf(T.STRING), "split regexp_extract_all"],
];

const FIXED = new Map(
  FIXED_RESULTS.flatMap(([type, names]) => names.split(/\s+/).map((name) => [name, type] as const)),
);

export function fixedResultOf(name: string): T.DataType | undefined {
  return FIXED.get(name);
}

type Rule = (type: T.DataType) => T.DataType | null;

const sameArray: Rule = (type) => (type.kind === "array" ? type : null);
const isPlainNumber = (type: T.DataType): boolean => T.isIntegral(type) || T.isFloating(type);

/** The functions that pass values through, and with them whatever is known of their shape. */
const BY_FIRST_TYPING: readonly (readonly [RegExp, (typing: Typing) => Typing])[] = [
  [/^(min|max|first|last|lag|lead|min_by|max_by|any_value)$/, (typing) => typing],
  [/^(collect_(list|set)|array_agg|array_repeat)$/, arrayOf],
  [
    /^(array_distinct|array_sort|sort_array|array_compact|slice|shuffle|filter)$/,
    (typing) => arrayOf(elementOf(typing)),
  ],
  [/^(explode|explode_outer|array_min|array_max|get)$/, elementOf],
  [/^flatten$/, (typing) => arrayOf(elementOf(elementOf(typing)))],
  [/^(arrays_zip|map_entries)$/, () => arrayOf(some("struct"))],
];

/** The functions whose type follows from that of their first argument. */
const BY_FIRST_ARGUMENT: readonly (readonly [RegExp, Rule])[] = [
  [/^(abs|round|bround)$/, (type) => (isPlainNumber(type) ? type : null)],
  [/^sum$/, (type) => (T.isIntegral(type) ? T.BIGINT : T.isFloating(type) ? T.DOUBLE : null)],
  [/^(avg|mean)$/, (type) => (isPlainNumber(type) ? T.DOUBLE : null)],
  [
    /^(try_)?element_at$/,
    (type) => (type.kind === "map" ? type.value : type.kind === "array" ? type.element : null),
  ],
  [/^map_keys$/, (type) => (type.kind === "map" ? T.arrayOf(type.key) : null)],
  [/^map_values$/, (type) => (type.kind === "map" ? T.arrayOf(type.value) : null)],
  [/^reverse$/, (type) => (type.kind === "string" ? type : sameArray(type))],
];

const KINDS: readonly (readonly [RegExp, T.DataType["kind"]])[] = [
  [
    /^(collect_(list|set)|array(_(distinct|sort|compact|union|except|intersect|remove|repeat))?)$/,
    "array",
  ],
  [
    /^(arrays_zip|sort_array|slice|flatten|sequence|transform|filter|map_(keys|values|entries))$/,
    "array",
  ],
  [/^(create_map|map_from_arrays|map_from_entries|map_concat|str_to_map)$/, "map"],
  [/^(struct|named_struct|window)$/, "struct"],
];

export function typeOfBuiltin(
  name: string,
  call: Ast.Call,
  environment: K.Environment,
  scene: Scene,
): Typing {
  const fixed = FIXED.get(name);
  if (fixed) return typed(fixed);
  const typing = typeFromArguments(name, call, environment, scene);
  const kind = KINDS.find(([names]) => names.test(name))?.[1];
  return !typing.types && kind ? { ...typing, kind } : typing;
}

/** The arguments of a function that takes columns one by one or in one list. */
export function columnArguments(call: Ast.Call, environment: K.Environment): K.Possible {
  const given = displayValue(call.args, environment);
  const [first, ...others] = K.itemsOf(given) ?? [];
  const isList =
    first &&
    others.length === 0 &&
    first.every(({ kind }) => kind === "sequence" || kind === "many");
  return isList ? first : given;
}

function typeFromArguments(
  name: string,
  call: Ast.Call,
  environment: K.Environment,
  scene: Scene,
): Typing {
  const argument = (index: number, keyword: string): K.Possible =>
    evaluateArgument(call, index, keyword, environment) ?? K.UNKNOWN;
  const first = (): Typing => typeOfColumn(argument(0, "col"), scene);
  const items = (): readonly K.Possible[] | null => K.itemsOf(columnArguments(call, environment));
  const common = (): Typing => {
    const typings = items()?.map((item) => typeOfColumn(item, scene));
    return typings?.length ? commonTypes(typings) : UNTYPED;
  };

  const rule = BY_FIRST_ARGUMENT.find(([names]) => names.test(name))?.[1];
  const hasDefault = /^(lag|lead)$/.test(name) && evaluateArgument(call, 2, "default", environment);
  if (rule) return mapTypes(first(), rule);
  const passing = BY_FIRST_TYPING.find(([names]) => names.test(name))?.[1];
  if (passing) return hasDefault ? UNTYPED : passing(first());
  switch (name) {
    case "lit":
      return typeOfOperand(argument(0, "col"), scene);
    case "when":
      return typeOfOperand(argument(1, "value"), scene);
    case "coalesce":
    case "greatest":
    case "least":
      return common();
    case "array": {
      const element = common();
      const kinds = new Set(items()?.map((item) => typeOfColumn(item, scene).kind));
      return arrayOf(!element.types && kinds.has("struct") ? some("struct") : element);
    }
    case "floor":
    case "ceil":
      if (call.args.length + call.keywords.length > 1) return UNTYPED;
      return mapTypes(first(), (type) => (isPlainNumber(type) ? T.BIGINT : null));
    case "substring":
      return typeOfSubstring(typeOfColumn(argument(0, "str"), scene));
    case "lpad":
    case "rpad":
      return typeof K.constantOf(argument(2, "pad")) === "string" ? typed(T.STRING) : UNTYPED;
    case "expr": {
      const text = K.stringOf(argument(0, "str"));
      return text === null ? UNTYPED : typeOfSqlText(text, scene);
    }
    case "from_json":
      return typeNamedBy(argument(1, "schema"));
    case "concat": {
      const parts = items()?.map((item) => typeOfColumn(item, scene)) ?? [];
      if (parts.some(({ kind }) => kind === "string")) return typed(T.STRING);
      return mapTypes(common(), sameArray);
    }
    case "struct":
      return typeOfStruct(items(), scene);
    default:
      return UNTYPED;
  }
}

function typeOfStruct(items: readonly K.Possible[] | null, scene: Scene): Typing {
  const fields = items?.map((item) => {
    const known = K.only(item);
    const name = known && outputNameOf(known);
    return name ? { name, typing: typeOfColumn(item, scene) } : null;
  });
  if (!fields?.every((field) => field !== null)) return UNTYPED;
  const sure = fields.flatMap(({ name, typing: { types } }) =>
    types?.length === 1 ? types.map((type) => ({ name, type })) : [],
  );
  if (sure.length === fields.length) return typed(T.structOf(sure));
  return { ...some("struct"), shape: { kind: "struct", fields } };
}
