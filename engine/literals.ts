import { inspect, types } from "node:util";

import { castFunction } from "./casts/cast.js";
import { commonType } from "./coercion.js";
import { AnalysisError } from "./errors.js";
import type { Datum, Expression } from "./expression.js";
import { DEFAULT_SETTINGS } from "./settings.js";
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  DOUBLE,
  INT,
  mapOf,
  STRING,
  TIMESTAMP,
  VOID,
} from "./types.js";
import type { ArrayType, DataType } from "./types.js";
import { isLong } from "./values/numbers.js";

export type Literal =
  | null
  | boolean
  | number
  | bigint
  | string
  | Date
  | Uint8Array
  | readonly Literal[]
  | ReadonlyMap<Literal, Literal>;

type LiteralExpression = Extract<Expression, { kind: "literal" }>;

function literal(value: Datum, type: DataType): LiteralExpression {
  return { kind: "literal", value, type };
}

function mapLiteral(entries: ReadonlyMap<Literal, Literal>): LiteralExpression {
  if (entries.has(null)) throw new AnalysisError("A map cannot have NULL as a key");
  const [keys, values] = [literalOf([...entries.keys()]), literalOf([...entries.values()])];
  const type = mapOf((keys.type as ArrayType).element, (values.type as ArrayType).element);
  return literal({ keys: keys.value as Datum[], values: values.value as Datum[] }, type);
}

/** As in PySpark, a whole number is an int if it fits one, and else a bigint. */
export function literalOf(value: Literal): LiteralExpression {
  if (value === null) return literal(null, VOID);
  if (typeof value === "boolean") return literal(value, BOOLEAN);
  if (typeof value === "string") return literal(value, STRING);
  if (typeof value === "bigint" && isLong(value)) return literal(value, BIGINT);
  if (typeof value === "number") {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) return literal(value, DOUBLE);
    return (value | 0) === value ? literal(value, INT) : literal(BigInt(value), BIGINT);
  }
  if (value instanceof Uint8Array) return literal(value, BINARY);
  if (types.isDate(value) && !Number.isNaN(value.getTime())) {
    return literal(BigInt(value.getTime()) * 1000n, TIMESTAMP);
  }
  if (value instanceof Map) return mapLiteral(value as ReadonlyMap<Literal, Literal>);
  if (!Array.isArray(value)) throw new AnalysisError(`${inspect(value)} cannot be a literal`);
  const items = value.map(literalOf);
  const element = commonType(
    items.map((item) => item.type),
    true,
    false,
  );
  if (!element) throw new AnalysisError("The items of a literal array must have one type");
  const widen = ({ value: item, type }: LiteralExpression): Datum =>
    item === null ? null : castFunction(type, element, DEFAULT_SETTINGS, false)(item);
  return literal(items.map(widen), arrayOf(element));
}
