import { expect, test } from "@jest/globals";
import { validUdfCall as rule } from "../../rules/valid-udf-call.js";
import { Folder } from "../support/folder.js";
import { code, lint } from "../support/rules.js";
import { lintPython, lintTypeScript, NO_REWRITING, PYTHON_HEAD } from "../support/udf-jobs.js";

const DEF = "def g(x): return library.f(x)\n";
const PAIR = '@F.udf("int")\ndef f(x, y, z=0): return library.f(x, y)\n';

test.each([
  [
    '@F.udf("string", "int")\ndef f(x): pass',
    /uses `"string"` and passes over `"int"`/,
    '@F.udf("int")',
  ],
  ['f = F.udf(g, return_type="int")', /no parameter `return_type`/, 'returnType="int"'],
  ['f = F.udf("int", g)', /the function first/, 'F.udf(g, "int")'],
  ["f = F.udf(g, T.IntegerType)", /is a class/, "T.IntegerType())"],
  ["f = F.udf(g, T.ArrayType(T.IntegerType))", /is a class/, "T.IntegerType()))"],
  ["@F.udf(T.IntegerType)\ndef f(x): pass", /is a class/, "T.IntegerType())"],
  ["f = F.udf(g, float)", /`float` is not a Spark type/, 'F.udf(g, "double")'],
  ['f = F.udf(g, "str")', /not a Spark type/, 'F.udf(g, "string")'],
  ['spark.udf.register("f", g, "IntegerType")', /not a Spark type/, 'g, "integer")'],
  ['f = F.udf(g, "int", True)', /no further argument/, null],
  ["f = F.pandas_udf(g)", /needs a return type/, null],
  ['spark.udf.register("f", F.udf(g), "int")', /a UDF already/, null],
  ['f = F.udf(g(F.col("a")), "int")', /needs a function/, null],
])("reports the making %j", async (text, message, mended) => {
  const reports = await lintPython(rule, DEF + text);
  expect(reports).toMatchObject([{ message: expect.stringMatching(message) }]);
  if (mended === null) expect(reports[0].fixes).toEqual([]);
  else
    expect(reports[0].fixes[0]).toMatchObject({
      safety: "suggestion",
      output: expect.stringContaining(mended),
    });
});

test.each([
  "@F.udf\ndef f(x): pass",
  '@F.udf(returnType="int", useArrow=True)\ndef f(x): pass',
  '@F.pandas_udf("int", F.PandasUDFType.SCALAR)\ndef f(x): pass',
  '@F.pandas_udf(returnType="int")\ndef f(x): pass',
  "deco = F.pandas_udf(library.schema())\nf = deco(g)",
  'f = F.udf(g, "interval day")',
  "f = F.udf(g, library.type_for(T.IntegerType))",
  "f = F.udf(g, T.StructType.fromJson(library.text))",
  'def make(c): return lambda x: x\nf = F.udf(make(F.col("a")))',
  "f = F.udf(g, **library.options)",
  'f = library.udf(g, return_type="int")',
])("passes the making %j", async (text) => {
  expect(await lintPython(rule, DEF + text)).toEqual([]);
});

test.each([
  ['f("a", 3)', "safe", 'f("a", F.lit(3))'],
  ['f("a", -1.5, None)', "safe", 'f("a", F.lit(-1.5), F.lit(None))'],
  ['f("a", y=LIMIT)', "safe", "y=F.lit(LIMIT)"],
  ['f("a", datetime.date.today())', "safe", "F.lit(datetime.date.today())"],
  ['f("a", [1, 2])', "safe", "F.lit([1, 2])"],
  ['f("a", "%Y-%m-%d")', "suggestion", 'F.lit("%Y-%m-%d")'],
  ['f("a", ", ")', "suggestion", 'F.lit(", ")'],
  ['f(["a", "b"])', "suggestion", 'f(*["a", "b"])'],
  ['f("a", "b", [df.c, F.col("d")])', "suggestion", "F.array([df.c"],
])("mends the constant in %s", async (call, safety, mended) => {
  const reports = await lintPython(rule, `${PAIR}LIMIT = 3\ndf.select(${call})`);
  expect(reports).toHaveLength(1);
  expect(reports[0].fixes[0]).toMatchObject({ safety, output: expect.stringContaining(mended) });
});

test.each([
  ['df.select(f("a"))', /passes no column for `y`/],
  ['df.select(f(*["a", "b", "c", "d"]))', /passes 4 columns to a function that takes 3/],
  ['df.select(f("a", "b", w="c"))', /no such parameter/],
  ['df.select("a").withColumn("c", f("a", "USD"))', /takes `"USD"` for the name of a column/],
  ['df.select(f("a", {"k": 1}))', /where a column belongs/],
  ['spark.udf.register("h", lambda x: x)\nspark.sql("select h(a, b) from t")', /passes 2 columns/],
  ["assert f(1, 2) == 3", /on plain values/],
  ["df.rdd.map(lambda row: f(row.a, row.b))", /on plain values/],
  ["df.toPandas().a.apply(f)", /`apply` calls the UDF `f` on plain values/],
  ['outer = F.udf(lambda v: f(v, v), "int")', /on plain values/],
  [
    'class A:\n    @F.udf("int")\n    def m(self, x): pass\n    def t(self): return self.m("a")',
    /passes the instance/,
  ],
])("reports the call in %j", async (text, message) => {
  expect(await lintPython(rule, PAIR + text)).toMatchObject([
    { message: expect.stringMatching(message) },
  ]);
});

test.each([
  'df.select(f("a", "b"), f(df.a, F.lit(1), "my col"), f("a", y="b"))',
  'df.select(f("*"), f("s.*"), f(*library.names), f("a", library.value))',
  'df.filter(f("a", "b") == 3)',
  'df.select("a").filter(f("a", "b") == 3)',
  "pool.map(lambda c: df.select(f(c, c)), names)",
  'def t(df, b=None):\n    return df if b is None else df.select(f("a", b))\nt(df)',
  'with pytest.raises(TypeError):\n    f("a", 3)',
  'columns = map(lambda c: f(c, c), ["a"])',
  'def t(df): return df.select(f("a", "b"))\nframes.map(lambda df: df.select(f("a", "b")))',
  'import functools\nh = F.udf(functools.partial(lambda a, b: a, 1))\nh("a")',
  'class A:\n    def m(self, x): pass\n    def t(self): return F.udf(self.m)("a")',
  'class A:\n    @staticmethod\n    @F.udf("int")\n    def m(x): pass\n    def t(self): return self.m("a")',
  '@F.udf("int")\n@library.supply\ndef h(x, y): pass\nh("a")',
])("passes the calls in %j", async (text) => {
  expect(await lintPython(rule, PAIR + text)).toEqual([]);
});

test("offers the function to a test, and `staticmethod` to a class", async () => {
  const [test] = await lintPython(rule, `${PAIR}assert f(1, 2) == 3`);
  expect(test.fixes[0].output).toContain("assert f.func(1, 2) == 3");
  const member = 'class A:\n    @F.udf("int")\n    def m(x): pass\nA().m("a")';
  expect((await lintPython(rule, member))[0].fixes[0].output).toContain(
    "    @staticmethod\n    @F.udf",
  );
});

test("mends a call in another file, with its import", async () => {
  const [report] = await lint(rule, {
    ...NO_REWRITING,
    "udfs.py": `import library\n${PYTHON_HEAD}${PAIR}`,
    "job.py": 'from udfs import f\n\nout = df.select(f("a", 3))\n',
  });
  expect(report).toMatchObject({
    path: "udfs.py",
    message: expect.stringContaining("`3` in job.py"),
  });
  expect(report.fixes[0].modules["job.py"]).toMatch(/import functions as F\n[^]*F\.lit\(3\)/);
});

test("`unudf fix` makes the safe fix alone", async () => {
  const job = `import library\n${PYTHON_HEAD}${PAIR}df.select(f("a", 3), f("a", "-"))\n`;
  const folder = new Folder({ "job.py": job });
  await folder.unudf("fix");
  expect(folder.read("job.py")).toBe(job.replace("3)", "F.lit(3))"));
});

const TS_PAIR = 'const f = udf((a: number, b: number, c = 0) => a + b + c, "double");\n';

test.each([
  ['f("a", 3);', /where a column belongs/, 'f("a", lit(3))'],
  ['f("a");', /no column for `b`/, null],
  ['f("a", "b", "c", "d");', /passes 4 columns/, null],
  ["console.log(f(1, 2) === 3);", /on plain values/, null],
  ["udf((v: any) => f(v, v));", /on plain values/, null],
  ['udf("double", (v: number) => v);', /the function first/, 'v, "double")'],
  ['udf((v: number) => v, "number");', /not a type/, 'v, "double")'],
  ['udf((v: number) => v, "int", "int");', /passes over/, null],
])("in TypeScript, reports %j", async (text, message, mended) => {
  const reports = await lintTypeScript(rule, TS_PAIR + text);
  expect(reports).toMatchObject([{ message: expect.stringMatching(message) }]);
  if (mended !== null) expect(reports[0].fixes[0].output).toContain(mended);
});

test("in TypeScript, passes near misses", async () => {
  const calls = code`
    f("a", lit(3));
    f("a", "b", col("c"));
    f("s.*");
    f(...["a", "b"].map(col));
    udf((...values: number[]) => values.length, "int")("a", "b");
    udf(() => Math.random(), "double")("id");
  `;
  expect(await lintTypeScript(rule, TS_PAIR + calls)).toEqual([]);
});
