/** The result types of Spark's functions and operators. */

import * as T from "../engine/types.js";
import type { Column, ColumnOf } from "./graph.js";
import { outputNameOf } from "./names.js";
import { onlyOf } from "./nodes.js";
import { arithmeticTypes, commonTypes, typeOfSubstring } from "./type-rules.js";
import { arrayOf, elementOf, fieldOf, mapTypes, some, typed } from "./typings.js";
import { type Typing, UNTYPED } from "./typings.js";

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

const TESTS = new RegExp(
  String.raw`^(and|or|not|[!<>]?=|[<>]|<=>|in|between|isnotnull|contains|startswith|endswith|[ri]?like)$`,
);

type Rule = (type: T.DataType) => T.DataType | null;

const sameArray: Rule = (type) => (type.kind === "array" ? type : null);
const isPlainNumber = (type: T.DataType): boolean => T.isIntegral(type) || T.isFloating(type);

/** The functions that pass values through, and with them whatever is known of their shape. */
const BY_FIRST_TYPING: readonly (readonly [RegExp, (typing: Typing) => Typing])[] = [
  [/^(min|max|first|last|lag|lead|min_by|max_by|any_value|over)$/, (typing) => typing],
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
  [/^negative$/, (type) => (T.isNumeric(type) ? type : null)],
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

type TypeOf = (column: Column) => Typing;

export function typeOfCall(call: ColumnOf<"call">, typeOf: TypeOf): Typing {
  const { name } = call;
  const fixed = FIXED.get(name) ?? (TESTS.test(name) ? T.BOOLEAN : null);
  if (fixed) return typed(fixed);
  const typing = call.typing ?? typeFromArguments(call, typeOf);
  const kind = KINDS.find(([names]) => names.test(name))?.[1];
  return !typing.types && kind ? { ...typing, kind } : typing;
}

function typeFromArguments({ name, args, isShifted }: ColumnOf<"call">, typeOf: TypeOf): Typing {
  const isCounted = !isShifted && args.every(({ kind }) => kind !== "many");
  const at = (position: number): Typing => {
    const arg = args[position];
    return arg && arg.kind !== "many" ? typeOf(arg) : UNTYPED;
  };
  const common = (): Typing =>
    isCounted && args.length > 0 ? commonTypes(args.map(typeOf)) : UNTYPED;

  const rule = BY_FIRST_ARGUMENT.find(([names]) => names.test(name))?.[1];
  if (rule) return mapTypes(at(0), rule);
  const mayHaveDefault = /^(lag|lead)$/.test(name) && (args.length > 2 || !isCounted);
  const passing = BY_FIRST_TYPING.find(([names]) => names.test(name))?.[1];
  if (passing) return mayHaveDefault ? UNTYPED : passing(at(0));
  switch (name) {
    case "+":
    case "-":
    case "*":
    case "/":
    case "%":
      return arithmeticTypes(name, at(0), at(1));
    case "[]":
      return typeOfItem(at(0), args[1] ? onlyOf(args[1]) : null);
    case "when":
      return commonTypes(valuesOfWhen(args).map(typeOf));
    case "coalesce":
    case "greatest":
    case "least":
      return common();
    case "array": {
      const element = common();
      const holdsStructs = isCounted && args.some((arg) => typeOf(arg).kind === "struct");
      return arrayOf(!element.types && holdsStructs ? some("struct") : element);
    }
    case "floor":
    case "ceil":
      if (args.length > 1) return UNTYPED;
      return mapTypes(at(0), (type) => (isPlainNumber(type) ? T.BIGINT : null));
    case "substring":
    case "substr":
      return typeOfSubstring(at(0));
    case "lpad":
    case "rpad":
      return isCounted && args.length === 3 && at(2).kind === "string" ? typed(T.STRING) : UNTYPED;
    case "concat": {
      const hasText = args.some((_, position) => at(position).kind === "string");
      return hasText ? typed(T.STRING) : mapTypes(common(), sameArray);
    }
    case "struct":
      return isCounted ? typeOfStruct(args, typeOf) : UNTYPED;
    default:
      return UNTYPED;
  }
}

/** The values that a `when` chooses from. */
export function valuesOfWhen(args: readonly Column[]): Column[] {
  return args.filter((_, position) => position % 2 === 1 || position === args.length - 1);
}

function typeOfItem(container: Typing, key: Column | null): Typing {
  const value = key?.kind === "literal" ? key.value : undefined;
  if (typeof value === "string") return fieldOf(container, value);
  const isIndex = typeof value === "bigint";
  if (isIndex && container.shape?.kind === "array") return container.shape.element;
  return mapTypes(container, (type) => {
    if (type.kind === "map") return type.value;
    return type.kind === "array" && (isIndex || type.element.kind !== "struct")
      ? type.element
      : null;
  });
}

function typeOfStruct(items: readonly Column[], typeOf: TypeOf): Typing {
  const fields = items.map((item) => {
    const name = outputNameOf(item);
    return name ? { name, typing: typeOf(item) } : null;
  });
  if (!fields.every((field) => field !== null)) return UNTYPED;
  const sure = fields.flatMap(({ name, typing: { types } }) =>
    types?.length === 1 ? types.map((type) => ({ name, type })) : [],
  );
  if (sure.length === fields.length) return typed(T.structOf(sure));
  return { ...some("struct"), shape: { kind: "struct", fields } };
}
