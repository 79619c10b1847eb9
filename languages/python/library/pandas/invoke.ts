/** Runs the function of a scalar pandas UDF. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { cast, NULL } from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import type { DataType } from "../../../../engine/types.js";
import { describe } from "../classes.js";
import type { PyObject } from "../domain.js";
import { cellOf } from "../numpy/cells.js";
import { inEveryBatch } from "./batches.js";
import { conformFrame, frameOfStruct, isFrame } from "./frames.js";
import { conformCell } from "./results.js";
import { isSeries, seriesOf } from "./series.js";

function argumentFor(column: Term): Value {
  if (column.kind === "parameter" && column.variadic)
    refuse("a pandas UDF with variadic arguments has no translation");
  if (column.type.kind === "struct") return frameOfStruct(column);
  return seriesOf({ ...cellOf(column), isLoose: true });
}

function conform(result: Value, declared: DataType, run: Run): Term {
  if (declared.kind === "struct" && isFrame(result)) return conformFrame(result, declared, run);
  if (!isSeries(result) || result.name !== "Series")
    refuse(`it returns ${describe(result)} where Spark needs a Series`);
  return conformCell(result.cell, declared, run);
}

export function invokeOnSeries(
  invoke: (inputs: ReadonlyMap<string, Value>, run: Run) => Value,
  columns: ReadonlyMap<string, Term>,
  declared: DataType,
  outer: Run,
): Value {
  const compute = (run: Run): Value => {
    const inputs = new Map([...columns].map(([name, column]) => [name, argumentFor(column)]));
    const result = run.intercept(
      () => invoke(inputs, run),
      ({ kind }) => kind === "return",
      (outcome) => (outcome.kind === "return" ? outcome.value : NULL),
    );
    const term = run.each([result], ([only = NULL]) =>
      cast(conform(only, declared, run), declared),
    ) as Term;
    const converted: PyObject = { kind: "native", name: "Series", conform: () => term };
    return converted;
  };
  return inEveryBatch(compute, declared, outer);
}
