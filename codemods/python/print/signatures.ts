/**
 * What the functions of `pyspark.sql.functions` take in PySpark 3.5. Later versions take all that
 * and more. A call that fits no signature here is printed with `call_function`.
 */

/**
 * | mode | takes |
 * |---|---|
 * | `c` | a Column or a column's name |
 * | `n` | the same, or a plain int |
 * | `f` | the same, or a plain int or float |
 * | `v` | a Column, or any plain value: a str is text |
 * | `s`, `i`, `b` | only a plain str, int or bool |
 * | `l` | a Python function |
 */
export type Mode = "c" | "n" | "f" | "v" | "s" | "i" | "b" | "l";

export interface Signature {
  /** The function's name in Python. */
  readonly name: string;
  readonly modes: readonly Mode[];
}

/** After `?` the arguments are optional, and `*` repeats the mode before it. */
const PATTERNS: Readonly<Record<string, string>> = {
  "": "current_timestamp current_timezone",
  c: `abs acos acosh array_compact array_distinct array_max array_min array_size ascii asin asinh
      atan atanh base64 bin bit_count bit_length cardinality cbrt ceil ceiling char char_length
      character_length cos cosh cot crc32 date_from_unix_date day dayofmonth dayofweek dayofyear
      degrees exp expm1 factorial flatten floor hex hour initcap isnan json_array_length
      json_object_keys last_day lcase length log10 log1p log2 lower ltrim map_entries
      map_from_entries map_keys map_values md5 minute month octet_length quarter radians reverse
      rint rtrim second sha sha1 sign signum sin sinh size soundex sqrt tan tanh timestamp_micros
      timestamp_millis timestamp_seconds to_json trim typeof ucase unbase64 unhex unix_date
      unix_micros unix_millis unix_seconds upper url_decode url_encode weekday weekofyear year`,
  cc: `array_except array_intersect array_union arrays_overlap bit_get contains date_diff datediff
       endswith equal_null find_in_set ifnull left levenshtein like map_from_arrays months_between
       nanvl nullif nvl regexp_count regexp_like regexp_substr right rlike startswith to_char
       to_number try_add try_divide try_element_at try_multiply try_subtract try_to_number`,
  "c?c": "btrim to_binary try_to_binary try_to_timestamp",
  "cc?c": "parse_url position replace sequence substr",
  "c?cc": "str_to_map",
  ccc: "make_date nvl2 split_part",
  "cccccc?c": "make_timestamp",
  "c*": "array arrays_zip coalesce concat elt hash map_concat xxhash64",
  "ccc*": "greatest least",
  cn: "add_months array_repeat date_add date_sub get",
  cnn: "slice",
  cnv: "array_insert",
  "ccn?n": "overlay",
  "cc?v": "regexp_extract_all regexp_instr",
  ff: "atan2 hypot pmod pow",
  v: "raise_error",
  cv: "array_append array_prepend array_contains element_at from_utc_timestamp to_utc_timestamp",
  cvv: "regexp_replace",
  cs: "date_format decode encode from_json get_json_object instr next_day trunc",
  "c?s": "from_unixtime to_date to_timestamp unix_timestamp",
  "cs?s": "array_join",
  "cs?i": "split",
  csi: "regexp_extract substring_index",
  css: "translate",
  cis: "lpad rpad",
  ci: "format_number repeat sha2 shiftleft shiftright shiftrightunsigned",
  "c?i": "bround round",
  cii: "conv substring",
  "c?b": "sort_array",
  sc: "date_trunc",
  "sc?i": "locate",
  "sc*": "concat_ws format_string",
  cl: "exists filter forall map_filter transform transform_keys transform_values",
  "c?l": "array_sort",
  ccl: "map_zip_with zip_with",
  "ccl?l": "aggregate reduce",
};

/** These take a plain value where the others of their kind take any Column too. */
const PLAIN_ONLY = "array_position array_remove map_contains_key";

/** Functions that are the same in Spark under another name, tried after the built-in's own. */
const SYNONYMS: Readonly<Record<string, readonly (readonly [name: string, pattern: string])[]>> = {
  map: [["create_map", "c*"]],
  ln: [["log", "c"]],
  chr: [["char", "c"]],
  power: [["pow", "ff"]],
  substring: [["substr", "cc?c"]],
  locate: [["position", "cc?c"]],
  "~": [["bitwise_not", "c"]],
};

const OWN_PATTERNS = new Map<string, readonly string[]>([
  ...Object.entries(PATTERNS).flatMap(([pattern, names]) => entries(names, [pattern])),
  ...entries(PLAIN_ONLY, ["cs", "ci"]),
]);

function entries(names: string, patterns: readonly string[]): [string, readonly string[]][] {
  return names.split(/\s+/).map((name) => [name, patterns]);
}

/** The ways to call a built-in with this many arguments, the most usual first. */
export function signaturesOf(builtin: string, count: number): Signature[] {
  const own = (OWN_PATTERNS.get(builtin) ?? []).map((pattern) => [builtin, pattern] as const);
  return [...own, ...(SYNONYMS[builtin] ?? [])].flatMap(([name, pattern]) => {
    const modes = modesOf(pattern, count);
    return modes ? [{ name, modes }] : [];
  });
}

function modesOf(pattern: string, count: number): Mode[] | null {
  const modes = (pattern.match(/\w/g) ?? []) as Mode[];
  const repeats = pattern.endsWith("*");
  const least = repeats ? modes.length - 1 : (pattern.split("?")[0]?.length ?? 0);
  if (count < least || (count > modes.length && !repeats)) return null;
  return Array.from({ length: count }, (_, i) => modes[i] ?? modes.at(-1) ?? "c");
}

/** What a message calls a built-in. */
export function pythonNameOf(builtin: string): string {
  if (builtin === "in") return "isin";
  return OWN_PATTERNS.has(builtin) ? builtin : (SYNONYMS[builtin]?.[0]?.[0] ?? builtin);
}
