import { expect, test } from "@jest/globals";
import { compareAll } from "./comparison.js";
import { randomPatterns, randomTexts } from "./regex-generator.js";

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const COUNT = Number(process.env.FUZZ_COUNT ?? 200);

const USES = [
  ["string", `re.sub(P, r"<\\g<0>>", s)`],
  ["string", `re.sub(P, "-", s, count=1)`],
  ["string", `re.search(P, s).group()`],
  ["boolean", `bool(re.fullmatch(P, s))`],
  ["array<string>", `re.split(P, s)`],
];

test("random regexes match what they do in CPython", () => {
  const rows = randomTexts(SEED, 40).map((text) => [text]);
  const trials = randomPatterns(SEED, COUNT).map((pattern, i) => {
    const [returns, use] = USES[i % USES.length];
    const source = `import re\nP = ${JSON.stringify(pattern)}\nf = lambda s: ${use}`;
    return { columns: "s string", returns, source, rows };
  });
  const outcomes = compareAll(trials).map((outcome, i) => ({ ...outcome, ...trials[i], rows: 0 }));
  expect(outcomes.filter(({ differences }) => differences.length > 0)).toEqual([]);
  expect(outcomes.filter(({ status }) => status === "safe").length).toBeGreaterThan(COUNT / 2);
});
