import type { Rule } from "./advice.js";
import type { SourceFile } from "./files/source-file.js";

const UDF = /udf|udtf|UserDefinedFunction|registerFunction/i;

/** A scan that is far cheaper than a parse. Most files of a project fail it, and are skipped. */
export function mayDefineUdf(file: SourceFile): boolean {
  return file.bytes === null || UDF.test(file.roughCode);
}

/** Whether the file is worth a parse, for its UDFs or for one of these rules. */
export function mayConcern(file: SourceFile, rules: readonly Rule[]): boolean {
  return mayDefineUdf(file) || rules.some((rule) => rule.concerns?.(file.roughCode));
}
