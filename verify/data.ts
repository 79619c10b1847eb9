/** The rows of `--data FILE`. */

import { extname } from "node:path";
import { col } from "../engine/column.js";
import { AnalysisError, EvaluationError } from "../engine/errors.js";
import { read } from "../engine/execution/vector.js";
import type { DataFrame } from "../engine/frame/dataframe.js";
import { type DataType, quoteName, typeToDdl } from "../engine/types.js";
import { CannotRun, type Row, type Subject } from "./subject.js";

const MOST_ROWS = 10_000;

export async function readData(path: string, timeZone: string): Promise<DataFrame> {
  const { readCsv, readJsonLines, readParquet } = await import("../engine/index.js");
  const extension = extname(path).toLowerCase();
  if (extension === ".csv") return readCsv(path, { timeZone });
  if (extension === ".tsv") return readCsv(path, { timeZone, delimiter: "\t" });
  if ([".json", ".jsonl", ".ndjson"].includes(extension)) return readJsonLines(path, { timeZone });
  if (extension === ".parquet" || extension === "") return readParquet(path, { timeZone });
  throw new Error(`${path}: --data takes a .csv, .tsv, .jsonl or .parquet file`);
}

/** Each input takes the column that a call gives it, or the one with its own name. Null if one is lacking. */
export function dataRows(
  data: DataFrame,
  subject: Subject,
  types: readonly DataType[],
): Row[] | null {
  const parameters = [...subject.creator.parameters.keys()];
  const sources = types.map((_, i) => {
    const wanted = [...(subject.columnNames[i] ?? []), parameters[i] ?? ""].map((name) =>
      name.toLowerCase(),
    );
    return wanted
      .map((name) => data.columns.find((column) => column.trim().toLowerCase() === name))
      .find(Boolean);
  });
  if (sources.includes(undefined)) return null;
  const columns = types.map((type, i) =>
    col(quoteName(sources[i] ?? ""))
      .cast(typeToDdl(type))
      .alias(`c${i}`),
  );
  try {
    const { length, vectors } = data
      .limit(MOST_ROWS)
      .select(...columns)
      .toTable();
    return Array.from({ length }, (_, row) => vectors.map((vector) => read(vector, row)));
  } catch (error) {
    if (!(error instanceof EvaluationError) && !(error instanceof AnalysisError)) throw error;
    throw new CannotRun(
      `the data doesn't fit (${types.map(typeToDdl).join(", ")}): ${error.message}`,
    );
  }
}
