import { describe, expect, test } from "@jest/globals";
import { parseSchema } from "../../engine/ddl.js";
import { hintsOf } from "../../languages/python/job/hints.js";
import { findUdfs } from "../../languages/python/udfs/find.js";
import { IMPORTS, moduleOf, showTypes, siteOf } from "./project.js";

const HEAD =
  "# unudf: columns a string, b double, xs array<struct<n:int>>\nu = F.udf(len, 'bigint')\n";

function typesIn(body: string, after = ""): string {
  const { calls } = siteOf(`${HEAD}def job(df):\n  ${body.replaceAll("\n", "\n  ")}\n${after}`);
  return calls.flatMap((call) => call.arguments.map(showTypes)).join(", ");
}

describe("a hint describes the input", () => {
  test.each([
    ["df.withColumn('a', u('A', df.b, df['xs'][0].n, 'other'))", "string, double, int, ?"],
    ["df.withColumn('a', df.a.cast('int')).select(u('a'))", "int"],
    ["df.withColumn('a', mystery()).select(u('a', 'b'))", "?, double"],
    ["df.withColumn(name, mystery()).select(u('b'))", "?"],
    ["df.withColumnRenamed('b', 'a').select(u('a'))", "double"],
    ["df.select(F.col('b').alias('a')).select(u('a'))", "double"],
    ["df.toDF('b', 'a').select(u('a'))", "?"],
    ["df.describe().select(u('b'))", "string"],
    ["df.mapInPandas(step, 'b int').select(u('b'))", "int"],
    ["df.select('a', 'b').toDF('b', 'c').select(u('b', 'c'))", "string, double"],
    ["df.withColumnsRenamed({'b': 'c'}).select(u('c', 'a'))", "double, string"],
    ["df.withColumnsRenamed({'a': 'b', 'b': 'c'}).select(u('c'))", "?"],
    ["df.filter(c).union(df.limit(1)).select(u('b'))", "double"],
    ["df.union(df.select('b', 'a')).select(u('b'))", "?"],
    ["df.select('a', 'b').union(df.select('b', 'a')).select(u('b'))", "?"],
    ["df.select('b').union(df.select(F.lit(1).alias('n'))).select(u('b'))", "double"],
    ["df.rdd.map(step).toDF(T.StructType().add('a', 'date')).select(u('a'))", "date"],
    ["df.select(u(F.explode(F.collect_list(F.struct('b', 'k'))).b))", "double"],
    [
      "from pyspark.ml import feature as M, Pipeline\nstages = [M.Tokenizer(outputCol='w'), M.StringIndexer(outputCol='n')]\nPipeline(stages=stages).fit(df).transform(df).select(u('w', 'n', 'a'))",
      "array<string>, double, string",
    ],
    [
      "df.select('b').join(df.select(F.lit(1).alias('b')), 'b', 'full').select(u('b'))",
      "double | int",
    ],
    ["df.select('b').exceptAll(other).select(u('b'))", "?"],
    ["df.groupBy('a').avg('b').select(u('a'))", "string"],
    ["df.groupBy('a').pivot('k').sum('n').select(u('b'))", "?"],
    ["spark.sql('select b, max(n) a from t').select(u('a', 'b'))", "?, double"],
    ["spark.createDataFrame(df.rdd.map(step), ['a']).select(u('a'))", "?"],
    [
      "df.withColumn('a', F.lit(1)).createTempView('t')\nspark.read.table('t').select(u('a', 'b'))",
      "int, double",
    ],
    ["if flag:\n  df = df.withColumn('a', F.lit(1))\ndf.select(u('a'))", "int | string"],
    ["new = df.withColumn('a', F.lit(1))\nnew.select(u('a', df.a))", "int, string"],
    ["for c in ['a', 'b']:\n  df = df.withColumn(c, u(c))", "double | string"],
    ["for c in ['a', 'a']:\n  df = df.withColumn(c, u(c))", "bigint | string"],
    ["while more():\n  df = df.withColumn('b', F.array('b'))\ndf.select(u('b'))", "?"],
    [
      "for c in ['a', 'b']:\n  df = df.withColumn(c, df[c].cast('date'))\ndf.select(u('a'))",
      "date",
    ],
    ["df.select(u(F.collect_list('other'), F.struct('other')))", "some array, some struct"],
    ["df.select([u(c) for c, t in df.dtypes if t == 'date'])", "date"],
    ["df.select([u(c) if t != 'date' else c for c, t in df.dtypes])", "?"],
    [
      "for f in df.schema:\n  if isinstance(f.dataType, T.DateType):\n    df = df.withColumn(f.name, u(f.name))",
      "date",
    ],
    ["cs = [c for c, t in df.dtypes if t == 'date']\ndf = step(df)\ndf.select(u(*cs))", "?"],
    ["for c, t in df.dtypes:\n  if t == 'date':\n    df = df.withColumn('b', u(c))", "?"],
    [
      "for c in ' b  c'.split():\n  df = df.withColumn(c, F.lit(1))\ndf.select(u('a', 'b'))",
      "string, int",
    ],
    ["library.step(df).select(u('a'))", "string"],
    ["library.step(df.withColumn('a', F.lit(1))).select(u('a', 'b'))", "?, double"],
    ["spark.sql('select 1 as a, b from t').select(u('a', 'b'))", "int, double"],
    ["spark.sql('select 1 as a, b from t join s').select(u('a', 'b'))", "?, double"],
    ["library.step(df.withColumn('a', F.upper('a'))).select(u('a'))", "string"],
    ["library.step(df.select(F.col('a').cast('int'), 'b')).select(u('a', 'b'))", "?, double"],
    [
      "library.step(df.select([df[c].cast('string') for c in cs])).select(u('a', 'b'))",
      "string, ?",
    ],
    ["library.step(df.withColumn('n', F.col('a').cast('int'))).select(u('a'))", "string"],
    ["spark.sql('select cast(a as int), b from t').select(u('a', 'b'))", "int, double"],
    ["spark.sql('select cast(a as int), b from t, s').select(u('a', 'b'))", "?, double"],
    ["spark.sql('select cast(a as int) as n, a from t').select(u('a'))", "string"],
    ["spark.sql('select b from t union all select a from t').select(u('b'))", "?"],
    ["spark.sql(f'select max(n) as {name} from t').select(u('b'))", "?"],
    ["spark.sql('select explode(m) as (k, a), b from t').select(u('a', 'b'))", "?, double"],
    ["rows = df.rdd.map(step)\nspark.createDataFrame(rows.cache(), ['a']).select(u('a'))", "?"],
    ["spark.read.json(df.rdd.map(step)).select(u('a'))", "?"],
    [
      "df.withColumn('a', F.lit(1)).write.parquet(p)\nspark.read.parquet(p).select(u('a', 'b'))",
      "?, double",
    ],
    [
      "spark.read.parquet(p).select(u('a'))\ndf.withColumn('a', F.lit(1)).write.parquet(q)",
      "string",
    ],
    [
      "new = df.select(F.lit(1).alias('a'))\ndf.join(new).drop(new.a).select(u('a'))",
      "int | string",
    ],
    ["new = df.select(F.lit(1).alias('a'))\nnew.join(other).drop(new.a).select(u('a'))", "?"],
    ["new = df.select(F.lit(1).alias('a'))\nnew.join(other).drop(new.k).select(u('a'))", "int"],
    ["df = df.withColumn('a', mystery())\n# unudf: columns a date\ndf.select(u('a'))", "date"],
    ["spark.read.csv('in.csv', header=True).select(u('other', 'a'))", "?, string"],
    ["spark.read.csv('folder').select(u('_c0'))", "string"],
    ["spark.read.option('inferSchema', True).csv('in.csv').select(u('other'))", "?"],
    ["spark.read.csv('folder').select(u('other'))", "?"],
    ["spark.read.format('csv').load('in.csv').select(u('b'))", "double | string"],
  ])("%j", (body, expected) => {
    expect(typesIn(body)).toBe(expected);
  });

  test("frames pass through the project's functions", () => {
    const step = "def step(df, name='a'):\n  return df.withColumn(name, F.lit(True))\n";
    expect(typesIn("step(df, 'b').select(u('a', 'b'))", step)).toBe("string, boolean");
    const use = "def use(df):\n  return df.select(u('a'))\n";
    expect(typesIn("df.withColumn('a', F.lit(1)).transform(use)", use)).toBe("int");
  });

  test("the file's other steps may have run before one that nothing calls", () => {
    const use = "df.select(u('a', 'b'))";
    const step = "def step(df):\n  return df.withColumn('a', F.lit(1))\n";
    expect(typesIn(use, step)).toBe("?, double");
    expect(typesIn(`step(${use})`, step)).toBe("string, double");
    const any = "def step(df, name):\n  return df.withColumn(name, F.lit(1))\n";
    expect(typesIn(use, `${any}for name in names:\n  getattr(steps, name)(df)`)).toBe("?, ?");
  });

  test.each([
    ["import steps\nsteps.stage()", "def stage():"],
    ["from steps import stage\nstage()", "def stage():"],
    ["", "import job\ndef stage():"],
  ])("a lost frame may have been through another file: %j %j", (own, other) => {
    const { calls } = siteOf({
      "job.py": `${IMPORTS}${HEAD}${own}\nspark.table('t').select(u('a', 'b'))`,
      "steps.py": `${IMPORTS}${other}\n  df.withColumn('a', F.lit(1)).createTempView('t')`,
      "unrelated.py": `${IMPORTS}df.withColumn('b', F.lit(1))`,
    });
    expect(calls[0]?.arguments.map(showTypes)).toEqual(["?", "double"]);
  });

  test("thousands of steps are unknown, not a crash", () => {
    expect(typesIn("df = df.filter(c)\n".repeat(3000) + "df.select(u('a'))")).toBe("?");
  });
});

test("after a query's select, a name may be an item's", () => {
  const query = "select f(a), b * 2 as a from t order by f(a), f(b)";
  const { registration } = siteOf(
    `# unudf: columns a string, b double\nspark.udf.register('f', len)\nspark.read.load(p).createTempView('t')\nspark.sql('${query}')`,
  );
  const types = registration?.sqlCalls.flatMap((call) => call.arguments?.map(showTypes) ?? []);
  expect(types).toEqual(["string", "?", "double"]);
});

test("extra schemas come after the file's own hints", () => {
  const module = moduleOf(`${IMPORTS}${HEAD}def job(df):\n  df.select(u('a', 'c'))`);
  const [site] = findUdfs(module, { schemas: [parseSchema("a int, c date")] });
  expect(site?.calls[0]?.arguments.map(showTypes)).toEqual(["string", "date"]);
});

test("a hint that doesn't parse says why", () => {
  expect(hintsOf(moduleOf("# unudf: columns a strin\n"))[0]?.problem).toMatch(/strin/);
});
