/** What a language hands to the compiler. */

import type { DataType } from "../engine/types.js";
import type { Creator } from "./creator.js";
import type { Closure, Value, Local, Semantics, Run } from "./lowering/model.js";
import type { Alternative, Naming, Options } from "./options.js";
import type { Notes } from "./terms/notes.js";
import type { Term } from "./terms/term.js";

export interface Input {
  readonly name: string;
  /** It stands for any number of columns, and its types are those of one of them. */
  readonly variadic: boolean;
}

export interface PossibleTypes {
  /** The likeliest first. */
  readonly types: readonly DataType[];
  /** They are only candidates, of which those count on which the UDF works. */
  readonly guessed: boolean;
  /** An annotation allows each of them, so none is left out for being an odd choice. */
  readonly annotated?: boolean;
  /** The real type may be none of them, such as a struct. */
  readonly open?: boolean;
}

/** A UDF as the compiler needs it. */
export interface Udf {
  readonly semantics: Semantics;
  readonly declared: DataType;
  readonly inputs: readonly Input[];
  /** For each way that it is called, the types of each input. */
  readonly calls: readonly (readonly PossibleTypes[])[];
  /** Whether it gets the same value from a narrow column as from that column widened. */
  readonly ignoresWidths?: boolean;
  /** The term for an input that is a double, rewritten so that it may suit other types too. */
  readonly forAnyType?: (term: Term, input: Term, notes: Notes) => Term;
  /** The function that runs, and which input each parameter gets. Null if it isn't just that. */
  entry(run: Run): { body: Closure; inputs: ReadonlyMap<Local, number> } | null;
  /** Runs it on one term for each input. It gives the result, or leaves by `return` exits. */
  invoke(inputs: readonly Term[], run: Run): Value;
  /** The clause after "assumes" for inputs whose type was picked, with how to make it sure. */
  describeGuess(picked: ReadonlyMap<string, DataType>): string;
  /** The language's own last steps. */
  finish?(creator: Creator): Creator;
}

/** A UDF in its language, which can be read in more than one way. */
export interface Source<U extends Udf = Udf> {
  /** The most that its creator can read by name. */
  readonly naming: Naming;
  prepare(options: Options, offer: (alternative: Alternative) => void): U;
}
