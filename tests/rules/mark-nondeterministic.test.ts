import { expect, test } from "@jest/globals";
import { markNondeterministic as rule } from "../../rules/mark-nondeterministic.js";
import { lint } from "../support/rules.js";

const HEAD =
  "import random, time, uuid\nimport numpy as np\nfrom datetime import date, datetime\nfrom pyspark.sql import functions as F\n";
/** With `|` for a line break. */
const job = (text: string) => `${HEAD}${text.replaceAll("|", "\n")}\n`;
const def = (body: string) => `@F.udf|def f(x):|    ${body.replaceAll("|", "|    ")}`;

test.each([
  ["a UUID", "f = F.udf(uuid.uuid4)"],
  ["a UUID", "f = F.udf(lambda: str(uuid.uuid4()))"],
  ["random numbers", "from random import choice|f = F.udf(lambda xs: choice(xs))"],
  ["random numbers", "rng = np.random.default_rng(1)|f = F.udf(lambda x: rng.normal())"],
  ["random numbers", "from faker import Faker|fake = Faker()|f = F.udf(lambda: fake.name())"],
  ["random numbers", def("random.shuffle(x)|return x")],
  ["random numbers", def("out = []|for _ in x:|    out.append(random.random())|return out")],
  ["random numbers", def("kept = x|if random.random() < 0.1:|    kept = None|return kept")],
  ["through `noise`", `def noise():|    return np.random.rand()|${def("return x + noise()")}`],
  ["the clock", def("now = datetime.now()|return (now - x).total_seconds()")],
  ["the clock", "@F.pandas_udf('double')|def f(s):|    return s + time.time()"],
])("speaks of %s: %s", async (words, text) => {
  const fixes = [{ safety: "suggestion" }];
  expect(await lint(rule, job(text))).toMatchObject([
    { message: expect.stringContaining(words), fixes },
  ]);
});

test.each([
  ["a marked UDF", "f = F.udf(lambda: random.random()).asNondeterministic()"],
  ["one that is marked later", `${def("return random.random()")}|f = f.asNondeterministic()`],
  ["a UUID that is a hash", "f = F.udf(lambda s: str(uuid.uuid5(uuid.NAMESPACE_URL, s)))"],
  ["a seed from the row", def("random.seed(x)|return random.random()")],
  ["a generator seeded from the row", def("rng = random.Random(x)|return rng.random()")],
  ["a number drawn on the driver", "salt = random.random()|f = F.udf(lambda x: load(x, salt))"],
  ["a default", "f = F.udf(lambda x, now=time.time(): load(x, now))"],
  ["a pause", def("pause = random.random()|time.sleep(pause)|return load(x)")],
  [
    "a time that is only logged",
    def("start = time.time()|y = load(x)|print(time.time() - start)|return y"),
  ],
  [
    "a helper whose result is dropped",
    `def stamp():|    return time.time()|${def("stamp()|return load(x)")}`,
  ],
  [
    "the name of a scratch file",
    def("path = f'/tmp/{uuid.uuid4()}'|convert(x, path)|return open(path).read()"),
  ],
  ["the day", "f = F.udf(lambda x: load(x, date.today(), datetime.now().year))"],
  ["another `random`", "f = F.udf(lambda random: random.choice())"],
  [
    "a function on whole groups",
    "@F.pandas_udf('a int', F.PandasUDFType.GROUPED_MAP)|def f(d):|    return d + random.random()",
  ],
])("passes over %s", async (_, text) => {
  expect(await lint(rule, job(text))).toEqual([]);
});

test("a UDF that is also registered is reported once", async () => {
  const text = job("f = F.udf(lambda: random.random())|spark.udf.register('f', f)");
  expect(await lint(rule, text)).toMatchObject([{ underlined: "F.udf(lambda: random.random())" }]);
});

test("the fix of a registered function imports `udf`", async () => {
  const [{ fixes }] = await lint(
    rule,
    "import random\n\nspark.udf.register('f', lambda: random.random(), returnType='double')\n",
  );
  expect(fixes[0].output).toContain("from pyspark.sql import functions as F\n");
  expect(fixes[0].output).toContain(
    "register('f', F.udf(lambda: random.random(), 'double').asNondeterministic())",
  );
});

test("there is no fix under another decorator", async () => {
  const text = job(
    "class A:|    @staticmethod|    @F.udf|    def f():|        return random.random()",
  );
  expect(await lint(rule, text)).toMatchObject([{ fixes: [] }]);
});
