/**
 * JavaScript's values, as the compiler holds them.
 *
 * A term's NULL is `null`. A number is a double term, or an integer term where it is known to be
 * whole and within ±2^53. Inside an array or a struct, a bigint is JavaScript's `bigint` instead.
 */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Native, Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { cast, double, integer, isNull, NULL, when } from "../../../compiler/terms/build.js";
import { isSameOnEveryRow } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";
import { DOUBLE, isFloating, isIntegral, STRING } from "../../../engine/types.js";
import { withAlphabet } from "./alphabets.js";

export type Entries = readonly (readonly [key: Value, value: Value])[];

interface Specials {
  undefined: unknown;
  /** What `table[key]` gives for a key such as "constructor". */
  inherited: unknown;
  function: unknown;
  bigint: { readonly term: Term };
  regex: { readonly source: string; readonly flags: string; readonly isUsedOnce: boolean };
  /** A Map with known keys. */
  table: { readonly entries: Entries; readonly source?: string };
  /** The groups are computed when asked for, since not all of them may have an equivalent. */
  match: { readonly groups: readonly (() => Value)[] };
  opaque: unknown;
}

export type Special<Tag extends keyof Specials> = Native & { readonly tag: Tag } & Specials[Tag];

export function is<Tag extends keyof Specials>(
  value: Value | undefined,
  tag: Tag,
): value is Special<Tag> {
  return value?.kind === "native" && "tag" in value && value.tag === tag;
}

export const UNDEFINED: Special<"undefined"> = {
  kind: "native",
  tag: "undefined",
  name: "undefined",
};
export const INHERITED: Special<"inherited"> = {
  kind: "native",
  tag: "inherited",
  name: "a member of Object.prototype",
};
export const NAN = double(NaN);

export function opaque(name: string, member?: Native["member"]): Special<"opaque"> {
  return { kind: "native", tag: "opaque", name, ...(member && { member }) };
}

export function bigintValue(term: Term): Special<"bigint"> {
  const merge: Native["merge"] = (test, other) =>
    is(other, "bigint") ? bigintValue(when(test, term, other.term)) : null;
  return { kind: "native", tag: "bigint", name: "a bigint", term, merge };
}

export function regexValue(source: string, flags: string, isUsedOnce = false): Special<"regex"> {
  return { kind: "native", tag: "regex", name: "a RegExp", source, flags, isUsedOnce };
}

export function tableValue(entries: Entries): Special<"table"> {
  return { kind: "native", tag: "table", name: "a Map", entries };
}

export type Builtin = (args: readonly Value[], run: Run) => Value;
export type Methods<Receiver> = Readonly<
  Record<string, (receiver: Receiver, args: readonly Value[], run: Run) => Value>
>;

export function functionValue(name: string, call: Builtin): Special<"function"> {
  return {
    kind: "native",
    tag: "function",
    name: `\`${name}\``,
    call: (args, run) => call(args.positional, run),
  };
}

export function entryOf<Entry>(
  table: Readonly<Record<string, Entry>>,
  name: string,
): Entry | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

/** The literal that the engine's `lit` makes of a number. */
export function numberTerm(value: number): Term {
  return Number.isSafeInteger(value) && !Object.is(value, -0) ? integer(value) : double(value);
}

export type Sort =
  | "null"
  | "undefined"
  | "boolean"
  | "number"
  | "bigint"
  | "string"
  | "function"
  | "array"
  | "set"
  | "map"
  | "date"
  | "regex"
  | "object";

/** What a value is on the rows where it isn't null. */
export function sortOf(value: Value): Sort {
  if (isTerm(value)) return sortOfTerm(value);
  if (value.kind === "closure" || is(value, "function")) return "function";
  if (value.kind === "sequence" || value.kind === "collection") {
    return value.flavor === "iterator" ? "object" : value.flavor === "set" ? "set" : "array";
  }
  if (is(value, "undefined") || is(value, "bigint") || is(value, "regex")) return value.tag;
  if (is(value, "opaque")) refuse(`it uses ${value.name}, which has no built-in equivalent`);
  return is(value, "table") ? "map" : is(value, "match") ? "array" : "object";
}

function sortOfTerm(term: Term): Sort {
  const { type } = term;
  if (type.kind === "void" || (term.kind === "literal" && term.value === null)) return "null";
  if (isIntegral(type) || isFloating(type)) return "number";
  switch (type.kind) {
    case "boolean":
    case "string":
    case "array":
    case "map":
      return type.kind;
    case "date":
    case "timestamp":
      return "date";
    case "struct":
      return "object";
    default:
      return refuse(`it computes with a ${type.kind} column`);
  }
}

/** Only tells the checker that a term which fails `isOfSort` may still be a term. */
interface Sorted {
  readonly isSorted: true;
}

export function isOfSort(
  value: Value | undefined,
  sort: "string" | "number" | "boolean" | "date",
): value is Term & Sorted {
  return value !== undefined && isTerm(value) && sortOf(value) === sort;
}

export function describe(value: Value): string {
  if (value.kind === "native") return value.name;
  const sort = sortOf(value);
  const names: Partial<Record<Sort, string>> = {
    null: "null",
    array: "an array",
    object: "an object",
    set: "a Set",
    map: "a Map",
    date: "a Date",
  };
  return names[sort] ?? `a ${sort}`;
}

/** Runs `present` on the rows where the value is not null. */
export function unlessNull(
  value: Value,
  run: Run,
  present: () => Value,
  absent: () => Value,
): Value {
  return isTerm(value) ? run.branch(isNull(value), absent, present) : present();
}

/** Throws as reading a property of null or undefined does. */
export function requirePresent(value: Value, run: Run): void {
  if (is(value, "undefined")) run.throw("TypeError");
  if (isTerm(value)) run.throwIf(isNull(value), "TypeError");
}

/** `action` on each alternative of a value, where all give terms of one kind. */
export function eachTerm(value: Value, run: Run, action: (plain: Value) => Term): Term {
  const result = run.each([value], ([plain = NULL]) => action(plain));
  return isTerm(result) ? result : refuse("a value here can be of several types");
}

const annotatedRuns = new WeakSet<Run>();

/** Only annotations tell the inputs' types: a number may be of any width, and a struct have more fields. */
export function trustOnlyAnnotations(run: Run): void {
  annotatedRuns.add(run);
}

export function knowsOnlyAnnotations(run: Run): boolean {
  return annotatedRuns.has(run);
}

/** What the UDF gets for an input, an element or a field. */
export function fromColumn(term: Term, run: Run): Value {
  const { type } = term;
  if (type.kind === "bigint")
    return { kind: "choice", when: isNull(term), then: NULL, otherwise: bigintValue(term) };
  // A decimal arrives as its text. Past this scale Spark may print an exponent.
  if (type.kind === "decimal" && type.scale <= 6) return withAlphabet(cast(term, STRING), "ascii");
  const isNumber = isIntegral(type) || isFloating(type);
  const isWidened =
    type.kind === "float" || (isNumber && knowsOnlyAnnotations(run) && !isSameOnEveryRow(term));
  return isWidened ? cast(term, DOUBLE) : term;
}
