import { ParseError } from "../../engine/ddl.js";
import type { DataType, StructField } from "../../engine/types.js";

/** Where the type can't be read, the error names the column. */
export function readField(name: string, readType: () => DataType): StructField {
  try {
    return { name, type: readType() };
  } catch (cause) {
    if (!(cause instanceof ParseError)) throw cause;
    throw new Error(`column \`${name}\`: ${cause.problem}`, { cause });
  }
}
