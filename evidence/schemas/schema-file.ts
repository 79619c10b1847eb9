/** Schema files: DDL, Spark's JSON, the output of `printSchema()`, or Parquet. */

import type { StructType } from "../../engine/types.js";
import { toLineFeeds } from "../../text/lines.js";
import { describeError, readTextFile } from "../../text/reading.js";
import { schemaFromDdl } from "./ddl.js";
import { isParquet, schemaFromParquet } from "./parquet.js";
import { schemaFromJson } from "./spark-json.js";
import { isTree, schemaFromTree } from "./tree.js";

/** Throws an error that names the file and the cause. */
export function readSchemaFile(path: string): StructType {
  try {
    return isParquet(path) ? schemaFromParquet(path) : schemaFromText(readTextFile(path));
  } catch (error) {
    throw new Error(`${path}: ${describeError(error)}`, { cause: error });
  }
}

function schemaFromText(saved: string): StructType {
  // It may be pasted from Markdown, or from a Python prompt, which shows a string in quotes.
  const text = toLineFeeds(saved)
    .replace(/^```\w*$/gm, "")
    .replace(/^\s*'([^']*)'\s*$/, "$1");
  if (text.trim() === "") throw new Error("it is empty");
  if (/^\s*(\/[/*].*\s*)*\{/.test(text)) return schemaFromJson(text);
  if (/^\s*(\[|StructType\()/.test(text)) {
    throw new Error("it holds a list or Python code; save what `df.schema.json()` gives");
  }
  return isTree(text) ? schemaFromTree(text) : schemaFromDdl(text);
}
