/** What the compiler and the printers know of a built-in. Its entry is the one place that says it. */

import type { NullBehaviour } from "../resolved.js";

/** Where a result is NULL, more exactly than `nulls` can say. Most also count a NULL argument. */
export type NullRule =
  | "none"
  | "all"
  | "first"
  | "first-two"
  | "first-or-equal"
  | "first-unless-nan"
  | "and"
  | "or"
  | "membership"
  | "search"
  | "quantifier"
  | "fold"
  | "zero-divisor"
  | "no-such-index"
  | "no-such-position"
  | "no-such-key";

/** What alone makes a built-in fail. */
export type FailureRule =
  | "always"
  | "zero-divisor"
  | "beyond-bigint"
  | "zero-position"
  | "array-index"
  | "bad-slice"
  | "step"
  | "pattern"
  | "computed-key"
  | "computed-group";

/** They hold on Spark 3.5 and 4.3, with ANSI mode on and off. */
export interface Facts {
  /** The Spark version that brought it to SQL. */
  readonly since: string;
  readonly nulls: NullBehaviour;
  readonly nullWhere?: NullRule;
  /**
   * Whether some input of the right types raises. Overflow in `+`, `-`, `*`, `negative` and `abs`
   * does not count, nor does a bad constant pattern, format or name, nor running out of memory.
   */
  readonly canFail: boolean;
  /** Without it, one that can fail is taken to do so on any row. */
  readonly failsOn?: FailureRule;
  /** Roughly Spark's nanoseconds for one call on short texts, where it is more than arithmetic's. */
  readonly cost?: number;
  /** The same for each element of an array, besides the work of a lambda. */
  readonly costPerElement?: number;
  /**
   * The ways to call it in PySpark 3.5, where they differ from its parameters. Each is a letter for
   * each argument, after the function's name if that is another. After `?` the arguments are
   * optional, and `*` repeats the last.
   *
   * | letter | takes |
   * |---|---|
   * | `c` | a Column or a column's name |
   * | `n` | the same, or a plain int |
   * | `f` | the same, or a plain int or float |
   * | `v` | a Column, or any plain value: a str is text |
   * | `s`, `i`, `b` | only a plain str, int or bool |
   * | `l` | a Python function |
   */
  readonly python?: readonly string[];
  /** The method of PySpark's Column that stands for it, whose arguments are all `v`. */
  readonly pythonMethod?: string;
  /** Whether Spark 3.5, to name a column, may ask for its type before its arguments are resolved. */
  readonly isTypedEarly?: true;
}
