import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import * as F from "unudf/engine";

const { col, createDataFrame, lit, udf, when } = F;

function valuesOf(frame: F.DataFrame, column: F.Column) {
  return frame
    .select(column.alias("value"))
    .collect()
    .map((row) => row.value);
}

describe("createDataFrame", () => {
  test("takes arrays and objects, and gives every type back", () => {
    const row = {
      n: 2n ** 63n - 1n,
      price: "12.50",
      day: new Date("2024-02-29"),
      at: new Date(-1),
      bytes: new Uint8Array([1]),
      tags: new Map([[1, ["a", null]]]),
      point: { x: NaN, ok: true },
    };
    const schema = `n long, price decimal(5,2), day date, at timestamp, bytes binary,
      tags map<int,array<string>>, point struct<x:double,ok:boolean>`;
    const nulls = Object.fromEntries(Object.keys(row).map((name) => [name, null]));
    expect(createDataFrame([row, Object.values(row), {}], schema).collect()).toEqual([
      row,
      row,
      nulls,
    ]);
  });

  test("names the row and the column of a bad value", () => {
    expect(() => createDataFrame([[1], [1.5]], "a int")).toThrow(
      "Row 2, column a: 1.5 does not fit the type int",
    );
    expect(() => createDataFrame([[1, 2]], "a int")).toThrow(
      "Row 1 must be an object, or an array of 1",
    );
    expect(() => createDataFrame([], "a int", { timeZone: "Mars" })).toThrow("Unknown time zone");
  });

  test("names such as __proto__ and toString are ordinary", () => {
    const [row] = createDataFrame([[1, 2], {}], "__proto__ int, toString int").collect();
    expect(JSON.stringify(row)).toBe('{"__proto__":1,"toString":2}');
  });
});

describe("a UDF", () => {
  const numbers = createDataFrame([[1], [null], [3]], "n int");

  test("gets every row, NULL included, even under when()", () => {
    const seen: unknown[] = [];
    const spy = udf((n: number | null) => seen.push(n), "int");
    expect(valuesOf(numbers, when(col("n").gt(2), spy("n")))).toEqual([null, null, 3]);
    expect(seen).toEqual([1, null, 3]);
  });

  test("is named after its function and arguments", () => {
    const twice = udf(function twice(n: number) {
      return 2 * n;
    });
    const frame = numbers.select(twice(col("n").plus(1)), udf(() => "x")("n", lit("a")));
    expect(frame.columns).toEqual(["twice((n + 1))", "UDF(n, a)"]);
  });

  test.each([
    [undefined, "int", null],
    [7n, "int", 7],
    ["😀".slice(0, 1), "string", "\ufffd"],
    [7, "bigint", 7n],
    [1e21, "string", "1e+21"],
    [1.25, "decimal(3,1)", "1.3"],
    [[1, "a"], "struct<a:int,b:string>", { a: 1, b: "a" }],
    [{ b: "a", c: 1 }, "struct<a:int,b:string>", { a: null, b: "a" }],
    [null, "struct<a:int>", null],
    [{}, "struct<constructor:int>", { constructor: null }],
    [{ a: 1 }, "map<string,int>", new Map([["a", 1]])],
  ])("may return %p for %s", (result, type, expected) => {
    expect(valuesOf(numbers.limit(1), udf(() => result, type)())).toEqual([expected]);
  });

  test.each([
    [1.5, "int"],
    [2 ** 31, "int"],
    ["1", "double"],
    [1, "boolean"],
    [[1], "string"],
    [new Date(NaN), "date"],
    [["x"], "array<int>"],
    [[1, 2], "struct<a:int>"],
    ["a", "struct<length:int>"],
  ])("fails if it returns %p for %s", (result, type) => {
    expect(() => valuesOf(numbers, udf(() => result, type)())).toThrow("returned a bad value");
  });

  test("that throws fails the action, with the cause", () => {
    const cause = new RangeError("too small");
    const check = udf(function check() {
      throw cause;
    });
    const frame = numbers.select(check("n"));
    expect(() => frame.collect()).toThrow(
      expect.objectContaining({ message: "The UDF check threw: too small", cause }),
    );
  });

  test("cannot change the table through its argument", () => {
    const frame = createDataFrame([[[2, 1]]], "xs array<int>");
    const sorted = frame.withColumn("first", udf((xs: number[]) => xs.sort()[0], "int")("xs"));
    expect(sorted.collect()).toEqual([{ xs: [2, 1], first: 1 }]);
  });
});

describe("the fused loop", () => {
  const frame = createDataFrame(
    [
      [4, 2, "a"],
      [1, 0, "b"],
    ],
    "a int, b int, s string",
  );

  test("fuses projections and filters, folds constants and prunes columns", () => {
    const query = frame
      .withColumn("ratio", col("a").divide(col("b")))
      .withColumn("unused", F.upper("s"))
      .filter("b <> 0")
      .select(col("ratio").plus(lit(1).plus(2)).alias("x"));
    expect(query.explainString()).toBe(
      "Fused loop [((cast(a as double) / cast(b as double)) + 3.0D)] where not((b = 0))\n" +
        "+- Scan rows [a, b]",
    );
    expect(query.collect()).toEqual([{ x: 5 }]);
  });

  test("shows where a UDF splits it", () => {
    const query = frame.select(F.upper(udf(String)(F.lower("s")))).filter(lit(true));
    expect(query.explainString().split("\n")).toEqual([
      "Fused loop [upper(String(…))] where true",
      "+- UDF String(lower(s)): called for each row, and nothing is fused across it",
      "   +- Fused loop [lower(s)]",
      "      +- Scan rows [s]",
    ]);
  });

  test("computes a shared subexpression once, or this would take 2^60 steps", () => {
    let doubled = frame.select(col("a").cast("double"));
    for (let i = 0; i < 60; i++) doubled = doubled.withColumn("a", col("a").plus(col("a")));
    expect(valuesOf(doubled, col("a"))).toEqual([2 ** 62, 2 ** 60]);
  });

  test("emits a subexpression that branches share a bounded number of times", () => {
    const nest = (start: F.Column) => {
      let value = start;
      for (let i = 0; i < 40; i++)
        value = when(col("b").gt(i), value.plus(1)).otherwise(value.minus(1));
      return value;
    };
    expect(valuesOf(frame, nest(col("a")))).toEqual([-32, -39]);
    const inLambda = F.transform(F.array("a", 0), (x) => nest(x).plus(nest(col("a"))));
    expect(valuesOf(frame, inLambda)).toEqual([
      [-64, -68],
      [-78, -79],
    ]);
  });

  test("a shared or constant subexpression fails only if a row reaches it", () => {
    const ratio = F.div("a", "b");
    const guarded = when(col("b").gt(1), ratio).when(col("b").lt(0), ratio);
    expect(valuesOf(frame, guarded)).toEqual([2n, null]);
    expect(valuesOf(frame, when(col("a").gt(9), lit(1).divide(0)))).toEqual([null, null]);
    const empty = F.array().cast("array<int>");
    expect(
      valuesOf(
        frame,
        F.transform(empty, () => ratio),
      ),
    ).toEqual([[], []]);
    expect(() => valuesOf(frame, ratio)).toThrow("Division by zero");
  });

  test("remembers results for repeated strings, but calls a UDF for every row", () => {
    const words = Array.from({ length: 40 }, (_, i) => [["1", "x", null][i % 3], i % 3]);
    const repeated = createDataFrame(words, "s string, n int");
    const parsed = when(col("n").notEqual(1), col("s").cast("int").plus(1)).otherwise(
      F.length("s"),
    );
    expect(valuesOf(repeated, parsed)).toEqual(words.map(([, n]) => [2, 1, null][n as number]));
    let calls = 0;
    expect(valuesOf(repeated, udf(() => ++calls, "int")("s")).at(-1)).toBe(40);
  });

  test("filters across many batches", () => {
    const rows = Array.from({ length: 10_000 }, (_, i) => [i % 7 === 0 ? null : i]);
    const odd = createDataFrame(rows, "n int").filter("n % 2 = 1 OR n IS NULL");
    expect(valuesOf(odd, col("n"))).toEqual(rows.flat().filter((n) => n === null || n % 2 === 1));
  });

  test("any text stays text, as a name and as a literal", () => {
    const code = fc.constantFrom(
      "`",
      "'",
      '"',
      "\\",
      "${x}",
      "*/",
      "\n",
      "\u2028",
      ");throw 1;(",
      "a",
    );
    fc.assert(
      fc.property(fc.string({ unit: code, minLength: 1 }), (text) => {
        const quoted = `\`${text.replaceAll("`", "``")}\``;
        const named = createDataFrame([["v"]], `${quoted} string`);
        const column = F.struct(F.concat(quoted, lit(text)).alias(text)).getField(text);
        expect(valuesOf(named, column)).toEqual([`v${text}`]);
        expect(valuesOf(named, F.expr(column.toSql()))).toEqual([`v${text}`]);
      }),
      { seed: 1 },
    );
  });
});

test("a plan's mistakes are reported when it is built", () => {
  const frame = createDataFrame([], "a int, s string");
  expect(() => frame.select("b")).toThrow("There is no column b among [a, s]");
  expect(() => frame.filter(col("a"))).toThrow("A filter must be a boolean, not int");
  expect(() => frame.crossJoin(frame).select("a")).toThrow("ambiguous");
  expect(() => frame.union(frame.drop("a"))).toThrow("equally many columns");
  expect(() => frame.unionByName(frame.drop("a"))).toThrow("Only one side");
  expect(() => frame.groupBy("a").agg(col("s"))).toThrow("There is no column s");
  expect(() => frame.select(F.explode("a"))).toThrow("Cannot explode a value of int");
});
