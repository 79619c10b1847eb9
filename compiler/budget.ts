/** Bounds the work on one UDF by a count of steps, so that every machine gives the same answer. */

import { types } from "node:util";
import { refuse } from "./refusal.js";

export const MOST_STEPS = 4_000_000;

/** It is no `Refusal`, since the compiler goes on after those. */
class OverBudget extends Error {}

let stepsLeft = Infinity;

export function spend(steps: number): void {
  stepsLeft -= steps;
  if (stepsLeft < 0) throw new OverBudget();
}

/** The steps that several pieces of work share. */
export class Budget {
  private left = MOST_STEPS;

  /** Refuses if the work takes too many steps, or runs too deep for the stack. */
  within<Result>(work: () => Result): Result {
    stepsLeft = this.left;
    try {
      return work();
    } catch (error) {
      if (error instanceof OverBudget) {
        refuse(
          `working it out takes more than the limit of ${MOST_STEPS.toLocaleString("en")} steps`,
        );
      }
      const overflow =
        types.isNativeError(error) && error.name === "RangeError" ? error.message : "";
      if (overflow.includes("call stack")) refuse("it is nested too deeply to work out");
      if (/Invalid (string|array) length|Maximum BigInt/.test(overflow))
        refuse("a constant in it is too large to work out");
      throw error;
    } finally {
      this.left = stepsLeft;
      stepsLeft = Infinity;
    }
  }
}
