/** Runs a Column's expression on the engine, a row at a time, so that one failing row hides no other. */

import { Analyzer } from "../engine/analysis.js";
import { AnalysisError, EvaluationError } from "../engine/errors.js";
import { compileRowFunction } from "../engine/execution/emitter.js";
import type { Expression } from "../engine/expression.js";
import type { Settings } from "../engine/settings.js";
import { type DataType, type StructType, structOf, typeToDdl } from "../engine/types.js";
import type { Answer, Row } from "./subject.js";
import { toWire } from "./wire.js";

export function schemaOf(types: readonly DataType[]): StructType {
  return structOf(types.map((type, i) => ({ name: `c${i}`, type })));
}

export function ddlOf(types: readonly DataType[]): string {
  return types.map((type, i) => `c${i} ${typeToDdl(type)}`).join(", ");
}

export function evaluateRows(
  expression: Expression,
  schema: StructType,
  rows: readonly Row[],
  settings: Settings,
): { type: string | null; fixed: Answer[] } {
  let node;
  try {
    node = new Analyzer(schema, settings).resolve(expression);
  } catch (error) {
    if (!(error instanceof AnalysisError)) throw error;
    return { type: null, fixed: rows.map(() => ({ kind: "accident", value: error.message })) };
  }
  const run = compileRowFunction(node);
  const { type } = node;
  const fixed = rows.map((row): Answer => {
    try {
      return { kind: "value", value: toWire(run(row), type) };
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      return { kind: "accident", value: error.message };
    }
  });
  return { type: typeToDdl(type), fixed };
}
