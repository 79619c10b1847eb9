/** Functions of doubles. */

import { constantNode } from "../resolved.js";
import { DOUBLE } from "../types.js";
import { builtin } from "./builtin.js";
import type { BuiltinFunction } from "./builtin.js";
import type { Facts } from "./facts.js";
import { signature } from "./signature.js";

type Unary = BuiltinFunction<readonly ["column"]>;
type Binary = BuiltinFunction<readonly ["column", "column"]>;
type More = Pick<Facts, "cost" | "python">;

const COSTLY: More = { cost: 80 };

function unary(name: string, since: string, run: (x: number) => number, more: More = {}): Unary {
  const resolve = signature(["double"], "double", run);
  const cases = [`${name}(double)`];
  return builtin(name, ["column"], {
    since,
    nulls: "strict",
    canFail: false,
    ...more,
    resolve,
    cases,
  });
}

function binary(
  name: string,
  since: string,
  run: (x: number, y: number) => number,
  more: More = {},
): Binary {
  return builtin(name, ["column", "column"], {
    since,
    nulls: "strict",
    canFail: false,
    ...COSTLY,
    python: ["ff"],
    ...more,
    resolve: signature(["double", "double"], "double", run),
    cases: [`${name}(double, double2)`, `${name}(int, index)`],
  });
}

/** A logarithm is NULL at and below the edge of its domain. */
function logarithm(
  name: string,
  since: string,
  run: (x: number) => number,
  edge = 0,
  more: More = {},
): Unary {
  const resolve = signature(["double"], "double", (x) => (x <= edge ? null : run(x)));
  const cases = [`${name}(double)`, `${name}(long)`];
  return builtin(name, ["column"], {
    since,
    nulls: "propagates",
    canFail: false,
    ...COSTLY,
    ...more,
    resolve,
    cases,
  });
}

function constant(name: string, value: number): BuiltinFunction<readonly []> {
  return builtin(name, [], {
    since: "1.5",
    nulls: "never",
    canFail: false,
    python: [],
    resolve: () => constantNode(value, DOUBLE),
    cases: [`${name}()`],
  });
}

export const e = constant("e", Math.E);
export const pi = constant("pi", Math.PI);

export const signum = unary("signum", "1.4", Math.sign);
export const sign = unary("sign", "1.4", Math.sign);
export const sqrt = unary("sqrt", "1.1", Math.sqrt);
export const cbrt = unary("cbrt", "1.4", Math.cbrt);
export const exp = unary("exp", "1.4", Math.exp, COSTLY);
export const expm1 = unary("expm1", "1.4", Math.expm1);
export const pow = binary("pow", "1.4", Math.pow);
export const power = binary("power", "1.4", Math.pow, { python: ["pow ff"] });
export const hypot = binary("hypot", "1.4", Math.hypot);

export const ln = logarithm("ln", "1.4", Math.log, 0, { python: ["log c"] });
export const log10 = logarithm("log10", "1.4", Math.log10);
export const log2 = logarithm("log2", "1.4", (x) => Math.log(x) / Math.LN2);
export const log1p = logarithm("log1p", "1.4", Math.log1p, -1);

/** `log(x)` is the natural logarithm, and `log(base, x)` any other. */
export const log = builtin("log", ["column", "column?"], {
  since: "1.5",
  nulls: "propagates",
  canFail: false,
  cost: 80,
  python: [],
  resolve: (call) =>
    call.args.length === 1
      ? ln.builtin.resolve(call)
      : signature(["double", "double"], "double", (base, x) =>
          base <= 0 || x <= 0 ? null : Math.log(x) / Math.log(base),
        )(call),
  cases: ["log(double)", "log(double, double2)"],
});

export const sin = unary("sin", "1.4", Math.sin, COSTLY);
export const cos = unary("cos", "1.4", Math.cos, COSTLY);
export const tan = unary("tan", "1.4", Math.tan, COSTLY);
export const cot = unary("cot", "2.3", (x) => 1 / Math.tan(x));
export const asin = unary("asin", "1.4", Math.asin);
export const acos = unary("acos", "1.4", Math.acos);
export const atan = unary("atan", "1.4", Math.atan);
// Adding zero turns -0 into 0, as Spark does.
export const atan2 = binary("atan2", "1.4", (y, x) => Math.atan2(y + 0, x + 0));
export const sinh = unary("sinh", "1.4", Math.sinh);
export const cosh = unary("cosh", "1.4", Math.cosh);
export const tanh = unary("tanh", "1.4", Math.tanh);
export const asinh = unary("asinh", "3.0", Math.asinh);
export const acosh = unary("acosh", "3.0", Math.acosh);
export const atanh = unary("atanh", "3.0", Math.atanh);
export const degrees = unary("degrees", "1.4", (x) => x * (180 / Math.PI));
export const radians = unary("radians", "1.4", (x) => x * (Math.PI / 180));

export const factorial = builtin("factorial", ["column"], {
  since: "1.5",
  nulls: "propagates",
  canFail: false,
  resolve: signature(["int"], "bigint", (n) => {
    if (n < 0 || n > 20) return null;
    let product = 1n;
    for (let factor = 2; factor <= n; factor++) product *= BigInt(factor);
    return product;
  }),
  cases: ["factorial(int)", "factorial(index + 14)"],
});
