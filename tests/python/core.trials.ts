import type { Trial } from "./comparison.js";

const trial = (
  columns: string,
  returns: string,
  source: string,
  more: Partial<Trial> = {},
): Trial => ({ columns, returns, source, ...more });
const unhinted = { hinted: false };

export const CONTROL_FLOW = {
  "early returns": trial(
    "age int",
    "string",
    `
    def f(age):
        if age < 18:
            return "minor"
        elif age < 65:
            return "adult"
        return "senior"`,
  ),
  "a None check that Spark makes by itself": trial(
    "n int",
    "int",
    `
    def f(n):
        if n is None:
            return None
        return n + 10`,
  ),
  "a default for None": trial(
    "s string",
    "string",
    `lambda s: "" if s is None else s.lower().strip()`,
  ),
  "locals set in branches": trial(
    "x double",
    "double",
    `
    def f(x):
        band = None
        if x <= -1.0:
            band = 0.0
        elif x > -1.0 and x <= 0.5:
            band = 1.0
        elif x > 0.5:
            band = 2.0
        return band`,
  ),
  "a local that may be unassigned": trial(
    "n int",
    "string",
    `
    def f(n):
        if n > 0:
            word = "up"
        elif n < 0:
            word = "down"
        return word`,
  ),
  "and and or as values": trial("a string, b string", "string", `lambda a, b: a and b or "none"`),
  "chained comparisons": trial("x double", "boolean", `lambda x: 0 <= x < 10`),
  "the walrus": trial("s string", "int", `lambda s: n if (n := len(s)) > 2 else -n`),
  "helpers with keywords and defaults": trial(
    "a double, b double",
    "double",
    `
    def total(fare, toll, rate=1.0, flat=0.0):
        return None if fare is None or toll is None else fare * rate + toll + flat
    def f(a, b):
        return total(toll=a, fare=b, rate=1.5)`,
  ),
  "a nested function": trial(
    "n int",
    "bigint",
    `
    def f(n):
        def twice(x):
            return x * 2 + n
        return twice(twice(1))`,
  ),
  "an explicit raise": trial(
    "s string, n int",
    "bigint",
    `
    def f(s, n):
        if s in ("a", "0"):
            return n * 100
        raise ValueError(f"unknown {s}")`,
  ),
  assert: trial(
    "n int",
    "int",
    `
    def f(n):
        assert n >= 0, "negative"
        return n`,
  ),
  "except by class": trial(
    "xs array<string>, i int",
    "string",
    `
    def f(xs, i):
        try:
            return xs[i]
        except IndexError:
            return "missing"`,
  ),
  "a handler that sees earlier assignments": trial(
    "a int, b int",
    "bigint",
    `
    def f(a, b):
        step = 0
        try:
            step = 1
            q = a // b
            step = 2
            q = q % a
        except ZeroDivisionError:
            return step
        except TypeError:
            return -1
        else:
            return q`,
  ),
  "raise inside a handler": trial(
    "n int",
    "double",
    `
    def f(n):
        try:
            return 1 / n
        except ArithmeticError:
            raise`,
  ),
  match: trial(
    "s string",
    "int",
    `
    def f(s):
        match s:
            case "a" | "0":
                return 1
            case None:
                return 0
            case other if len(other) > 3:
                return 2`,
  ),
  "a sequence pattern": trial(
    "xs array<int>",
    "bigint",
    `
    def f(xs):
        match xs:
            case [only]:
                return only
            case [first, *_, last]:
                return first + last
        return -1`,
  ),
  unpacking: trial(
    "xs array<string>",
    "string",
    `
    def f(xs):
        head, *middle, tail = xs
        return tail + head + str(len(middle))`,
  ),
  "a tuple as a struct": trial(
    "x double",
    "struct<x:double,y:double>",
    `lambda x: None if x == 0 else (x, x * 2 - x / 4)`,
  ),
  "a dict as a struct": trial(
    "s string",
    "struct<n:int,up:string,no:int>",
    `lambda s: {"up": s.upper(), "n": len(s)}`,
  ),
  "fields of a struct": trial(
    "p struct<lat:double,lon:double>",
    "array<double>",
    `lambda p: [p.lon, p["lat"], p[0]] if p else []`,
  ),
};

export const LOOPS = {
  "a comprehension": trial(
    "xs array<int>",
    "array<bigint>",
    `lambda xs: [x * 2 for x in xs if x is not None and x > 0]`,
  ),
  "a comprehension that raises on None": trial(
    "xs array<int>",
    "array<bigint>",
    `lambda xs: [x + 300 for x in xs]`,
  ),
  "nested comprehensions": trial(
    "xs array<string>, ys array<string>",
    "array<string>",
    `lambda xs, ys: [x + y for x in xs for y in ys if x != y]`,
  ),
  "a loop over constants": trial(
    "n int",
    "string",
    `
    LIMITS = [(0, "none"), (5, "few"), (50, "many")]
    def f(n):
        for limit, name in LIMITS:
            if n <= limit:
                return name
        return "lots"`,
  ),
  "conditional appends": trial(
    "s string",
    "array<string>",
    `
    def f(s):
        found = []
        for word in ("a", "b", " "):
            if word in s:
                found.append(word)
        return found`,
  ),
  "a named list": trial(
    "s string",
    "boolean",
    `
    WORDS = ["ab", "Case"]
    lambda s: any(word in s for word in WORDS)`,
  ),
  "text built in a loop": trial(
    "xs array<string>",
    "string",
    `
    def f(xs):
        out = ""
        for x in xs:
            out = out + x[0:1].upper() + x[1:len(x)] + "."
        return out`,
  ),
  "a count": trial(
    "xs array<double>",
    "int",
    `lambda xs: sum(1 for x in xs if x is not None and x > 0)`,
  ),
  "a mean": trial("xs array<double>", "double", `lambda xs: sum(xs) / len(xs)`),
  "early return": trial(
    "xs array<int>",
    "int",
    `
    def f(xs):
        for x in xs:
            if x < 1:
                return x
        return 99`,
  ),
  "break, continue and else": trial(
    "xs array<int>",
    "bigint",
    `
    def f(xs):
        total = 0
        for i, x in enumerate(xs):
            if x is None:
                continue
            if x < 0:
                break
            total += x * i
        else:
            total -= 1000
        return total`,
  ),
  "a stop that depends on earlier rounds": trial(
    "xs array<int>",
    "int",
    `
    def f(xs):
        total = 0
        for i, x in enumerate(xs):
            total += x
            if total > 7:
                return i
        return -1`,
  ),
  "state that rounds hand on": trial(
    "xs array<int>",
    "int",
    `
    def f(xs):
        best, run, last = 0, 0, None
        for x in xs:
            run = run + 1 if x == last else 1
            last = x
            if run > best:
                best = run
        return best`,
  ),
  "a flag": trial(
    "xs array<string>",
    "boolean",
    `
    def f(xs):
        found = False
        for x in xs:
            if x == "":
                found = True
        return found`,
  ),
  "any stops before a None": trial("xs array<int>", "boolean", `lambda xs: any(x > 5 for x in xs)`),
  "next with a default": trial(
    "xs array<string>",
    "string",
    `lambda xs: next((x for x in xs if x), "none")`,
  ),
  zip: trial(
    "xs array<string>, ys array<double>",
    "array<struct<a:string,b:double>>",
    `lambda xs, ys: list(zip(xs, ys))`,
  ),
  "neighbours by index": trial(
    "xs array<string>",
    "array<array<string>>",
    `lambda xs: [[xs[i], xs[i + 1]] for i in range(len(xs) - 1)]`,
  ),
  "map and filter": trial(
    "xs array<string>",
    "array<int>",
    `lambda xs: list(map(len, filter(None, xs)))`,
  ),
  "a counting while": trial(
    "s string",
    "array<string>",
    `
    def f(s):
        pieces = []
        start = 0
        while start < len(s) - 2:
            pieces.append(s[start:start + 3])
            start += 1
        return pieces`,
  ),
  "a handler around a loop": trial(
    "xs array<int>",
    "array<bigint>",
    `
    def f(xs):
        out = []
        try:
            for x in xs:
                out.append(10 // x)
        except ZeroDivisionError:
            out.append(-1)
        return out`,
  ),
};

const binary = (operator: string, returns: string, columns: string): Trial =>
  trial(columns, returns, `lambda a, b: a ${operator} b`);

export const VALUES = {
  "int * int": binary("*", "bigint", "a int, b int"),
  "bigint / bigint": {
    ...binary("/", "double", "a bigint, b bigint"),
    rows: [
      [2n ** 63n - 1n, 3n],
      [1n, 2n ** 63n - 1n],
      [-(2n ** 63n), 2n ** 53n + 3n],
      [2n ** 54n + 2n, 1n],
      [2n ** 54n + 6n, -1n],
    ],
  },
  "bigint // bigint": binary("//", "bigint", "a bigint, b bigint"),
  "int // int": binary("//", "bigint", "a int, b int"),
  "bigint % int": binary("%", "bigint", "a bigint, b int"),
  "double // double": { ...binary("//", "double", "a double, b double"), rows: [[1, 0.1]] },
  "double % double": { ...binary("%", "double", "a double, b double"), rows: [[-1e-20, 3]] },
  "float * int": binary("*", "double", "a float, b int"),
  "double ** int": trial("a double", "double", "lambda a: a ** 2", {
    rows: [[1e200]],
    approximate: true,
  }),
  "int ** 3": trial("a int", "bigint", "lambda a: a ** 3"),
  "double > double": binary(">", "boolean", "a double, b double"),
  "double <= int": binary("<=", "boolean", "a float, b int"),
  "double == double": binary("==", "boolean", "a double, b double"),
  "str != str": binary("!=", "boolean", "a string, b string"),
  "str < str": binary("<", "boolean", "a string, b string"),
  "str == int": binary("==", "boolean", "a string, b int"),
  bits: trial("a int, b int", "bigint", "lambda a, b: (a & b) ^ (~a | 3) ^ (a >> 2)"),
  "not in": trial("s string", "boolean", `lambda s: s not in ("a", "0")`),
  "in a list column": trial("s string, xs array<string>", "boolean", `lambda s, xs: s in xs`),
  "int of a float": trial("x double", "bigint", "lambda x: int(x) + round(x)"),
  "floor of a quotient": trial("n int", "int", "import math\nlambda n: math.floor(n / 12)"),
  "indexing text": trial("s string, i bigint", "string", "lambda s, i: s[i]"),
  "slicing text": trial("s string, i int, j bigint", "string", "lambda s, i, j: s[i:j]"),
  "constant slices": trial(
    "s string",
    "array<string>",
    "lambda s: [s[:2], s[-3:], s[-6:-2], s[1:], s[::-1], s[3:1], s[:-1]]",
  ),
  "slicing a list": trial(
    "xs array<int>, i int, j int",
    "array<int>",
    "lambda xs, i, j: xs[i:j] + xs[1:] + xs[-1:] + xs[:2]",
  ),
  "a lookup": trial("s string", "string", `T = {"a": "x", "": "y", "ab cd": None}\nlambda s: T[s]`),
  "a lookup with a default": trial(
    "s string",
    "string",
    `T = {"a": "x", " ": "y"}\nlambda s: T.get(s, "other")`,
  ),
  "a lookup with None as a key": trial(
    "s string",
    "string",
    `T = {"a": "x", " ": None, None: "nothing"}\nlambda s: T.get(s, "other")`,
  ),
  "a lookup by int": trial("n bigint", "double", `T = {1: 0.5, 7: 2.0}\nlambda n: T.get(n, 0.0)`),
  "nested tables": trial(
    "n int",
    "string",
    `T = {0: {"unit": "m"}, 1: {"unit": "s"}}\nlambda n: T[n]["unit"]`,
  ),
  "a map column": trial(
    "m map<string,string>, s string",
    "string",
    `lambda m, s: m.get(s, "none") if "a" in m else None`,
  ),
  "a named constant": trial("x double", "double", `RATE = 0.1\nlambda x: x * (1 - RATE)`),
  "an int as text": trial("n int, b boolean", "string", `lambda n, b: f"{n}/{b}"`),
  "a hash": trial(
    "s string",
    "string",
    `import hashlib\nlambda s: hashlib.sha256(s.encode()).hexdigest()`,
  ),
  isinstance: trial("s string", "string", `lambda s: s.upper() if isinstance(s, str) else "other"`),
};

export const WITHOUT_HINTS = {
  "a method makes a str": trial("s string", "string", "lambda s: s.lower()", unhinted),
  "the declared type makes an int": trial("n smallint", "int", "lambda n: n + 10", unhinted),
  "the declared type makes a float": trial("x float", "double", "lambda x: x * 2", unhinted),
  ...Object.fromEntries(
    ["int", "bigint", "float", "double", "decimal(5,2)"].flatMap((type) => [
      [
        `a threshold on ${type}`,
        trial(`x ${type}`, "string", `lambda x: "high" if x > 2.5 else "low"`, unhinted),
      ],
      [
        `an equality with text on ${type}`,
        trial(`x ${type}`, "int", `lambda x: 1 if x in ["oak", "elm"] else 0`, unhinted),
      ],
    ]),
  ),
  ...Object.fromEntries(
    ["int", "bigint", "float", "double"].flatMap((type) => [
      [`a quotient of ${type}`, trial(`a ${type}, b int`, "float", "lambda a, b: a / b", unhinted)],
      [`a rate on ${type}`, trial(`a ${type}`, "double", "lambda a: a * 0.9", unhinted)],
    ]),
  ),
};
