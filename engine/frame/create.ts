import { parseSchema, supportedType } from "../ddl.js";
import { AnalysisError } from "../errors.js";
import { withDictionary } from "../execution/dictionary.js";
import { vectorOf } from "../execution/vector.js";
import type { Table } from "../execution/vector.js";
import { DEFAULT_SETTINGS } from "../settings.js";
import type { Settings } from "../settings.js";
import { quoteName } from "../types.js";
import type { StructType } from "../types.js";
import { cellOf, isRecord, Misfit, nullableImporterOf } from "../values/javascript.js";
import { findZone } from "../values/zones.js";
import { DataFrame } from "./dataframe.js";
import { scan } from "./plan.js";

export function completeSettings({
  ansi = DEFAULT_SETTINGS.ansi,
  timeZone = DEFAULT_SETTINGS.timeZone,
}: Partial<Settings>): Settings {
  if (!findZone(timeZone)) throw new AnalysisError(`Unknown time zone ${JSON.stringify(timeZone)}`);
  return { ansi, timeZone };
}

export function toSchema(schema: string | StructType): StructType {
  return supportedType(typeof schema === "string" ? parseSchema(schema) : schema);
}

export function frameOf(
  source: string,
  schema: StructType,
  table: Table,
  settings: Settings,
): DataFrame {
  const stored = { ...table, vectors: table.vectors.map(withDictionary) };
  return new DataFrame(
    scan(`Scan ${source}`, schema.fields, () => stored),
    settings,
  );
}

/**
 * A DataFrame of the given rows, each an array of cells or an object of them by name.
 * Null, undefined and a missing property are NULL. ANSI mode is on and the time zone is UTC,
 * unless `options` says otherwise.
 */
export function createDataFrame(
  rows: readonly object[],
  schema: string | StructType,
  options: Partial<Settings> = {},
): DataFrame {
  const settings = completeSettings(options);
  const struct = toSchema(schema);
  const width = struct.fields.length;
  const badRow = rows.findIndex((row) =>
    Array.isArray(row) ? row.length !== width : !isRecord(row),
  );
  if (badRow >= 0) {
    throw new Misfit(`Row ${badRow + 1} must be an object, or an array of ${width} cells`);
  }
  const vectors = struct.fields.map(({ name, type }, index) => {
    const convert = nullableImporterOf(type, settings);
    return vectorOf(type, rows.length, (row) => {
      try {
        return convert(cellOf(rows[row] as object, name, index));
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        throw new Misfit(`Row ${row + 1}, column ${quoteName(name)}: ${error.message}`);
      }
    });
  });
  return frameOf("rows", struct, { length: rows.length, vectors }, settings);
}
