/** NumPy's functions from an array to a scalar. A NaN among the elements makes the result NaN. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import {
  call,
  cast,
  double,
  integer,
  isNull,
  NULL,
  or,
  when,
} from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import { elementOf, lambda, overElements, variable } from "../../../../compiler/terms/lambdas.js";
import { isCall, subterms, type Term } from "../../../../compiler/terms/term.js";
import { BIGINT, type DataType, DOUBLE } from "../../../../engine/types.js";
import { negate } from "../arithmetic.js";
import { computedOnce } from "../containers/logs.js";
import { type Elements, mapCells, sampleOf, sizeOfArray } from "./elements.js";
import { type Cell, floatCell, isMissing } from "./cells.js";
import { plainValue, scalarOf } from "./elementwise.js";
import { isExactInDouble } from "./ufuncs.js";

type Reduction = (elements: Elements, run: Run) => Value;

const [ZERO, ONE, TWO] = [integer(0), integer(1), integer(2)];
/** Their last bits are outside the promise, and so are those of a sum of them. */
const ROUNDED_FREELY = "exp expm1 ln log2 log10 log1p pow sin cos tan".split(" ");

function isEmpty(elements: Elements): Term {
  return call("=", sizeOfArray(elements), ZERO);
}

function integerCell(term: Term): Cell {
  return { kind: "int", term, bits: 64 };
}

function added(elements: Elements, type: DataType, termOf = (cell: Cell): Term => cell.term): Term {
  const numbers = mapCells(elements, (cell) => cast(termOf(cell), type));
  const [total, x] = [variable("total", [type]), elementOf(numbers, "x")];
  return call("aggregate", numbers, cast(ZERO, type), lambda([total, x], call("+", total, x)));
}

function assumeAnyOrder(run: Run): void {
  run.assume("that the last bits of a sum of floats don't matter, as NumPy adds in its own order");
}

export function floatSum(elements: Elements, run: Run): Term {
  const { kind, term } = sampleOf(elements);
  const isFree = subterms(term).some((part) => isCall(part, ...ROUNDED_FREELY));
  const isPair = (integerOf(sizeOfArray(elements)) ?? 3n) <= 2n;
  if (kind === "float" && !isFree && !isPair) assumeAnyOrder(run);
  if (kind === "int" && !isExactInDouble(term)) run.rely("small-integers");
  return added(elements, DOUBLE);
}

/** An empty list makes an array of floats. */
const sum: Reduction = (elements, run) => {
  const { kind } = sampleOf(elements);
  if (kind === "float") return scalarOf(floatCell(floatSum(elements, run)));
  if (kind === "bool" && run.isPossible(isEmpty(elements)))
    run.assume("that no array of bools is empty, whose sum may be a float");
  return run.branch(
    isEmpty(elements),
    () => scalarOf(floatCell(double(0))),
    () => scalarOf(integerCell(added(elements, BIGINT))),
  );
};

function meanOf(elements: Elements, run: Run): Term {
  return call("try_divide", floatSum(elements, run), sizeOfArray(elements));
}

function varianceOf(elements: Elements, run: Run): Term {
  assumeAnyOrder(run);
  return computedOnce(meanOf(elements, run), "mean", (mean) => {
    const squared = ({ term }: Cell): Term => call("pow", call("-", cast(term, DOUBLE), mean), TWO);
    return call("try_divide", added(elements, DOUBLE, squared), sizeOfArray(elements));
  });
}

/** The elements in a form whose largest, by Spark's order, is NumPy's pick: there NaN is largest. */
function candidates(elements: Elements, isMax: boolean, run: Run): Term {
  run.throwIf(isEmpty(elements), "ValueError");
  const isFlipped = !isMax && sampleOf(elements).kind === "float";
  return mapCells(elements, (cell) =>
    isFlipped ? negate(plainValue(cell, run)) : plainValue(cell, run),
  );
}

function extreme(isMax: boolean): Reduction {
  return (elements, run) => {
    const cell = sampleOf(elements);
    const list = candidates(elements, isMax, run);
    const best = call(isMax || cell.kind === "float" ? "array_max" : "array_min", list);
    return scalarOf({ ...cell, term: !isMax && cell.kind === "float" ? negate(best) : best });
  };
}

function positionOfExtreme(isMax: boolean): Reduction {
  return (elements, run) => {
    const list = candidates(elements, isMax, run);
    const name = isMax || sampleOf(elements).kind === "float" ? "array_max" : "array_min";
    return scalarOf(integerCell(call("-", call("array_position", list, call(name, list)), ONE)));
  };
}

const median: Reduction = (elements) => {
  const numbers = mapCells(elements, ({ term }) => cast(term, DOUBLE));
  const hasNan = overElements("exists", numbers, "x", (x) => isMissing(floatCell(x)));
  const size = sizeOfArray(elements);
  const middle = computedOnce(call("sort_array", numbers), "ordered", (ordered) => {
    const at = (twice: Term): Term =>
      call("get", ordered, cast(call("floor", call("/", twice, TWO)), size.type));
    const [low, high] = [at(call("-", size, ONE)), at(size)];
    return when(call("=", call("%", size, TWO), ONE), high, call("/", call("+", low, high), TWO));
  });
  return scalarOf(floatCell(when(or(hasNan, isNull(numbers)), NULL, middle)));
};

export const REDUCTIONS: Readonly<Record<string, Reduction>> = {
  argmax: positionOfExtreme(true),
  argmin: positionOfExtreme(false),
  max: extreme(true),
  mean: (elements, run) => scalarOf(floatCell(meanOf(elements, run))),
  median,
  min: extreme(false),
  std: (elements, run) => scalarOf(floatCell(call("sqrt", varianceOf(elements, run)))),
  sum,
  var: (elements, run) => scalarOf(floatCell(varianceOf(elements, run))),
};
