export * from "./builtins/functions.js";
export { col, Column, lit, when } from "./column.js";
export type { ColumnOrLiteral, ColumnOrName, Literal, SortOrder } from "./column.js";
export { AnalysisError, EvaluationError, ParseError } from "./errors.js";
export type { Settings } from "./settings.js";
export type { DataType, StructType } from "./types.js";
