/** The markers in the state of a run. */

import type { Native, Value, Held } from "./model.js";

/** Thrown when every row has left, to stop running the code that follows. */
class PathEnded extends Error {}

/** One instance, since a stack trace for each would cost more than all else. */
export const PATH_ENDED = new PathEnded();

export const UNASSIGNED: Native = { kind: "native", name: "an unassigned variable" };

export function lazily(compute: () => Value): Held {
  let value: Value | undefined;
  return () => (value ??= compute());
}
