/** What differs from one attempt at a UDF to the next. */

import type { DataType } from "../engine/types.js";

/**
 * How much of what is captured the creator reads by name. A name keeps the constant editable, but
 * a value lets the compiler do more.
 */
export type Naming = "everything" | "known-arguments" | "scalars" | "nothing";

/** Another reading of the UDF, which its language offers where it would make a difference. */
export type Alternative = Exclude<Naming, "everything"> | "variadic" | "defaults";

export interface Options {
  readonly naming: Naming;
  /** The constants that are read by name whatever the naming, and of which only this type is known. */
  readonly hidden: ReadonlyMap<string, DataType>;
  /** The captured names that are compiled as inputs. */
  readonly unknowns: readonly UnknownInput[];
  /** Each column of `*args` is a parameter of its own. */
  readonly spellsOutVariadic: boolean;
  /** A default that no call overrides is a constant, and not a parameter. */
  readonly inlinesDefaults: boolean;
}

/** Asks for a captured name whose value isn't in the text to be treated as one more input. */
export class UnknownInput extends Error {
  constructor(
    readonly source: string,
    /** Its annotation says `float`, for which an int passes too. */
    readonly isNumber = false,
  ) {
    super(source);
  }
}
