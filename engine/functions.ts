/** The functions over columns that are not built-ins of one row. */

import { findBuiltin, parameterKindAt } from "./builtins/registry.js";
import { callColumn, col, Column } from "./column.js";
import type { Argument, ColumnOrName, SortOrder } from "./column.js";
import { AnalysisError } from "./errors.js";
import { parseExpression } from "./sql-parser.js";
import { structExpression } from "./traversal.js";

function named(name: string): (column: ColumnOrName) => Column {
  return (column) => callColumn(name, [column], () => true);
}

/** Each field takes its column's name or alias, or else `col1`, `col2`, … */
export function struct(...columns: ColumnOrName[]): Column {
  return new Column(structExpression(columns.map((column) => col(column).expression)));
}

/** A Column from an expression in Spark SQL. */
export function expr(sql: string): Column {
  return new Column(parseExpression(sql));
}

/** A built-in by its name in Spark SQL. */
export function callFunction(name: string, ...args: Argument[]): Column {
  const builtin = findBuiltin(name.toLowerCase());
  if (!builtin) throw new AnalysisError(`There is no built-in named ${name}`);
  return callColumn(builtin.name, args, (index) => parameterKindAt(builtin, index) === "column");
}

export function asc(column: ColumnOrName): SortOrder {
  return col(column).asc();
}

export function desc(column: ColumnOrName): SortOrder {
  return col(column).desc();
}

/** One row for each element of an array (`col`), or each entry of a map (`key`, `value`). */
export const explode = named("explode");
/** As `explode`, with one row of NULL where there is nothing. */
export const explodeOuter = named("explode_outer");
/** As `explode`, with the position from 0 (`pos`). */
export const posexplode = named("posexplode");
/** One row for each struct of an array, and one column for each field. */
export const inline = named("inline");

/** The values that are not NULL, or with `"*"` the rows. */
export const count = named("count");
export const countDistinct = named("count_distinct");
export const sum = named("sum");
export const avg = named("avg");
export const min = named("min");
export const max = named("max");
export const first = named("first");
export const last = named("last");
export const collectList = named("collect_list");
export const collectSet = named("collect_set");
