/** The math module. It raises where C would give NaN for a number, or an infinity for a finite one. */

import { sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  and,
  applyIdiom,
  call,
  cast,
  double,
  integer,
  isNull,
  not,
  NULL,
  or,
  when,
  TRUE,
} from "../../../compiler/terms/build.js";
import { magnitudeOf } from "../../../compiler/terms/intervals.js";
import type { Idiom, Term } from "../../../compiler/terms/term.js";
import { DOUBLE, INT } from "../../../engine/types.js";
import { expectInteger, expectNumber, present, take } from "./arguments.js";
import { asDouble, divide, floatPower, isZero } from "./arithmetic.js";
import { isOfClass } from "./classes.js";
import type { Builtin, Domain } from "./domain.js";
import { reduceItems } from "./iteration.js";

const ZERO = integer(0);
const ONE = integer(1);
const INFINITY = double(Infinity);
/** Up to here `exp`, `sinh` and `cosh` are finite. */
const SAFE_EXPONENT = 709;

/** The module converts whatever it gets to a float first, a Decimal too. */
function floatOf(value: Value, run: Run): Term {
  return asDouble(isOfClass(value, "Decimal") ? present(value, run) : expectNumber(value, run));
}

function onFloat(compute: (x: Term, run: Run) => Value): Builtin {
  return (args, run) => compute(floatOf(take(args, "x")[0], run), run);
}

function onFloats(compute: (x: Term, y: Term, run: Run) => Value): Builtin {
  return (args, run) => {
    const [x, y] = take(args, "x", "y");
    return compute(floatOf(x, run), floatOf(y, run), run);
  };
}

function isNan(x: Term): Term {
  return call("isnan", x);
}

function isInfinite(x: Term): Term {
  return call("=", call("abs", x), INFINITY);
}

function isFinite(x: Term): Term {
  return call("<", call("abs", x), INFINITY);
}

/** A guard against infinities, which a bounded term and `no-nan` make needless. */
function throwIfInfinite(x: Term, run: Run): void {
  if (magnitudeOf(x) === null && !run.target.assumptions.has("no-nan"))
    run.throwIf(isInfinite(x), "ValueError");
}

function total(name: string): Builtin {
  return onFloat((x) => call(name, x));
}

function within(name: string, isOutside: (x: Term) => Term): Builtin {
  return onFloat((x, run) => {
    run.throwIf(isOutside(x), "ValueError");
    return call(name, x);
  });
}

function periodic(name: string): Builtin {
  return onFloat((x, run) => {
    throwIfInfinite(x, run);
    return call(name, x);
  });
}

function growing(name: string): Builtin {
  return onFloat((x, run) => {
    const result = call(name, x);
    if ((magnitudeOf(x) ?? Infinity) <= SAFE_EXPONENT) return result;
    const isTooLarge = name === "sinh" ? isInfinite(result) : call("=", result, INFINITY);
    run.throwIf(and(isTooLarge, isFinite(x)), "OverflowError");
    return result;
  });
}

/** Spark's logarithms are NULL exactly where Python's raise. */
function logarithm(name: string, x: Term, run: Run): Term {
  const result = call(name, x);
  run.throwIf(isNull(result), "ValueError");
  return result;
}

const log: Builtin = (args, run) => {
  const [x, base] = take(args, "x", "base?");
  const result = logarithm("ln", floatOf(x, run), run);
  return base ? divide(result, logarithm("ln", floatOf(base, run), run), run) : result;
};

function beyondOne(operator: string): (x: Term) => Term {
  return (x) => and(call(operator, call("abs", x), ONE), not(isNan(x)));
}

const IS_CLOSE: Idiom = {
  name: "is_close",
  doc: "math.isclose, for which an infinity is close only to itself, and NaN to nothing.",
  parameters: ["a", "b", "rel_tol", "abs_tol"].map((name) => ({ name, type: DOUBLE })),
  expand([a = NULL, b = NULL, relative = NULL, absolute = NULL], local) {
    const size = local("size", call("greatest", call("abs", a), call("abs", b)));
    const tolerance = local("tolerance", call("greatest", call("*", relative, size), absolute));
    const isNear = call("<=", call("abs", call("-", a, b)), tolerance);
    return when(call("<", size, INFINITY), isNear, and(call("=", a, b), not(isNan(a))));
  },
};

const isclose: Builtin = (args, run) => {
  const [a, b, ...given] = take(args, "=a", "=b", "*rel_tol?", "*abs_tol?");
  const numbers = [a, b].map((each) => floatOf(each, run));
  const tolerances = [given[0] ?? double(1e-9), given[1] ?? double(0)].map((each) =>
    floatOf(each, run),
  );
  run.throwIf(or(...tolerances.map((each) => call("<", each, ZERO))), "ValueError");
  if (tolerances.some((each) => run.isPossible(isNan(each)))) run.rely("no-nan");
  return applyIdiom(IS_CLOSE, ...numbers, ...tolerances);
};

const fmod = onFloats((x, y, run) => {
  run.throwIf(or(and(isZero(y), not(isNan(x))), and(isInfinite(x), not(isNan(y)))), "ValueError");
  return when(isZero(y), double(NaN), call("%", x, y));
});

const hypot: Builtin = (args, run) => {
  const [first, ...rest] = take(args, ...args.positional.map(() => "x")).map((x) =>
    floatOf(x, run),
  );
  if (!first || rest.length === 0) refuse("`hypot` of fewer than two numbers has no translation");
  return rest.reduce((x, y) => call("hypot", x, y), first);
};

const factorial: Builtin = (args, run) => {
  const n = expectInteger(take(args, "n")[0], run);
  run.throwIf(call("<", n, ZERO), "ValueError");
  // From 21 on the result needs more than 64 bits.
  if (call(">", n, integer(20)) === TRUE) refuse("the factorial doesn't fit in 64 bits");
  return call("factorial", cast(call("greatest", call("least", n, integer(21)), ZERO), INT));
};

const modf = onFloat((x) => {
  const fraction = when(isInfinite(x), double(0), call("%", x, ONE));
  return sequence("tuple", [fraction, call("-", x, fraction)]);
});

export const MATH: Domain = {
  constants: {
    "math.e": () => double(Math.E),
    "math.inf": () => INFINITY,
    "math.nan": () => double(NaN),
    "math.pi": () => double(Math.PI),
    "math.tau": () => double(2 * Math.PI),
    "sys.float_info.epsilon": () => double(Number.EPSILON),
    "sys.float_info.max": () => double(Number.MAX_VALUE),
    "sys.maxsize": () => integer(2n ** 63n - 1n),
  },
  functions: {
    "math.acos": within("acos", beyondOne(">")),
    "math.acosh": within("acosh", (x) => call("<", x, ONE)),
    "math.asin": within("asin", beyondOne(">")),
    "math.atan": total("atan"),
    "math.atan2": onFloats((y, x) => call("atan2", y, x)),
    "math.cbrt": total("cbrt"),
    "math.copysign": onFloats((x, y) =>
      when(call("<", y, ZERO), call("negative", call("abs", x)), call("abs", x)),
    ),
    "math.cos": periodic("cos"),
    "math.cosh": growing("cosh"),
    "math.degrees": total("degrees"),
    "math.exp": growing("exp"),
    "math.expm1": growing("expm1"),
    "math.fabs": total("abs"),
    "math.factorial": factorial,
    "math.fmod": fmod,
    "math.hypot": hypot,
    "math.isclose": isclose,
    "math.isfinite": onFloat(isFinite),
    "math.isinf": onFloat(isInfinite),
    "math.isnan": onFloat(isNan),
    "math.log": log,
    "math.log10": onFloat((x, run) => logarithm("log10", x, run)),
    "math.log1p": onFloat((x, run) => logarithm("log1p", x, run)),
    "math.log2": onFloat((x, run) => logarithm("log2", x, run)),
    "math.modf": modf,
    "math.pow": (args, run) => {
      const [x, y] = take(args, "x", "y").map((each) =>
        isOfClass(each, "int") ? present(each, run) : floatOf(each, run),
      );
      return floatPower(x ?? NULL, y ?? NULL, run, false);
    },
    "math.prod": (args, run) => {
      const [source, start = ONE] = take(args, "iterable", "*start?");
      const step = (product: Value, item: Value): Value => run.operate("*", product, item);
      return reduceItems(present(source, run), "item", start, step, run);
    },
    "math.radians": total("radians"),
    "math.sin": periodic("sin"),
    "math.sinh": growing("sinh"),
    "math.sqrt": within("sqrt", (x) => call("<", x, ZERO)),
    "math.tan": periodic("tan"),
    "math.tanh": total("tanh"),
    "math.trunc": (args, run) => {
      const [x] = take(args, "x");
      return run.operate("int", isOfClass(x, "Decimal") ? x : expectNumber(x, run));
    },
  },
};
