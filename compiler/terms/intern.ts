import { type DataType, typeToDdl } from "../../engine/types.js";
import { refuse } from "../refusal.js";
import type { Facts, Node, Term, Variable } from "./term.js";

const NO_VARIABLES: ReadonlySet<Variable> = new Set();
const MOST_TERMS = 300_000;

/** Literals, such as TRUE, are compared by identity across compilations, so they are kept apart. */
const literals = new Map<string, WeakRef<Term>>();
let terms = new Map<string, Term>();
let nextId = 0;

/** Frees the terms of earlier compilations. They stay valid, but are no longer shared. */
export function forgetTerms(): void {
  terms = new Map();
  for (const [key, literal] of literals) if (!literal.deref()) literals.delete(key);
}

export function typesKey(types: readonly DataType[]): string {
  return types.map(typeToDdl).join("|");
}

/** What tells a node from another with the same arguments. */
export function nodeKey(node: Node, types: readonly DataType[]): string {
  switch (node.kind) {
    case "literal": {
      const text = typeof node.value === "object" ? JSON.stringify(node.value) : String(node.value);
      return `literal ${typesKey(types)} ${typeof node.value} ${text}`;
    }
    case "parameter":
      return `parameter ${node.name} ${typesKey(types)}`;
    case "captured":
      return `captured ${node.value?.id ?? ""} ${typesKey(types)} ${node.source}`;
    case "cast":
      return `cast ${typesKey(types)}`;
    case "call":
    case "field":
      return `${node.kind} ${JSON.stringify(node.name)}`;
    case "struct":
      return `struct ${JSON.stringify(node.names)}`;
    case "idiom":
      return `idiom ${node.idiom.name}`;
    default:
      return node.kind;
  }
}

/** The term under `key`, made first if there is none. */
export function intern(key: string, make: () => Term): Term {
  const known = terms.get(key);
  if (known) return known;
  if (terms.size > MOST_TERMS) refuse("it is too large to analyze");
  const term = make();
  terms.set(key, term);
  return term;
}

export function internLiteral(key: string, make: () => Term): Term {
  const known = literals.get(key)?.deref();
  if (known) return known;
  const term = make();
  literals.set(key, new WeakRef(term));
  return term;
}

/** A new term, shared with no other. */
export function createTerm<N extends Node>(
  node: N,
  args: readonly Term[],
  types: readonly DataType[],
): N & Facts {
  const [type] = types;
  if (!type) throw new Error("a term needs a type");
  const size = args.reduce((sum, arg) => sum + arg.size, 1);
  const facts = { id: nextId++, args, types, type, size, reads: readsOf(node, args) };
  const term = { ...node, ...facts, free: freeVariables(node, args) };
  if (node.kind === "variable") term.free = new Set([term as Term as Variable]);
  return term;
}

function readsOf(node: Node, args: readonly Term[]): Facts["reads"] {
  if (node.kind === "parameter" || args.some((arg) => arg.reads === "columns")) return "columns";
  const isCaptured = node.kind === "captured" || args.some((arg) => arg.reads === "captured");
  return isCaptured ? "captured" : "nothing";
}

function freeVariables(node: Node, args: readonly Term[]): ReadonlySet<Variable> {
  if (args.every((arg) => arg.free.size === 0)) return NO_VARIABLES;
  const free = new Set(args.flatMap((arg) => [...arg.free]));
  if (node.kind === "lambda") node.variables.forEach((variable) => free.delete(variable));
  return free;
}
