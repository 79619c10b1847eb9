/** What an expression evaluates to while a UDF is compiled. */

import type { Term } from "../terms/term.js";
import type { FunctionForm, Local } from "./form.js";
import type { Run } from "./run.js";

/** A term is a value that Spark can hold. Its NULL is the language's `None` or `null`. */
export type Value = Term | Sequence | Collection | Mapping | Closure | Choice | Native;

/** An iterator is used up by its first reader. An array term is always a list. */
export type Flavor = "list" | "tuple" | "set" | "iterator";

/** A known number of items. */
export interface Sequence {
  readonly kind: "sequence";
  readonly flavor: Flavor;
  readonly items: readonly Value[];
  /** Source text that gives it where the creator stands, if it is a named constant. */
  readonly source?: string;
}

/** As many items as an array has elements. */
export interface Collection {
  readonly kind: "collection";
  readonly flavor: Flavor;
  /** Not NULL on the rows that get here. */
  readonly array: Term;
  /** The item for an element and its index from 0. It must not throw. */
  readonly item: (element: Term, index: Term) => Value;
  /** As for a `Native`. */
  readonly term?: Term;
}

/** A dictionary or an object with known, distinct keys. */
export interface Mapping {
  readonly kind: "mapping";
  readonly entries: readonly (readonly [key: Value, value: Value])[];
  readonly source?: string;
}

export interface Closure {
  readonly kind: "closure";
  readonly definition: FunctionForm;
  readonly fallbacks: ReadonlyMap<Local, Value>;
  readonly frame: Frame | null;
}

/** One call of a function. */
export interface Frame {
  readonly definition: FunctionForm;
  readonly parent: Frame | null;
  readonly slots: ReadonlyMap<Local, Slot>;
}

/** A variable of one call. What it holds is in the run's state. */
export interface Slot {
  /** Empty for one that the source doesn't name. */
  readonly name: string;
}

/** One of two values that no single term can hold, such as an int or a float. */
export interface Choice {
  readonly kind: "choice";
  /** Where it is NULL, the value is `otherwise`. */
  readonly when: Term;
  readonly then: Value;
  readonly otherwise: Value;
}

/** Anything else that a library needs: a built-in function, a module, a regex, a match. */
export interface Native {
  readonly kind: "native";
  /** What it is, for messages: `re.Pattern`. */
  readonly name: string;
  /** Arguments hold no `Choice`. */
  readonly call?: (args: Arguments, run: Run) => Value;
  readonly member?: (name: string, run: Run) => Value;
  /** One term that holds all of it, which `Semantics.fromTerm` knows. Branches and loops carry that. */
  readonly term?: Term;
  /** Joins it with another value, `when` choosing this one, or gives null to leave a `Choice`. */
  readonly merge?: (when: Term, other: Native) => Value | null;
}

export interface Arguments {
  readonly positional: readonly Value[];
  readonly named: ReadonlyMap<string, Value>;
}

const NOT_TERMS = new Set(["sequence", "collection", "mapping", "closure", "choice", "native"]);

export function isTerm(value: Value): value is Term {
  return !NOT_TERMS.has(value.kind);
}

export function sequence(flavor: Flavor, items: readonly Value[]): Sequence {
  return { kind: "sequence", flavor, items };
}

export function positional(...values: Value[]): Arguments {
  return { positional: values, named: new Map() };
}
