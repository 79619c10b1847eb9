/** One fix without hints, run on a column of each type that it is for. */

import { describe } from "@jest/globals";
import { testTrials } from "./differential.js";
import { trialsWith } from "./trial.js";

const trial = trialsWith("import math", { hinted: false });
const NUMBERS = ["tinyint", "int", "bigint", "float", "double", "decimal(12,2)"];
const ALL = [...NUMBERS, "string", "boolean", "date", "timestamp"].concat(
  "array<string>",
  "array<double>",
  "map<string,string>",
);
const WITH_FLAGS = ["int", "bigint", "float", "double", "boolean"];
const pairs = (types: readonly string[]): string[] =>
  types.flatMap((a) => types.map((b) => `${a}, y ${b}`));

const CASES: readonly (readonly [source: string, returns: string, types: readonly string[]])[] = [
  ["lambda x: 'a' if x == 1 else 'b' if x != 0 else 'c'", "string", ALL],
  ["lambda x: x in (1, 7, -1.0)", "boolean", ALL],
  ["lambda x: 'a' if x == True else 'b'", "string", ALL],
  ["lambda x: 1 if x else 0", "int", ALL],
  ["M = {1: 'a', 2: 'b', 0: 'c'}\ndef f(x):\n    return M.get(x, '?')", "string", ALL.slice(0, -3)],
  ["lambda x: [x] if x else []", "array<string>", ["string", "int", "bigint", "boolean"]],
  ["lambda x: 'a' if x >= 0.1 else 'b' if x < -0.3 else 'c'", "string", NUMBERS],
  ["lambda x: x.isoformat()", "string", ["date", "timestamp"]],
  ["lambda x: math.floor(x / 12)", "bigint", NUMBERS],
  ["lambda x: int(x / 1000)", "bigint", NUMBERS],
  ["lambda x: sum(x) / len(x)", "double", WITH_FLAGS.map((type) => `array<${type}>`)],
  ["lambda x, y: x if x is not None else y", "string", pairs(["string", "int", "bigint"])],
  [
    "def f(x, y):\n    a = x * y\n    return float(a - a * 0.1 if y >= 10 else a)",
    "double",
    pairs(["int", "float", "double"]),
  ],
];

describe.each(CASES)("%s", (source, returns, types) =>
  testTrials(Object.fromEntries(types.map((type) => [type, trial(`x ${type}`, returns, source)]))),
);

describe("a decimal against a float that it rounds to", () => {
  const rows = [10n, -30n, 70n, 9n, 11n].map((unscaled) => [unscaled]);
  const tests = ["<", "<=", ">", ">=", "==", "!="].flatMap((operator) =>
    ["0.1", "-0.3", "0.7"].flatMap((bound) => [`x ${operator} ${bound}`, `${bound} ${operator} x`]),
  );
  testTrials({
    "each operator": trial("x decimal(12,2)", "array<boolean>", `lambda x: [${tests.join(", ")}]`, {
      rows,
      hinted: true,
    }),
  });
});
