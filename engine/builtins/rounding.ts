import { asDecimal } from "../coercion.js";
import { fail } from "../errors.js";
import { constantNode } from "../resolved.js";
import type { Implementation, Resolved } from "../resolved.js";
import { BIGINT, decimalOf, DOUBLE, INT, isFloating } from "../types.js";
import type { DecimalType } from "../types.js";
import { decimalToNumber, fitsPrecision, rescale, shortestScaled } from "../values/decimal.js";
import type { Rounding } from "../values/decimal.js";
import { doubleToLong } from "../values/numbers.js";
import { builtin } from "./builtin.js";
import type { Resolver } from "./builtin.js";
import type { Call } from "./call.js";
import { narrowBigint, narrowNumber, overflow } from "./shared/arithmetic.js";
import { signature } from "./signature.js";

/** No double or decimal has digits beyond this many places, on either side of the point. */
const MAX_PLACES = 400;

/** Rounds the shortest decimal form of a double, as Spark does. */
function doubleRounder(places: number, rounding: Rounding): (value: number) => number {
  const factor = places >= 0 && places <= 15 ? Number(`1e${places}`) : NaN;
  return (value) => {
    // Away from a tie, the error of this product cannot change the result.
    const scaled = value * factor;
    const nearest = Math.floor(scaled + 0.5);
    if (Math.abs(scaled) < 1e12 && Math.abs(scaled - nearest) < 0.499) return nearest / factor;
    if (!Number.isFinite(value)) return value;
    const { unscaled, scale } = shortestScaled(value);
    return decimalToNumber(rescale(unscaled, scale, places, rounding), places);
  };
}

function roundDecimal(call: Call, from: DecimalType, places: number, rounding: Rounding): Resolved {
  const whole = from.precision - from.scale + 1;
  const scale = Math.max(0, Math.min(from.scale, places));
  const type = decimalOf(Math.min(38, Math.max(whole, 1 - places) + scale), scale);
  const run = (value: bigint): bigint => {
    const rounded = rescale(rescale(value, from.scale, places, rounding), places, scale);
    return fitsPrecision(rounded, type.precision) ? rounded : fail("Decimal overflow");
  };
  return call.apply({ inputs: [from, INT], type, run });
}

function placesOf(call: Call): number | null {
  const places = call.args.length > 1 ? (call.constant(1, INT) as number | null) : 0;
  return places === null ? null : Math.max(-MAX_PLACES, Math.min(MAX_PLACES, places));
}

function rounder(rounding: Rounding): Resolver {
  return (call) => {
    const type = call.numericType(0);
    const places = placesOf(call);
    if (type.kind === "decimal") return roundDecimal(call, type, places ?? 0, rounding);
    if (places === null) return constantNode(null, type);
    const onDouble = doubleRounder(places, rounding);
    const exact = (value: bigint): bigint =>
      rescale(rescale(value, 0, places, rounding), places, 0);
    const narrow = narrowNumber(type, call.ansi);
    const narrowBig = narrowBigint(call.ansi);
    let run: Implementation = (value: number) => narrow(Number(exact(BigInt(value))));
    if (type.kind === "double") run = onDouble;
    if (type.kind === "float") run = (value: number): number => Math.fround(onDouble(value));
    if (type.kind === "bigint") run = (value: bigint): bigint => narrowBig(exact(value));
    return call.apply({ inputs: [type, INT], type, run });
  };
}

function toWhole(rounding: Rounding, onDouble: (value: number) => number): Resolver {
  return (call) => {
    const type = call.numericType(0);
    if (call.args.length > 1) {
      const floating = type.kind === "float" ? decimalOf(14, 7) : decimalOf(30, 15);
      const places = placesOf(call) ?? call.refuse("the scale cannot be NULL");
      return roundDecimal(call, asDecimal(type) ?? floating, places, rounding);
    }
    if (type.kind === "decimal") {
      return type.scale === 0 ? call.arg(0) : roundDecimal(call, type, 0, rounding);
    }
    if (!isFloating(type)) return call.coerce(0, BIGINT);
    const { ansi } = call;
    const run = (value: number): bigint =>
      ansi && (value >= 2 ** 63 || value < -(2 ** 63)) ? overflow() : doubleToLong(onDouble(value));
    return call.apply({ inputs: [DOUBLE], type: BIGINT, run });
  };
}

function roundingCases(name: string): string[] {
  const operands = ["double", "double, 2", "double, -1", "float, 1", "int, -1", "long, -2", "int"];
  const decimals = ["decimal", "decimal, 1", "decimal, 5", "decimal, -1", "wide, 3"];
  return [...operands, ...decimals, "double, NULL", "double, index"].map((a) => `${name}(${a})`);
}

export const round = builtin("round", ["column", "value?"], {
  since: "1.5",
  nulls: "strict",
  canFail: true,
  cost: 200,
  python: ["c?i"],
  resolve: rounder("half-up"),
  cases: roundingCases("round"),
});

export const bround = builtin("bround", ["column", "value?"], {
  since: "2.0",
  nulls: "strict",
  canFail: true,
  cost: 200,
  python: ["c?i"],
  resolve: rounder("half-even"),
  cases: roundingCases("bround"),
});

/** In ANSI mode, Spark 4.3 fails on a double beyond the range of a bigint, or infinite. */
export const floor = builtin("floor", ["column", "value?"], {
  since: "1.4",
  nulls: "strict",
  canFail: true,
  failsOn: "beyond-bigint",
  python: ["c"],
  resolve: toWhole("floor", Math.floor),
  cases: [
    "floor(double)",
    "floor(index * 9223372036854775808D)",
    "floor(int)",
    "floor(long)",
    "floor(decimal)",
    "floor(decimal, 1)",
  ],
});

/** It fails where `floor` does. */
export const ceil = builtin("ceil", ["column", "value?"], {
  since: "1.4",
  nulls: "strict",
  canFail: true,
  failsOn: "beyond-bigint",
  python: ["c"],
  resolve: toWhole("ceiling", Math.ceil),
  cases: ["ceil(double)", "ceil(float)", "ceil(long)", "ceil(wide)", "ceil(int, -1)"],
});

export const rint = builtin("rint", ["column"], {
  since: "1.4",
  nulls: "strict",
  canFail: false,
  resolve: signature(["double"], "double", (value) => {
    const nearest = Math.round(value);
    return nearest - value === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
  }),
  cases: ["rint(double)", "rint(long)"],
});
