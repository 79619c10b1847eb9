import { expect, test } from "@jest/globals";
import { comparePrograms, compareSeed } from "./fuzz/compare.js";

test.each([1, 5])("the random UDFs of seed %i get no wrong fix", (seed) => {
  const { safe, faults } = compareSeed(seed, 100);
  expect(faults).toEqual([]);
  expect(safe).toBeGreaterThan(60);
});

test.each([
  ["return n < 2;", "return n <= 2;", "became"],
  ["return s === null;", "return s.length < 0;", "invents"],
  ["return flag;", 'if (flag) throw new Error("on purpose"); return flag;', "no longer throws"],
])("the comparison tells %s from %s", (body, other, fault) => {
  const program = { body, declared: "boolean", hasSchema: true };
  const { faults } = comparePrograms([program], 1, () => ({ ...program, body: other }));
  expect(faults).toEqual([expect.stringContaining(fault)]);
});
