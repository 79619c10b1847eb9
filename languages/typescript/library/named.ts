/** Notes what the library does with the constants that the creator reads by name. */

import type { Collection, Flavor, Value } from "../../../compiler/lowering/model.js";
import { noteInspected, noteRead } from "../../../compiler/terms/named.js";
import type { Term } from "../../../compiler/terms/term.js";
import type { Entries } from "./values.js";

interface Table {
  readonly entries: Entries;
}

const samples = new WeakMap<Table, Entries>();

/** The same object or Map, on whose value the creator rests as soon as its entries are read. */
export function watched<T extends Table>(table: T, source: string): T {
  const own = {
    ...table,
    get entries(): Entries {
      noteInspected(source);
      return table.entries;
    },
  };
  samples.set(own, table.entries);
  return own;
}

/** The entries, for a use that leaves the creator reading them by name. */
export function sampleEntriesOf(table: Table): Entries {
  return samples.get(table) ?? table.entries;
}

/** A list whose items the library doesn't see. They are plain scalars, and none is null. */
export function namedCollectionOf(list: Term, flavor: Flavor): Collection {
  return { kind: "collection", flavor, array: list, item: (element) => element };
}

export function isCode(value: Value): boolean {
  return value.kind === "closure" || (value.kind === "native" && value.call !== undefined);
}

/** Notes that the UDF's own code got this value from the constant `name`. */
export function used(value: Value, name: string): Value {
  const term = value.kind === "collection" ? value.array : value;
  if (term.kind === "captured") {
    if (term.value) noteRead(term.source);
  } else if (value.kind === "sequence") {
    noteInspected(value.source ?? name);
  } else if (!isCode(value) && !("entries" in value && samples.has(value))) {
    noteInspected(name);
  }
  return value;
}
