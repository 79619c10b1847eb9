/** UDFs whose plain translation is wrong. */

import { testTrials } from "./differential.js";

const trial = (columns: string, returns: string, source: string, more = {}) => ({
  columns,
  returns,
  source,
  ...more,
});

const guarded = (text: string) => `
    import re
    def f(s, n):
        if n > 50 or n < 0:
            return "out"
        k = re.sub("1+", "b", ${text}).strip()
        if k.startswith("x"):
            return "a"
        if k.endswith("y"):
            return k
        return k + k if "z" in k else k.upper()`;

const firstDivisor = (limit: string, guard = "False") => `
    def f(n):
        if n < 2 or ${guard}:
            return 0
        for i in range(2, ${limit}):
            if n % i == 0 or i > 50:
                return i
        return 1`;
const LONG_RANGE = { expects: "unsafe", reason: "its range is short enough" };

testTrials({
  "a long range that is left early": trial("n bigint", "bigint", firstDivisor("n"), LONG_RANGE),
  "a range that a guard keeps short": trial("n bigint", "bigint", firstDivisor("n", "n > 500")),
  "a range up to the root of an int": trial("n int", "bigint", firstDivisor("int(n**0.5) + 1")),
  "the length of a long range": trial("n int", "int", "lambda n: len(range(n))", LONG_RANGE),
  "a costly sum that fits a bigint only under its guard": trial(
    "s string, n bigint",
    "string",
    guarded("str(n + 1) + s"),
    { rows: [["a", 2n ** 63n - 1n]] },
  ),
  "a costly size that fits a bigint only under its guard": trial(
    "s string, n bigint",
    "string",
    guarded("str(abs(n)) + s"),
    { rows: [["a", -(2n ** 63n)]] },
  ),
  "a costly quotient that fits a bigint only under its guard": trial(
    "s string, n bigint",
    "string",
    guarded("str(n // -1) + s"),
    { rows: [["a", -(2n ** 63n)]] },
  ),
  "a costly sum of squares that fits a bigint only under its guard": trial(
    "s string, n int",
    "string",
    guarded("str(n * n + n * n) + s"),
    { rows: [["a", -(2 ** 31)]] },
  ),
  "a costly text that fits the memory only under its guard": trial(
    "s string, n int",
    "string",
    guarded("s * n"),
    { rows: [["ab", 2 ** 31 - 1]] },
  ),
  "a costly range that fits the memory only under its guard": trial(
    "s string, n int",
    "string",
    guarded("s + str(sum(i for i in range(n) if i % 3))"),
    { rows: [["a", 2 ** 31 - 1]] },
  ),
  "islice with a step of zero": trial(
    "xs array<int>",
    "array<int>",
    `
    import itertools
    def f(xs):
        try:
            return list(itertools.islice(xs, 0, 3, 0))
        except ValueError:
            return []`,
  ),
  "a costly part that fits an int only under its guard": trial(
    "n bigint",
    "bigint",
    `
    import re
    def f(n):
        n += 0
        if bool(n):
            return n
        part = re.sub("a+", "b", re.sub("c+", "d", "abc"[n:10]))
        return len(part) if part.startswith("b") else part.count("d") + part.find("b")`,
    { rows: [[2147483647n]] },
  ),
  "a list with two names": trial(
    "xs array<int>",
    "array<int>",
    "def f(xs):\n    ys = xs\n    ys.append(1)\n    return xs",
    { expects: "refused" },
  ),
  "a list inside another": trial(
    "n int",
    "array<array<int>>",
    "def f(n):\n    row = []\n    out = [row]\n    row.append(n)\n    return out",
    { expects: "refused" },
  ),
  "one list appended in each round": trial(
    "n int",
    "array<array<int>>",
    "def f(n):\n    out = []\n    row = []\n    for i in range(2):\n        row.append(n)\n        out.append(row)\n    return out",
    { expects: "refused" },
  ),
  "+= on a list that may be the argument": trial(
    "xs array<int>",
    "array<int>",
    "def f(xs):\n    ys = xs or []\n    ys += [1]\n    return xs",
    { expects: "refused" },
  ),
  "a helper that changes its argument": trial(
    "xs array<int>",
    "array<int>",
    "def add(l):\n    l.append(2)\ndef f(xs):\n    add(xs)\n    return xs",
    { expects: "refused" },
  ),
  "a repeated inner list": trial(
    "n int",
    "array<array<int>>",
    "def f(n):\n    rows = [[0]] * 2\n    rows[0][0] = n\n    return rows",
    { expects: "refused" },
  ),
  "a list that grows while it is read": trial(
    "xs array<int>",
    "array<int>",
    "def f(xs):\n    for x in xs:\n        if len(xs) < 6:\n            xs.append(x)\n    return xs",
    { expects: "refused" },
  ),
  "closures see the last value of a loop variable": trial(
    "n int",
    "array<bigint>",
    "def f(n):\n    fs = [lambda: i + n for i in range(3)]\n    return [g() for g in fs]",
  ),
  "a generator reads variables when it runs": trial(
    "xs array<int>",
    "bigint",
    "def f(xs):\n    k = 1\n    g = (x * k for x in xs)\n    k = 2\n    return sum(g)",
  ),
  "a generator read twice": trial(
    "xs array<int>",
    "bigint",
    "def f(xs):\n    g = (x for x in xs)\n    return sum(g) + sum(g)",
    { expects: "refused" },
  ),
  nonlocal: trial(
    "xs array<int>",
    "bigint",
    "def f(xs):\n    c = 0\n    def bump(v):\n        nonlocal c\n        c += 1\n        return v\n    ys = [bump(x) for x in xs]\n    return c",
  ),
  "the loop variable after the loop": trial(
    "xs array<int>",
    "int",
    "def f(xs):\n    x = -1\n    for x in xs:\n        pass\n    return x",
  ),
  "a variable from the round before": trial(
    "xs array<int>",
    "int",
    "def f(xs):\n    r = 0\n    for i, x in enumerate(xs):\n        if i > 0:\n            r = prev\n        prev = x\n    return r",
    { expects: "refused" },
  ),
  "the sum of no floats is an int": trial("xs array<double>", "string", "lambda xs: str(sum(xs))"),
  "a sum that is seen while it is still an int": trial(
    "xs array<double>",
    "array<string>",
    "def f(xs):\n    t = 0\n    out = []\n    for x in xs:\n        out.append(str(t))\n        t += x\n    return out",
    { expects: "refused" },
  ),
  "a tuple too long for its struct, inside try": trial(
    "n int",
    "struct<a:int,b:int>",
    "def f(n):\n    try:\n        return (n, n, n) if n > 1 else (n, n)\n    except ValueError:\n        return (0, 0)",
  ),
  "bools add up": trial("a boolean, b boolean", "int", "lambda a, b: a + b"),
  "a list holds its own NaN": trial("x double", "boolean", "lambda x: x in [x]"),
  "a NaN taken from the list": trial("xs array<double>", "boolean", "lambda xs: xs[-3] in xs", {
    expects: "unsafe",
  }),
  "counting a NaN of the list": trial(
    "xs array<double>",
    "array<int>",
    "lambda xs: [xs.count(x) for x in xs]",
    { expects: "unsafe" },
  ),
  "a 32-bit float against a constant": trial(
    "x float",
    "boolean",
    "lambda x: x == 0.1 or x in (2.675, 1)",
  ),
  "a bigint against a huge float": trial(
    "n bigint",
    "boolean",
    "lambda n: n in (9007199254740992.0, 1)",
    { expects: "unsafe" },
  ),
  "a shift by more than 63": trial("n int", "bigint", "lambda n: 0 << n if n > 0 else n >> 70"),
  "a power of two": trial("n int", "bigint", "lambda n: 2 ** n if 0 <= n < 70 else 0"),
  "comparing a complex root": trial("x double", "boolean", "lambda x: x ** 0.5 == 2", {
    expects: "refused",
  }),
  "a complex root that is dropped": trial(
    "x double",
    "int",
    "def f(x):\n    r = x ** 0.5\n    return 1 if x < 0 else 2",
  ),
  "a complex root in the branch not taken": trial(
    "x double",
    "double",
    "def f(x):\n    r = x ** 0.5\n    return r if x >= 0 else 0.0",
    { approximate: true },
  ),
  "the smallest bigint": trial("a bigint", "bigint", "lambda a: a // -1 if a > -5 else a % -1", {
    rows: [[-(2n ** 63n)]],
  }),
  "a product behind `and`": trial(
    "a bigint",
    "int",
    "lambda a: 1 if -100 < a < 100 and a * a * a > 5 else 0",
  ),
  "a product behind a None check": trial(
    "a bigint, b int",
    "bigint",
    "lambda a, b: None if b is None else a * a + b",
  ),
  "a product after the first match": trial(
    "xs array<bigint>",
    "bigint",
    "def f(xs):\n    for x in xs:\n        if x * x > 10:\n            return x\n    return 0",
    { rows: [[[7n, 2n ** 62n]]] },
  ),
  "a narrowing behind a range check": trial(
    "a bigint",
    "int",
    "lambda a: a if -100 < a < 100 else None",
  ),
  "a default is read where the def stands": trial(
    "n int",
    "bigint",
    "K = 2\ndef g(x, k=K):\n    return x * k\nK = 3\ndef f(n):\n    return g(n) + K",
  ),
  "the counter after a while loop": trial(
    "n int",
    "int",
    "def f(n):\n    i = 0\n    c = 0\n    while i < n % 7:\n        c += i\n        i += 2\n    return i * 100 + c",
  ),
  "break in the else of an inner loop": trial(
    "xs array<int>",
    "int",
    "def f(xs):\n    r = 0\n    for k in (1, 2):\n        for x in xs:\n            if x == k:\n                break\n        else:\n            break\n        r += 1\n    return r",
  ),
  "raise in a loop": trial(
    "xs array<int>",
    "int",
    "def f(xs):\n    for x in xs:\n        if x < 1:\n            raise ValueError('x')\n    return 1",
  ),
  "raise for a value that is not used": trial(
    "xs array<int>",
    "int",
    "def chk(x):\n    if x == 0:\n        raise ValueError('x')\n    return x\nlambda xs: len([chk(x) for x in xs])",
  ),
  "a float sum that starts as an int": trial(
    "xs array<double>",
    "double",
    "def f(xs):\n    t = 0\n    for x in xs:\n        if x > 0:\n            t += x * 2\n    return t / 2",
  ),
  "a maximum that starts as an int": trial(
    "xs array<double>",
    "string",
    "def f(xs):\n    t = 0\n    for x in xs:\n        if x >= t:\n            t = x\n    return str(t)",
  ),
  "a break before the first float is added": trial(
    "xs array<double>",
    "string",
    "def f(xs):\n    t = 0\n    for x in xs:\n        if x > 1:\n            break\n        t += x\n    return str(t)",
  ),
  "squares and roots at their limits": trial(
    "a double",
    "double",
    "lambda a: (a ** 2) ** 0.5 + (a ** 0.5 if a > 0 or a < -1e308 else 0.0)",
    { approximate: true, rows: [[1.3407807929942596e154], [1.3407807929942597e154]] },
  ),
});
