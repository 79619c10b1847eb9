import { expect, test } from "@jest/globals";
import { compareAll, type Trial } from "./comparison.js";
import { generateTrial } from "./generator.js";

/** For a long run: GENERATED_UDFS=20000 npm test -- tests/python/generated */
const COUNT = Number(process.env.GENERATED_UDFS ?? 300);
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);
const BATCH = 100;

function safeFixes(trials: Trial[]) {
  const outcomes = compareAll(trials);
  return trials
    .map((trial, i) => ({ trial, ...outcomes[i] }))
    .filter(({ status }) => status === "safe");
}

const seeds = Array.from({ length: Math.ceil(COUNT / BATCH) }, (_, i) => FIRST_SEED + i * BATCH);

test.each(seeds)("generated UDFs agree with CPython, from seed %i", (first) => {
  const hinted = safeFixes(Array.from({ length: BATCH }, (_, i) => generateTrial(first + i)));
  expect(hinted.length).toBeGreaterThan(BATCH / 2);
  // These work on their columns, so a fix that guesses the types must be right for them too.
  const unhinted = safeFixes(
    hinted.slice(0, BATCH / 10).map(({ trial }) => ({ ...trial, hinted: false })),
  );
  expect([...hinted, ...unhinted].filter(({ differences }) => differences?.length)).toEqual([]);
});
