/** Arithmetic that keeps the type of its operands, and the bit operations. */

import { EvaluationError } from "../errors.js";
import type { Datum } from "../expression.js";
import type { Implementation } from "../resolved.js";
import { BIGINT, INT, isIntegral } from "../types.js";
import { magnitude } from "../values/decimal.js";
import { builtin } from "./builtin.js";
import type { Resolver } from "./builtin.js";
import {
  onNumericPairs,
  resolveAdd,
  resolveDivide,
  resolveIntegralDivide,
  resolveMultiply,
  resolvePositiveRemainder,
  resolveRemainder,
  resolveSubtract,
} from "./operators.js";
import { narrowBigint, narrowNumber } from "./shared/arithmetic.js";

function keepingType(onNumber: (x: number) => number, onBigint: (x: bigint) => bigint): Resolver {
  return (call) => {
    const type = call.numericType(0);
    const narrow = narrowNumber(type, call.ansi);
    const narrowBig = narrowBigint(call.ansi);
    let run: Implementation = type.kind === "decimal" ? onBigint : onNumber;
    if (type.kind === "bigint") run = (x: bigint): bigint => narrowBig(onBigint(x));
    else if (isIntegral(type)) run = (x: number): number => narrow(onNumber(x));
    return call.apply({ inputs: [type], type, run });
  };
}

/** The operation in ANSI mode, with NULL where that fails. */
function tryingTo(resolve: Resolver): Resolver {
  return (call) => {
    const node = resolve(call.withSettings({ ansi: true }));
    if (node.kind !== "apply") return node;
    const checked = node.kernel.run as (a: Datum, b: Datum) => Datum;
    const run = (a: Datum, b: Datum): Datum => {
      try {
        return checked(a, b);
      } catch (error) {
        if (error instanceof EvaluationError) return null;
        throw error;
      }
    };
    return call.apply({ type: node.type, run }, node.args);
  };
}

function shift(
  onInt: (value: number, bits: number) => number,
  onBigint: (value: bigint, bits: bigint) => bigint,
): Resolver {
  return (call) => {
    if (call.type(0).kind !== "bigint") {
      return call.apply({ inputs: [INT, INT], type: INT, run: onInt });
    }
    const run = (value: bigint, bits: number): bigint =>
      BigInt.asIntN(64, onBigint(value, BigInt(bits & 63)));
    return call.apply({ inputs: [BIGINT, INT], type: BIGINT, run });
  };
}

const UNARY_OPERANDS = ["tiny", "int", "long", "float", "double", "decimal"];

export const negative = builtin("negative", ["column"], {
  since: "1.0",
  nulls: "strict",
  canFail: false,
  python: [],
  resolve: keepingType(
    (x) => -x,
    (x) => -x,
  ),
  cases: UNARY_OPERANDS.map((operand) => `negative(${operand})`),
});

export const abs = builtin("abs", ["column"], {
  since: "1.2",
  nulls: "strict",
  canFail: false,
  resolve: keepingType(Math.abs, magnitude),
  cases: [...UNARY_OPERANDS.map((operand) => `abs(${operand})`), "abs(numeral)"],
});

export const pmod = builtin("pmod", ["column", "column"], {
  since: "1.5",
  nulls: "propagates",
  nullWhere: "zero-divisor",
  canFail: true,
  failsOn: "zero-divisor",
  python: ["ff"],
  resolve: resolvePositiveRemainder,
  cases: onNumericPairs((a, b) => `pmod(${a}, ${b})`),
});

export const div = builtin("div", ["column", "column"], {
  since: "3.0",
  nulls: "propagates",
  nullWhere: "zero-divisor",
  canFail: true,
  failsOn: "zero-divisor",
  python: [],
  resolve: resolveIntegralDivide,
  cases: [
    "int DIV int2",
    "long DIV long2",
    "tiny DIV long",
    "decimal DIV decimal2",
    "double DIV 2",
  ],
});

export const tryDivide = builtin("try_divide", ["column", "column"], {
  since: "3.2",
  nulls: "propagates",
  nullWhere: "zero-divisor",
  canFail: false,
  resolve: (call) => resolveDivide(call.withSettings({ ansi: false })),
  cases: onNumericPairs((a, b) => `try_divide(${a}, ${b})`),
});

export const tryMod = builtin("try_mod", ["column", "column"], {
  since: "4.0",
  nulls: "propagates",
  canFail: false,
  python: [],
  resolve: (call) => resolveRemainder(call.withSettings({ ansi: false })),
  cases: ["try_mod(int, int2)", "try_mod(double, double2)", "try_mod(decimal, long)"],
});

export const tryAdd = builtin("try_add", ["column", "column"], {
  since: "3.2",
  nulls: "propagates",
  canFail: false,
  resolve: tryingTo(resolveAdd),
  cases: ["try_add(int, int2)", "try_add(long, int)", "try_add(wide, wide2)"],
});

export const trySubtract = builtin("try_subtract", ["column", "column"], {
  since: "3.3",
  nulls: "propagates",
  canFail: false,
  resolve: tryingTo(resolveSubtract),
  cases: ["try_subtract(int, int2)", "try_subtract(long, double)"],
});

export const tryMultiply = builtin("try_multiply", ["column", "column"], {
  since: "3.3",
  nulls: "propagates",
  canFail: false,
  resolve: tryingTo(resolveMultiply),
  cases: ["try_multiply(int, int2)", "try_multiply(long, long2)"],
});

export const bitwiseNot = builtin("~", ["column"], {
  since: "1.4",
  nulls: "strict",
  canFail: false,
  python: ["bitwise_not c"],
  resolve: (call) => {
    const type = call.type(0);
    if (!isIntegral(type)) call.refuse("the operand must be an integer");
    return call.apply({ type, inline: (value) => `~${value}` });
  },
  cases: ["~int", "~long", "~tiny"],
});

export const shiftleft = builtin("shiftleft", ["column", "column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  python: ["ci"],
  resolve: shift(
    (value, bits) => value << bits,
    (value, bits) => value << bits,
  ),
  cases: ["shiftleft(int, int2)", "shiftleft(long, int)", "shiftleft(tiny, index)"],
});

export const shiftright = builtin("shiftright", ["column", "column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  python: ["ci"],
  resolve: shift(
    (value, bits) => value >> bits,
    (value, bits) => value >> bits,
  ),
  cases: ["shiftright(int, int2)", "shiftright(long, int)"],
});

export const shiftrightunsigned = builtin("shiftrightunsigned", ["column", "column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  python: ["ci"],
  resolve: shift(
    (value, bits) => (value >>> bits) | 0,
    (value, bits) => BigInt.asUintN(64, value) >> bits,
  ),
  cases: ["shiftrightunsigned(int, int2)", "shiftrightunsigned(long, int)"],
});

export const bitCount = builtin("bit_count", ["column"], {
  since: "3.0",
  nulls: "strict",
  canFail: false,
  resolve: (call) => {
    const type = call.type(0);
    if (!isIntegral(type) && type.kind !== "boolean") call.refuse("the operand must be an integer");
    const run = (value: number | bigint | boolean): number =>
      BigInt.asUintN(64, BigInt(value)).toString(2).replaceAll("0", "").length;
    return call.apply({ type: INT, run });
  },
  cases: ["bit_count(long)", "bit_count(bool)", "bit_count(abs(index))"],
});
