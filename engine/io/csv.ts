/** CSV by RFC 4180. An empty cell is NULL, and `""` is the empty string. */

import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";

import { sameName } from "../builtins/shared/structs.js";
import { castFunction } from "../casts/cast.js";
import { printerOf } from "../casts/to-text.js";
import { isAtomic } from "../coercion.js";
import type { Datum } from "../expression.js";
import { completeSettings, frameOf, toSchema } from "../frame/create.js";
import type { DataFrame } from "../frame/dataframe.js";
import type { Settings } from "../settings.js";
import { quoteName, STRING, structOf, typeToDdl } from "../types.js";
import type { DataType, StructType } from "../types.js";
import { FileError, fileError, readText, tableOfRows, writeRows } from "./files.js";
import type { ReadOptions, WriteOptions } from "./files.js";

export interface CsvOptions {
  /** Whether the first line names the columns. The default is true. */
  readonly header?: boolean;
  readonly delimiter?: string;
}

interface Line {
  readonly record: readonly (string | null)[];
  readonly info: { readonly lines: number };
}

function checkFlat(path: string, { fields }: StructType): void {
  const nested = fields.find(({ type }) => !isAtomic(type) || type.kind === "binary");
  if (!nested) return;
  const column = `${quoteName(nested.name)} of ${typeToDdl(nested.type)}`;
  throw new FileError(`${path}: CSV cannot hold the column ${column}`);
}

function parseLines(path: string, delimiter: string): Line[] {
  const text = readText(path);
  try {
    return parse(text, {
      delimiter,
      record_delimiter: ["\r\n", "\n", "\r"],
      info: true,
      relax_column_count: true,
      cast: (cell, { quoting }) => (cell === "" && !quoting ? null : cell),
    }) as unknown as Line[];
  } catch (cause) {
    throw fileError(path, cause);
  }
}

/** Without a schema every column is a string. With a header, columns are matched by name. */
export function readCsv(path: string, options: ReadOptions & CsvOptions = {}): DataFrame {
  const { header = true, delimiter = "," } = options;
  const settings = completeSettings(options);
  const lines = parseLines(path, delimiter);
  const names = (lines[0]?.record ?? []).map((name, i) => (header && name ? name : `_c${i}`));
  const schema = toSchema(
    options.schema ?? structOf(names.map((name) => ({ name, type: STRING }))),
  );
  checkFlat(path, schema);

  const readers = schema.fields.map(({ name, type }, position) => {
    const isByName = header && options.schema !== undefined;
    const index = isByName ? names.findIndex((other) => sameName(name, other)) : position;
    if (lines.length > 0 && names[index] === undefined) {
      throw new FileError(`${path}:1: there is no column ${quoteName(name)}`);
    }
    const cast = castFunction(STRING, type, settings, true);
    return ({ record, info }: Line): Datum => {
      const text = record[index] ?? null;
      if (text === null || (text === "" && type.kind !== "string")) return null;
      const value = cast(text);
      if (value !== null) return value;
      const problem = `${JSON.stringify(text)} is not of the type ${typeToDdl(type)}`;
      throw new FileError(`${path}:${info.lines}: column ${quoteName(name)}: ${problem}`);
    };
  });
  const rows = lines.slice(header ? 1 : 0).flatMap((line) => {
    const { record, info } = line;
    if (record.length === names.length) return [readers.map((read) => read(line))];
    if (record.length === 1 && record[0] === null) return [];
    throw new FileError(`${path}:${info.lines}: ${record.length} cells, and not ${names.length}`);
  });
  return frameOf(path, schema, tableOfRows(schema, rows), settings);
}

/** A timestamp is written in UTC, so that it reads back the same in any zone. */
function cellPrinter(type: DataType, settings: Settings): (value: Datum) => string {
  const print = printerOf(type, { ...settings, timeZone: "UTC" }, "show");
  return type.kind === "timestamp" ? (value) => `${print(value).replace(" ", "T")}Z` : print;
}

export function writeCsv(
  frame: DataFrame,
  path: string,
  options: WriteOptions & CsvOptions = {},
): void {
  const { header = true, delimiter = "," } = options;
  checkFlat(path, frame.schema);
  const printers = frame.schema.fields.map(({ type }) => cellPrinter(type, frame.settings));
  const toCsv = (records: unknown[][]): string =>
    stringify(records, { delimiter, quoted_match: /^$|[\r\n]/ });
  const cellsOf = (row: Datum[]): unknown[] =>
    row.map((value, index) => (value === null ? null : printers[index]?.(value)));
  const head = header ? toCsv([frame.columns]) : "";
  writeRows(path, frame.toTable(), head, (rows) => toCsv(rows.map(cellsOf)), options);
}
