import fc from "fast-check";
import { COLUMNS } from "./programs.js";

const TEXTS = [
  ...["a", "ab", "", " ", "x y", "12", "Ab.c,d", "a\nb\n", "\t1.5e1 ", "-0x1F", "é ß İ", "aa  ba"],
  ...["😀", "a😀b 😁", "\u00a0a\ufeff", "\uff5e", "constructor", "null", "$1\\", "ΑΣ", "a\r\u2028"],
];
const INTEGERS = [0, 1, -1, 2, 3, 7, -5, 100, 2 ** 31 - 1, -(2 ** 31)];
const DOUBLES = [
  0,
  -0,
  1,
  0.5,
  -0.5,
  2.5,
  -1.5,
  1.005,
  0.125,
  1e-7,
  3e-5,
  12345678.9,
  2 ** 60,
  1e21,
  NaN,
  Infinity,
  -Infinity,
];
const TIMES = ["2024-02-29T23:59:59.999Z", "1969-07-20T20:17:40Z", "2000-01-01T00:00:00Z"];

function orNull<T>(values: readonly T[]): fc.Arbitrary<T | null> {
  return fc.option(fc.constantFrom(...values), { freq: 8 });
}

const CELLS: Record<string, fc.Arbitrary<unknown>> = {
  string: orNull(TEXTS),
  int: orNull(INTEGERS),
  double: orNull(DOUBLES),
  boolean: orNull([true, false]),
  timestamp: orNull(TIMES.map((time) => new Date(time))),
  "array<string>": fc.option(fc.array(orNull(TEXTS), { maxLength: 4 }), { freq: 12 }),
  "array<int>": fc.option(fc.array(orNull(INTEGERS), { maxLength: 4 }), { freq: 12 }),
};

export function sampleRows(seed: number, count: number): unknown[][] {
  const row = fc.tuple(...COLUMNS.map(({ ddl }) => CELLS[ddl]));
  return [COLUMNS.map(() => null), ...fc.sample(row, { seed, numRuns: count, unbiased: true })];
}
