import type { Rows } from "../logic/diagram.js";
import type { Logic } from "../logic/logic.js";
import type { Target } from "../target.js";
import type { Notes } from "../terms/notes.js";
import type { Term } from "../terms/term.js";

/** Where a term stands. A rewrite must keep its value, and add no failure, on these rows. */
export interface Position {
  readonly rows: Rows;
  /** Only whether it is TRUE matters here, so NULL and FALSE are the same. */
  readonly isTest: boolean;
}

export interface Scope extends Position {
  readonly logic: Logic;
  readonly notes: Notes;
  readonly target: Target;
  /** The last pass, which may choose a spelling that would keep a guard from being dropped. */
  readonly isFinishing: boolean;
  simplify(term: Term, position: Position): Term;
}

/** Gives an equal and simpler term, or null. The term's arguments are already simplified. */
export type Rule = (term: Term, scope: Scope) => Term | null;

/** Rules by the name of a built-in, or by the kind of any other term. */
export type Rules = Readonly<Record<string, readonly Rule[]>>;

export function isPresent(term: Term, { logic, rows }: Scope): boolean {
  return !logic.overlap(rows, logic.isNull(term));
}

export function isTotal(term: Term, { logic }: Scope, rows: Rows): boolean {
  return !logic.overlap(rows, logic.mayFail(term));
}

export function isOnly(term: Term, ...kinds: string[]): boolean {
  return term.types.every((type) => kinds.includes(type.kind));
}
