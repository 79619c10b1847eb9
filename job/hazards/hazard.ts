/**
 * A hazard is a way in which the job around a call makes a creator differ from its UDF. Each pass
 * closes one: at best it changes the creator, and else it names what the fix must assume.
 */

import type { Creator } from "../../compiler/creator.js";
import type { Target } from "../../compiler/target.js";
import type { BoundCall } from "../calls.js";
import type { Origin } from "../graph.js";

export interface Surroundings {
  readonly calls: readonly BoundCall[];
  readonly target: Target;
  /** Whether the declared type forbids NULL in a field, an element or a value. */
  readonly forbidsNull: boolean;
  /** For a message: `line 12`, with the file's name if it isn't the UDF's own. */
  describe(origin: Origin): string;
}

/** It throws a `Refusal` where no fix is worth offering. */
export type HazardPass = (creator: Creator, surroundings: Surroundings) => Creator;

/** `clause` follows the word "assumes". */
export function assuming(creator: Creator, clause: string): Creator {
  return { ...creator, assumptions: [...creator.assumptions, clause] };
}
