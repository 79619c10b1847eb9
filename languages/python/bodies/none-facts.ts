/** What is known of values, and how code ends, in a run with None for one parameter. */
import type { Variable } from "../names/scopes.js";
import type * as Ast from "../syntax/ast.js";

export interface NoneFailure {
  readonly error: "AttributeError" | "TypeError" | "KeyError";
  /** The operation that raises. */
  readonly node: Ast.Node;
  /** The same, or the call in the UDF's own function that leads to it. */
  readonly via: Ast.Node;
}

/** `derived` is an unknown value that None went into, so that a test of it may be a guard. */
export type Fact = "none" | "true" | "false" | "present" | "unknown" | "derived";
export type Facts = Map<Variable, Fact>;

/** `raises` is on purpose, and `lost` may be anything. */
export type Exit =
  | { readonly kind: "fails"; readonly failure: NoneFailure }
  | { readonly kind: "returns"; readonly fact: Fact }
  | { readonly kind: "raises" | "jumps" | "lost" };

export class Stop extends Error {
  constructor(readonly exit: Exit) {
    super(exit.kind);
  }
}

export function stop(exit: Exit): never {
  throw new Stop(exit);
}

export function fail(error: NoneFailure["error"], node: Ast.Node): never {
  return stop({ kind: "fails", failure: { error, node, via: node } });
}

export function factOf(constant: Ast.ConstantValue): Fact {
  return constant === true ? "true" : constant === false ? "false" : "present";
}

export function truthOf(fact: Fact): boolean | null {
  return fact === "true" ? true : fact === "false" || fact === "none" ? false : null;
}

export function negated(fact: Fact): Fact {
  const truth = truthOf(fact);
  return truth === null ? derivedFrom([fact]) : factOf(!truth);
}

export function derivedFrom(facts: readonly Fact[]): Fact {
  return facts.includes("none") || facts.includes("derived") ? "derived" : "unknown";
}

export function either(a: Fact, b: Fact): Fact {
  return a === b ? a : derivedFrom([a, b]);
}

export function joined(a: Facts, b: Facts): Facts {
  const variables = new Set([...a.keys(), ...b.keys()]);
  return new Map(
    [...variables].map((each) => [
      each,
      either(a.get(each) ?? "unknown", b.get(each) ?? "unknown"),
    ]),
  );
}
