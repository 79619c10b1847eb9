/** What a case gives, on the engine and on Spark, in one form. */

import { fileURLToPath } from "node:url";

import { Analyzer } from "../../../engine/analysis.js";
import { AnalysisError, EvaluationError } from "../../../engine/errors.js";
import { withDictionary } from "../../../engine/execution/dictionary.js";
import { runFused } from "../../../engine/execution/loops.js";
import { read, vectorOf } from "../../../engine/execution/vector.js";
import type { Vector } from "../../../engine/execution/vector.js";
import type { Datum, Expression, MapDatum } from "../../../engine/expression.js";
import { simplifier } from "../../../engine/frame/simplify.js";
import type { Resolved } from "../../../engine/resolved.js";
import { expressionToSql } from "../../../engine/sql.js";
import { arrayOf, structOf, typeToDdl } from "../../../engine/types.js";
import type { DataType } from "../../../engine/types.js";
import { askSpark } from "../../support/spark.js";
import type { SparkRelease } from "../../support/spark.js";
import type { Case } from "./cases.js";
import { POOLS } from "./edges.js";

/** Every atom is text. A map is its keys and its values. */
export type Cell = null | string | readonly Cell[];
export type RowOutcome = Cell | { readonly failure: string };
export type Outcome =
  { readonly refusal: string } | { readonly type: string; readonly rows: readonly RowOutcome[] };

export interface Run extends Case {
  readonly ansi: boolean;
}

/** It has a gap and an overlap each year, and an offset with seconds before 1883. */
const TIME_ZONE = "America/New_York";
const SCRIPT = fileURLToPath(new URL("evaluate.py", import.meta.url));

export function isFailure(outcome: RowOutcome | undefined): outcome is { failure: string } {
  return typeof outcome === "object" && outcome !== null && "failure" in outcome;
}

function toCell(value: Datum): Cell {
  if (value === null) return null;
  if (typeof value !== "object") return String(value);
  if (ArrayBuffer.isView(value)) return Buffer.from(value).toString("base64");
  if (Array.isArray(value)) return value.map(toCell);
  return [toCell((value as MapDatum).keys), toCell((value as MapDatum).values)];
}

export function resolve(run: Run, expression: Expression): Resolved {
  const settings = { ansi: run.ansi, timeZone: TIME_ZONE };
  return new Analyzer(structOf(run.columns), settings).resolve(expression);
}

/** Halves the rows until each failure stands alone. */
export function evaluateRows(run: Run, node: Resolved, rows = run.rows): RowOutcome[] {
  const vectors = run.columns.map(({ type, values }, column) =>
    vectorOf(type, rows.length, (row) => values[rows[row]?.[column] ?? 0] ?? null),
  );
  try {
    const table = { length: rows.length, vectors: vectors.map(withDictionary) };
    const simplified = simplifier({ ansi: run.ansi, timeZone: TIME_ZONE })(node);
    const result = runFused(table, [], [simplified]).vectors[0] as Vector;
    return rows.map((_, row) => toCell(read(result, row)));
  } catch (error) {
    if (!(error instanceof EvaluationError)) throw error;
    if (rows.length === 1) return [{ failure: error.message }];
    const halves = [rows.slice(0, rows.length >> 1), rows.slice(rows.length >> 1)];
    return halves.flatMap((half) => evaluateRows(run, node, half));
  }
}

export function onEngine(run: Run): { outcome: Outcome; type?: DataType } {
  try {
    const node = resolve(run, run.expression);
    const type = typeToDdl(node.type).replaceAll("`", "");
    return { outcome: { type, rows: evaluateRows(run, node) }, type: node.type };
  } catch (error) {
    if (error instanceof AnalysisError) return { outcome: { refusal: error.message } };
    throw error;
  }
}

/** Spark gets what `toSql()` prints, so that is under test too. */
export async function onSpark(version: SparkRelease, runs: readonly Run[]): Promise<Outcome[]> {
  const cases = runs.map(({ expression, columns, rows, ansi }) => {
    const positions = columns.map((pool) => POOLS.indexOf(pool));
    const cells = rows.map((row) => row.map((index, i) => `${positions[i]}:${index}`).join());
    return { sql: expressionToSql(expression), rows: cells.join(";"), ansi };
  });
  const request = {
    timeZone: TIME_ZONE,
    schema: POOLS.map(({ name, type }) => `${name} ${typeToDdl(type)}`).join(),
    pools: POOLS.map(({ type, values }) =>
      expressionToSql({ kind: "literal", value: values, type: arrayOf(type) }),
    ),
    cases,
  };
  return (await askSpark(version, SCRIPT, request)) as Outcome[];
}
