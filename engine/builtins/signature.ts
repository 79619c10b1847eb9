/** Resolvers for built-ins whose types are fixed. */

import type { Kernel } from "../resolved.js";
import { arrayOf } from "../types.js";
import type { AtomicKind, DataType } from "../types.js";
import type { Resolver } from "./builtin.js";
import type { Call } from "./call.js";

interface Held {
  boolean: boolean;
  int: number;
  bigint: bigint;
  double: number;
  string: string;
  binary: Uint8Array;
  date: number;
  timestamp: bigint;
  "string[]": readonly (string | null)[];
}

type TypeName = keyof Held;
type Run<Inputs extends readonly TypeName[], Result extends TypeName> = (
  ...args: { [I in keyof Inputs]: Held[Inputs[I]] }
) => Held[Result] | null;

function typeNamed(name: TypeName): DataType {
  return name === "string[]" ? arrayOf({ kind: "string" }) : { kind: name as AtomicKind };
}

/** Optional arguments that a call leaves out arrive as undefined, so give them defaults. */
export function signature<const Inputs extends readonly TypeName[], Result extends TypeName>(
  inputs: Inputs,
  result: Result,
  run: Run<Inputs, Result>,
  faster: Pick<Kernel, "inline" | "specialize"> = {},
): Resolver {
  const application = { inputs: inputs.map(typeNamed), type: typeNamed(result), ...faster };
  return (call) => call.apply({ ...application, run: run as unknown as Kernel["run"] });
}

/** A signature whose implementation depends on the settings, or keeps a cache. */
export function signatureFor<const Inputs extends readonly TypeName[], Result extends TypeName>(
  inputs: Inputs,
  result: Result,
  create: (call: Call) => Run<Inputs, Result>,
): Resolver {
  return (call) => signature(inputs, result, create(call))(call);
}

/** Chooses by the type of the first argument. */
export function byFirstType(
  resolvers: Partial<Record<DataType["kind"], Resolver>>,
  otherwise: Resolver,
): Resolver {
  return (call) => (resolvers[call.type(0).kind] ?? otherwise)(call);
}

/** Remembers the last result, since a pattern or a format is nearly always the same one. */
export function cachingLast<Result>(compute: (key: string) => Result): (key: string) => Result {
  let lastKey: string | undefined;
  let lastResult: Result;
  return (key) => {
    if (key !== lastKey) {
      lastResult = compute(key);
      lastKey = key;
    }
    return lastResult;
  };
}
