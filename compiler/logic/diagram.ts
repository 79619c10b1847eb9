/**
 * Sets of rows, as ordered decision diagrams. Equal sets are the same object, so implication is
 * cheap to decide. The tests of one subject against constants (`x < 5`, `x <= 7`) sit together in
 * ascending order, and a diagram never asks one that an earlier answer has settled.
 */

import { refuse } from "../refusal.js";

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

export const NONE: Rows = { id: 0, split: null };
export const ALL: Rows = { id: 1, split: null };

const MOST_STEPS = 2_000_000;
const ID_SPACE = 2 ** 26;

export class Diagrams {
  private readonly subjects = new Map<string, number>();
  private readonly tests = new Map<string, Test>();
  private readonly nodes = new Map<string, Rows>();
  private readonly intersections = new Map<number, Rows>();
  private readonly complements = new Map<Rows, Rows>([
    [ALL, NONE],
    [NONE, ALL],
  ]);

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
    const known = this.complements.get(rows);
    if (known || !rows.split) return known ?? rows;
    const { test, yes, no } = rows.split;
    const result = this.node(test, this.not(yes), this.not(no));
    this.complements.set(rows, result).set(result, rows);
    return result;
  }

  and(...all: Rows[]): Rows {
    return all.reduce((a, b) => this.intersect(a, b), ALL);
  }

  or(...all: Rows[]): Rows {
    return this.not(this.and(...all.map((rows) => this.not(rows))));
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
    const key = Math.min(a.id, b.id) * ID_SPACE + Math.max(a.id, b.id);
    const known = this.intersections.get(key);
    if (known) return known;
    if (this.intersections.size > MOST_STEPS) refuse("its conditions are too many to analyze");
    const test = compareTests(a.split.test, b.split.test) <= 0 ? a.split.test : b.split.test;
    const yes = this.intersect(whenPassed(a, test), whenPassed(b, test));
    const no = this.intersect(whenFailed(a, test), whenFailed(b, test));
    const result = this.node(test, yes, no);
    this.intersections.set(key, result);
    return result;
  }

  private node(test: Test, yes: Rows, no: Rows): Rows {
    if (whenPassed(no, test) === yes) return no;
    const key = `${test.id} ${yes.id} ${no.id}`;
    const rows = this.nodes.get(key) ?? { id: this.nodes.size + 2, split: { test, yes, no } };
    this.nodes.set(key, rows);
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
  return (
    a.subject - b.subject ||
    compareLimits(a.limit, b.limit) ||
    Number(a.inclusive) - Number(b.inclusive)
  );
}

/** Spark's order: text by its UTF-8 bytes, and NaN above every number. */
function compareLimits(a: Limit, b: Limit): number {
  if (typeof a === "string" || typeof b === "string") {
    return Buffer.compare(Buffer.from(String(a)), Buffer.from(String(b)));
  }
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a < b ? -1 : Number(a > b);
}
