/** How `pyspark.sql.functions` takes a built-in. A call that fits no way goes by `call_function`. */

import { type Builtin, findBuiltin, parameterKindAt } from "../../../engine/builtins/registry.js";

/** The letters of `Facts.python`. */
export type Mode = "c" | "n" | "f" | "v" | "s" | "i" | "b" | "l";

export interface Signature {
  /** The function's name in Python. */
  readonly name: string;
  readonly modes: readonly Mode[];
}

const MODES = { column: "c", value: "v", lambda: "l" } as const;

function patternOfParameters(builtin: Builtin): string {
  const letters = builtin.parameters.map((parameter, i) => {
    const mode = MODES[parameterKindAt(builtin, i)];
    return parameter.endsWith("?") ? `?${mode}` : parameter.startsWith("...") ? `${mode}*` : mode;
  });
  return letters.join("");
}

function waysToCall(name: string): { name: string; pattern: string }[] {
  const builtin = findBuiltin(name);
  if (!builtin) return [];
  return (builtin.python ?? [patternOfParameters(builtin)]).map((way) => {
    const [pattern = "", own = name] = way.split(" ").reverse();
    return { name: own, pattern };
  });
}

/** The ways to call a built-in with this many arguments, the most usual first. */
export function signaturesOf(builtin: string, count: number): Signature[] {
  return waysToCall(builtin).flatMap(({ name, pattern }) => {
    const modes = modesOf(pattern, count);
    return modes ? [{ name, modes }] : [];
  });
}

function modesOf(pattern: string, count: number): Mode[] | null {
  const modes = (pattern.match(/\w/g) ?? []) as Mode[];
  const repeats = pattern.endsWith("*");
  const least = repeats ? modes.length - 1 : (pattern.split("?")[0]?.length ?? 0);
  if (count < least || (count > modes.length && !repeats)) return null;
  return Array.from({ length: count }, (_, i) => modes[i] ?? modes.at(-1) ?? "c");
}

/** What a message calls a built-in. */
export function pythonNameOf(builtin: string): string {
  return findBuiltin(builtin)?.pythonMethod ?? waysToCall(builtin)[0]?.name ?? builtin;
}
