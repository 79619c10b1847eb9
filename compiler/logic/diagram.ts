/**
 * Sets of rows, as ordered decision diagrams. Equal sets are the same object, so implication is
 * cheap to decide. The tests of one subject against constants (`x < 5`, `x <= 7`) sit together in
 * ascending order, and a diagram never asks one that an earlier answer has settled.
 */

import { compareText } from "../../engine/values/text.js";
import { spend } from "../budget.js";
import { refuse } from "../refusal.js";
import { TripleTable } from "./triples.js";

/** Whether the subject is below `limit`, or at it too. A plain yes-or-no fact has the limit 0. */
interface Test {
  readonly id: number;
  readonly subject: number;
  readonly limit: Limit;
  readonly inclusive: boolean;
}

export type Limit = number | bigint | string;

export interface Rows {
  readonly id: number;
  readonly split: { readonly test: Test; readonly yes: Rows; readonly no: Rows } | null;
}

export const NONE: Rows = { id: 1, split: null };
export const ALL: Rows = { id: 2, split: null };

const MOST_STEPS = 2_000_000;

export class Diagrams {
  private readonly subjects = new Map<string, number>();
  private readonly tests = new Map<string, Test>();
  /** By id, as are the tables below. No set has the id 0. */
  private readonly sets: (Rows | undefined)[] = [undefined, NONE, ALL];
  private readonly complements: (Rows | undefined)[] = [undefined, ALL, NONE];
  private readonly nodes = new TripleTable();
  private readonly intersections = new TripleTable();

  /** The rows on which an unrelated fact holds. */
  fact(name: string): Rows {
    return this.below(name, 0, false);
  }

  below(subjectName: string, limit: Limit, inclusive: boolean): Rows {
    const subject = this.subjects.get(subjectName) ?? this.subjects.size;
    this.subjects.set(subjectName, subject);
    const exact = typeof limit === "number" && Number.isInteger(limit) ? BigInt(limit) : limit;
    const key = `${subject} ${inclusive} ${exact}`;
    const test = this.tests.get(key) ?? { id: this.tests.size, subject, limit, inclusive };
    this.tests.set(key, test);
    return this.node(test, ALL, NONE);
  }

  not(rows: Rows): Rows {
    const known = this.complements[rows.id];
    if (known || !rows.split) return known ?? rows;
    const { test, yes, no } = rows.split;
    const result = this.node(test, this.not(yes), this.not(no));
    this.complements[rows.id] = result;
    this.complements[result.id] = rows;
    return result;
  }

  and(...all: Rows[]): Rows {
    let common = ALL;
    for (const rows of all) common = this.intersect(common, rows);
    return common;
  }

  or(...all: Rows[]): Rows {
    let outside = ALL;
    for (const rows of all) outside = this.without(outside, rows);
    return this.not(outside);
  }

  without(rows: Rows, removed: Rows): Rows {
    return this.intersect(rows, this.not(removed));
  }

  choose(condition: Rows, then: Rows, otherwise: Rows): Rows {
    return this.or(this.intersect(condition, then), this.without(otherwise, condition));
  }

  implies(premise: Rows, conclusion: Rows): boolean {
    return this.without(premise, conclusion) === NONE;
  }

  overlap(a: Rows, b: Rows): boolean {
    return this.intersect(a, b) !== NONE;
  }

  private intersect(a: Rows, b: Rows): Rows {
    if (!a.split) return a === ALL ? b : NONE;
    if (!b.split) return b === ALL ? a : NONE;
    if (a === b) return a;
    if (a.id > b.id) return this.intersect(b, a);
    const known = this.sets[this.intersections.get(a.id, b.id, 0)];
    if (known) return known;
    if (this.intersections.size > MOST_STEPS) refuse("its conditions are too many to analyze");
    spend(1);
    const test = compareTests(a.split.test, b.split.test) <= 0 ? a.split.test : b.split.test;
    const yes = this.intersect(whenPassed(a, test), whenPassed(b, test));
    const no = this.intersect(whenFailed(a, test), whenFailed(b, test));
    const result = this.node(test, yes, no);
    this.intersections.add(a.id, b.id, 0, result.id);
    return result;
  }

  private node(test: Test, yes: Rows, no: Rows): Rows {
    if (whenPassed(no, test) === yes) return no;
    const known = this.sets[this.nodes.get(test.id, yes.id, no.id)];
    if (known) return known;
    const rows = { id: this.sets.length, split: { test, yes, no } };
    this.sets.push(rows);
    this.complements.push(undefined);
    this.nodes.add(test.id, yes.id, no.id, rows.id);
    return rows;
  }
}

/** A subject below one limit is below every later one. */
function whenPassed(rows: Rows, test: Test): Rows {
  return rows.split?.test.subject === test.subject ? rows.split.yes : rows;
}

function whenFailed(rows: Rows, test: Test): Rows {
  return rows.split?.test === test ? rows.split.no : rows;
}

function compareTests(a: Test, b: Test): number {
  if (a === b) return 0;
  return (
    a.subject - b.subject ||
    compareLimits(a.limit, b.limit) ||
    Number(a.inclusive) - Number(b.inclusive)
  );
}

/** Spark's order: text by its UTF-8 bytes, and NaN above every number. */
function compareLimits(a: Limit, b: Limit): number {
  if (typeof a === "string" || typeof b === "string") {
    return compareText(String(a), String(b));
  }
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a < b ? -1 : Number(a > b);
}
