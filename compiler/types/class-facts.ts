import type { DataType } from "../../engine/types.js";
import type { Term } from "../terms/term.js";

/** The operation raises on every value of these classes, and the library would say so. */
export const TYPE_ERROR = Symbol("type error");

/** The class of a result. Null where that takes more than the operands' classes to tell. */
export type Inferred = string | typeof TYPE_ERROR | null;

/**
 * What a language's library knows from classes alone. A function or a method has a class of its own.
 * Each fact must be one that lowering would find too: where in doubt, give null.
 */
export interface ClassFacts {
  /** For each operator that can test for null, what it gives for a value that is there. */
  readonly nullTests: Readonly<Record<string, boolean>>;
  readonly negation: string;

  ofType(type: DataType): string | null;
  ofTerm(term: Term): string | null;
  /** For a function or an object of the library. */
  ofNative(name: string): string | null;
  operation(operator: string, operands: readonly string[]): Inferred;
  member(object: string, name: string): Inferred;
  call(callee: string, args: readonly string[]): Inferred;
  /** Whether no value of the class fits the declared type. */
  misfits(result: string, declared: DataType): boolean;
}
