/** What a run knows at one point of the code, and the ways that rows have left before it. */

import type { Rows } from "../logic/diagram.js";
import type { Place } from "../refusal.js";
import type { Term } from "../terms/term.js";
import type { Native, Slot, Value } from "./values.js";

/** Computed on first use, so that joining the branches of a dead variable costs and refuses nothing. */
export type Held = () => Value;

export interface State {
  readonly variables: ReadonlyMap<Slot, Held>;
  /** The rows that get here. */
  readonly rows: Rows;
}

export interface Thrown {
  readonly kind: "throw";
  readonly error: string;
  /** The text of an error thrown on purpose. Null for an accident, such as a NULL input. */
  readonly message: Term | null;
  /** Set where the operands' types alone are at fault. */
  readonly mistyped: Mistyped | null;
}

export interface Mistyped {
  readonly problem: string;
  readonly operands: readonly Value[];
  /** What else may have had a part in it: the rest of the expression, and earlier tests of types. */
  readonly context: readonly Value[];
  readonly place: Place | null;
}

export type Outcome =
  | Thrown
  | { readonly kind: "return"; readonly value: Value }
  | { readonly kind: "break" | "continue" };

/** Exits are ordered: a row takes the first whose condition is TRUE. */
export interface Exit {
  readonly when: Term;
  readonly outcome: Outcome;
  readonly state: State;
}

/** Thrown when every row has left, to stop running the code that follows. */
class PathEnded extends Error {}

/** One instance, since a stack trace for each would cost more than all else. */
export const PATH_ENDED = new PathEnded();

export const UNASSIGNED: Native = { kind: "native", name: "an unassigned variable" };

export function lazily(compute: () => Value): Held {
  let value: Value | undefined;
  return () => (value ??= compute());
}
