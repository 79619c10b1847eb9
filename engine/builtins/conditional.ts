import { fail } from "../errors.js";
import type { Datum } from "../expression.js";
import { applyNode, caseNode, constantNode, isNullNode, lazyNode, RUN } from "../resolved.js";
import type { Resolved } from "../resolved.js";
import { BOOLEAN, DOUBLE, FLOAT, isNumeric, STRING, typeToDdl, VOID } from "../types.js";
import { comparatorOf } from "../values/ordering.js";
import { builtin } from "./builtin.js";
import type { Resolver } from "./builtin.js";
import { resolveComparison, resolveNullSafeEquality } from "./predicates.js";
import { resolveCase } from "./shared/branches.js";

function negate(operand: Resolved): Resolved {
  return applyNode("not", [operand], {
    type: BOOLEAN,
    nulls: "strict",
    inline: (value) => `!${value}`,
  });
}

function isNanNode(operand: Resolved): Resolved {
  const test = applyNode("isnan", [operand], {
    type: BOOLEAN,
    nulls: "strict",
    inline: (value) => `${value} !== ${value}`,
  });
  return lazyNode("coalesce", [test, constantNode(false, BOOLEAN)], BOOLEAN);
}

const resolveCoalesce: Resolver = (call) => {
  const type = call.commonType(call.types);
  const args = call.args.map((arg) => call.cast(arg, type));
  return lazyNode("coalesce", args, type);
};

function extreme(direction: 1 | -1): Resolver {
  return (call) => {
    const type = call.commonType(call.types, false);
    const compare = comparatorOf(type);
    const run = (best: Datum, next: Datum): Datum =>
      best === null || (next !== null && direction * compare(next, best) > 0) ? next : best;
    const [wins, loses] = direction > 0 ? [">", "<="] : ["<", ">="];
    const onNumbers = (a: string, b: string): string =>
      `${a} === null ? ${b} : ${b} === null || ${b} ${loses} ${a} ? ${a} : ` +
      `${b} ${wins} ${a} ? ${b} : ${RUN}(${a}, ${b})`;
    const inline = isNumeric(type) ? onNumbers : undefined;
    return call.args
      .map((arg) => call.cast(arg, type))
      .reduce((best, next) => call.apply({ type, run, inline }, [best, next]));
  };
}

export const not = builtin("not", ["column"], {
  since: "1.0",
  nulls: "strict",
  canFail: false,
  resolve: (call) => negate(call.coerce(0, BOOLEAN)),
  cases: ["NOT bool", "NOT int"],
});

export const isnull = builtin("isnull", ["column"], {
  since: "1.0",
  nulls: "never",
  canFail: false,
  pythonMethod: "isNull",
  resolve: (call) => isNullNode(call.arg(0)),
  cases: ["isnull(double)", "isnull(texts)"],
});

export const isnotnull = builtin("isnotnull", ["column"], {
  since: "1.0",
  nulls: "never",
  canFail: false,
  pythonMethod: "isNotNull",
  resolve: (call) => negate(isNullNode(call.arg(0))),
  cases: ["isnotnull(int)", "isnotnull(text)"],
});

export const isnan = builtin("isnan", ["column"], {
  since: "1.5",
  nulls: "never",
  canFail: false,
  resolve: (call) => isNanNode(call.coerce(0, DOUBLE)),
  cases: ["isnan(double)", "isnan(float)", "isnan(long)", "isnan(decimal)", "isnan(bool)"],
});

export const equalNull = builtin("equal_null", ["column", "column"], {
  since: "3.4",
  nulls: "never",
  canFail: false,
  resolve: resolveNullSafeEquality,
  cases: ["equal_null(index, index2)"],
});

export const coalesce = builtin("coalesce", ["column", "...column"], {
  since: "1.0",
  nulls: "custom",
  nullWhere: "all",
  canFail: false,
  python: ["c*"],
  resolve: resolveCoalesce,
  cases: [
    "coalesce(int, long, 0)",
    "coalesce(int, float)",
    "coalesce(decimal, long)",
    "coalesce(date, time)",
    "coalesce(numeral, index)",
    "coalesce(ints, array())",
    "coalesce(ints, doubles)",
    "coalesce(dict, map())",
    "coalesce(bool, int)",
    "coalesce(index, raise_error('none'))",
  ],
});

export const nvl = builtin("nvl", ["column", "column"], {
  since: "2.0",
  nulls: "custom",
  canFail: false,
  isTypedEarly: true,
  resolve: resolveCoalesce,
  cases: ["nvl(part, 'none')"],
});

export const ifnull = builtin("ifnull", ["column", "column"], {
  since: "2.0",
  nulls: "custom",
  canFail: false,
  resolve: resolveCoalesce,
  cases: ["ifnull(index, double)"],
});

export const nvl2 = builtin("nvl2", ["column", "column", "column"], {
  since: "2.0",
  nulls: "custom",
  canFail: false,
  isTypedEarly: true,
  resolve: (call) => {
    const type = call.commonType(call.types.slice(1));
    const [present, absent] = [call.cast(call.arg(1), type), call.cast(call.arg(2), type)];
    return caseNode([isNullNode(call.arg(0)), absent, present], type);
  },
  cases: ["nvl2(bool, index, 1.5D)"],
});

/** Spark SQL's `if`. */
export const ifElse = builtin("if", ["column", "column", "column"], {
  since: "1.0",
  nulls: "custom",
  canFail: false,
  python: [],
  resolve: resolveCase,
  cases: ["if(bool, index, long)", "if(bool, raise_error('no'), part)"],
});

export const nullif = builtin("nullif", ["column", "column"], {
  since: "2.0",
  nulls: "custom",
  nullWhere: "first-or-equal",
  canFail: false,
  isTypedEarly: true,
  resolve: (call) => {
    const type = call.type(0);
    return caseNode([resolveComparison(call, "="), constantNode(null, type), call.arg(0)], type);
  },
  cases: ["nullif(index, index2)", "nullif(text, '')", "nullif(double, 0)", "nullif(int, double)"],
});

export const nanvl = builtin("nanvl", ["column", "column"], {
  since: "1.5",
  nulls: "custom",
  nullWhere: "first-unless-nan",
  canFail: false,
  resolve: (call) => {
    const [first, second] = [call.type(0).kind, call.type(1).kind];
    const type = first === "float" && (second === "float" || second === "void") ? FLOAT : DOUBLE;
    const value = call.coerce(0, type);
    return caseNode([isNanNode(value), call.coerce(1, type), value], type);
  },
  cases: ["nanvl(double, double2)", "nanvl(float, float2)", "nanvl(float, NULL)", "nanvl(int, 0)"],
});

export const greatest = builtin("greatest", ["column", "column", "...column"], {
  since: "1.5",
  nulls: "custom",
  nullWhere: "all",
  canFail: false,
  resolve: extreme(1),
  cases: ["greatest(int, long, 0)", "greatest(double, double2)", "greatest(text, part)"],
});

export const least = builtin("least", ["column", "column", "...column"], {
  since: "1.5",
  nulls: "custom",
  nullWhere: "all",
  canFail: false,
  resolve: extreme(-1),
  cases: ["least(decimal, int)", "least(double, double2)", "least(date, time)", "least(text, 1)"],
});

/** Spark SQL's `typeof`. */
export const typeOf = builtin("typeof", ["column"], {
  since: "3.0",
  nulls: "never",
  canFail: false,
  resolve: (call) => constantNode(typeToDdl(call.type(0)), STRING),
  cases: ["typeof(long)", "typeof(decimal)", "typeof(dict)", "typeof(pairs)", "typeof(NULL)"],
});

export const raiseError = builtin("raise_error", ["value"], {
  since: "3.1",
  nulls: "custom",
  nullWhere: "none",
  canFail: true,
  failsOn: "always",
  resolve: (call) =>
    call.apply({
      inputs: [STRING],
      type: VOID,
      run: (message: string | null) => fail(message ?? "null"),
    }),
  cases: ["raise_error(part)"],
});

export const assertTrue = builtin("assert_true", ["column", "value?"], {
  since: "2.0",
  nulls: "custom",
  canFail: true,
  python: [],
  resolve: (call) =>
    call.apply({
      inputs: [BOOLEAN, STRING],
      type: VOID,
      run: (holds: boolean | null, message?: string | null) =>
        holds ? null : fail(message ?? "An assertion failed"),
    }),
  cases: ["assert_true(bool)", "assert_true(bool, part)"],
});
