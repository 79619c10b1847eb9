import { AnalysisError, failOrNull } from "../errors.js";
import type { Datum, MapDatum } from "../expression.js";
import { applyNode, constantNode, RUN } from "../resolved.js";
import type { Kernel, Resolved } from "../resolved.js";
import type { Settings } from "../settings.js";
import { INTEGRAL_BITS, isFloating, isIntegral, sameType, typeToDdl } from "../types.js";
import type { DataType } from "../types.js";
import { zoneOf } from "../values/zones.js";
import { atomicConverter } from "./atomic.js";
import { printerOf } from "./to-text.js";

type Cast = (value: Datum) => Datum;

/** Whether every value of `from` has a value in `to`, whatever the mode. */
export function isTotalCast(from: DataType, to: DataType): boolean {
  if (to.kind === "string" || from.kind === "void" || sameType(from, to)) return true;
  if (isIntegral(from) && isIntegral(to)) return INTEGRAL_BITS[from.kind] < INTEGRAL_BITS[to.kind];
  if (from.kind === "string") return to.kind === "binary";
  if (from.kind === "date") return to.kind === "timestamp";
  if (from.kind === "timestamp" && to.kind === "date") return true;
  return isFloating(to) || to.kind === "boolean" || (from.kind === "boolean" && isIntegral(to));
}

/** Whether both types hold the value as the same JavaScript number. */
function keepsNumber(from: DataType, to: DataType): boolean {
  const order = ["tinyint", "smallint", "int", "double"];
  if (from.kind === "float") return to.kind === "double";
  return order.includes(from.kind) && order.indexOf(from.kind) < order.indexOf(to.kind);
}

function inlineCast(from: DataType, to: DataType): Kernel["inline"] {
  if (keepsNumber(from, to)) return (value) => value;
  if (from.kind === "double" && to.kind === "int") {
    return (value) => `Math.abs(${value}) < 2147483648 ? ${value} | 0 : ${RUN}(${value})`;
  }
  return isIntegral(from) && to.kind === "string" ? (value): string => `"" + ${value}` : undefined;
}

/** Converts a value that is not NULL. `lenient` is `try_cast`. */
export function castFunction(
  from: DataType,
  to: DataType,
  settings: Settings,
  lenient: boolean,
): Cast {
  if (from.kind === "void" || sameType(from, to)) return (value) => value;
  if (to.kind === "string") {
    return printerOf(from, { ...settings, ansi: settings.ansi || lenient }, "cast");
  }
  const legacy = !settings.ansi && !lenient;
  const nested = nestedCast(from, to, settings, lenient);
  if (nested) return nested;
  const convert = atomicConverter(from, to, legacy, zoneOf(settings.timeZone)) as Cast | undefined;
  if (!convert) throw new AnalysisError(`Cannot cast ${typeToDdl(from)} to ${typeToDdl(to)}`);
  if (legacy || lenient || isTotalCast(from, to)) return convert;
  const print = printerOf(from, settings, "cast");
  // Even in ANSI mode, NaN and the infinities become a NULL decimal.
  const isExcused = (value: Datum): boolean =>
    to.kind === "decimal" && isFloating(from) && !Number.isFinite(value);
  return (value) =>
    convert(value) ??
    failOrNull(
      !isExcused(value),
      `Cannot cast ${JSON.stringify(print(value))} to ${typeToDdl(to)}`,
    );
}

function nestedCast(
  from: DataType,
  to: DataType,
  settings: Settings,
  lenient: boolean,
): Cast | undefined {
  const inner = (source: DataType, target: DataType): Cast => {
    const cast = castFunction(source, target, settings, lenient);
    return (value) => (value === null ? null : cast(value));
  };
  if (from.kind === "array" && to.kind === "array") {
    const element = inner(from.element, to.element);
    return (items) => (items as Datum[]).map(element);
  }
  if (from.kind === "map" && to.kind === "map") {
    const keyMayBeNull = (lenient || !settings.ansi) && isAtomicLoss(from.key, to.key);
    if (keyMayBeNull) return undefined;
    const key = inner(from.key, to.key);
    const value = inner(from.value, to.value);
    return (map) => ({
      keys: (map as MapDatum).keys.map(key),
      values: (map as MapDatum).values.map(value),
    });
  }
  if (from.kind === "struct" && to.kind === "struct" && from.fields.length === to.fields.length) {
    const fields = from.fields.map((field, i) => inner(field.type, to.fields[i]?.type as DataType));
    return (row) => fields.map((cast, i) => cast((row as Datum[])[i] ?? null));
  }
  return undefined;
}

function isAtomicLoss(from: DataType, to: DataType): boolean {
  return !isTotalCast(from, to) && (from.kind === "string" || isFloating(from));
}

export function castNode(
  node: Resolved,
  type: DataType,
  settings: Settings,
  lenient: boolean = false,
): Resolved {
  if (sameType(node.type, type)) return node;
  if (node.kind === "constant" && node.type.kind === "void") return constantNode(null, type);
  const failsRatherThanNull = settings.ansi && !lenient && type.kind !== "decimal";
  return applyNode(lenient ? "try_cast" : "cast", [node], {
    type,
    nulls: isTotalCast(node.type, type) || failsRatherThanNull ? "strict" : "propagates",
    run: castFunction(node.type, type, settings, lenient),
    inline: inlineCast(node.type, type),
  });
}
