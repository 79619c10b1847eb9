/** The rows of `--data FILE`. */

import { basename, extname } from "node:path";
import { describeError, readTextFile } from "../../text/reading.js";
import { isParquet, partsOf } from "../../evidence/schemas/parquet.js";
import { isAtomic } from "../../engine/coercion.js";
import { col } from "../../engine/column.js";
import { AnalysisError, EvaluationError } from "../../engine/errors.js";
import { read } from "../../engine/execution/vector.js";
import type { Datum } from "../../engine/expression.js";
import { entriesOf, itemsOf, parseJson } from "../../engine/formats/json-syntax.js";
import { DATA_DIALECT } from "../../engine/formats/json-values.js";
import type { DataFrame } from "../../engine/frame/dataframe.js";
import { FileError } from "../../engine/io/files.js";
import { frameOfJson, type NumberedJson, parseJsonLines } from "../../engine/io/json-lines.js";
import { readParquet } from "../../engine/io/parquet.js";
import { type DataType, quoteName, STRING, typeToDdl } from "../../engine/types.js";
import { CannotRun, type Row, type Subject } from "../subject.js";
import { readColumn } from "./cells.js";
import { columnsOfText, type Matcher } from "./delimited.js";

const MOST_ROWS = 10_000;

export interface Data {
  /** The values of the columns that `match` picks, in the given types. Null if one is lacking. */
  columns(match: Matcher, types: readonly DataType[], names: readonly string[]): Datum[][] | null;
}

export async function readData(path: string, timeZone: string): Promise<Data> {
  const [extension, label] = [extname(path).toLowerCase(), basename(path)];
  try {
    if ([".csv", ".tsv", ".psv", ".txt"].includes(extension) && !isParquet(path)) {
      return dataOfText(label, readTextFile(path), timeZone);
    }
    if ([".json", ".jsonl", ".ndjson"].includes(extension)) {
      const objects = jsonObjects(path, readTextFile(path)).slice(0, MOST_ROWS);
      return dataOfFrames(label, [frameOfJson(path, objects, { timeZone })]);
    }
    if (/^\.(xlsx?|ods)$/.test(extension) || !isParquet(path)) {
      throw new Error("--data takes a .csv, .tsv, .json, .jsonl or .parquet file");
    }
    return dataOfFrames(label, await firstParts(path, timeZone));
  } catch (cause) {
    if (cause instanceof FileError) throw cause;
    throw new Error(`${path}: ${describeError(cause)}`, { cause });
  }
}

/** One object on each line, one list of them, or just one. */
function jsonObjects(path: string, text: string): NumberedJson[] {
  const whole = parseJson(text, { ...DATA_DIALECT, trailingText: false });
  if (whole === undefined && /^\s*\[/.test(text)) throw new Error("its list isn't valid JSON");
  if (whole === undefined) return parseJsonLines(path, text);
  return (itemsOf(whole) ?? [whole]).map((json, index) => {
    if (!entriesOf(json)) throw new Error(`item ${index + 1} is no JSON object`);
    return { json, number: index + 1 };
  });
}

async function firstParts(path: string, timeZone: string): Promise<DataFrame[]> {
  const frames: DataFrame[] = [];
  let rows = 0;
  for (const part of partsOf(path)) {
    if (rows >= MOST_ROWS) break;
    const frame = (await readParquet(part, { timeZone })).limit(MOST_ROWS - rows);
    frames.push(frame);
    rows += frame.count();
  }
  if (frames.length === 0) throw new Error("the folder holds no Parquet file");
  return frames;
}

function dataOfText(label: string, text: string, timeZone: string): Data {
  return {
    columns: (match, types, names) =>
      columnsOfText(label, text, match, MOST_ROWS)?.map((cells, i) => {
        const [name = "", type = STRING] = [names[i], types[i]];
        if (isAtomic(type)) return readColumn(name, cells, type, timeZone);
        throw new CannotRun(`${label} can't hold ${typeToDdl(type)}; use JSON or Parquet`);
      }) ?? null,
  };
}

function dataOfFrames(label: string, frames: readonly DataFrame[]): Data {
  return {
    columns(match, types) {
      const positions = frames.map((frame) => match(frame.columns));
      if (positions.includes(null)) return null;
      return types.map((type, i) =>
        frames.flatMap((frame, part) => valuesOf(label, frame, positions[part]?.[i] ?? 0, type)),
      );
    },
  };
}

function valuesOf(label: string, frame: DataFrame, position: number, type: DataType): Datum[] {
  const { name = "", type: stored = STRING } = frame.schema.fields[position] ?? {};
  const isSpelled = stored.kind === "string" && isAtomic(type);
  try {
    const column = col(quoteName(name)).cast(typeToDdl(isSpelled ? stored : type));
    const { length, vectors } = frame.select(column).toTable();
    const values = Array.from({ length }, (_, row) => (vectors[0] ? read(vectors[0], row) : null));
    if (!isSpelled) return values;
    const cells = values.map((text, row) => ({
      text: text as string | null,
      place: `${label}, row ${row + 1}`,
    }));
    return readColumn(name, cells, type, frame.settings.timeZone);
  } catch (error) {
    if (!(error instanceof EvaluationError) && !(error instanceof AnalysisError)) throw error;
    throw new CannotRun(`${label}: the column ${name} is no ${typeToDdl(type)}: ${error.message}`);
  }
}

function tidy(name: string): string {
  return name
    .normalize("NFC")
    .replace(/\p{Cf}/gu, "")
    .trim()
    .toLowerCase();
}

/** `Unit Price` may stand for `unit_price`. */
function loosely(name: string): string {
  return tidy(name).replace(/[\s_-]+/g, "_");
}

function positionOf(wanted: readonly string[], names: readonly string[]): number | undefined {
  const positions = [tidy, loosely].flatMap((spell) =>
    wanted.map((name) => names.map(spell).indexOf(spell(name))),
  );
  return positions.find((position) => position >= 0);
}

/** Each input takes the column that a call gives it, or the one with its own name. Null if one is lacking. */
export function dataRows(data: Data, subject: Subject, types: readonly DataType[]): Row[] | null {
  const parameters = [...subject.creator.parameters.keys()];
  const wanted = types.map((_, i) =>
    [...(subject.columnNames[i] ?? []), parameters[i] ?? ""].filter((name) => name !== ""),
  );
  const match: Matcher = (names) => {
    const positions = wanted.map((each) => positionOf(each, names));
    return positions.every((position) => position !== undefined) ? positions : null;
  };
  const columns = data.columns(
    match,
    types,
    wanted.map(([name = ""]) => name),
  );
  return columns?.[0]?.map((_, row) => columns.map((values) => values[row] ?? null)) ?? null;
}
