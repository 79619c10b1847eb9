import type { Term } from "../terms/term.js";
import type { Diagrams, Rows } from "./diagram.js";

/** What the rule for one kind of term may ask about its parts. `Logic` answers, by those rules. */
export interface Reasoner extends Diagrams {
  isTrue(term: Term): Rows;
  isFalse(term: Term): Rows;
  isNull(term: Term): Rows;
  isNotNull(term: Term): Rows;
  mayFail(term: Term): Rows;
  byBranch(term: Term, rowsOf: (value: Term) => Rows): Rows;
}
