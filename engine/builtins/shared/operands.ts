/** How Spark brings the two sides of an operator to one type. */

import { asDecimal, isAtomic, widerType } from "../../coercion.js";
import type { Resolved } from "../../resolved.js";
import { decimalOf, DOUBLE, isIntegral, isNumeric } from "../../types.js";
import type { DataType, DecimalType } from "../../types.js";
import { digitCount } from "../../values/decimal.js";
import type { Call } from "../call.js";

/** Beside a decimal, an integer literal counts with only the digits that it has. */
export function decimalTypeOf(node: Resolved): DecimalType | undefined {
  const isLiteral = node.kind === "constant" && node.value !== null && isIntegral(node.type);
  if (!isLiteral || node.type.kind === "tinyint") return asDecimal(node.type);
  return decimalOf(digitCount(BigInt(node.value as number | bigint)), 0);
}

export function arithmeticType(call: Call): DataType {
  const types = call.types.map((type) => (type.kind === "string" && !call.ansi ? DOUBLE : type));
  const type = call.commonType(types);
  if (type.kind === "void") return DOUBLE;
  return isNumeric(type) ? type : call.refuse("the operands must be numbers");
}

export function comparisonType(call: Call): DataType {
  const [left, right] = [call.type(0), call.type(1)];
  const other = left.kind === "string" ? right : right.kind === "string" ? left : undefined;
  if (other && other.kind !== "void" && isAtomic(other) && !call.ansi) {
    return other.kind === "decimal" ? DOUBLE : other;
  }
  const mixesStrings = call.ansi && other !== undefined;
  return widerType(left, right, call.ansi, mixesStrings) ?? call.refuse("the types do not match");
}
