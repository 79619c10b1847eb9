import { describe } from "@jest/globals";
import { testTrials } from "./differential.js";

const on = (columns, returns, body, more = {}) => ({
  columns,
  returns,
  source: `import math\nfrom decimal import *\n${body.includes("def f") ? body : `f = lambda x: ${body}`}`,
  ...more,
});
const money = (returns, body, more = {}) =>
  on("x decimal(10,3)", returns, body, {
    rows: [[2665n], [2675n], [-2665n], [-1n], [1234567500n]],
    ...more,
  });
const unsafe = (reason) => ({ expects: "unsafe", reason });

describe("Decimals", () =>
  testTrials({
    arithmetic: money("decimal(20,5)", `-abs(x) * Decimal("1.19") + 2 - x`),
    "the exponent shows in text": money(
      "string",
      `f"{x * Decimal('1.10')} {x - 1} {abs(x // 2)} {round(x, 5)}"`,
    ),
    remainders: money("decimal(12,3)", "x % 2 + x // 2"),
    quantize: money(
      "array<decimal(12,2)>",
      `[x.quantize(Decimal("0.01"), rounding) for rounding in (ROUND_HALF_UP, ROUND_HALF_EVEN, ROUND_DOWN)]`,
    ),
    "a zero with a sign": money("string", "str(round(x, 1))", unsafe("minus sign")),
    "patterns that are computed": money(
      "array<decimal(12,2)>",
      "[x.quantize(Decimal(10) ** -2), x.quantize(Decimal(10) / 100)]",
    ),
    "whole numbers": money("array<bigint>", "[int(x), round(x), math.floor(x), math.ceil(x)]"),
    "a float": money("double", "float(x) / 3"),
    "a format": money("string", `f"{x:,.2f} {x:.0f}"`),
    "a division that ends": money("decimal(12,5)", "x / 100"),
    "a division that may not": money("decimal(12,2)", "round(x / 3, 2)", unsafe("quotient")),
    "a result that Spark rounds": money("decimal(12,2)", "x * 2", unsafe("Arrow")),
    "a guessed scale": on("x decimal(10,2)", "decimal(10,2)", "x * 2", {
      hinted: false,
      expects: "unsafe",
    }),
    "more digits than Python keeps": on(
      "x decimal(38,18)",
      "decimal(38,18)",
      "x + 1",
      unsafe("28 digits"),
    ),
    "a float times a Decimal": money("double", "x * 0.5", {
      expects: "refused",
      reason: "TypeError",
    }),
    "from an int": on("x int", "decimal(14,2)", `Decimal(x) * Decimal("0.01") + Decimal(str(x))`),
    "a float, rounded half up": on(
      "x double",
      "double",
      `float(Decimal(str(x)).quantize(Decimal("0.01"), rounding=ROUND_HALF_UP))`,
      { rows: [[1e26], [9e25], [-0.005]] },
    ),
    "from text": on("x string", "decimal(20,9)", "Decimal(x)", unsafe("finite")),
    "one fix for every kind of number": on("x decimal(12,2)", "bigint", "math.floor(x)", {
      hinted: false,
    }),
  }));
