import { afterAll, beforeAll, expect, jest, test } from "@jest/globals";
import { Verifier } from "../../verify/verifier.js";
import { sparkPython } from "../support/spark.js";
import { OPTIONS, PLANTS, verifyPlant } from "./planted.js";

jest.setTimeout(600_000);

let verifier: Verifier;
beforeAll(() => {
  verifier = new Verifier({
    ...OPTIONS,
    engine: "spark",
    python: sparkPython("4.3"),
    timedRows: 2000,
  });
});
afterAll(() => verifier.close());

test.each(PLANTS)("$title in $file is caught on Spark", async (plant) => {
  const { verdict, difference, reason } = await verifyPlant(verifier, plant, true);
  expect({ verdict, reason }).toEqual({ verdict: "different", reason: null });
  expect(difference?.row[0]).toMatch(plant.row);
});

test.each([PLANTS[0], PLANTS[4]])(
  "the real fix of $udf in $file is the same on Spark",
  async (plant) => {
    const verdict = await verifyPlant(verifier, plant, false);
    expect(verdict).toMatchObject({ verdict: "same", reason: null, speedUp: expect.any(Number) });
  },
);
