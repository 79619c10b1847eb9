/** Parquet, read exactly. */

import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";

import type { Datum } from "../expression.js";
import { completeSettings, frameOf } from "../frame/create.js";
import type { DataFrame } from "../frame/dataframe.js";
import type { Settings } from "../settings.js";
import { sameType } from "../types.js";
import type { StructType } from "../types.js";
import { FileError, fileError, tableOfRows } from "./files.js";
import { structDecoder, unchanged } from "./parquet-types.js";

async function readPart(path: string): Promise<{ schema: StructType; rows: Datum[][] }> {
  const { parquetMetadata, parquetReadObjects, parquetSchema } = await import("hyparquet");
  const { compressors } = await import("hyparquet-compressors");
  const file = new Uint8Array(await readFile(path)).buffer;
  const metadata = parquetMetadata(file);
  const { type, decode } = structDecoder(parquetSchema(metadata));
  // With its annotations, hyparquet would turn decimals into doubles and map keys into strings.
  const plain = metadata.schema.map((element) =>
    element.converted_type === "LIST"
      ? element
      : { ...element, converted_type: undefined, logical_type: undefined },
  );
  const groups = await parquetReadObjects({
    file,
    metadata: { ...metadata, schema: plain },
    compressors,
    utf8: false,
    parsers: { timestampFromNanoseconds: unchanged },
  });
  return { schema: type as StructType, rows: groups.map((group) => decode(group) as Datum[]) };
}

async function partsIn(path: string): Promise<string[]> {
  if (!(await stat(path)).isDirectory()) return [path];
  const names = (await readdir(path)).filter((name) => !/^[._]/.test(name));
  return names.sort().map((name) => join(path, name));
}

/** Reads a file, or a folder of part files as Spark writes one. */
export async function readParquet(
  path: string,
  options: Partial<Settings> = {},
): Promise<DataFrame> {
  const settings = completeSettings(options);
  const failIn =
    (file: string) =>
    (cause: unknown): never => {
      throw fileError(file, cause);
    };
  const parts = [];
  for (const file of await partsIn(path).catch(failIn(path))) {
    parts.push(await readPart(file).catch(failIn(file)));
  }
  const schema = parts[0]?.schema;
  if (!schema) throw new FileError(`${path}: the folder holds no Parquet file`);
  if (parts.some((part) => !sameType(part.schema, schema))) {
    throw new FileError(`${path}: the files differ in their schemas`);
  }
  const rows = parts.flatMap((part) => part.rows);
  return frameOf(path, schema, tableOfRows(schema, rows), settings);
}
