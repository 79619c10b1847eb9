import { refused, trialsWith, unsafe } from "./trial.js";

const trial = trialsWith("import math, numpy as np, pandas as pd", { pandas: true });
const plain = trialsWith("import numpy as np, pandas as pd");
const near = { approximate: true };
const unhinted = { hinted: false };
const D = "x double";
const DD = "x double, y double";
const XS = "xs array<double>";
const S = "s string";

export const SERIES = {
  arithmetic: trial(D, "double", "lambda x: x * 9 / 5 + 32"),
  "division by zero": trial(DD, "double", "lambda x, y: x / y"),
  "floor division and remainder": trial(DD, "double", "lambda x, y: x // y + x % y"),
  powers: trial(DD, "double", "lambda x, y: x ** y", near),
  "a square root as a power": trial(D, "double", "lambda x: x ** 0.5"),
  "32-bit floats": trial("x float", "double", "lambda x: x * 0.1 + 3"),
  "32-bit floats against a constant": trial("x float", "boolean", "lambda x: x > 0.1"),
  comparisons: trial(DD, "boolean", "lambda x, y: ((x >= y) | (x != 1)) & ~(x == y)"),
  "ints that become floats": trial("n int, m bigint", "double", "lambda n, m: n / m + n * 0.5"),
  "ints that stay in range": trial("n int", "int", "lambda n: n // 10 + n % 7"),
  "ints that may wrap": trial("n int", "int", "lambda n: n + 1", unsafe("32 bits")),
  "bigints that a batch may round": trial(
    "n bigint",
    "bigint",
    "lambda n: n + 1",
    unsafe("small-integers"),
  ),
  "a fraction for an int": trial(D, "int", "lambda x: x / 2", unsafe("whole numbers")),
  "bools that may be objects": trial("b boolean", "boolean", "lambda b: ~b", unsafe("bool")),
  "a whole batch": trial(D, "double", "lambda x: x - x.mean()", refused("mean")),
  "a condition on a Series": trial(D, "double", "lambda x: x if x > 0 else -x", refused("across")),
  "an array for a Series": trial(D, "int", "lambda x: np.where(x > 0, 1, 0)", refused("Series")),
  fillna: trial(DD, "double", "lambda x, y: x.fillna(y).fillna(0)"),
  "fillna on ints": trial("n int", "int", "lambda n: n.fillna(0).astype(int)"),
  "where and mask": trial(DD, "double", "lambda x, y: x.where(x > 0, y).mask(y == 1)"),
  clip: trial(D, "double", "lambda x: x.clip(0, 2.5)"),
  "clip on ints": trial("n int", "int", "lambda n: n.clip(lower=0, upper=99)"),
  round: trial(D, "double", "lambda x: x.round(2) + x.abs().round(-1) + round(x)"),
  "floats as ints": trial(D, "bigint", "lambda x: x.astype(int)"),
  "bools as ints": trial(D, "int", "lambda x: x.between(0, 1).astype(int) + x.isna()"),
  isin: trial(`${S}, n int`, "boolean", `lambda s, n: s.isin(["a", ""]) | n.isin([1, 7])`),
  replace: trial(
    D,
    "double",
    "lambda x: x.replace([np.inf, -np.inf], np.nan).replace({0: 1, 1: 2})",
  ),
  "replace on bools": trial(D, "int", "lambda x: (x < 0).replace(True, -1).replace(False, 0)"),
  "map by a dict": trial(S, "double", `lambda s: s.map({"a": 1.5, "": 2.0}).fillna(0)`),
  "np.where": trial(D, "string", `lambda x: pd.Series(np.where(x > 1, "high", "low"))`),
  "np.select": trial(D, "double", "lambda x: pd.Series(np.select([x < 0, x < 2], [-1, x], 9))"),
  ufuncs: trial(DD, "double", "lambda x, y: np.log1p(x) + np.sqrt(y) * np.log(y)", near),
  "more ufuncs": trial(DD, "double", "lambda x, y: np.maximum(x, y) + np.floor(x) + np.fmod(x, y)"),
  "ufuncs that pass over NaN": trial(DD, "double", "lambda x, y: np.fmin(x, y)"),
  "parts of a timestamp": trial("t timestamp", "int", "lambda t: t.dt.hour * 100 + t.dt.dayofweek"),
};

export const ELEMENTS = {
  "apply to floats": trial(D, "string", `lambda x: x.apply(lambda v: "a" if v > 0 else "b")`),
  "apply to ints": trial("n int", "double", "lambda n: n.apply(lambda v: v * 2 + 1)"),
  "apply that sees the floats": trial(
    "n int",
    "boolean",
    "lambda n: n.apply(lambda v: isinstance(v, int))",
    unsafe("no int is missing"),
  ),
  "apply to text": trial(S, "string", "lambda s: s.apply(lambda v: v.upper())"),
  "apply that asks for None": trial(
    S,
    "string",
    `lambda s: s.apply(lambda v: "?" if v is None else v.upper())`,
    unsafe("older than 3"),
  ),
  "apply that asks pandas": trial(
    S,
    "string",
    `lambda s: s.apply(lambda v: "?" if pd.isna(v) else v.upper())`,
  ),
  "apply that gives lists": trial(D, "array<double>", "lambda x: x.apply(lambda v: [v, 1])"),
  "a handler around a batch": trial(
    D,
    "double",
    `
    def f(x):
        try:
            return x.apply(math.sqrt)
        except ValueError:
            return x`,
    refused("whole batch"),
  ),
  "a comprehension": trial(
    DD,
    "double",
    "lambda x, y: pd.Series([max(a, b) for a, b in zip(x, y)])",
  ),
  "a loop that appends": trial(
    `${S}, ${D}`,
    "string",
    `
    def f(s, x):
        labels = []
        for text, number in zip(s, x):
            if pd.isna(text):
                labels.append(None)
                continue
            sign = "-" if number < 0 else "+"
            labels.append(sign + text)
        return pd.Series(labels)`,
  ),
  ...Object.fromEntries(
    Object.entries({
      "a running total": "total += v; out.append(total)",
      "the row before": "out.append(last if v > 1 else v); last = v",
      "what it has appended": "out.append(v + len(out))",
      "some rows twice": "out.append(v); out.append(v)",
    }).map(([what, body]) => [
      `a loop that uses ${what}`,
      trial(
        D,
        "double",
        `
        def f(x):
            out = []
            total = 0.0
            for v in x:
                ${body}
            return pd.Series(out)`,
        refused("across"),
      ),
    ]),
  ),
  "a generator": trial(S, "int", "lambda s: pd.Series(len(v) for v in s)"),
  "a comprehension that drops rows": trial(
    D,
    "double",
    "lambda x: pd.Series([v for v in x if v > 0])",
    refused("across"),
  ),
  "text methods": trial(S, "string", `lambda s: s.str.strip().str[:3] + "-" + s.str[1]`),
  "the length of text": trial(S, "int", "lambda s: s.str.len()"),
  "a test with na": trial(S, "boolean", `lambda s: s.str.contains("a", na=False) | (s == "")`),
  "a test without na": trial(S, "boolean", `lambda s: s.str.contains("a")`, unsafe("older than 3")),
  "a part of split text": trial(S, "string", `lambda s: s.str.split(",").str[-1].str.zfill(4)`),
  "text as floats": trial(S, "double", "lambda s: s.astype(float)"),
  "dates as objects": trial("d date", "int", "lambda d: d.apply(lambda v: v.year)"),
  "a missing str that is true as NaN": trial(
    S,
    "string",
    `lambda s: s.apply(lambda v: v or "?")`,
    unsafe("older than 3"),
  ),
  "upper case": trial(S, "string", "lambda s: s.str.upper()", unsafe("ASCII")),
};

const body = (...lines: string[]): string =>
  ["def f(x, y):", ...lines.map((line) => `    ${line}`)].join("\n");

export const CHANGES = {
  "labels by masks": trial(
    DD,
    "string",
    body(`r = pd.Series(["a"] * len(x))`, `r[x > 0] = "b"`, `r.loc[y.isna()] = "c"`, "return r"),
  ),
  "a constant on the index": trial(
    DD,
    "bigint",
    body("r = pd.Series(0, index=x.index)", "r[x > y] = 1", "return r"),
  ),
  "a floor": trial(DD, "double", body("r = x * y", "r += 1", "r[r < 0] = 0", "return r")),
  "a mask that is narrowed": trial(
    DD,
    "boolean",
    body(
      "m = np.ones(len(x), dtype=bool)",
      "m &= x.values > 0",
      "m *= y.values != 1",
      "return pd.Series(m)",
    ),
  ),
  "filled arrays": trial(
    DD,
    "double",
    body(
      "r = np.zeros(len(x))",
      "r[x.values > 0] = 2",
      "return pd.Series(r + np.full(len(y), 0.5))",
    ),
  ),
  "a column of a frame": trial(
    DD,
    "double",
    body(
      `t = pd.DataFrame({"x": x, "y": y})`,
      `t["z"] = t["x"] * t["y"].fillna(0)`,
      `return t["z"]`,
    ),
  ),
  "an array that a Series may share": trial(
    DD,
    "boolean",
    body("m = x.values > 0", "r = pd.Series(m)", "m &= y.values > 0", "return r"),
    refused("other code may see"),
  ),
  "a value of another dtype": trial(
    DD,
    "double",
    body("r = pd.Series(0, index=x.index)", "r[x > 0] = 0.5", "return r"),
    refused("assigning a float"),
  ),
  "the length as a number": trial(D, "double", "lambda x: x / len(x)", refused("batch")),
};

export const PORTABLE = {
  "a plain regex": trial(
    S,
    "boolean",
    `lambda s: s.str.contains("^[0-9]+|a.b|(x|\\\\.)c?", na=False)`,
  ),
  "a replacement": trial(S, "string", `lambda s: s.str.replace("[^a-z0-9]+", "_", regex=True)`),
  "one that matches nothing": trial(
    S,
    "string",
    `lambda s: s.str.replace("a*", "_", regex=True)`,
    refused("different engines"),
  ),
  "a Timestamp's fields": trial("t timestamp", "int", "lambda t: t.apply(lambda v: v.hour)"),
  "a test of NaT": trial(
    "t timestamp",
    "string",
    `lambda t: t.apply(lambda v: "-" if pd.isna(v) else v.strftime("%Y-%m"))`,
  ),
  "NaT's weekday": trial(
    "t timestamp",
    "string",
    `lambda t: t.apply(lambda v: "none" if v is None else "end" if v.weekday() > 4 else "mid")`,
  ),
  "decimals against a float": trial(
    "x decimal(12,2)",
    "boolean",
    "lambda x: (x >= 0.1) | (x == -0.3)",
    {
      rows: [[10n], [-30n]],
    },
  ),
  "either width of float": trial("x float", "double", "lambda x: x / 100.0", unhinted),
};

export const ARRAYS = {
  "any and all": plain(
    XS,
    "array<boolean>",
    "lambda xs: [bool(np.any(np.array(xs) > 1)), bool((np.array(xs) < 3).all())]",
  ),
  "a mask": plain(
    XS,
    "array<double>",
    "def f(xs):\n    a = np.array(xs)\n    return a[a > 0].tolist()",
  ),
  "a sum of exponentials": plain(
    XS,
    "double",
    `
    def f(xs):
        peak = np.max(xs)
        return float(peak + np.log(np.sum(np.exp(xs - peak))))`,
    near,
  ),
  "the smallest": plain(XS, "double", "lambda xs: float(np.min(xs))"),
  positions: plain(XS, "int", "lambda xs: int(np.argmax(xs)) * 10 + int(np.array(xs).argmin())"),
  "a mean of ints": plain("ns array<int>", "double", "lambda ns: float(np.mean(ns))"),
  "a sum of ints": plain("ns array<int>", "bigint", "lambda ns: int(np.sum(ns))"),
  "a mean of floats": plain(XS, "double", "lambda xs: float(np.mean(xs))", unsafe("last bits")),
  "a median": plain(XS, "double", "lambda xs: float(np.median(xs))"),
  "columns as an array": plain("x double, n int", "double", "lambda x, n: float(np.max([x, n]))"),
  broadcasting: plain(
    `${XS}, ys array<double>`,
    "array<double>",
    "lambda xs, ys: (np.array(xs) / np.array(ys)).tolist()",
  ),
  "array columns in pandas": trial(
    `${XS}, ns array<int>`,
    "array<boolean>",
    `
    def f(xs, ns):
        high = xs.apply(lambda row: [x >= 0.75 for x in row])
        zero = ns.apply(lambda row: [n == 0 for n in row])
        return pd.Series([np.array(a) * np.array(b) for a, b in zip(high.to_list(), zero)])`,
  ),
  "text arrays in pandas": trial("ws array<string>", "string", `lambda ws: ws.apply(" ".join)`),
};

export const WITHOUT_HINTS = {
  "only text has .str": trial(S, "string", `lambda s: s.str.strip().fillna("")`, unhinted),
  "a function of text": trial(S, "string", "lambda s: s.apply(lambda v: v.strip())", unhinted),
  "any number": trial(D, "boolean", "lambda x: x > 100", unhinted),
  "a width that shows": trial(D, "double", "lambda x: x * 1.1", unhinted),
  "the other width": trial("x float", "double", "lambda x: x * 1.1", unhinted),
  "a clamp": plain(D, "double", "lambda x: max(0.0, min(1.0, x / 2))", unhinted),
  "a set": plain("ws array<string>", "int", "lambda ws: len({w.lower() for w in ws})", {
    ...unhinted,
    ...unsafe("type"),
  }),
  isnan: plain(D, "string", `lambda x: "?" if np.isnan(x) else "!"`, unhinted),
  "a logarithm": plain(D, "double", "lambda x: float(np.log(x))", { ...unhinted, ...near }),
  "pd.isna": plain(S, "string", `lambda s: "" if pd.isna(s) else s.upper()`, unhinted),
};

export const SCALARS = {
  isnan: plain(D, "string", `lambda x: "?" if x is None or np.isnan(x) else "!"`),
  "pd.isna": plain(D, "boolean", "lambda x: pd.isna(x)"),
  "no error from a logarithm": plain(DD, "double", "lambda x, y: float(np.log(x) / y)", near),
  around: plain(D, "double", "lambda x: float(np.around(x, 2) + round(np.sqrt(x), 1))"),
  "a whole number": plain(D, "bigint", "lambda x: int(np.ceil(x))"),
  "a scalar that is returned": plain(D, "double", "lambda x: np.sqrt(x)", unsafe("numpy.float64")),
};
