/** What the rules on UDFs that stay say about Spark and Python, put to Spark and Python. */

import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, test } from "@jest/globals";
import { parseDataType } from "../../engine/ddl.js";
import { effectsOf } from "../../languages/python/bodies/effects.js";
import type { Class } from "../../languages/python/bodies/shapes.js";
import { noNullUnsafeUdf } from "../../rules/no-null-unsafe-udf.js";
import { requireReturnType } from "../../rules/require-return-type.js";
import { SPARK_VERSIONS, SparkServer } from "../support/spark.js";
import { lintPython } from "../support/udf-jobs.js";

const RUNNER = fileURLToPath(new URL("run_snippets.py", import.meta.url));

const SAMPLES: Partial<Record<Class, string>> = {
  bool: "True",
  int: "1",
  float: "1.5",
  str: '"1"',
  bytes: 'b"1"',
  Decimal: 'decimal.Decimal("1.5")',
  date: "datetime.date(2024, 1, 2)",
  datetime: "datetime.datetime(2024, 1, 2)",
  list: "[1, 2]",
  tuple: "(1, 2)",
  set: "{1, 2}",
  dict: '{"a": 1, "b": 2}',
  Row: "Row(a=1, b=2)",
  range: "range(2)",
  iterator: "map(abs, [1])",
  "numpy-float": "np.float64(1.5)",
  "numpy-int": "np.int64(1)",
  "numpy-bool": "np.bool_(True)",
  ndarray: "np.array([1, 2])",
};
const TYPES = [
  ...["string", "int", "double", "boolean", "decimal(5,1)", "date", "timestamp", "binary"],
  ...["array<int>", "array<string>", "map<string,int>", "struct<a:int,b:int>"],
];
/** A failure takes a job of its own, so all are run only with EVERY_FAILURE=1. */
const CHOSEN_FAILURES = {
  pickle: ["numpy-float double", "iterator array<int>", "str date"],
  arrow: ["tuple array<string>", "list struct<a:int,b:int>", "bool int"],
};

/** For each type, what the table says of each sample. Null is no claim. */
function claimsOf(way: "pickle" | "arrow") {
  return TYPES.map((type) =>
    Object.entries(SAMPLES).map(([kind, value]) => {
      const effect = effectsOf(kind as Class, parseDataType(type))?.[way] ?? "keeps";
      const isUnjudged = type.startsWith("array") && (kind === "Row" || kind === "bytes");
      return { name: `${kind} ${type}`, type, value, effect: isUnjudged ? null : effect };
    }),
  );
}

const FRAME = `
df = spark.createDataFrame([("a",), (None,)], "s string").coalesce(1)
s, size, same = F.col("s"), F.udf(lambda v: len(v), "int"), F.udf(lambda v: v)
`;

const RAISING_ON_NONE = [
  ...["x.upper()", "x[0]", "x + 1", "-x", "x < 1", "1 in x", "[v for v in x]", 'f"{x:.2f}"'],
  ...["int(x)", "float(x)", "len(x)", "round(x)", "sum(x)", "sorted(x)", "set(x)", "max(1, x)"],
  ...["range(x)", "list(zip([1], x))", "list(map(str, x))", '",".join(x)', '{"a": 1}[x]'],
  ...["math.log(x)", "math.pow(2, x)", 're.sub("a", "b", x)', 're.compile("a").search(x)'],
  ...["json.loads(x)", "decimal.Decimal(x)", "np.sqrt(x)", "np.isnan(x)", "bytes(x)"],
  ...[
    'datetime.datetime.strptime(x, "%Y")',
    "datetime.date(x, 1, 1)",
    "datetime.timedelta(days=x)",
  ],
];
const TAKING_NONE = [
  ...["str(x)", "bool(x)", 'f"{x}"', '"%s" % x', "x == 1", "x in [1]", "json.dumps(x)"],
  ...['"a b".split(x)', "round(1.5, x)", "list(filter(x, [1]))", '{"a": 1}.get(x)', '"ab"[:x]'],
];
/** For `x = "12"`. */
const RESULTS = [
  ...["len(x) / 2", "len(x) // 2", "round(len(x) * 1.5)", "round(len(x) / 3, 1)", "x.isdigit()"],
  ...["math.floor(1.5)", "math.sqrt(4)", "sum(c == '1' for c in x)", "x.encode('utf-8')"],
  ...["np.mean([1])", "np.argmax([1])", "np.sqrt([1])", "np.sum([1.0]) > 0", "np.round(1.5)"],
  ...["decimal.Decimal(x) * 2", "datetime.date.today() + datetime.timedelta(1)", "x.split() * 2"],
  ...["datetime.datetime.now().timestamp()", "enumerate(x)", "{1} | {2}", "divmod(1, 1) == 0"],
];
const WORDS_FOR_CLASSES = {
  ...{ int: "an int", float: "a float", bool: "a bool", bytes: "bytes", list: "a list" },
  ...{ set: "a set", Decimal: "a Decimal", date: "a date", enumerate: "an iterator" },
  ...{ "numpy.float64": "a NumPy number", "numpy.int64": "a NumPy integer" },
  ...{ "numpy.bool": "a NumPy bool", "numpy.ndarray": "a NumPy array" },
};

describe.each(SPARK_VERSIONS)("on Spark %s", (version) => {
  const spark = new SparkServer(version, RUNNER);
  const run = (code: string) => spark.ask(code) as Promise<{ value?: unknown; error?: string }>;
  const errorOf = async (code: string) => (await run(code)).error ?? "no error";
  const way = version === "3.5" ? "pickle" : "arrow";
  afterAll(() => spark.stop());

  test(`${way} does with each class of result what the table says`, async () => {
    const column = (values: string[], type: string) =>
      `F.udf(lambda i: [${values.join(", ")}][i], "${type}")("id")`;
    const claims = claimsOf(way);
    const returning = claims.map((row) => row.filter(({ effect }) => effect && effect !== "fails"));
    const count = Object.keys(SAMPLES).length;
    const columns = returning.map((row) =>
      column([...row.map(({ value }) => value), `*[None] * ${count}`], row[0].type),
    );
    // Arrow finds one type for a whole batch.
    const outcome = await run(`
spark.conf.set("spark.sql.execution.arrow.maxRecordsPerBatch", 1)
rows = spark.range(${count}).select(${columns.join(", ")}).collect()
spark.conf.unset("spark.sql.execution.arrow.maxRecordsPerBatch")
[[cell is None for cell in column] for column in zip(*rows)]
`);
    expect(outcome.error).toBeUndefined();
    const nulls = returning.flatMap((row, i) =>
      row.filter((_, j) => (outcome.value as boolean[][])[i][j]),
    );
    expect(nulls).toEqual(claims.flat().filter(({ effect }) => effect === "null"));

    for (const { name, type, value, effect } of claims.flat()) {
      if (effect !== "fails" || !(process.env.EVERY_FAILURE || CHOSEN_FAILURES[way].includes(name)))
        continue;
      const error = await errorOf(`str(spark.range(1).select(${column([value], type)}).first())`);
      expect(`${name}: ${error}`).toMatch(/Exception|Py4JJavaError/);
    }
  });

  test("a struct is filled by key from a dict, and by position from a Row", async () => {
    const first = (value: string) =>
      `list(spark.range(1).select(F.udf(lambda _: ${value}, "a int, b int")("id")).first()[0])`;
    const value = [
      [1, null],
      [1, 2],
    ];
    expect(await run(`[${first('{"a": 1, "c": 2}')}, ${first("Row(b=1, a=2)")}]`)).toEqual({
      value,
    });
    expect(await errorOf(first("(1, 2, 3)"))).toMatch(/length|number of values/i);
  });

  test("neither a `when` nor a filter is sure to keep NULL from a UDF", async () => {
    for (const job of [
      "df.select(F.when(s.isNotNull(), size(s)))",
      "df.filter(s.isNull() | (size(s) > 0))",
      'df.withColumn("s", same(s)).filter(s.isNotNull()).filter(size(s) > 0)',
    ]) {
      expect(await errorOf(`${FRAME}${job}.collect()`)).toContain("'NoneType' has no len()");
    }
    expect(await run(`${FRAME}df.filter(s.isNotNull()).select(size(s)).collect()`)).toEqual({
      value: [[1]],
    });
  });

  test("each misuse fails, but for a second type, which is passed over", async () => {
    const names =
      "str text bool bytes datetime int32 int64 float32 float64 number list dict array map IntegerType";
    for (const misuse of [
      ...['F.udf(len, return_type="int")', 'F.udf("int", len)("s")', 'F.udf(len, "int", True)'],
      ...["F.pandas_udf(len)", 'spark.udf.register("f", size, "int")', 'F.udf(F.upper("s"))'],
      ...["F.udf(len, T.IntegerType)", "F.udf(len, T.ArrayType(T.IntegerType))", "F.udf(len, int)"],
      ...names.split(" ").map((name) => `F.udf(len, "${name}")("s")`),
      ...["size(3)", "size(None)", "size([1])", 'df.select(size(", "))', 'bool(size("a") == 1)'],
      'type("A", (), {"f": size})().f("s")',
    ]) {
      expect(`${misuse}: ${await errorOf(`${FRAME}str(${misuse})`)}`).toMatch(/(Error|Exception):/);
    }
    expect(await errorOf(`${FRAME}df.select(same(s, s)).collect()`)).toContain("TypeError");
    const type = 'F.udf("string", "int")(len).returnType.simpleString()';
    expect(await run(type)).toEqual({ value: "string" });
  });

  test("Arrow passes some types as pickle does, and numbers only after 3.5", async () => {
    const { value, error } = await run(`
day, far = datetime.date(2024, 1, 2), 2**53 + 1
values = {
    "string": "é😀\\t", "boolean": True, "date": day, "int": 1, "array<string>": ["a", None],
    "bigint": far, "double": math.nan, "array<int>": [1, None],
}
schema = ", ".join(f"c{i} {kind}" for i, kind in enumerate(values))
df = spark.createDataFrame([tuple(values.values()), (None,) * len(values)], schema).coalesce(1)

def run(arrow):
    got = [F.udf(repr, useArrow=arrow)(name) for name in df.columns]
    gave = [F.udf(lambda s, v=v: s and v, kind, useArrow=arrow)("c0") for kind, v in values.items()]
    return [repr(column) for column in zip(*df.select(*got, *gave).collect())]

names = [f"{way} {kind}" for way in ("in", "out") for kind in values]
[name for name, a, b in zip(names, run(False), run(True)) if a != b]
`);
    const differing = [
      "in int",
      "in bigint",
      "in double",
      "in array<int>",
      "out bigint",
      "out double",
    ];
    expect(error ?? value).toEqual(version === "3.5" ? differing : []);
  });

  test("Arrow is the default only after 3.5", async () => {
    const setting = 'spark.conf.get("spark.sql.execution.pythonUDF.arrow.enabled")';
    expect(await run(setting)).toEqual({ value: String(version !== "3.5") });
  });

  if (version === "3.5") return;

  test("Python raises on None where the rule says, and what it says", async () => {
    const bodies = [...RAISING_ON_NONE, ...TAKING_NONE];
    const job = bodies.map((body) => `df.select(F.udf(lambda x: ${body})("a"))`).join("\n");
    const reports = await lintPython(noNullUnsafeUdf, job);
    const raised = [];
    for (const body of bodies) raised.push((await errorOf(`x = None\nstr(${body})`)).split(":")[0]);
    const said = reports.map(({ message }) => /(\w+)\.$/.exec(message)?.[1]);
    expect([...said, ...TAKING_NONE.map(() => "no error")]).toEqual(raised);
  });

  test("a result has the class that is inferred", async () => {
    const reports = await lintPython(
      requireReturnType,
      RESULTS.map((body) => `F.udf(lambda x: ${body})`).join("\n"),
    );
    const { value } = await run(
      `x = "12"\n[repr(type(v))[8:-2].replace("bool_", "bool") for v in [${RESULTS.join(", ")}]]`,
    );
    const words = (value as string[]).map(
      (name) =>
        WORDS_FOR_CLASSES[
          name.replace(/^(datetime|decimal)\./, "") as keyof typeof WORDS_FOR_CLASSES
        ],
    );
    expect(reports.map(({ message }) => /returns (.*) but/.exec(message)?.[1])).toEqual(words);
  });
});
