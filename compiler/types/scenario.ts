/** What a UDF comes to for one choice of the types of its inputs. */

import { Refusal } from "../refusal.js";
import type { Term } from "../terms/term.js";

export interface Scenario {
  readonly inputs: readonly Term[];
  readonly result: Term | Refusal;
  readonly assumptions: readonly string[];
  /** "works" unless there is a reason to think that the UDF isn't meant for these types. */
  readonly verdict: "works" | "misfit" | "unlikely" | "mistyped";
  readonly penalty: number;
  readonly isConverted: boolean;
  /** The inputs whose types are most likely to blame for "mistyped". */
  readonly blamed: readonly number[];
  /** All those whose types may have had a part in it. */
  readonly involved: readonly number[];
  /** Whether it works only because a `try` swallows an error that a guessed type causes. */
  readonly hidesTypeError: boolean;
  /** The run's expectations, each with the open inputs that it is about. */
  readonly expectations: readonly { place: string; inputs: readonly number[]; isMet: boolean }[];
  /** For a misfit that was only inferred: lowers it, should no type fit. */
  readonly lowerNow?: () => Scenario;
}

/** A scenario with nothing but a verdict. */
export function unlowered(
  inputs: readonly Term[],
  verdict: Scenario["verdict"],
  result: Refusal,
): Scenario {
  return {
    inputs,
    result,
    verdict,
    assumptions: [],
    penalty: 0,
    isConverted: false,
    blamed: [],
    involved: [],
    hidesTypeError: false,
    expectations: [],
  };
}
