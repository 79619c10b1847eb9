/** The columns of a Parquet file, read from its footer alone. */

import { closeSync, fstatSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import type { SchemaTree } from "hyparquet";
import { parquetMetadata, parquetSchema } from "hyparquet/src/metadata.js";
import { structDecoder } from "../../engine/io/parquet-types.js";
import { type StructField, structOf, type StructType } from "../../engine/types.js";
import { schemaFromJson } from "./spark-json.js";

const MARK = "PAR1";
const SPARKS_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

/** The file itself, or the data files of a folder and of its partitions. */
export function* partsOf(path: string): Generator<string> {
  if (!statSync(path).isDirectory()) {
    yield path;
    return;
  }
  const names = readdirSync(path).filter((name) => !/^(\.|_[^=]*$)/.test(name));
  for (const name of names.sort()) yield* partsOf(join(path, name));
}

function readTail(path: string, length: number): Uint8Array {
  const descriptor = openSync(path, "r");
  try {
    const { size } = fstatSync(descriptor);
    const bytes = new Uint8Array(Math.min(length, size));
    readSync(descriptor, bytes, 0, bytes.length, size - bytes.length);
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}

export function isParquet(path: string): boolean {
  if (/\.parquet$/i.test(path) || statSync(path).isDirectory()) return true;
  return statSync(path).isFile() && Buffer.from(readTail(path, MARK.length)).toString() === MARK;
}

/** Of a folder, as in Spark, one part speaks for all. Partition columns are left out. */
export function schemaFromParquet(path: string): StructType {
  const [part] = partsOf(path);
  if (part === undefined) throw new Error("the folder holds no Parquet file");
  const tail = Buffer.from(readTail(part, 8));
  if (tail.subarray(4).toString() !== MARK) {
    throw new Error(`${part === path ? "it" : part} is no Parquet file, or is cut short`);
  }
  const metadata = parquetMetadata(readTail(part, tail.readUInt32LE() + tail.length));
  const json = metadata.key_value_metadata?.find(({ key }) => key === SPARKS_SCHEMA)?.value;
  if (json !== undefined) return schemaFromJson(json);
  const root = parquetSchema(metadata);
  return structOf(root.children.flatMap((column) => knownField(root, column)));
}

/** A column of a type that the engine lacks is left out, and so counts as unknown. */
function knownField(root: SchemaTree, column: SchemaTree): readonly StructField[] {
  if (hasOddTimestamp(column)) return [];
  try {
    return (structDecoder({ ...root, children: [column] }).type as StructType).fields;
  } catch {
    return [];
  }
}

/** Spark reads one with no zone as `timestamp_ntz`, and one in nanoseconds as a number, if at all. */
function hasOddTimestamp({ element: { logical_type: type }, children }: SchemaTree): boolean {
  if (type?.type === "TIMESTAMP") return !type.isAdjustedToUTC || type.unit === "NANOS";
  return children.some(hasOddTimestamp);
}
