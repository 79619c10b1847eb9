/** The elements of a NumPy array within one row. */

import { call, integer } from "../../../../compiler/terms/build.js";
import { overElements } from "../../../../compiler/terms/lambdas.js";
import type { Term } from "../../../../compiler/terms/term.js";
import type { Cell } from "./cells.js";

export interface Elements {
  /** It has one element for each of the array's. */
  readonly list: Term;
  readonly cellAt: (element: Term, index: Term) => Cell;
  /** Where it is None or holds one. It is then an array of objects, on which arithmetic raises. */
  readonly hasNone: Term;
}

export function sizeOfArray({ list }: Elements): Term {
  return call("array_size", list);
}

export function sampleOf({ list, cellAt }: Elements): Cell {
  return cellAt(call("get", list, integer(0)), integer(0));
}

export function mapCells({ list, cellAt }: Elements, change: (cell: Cell) => Term): Term {
  return overElements("transform", list, "x", (element, index) => change(cellAt(element, index)));
}
