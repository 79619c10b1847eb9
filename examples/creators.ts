/** Column creators written by hand: plain functions that return built-in Column expressions. */

import { coalesce, col, concatWs, lit, sha2, trim } from "unudf/engine";
import type { Column, ColumnOrName } from "unudf/engine";

const NULL_MARKER = "~~NULL~~";

/** The input without its leading and trailing spaces, under a new name. */
export function createTrimmedCol(input: ColumnOrName, output: string): Column {
  return trim(input).alias(output);
}

/** A Data Vault hashdiff: one SHA-256 over the columns, which changes when any of them does. */
export function createHashdiffCol(columns: readonly ColumnOrName[]): Column {
  const texts = columns.map((column) => coalesce(col(column).cast("string"), lit(NULL_MARKER)));
  return sha2(concatWs("|", ...texts), 256).alias("HASHDIFF");
}
