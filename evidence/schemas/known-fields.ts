import { ParseError } from "../../engine/ddl.js";
import { type DataType, structOf, type StructType } from "../../engine/types.js";

interface LazyField {
  readonly name: string;
  type(): DataType;
}

/** Spark's types that the engine lacks. */
const OTHER_TYPES =
  /^Unsupported type "(timestamp_ntz|time|interval|variant|udt|vector\w*|matrix\w*|geo(metry|graphy)|null)"$/i;

/** A column of a type that the engine lacks is left out, and so counts as unknown. */
export function structOfKnown(fields: readonly LazyField[]): StructType {
  const known = fields.flatMap((field) => {
    try {
      return { name: field.name, type: field.type() };
    } catch (cause) {
      if (!(cause instanceof ParseError)) throw cause;
      if (OTHER_TYPES.test(cause.problem)) return [];
      throw new Error(`column \`${field.name}\`: ${cause.problem}`, { cause });
    }
  });
  return structOf(known);
}
