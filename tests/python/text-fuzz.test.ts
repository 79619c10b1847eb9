import { expect, test } from "@jest/globals";
import { compareAll, type Trial } from "./comparison.js";
import { floatTrials, formatTrials, parserTrials } from "./text-fuzz.js";

function check(trials: readonly Trial[], leastSafe: number) {
  const outcomes = compareAll(trials);
  const wrong = outcomes.flatMap(({ status, differences }, i) =>
    status === "safe" && differences.length > 0 ? [[trials[i]?.source, differences]] : [],
  );
  expect(wrong).toEqual([]);
  const safe = outcomes.filter(({ status }) => status === "safe");
  expect(safe.length / trials.length).toBeGreaterThanOrEqual(leastSafe);
}

test("formats agree with CPython, or are refused", () => check(formatTrials(1, 240), 0.3));

test("numbers, base64, paths and URLs are read as CPython reads them", () =>
  check(parserTrials(1, 500), 1));

test("floats are rounded and printed as in CPython", () => check(floatTrials(1, 300), 1));
