import type { Builtin } from "./builtin.js";
import * as functions from "./functions.js";
import { ARITHMETIC_OPERATORS } from "./operators.js";
import { PREDICATE_OPERATORS } from "./predicates.js";

export { parameterKindAt } from "./builtin.js";
export type { Builtin } from "./builtin.js";

const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  [...ARITHMETIC_OPERATORS, ...PREDICATE_OPERATORS, ...Object.values(functions)].map(
    ({ builtin }) => [builtin.name, builtin],
  ),
);

const FUNCTION_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries(functions).map(([exported, { builtin }]) => [builtin.name, exported]),
);

/** Takes the name in Spark SQL, in lower case, or an operator's symbol. */
export function findBuiltin(name: string): Builtin | undefined {
  return BUILTINS.get(name);
}

export function allBuiltins(): Builtin[] {
  return [...BUILTINS.values()];
}

/** The name under which `unudf/engine` exports a built-in. Operators are methods of Column. */
export function functionNameOf(name: string): string | undefined {
  return FUNCTION_NAMES.get(name);
}
