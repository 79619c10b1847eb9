/** The arithmetic operators. Users reach them as methods of Column. */

import { RUN } from "../resolved.js";
import type { Resolved } from "../resolved.js";
import { BIGINT, DATE, DOUBLE, INT, isIntegral } from "../types.js";
import type { DecimalType } from "../types.js";
import { divideRounded, powerOfTen, rescale } from "../values/decimal.js";
import { builtin } from "./builtin.js";
import type { Resolver } from "./builtin.js";
import type { Call } from "./call.js";
import {
  aligned,
  applyDecimal,
  dividing,
  narrowBigint,
  narrowNumber,
} from "./shared/arithmetic.js";
import type { DecimalOperation, Narrow } from "./shared/arithmetic.js";
import { arithmeticType } from "./shared/operands.js";

interface Operation {
  readonly symbol: "+" | "-" | "*";
  readonly onInts: (narrow: Narrow<number>, ansi: boolean) => (a: number, b: number) => number;
  readonly onBigints: (narrow: Narrow<bigint>) => (a: bigint, b: bigint) => bigint;
  readonly onDoubles: (a: number, b: number) => number;
  readonly onDecimals: DecimalOperation;
}

function wholeDigits(type: DecimalType): number {
  return type.precision - type.scale;
}

function sumType(a: DecimalType, b: DecimalType): [number, number] {
  const scale = Math.max(a.scale, b.scale);
  return [Math.max(wholeDigits(a), wholeDigits(b)) + scale + 1, scale];
}

function resolveOperation(call: Call, operation: Operation): Resolved {
  const type = arithmeticType(call);
  const base = { inputs: [type, type], type, nulls: "strict" } as const;
  const { symbol, onDoubles } = operation;
  switch (type.kind) {
    case "decimal":
      return applyDecimal(call, operation.onDecimals, false);
    case "double":
      return call.apply({ ...base, run: onDoubles, inline: (a, b) => `${a} ${symbol} ${b}` });
    case "float":
      return call.apply({ ...base, run: (a: number, b: number) => Math.fround(onDoubles(a, b)) });
    case "bigint":
      return call.apply({ ...base, run: operation.onBigints(narrowBigint(call.ansi)) });
    default: {
      const run = operation.onInts(narrowNumber(type, call.ansi), call.ansi);
      const inline = (a: string, b: string): string => {
        const exact = `(${a} ${symbol} ${b})`;
        return `(${exact} | 0) === ${exact} ? ${exact} | 0 : ${RUN}(${a}, ${b})`;
      };
      return call.apply({ ...base, run, inline: type.kind === "int" ? inline : undefined });
    }
  }
}

/** A date moved by a number of days, if that is what the operands are. */
function shiftDate(call: Call, dateIndex: 0 | 1, direction: 1 | -1): Resolved | undefined {
  const days = call.type(1 - dateIndex);
  if (call.type(dateIndex).kind !== "date") return undefined;
  if (!isIntegral(days) || days.kind === "bigint") call.refuse("a date moves by an int of days");
  const args = [call.arg(dateIndex), call.coerce(1 - dateIndex, INT)];
  const run = (date: number, count: number): number => (date + direction * count) | 0;
  return call.apply({ type: DATE, nulls: "strict", run }, args);
}

const ADDITION: Operation = {
  symbol: "+",
  onInts: (narrow) => (a, b) => narrow(a + b),
  onBigints: (narrow) => (a, b) => narrow(a + b),
  onDoubles: (a, b) => a + b,
  onDecimals: { type: sumType, run: aligned((x, y) => x + y) },
};

const SUBTRACTION: Operation = {
  symbol: "-",
  onInts: (narrow) => (a, b) => narrow(a - b),
  onBigints: (narrow) => (a, b) => narrow(a - b),
  onDoubles: (a, b) => a - b,
  onDecimals: { type: sumType, run: aligned((x, y) => x - y) },
};

const MULTIPLICATION: Operation = {
  symbol: "*",
  onInts: (narrow, ansi) => (a, b) => narrow(ansi ? a * b : Math.imul(a, b)),
  onBigints: (narrow) => (a, b) => narrow(a * b),
  onDoubles: (a, b) => a * b,
  onDecimals: {
    type: (a, b) => [a.precision + b.precision + 1, a.scale + b.scale],
    run: (a, b, result) => (x, y) => rescale(x * y, a.scale + b.scale, result.scale),
  },
};

const DECIMAL_DIVISION: DecimalOperation = {
  type: (a, b) => {
    const scale = Math.max(6, a.scale + b.precision + 1);
    return [wholeDigits(a) + b.scale + scale, scale];
  },
  run: (a, b, result) => (x, y) =>
    divideRounded(x * powerOfTen(result.scale + b.scale), y * powerOfTen(a.scale), "half-up"),
};

function remainder(
  onNumbers: (a: number, b: number) => number,
  onBigints: (a: bigint, b: bigint) => bigint,
): Resolver {
  const onDecimals: DecimalOperation = {
    type: (a, b) => {
      const scale = Math.max(a.scale, b.scale);
      return [Math.min(wholeDigits(a), wholeDigits(b)) + scale, scale];
    },
    run: aligned(onBigints),
  };
  return (call) => {
    const type = arithmeticType(call);
    if (type.kind === "decimal") return applyDecimal(call, onDecimals, true);
    const run =
      type.kind === "bigint"
        ? dividing(call.ansi, onBigints)
        : dividing(call.ansi, isIntegral(type) ? (a, b): number => onNumbers(a, b) | 0 : onNumbers);
    return call.apply({ inputs: [type, type], type, run });
  };
}

function bitwise(symbol: "&" | "|" | "^"): Resolver {
  return (call) => {
    const type = call.commonType(call.types);
    if (!isIntegral(type)) call.refuse("the operands must be integers");
    return call.apply({ inputs: [type, type], type, inline: (a, b) => `${a} ${symbol} ${b}` });
  };
}

const NUMERIC_PAIRS = [
  ["tiny", "tiny2"],
  ["short", "tiny"],
  ["int", "int2"],
  ["long", "long2"],
  ["int", "long"],
  ["float", "float2"],
  ["int", "float"],
  ["double", "double2"],
  ["long", "double"],
  ["decimal", "decimal2"],
  ["decimal", "int"],
  ["decimal", "12"],
  ["decimal", "double"],
  ["wide", "wide2"],
  ["int", "NULL"],
] as const;

/** Conformance cases for a binary operation on every kind of number. */
export function onNumericPairs(write: (a: string, b: string) => string): string[] {
  return NUMERIC_PAIRS.map(([a, b]) => write(a, b));
}

export const resolveAdd: Resolver = (call) =>
  shiftDate(call, 0, 1) ?? shiftDate(call, 1, 1) ?? resolveOperation(call, ADDITION);

export const resolveSubtract: Resolver = (call) =>
  shiftDate(call, 0, -1) ?? resolveOperation(call, SUBTRACTION);

export const resolveMultiply: Resolver = (call) => resolveOperation(call, MULTIPLICATION);

export const resolveDivide: Resolver = (call) => {
  if (arithmeticType(call).kind === "decimal") return applyDecimal(call, DECIMAL_DIVISION, true);
  const common = call.types.some((type) => type.kind === "string") ? arithmeticType(call) : DOUBLE;
  const args = call.args.map((arg) => call.cast(call.cast(arg, common), DOUBLE));
  const [, divisor] = call.args;
  if (divisor?.kind === "constant" && Number(divisor.value) && divisor.type.kind !== "string") {
    return call.apply({ type: DOUBLE, nulls: "strict", inline: (a, b) => `${a} / ${b}` }, args);
  }
  return call.apply({ type: DOUBLE, run: dividing(call.ansi, (a: number, b) => a / b) }, args);
};

export const resolveRemainder: Resolver = remainder(
  (a, b) => a % b,
  (a, b) => a % b,
);

export const resolvePositiveRemainder: Resolver = (call) => {
  const { kind } = arithmeticType(call);
  const wrap =
    kind === "float" ? Math.fround : kind === "double" ? Number : narrowNumber(INT, false);
  const wrapBig = kind === "bigint" ? narrowBigint(false) : BigInt;
  return remainder(
    (a, b) => (a % b < 0 ? wrap((a % b) + b) % b : a % b),
    (a, b) => (a % b < 0n ? wrapBig((a % b) + b) % b : a % b),
  )(call);
};

export const resolveIntegralDivide: Resolver = (call) => {
  const common = arithmeticType(call);
  if (!isIntegral(common) && common.kind !== "decimal") call.refuse("the operands must be exact");
  const type = common.kind === "decimal" ? common : BIGINT;
  const narrow = narrowBigint(call.ansi && type === BIGINT);
  const run = dividing(call.ansi, (a: bigint, b) => narrow(a / b));
  return call.apply({ inputs: [type, type], type: BIGINT, run });
};

const BINARY = ["column", "value"] as const;

export const ARITHMETIC_OPERATORS = [
  builtin("+", BINARY, {
    since: "1.0",
    nulls: "strict",
    canFail: false,
    resolve: resolveAdd,
    cases: [...onNumericPairs((a, b) => `${a} + ${b}`), "numeral + 1", "date + index", "1 + date"],
  }),
  builtin("-", BINARY, {
    since: "1.0",
    nulls: "strict",
    canFail: false,
    resolve: resolveSubtract,
    cases: [...onNumericPairs((a, b) => `${a} - ${b}`), "numeral - 1.5D", "date - index"],
  }),
  builtin("*", BINARY, {
    since: "1.0",
    nulls: "strict",
    canFail: false,
    resolve: resolveMultiply,
    cases: [...onNumericPairs((a, b) => `${a} * ${b}`), "numeral * decimal", "bool * 2"],
  }),
  builtin("/", BINARY, {
    since: "1.0",
    nulls: "propagates",
    nullWhere: "zero-divisor",
    canFail: true,
    failsOn: "zero-divisor",
    resolve: resolveDivide,
    cases: [...onNumericPairs((a, b) => `${a} / ${b}`), "numeral / 2", "double / 4", "int / 0"],
  }),
  builtin("%", BINARY, {
    since: "1.0",
    nulls: "propagates",
    nullWhere: "zero-divisor",
    canFail: true,
    failsOn: "zero-divisor",
    resolve: resolveRemainder,
    cases: onNumericPairs((a, b) => `${a} % ${b}`),
  }),
  builtin("&", BINARY, {
    since: "1.4",
    nulls: "strict",
    canFail: false,
    pythonMethod: "bitwiseAND",
    resolve: bitwise("&"),
    cases: ["int & int2", "long & int", "tiny & short", "double & 1"],
  }),
  builtin("|", BINARY, {
    since: "1.4",
    nulls: "strict",
    canFail: false,
    pythonMethod: "bitwiseOR",
    resolve: bitwise("|"),
    cases: ["int | int2", "long | int", "tiny | tiny2"],
  }),
  builtin("^", BINARY, {
    since: "1.4",
    nulls: "strict",
    canFail: false,
    pythonMethod: "bitwiseXOR",
    resolve: bitwise("^"),
    cases: ["int ^ int2", "long ^ int", "tiny ^ tiny2"],
  }),
];
