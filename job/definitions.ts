/** What a column's name stands for in a frame. */

import type { Affixes, Column, Frame, Names } from "./graph.js";
import { isSameName } from "./names.js";
import type { Typing } from "./typings.js";

export type Definition =
  /** A step computes it. `typing` is set where it is only a part of what the Column gives. */
  | {
      readonly kind: "computed";
      readonly column: Column;
      readonly on: Frame;
      readonly typing?: Typing;
      /** Whether the step spells the name out, and doesn't merely set a name that might be it. */
      readonly isNamed: boolean;
      readonly affixes?: Affixes;
    }
  /** It comes from a source, or out of an opaque step. */
  | {
      readonly kind: "input";
      readonly frame: Frame;
      readonly name: string;
      readonly typing: Typing;
    }
  /** A union or a join's key makes one column of several. A union widens their types. */
  | { readonly kind: "merged"; readonly sides: readonly Found[]; readonly widens: boolean }
  /** The graph has the steps, but can't tell which column it is. */
  | { readonly kind: "unknown" };

/** One of these definitions, and none if the frame has no such column. */
export interface Found {
  readonly definitions: readonly Definition[];
  /** Whether the frame certainly has it, as against a hint that some input has. */
  readonly isPresent: boolean;
}

export const NOT_THERE: Found = { definitions: [], isPresent: false };
export const MAYBE_THERE: Found = { definitions: [{ kind: "unknown" }], isPresent: false };

export function present(found: Found): Found {
  return { ...found, isPresent: true };
}

export function uncertain(...all: readonly Found[]): Found {
  const definitions = [...new Set(all.flatMap((found) => found.definitions))];
  return { definitions, isPresent: false };
}

export function eitherOf(alternatives: readonly Found[]): Found {
  const isPresent = alternatives.every((found) => found.isPresent);
  return { ...uncertain(...alternatives), isPresent };
}

/** Of several sources of columns, a name can be used only if just one has it. */
export function amongst(sources: readonly Found[]): Found {
  const certain = sources.filter(({ isPresent }) => isPresent);
  return certain.length > 0 ? eitherOf(certain) : uncertain(...sources);
}

export function computed(column: Column, on: Frame, typing?: Typing): Found {
  const definition = { kind: "computed", column, on, isNamed: true } as const;
  return { definitions: [typing ? { ...definition, typing } : definition], isPresent: true };
}

/** A computed column whose name is one of `given`. */
export function namedBy(given: Names, name: string, make: () => Found, affixes = ""): Found {
  if (given.every((own) => own !== null && !isSameName(own, name))) return NOT_THERE;
  const isIt = (own: string | null): boolean => own !== null && isSameName(own, name);
  const isNamed = given.some(isIt);
  const definitions = make().definitions.map((each) =>
    each.kind === "computed" ? { ...each, isNamed, affixes } : each,
  );
  return { definitions, isPresent: given.every(isIt) };
}

export type Leaf = Exclude<Definition, { kind: "merged" }>;

/** The definitions, with each merged one taken apart. */
export function leavesOf(found: Found): Leaf[] {
  const all = new Set(found.definitions);
  for (const definition of all) {
    if (definition.kind !== "merged") continue;
    for (const side of definition.sides) side.definitions.forEach((each) => all.add(each));
  }
  return [...all].filter((each) => each.kind !== "merged");
}
