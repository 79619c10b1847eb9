import { onFloat, onInteger, only, onText, textFunction, trialsOf } from "./text-trials.js";

export const PRINTING = {
  ...onFloat("string", `str(x)`, `f"<{x}>"`, `str([x, 1.0])`),
  ...trialsOf("x float", [])("string", `str(x)`, `f"{x:.2f}"`),
  ...onInteger("string", `repr(n)`, `bin(n) + oct(n) + hex(n)`, `str((n,)) + str({"n": n > 0})`),
  ...onText("string", `repr(s)`, `str(s.split(","))`),
  ...trialsOf("xs array<int>", [])("string", `str(xs)`),
  "ints and floats without a hint": {
    ...only(onFloat("string", `f"{x} km" if x * 1.5 > 3 else "near"`)),
    hinted: false,
  },
};

export const PARSING = {
  ...onText("bigint", `int(s)`, `int(s, 16)`, `int(s, base=2)`, `int(float(s))`),
  ...onText("double", `float(s)`, `float(s.replace(",", "."))`),
  "a fallback for what is no number": textFunction(
    "bigint",
    `
    def f(s):
        try:
            return int(s)
        except (TypeError, ValueError):
            return -1`,
  ),
};

export const ROUNDING = {
  ...onFloat("double", ...[0, 1, 2, 3, 4, 10, 12].map((digits) => `round(x, ${digits})`)),
  ...onInteger("bigint", `round(n, 2)`, `round(n, -1)`),
};

export const FORMATS = {
  "a spec that only an int takes, without a hint": {
    ...only(onInteger("string", `f"{n:03d}"`)),
    hinted: false,
  },
  ...onFloat(
    "string",
    ...[".0f", ".2f", ",.2f", ".3f", "f", "+09.1f", ".1%", ",", ">12"].map(
      (spec) => `f"{x:${spec}}"`,
    ),
    `"%.2f%% of %d" % (x, x % 1000)`,
  ),
  ...onInteger(
    "string",
    ...["05d", ",", "+d", "x", "#06X", "08b", "*^7", ".2f"].map((spec) => `f"{n:${spec}}"`),
    `f"{n % 60:02d}"`,
    `"%-4d|%04d|%.3d|%#x" % (n, n, n, n)`,
  ),
  ...onText(
    "string",
    `f"{s:>6}|{s:.2}|{s!r:^9}"`,
    `"{1}{{{0}}}{k[0]:{w}}".format(s, 1, k=[s], w=4)`,
    `"{}-{}".format(*s.partition(","))`,
    `"%s" % s`,
    `"%(a)5s %(b)r" % {"a": s, "b": None}`,
  ),
};
