import { expect, test } from "@jest/globals";
import fc from "fast-check";
import * as F from "unudf/engine";

type Row = { s: string | null; n: number | null };
type Value = number | null;

/** An int expression, and what it means. */
interface Term {
  readonly column: F.Column;
  readonly value: (row: Row) => Value;
}

const ROWS: Row[] = Array.from({ length: 48 }, (_, i) => ({
  s: ["", "a", "abc", null][i % 4] ?? null,
  n: [0, 1, -2, null, 5][i % 5] ?? null,
}));

const LEAVES: Term[] = [
  { column: F.length("s"), value: ({ s }) => s?.length ?? null },
  { column: F.ascii("s"), value: ({ s }) => (s === null ? null : s.charCodeAt(0) || 0) },
  { column: F.col("n"), value: ({ n }) => n },
  { column: F.lit(2), value: () => 2 },
];

function difference(a: Value, b: Value): Value {
  return a === null || b === null ? null : (a - b) | 0;
}

const STEPS: ((a: Term, b: Term, c: Term) => Term)[] = [
  (a, b) => ({
    column: a.column.minus(b.column),
    value: (r) => difference(a.value(r), b.value(r)),
  }),
  (a, b) => ({ column: F.coalesce(a.column, b.column), value: (r) => a.value(r) ?? b.value(r) }),
  (a, b, c) => ({
    column: F.when(a.column.gt(0), b.column).otherwise(c.column),
    value: (r) => ((a.value(r) ?? 0) > 0 ? b.value(r) : c.value(r)),
  }),
  (a, b, c) => ({
    column: F.aggregate(F.array(a.column, 1), b.column, (total, x) =>
      F.when(x.gt(0), total.minus(x)).otherwise(c.column),
    ),
    value: (r) => {
      const x = a.value(r);
      return difference((x ?? 0) > 0 ? difference(b.value(r), x) : c.value(r), 1);
    },
  }),
];

test("sharing, hoisting and remembering subexpressions never changes a value", () => {
  const frame = F.createDataFrame(ROWS, "s string, n int", { ansi: false });
  const pick = fc.nat(99);
  const programs = fc.array(fc.tuple(pick, pick, pick, pick), {
    minLength: 4,
    maxLength: 14,
    size: "max",
  });
  fc.assert(
    fc.property(programs, (program) => {
      const terms = [...LEAVES];
      const at = (index: number) => terms[index % terms.length] as Term;
      for (const [step, a, b, c] of program) {
        terms.push((STEPS[step % STEPS.length] as (typeof STEPS)[0])(at(a), at(b), at(c)));
      }
      const outputs = terms
        .slice(LEAVES.length)
        .sort((a, b) => (terms.indexOf(a) % 3) - (terms.indexOf(b) % 3));
      const rows = frame.select(outputs.map(({ column }, i) => column.alias(`c${i}`))).collect();
      expect(rows.map(Object.values)).toEqual(ROWS.map((row) => outputs.map((t) => t.value(row))));
    }),
    { seed: 1, numRuns: 300 },
  );
});
