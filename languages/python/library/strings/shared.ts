/** What the tables of text have in common. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { call, FALSE, integer, isNull, text } from "../../../../compiler/terms/build.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import type { DataType } from "../../../../engine/types.js";

export const EMPTY = text("");
export const ZERO = integer(0);
export const ONE = integer(1);

export function parametersOf(types: Readonly<Record<string, DataType>>): Idiom["parameters"] {
  return Object.entries(types).map(([name, type]) => ({ name, type }));
}

/** The `nullWhere` of an idiom that gives a value for all values. */
export function nowhere(): Term {
  return FALSE;
}

export function lengthOf(value: Term): Term {
  return call("length", value);
}

export function isEmpty(value: Term): Term {
  return call("=", value, EMPTY);
}

export function matches(value: Term, pattern: string): Term {
  return call("rlike", value, text(pattern));
}

export function replaceMatches(value: Term, pattern: string, replacement = ""): Term {
  return call("regexp_replace", value, text(pattern), text(replacement));
}

export function firstMatch(value: Term, pattern: string, group = 0): Term {
  return call("regexp_extract", value, text(pattern), integer(group));
}

export function allMatches(value: Term, pattern: string, group = 0): Term {
  return call("regexp_extract_all", value, text(pattern), integer(group));
}

export function isAsciiAssumed(run: Run): boolean {
  return run.target.assumptions.has("ascii-text");
}

/** For an argument whose None means the same as leaving it out. */
export function unlessNone(
  value: Value | undefined,
  run: Run,
  absent: () => Value,
  given: (value: Value) => Value,
): Value {
  if (!value) return absent();
  return isTerm(value) ? run.branch(isNull(value), absent, () => given(value)) : given(value);
}
