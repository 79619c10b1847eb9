import { fail, failOrNull } from "../../errors.js";
import type { Implementation, Resolved } from "../../resolved.js";
import { decimalOf, INTEGRAL_BITS, isIntegral } from "../../types.js";
import type { DataType, DecimalType } from "../../types.js";
import { fitsPrecision, rescale } from "../../values/decimal.js";
import type { Call } from "../call.js";
import { arithmeticType, decimalTypeOf } from "./operands.js";

export type Narrow<Value> = (value: Value) => Value;

export interface DecimalOperation {
  /** The precision and scale of the exact result. */
  readonly type: (a: DecimalType, b: DecimalType) => readonly [number, number];
  /** The unscaled result at the scale of `result`. */
  readonly run: (a: DecimalType, b: DecimalType, result: DecimalType) => DecimalFunction;
}

type DecimalFunction = (x: bigint, y: bigint) => bigint;

export function overflow(): never {
  return fail("Arithmetic overflow");
}

/** Brings an exact result into an integer type of at most 32 bits: it wraps, or fails. */
export function narrowNumber(type: DataType, ansi: boolean): Narrow<number> {
  const shift = isIntegral(type) ? 32 - INTEGRAL_BITS[type.kind] : 0;
  if (!ansi) return (value) => (value << shift) >> shift;
  return (value) => ((value << shift) >> shift === value ? value | 0 : overflow());
}

export function narrowBigint(ansi: boolean): Narrow<bigint> {
  if (!ansi) return (value) => BigInt.asIntN(64, value);
  return (value) => (BigInt.asIntN(64, value) === value ? value : overflow());
}

/** Beyond 38 digits Spark gives up scale, down to six places, to keep the whole part. */
function boundedDecimal(precision: number, scale: number): DecimalType {
  if (precision <= 38) return decimalOf(precision, scale);
  return decimalOf(38, Math.max(38 - (precision - scale), Math.min(scale, 6)));
}

/** An operation on two decimals brought to the larger of their scales. */
export function aligned(combine: DecimalFunction): DecimalOperation["run"] {
  return (a, b, result) => {
    const scale = Math.max(a.scale, b.scale);
    return (x, y) =>
      rescale(combine(rescale(x, a.scale, scale), rescale(y, b.scale, scale)), scale, result.scale);
  };
}

export function dividing<Value extends number | bigint, Result>(
  ansi: boolean,
  divide: (a: Value, b: Value) => Result,
): (a: Value, b: Value) => Result | null {
  return (a, b) => (b === 0 || b === 0n ? failOrNull(ansi, "Division by zero") : divide(a, b));
}

/** Decimal operands keep their own precision and scale. */
export function applyDecimal(call: Call, operation: DecimalOperation, divides: boolean): Resolved {
  const common = arithmeticType(call) as DecimalType;
  const [a, b] = call.args.map((arg) => decimalTypeOf(arg) ?? common) as [DecimalType, DecimalType];
  const type = boundedDecimal(...operation.type(a, b));
  const exact = operation.run(a, b, type);
  const { ansi } = call;
  const checked = (x: bigint, y: bigint): bigint | null => {
    const result = exact(x, y);
    return fitsPrecision(result, type.precision) ? result : failOrNull(ansi, "Decimal overflow");
  };
  const run: Implementation = divides ? dividing(ansi, checked) : checked;
  return call.apply({ inputs: [a, b], type, nulls: "propagates", run });
}
