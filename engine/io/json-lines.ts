/** One JSON object on each line. */

import { entriesOf, itemsOf, parseJson } from "../formats/json-syntax.js";
import type { Json } from "../formats/json-syntax.js";
import { DATA_DIALECT, jsonWriter, structReader } from "../formats/json-values.js";
import { completeSettings, frameOf, toSchema } from "../frame/create.js";
import type { DataFrame } from "../frame/dataframe.js";
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  decimalOf,
  DOUBLE,
  isNumeric,
  quoteName,
  STRING,
  structOf,
  VOID,
} from "../types.js";
import type { DataType, StructType } from "../types.js";
import { isLong } from "../values/numbers.js";
import { FileError, readText, tableOfRows, writeRows } from "./files.js";
import type { ReadOptions, WriteOptions } from "./files.js";

function inferStruct(objects: readonly Json[]): StructType {
  const byName = new Map<string, Json[]>();
  for (const [name, value] of objects.flatMap((object) => entriesOf(object) ?? [])) {
    const values = byName.get(name);
    if (values) values.push(value);
    else byName.set(name, [value]);
  }
  return structOf([...byName].map(([name, values]) => ({ name, type: inferType(values) })));
}

function shapeOf(json: Json): DataType {
  if (json === null) return VOID;
  if (typeof json !== "object") return typeof json === "string" ? STRING : BOOLEAN;
  if (!("numeral" in json)) return "items" in json ? arrayOf(VOID) : structOf([]);
  if (!/^-?\d{1,38}$/.test(json.numeral)) return DOUBLE;
  return isLong(BigInt(json.numeral)) ? BIGINT : decimalOf(38, 0);
}

/** Values of mixed kinds are read as strings. */
function inferType(values: readonly Json[]): DataType {
  const shapes = new Map(values.map(shapeOf).map((shape) => [shape.kind, shape]));
  shapes.delete("void");
  const [only = STRING, ...others] = shapes.values();
  if (others.length > 0) {
    const number = shapes.get("double") ?? shapes.get("decimal");
    return number && [only, ...others].every(isNumeric) ? number : STRING;
  }
  if (only.kind === "struct") return inferStruct(values);
  if (only.kind !== "array") return only;
  return arrayOf(inferType(values.flatMap((json) => itemsOf(json) ?? [])));
}

/** An object, and its line or its place in a list. */
export interface NumberedJson {
  readonly json: Json;
  readonly number: number;
}

export function parseJsonLines(path: string, text: string): NumberedJson[] {
  return text.split(/\r\n?|\n/).flatMap((line, index) => {
    if (line.trim() === "") return [];
    const json = parseJson(line, { ...DATA_DIALECT, trailingText: false }) ?? null;
    if (!entriesOf(json)) throw new FileError(`${path}:${index + 1}: not one JSON object`);
    return [{ json, number: index + 1 }];
  });
}

export function frameOfJson(
  path: string,
  objects: readonly NumberedJson[],
  options: ReadOptions,
): DataFrame {
  const settings = completeSettings(options);
  const schema = toSchema(options.schema ?? inferStruct(objects.map(({ json }) => json)));
  let lineNumber = 0;
  const read = structReader(schema, settings, (name) => {
    throw new FileError(`${path}:${lineNumber}: the value of ${quoteName(name)} has another type`);
  });
  const rows = objects.map(({ json, number }) => {
    lineNumber = number;
    return read(json) ?? [];
  });
  return frameOf(path, schema, tableOfRows(schema, rows), settings);
}

/** Without a schema, the types are inferred from every line. A missing key is NULL. */
export function readJsonLines(path: string, options: ReadOptions = {}): DataFrame {
  return frameOfJson(path, parseJsonLines(path, readText(path)), options);
}

/** As Spark writes it: NULLs are left out, and timestamps keep their milliseconds. */
export function writeJsonLines(frame: DataFrame, path: string, options: WriteOptions = {}): void {
  const write = jsonWriter(frame.schema, frame.settings);
  writeRows(
    path,
    frame.toTable(),
    "",
    (rows) => rows.map((row) => `${write(row)}\n`).join(""),
    options,
  );
}
