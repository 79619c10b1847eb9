import { expect, test } from "@jest/globals";
import { returnTypeMismatch as rule } from "../../rules/return-type-mismatch.js";
import { code, lint } from "../support/rules.js";
import { lintPython, lintTypeScript, NO_REWRITING, PYTHON_HEAD } from "../support/udf-jobs.js";

const PAIR = "a int, b double";
const udf = (body: string, type: string) => `f = F.udf(lambda x: ${body}, "${type}")`;

test("says what pickle and Arrow each do", async () => {
  expect(await lintPython(rule, udf("library.f(x) if x else 0", "double"))).toMatchObject([
    {
      underlined: "0",
      message:
        "The UDF `f` may return an int (`0`) where double is declared. A pickled UDF (Spark 3.5) " +
        "turns it into NULL, and an Arrow UDF (4.3) converts it.",
    },
  ]);
});

test.each([
  ["max(0, x * 1.5)", "double", "float(max(0, x * 1.5))"],
  ["library.table().get(x, 0)", "double", "else float(value)"],
  ["round(x)", "float", "float(round(x))"],
  ['x * 1.5 if x else "n/a"', "double", "if x else None"],
  ["np.mean(x) * 2", "double", "float(np.mean(x) * 2)"],
  ["np.argmax(x)", "int", "int(np.argmax(x))"],
  ["np.mean(x) > 1", "boolean", "bool(np.mean(x) > 1)"],
  ["1 if x else 0", "boolean", "True if x else False"],
  ["x > 1", "int", "int(x > 1)"],
  ["x.toArray()", "array<double>", "[float(item) for item in x.toArray()]"],
  ["np.argsort(x)", "array<int>", "np.argsort(x).tolist()"],
  ["set(x.split())", "array<string>", "list(set(x.split()))"],
  ["map(str, x)", "array<string>", "list(map(str, x))"],
  ["[len(w) for w in x]", "array<double>", "[float(len(w)) for w in x]"],
  ['("a", x)', "array<string>", '["a", x]'],
  ["[1, 1.5]", PAIR, "(1, 1.5)"],
  ['{"a": 1, "b": 2}', PAIR, '"b": 2.0}'],
  [
    '{"a": "1.5"}.get(x)',
    "double",
    'None if (value := {"a": "1.5"}.get(x)) is None else float(value)',
  ],
  ["datetime.date.today()", "string", "str(datetime.date.today())"],
])("converts %s to %s", async (body, type, converted) => {
  const [{ fixes }] = await lintPython(rule, udf(body, type));
  const fix = fixes.find(({ title }) => title === "Convert the result");
  expect(fix).toMatchObject({ safety: "suggestion", output: expect.stringContaining(converted) });
  expect(await lint(rule, fix?.modules ?? "")).toEqual([]);
});

test.each([
  ["x / 2", "int", "double"],
  ["x.split()", "string", "array<string>"],
  ["x.encode('utf-8')", "string", "binary"],
  ["float(x)", "decimal(5,2)", "double"],
  ["x.strftime('%Y')", "date", "string"],
])("prefers another type for %s as %s", async (body, type, better) => {
  const [{ fixes }] = await lintPython(rule, udf(body, type));
  expect(fixes[0].title).toBe(`Declare the type ${better}`);
});

test.each([
  ["(1, 1.5, x)", /with 3 items, where a struct of 2 fields is declared. The job fails/],
  ['{"a": 1, "c": 1.5}', /with `c`, which is no field of its struct, and without `b`/],
  ["Row(b=1.5, a=1)", /in another order/],
  ["(1, len(x))", /an int as the field `b` \(`len\(x\)`\) where double/],
])("judges %s as a struct", async (body, message) => {
  expect((await lintPython(rule, udf(body, PAIR)))[0].message).toMatch(message);
});

test.each([
  ["a broadcast", 'rates = spark.sparkContext.broadcast({"a": "1.5"})', "return rates.value[x]"],
  ["a helper", "def count(x): return len(x)", "return count(x)"],
  ["a sum that may be empty", "", "s = 0\n    for v in x:\n        s += v * 0.5\n    return s"],
  ["a list that is filled", "", "xs = []\n    xs.append(len(x))\n    return xs[0]"],
  ["a column's type", '# unudf: columns n int\ndef t(df): return df.select(f("n"))', "return x"],
  ["a model's Vector", 'def t(df): return df.select(f("probability"))', "return x[1]"],
  ["a generator", "", "yield 1.5"],
])("sees through %s", async (_, before, body) => {
  const text = `${before}\n@F.udf("double")\ndef f(x):\n    ${body}`;
  expect(await lintPython(rule, text)).toHaveLength(1);
});

test.each([
  ["0.0 if x is None else x", "double"],
  ["library.f(x)", "double"],
  ["x * 2", "double"],
  ["x * 2", "array<int>"],
  ["x / 2", "decimal(5,2)"],
  ["x // 2", "int"],
  ["x - x", "date"],
  ["len(x)", "string"],
  ["float(x)", "string"],
  ["float(np.mean(x))", "double"],
  ["np.mean(x).item()", "double"],
  ["np.nan", "double"],
  ["x.toArray().tolist()", "array<double>"],
  ["x and len(x) or 0", "int"],
  ["x is not None and len(x) or 0", "int"],
  ["x.year", "string"],
  ["(1, 2)", "array<int>"],
  ['{"a": 1}', PAIR],
  ['{"a": 1, "b": 1.5, "c": 0}', PAIR],
  ["(1, *x)", PAIR],
  ["datetime.datetime.now()", "date"],
])("passes %s as %s", async (body, type) => {
  expect(await lintPython(rule, udf(body, type))).toEqual([]);
});

test.each([
  ["is overwritten", "v = 0\n    v = float(x)\n    return v"],
  [
    "is tested for",
    "v = -1\n    for w in x:\n        v = float(w)\n    return None if v == -1 else v",
  ],
  ["is told by its class", 'v = "a" if x else 1.5\n    return v if isinstance(v, float) else None'],
  ["fills a list", "vs = [0]\n    vs[0] = float(x)\n    return vs[0]"],
  ["fills a dict", 'vs = {"a": 0}\n    vs["a"] = float(x)\n    return vs["a"]'],
  ["a setting picks", "if library.WHOLE:\n        return 1\n    return 1.5"],
  ["an inner function returns", "def g(): return 1\n    return g() * 1.0"],
])("passes a value that %s", async (_, body) => {
  expect(await lintPython(rule, `@F.udf("double")\ndef f(x):\n    ${body}`)).toEqual([]);
});

test("copes with a huge table, and with loops that nest values", async () => {
  const entries = Array.from({ length: 12_000 }, (_, i) => `"k${i}": ${i}`).join(", ");
  const table = `T = {${entries}}\n${udf("library.f(x) and T[x]", "double")}`;
  expect(await lintPython(rule, table)).toHaveLength(1);
  const round =
    "    for v in library.f():\n        a = [a, b] if v else b + a\n        b = {'k': a}\n";
  const loops = `@F.udf("double")\ndef f(x):\n    a = b = 0\n${round.repeat(20)}    return a if x else 0`;
  expect(await lintPython(rule, loops)).toHaveLength(1);
});

test("goes by the way that the UDF has chosen", async () => {
  const count = async (text: string) => (await lintPython(rule, text)).length;
  expect(await count('f = F.udf(lambda x: 0, "double", useArrow=True)')).toBe(0);
  expect(await count('f = F.udf(lambda x: 0, "double", useArrow=False)')).toBe(1);
  expect(await count(`f = F.udf(lambda x: [1, 1.5], "${PAIR}", useArrow=True)`)).toBe(1);
  expect(await count(`f = F.udf(lambda x: [1, 1.5], "${PAIR}", useArrow=False)`)).toBe(0);
});

test("leaves a UDF with no type to require-return-type", async () => {
  expect(await lintPython(rule, "f = F.udf(lambda x: x.split())")).toEqual([]);
});

test("reports a shared function once, and one in another file at the UDF", async () => {
  const job = code`
    from helpers import size
    def half(x): return len(x) // 2
    a = F.udf(half, "double")
    b = F.udf(half, "double")
    c = F.udf(size, "double")
  `;
  const helpers = "def size(x):\n    return len(x)\n";
  const reports = await lint(rule, {
    ...NO_REWRITING,
    "job.py": PYTHON_HEAD + job,
    "helpers.py": helpers,
  });
  expect(reports.map(({ underlined }) => underlined)).toEqual([
    "len(x) // 2",
    'F.udf(size, "double")',
  ]);
  expect(reports[1].message).toContain("`len(x)` in helpers.py");
  expect(reports[1].fixes[0].modules["helpers.py"]).toContain("return float(len(x))");
});

test("calls Python's own `float`, where the name is taken", async () => {
  const [{ fixes }] = await lintPython(rule, 'f = F.udf(lambda float: len(float), "double")');
  expect(fixes[0].output).toContain("builtins.float(len(float))");
});

test.each([
  ["(n: number) => n.toFixed(2)", "double", "Number(n.toFixed(2))"],
  ["(n: number) => n / 2", "int", 'n / 2, "double"'],
  ["(s: string) => new Set(s.split(''))", "array<string>", "[...new Set(s.split(''))]"],
  ["(n: number) => (n > 0 ? n : 'n/a')", "double", "n : null"],
  ["(n: number) => ({ a: 1, b: n > 0 })", PAIR, "b: Number(n > 0)"],
  ["(s: string) => new Map([['a', '1']]).get(s)", "double", ".get(s) == null ? null : Number("],
])("in TypeScript, mends %s as %s", async (fn, type, mended) => {
  const [{ fixes, message }] = await lintTypeScript(
    rule,
    `export const f = udf(${fn}, "${type}");`,
  );
  expect(message).toMatch(/The engine fails on it\.$/);
  expect(fixes[0].output).toContain(mended);
});

test.each([
  ["async (n: number) => n", "double", /a Promise/],
  ["(n: number) => [n, n, n]", PAIR, /3 items/],
  ["(n: number) => ({ a: n, c: n })", PAIR, /with `c`/],
])("in TypeScript, reports %s as %s", async (fn, type, message) => {
  const [report] = await lintTypeScript(rule, `export const f = udf(${fn}, "${type}");`);
  expect(report.message).toMatch(message);
});

test.each([
  ["(n: number) => 0", "double"],
  ["(n: number) => n * 2", "int"],
  ["(n: number) => Math.floor(n / 2)", "int"],
  ["(n: number) => (n * (n + 1)) / 2", "int"],
  ["(n: number) => n > 1", "string"],
  ["(s: string) => s", "date"],
  ["(s: string) => JSON.parse(s)", "double"],
  ["(n: number) => [n, n]", PAIR],
  ["(n: number) => ({ [n]: 1 })", "map<string,int>"],
])("in TypeScript, passes %s as %s", async (fn, type) => {
  expect(await lintTypeScript(rule, `export const f = udf(${fn}, "${type}");`)).toEqual([]);
});
