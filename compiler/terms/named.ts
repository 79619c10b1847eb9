/**
 * Keeps track of the named constants on whose values a creator depends. Every look at such a value
 * is noted here, so that no library entry has to remember to say so.
 */

import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  mapOf,
  STRING,
} from "../../engine/types.js";
import { subterms, type Term } from "./term.js";

/** What an empty table may come to hold. A double comes first, since it holds an integer too. */
const ITEM_TYPES = [STRING, DOUBLE, BIGINT, BOOLEAN];
export const EMPTY_LIST_TYPES = ITEM_TYPES.map(arrayOf);
export const EMPTY_MAP_TYPES = [STRING, BIGINT].flatMap((key) =>
  ITEM_TYPES.map((value) => mapOf(key, value)),
);

/** Constants, each by the text that reads it. */
export interface NameUses {
  /** Those that the UDF reads, in order. */
  readonly read: Set<string>;
  /** Those whose values were looked at. */
  readonly inspected: Set<string>;
  /** Those whose values only stand in for what the job will have. */
  readonly unknown: Set<string>;
  /** Those that can be read without a look, and as which types. An empty table has several. */
  readonly hideable: Map<string, readonly DataType[]>;
}

let watch: { hidden: ReadonlyMap<string, DataType>; names: NameUses } | null = null;

export function watchingNames<Result>(
  hidden: ReadonlyMap<string, DataType>,
  work: () => Result,
): { result: Result; names: NameUses } {
  const names: NameUses = {
    read: new Set(),
    inspected: new Set(),
    unknown: new Set(),
    hideable: new Map(),
  };
  const outer = watch;
  watch = { hidden, names };
  try {
    return { result: work(), names };
  } finally {
    watch = outer;
  }
}

/** The type that a constant has in this attempt, if its value is hidden. */
export function hiddenType(source: string): DataType | undefined {
  return watch?.hidden.get(source);
}

export function noteRead(source: string): void {
  watch?.names.read.add(source);
}

export function noteInspected(source: string): void {
  noteRead(source);
  watch?.names.inspected.add(source);
}

export function noteUnknown(source: string): void {
  watch?.names.unknown.add(source);
}

export function noteHideable(source: string, types: readonly DataType[]): void {
  watch?.names.hideable.set(source, types);
}

/** The constants that the creator doesn't follow: it rests on their values, or has lost their names. */
export function writtenOut({ read, inspected }: NameUses, body: Term): string[] {
  const kept = new Set(subterms(body).map((term) => term.kind === "captured" && term.source));
  return [...read].filter((name) => inspected.has(name) || !kept.has(name));
}
