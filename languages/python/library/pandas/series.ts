/** A Series, as the element that it holds for each row. */

import type { Value } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { text } from "../../../../compiler/terms/build.js";
import type { Cell } from "../numpy/cells.js";
import { type Holder, isScalar, singleCell } from "../numpy/elementwise.js";
import { ELEMENTWISE } from "../numpy/operators.js";
import { combineMany } from "../numpy/ufuncs.js";
import { BATCH_SIZE } from "./batch-size.js";
import { rowsOf } from "./rows.js";

/** A Series, or a NumPy array with one element for each row of the batch. */
export interface Series extends Holder {
  readonly name: "Series" | "numpy.ndarray";
  readonly cell: Cell;
}

export function isSeries(value: Value): value is Series {
  return value.kind === "native" && "cell" in value;
}

export function cellIn(operand: Value, others: readonly Value[]): Cell {
  if (isSeries(operand)) return operand.cell;
  if (isScalar(operand) && others.some((other) => isSeries(other) && other.cell.bits < 64))
    refuse("versions of NumPy disagree on a scalar of its own beside a narrow column");
  return singleCell(operand);
}

export function seriesOf(cell: Cell, name: Series["name"] = "Series"): Series {
  const across = (): never => refuse("it works across the rows of a batch");
  const self: Series = {
    kind: "native",
    name,
    cell: { ...cell, isWeak: false },
    spread(operands, apply, run) {
      const cells = operands.map((operand) => cellIn(operand, operands));
      const isOfPandas = operands.some((each) => isSeries(each) && each.name === "Series");
      return seriesOf(apply(cells, run), isOfPandas ? "Series" : name);
    },
    operate(operator, operands, run) {
      const [first] = operands;
      if (operator === "round" && first === self) return run.operate("Series round", ...operands);
      if (operator === "len") return BATCH_SIZE;
      const assigns = operator === "[]=" || (operator === ".loc[]=" && name === "Series");
      if (assigns && first === self) return run.operate("Series []=", ...operands);
      if (["[]", "[:]", "in"].includes(operator)) across();
      if (!ELEMENTWISE.includes(operator)) return null;
      // An array of objects follows Python's rules for None, where a Series passes over it.
      if (!operands.some((each) => isSeries(each) && each.name === "Series") && cell.kind === "str")
        refuse("an operator on a NumPy array of text has no translation");
      return self.spread(operands, (cells) => combineMany(operator, cells, run), run);
    },
    member: (attribute, run) => run.operate("Series member", self, text(attribute)),
    truth: across,
    iterate: across,
    rows: rowsOf(cell, name),
    conform: () => refuse("a Series inside a result has no translation"),
  };
  return self;
}
