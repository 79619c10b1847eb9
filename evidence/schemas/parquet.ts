/** The columns of a Parquet file, read from its footer alone. */

import { closeSync, fstatSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import type { SchemaTree } from "hyparquet";
import { parquetMetadata, parquetSchema } from "hyparquet/src/metadata.js";
import { structDecoder } from "../../engine/io/parquet-types.js";
import {
  type DataType,
  mapLeaves,
  type StructField,
  structOf,
  type StructType,
  TIMESTAMP_NTZ,
  unsupported,
} from "../../engine/types.js";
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
  return structOf(root.children.flatMap((column) => fieldOf(root, column)));
}

function fieldOf(root: SchemaTree, column: SchemaTree): readonly StructField[] {
  const { name } = column.element;
  const times = timestampsIn(column);
  // Spark reads nanoseconds as a number, if at all.
  if (times.some(({ unit }) => unit === "NANOS")) return [];
  try {
    const { fields } = structDecoder({ ...root, children: [column] }).type as StructType;
    if (times.every(({ isAdjustedToUTC }) => isAdjustedToUTC)) return fields;
    const local = (leaf: DataType): DataType => (leaf.kind === "timestamp" ? TIMESTAMP_NTZ : leaf);
    return fields.map(({ type }) => ({ name, type: mapLeaves(type, local) }));
  } catch {
    const { logical_type: logical, converted_type: converted, type } = column.element;
    return [
      { name, type: unsupported((logical?.type ?? converted ?? type ?? "udt").toLowerCase()) },
    ];
  }
}

function timestampsIn({
  element,
  children,
}: SchemaTree): { isAdjustedToUTC: boolean; unit: string }[] {
  const type = element.logical_type;
  return type?.type === "TIMESTAMP" ? [type] : children.flatMap(timestampsIn);
}
