import type { Datum } from "../../engine/expression.js";
import type { DataType } from "../../engine/types.js";

/**
 * A typed Column expression, with Spark's meaning. Terms are interned, so equal terms are `===`.
 * Build them with `build.ts` and `lambdas.ts`.
 */
export type Term = Node & Facts;

export type Node =
  /** Arrays, maps and structs are built by calls. Only an empty or a NULL one is a literal. */
  | { readonly kind: "literal"; readonly value: Datum }
  /** An argument of the creator. A variadic one stands for the array of those arguments. */
  | { readonly kind: "parameter"; readonly name: string; readonly variadic: boolean }
  /** A plain value that the creator reads by name, so that it stays the one place to edit. */
  | { readonly kind: "captured"; readonly source: string; readonly value: Term | null }
  | {
      readonly kind: "variable";
      readonly name: string;
      readonly isIndex: boolean;
      readonly range: Range | null;
    }
  /** A built-in or an operator of the engine. `and` and `or` take any number of arguments. */
  | { readonly kind: "call"; readonly name: string }
  | { readonly kind: "cast" }
  /** `args` is condition, value, condition, value, …, otherwise. */
  | { readonly kind: "case" }
  | { readonly kind: "field"; readonly name: string }
  | { readonly kind: "struct"; readonly names: readonly string[] }
  /** `args` is the body. A lambda has the type of its body. */
  | { readonly kind: "lambda"; readonly variables: readonly Variable[] }
  /**
   * Many arguments of a variadic built-in, one for each item of a list that the creator holds:
   * `*[body for variable in list]`. `args` is the list (a variadic parameter, or captured) and a lambda.
   */
  | { readonly kind: "spread" }
  | { readonly kind: "idiom"; readonly idiom: Idiom };

export interface Facts {
  readonly id: number;
  readonly args: readonly Term[];
  /** Every type that it may have. There are several only where an input's type is not known. */
  readonly types: readonly DataType[];
  /** The first of `types`. */
  readonly type: DataType;
  /** The number of nodes that Spark sees, where a shared term counts each time it is used. */
  readonly size: number;
  /** The variables in it that no lambda in it binds. */
  readonly free: ReadonlySet<Variable>;
  /** What it reads, apart from variables. */
  readonly reads: "nothing" | "captured" | "columns";
}

export type TermOf<Kind extends Term["kind"]> = Extract<Node, { kind: Kind }> & Facts;
export type Variable = TermOf<"variable">;
export type Lambda = TermOf<"lambda">;

/** A long exact expression that is printed once, as a small private function of the file. */
export interface Idiom {
  /** In snake case, with no leading underscore. */
  readonly name: string;
  /** One line. */
  readonly doc: string;
  /** With the types that the printed function is built for. It must be right for every caller's. */
  readonly parameters: readonly { readonly name: string; readonly type: DataType }[];
  /** `local` names a part, which the printed function then keeps in a variable. */
  expand(args: readonly Term[], local: (name: string, term: Term) => Term): Term;
  /** An equal term that is short enough to need no function, where these arguments allow one. */
  shorten?(args: readonly Term[]): Term | null;
  /** For an idiom that never fails: where it is NULL though no argument is, if the expansion hides that. */
  nullWhere?(args: readonly Term[]): Term;
  /** A cheaper test of whether its text is empty. */
  emptyWhere?(args: readonly Term[]): Term;
  /** Its timestamp stands for a reading of the session's clock, in whatever zone. */
  readonly givesLocalTime?: true;
  /** The range of an integer result, where the expansion hides it. */
  readonly range?: Range;
  /** A bound on a finite result's absolute value, where the expansion hides one. */
  magnitude?(args: readonly Term[]): number | null;
}

/** The values that an integer can take. */
export interface Range {
  readonly least: bigint;
  readonly most: bigint;
}

export interface Branch {
  readonly when: Term;
  readonly then: Term;
}

export function argOf(term: Term, position: number): Term {
  const arg = term.args.at(position);
  if (!arg) throw new Error(`a ${term.kind} term has no argument ${position}`);
  return arg;
}

export function branchesOf(term: Term): { branches: Branch[]; otherwise: Term } {
  if (term.kind !== "case") return { branches: [], otherwise: term };
  const branches: Branch[] = [];
  for (let i = 0; i + 1 < term.args.length; i += 2) {
    branches.push({ when: argOf(term, i), then: argOf(term, i + 1) });
  }
  return { branches, otherwise: argOf(term, -1) };
}

export function isCall(term: Term, ...names: string[]): boolean {
  return term.kind === "call" && names.includes(term.name);
}

export function isLiteral(term: Term, value: Datum): boolean {
  return term.kind === "literal" && term.value === value;
}

export function isNullLiteral(term: Term): boolean {
  return isLiteral(term, null);
}

export function hasSpread(term: Term): boolean {
  return term.args.some((arg) => arg.kind === "spread");
}

const expansions = new WeakMap<Term, Term>();

/** The expression that an idiom stands for. */
export function expansionOf(term: TermOf<"idiom">): Term {
  const expansion = expansions.get(term) ?? term.idiom.expand(term.args, (_, part) => part);
  expansions.set(term, expansion);
  return expansion;
}

/** Each distinct term in `root`, arguments first. */
export function subterms(root: Term): Term[] {
  const seen = new Set<Term>();
  const visit = (term: Term): void => {
    if (seen.has(term)) return;
    term.args.forEach(visit);
    seen.add(term);
  };
  visit(root);
  return [...seen];
}
