import type { Place } from "../refusal.js";

export interface Mistyped<Value> {
  readonly problem: string;
  readonly operands: readonly Value[];
  /** What else may have had a part in it: the rest of the expression, and earlier tests of types. */
  readonly context: readonly Value[];
  readonly place: Place | null;
}

/** A place where the code expects a type of its operands, and whether they had it. */
export interface Expectation<Value> {
  readonly place: Place | null;
  readonly operands: readonly Value[];
  readonly isMet: boolean;
}

/** How well the inputs' types suit the code, as one run finds. It matters only where they are guessed. */
export class TypeFit<Value> {
  verdict: "works" | "unlikely" | "misfit" = "works";
  /** How many signs there are that other types would suit the code better. It only ranks guesses. */
  penalty = 0;
  /** A result is of another type than declared, though one that Spark converts in only one way. */
  isConverted = false;
  /** What the code tests for or looks up. Where no guessed type meets one, the real type may be another. */
  readonly expectations: Expectation<Value>[] = [];
  /** The type errors that arose within a `try`. */
  readonly caught: Mistyped<Value>[] = [];
  /** The values of the variables that were read, and where those of this expression start. */
  readonly reads: Value[] = [];
  firstRead = 0;
  /** Called on a type error that nothing can catch. It may end the run by throwing. */
  onMistyped: (mistyped: Mistyped<Value>) => void = () => undefined;

  penalize(): void {
    this.penalty++;
  }

  /** The code works on these types, but nobody would mean it to, so a guess leaves them out. */
  unlikely(): void {
    if (this.verdict === "works") this.verdict = "unlikely";
  }

  /** What may have had a part in a type error here, besides its operands. */
  context(): Value[] {
    const tested = this.expectations.flatMap((each) => each.operands);
    return [...this.reads.slice(this.firstRead), ...tested];
  }
}
