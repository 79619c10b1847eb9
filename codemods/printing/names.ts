/** Names for what the source left unnamed. They are lists of words, which a language joins. */

import type { Notes } from "../../compiler/terms/notes.js";
import { argOf, isCall, isNullLiteral, subterms, type Term } from "../../compiler/terms/term.js";

export type Casing = "snake" | "camel";

/** What a built-in's result is called. `_` stands for the name of what it was given. */
const RESULT_NAMES: Readonly<Record<string, string>> = {
  "+": "total",
  "-": "difference",
  "*": "product",
  "/": "ratio",
  "%": "remainder",
  abs: "magnitude",
  aggregate: "total",
  array: "items",
  array_distinct: "distinct _",
  array_join: "joined",
  array_max: "largest",
  array_min: "smallest",
  array_position: "position",
  array_sort: "sorted _",
  bround: "rounded",
  btrim: "stripped",
  ceil: "rounded up",
  concat: "joined",
  concat_ws: "joined",
  datediff: "days",
  div: "quotient",
  element_at: "item",
  filter: "kept",
  floor: "rounded down",
  get: "item",
  greatest: "largest",
  instr: "position",
  least: "smallest",
  length: "_ length",
  locate: "position",
  lower: "lowered",
  ltrim: "stripped",
  map: "table",
  pmod: "remainder",
  regexp_count: "count",
  regexp_extract: "matched",
  regexp_extract_all: "matches",
  regexp_replace: "replaced",
  regexp_substr: "matched",
  replace: "replaced",
  rint: "rounded",
  round: "rounded",
  rtrim: "stripped",
  sequence: "positions",
  size: "_ count",
  slice: "part",
  sort_array: "sorted _",
  split: "parts",
  substr: "part",
  substring: "part",
  substring_index: "part",
  trim: "stripped",
  try_element_at: "item",
  upper: "uppercased",
};

/** What a built-in's arguments after the first are called. */
const ARGUMENT_NAMES: Readonly<Record<string, readonly string[]>> = {
  element_at: ["position"],
  get: ["index"],
  left: ["width"],
  lpad: ["width"],
  repeat: ["times"],
  right: ["width"],
  rpad: ["width"],
  slice: ["start", "how many"],
  substr: ["start", "width"],
  substring: ["start", "width"],
};

const TYPE_NOUNS: Readonly<Record<string, string>> = {
  string: "text",
  array: "items",
  map: "table",
  struct: "record",
  binary: "bytes",
  date: "date",
  timestamp: "time",
};

export function wordsOf(name: string): string[] {
  const words = name.match(/\p{Lu}+(?!\p{Ll})\p{N}*|\p{Lu}?[\p{Ll}\p{Lo}\p{N}]+/gu) ?? [];
  return words.map((word) => word.toLowerCase());
}

export function joinWords(words: readonly string[], casing: Casing): string {
  if (casing === "snake") return words.join("_");
  const capitalize = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
  return words.map((word, i) => (i === 0 ? word : capitalize(word))).join("");
}

/** `name` with a word or a number after it. */
export function withSuffix(name: string, suffix: string, casing: Casing): string {
  return joinWords([name, suffix], casing);
}

/** `name`, or the first of `name_2`, `name_3`, … that is free. */
export function freeName(name: string, casing: Casing, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let n = 2; isTaken(candidate); n++) candidate = withSuffix(name, String(n), casing);
  return candidate;
}

/** The terms that are best named after what they are used for. */
export function rolesIn(root: Term): Map<Term, string> {
  const roles = new Map<Term, string>();
  const assign = (term: Term | undefined, role: string): void => {
    if (!term || term.args.length === 0 || roles.has(term)) return;
    roles.set(term, role);
    const [first, second] = term.args;
    const isAdjusted =
      isCall(term, "least", "greatest", "+", "coalesce") && second?.kind === "literal";
    if (term.kind === "cast" || isAdjusted) assign(first, role);
  };
  for (const term of subterms(root).reverse()) {
    const names = term.kind === "call" ? ARGUMENT_NAMES[term.name] : undefined;
    names?.forEach((role, i) => {
      assign(term.args[i + 1], role);
    });
    const [, pattern] = term.args;
    const takesRegex = term.kind === "call" && /^(rlike|split|regexp_)/.test(term.name);
    if (takesRegex && pattern?.kind === "literal") roles.set(pattern, "pattern");
    const isGuard = term.kind === "case" && term.args.length === 3 && isNullLiteral(argOf(term, 2));
    if (isGuard && argOf(term, 1).kind !== "literal") assign(argOf(term, 0), "is valid");
  }
  return roles;
}

export function inventName(term: Term, notes: Notes, role?: string): string[] {
  if (role !== undefined) return role.split(" ");
  const subject = subjectOf(term, notes);
  if (term.kind === "lambda") {
    const item = wordsOf(term.variables.at(-1)?.name ?? "").filter((word) => word.length > 1);
    const verb = term.type.kind === "boolean" ? "test" : "convert";
    return [verb, ...(item.length > 0 ? item : ["item"])];
  }
  if (term.kind === "captured") {
    const noun = term.type.kind === "map" ? "map" : "array";
    return [...subject, subject.at(-1)?.startsWith(noun) ? "col" : noun];
  }
  if (term.kind === "field" && /^\p{L}/u.test(term.name)) return wordsOf(term.name);
  if (term.type.kind === "boolean") return nameCondition(term, subject);
  if (term.kind === "idiom") return [...subject, ...wordsOf(term.idiom.name).slice(-1)];
  // A guard doesn't change what a value is.
  const values =
    term.kind === "case" ? term.args.filter((_, i) => i % 2 || i === term.args.length - 1) : [];
  const [computed, another] = (isCall(term, "coalesce") ? term.args : values).filter(
    (each) => each.kind !== "literal",
  );
  if (computed && !another && computed.args.length > 0) return inventName(computed, notes);
  const pattern = term.kind === "call" ? RESULT_NAMES[term.name] : undefined;
  if (pattern) return pattern.split(" ").flatMap((word) => (word === "_" ? subject : word));
  const noun = TYPE_NOUNS[term.type.kind] ?? (term.kind === "cast" ? "number" : "value");
  return subject.at(-1) === noun ? subject : [...subject, noun];
}

function nameCondition(term: Term, subject: readonly string[]): string[] {
  const isAll = (name: string): boolean =>
    isCall(term, name) || (isCall(term, "and", "or") && term.args.every((a) => isCall(a, name)));
  if (isAll("isnull")) return ["is", "missing"];
  if (isAll("isnotnull")) return ["is", "present"];
  if (isCall(term, "not") && isCall(argOf(term, 0), "isnan")) return ["is", "number"];
  if (isCall(term, "rlike", "like", "regexp_like")) return ["is", "match"];
  if (isCall(term, "in", "array_contains", "map_contains_key")) return ["is", "known"];
  if (term.kind === "idiom") return [...subject, ...wordsOf(term.idiom.name)];
  return ["condition"];
}

/** The name of the first named thing that the term is computed from. */
function subjectOf(term: Term, notes: Notes): string[] {
  const words = wordsOf(ownName(term, notes) ?? "");
  if (words.length > 0) return /^\p{L}/u.test(words[0] ?? "") ? words : [];
  const values = term.kind === "case" ? [argOf(term, 1), argOf(term, -1)] : term.args;
  const source = values.find((arg) => arg.kind !== "literal");
  return source ? subjectOf(source, notes) : [];
}

function ownName(term: Term, notes: Notes): string | undefined {
  if (term.kind === "parameter" || term.kind === "variable" || term.kind === "field") {
    return term.name;
  }
  if (term.kind !== "captured") return notes.nameOf(term);
  return term.source.split(".").findLast((part) => part !== "value");
}
