import { describe, expect, test } from "@jest/globals";
import { Folder } from "../support/folder.js";

const HEAD = `# unudf: columns a string, b string, n int, xs array<string>
import functools
import library
from pyspark.sql import Window, functions as F

`;

function project(udfs, body, others = {}) {
  const job = `def transform(df):\n    ${body.replaceAll("\n", "\n    ")}\n`;
  return new Folder({ "job.py": `${HEAD}${udfs}\n\n\n${job}`, ...others });
}

/** Whether the fix of the job holds a mark, after a check that no UDF is left. */
async function fixHas(mark, udfs, body, others = {}) {
  const folder = project(udfs, body, others);
  await folder.unudf("fix");
  const text = folder.read("job.py");
  expect(text).not.toMatch(/^(u|v) = F\.udf/m);
  return text.includes(mark);
}

async function reasonOf(udfs, body) {
  const { udfs: found } = await project(udfs, body).check();
  return found[0].reason;
}

describe("an argument is computed once", () => {
  const TWICE = `u = F.udf(lambda x: x if x > 0.5 else -x, "double")`;
  const IN_LOOP = `u = F.udf(lambda xs, s: [x + s for x in xs], "array<string>")`;
  const LONGER = `u = F.udf(lambda s: s[1:] if s.startswith("-") or s.startswith("+") else s)`;
  const BOUND = "F.transform(F.array(";

  test.each([
    [`return df.withColumn("r", u(F.rand() * 2))`, true],
    [`r = F.expr("RANDN()")\nreturn df.withColumn("r", u(r + r))`, true],
    [`def noise():\n    return F.randn()\nreturn df.withColumn("r", u(noise()))`, true],
    [
      `draw = functools.partial(F.rand, 1)\nreturn df.withColumn("r", u(draw().cast("double")))`,
      true,
    ],
    [`cs = []\ncs.append(F.rand())\nreturn df.withColumn("r", u(cs[0].cast("double")))`, true],
    [`c = F.lit(0.0)\nc += F.rand()\nreturn df.withColumn("r", u(c.cast("double")))`, true],
    [`return df.withColumn("r", u(getattr(F, "rand")().cast("double")))`, true],
    [
      `w = F.udf(library.draw, "double").asNondeterministic()\nreturn df.withColumn("r", u(w("a")))`,
      true,
    ],
    [`df = df.withColumn("r", F.rand())\nreturn df.withColumn("r", u(df.r))`, false],
    [
      `df = df.withColumn("r", F.rand())\nreturn df.withColumn("r", u(library.c.cast("double")))`,
      false,
    ],
    [`return df.withColumn("r", u(F.sqrt("n")))`, false],
  ])("where it may be random: %j", async (body, expected) => {
    expect(await fixHas(BOUND, TWICE, `df = spark.read.parquet("in")\n${body}`)).toBe(expected);
  });

  test.each([
    ["F.rand(1)", expect.stringContaining("other rows may get the random values")],
    ["F.rand()", null],
  ])("on rows that may lie in the plan, %s", async (draw, reason) => {
    expect(await reasonOf(TWICE, `return df.withColumn("r", u(${draw}))`)).toEqual(reason);
  });

  test("a random argument behind a condition would be drawn on other rows", async () => {
    const body = `return df.withColumn("r", F.when(df.n > 0, u(F.rand(1))))`;
    expect(await reasonOf(TWICE, body)).toMatch(/other rows may get the random values/);
  });

  test.each([
    [`F.call_udf("fold", "a").cast("string")`, true],
    [`F.expr("fold(a)").cast("string")`, true],
    [`F.udf(library.fold)("a")`, true],
    [`F.first("a").over(Window.orderBy("n"))`, true],
    [`F.regexp_replace("a", "x", "y")`, true],
    [`"made"`, true],
    [`"a"`, false],
    [`F.lit("x")`, false],
  ])("where a loop reads it: %s", async (argument, expected) => {
    const body = `df = df.withColumn("made", F.md5("a"))\nreturn df.withColumn("r", u("xs", ${argument})).dropna()`;
    expect(await fixHas(BOUND, IN_LOOP, body)).toBe(expected);
  });

  const steps = (count) => `df = df.withColumn("a", u("a"))\n`.repeat(count);
  test.each([
    [`${steps(2)}return df.filter(df.a != "")`, false],
    [`${steps(4)}return df.filter(df.a != "")`, true],
    [`${steps(4)}df.show()`, false],
    [`${steps(4)}library.save(df)`, true],
    [`${steps(8)}return df`, true],
    [`return df.select(u(u("a")).alias("r"))`, false],
    [`return df.select(u(u(u(u("a")))).alias("r"))`, true],
    [`for _ in range(8):\n    ${steps(1)}return df`, true],
    [`while library.more():\n    ${steps(1)}return df`, true],
    [`return functools.reduce(lambda d, _: d.withColumn("a", u("a")), range(9), df)`, true],
    [`return functools.reduce(lambda d, c: d.withColumn(c, u(c)), ["a", "b"], df)`, false],
    [
      `while library.more():\n    df = df.withColumn("a", F.trim("a"))\n${steps(1)}return df`,
      false,
    ],
    [`for c in ["a", "b"]:\n    df = df.withColumn(c, u(c))\nreturn df.dropna()`, false],
    [`for c in df.columns:\n    df = df.withColumn(c, u(c))\nreturn df.dropna()`, false],
    [
      `for c in df.columns:\n${"    df = df.withColumn(c, u(c))\n".repeat(5)}return df.dropna()`,
      true,
    ],
  ])("where creators feed each other: %j", async (body, expected) => {
    expect(await fixHas(BOUND, LONGER, body)).toBe(expected);
  });

  test("a Column that `reduce` nests may get too deep for Spark Connect", async () => {
    const body = `return df.withColumn("r", functools.reduce(lambda c, _: u(c), rounds, df.a))`;
    expect(await reasonOf(LONGER, body)).toMatch(/^assumes it doesn't run on Spark Connect/);
  });

  test("steps that run in an order which can't be read count too", async () => {
    const step = (i) => `def step_${i}(df):\n    return df.withColumn("a", u("a"))\n`;
    const udfs = `${LONGER}\n${[1, 2, 3, 4, 5, 6, 7].map(step).join("")}`;
    expect(await fixHas(BOUND, udfs, "return df")).toBe(true);
  });
});

test("a UDF that only gets a null for now keeps its logic", async () => {
  const udfs = `u = F.udf(lambda s: s.upper() if s is not None else None)`;
  const folder = project(udfs, `return df.withColumn("r", u(F.lit(None)))`);
  await folder.unudf("fix", "--unsafe");
  expect(folder.read("job.py")).toContain("F.upper(s)");
});

describe("two changes of case stay apart", () => {
  const BOTH = `u = F.udf(lambda s: s.lower())\nv = F.udf(lambda s: s.upper())`;
  const SAME = `u = F.udf(lambda s: s, "string")`;

  test.each([
    [`return df.withColumn("a", u("a")).withColumn("b", v("b"))`, false],
    [`return df.withColumn("a", v("a")).withColumn("a", u("a"))`, true],
    [`return df.withColumn("b", u("b")).filter(v("a").ilike("%ss%"))`, true],
    [`return df.withColumn("b", v("b")).withColumn("a", u(F.upper("a")))`, true],
    [`return df.withColumn("b", u("b")).withColumn("a", F.lower(v("a")))`, true],
    [
      `return df.withColumn("b", u("b")).withColumn("a", v("a")).withColumn("c", F.lower("a"))`,
      true,
    ],
    [
      `return df.selectExpr("ucase(a) as c", "b").withColumn("c", u("c")).withColumn("b", v("b"))`,
      true,
    ],
    [`return df.withColumn("a", u(F.trim(F.upper("a")))).withColumn("b", v("b"))`, false],
    [
      `library.step(df.withColumn("a", F.upper("a"))).select(u("a").alias("x"), v("b").alias("y"))`,
      true,
    ],
    [
      `library.step(df.withColumn("c", F.upper("c"))).select(u("a").alias("x"), v("b").alias("y"))`,
      false,
    ],
  ])("%j", async (body, expected) => {
    expect(await fixHas("_keep_case", BOTH, body)).toBe(expected);
  });

  test("across files and views", async () => {
    const steps = `from pyspark.sql import functions as F\ndef loud(df):\n    return df.withColumn("a", F.upper("a"))\n`;
    const udf = `import steps\nu = F.udf(lambda s: s.lower())`;
    const read = `return df.select(u("a").alias("r"))`;
    expect(
      await fixHas("_keep_case", udf, `df = steps.loud(df)\n${read}`, { "steps.py": steps }),
    ).toBe(true);
    const query = `df.withColumn("a", u("a")).createTempView("t")\nreturn spark.sql("select upper(a) r from t")`;
    expect(await fixHas("_keep_case", udf, query, { "steps.py": "" })).toBe(true);
  });

  test("around a UDF that only hands its argument on", async () => {
    const body = `return df.withColumn("a", F.lower(u(F.upper("a"))))`;
    expect(await fixHas("_keep_case", SAME, body)).toBe(true);
  });
});

describe("a schema that is read later stays the same", () => {
  const FLAG = `u = F.udf(lambda s: s is None, "boolean")`;
  const PARTS = `u = F.udf(lambda s: s.split(","), "array<string>")`;
  const made = (rest) => `out = df.withColumn("r", u("a"))\n${rest}`;

  test.each([
    ["return out", false],
    ["print(out.schema.names, df.schema)", false],
    ["print(out.schema['r'].dataType)", false],
    ["out.write.mode('append').parquet('out')", false],
    ["library.save(out)", false],
    ["return spark.createDataFrame([], out.limit(1).schema)", true],
    ["def show(frame):\n    print(frame.schema)\nout.transform(show)", true],
    ["out.write.format('jdbc').save()", true],
    ["out.createTempView('t')\nprint(spark.sql('select * from t').schema)", true],
    ["library.assert_df_equality(out, df)", true],
  ])("%j", async (rest, expected) => {
    expect(await fixHas("_nullable(", FLAG, made(rest))).toBe(expected);
  });

  test("the elements of an array", async () => {
    const cast = `.cast("array<string>")`;
    expect(await fixHas(cast, PARTS, made("print(out.schema['r'].dataType)"))).toBe(true);
    expect(await fixHas(cast, PARTS, made("return out"))).toBe(false);
  });

  test.each([
    ["return out", false],
    ["print(out.schema)", true],
    ["return out.select(out.r.cast('struct<y: string not null>'))", true],
    ["return out.select(out.n.cast('double'))", false],
  ])("a declared NOT NULL, with %j", async (rest, isUnsafe) => {
    const udf = `u = F.udf(lambda s: (s.lower(),), "struct<x: string not null>")`;
    expect(await reasonOf(udf, made(rest))).toEqual(
      isUnsafe ? expect.stringMatching(/forbid NULL/) : null,
    );
  });
});

describe("conditions that change places", () => {
  const RAISES = `@F.udf("int")\ndef u(n):\n    if n < 0:\n        raise ValueError("negative")\n    return n`;
  const made = (rest) => `out = df.withColumn("r", u("n"))\n${rest}`;

  test.each([
    [made("return out"), false],
    [made("return out.filter(out.r > 0)"), false],
    [made("return out.filter(out.n >= 0)"), true],
    [
      `df = spark.read.load("in")\n${made("return out.filter(out.n >= 0).filter(out.a != '')")}`,
      false,
    ],
    [made("return out.groupBy('a').agg(F.sum('r').alias('t')).filter('t > 0')"), false],
    [made("return out.filter(out.r > 0).na.drop(subset=['a'])"), true],
    [made("return out[(out.r > 0) & (out.n >= 0)]"), true],
    [made("return out.withColumnRenamed('r', 's').where('s > 0 and n >= 0')"), true],
    [made("return out.filter(out.r > 0).join(df.select('a'), 'a')"), true],
    [
      made("out.createTempView('t')\nreturn spark.sql('select * from t where r > 0 and n > 0')"),
      true,
    ],
    [made("library.save(out)"), true],
    [`df = spark.createDataFrame(rows, "n int")\n${made("return out.select('n')")}`, true],
    [`df = spark.createDataFrame(rows, "n int")\n${made("return out.select('r')")}`, false],
    [
      `df = spark.sql("select * from values (1), (-1) as t(n)")\n${made("return out.limit(1)")}`,
      true,
    ],
    [`df = df.filter(df.a == "ok")\n${made("return out.filter(out.r > 0)")}`, true],
    [`df = library.load()\n${made("return out.filter(out.r > 0)")}`, true],
  ])("a creator that raises: %j", async (body, isUnsafe) => {
    expect(await reasonOf(RAISES, body)).toEqual(
      isUnsafe ? expect.stringMatching(/raises on no row/) : null,
    );
  });

  test.each([
    ["out.filter(out.r.cast('int') > 0).filter(out.b == 'number')", true],
    ["out.filter('r > 0').filter(out.b == 'number')", true],
    ["out.filter(F.length('r') > out.b.cast('int')).filter(out.b != 'n/a')", true],
    ["df.filter(u(F.split('a', ',')[1]) != '').filter(df.a.contains(','))", true],
    ["df.withColumn('p', F.split('a', ',')[1]).filter((u('p') != '') & (df.b == 'two'))", true],
    ["out.filter(F.length('r') * df.n > 5).filter(out.n < 9)", true],
    ["out.filter('r between 1 and 5').filter(out.b == 'number')", true],
    ["out.filter(F.udf(library.f, 'boolean')('b')).filter(out.r.cast('int') > 0)", true],
    ["library.keep_numbers(out.filter(out.r.cast('int') > 0))", true],
    ["out.filter(out.b == 'number').filter(out.r.cast('int') > 0)", true],
    ["out.filter(F.year('r') == 2024).filter(out.b == 'date')", true],
    ["out.filter(F.coalesce('r', F.lit(0)).isNull()).filter(out.b == 'number')", true],
    ["out.filter((out.r == '') | (out.unknown > 5)).filter(out.b == 'number')", true],
    ["out.filter(F.length(F.upper('r')) > 5).filter(out.b == 'number')", false],
    ["out.filter(out.r.startswith('x') | out.r.isNull()).filter(out.b == 'number')", false],
    ["out.filter(out.r.cast('int') > 0)", false],
    ["out.filter(out.r != '').filter(out.b == 'number')", false],
    ["out.filter(out.a.cast('int') > 0).filter(out.r != '')", false],
  ])("a condition that may fail on the result: %s", async (result, isUnsafe) => {
    const body = `out = df.withColumn("r", u("a"))\nreturn ${result}`;
    expect(await reasonOf(`u = F.udf(lambda s: s[1:])`, body)).toEqual(
      isUnsafe ? expect.stringMatching(/fails on no row/) : null,
    );
  });
});

const TAIL = `u = F.udf(lambda s: s[1:])`;
const LOCAL = `spark.createDataFrame(rows, "a string")`;

test.each([
  [`${LOCAL}.withColumn("r", u("a").cast("int")).filter("a != 'n/a'")`, true],
  [`${LOCAL}.withColumn("r", u("a")).withColumn("m", F.col("a").cast("int")).dropna()`, true],
  [`${LOCAL}.withColumn("r", u("a").cast("int")).join(df, "a", "semi")`, true],
  [`df.filter("n = 1").withColumn("r", u(F.lit("n/a")).cast("int"))`, true],
  [`${LOCAL}.withColumn("r", u("a").cast("int"))`, false],
  [`${LOCAL}.withColumn("r", u("a").cast("int")).filter("r > 0")`, false],
  [`${LOCAL}.withColumn("r", u("a")).filter("a != 'n/a'")`, false],
  [`spark.read.load("in").withColumn("r", u("a").cast("int")).filter("a != 'n/a'")`, false],
])("a Column that Spark computes as it plans: %s", async (result, isUnsafe) => {
  expect(await reasonOf(TAIL, `return ${result}`)).toEqual(
    isUnsafe ? expect.stringMatching(/may now compute it first/) : null,
  );
});

test.each([
  [`df.rollup("a", F.expr("substring(a, 2)").alias("t")).agg(u("a").alias("r"))`, true],
  [`df.cube(u("a").alias("r"), F.upper("a").alias("t")).count()`, true],
  [`df.rollup(u("a").alias("r"), "a").agg(F.upper("a").alias("t"))`, true],
  [`df.groupingSets([["b"]], u("a").alias("r"), F.upper("a")).count()`, true],
  [`df.cube(*[u("a").alias(c) for c in ("r", "t")]).count()`, true],
  [`df.cube(*[u("a").alias(c) for c in library.names]).count()`, true],
  [`df.cube(*[f("a").alias(c) for c, f in {"r": u, "t": F.upper}.items()]).count()`, true],
  [`df.cube(u("a").alias("r"), "b").agg(F.round(F.sum("n")).alias("t"))`, false],
  [`df.rollup(u("a").alias("r"), df.b).count()`, false],
  [`df.rollup(F.upper("a")).agg(F.max(u("a")).alias("r"))`, false],
  [`df.groupBy(u("a").alias("r"), F.upper("a")).count()`, false],
])("a creator may equal another key of a rollup: %s", async (result, isUnsafe) => {
  expect(await reasonOf(TAIL, `return ${result}`)).toEqual(
    isUnsafe ? expect.stringMatching(/for one key/) : null,
  );
});

test.each([
  [`F.col("n") + u(F.monotonically_increasing_id())`, true],
  [`u(F.monotonically_increasing_id()) / F.col("n")`, true],
  [`u(F.rand().cast("long")).between(3, 9)`, true],
  [`F.col("n") + u(F.rand().cast("long"))`, false],
  [`u(F.monotonically_increasing_id()) + 1`, false],
])("an operator may skip or repeat a random argument: %s", async (column, isUnsafe) => {
  const body = `return spark.read.load("in").withColumn("r", ${column})`;
  expect(await reasonOf(`u = F.udf(lambda n: n + 1, "long")`, body)).toEqual(
    isUnsafe ? expect.stringMatching(/other rows may get/) : null,
  );
});

test.each([
  [TAIL, `df.select(u(s="a"))`],
  [TAIL, `df.select(F.lcase(u("a")))`],
  [TAIL, `df.select(F.trim("a").alias("t"), u("t"))`],
  [`u = F.udf(lambda: "k")`, `df.select(F.struct(df.m[u()]).alias("p"))`],
])("a generated name that can't be kept: %s in %s", async (udf, result) => {
  expect(await reasonOf(udf, `return ${result}`)).toMatch(/nothing reads the column name/);
});

test("a method may also be called by a library's base class", async () => {
  const udfs = (base) => `u = F.udf(lambda v: v > 5, "boolean")

class Label${base}:
    def _transform(self, frame):
        return frame.select(u("v").alias("r"))`;
  const body = `return Label()._transform(spark.read.schema("v int").load("in"))`;
  expect(await fixHas("isnan", udfs("(library.Transformer)"), body)).toBe(true);
  expect(await fixHas("isnan", udfs(""), body)).toBe(false);
});

test("a nondeterministic UDF held back every later condition", async () => {
  const body = `out = df.join(spark.table("codes"), "a").withColumn("r", u("b"))
return out.filter(out.a.cast("int") > 0)`;
  expect(await reasonOf(`${TAIL}.asNondeterministic()`, body)).toMatch(/fails on no row/);
  expect(await reasonOf(TAIL, body)).toBeNull();
});

test("`ilike` in SQL text changes the case of a result", async () => {
  const udf = `u = F.udf(lambda s: s.upper())`;
  const body = (operator) => `return df.withColumn("r", u("a")).filter("r ${operator} '%ss%'")`;
  expect(await fixHas("_keep_case", udf, body("ilike"))).toBe(true);
  expect(await fixHas("_keep_case", udf, body("like"))).toBe(false);
});

test.each([`Row(m=0.5, n=1)`, `Row(0.5, 1)`, `{"z": 1, "a": 0.5}`])(
  "a list of names is given to the cells of %s by position",
  async (row) => {
    const udf = `from pyspark.sql import Row\nu = F.udf(lambda v: v > 5, "boolean")`;
    const body = `return spark.createDataFrame([${row}], ["n", "m"]).withColumn("r", u("n"))`;
    expect(await fixHas("isnan", udf, body)).toBe(true);
  },
);

test.each([
  [`spark.read.jdbc(url, "t").filter(u("a"))`, true],
  [`spark.read.format("jdbc").load().withColumn("r", u("a")).filter("r")`, true],
  [`spark.read.jdbc(url, "t").withColumn("r", u("a"))`, false],
  [`spark.read.parquet("t").filter(u("a"))`, false],
])("a database may compare text in its own way: %s", async (result, isUnsafe) => {
  expect(await reasonOf(`u = F.udf(lambda s: s == "x", "boolean")`, `return ${result}`)).toEqual(
    isUnsafe ? expect.stringMatching(/compares text as Spark does/) : null,
  );
});

test.each([
  [`spark.read.csv("in", "a string, n int", mode="DROPMALFORMED")`, `"n"`, /is malformed/],
  [`df`, `F.window("t", "2 hours", "1 hour").cast("string")`, /number of rows/],
])("an ignored argument may have chosen the rows: %s, %s", async (frame, argument, reason) => {
  const udf = `u = F.udf(lambda s, ignored: s[1:])`;
  expect(await reasonOf(udf, `return ${frame}.withColumn("r", u("a", ${argument}))`)).toMatch(
    reason,
  );
});

test("a change of case is followed through an array", async () => {
  const body = `return df.select(F.array(u("a")).alias("r")).select(F.lower(F.col("r")[0]))`;
  expect(await fixHas("_keep_case", `u = F.udf(lambda s: s.upper())`, body)).toBe(true);
});

test("a bare NULL is no condition of a `when`", async () => {
  const udf = `u = F.udf(lambda n, flip: None if n is None else -n if flip else n, "long")`;
  const body = `return df.select(u("n", F.lit(True)).alias("p"), u("n", F.lit(None)).alias("q"))`;
  expect(await reasonOf(udf, body)).toMatch(/bare NULL/);
});

test.each([
  [`${LOCAL}.withColumn("r", u("a")).withColumn("id", F.monotonically_increasing_id())`, true],
  [`${LOCAL}.withColumn("r", u("a")).withColumn("x", F.rand(42))`, true],
  [`${LOCAL}.withColumn("r", u("a")).sample(0.5, seed=3)`, true],
  [`${LOCAL}.withColumn("r", u("a")).withColumn("x", F.rand())`, false],
  [`spark.read.load("in").withColumn("r", u("a")).withColumn("x", F.rand(42))`, false],
])("local rows are partitioned anew: %s", async (result, isUnsafe) => {
  expect(await reasonOf(TAIL, `return ${result}`)).toEqual(
    isUnsafe ? expect.stringMatching(/other rows may get the ids/) : null,
  );
});

test("a creator that hands its argument on equals that key, in a rollup alone", async () => {
  const udf = `u = F.udf(lambda s: s)`;
  const grouped = (method) => `return df.${method}(u("a").alias("r"), "a").count()`;
  expect(await reasonOf(udf, grouped("rollup"))).toMatch(/for one key/);
  expect(await reasonOf(udf, grouped("groupBy"))).toBeNull();
});
