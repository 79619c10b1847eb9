/** Series that are made of one constant, and changed in place by a mask. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { isNull, NULL } from "../../../../compiler/terms/build.js";
import { describe, isOfClass } from "../classes.js";
import { type Cell, checkPlainBool, chooseCell, weakCell } from "../numpy/cells.js";
import { across } from "./batch-size.js";
import { incoming } from "./methods.js";
import { isSeries, type Series, seriesOf } from "./series.js";

export function constantCell(value: Value): Cell {
  if (!isOfClass(value, "bool", "int", "float", "str") || value.reads === "columns")
    refuse(`a Series made of ${describe(value)} has no translation`);
  return { ...weakCell(value), bits: isOfClass(value, "bool") ? 8 : 64 };
}

/** `series[mask] = constant`, where that keeps the dtype. */
export function withMasked(
  self: Series,
  [, mask = NULL, value = NULL]: readonly Value[],
  run: Run,
): Value {
  if (!isSeries(mask) || mask.cell.kind !== "bool") across();
  checkPlainBool(mask.cell, run);
  const { kind, bits } = self.cell;
  const isKept = isOfClass(value, kind) || (kind === "float" && isOfClass(value, "int"));
  // NumPy cuts text to the width of its array, and wraps an int around.
  const mayBeCut = (kind === "str" && self.name !== "Series") || (kind === "int" && bits < 64);
  if (!isKept || mayBeCut || self.cell.value || run.isPossible(isNull(value)))
    refuse(`assigning ${describe(value)} to these elements has no translation`);
  return seriesOf(chooseCell(mask.cell.term, incoming(self, value), self.cell, run), self.name);
}

/** `array &= other` and the like. NumPy keeps the dtype, and raises where that would lose a part. */
export function changedArray(left: Value, operator: string, right: Value, run: Run): Value {
  const refusal = "changing a NumPy array in place has no translation";
  if (!isSeries(left) || (isSeries(right) && right.name === "Series")) refuse(refusal);
  const result = run.operate(operator, left, right);
  const { kind, bits } = left.cell;
  const keepsDtype = isSeries(result) && result.cell.kind === kind && result.cell.bits === bits;
  return keepsDtype && (kind === "bool" || kind === "float") ? result : refuse(refusal);
}
