import { Analyzer } from "./analysis.js";
import { evaluateClosed } from "./execution/emitter.js";
import type { Datum, Expression } from "./expression.js";
import { DEFAULT_SETTINGS } from "./settings.js";
import type { Settings } from "./settings.js";
import { structOf } from "./types.js";
import type { DataType } from "./types.js";

export { EvaluationError } from "./errors.js";
export { DEFAULT_SETTINGS } from "./settings.js";
export type { Settings } from "./settings.js";

/**
 * The value of an expression that holds no column and no UDF.
 * @throws EvaluationError where Spark would raise.
 */
export function evaluateConstant(
  expression: Expression,
  settings: Settings = DEFAULT_SETTINGS,
): { value: Datum; type: DataType } {
  const node = new Analyzer(structOf([]), settings).resolve(expression);
  return { value: evaluateClosed(node), type: node.type };
}
