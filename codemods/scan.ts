import type { SourceFile } from "./files/source-file.js";

const UDF = /udf|udtf|UserDefinedFunction|registerFunction/i;

/** A scan that is far cheaper than a parse. Most files of a project fail it, and are skipped. */
export function mayDefineUdf(file: SourceFile): boolean {
  return file.bytes === null || UDF.test(file.roughCode);
}
