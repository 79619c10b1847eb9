import { describe, expect, test } from "@jest/globals";
import { nodeOf } from "../../languages/python/job/builder.js";
import { destinationsAt } from "../../languages/python/job/calls.js";
import { typeToDdl } from "../../engine/types.js";
import { textOf } from "../../languages/python/names/index.js";
import type { UdfSite } from "../../languages/python/udfs/site.js";
import { IMPORTS, showTypes, siteOf, sitesOf, type Files } from "./project.js";

const FN = "def fn(x): pass\n";
const U = "u = F.udf(lambda x: x)\n";

function declared({ returnType }: UdfSite): string {
  return returnType.kind === "known" ? typeToDdl(returnType.type) : "?";
}

describe("forms", () => {
  test.each([
    [FN + "u = F.udf(fn)", "u call row string fn"],
    ["F.udf(lambda x: x, 'int')('a')", "<lambda> call row int <lambda>"],
    ["@F.udf\n" + FN, "fn decorator row string fn"],
    ["@F.udf(T.LongType())\n" + FN, "fn decorator row bigint fn"],
    ["@F.udf(returnType='a int')\n" + FN, "fn decorator row struct<a:int> fn"],
    [FN + "u = F.udf(returnType='int', f=fn)", "u call row int fn"],
    [FN + "u = F.udf(returnType='int')(fn)", "u call row int fn"],
    ["int_udf = F.udf('int')\n@int_udf\n" + FN, "fn decorator row int fn"],
    [FN + "from pyspark.sql.functions import udf as make\nu = make(fn)", "u call row string fn"],
    [FN + "make = F.udf\nu = make(fn)", "u call row string fn"],
    [FN + "u = F.UserDefinedFunction(fn, 'int', 'label')", "u call row int label"],
    [FN + "spark.udf.register('Sql', fn, 'int')", "Sql register row int Sql"],
    [FN + "sqlContext.registerFunction('f', fn)", "f register row string f"],
    ["@F.pandas_udf('int')\n" + FN, "fn decorator scalar int fn"],
    [
      "@F.pandas_udf('a int', F.PandasUDFType.GROUPED_MAP)\n" + FN,
      "fn decorator grouped-map struct<a:int> fn",
    ],
    [
      "@F.pandas_udf('int')\ndef fn(x: pd.Series) -> int: pass",
      "fn decorator grouped-aggregate int fn",
    ],
    [
      "@F.pandas_udf('int')\ndef fn(x: Iterator[S]) -> Iterator[S]: pass",
      "fn decorator scalar-iterator int fn",
    ],
    ["@F.udf('int')\ndef fn(x: pd.Series) -> pd.Series: pass", "fn decorator unknown int fn"],
    ["@F.arrow_udf('int')\n" + FN, "fn decorator arrow int fn"],
    ["@F.udtf(returnType='a int')\nclass C: pass", "C decorator table struct<a:int> null"],
    ["def wrap(f):\n  return lambda x: f(x)\n@F.udf\n@wrap\n" + FN, "fn decorator row string null"],
  ])("%j", (code, expected) => {
    const found = sitesOf(code).map(
      (site) => `${site.name} ${site.form} ${site.flavour} ${declared(site)} ${site.generatedName}`,
    );
    expect(found).toEqual([expected]);
  });

  test.each<Files>([
    { "job.py": "from house import udf\n@udf('int')\n" + FN, "house.py": "def udf(t): pass" },
    { "job.py": "from pyflink.table.udf import udf\n@udf\n" + FN },
    { "job.py": "from pyspark.sql.functions import udf\ndef f(udf):\n  udf(len)" },
    { "job.py": "import snowflake.snowpark\nsession.udf.register(len, 'int')" },
  ])("%j isn't Spark's", (files) => {
    expect(sitesOf(files)).toEqual([]);
  });

  test("an unseen import, or none, makes it an assumption", () => {
    const assumption = (head: string) => siteOf({ "job.py": `${head}\nudf(len)` }).assumption;
    expect(assumption("from pyspark.sql.functions import udf\nfrom x import *")).toMatch(
      /from x import \*/,
    );
    expect(assumption("")).toBe("`udf` is Spark's own");
    expect(assumption("# Databricks notebook source")).toBeNull();
  });

  test("options and decorators", () => {
    const site = siteOf("class A:\n  @staticmethod\n  @F.udf(useArrow=True)\n  @other\n  " + FN);
    expect(site.useArrow).toBe(true);
    expect(
      [site.outerDecorators, site.innerDecorators].map((all) => all.map((each) => textOf(each))),
    ).toEqual([["@staticmethod"], ["@other"]]);
    expect(site.returnType.expression).toBeNull();
    expect(siteOf(FN + "u = F.udf(fn).asNondeterministic()")).toMatchObject({
      name: "u",
      isNondeterministic: true,
    });
  });

  test("registering a UDF is a site of its own, and an escape of the other", () => {
    const [made, registered] = sitesOf("u = F.pandas_udf(len, 'int')\nspark.udf.register('f', u)");
    expect(made?.escapes.map(({ kind }) => kind)).toEqual(["registered"]);
    expect(
      registered && [registered.kind, declared(registered), registered.registration?.isOfUdf],
    ).toEqual(["pandas", "int", true]);
  });
});

describe("return types", () => {
  test.each([
    [
      "t = T.MapType(T.StringType(), T.ArrayType(T.DecimalType(5, scale=2)))",
      "map<string,array<decimal(5,2)>>",
    ],
    [
      "t = T.StructType().add('a', 'int').add(T.StructField('b', T.DateType()))",
      "struct<a:int,b:date>",
    ],
    [
      "t = T.StructType()\nt.add('a', 'int')\nfor n in 'b', 'c':\n  t.add(n, 'date')",
      "struct<a:int,b:date,c:date>",
    ],
    ["t = T.StructType()\nif a:\n  t.add('a', 'int')", "?"],
    ["t = T.StructType()\nsame = t\nif a:\n  same.add('a', 'int')", "?"],
    ["class A:\n  t = T.StructType()\nA.t.add('a', 'int')\nt = A.t", "?"],
    ["t = T.StructType()\nt = t.add('a', 'int')\nt = t.add('b', 'int')", "struct<a:int,b:int>"],
    ["t = T.StructType()\nother = t.add('a', 'int')", "?"],
    [
      "t = T.StructType([T.StructField(f'f{n}', T.LongType()) for n in range(2)])",
      "struct<f0:bigint,f1:bigint>",
    ],
    ["fields = []\nfields.append(x)\nt = T.StructType(fields)", "?"],
    ["t = {'a': 'int', 'b': 'date'}['b']", "date"],
    ["t = {'a': 'int', 'b': 'date'}[key]", "?"],
    ["def list_of(e):\n  return T.ArrayType(e)\nt = list_of(T.ByteType())", "array<tinyint>"],
    ["t = ', '.join(n + ' int' for n in ['a', 'b'])", "struct<a:int,b:int>"],
    ["t = 'no such type!'", "?"],
    ["# MAGIC %run ./imports\nt = ArrayType(DateType())", "array<date>"],
  ])("%j", (code, expected) => {
    expect(declared(siteOf(`${code}\nF.udf(len, t)`))).toBe(expected);
  });

  test("from a parameter or another module", () => {
    const job = IMPORTS + "import kinds\ndef make(t):\n  return F.udf(len, t)\nmake(kinds.DAY)";
    expect(declared(siteOf({ "job.py": job, "kinds.py": "DAY = 'date'" }))).toBe("date");
    expect(declared(siteOf({ "job.py": job + "\nmake('int')", "kinds.py": "DAY = 'date'" }))).toBe(
      "?",
    );
  });

  test("keeps where NULL is forbidden", () => {
    const site = siteOf(
      "F.udf(len, T.StructType([T.StructField('a', T.ArrayType(T.LongType(), False), False)]))",
    );
    expect(site.returnType).toMatchObject({ notNull: [["a"], ["a", "element"]] });
  });
});

describe("uses", () => {
  test.each<[Files, string[]]>([
    [U + "v = u\nv('a')\nu = other\nu('b')", ["v('a')"]],
    [U + "for name, step in {'k': u}.items():\n  step('a')\n  name('b')", ["step('a')?"]],
    [U + "for name, step in [('k', u)]:\n  step('a')\n  name('b')", ["step('a')?"]],
    ["u('a')\n" + U, ["u('a')?"]],
    [U + "steps = []\nsteps.append(u)\nsteps[0]('a')", ["steps[0]('a')?"]],
    [U + "def run(step):\n  return step('a')\nrun(u)", ["step('a')?"]],
    ["def make():\n  return F.udf(len)\nmake()('a')", ["make()('a')"]],
    [
      "class A:\n  def __init__(self):\n    self.u = F.udf(len)\n  def f(self):\n    self.u('a')\nclass B:\n  def f(self):\n    self.u('b')",
      ["self.u('a')"],
    ],
    [
      {
        "job.py": IMPORTS + U,
        "p/__init__.py": "from job import u as v",
        "main.py": "import p\np.v('a')",
      },
      ["p.v('a')"],
    ],
    [
      {
        "job.py": IMPORTS + U,
        "all.py": "from job import *",
        "main.py": "from all import *\nu('a')",
      },
      ["u('a')"],
    ],
    [
      {
        "job.py": IMPORTS + U,
        "main.py": "# MAGIC %run ./job\nu('a')",
        "other.py": "u = 1\nu('b')",
      },
      ["u('a')"],
    ],
  ])("calls in %j", (files, expected) => {
    const { calls, escapes } = siteOf(files);
    expect(calls.map(({ node, isExclusive }) => textOf(node) + (isExclusive ? "" : "?"))).toEqual(
      expected,
    );
    expect(escapes).toEqual([]);
  });

  test.each<[Files, string]>([
    [U + "u.func(1)", "attribute"],
    [U + "[u][0].returnType", "attribute"],
    [U + "library.run(u)", "unknown-code"],
    [U + "library.run({'k': u})", "unknown-code"],
    [U + "thing.step = u", "unknown-code"],
    [U + "globals()[name]('a')", "unknown-code"],
    [U + "import sys\nthis = sys.modules[__name__]\ngetattr(this, name)('a')", "unknown-code"],
    [U + "df.withColumn('a', eval(rule))", "unknown-code"],
    [`def job(name):\n  ${U}  locals()[name]('a')`, "unknown-code"],
    [`class Rules:\n  ${U}  def run(self, name):\n    getattr(Rules, name)('a')`, "unknown-code"],
    [{ "job.py": IMPORTS + U, "main.py": "import job\ngetattr(job, 'u')" }, "unknown-code"],
    [{ "job.py": IMPORTS + U, "main.py": "import job\ngetattr(job, name)('a')" }, "unknown-code"],
    [{ "job.py": IMPORTS + U, "main.py": "from job import u\nprint 'a'" }, "unknown-code"],
  ])("an escape in %j", (files, kind) => {
    expect(siteOf(files).escapes.map((escape) => escape.kind)).toEqual([kind]);
  });

  test.each([
    U + "F.udf(lambda text: eval(text))",
    U + "getattr(row, name)",
    `class Rules:\n  ${U}  def run(self, name):\n    getattr(self, f'step_{name}')('a')`,
  ])("no escape in %j", (files) => {
    expect(siteOf(files).escapes).toEqual([]);
  });

  test.each<[Files, boolean]>([
    [FN + "F.udf(fn)('fn')", false],
    [FN + "fn = F.udf(fn)\nfn('a')", false],
    [FN + "F.udf(fn)\nfn(1)", true],
    [FN + "F.udf(fn)\n__all__ = ['fn']", true],
    [{ "job.py": IMPORTS + FN + "F.udf(fn)", "test_job.py": "mock.patch('job.fn')" }, true],
  ])("whether %j uses the plain function elsewhere", (files, expected) => {
    expect(siteOf(files).plainFunction?.isUsedElsewhere).toBe(expected);
  });
});

describe("generated names", () => {
  const naming = (code: string) => {
    const { naming } = destinationsAt(siteOf("@F.udf\n" + FN + code).calls[0].node);
    if (naming.unseen.length > 0) return "unknown";
    if (naming.shown.length === 0) return "no";
    return naming.shown
      .map(({ column, oldName }) => `${textOf(nodeOf(column.origin))} is ${oldName}`)
      .join();
  };

  test.each([
    ["df.withColumn('b', fn('a') + 1)", "no"],
    ["df.select(F.upper(fn('a')).alias('b'))", "no"],
    ["df.select(F.explode(fn('a')))", "no"],
    ["df.select(fn('a').alias('b').cast('int'))", "no"],
    ["df.select(fn('a').alias('b') + 1)", "fn('a').alias('b') + 1 is null"],
    [
      "import functools\ndf.filter(functools.reduce(lambda a, b: a | b, [fn(c) for c in cs]))",
      "no",
    ],
    ["df.withColumn('b', F.rank().over(Window.partitionBy('k').orderBy(fn('a'))))", "no"],
    ["df.groupBy(fn('a'))", "fn('a') is fn(a)"],
    ["c = fn('a')\ndf.agg(F.max(c))", "F.max(c) is max(fn(a))"],
    ["def make():\n  return [fn('a')]\ndf.select(*make())", "fn('a') is fn(a)"],
    ["df.select([fn(c) for c in ['a', 'b']])", "fn(c) is null"],
    ["df.withColumn('s', F.struct('k', fn('a')))", "fn('a') is col2"],
    ["def make(c):\n  return fn(c)", "unknown"],
    ["library.show(fn('a'))", "unknown"],
  ])("%j", (code, expected) => {
    expect(naming(code)).toBe(expected);
  });
});

describe("arguments", () => {
  const argument = (code: string) => siteOf(U + code).calls[0]?.arguments[0];

  test.each([
    ["u('a')", "name"],
    ["u(f'{x}_a')", "name"],
    ["u(F.col('a') + 1)", "column"],
    ["def f(df):\n  return df.select(u(df.a))", "column"],
    ["u(settings.column)", "unknown"],
    ["u('a' if x else F.col('b'))", "unknown"],
  ])("the form of %j", (code, expected) => {
    expect(argument(code)?.form).toBe(expected);
  });

  test("literals and stars", () => {
    const [first, second, third, rest] =
      siteOf(U + "pair = ['a', F.lit(2)]\nu(*pair, F.lit(F.col('a')), *more)").calls[0]
        ?.arguments ?? [];
    expect(first?.columnName).toBe("a");
    expect(second?.literal && textOf(second.literal)).toBe("2");
    expect([third?.literal, third?.repeats, rest?.repeats]).toEqual([null, false, true]);
  });
});

describe("SQL", () => {
  const calls = (code: string) =>
    siteOf(
      `# unudf: columns a int\n\nspark.udf.register('fn', len)\ndf.createOrReplaceTempView('t')\n${code}`,
    ).registration?.sqlCalls.map(
      (call) => call.obstacle ?? call.arguments?.map(showTypes).join() ?? "unread",
    );

  test.each([
    ["spark.sql('select FN(a, 1L, cast(b as date), b) as x from t')", "int,bigint,date,?"],
    ["spark.sql('select fn(a) from t')", "int"],
    ["spark.sql('select sum(a) over (order by fn(a)) x from t')", "int"],
    ["spark.sql('select * from t ' + 'where fn(a + 1) > 0')", "int"],
    ["spark.sql('select fn(a) x from (select b as a from t)')", "?"],
    ["spark.sql('select cast(b as date) as c, fn(c) x from t')", "?"],
    ["spark.sql(f'select fn({name}) as x from t')", "unread"],
    ["df.withColumn('x', F.expr('fn(a)'))", "int"],
    ["df.selectExpr('fn(a) as x')", "int"],
    ["spark.sql('select fn(a) + 1 from t')", /without an alias/],
    ["df.select(F.expr('fn(a + 1)'))", /without an alias/],
    ["spark.sql('select a from t order by fn(a)')", /ORDER/],
    ["spark.sql('select explode(fn(a)) x from t')", /explode/],
    ["df.selectExpr('transform(xs, x -> 1 + fn(x)) as y')", /lambda/],
    ["df.orderBy(F.expr('fn(a)'))", /orderBy/],
    ["clause = 'fn(a)'", /piece of a query/],
    ["# MAGIC %sql select fn(a) from t", /SQL cell/],
  ])("%j", (code, expected) => {
    expect(calls(code)).toEqual([
      typeof expected === "string" ? expected : expect.stringMatching(expected),
    ]);
  });

  test("quoted text and comments hold no call", () => {
    expect(calls(`spark.sql("select 'fn(a)' from t -- fn(a)")`)).toEqual([]);
  });
});
