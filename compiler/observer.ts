/** Lets the tests watch the compiler's steps, to count them and to check its invariants. */

import type { Creator } from "./creator.js";
import type { Value } from "./lowering/model.js";
import type { Term } from "./terms/term.js";
import type { Scenario } from "./types/scenario.js";

export interface Observer {
  /** A library entry gave this. */
  computed(value: Value): void;
  lowered(scenario: Scenario): void;
  /** A scenario was had without lowering. `lower` gives what that would have found. */
  predicted(scenario: Scenario, lower: () => Scenario): void;
  simplified(before: Term, after: Term): void;
  finished(creator: Creator): void;
}

export let observer: Observer | null = null;

export function observing<Result>(watcher: Observer, work: () => Result): Result {
  observer = watcher;
  try {
    return work();
  } finally {
    observer = null;
  }
}
