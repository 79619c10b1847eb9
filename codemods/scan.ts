import { isJupyterNotebook } from "./files/languages.js";
import type { SourceFile } from "./files/source-file.js";

const UDF = /udf/i;

/** A scan that is far cheaper than a parse. Most files of a project fail it, and are skipped. */
export function mayDefineUdf(file: SourceFile): boolean {
  if (file.bytes === null) return true;
  // The images in a notebook's outputs hold every word of three letters.
  return UDF.test(file.saved) && (!isJupyterNotebook(file.path) || UDF.test(file.document.text));
}
