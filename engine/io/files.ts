import { randomUUID } from "node:crypto";
import {
  closeSync,
  existsSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";

import type { Datum } from "../expression.js";
import { read, vectorOf } from "../execution/vector.js";
import type { Table } from "../execution/vector.js";
import type { Settings } from "../settings.js";
import type { StructType } from "../types.js";

/** A file that cannot be read or written. The message names it, and the line if there is one. */
export class FileError extends Error {
  override readonly name = "FileError";
}

export interface ReadOptions extends Partial<Settings> {
  /** As DDL. Columns that the file has and the schema lacks are left out. */
  readonly schema?: string | StructType;
}

export interface WriteOptions {
  /** Without it, a file that exists is an error. */
  readonly overwrite?: boolean;
}

const ROWS_PER_WRITE = 10_000;

export function fileError(path: string, cause: unknown): FileError {
  const reason = (cause as Partial<Error> | null)?.message ?? String(cause);
  return new FileError(`${path}: ${reason}`, { cause });
}

export function readText(path: string): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(readFileSync(path));
  } catch (cause) {
    throw fileError(path, cause);
  }
}

export function tableOfRows(schema: StructType, rows: readonly (readonly Datum[])[]): Table {
  const vectors = schema.fields.map(({ type }, column) =>
    vectorOf(type, rows.length, (row) => rows[row]?.[column] ?? null),
  );
  return { length: rows.length, vectors };
}

/** The file appears whole or not at all. */
export function writeRows(
  path: string,
  table: Table,
  head: string,
  print: (rows: Datum[][]) => string,
  { overwrite = false }: WriteOptions,
): void {
  if (!overwrite && existsSync(path)) {
    throw new FileError(`${path}: it exists, and { overwrite: true } was not given`);
  }
  const partial = `${path}.${randomUUID()}.partial`;
  try {
    const file = openSync(partial, "wx");
    try {
      writeFileSync(file, head);
      for (let start = 0; start < table.length; start += ROWS_PER_WRITE) {
        const length = Math.min(ROWS_PER_WRITE, table.length - start);
        const rows = Array.from({ length }, (_, i) => table.vectors.map((v) => read(v, start + i)));
        writeFileSync(file, print(rows));
      }
    } finally {
      closeSync(file);
    }
    renameSync(partial, path);
  } catch (cause) {
    rmSync(partial, { force: true });
    throw fileError(path, cause);
  }
}
