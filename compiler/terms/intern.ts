import type { Datum } from "../../engine/expression.js";
import { type DataType, typeToDdl } from "../../engine/types.js";
import { spend } from "../budget.js";
import { refuse } from "../refusal.js";
import type { Facts, Node, Term, Variable } from "./term.js";

const NO_VARIABLES: ReadonlySet<Variable> = new Set();
const MOST_TERMS = 300_000;

/** A term that was built from a node and its arguments. Folding may have made it another. */
interface Built {
  readonly head: string;
  readonly args: readonly Term[];
  readonly term: Term;
  /** The one before it with the same hash. */
  readonly next: Built | undefined;
}

/** Literals, such as TRUE, are compared by identity across compilations, so they are kept apart. */
const literals = new Map<string, WeakRef<Term>>();
let literalsAfterSweep = 1000;
/** The literals that this compilation has used, by type and by value. */
let usedLiterals = new Map<DataType, Map<Datum, Term>>();
let built = new Map<number, Built>();
let count = 0;
let nextId = 0;

/** Frees the terms of earlier compilations. They stay valid, but are no longer shared. */
export function forgetTerms(): void {
  built = new Map();
  count = 0;
  usedLiterals = new Map();
  if (literals.size < 2 * literalsAfterSweep) return;
  for (const [key, literal] of literals) if (!literal.deref()) literals.delete(key);
  literalsAfterSweep = Math.max(literals.size, 1000);
}

export function typesKey(types: readonly DataType[]): string {
  return types.length === 1 ? typeToDdl(types[0] as DataType) : types.map(typeToDdl).join("|");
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
      return node.name;
    case "field":
      return `field ${JSON.stringify(node.name)}`;
    case "struct":
      return `struct ${JSON.stringify(node.names)}`;
    case "idiom":
      return `idiom ${node.idiom.name}`;
    default:
      return node.kind;
  }
}

/** Stays within the integers that V8 needn't allocate. */
function hashOf(head: string, args: readonly Term[]): number {
  let hash = 0;
  for (let i = 0; i < head.length; i++) hash = Math.imul(hash ^ head.charCodeAt(i), 0x01000193);
  for (const arg of args) hash = Math.imul(hash ^ arg.id, 0x01000193);
  return hash & 0x3fffffff;
}

function areSame(first: readonly Term[], second: readonly Term[]): boolean {
  if (first.length !== second.length) return false;
  for (let i = 0; i < first.length; i++) if (first[i] !== second[i]) return false;
  return true;
}

/** The term for this head and these arguments, made first if there is none. */
export function intern(head: string, args: readonly Term[], make: () => Term): Term {
  spend(1 + args.length);
  const hash = hashOf(head, args);
  for (let known = built.get(hash); known; known = known.next) {
    if (known.head === head && areSame(known.args, args)) return known.term;
  }
  if (count > MOST_TERMS) refuse("it is too large to analyze");
  const term = make();
  built.set(hash, { head, args, term, next: built.get(hash) });
  count++;
  return term;
}

export function internLiteral(value: Datum, type: DataType): Term {
  spend(1);
  let ofType = usedLiterals.get(type);
  if (!ofType) usedLiterals.set(type, (ofType = new Map<Datum, Term>()));
  const used = ofType.get(value);
  if (used) return used;

  const node = { kind: "literal", value } as const;
  const key = nodeKey(node, [type]);
  let term = literals.get(key)?.deref();
  if (!term) literals.set(key, new WeakRef((term = createTerm(node, [], [type]))));
  ofType.set(value, term);
  return term;
}

type KeyOfAny<Union> = Union extends unknown ? keyof Union : never;

/** A new term, shared with no other. */
export function createTerm<N extends Node>(
  node: N,
  args: readonly Term[],
  types: readonly DataType[],
): N & Facts {
  const type = types[0];
  if (!type) throw new Error("a term needs a type");
  let size = 1;
  for (const arg of args) size += arg.size;
  const own: Partial<Record<KeyOfAny<Node>, unknown>> = node;
  // Every term has every field: V8 reads objects of one shape several times faster.
  const term: Required<typeof own> & Facts = {
    kind: node.kind,
    id: nextId++,
    args,
    types,
    type,
    size,
    reads: readsOf(node, args),
    free: freeVariables(node, args),
    name: own.name,
    value: own.value,
    variadic: own.variadic,
    source: own.source,
    isIndex: own.isIndex,
    range: own.range,
    names: own.names,
    variables: own.variables,
    idiom: own.idiom,
  };
  if (node.kind === "variable") Object.assign(term, { free: new Set([term]) });
  return term as unknown as N & Facts;
}

function readsOf({ kind }: Node, args: readonly Term[]): Facts["reads"] {
  if (kind === "parameter") return "columns";
  let reads: Facts["reads"] = kind === "captured" ? "captured" : "nothing";
  for (const arg of args) {
    if (arg.reads === "columns") return "columns";
    if (arg.reads === "captured") reads = "captured";
  }
  return reads;
}

/** Most terms have those of one of their arguments, and share its set. */
function freeVariables(node: Node, args: readonly Term[]): ReadonlySet<Variable> {
  let free = NO_VARIABLES;
  for (const { free: more } of args) {
    if (more === free || more.size === 0) continue;
    free = free.size === 0 ? more : union(free, more);
  }
  if (node.kind !== "lambda") return free;
  return new Set([...free].filter((variable) => !node.variables.includes(variable)));
}

function union(first: ReadonlySet<Variable>, second: ReadonlySet<Variable>): ReadonlySet<Variable> {
  for (const variable of second) if (!first.has(variable)) return new Set([...first, ...second]);
  return first;
}
