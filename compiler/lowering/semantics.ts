import type { DataType } from "../../engine/types.js";
import type { Term } from "../terms/term.js";
import type { ClassFacts } from "../types/class-facts.js";
import type { Run } from "./run.js";
import type { Arguments, Collection, Flavor, Sequence, Value } from "./values.js";

/**
 * What a language's operators and values mean. No method is given a `Choice`: the run takes each
 * side in turn. A method reports with `run.throwIf` where the original would throw, and `refuse`s
 * what it doesn't know.
 *
 * Every term that it builds must be total: it may be NULL or wrong on rows that have thrown, but it
 * must not fail on any row. A built-in that can fail goes inside a `when` of its own.
 */
export interface Semantics {
  /** What a function gives that ends without `return`, and what a missing argument is, if allowed. */
  readonly nothing: Value;
  /** Whether a call may pass too few or too many arguments. */
  readonly looseCalls: boolean;
  /** The flavor of the sequence that a rest parameter gets. */
  readonly restFlavor: Flavor;
  readonly classes: ClassFacts;

  /** A condition that is TRUE where the value counts as true. */
  truth(value: Value, run: Run): Term;
  operate(operator: string, operands: readonly Value[], run: Run): Value;
  member(object: Value, name: string, run: Run): Value;
  /** Calls a value that is neither a closure nor a callable `Native`. */
  call(callee: Value, args: Arguments, run: Run): Value;
  iterate(value: Value, run: Run): Sequence | Collection;
  /** The values for `count` targets, of which the one at `rest` takes a list. */
  unpack(value: Value, count: number, rest: number | null, run: Run): readonly Value[];

  /** Whether a value of either type may be held in the wider one with no change in behaviour. */
  areAlike(a: DataType, b: DataType): boolean;
  /** The value as one term from which `fromTerm` gets it back, or null if there is none. */
  toTerm(value: Value): Term | null;
  /** The value for a term that is an element, a field or a state of a loop. */
  fromTerm(term: Term): Value;
  /** The message of an error that the UDF throws on purpose, as text. */
  describeError(error: string, message: Value | null, run: Run): Term;
  /**
   * What Spark makes of a returned value, as a term that a plain cast takes to the declared type.
   * It calls `run.misfit` for a value of another type than declared.
   */
  conform(value: Value, declared: DataType, run: Run): Term;
}
