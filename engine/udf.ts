import { col, Column } from "./column.js";
import type { ColumnOrName } from "./column.js";
import { parseDataType, supportedType } from "./ddl.js";
import type { DataType } from "./types.js";

/** The name in generated column names of a function that has none. */
export const ANONYMOUS_UDF = "UDF";

/**
 * Wraps a function that the engine calls once for each row, NULLs included. The optimizer cannot
 * see into it. docs/engine.md lists the values that it receives and may return.
 */
export function udf(
  call: (...args: never[]) => unknown,
  returnType: string | DataType = "string",
): (...columns: ColumnOrName[]) => Column {
  const type = supportedType(
    typeof returnType === "string" ? parseDataType(returnType) : returnType,
  );
  const definition = { name: call.name || ANONYMOUS_UDF, returnType: type, call };
  return (...columns) =>
    new Column({ kind: "udf", udf: definition, args: columns.map((c) => col(c).expression) });
}

export interface Broadcast<Value> {
  readonly value: Value;
}

/** As `SparkContext.broadcast`. On one machine there is nothing to send. */
export function broadcast<Value>(value: Value): Broadcast<Value> {
  return Object.freeze({ value });
}
