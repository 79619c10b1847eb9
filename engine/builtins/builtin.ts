/** What an entry in a table of built-ins is made of. */

import { callColumn } from "../column.js";
import type { Argument, Column, ColumnOrName, Lambda, Literal } from "../column.js";
import type { Resolved } from "../resolved.js";
import type { Call } from "./call.js";
import type { Facts } from "./facts.js";

/**
 * In the TypeScript function, a string is a column's name where a parameter is a `column`, and
 * text where it is a `value`. Either takes a Column, a number or a boolean.
 */
type ParameterKind = "column" | "value" | "lambda";
export type Parameter = ParameterKind | `${ParameterKind}?` | `...${ParameterKind}`;

export type Resolver = (call: Call) => Resolved;

export interface Definition extends Facts {
  /** Checks and coerces the arguments, and picks the implementation. */
  readonly resolve: Resolver;
  /** Spark SQL expressions to compare with real Spark, over the columns of edge values in tests. */
  readonly cases: readonly string[];
}

export interface Builtin extends Definition {
  /** The name in Spark SQL. */
  readonly name: string;
  readonly parameters: readonly Parameter[];
}

interface ArgumentOf {
  column: ColumnOrName | Exclude<Literal, string>;
  value: Column | Literal;
  lambda: Lambda;
}

type Arguments<P> = P extends readonly [infer First, ...infer Rest]
  ? First extends `...${infer Kind extends ParameterKind}`
    ? ArgumentOf[Kind][]
    : First extends `${infer Kind extends ParameterKind}?`
      ? [ArgumentOf[Kind]?, ...Arguments<Rest>]
      : [ArgumentOf[First & ParameterKind], ...Arguments<Rest>]
  : [];

export interface BuiltinFunction<P extends readonly Parameter[]> {
  (...args: Arguments<P>): Column;
  readonly builtin: Builtin;
}

/** The kind of the parameter that takes the argument at an index. */
export function parameterKindAt({ parameters }: Builtin, index: number): ParameterKind {
  const parameter = parameters[index] ?? parameters.at(-1) ?? "column";
  return parameter.replace(/[.?]/g, "") as ParameterKind;
}

/** Defines a built-in. The result is also the function that users call. */
export function builtin<const P extends readonly Parameter[]>(
  name: string,
  parameters: P,
  definition: Definition,
): BuiltinFunction<P> {
  const entry: Builtin = { ...definition, name, parameters };
  const create = (...args: unknown[]): Column => {
    const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1) as Argument[];
    return callColumn(name, given, (index) => parameterKindAt(entry, index) === "column");
  };
  return Object.assign(create, { builtin: entry });
}
