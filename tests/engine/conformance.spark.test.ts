import { readFileSync } from "node:fs";
import { inspect } from "node:util";

import { expect, test } from "@jest/globals";

import { SPARK_VERSIONS } from "../support/spark.js";
import { allCases } from "./conformance/cases.js";
import { brokenClaims, disagreements } from "./conformance/compare.js";
import type { Disagreement } from "./conformance/compare.js";
import { explanationOf, KNOWN } from "./conformance/known.js";
import { onSpark } from "./conformance/outcomes.js";
import type { Outcome } from "./conformance/outcomes.js";

/** `UNUDF_CASES='^lpad'` runs only the cases whose text matches. */
const FILTER = process.env.UNUDF_CASES;
const cases = allCases().filter(({ text }) => new RegExp(FILTER ?? "").test(text));
const runs = [true, false].flatMap((ansi) => cases.map((each) => ({ ...each, ansi })));

function report({ run, row, engine, spark }: Disagreement) {
  const detail = inspect(
    { row, engine, spark },
    { breakLength: Infinity, depth: 6, compact: true },
  );
  return `${run.text}, ANSI ${run.ansi ? "on" : "off"}: ${detail}`;
}

test.concurrent.each([...SPARK_VERSIONS])("the engine agrees with Spark %s", async (version) => {
  const outcomes = await onSpark(version, runs);
  const found = runs.flatMap((run, index) => {
    const outcome = outcomes[index] as Outcome;
    return [...disagreements(run, outcome), ...brokenClaims(run, outcome)];
  });
  const unexplained = found.filter((each) => !explanationOf(version, each));
  const onePerRun = new Map(unexplained.map((each) => [each.run, report(each)]));
  expect([...onePerRun.values()]).toEqual([]);

  const seen = new Set(found.map((each) => explanationOf(version, each)));
  const stale = KNOWN.filter(
    ({ topic, versions }) => versions.includes(version) && !seen.has(topic),
  );
  expect(FILTER ? [] : stale.map(({ topic }) => topic)).toEqual([]);
});

test("the manual lists every known disagreement", () => {
  const manual = readFileSync(new URL("../../docs/engine.md", import.meta.url), "utf8");
  expect(KNOWN.filter(({ topic }) => !manual.includes(`| ${topic} `))).toEqual([]);
});
