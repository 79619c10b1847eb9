/** `unudf/engine`: a DataFrame with Spark's names and Spark's semantics. See docs/engine.md. */

export * from "./builtins/functions.js";
export { col, Column, lit, when } from "./column.js";
export type { ColumnOrLiteral, ColumnOrName, Literal, SortOrder } from "./column.js";
export { AnalysisError, EvaluationError, ParseError } from "./errors.js";
export { createDataFrame } from "./frame/create.js";
export { DataFrame } from "./frame/dataframe.js";
export type { GroupedData, Row } from "./frame/dataframe.js";
export type { JoinType } from "./frame/join.js";
export * from "./functions.js";
export { readCsv, writeCsv } from "./io/csv.js";
export { FileError } from "./io/files.js";
export { readJsonLines, writeJsonLines } from "./io/json-lines.js";
export { readParquet } from "./io/parquet.js";
export type { Settings } from "./settings.js";
export type { DataType, StructType } from "./types.js";
export { broadcast, udf } from "./udf.js";
export type { Broadcast } from "./udf.js";
