/**
 * Roughly what one step costs Spark, in nanoseconds, on short texts. They were measured on 4.3,
 * and only their ratios matter.
 */

import { isCall, type Term } from "../terms/term.js";

const PLAIN = 4;

function priced(price: number, names: string): [string, number][] {
  return names.split(/\s+/).map((name) => [name, price]);
}

const PRICES = new Map([
  ...priced(20, "contains startswith endswith instr locate array map"),
  ...priced(50, "substring substr left right concat concat_ws lpad rpad repeat reverse trim"),
  ...priced(80, "length pow exp ln log log2 log10 sin cos tan atan2 year month day hour"),
  ...priced(120, "lower upper replace substring_index try_to_timestamp to_utc_timestamp"),
  ...priced(200, "rlike like round bround md5 sha1 sha2 date_format base64 hex conv"),
  ...priced(300, "split regexp_extract regexp_substr regexp_instr"),
  ...priced(450, "regexp_replace regexp_count btrim ltrim rtrim"),
  ...priced(600, "format_string format_number split_part parse_url"),
  ...priced(800, "regexp_extract_all translate initcap"),
  ...priced(1200, "get_json_object from_json to_json"),
]);

/** For each element of an array, besides the work of a lambda. */
const PRICES_BY_ELEMENT = new Map([
  ...priced(10, "array_max array_min array_contains array_position exists forall aggregate"),
  ...priced(15, "transform filter zip_with slice sequence array_repeat array_compact"),
  ...priced(25, "array_join flatten concat reverse arrays_zip array_remove"),
  ...priced(80, "array_distinct array_intersect array_except array_union arrays_overlap"),
  ...priced(100, "sort_array array_sort"),
]);

function priceOfCast({ type, args: [operand] }: Term): number {
  const kinds = [type.kind, operand?.type.kind];
  if (kinds.includes("decimal")) return 150;
  return kinds.includes("string") ? 80 : PLAIN;
}

/** Of the node alone, where arrays have `length` elements. */
export function priceOf(term: Term, length: number): number {
  if (term.kind === "cast") return priceOfCast(term);
  if (term.kind === "struct") return 20;
  if (term.kind !== "call") return term.kind === "case" ? PLAIN : 0;
  const hasArray = [term, ...term.args].some(({ type }) => type.kind === "array");
  const byElement = hasArray ? PRICES_BY_ELEMENT.get(term.name) : undefined;
  if (byElement !== undefined) return byElement * length;
  if (isCall(term, "try_to_timestamp") && term.args.length > 1) return 750;
  if (isCall(term, "ltrim", "rtrim") && term.args.length === 1) return 50;
  if (term.type.kind === "decimal") return 100;
  return PRICES.get(term.name) ?? PLAIN;
}

/** Of a call in the job's own code, whose types aren't known. */
export function priceOfBuiltin(name: string): number {
  return PRICES.get(name) ?? 4 * (PRICES_BY_ELEMENT.get(name) ?? 1);
}
