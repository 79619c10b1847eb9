/** An expression after analysis: every node has a type, and every cast is explicit. */

import type { Datum, UserFunction } from "./expression.js";
import { BOOLEAN } from "./types.js";
import type { DataType } from "./types.js";

/**
 * - `strict`: NULL exactly when an argument is NULL.
 * - `propagates`: NULL whenever an argument is NULL, and maybe otherwise.
 * - `never`: never NULL.
 * - `custom`: anything else.
 *
 * Lambdas do not count as arguments.
 */
export type NullBehaviour = "strict" | "propagates" | "never" | "custom";

export type Implementation = (...args: never[]) => Datum;

/** In a kernel's inline source, the name of its `run`, for the rare cases. */
export const RUN = "$run";

/** One built-in on arguments of known types. It needs `run`, `inline`, or both. */
export interface Kernel {
  readonly type: DataType;
  /** Under `strict` and `propagates`, the implementation never sees a NULL. */
  readonly nulls: NullBehaviour;
  /** A lambda arrives as a JavaScript function. */
  readonly run?: Implementation;
  /** Source text over the names of the arguments, used in place of `run`. It may call RUN. */
  readonly inline?: ((...args: string[]) => string) | undefined;
  /** A faster `run` for the arguments that are constant (the others are undefined). */
  readonly specialize?:
    ((constants: readonly (Datum | undefined)[]) => Implementation | undefined) | undefined;
}

interface Typed {
  readonly type: DataType;
  readonly args: readonly Resolved[];
  /** Bit 0 is set if the value depends on the row, and bit n for a lambda nested n deep. */
  readonly dependencies: number;
}

export type LazyOperator = "and" | "or" | "coalesce";

export type Resolved = Typed &
  (
    | { readonly kind: "input"; readonly index: number }
    | { readonly kind: "constant"; readonly value: Datum }
    | { readonly kind: "variable"; readonly depth: number; readonly index: number }
    /** The one argument is the body. */
    | { readonly kind: "lambda"; readonly depth: number; readonly arity: number }
    | { readonly kind: "apply"; readonly name: string; readonly kernel: Kernel }
    | { readonly kind: "lazy"; readonly operator: LazyOperator }
    | { readonly kind: "isnull" }
    /** The arguments are condition, value, condition, value, …, and the default. */
    | { readonly kind: "case" }
    | { readonly kind: "udf"; readonly udf: UserFunction }
  );

export const ON_ROW = 1;

function over(args: readonly Resolved[], type: DataType): Typed {
  return { type, args, dependencies: args.reduce((bits, arg) => bits | arg.dependencies, 0) };
}

export function inputNode(index: number, type: DataType): Resolved {
  return { kind: "input", index, type, args: [], dependencies: ON_ROW };
}

export function constantNode(value: Datum, type: DataType): Resolved {
  return { kind: "constant", value, type, args: [], dependencies: 0 };
}

export function variableNode(depth: number, index: number, type: DataType): Resolved {
  return { kind: "variable", depth, index, type, args: [], dependencies: 1 << depth };
}

export function lambdaNode(depth: number, arity: number, body: Resolved): Resolved {
  const dependencies = body.dependencies & ~(1 << depth);
  return { kind: "lambda", depth, arity, type: body.type, args: [body], dependencies };
}

/** The name, the type and the arguments must settle what the kernel computes. */
export function applyNode(name: string, args: readonly Resolved[], kernel: Kernel): Resolved {
  return { kind: "apply", name, kernel, ...over(args, kernel.type) };
}

export function lazyNode(
  operator: LazyOperator,
  args: readonly Resolved[],
  type: DataType,
): Resolved {
  return { kind: "lazy", operator, ...over(args, type) };
}

export function isNullNode(operand: Resolved): Resolved {
  return { kind: "isnull", ...over([operand], BOOLEAN) };
}

export function caseNode(args: readonly Resolved[], type: DataType): Resolved {
  return { kind: "case", ...over(args, type) };
}

export function udfNode(udf: UserFunction, args: readonly Resolved[]): Resolved {
  const typed = over(args, udf.returnType);
  return { kind: "udf", udf, ...typed, dependencies: typed.dependencies | ON_ROW };
}

/** The same operation on other arguments, of the same types. */
export function withArguments(node: Resolved, args: readonly Resolved[]): Resolved {
  if (args.every((arg, index) => arg === node.args[index])) return node;
  if (node.kind === "lambda") return lambdaNode(node.depth, node.arity, args[0] as Resolved);
  return node.kind === "udf" ? udfNode(node.udf, args) : { ...node, ...over(args, node.type) };
}
