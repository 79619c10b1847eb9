import type { SparkVersion } from "./target.js";
import type { Notes } from "./terms/notes.js";
import type { Term } from "./terms/term.js";

/**
 * The compiler's result, ready to print. Printed node for node it has the UDF's declared type, so a
 * printer may choose spellings and locals, but adds no guard and drops no cast.
 */
export interface Creator {
  /**
   * A `parameter` term in it is a Column, or a column's name. A parameter that no call passes is
   * instead a `captured` term with the parameter's name, and keeps its plain default.
   */
  readonly body: Term;
  readonly notes: Notes;
  /** What must hold for the fix to keep the promise, each a clause after "assumes". None if safe. */
  readonly assumptions: readonly string[];
  /** Whether one of the assumptions is an input's type. */
  readonly isGuess: boolean;
  /** The constants on whose values it rests, so that it doesn't follow an edit of them. */
  readonly spelledOut?: readonly string[];
  /** The oldest Spark that it must run on. */
  readonly spark: SparkVersion;
  /** The types that each parameter may have. */
  readonly parameters: ReadonlyMap<string, Term>;
}
