/** What Arrow makes of the elements of a returned Series. NaN goes back as NULL, at any depth. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { array, call, cast, double, NULL, when } from "../../../../compiler/terms/build.js";
import { variable } from "../../../../compiler/terms/lambdas.js";
import { EXACT_IN_FLOAT, isWithin, rangeOf } from "../../../../compiler/terms/ranges.js";
import type { Term } from "../../../../compiler/terms/term.js";
import {
  type ArrayType,
  BIGINT,
  type DataType,
  isFloating,
  isIntegral,
  typeToDdl,
} from "../../../../engine/types.js";
import { classOf, describe, isNone } from "../classes.js";
import { mapItems, membersOf } from "../iteration.js";
import { isRowArray } from "../numpy/arrays.js";
import { mapCells, sampleOf } from "../numpy/elements.js";
import { type Cell, cellOf, checkExact, checkPlainBool, withoutNan } from "../numpy/cells.js";
import { isExactInDouble, isWhole } from "../numpy/ufuncs.js";
import { inferCell } from "./elements.js";

function noConversion(what: string, declared: DataType, run: Run): never {
  run.misfit("");
  return refuse(`it returns ${what} where ${typeToDdl(declared)} is declared`);
}

function conformNumber(cell: Cell, declared: DataType, run: Run): Term | null {
  const { kind, term } = cell;
  if (kind === "bool") checkPlainBool(cell, run);
  if (isFloating(declared)) {
    // Spark 4 fails on an int that the float can't hold exactly.
    if (kind === "int" && !isExactInDouble(term)) run.rely("small-integers");
    if (kind === "int" && declared.kind === "float" && !isWithin(rangeOf(term), EXACT_IN_FLOAT))
      run.assume("that every int result lies within ±2^24, beyond which Spark 4 fails on it");
    return cast(withoutNan(cell), declared);
  }
  if (!isIntegral(declared)) return null;
  if (declared.kind === "bigint") checkExact(cell, run);
  if (kind !== "float") return cast(term, declared);
  if (!isWhole(term)) {
    run.misfit(
      `that its floats are whole numbers: where ${typeToDdl(declared)} is declared, Spark 3 cuts off a fraction and Spark 4 fails`,
    );
  }
  return when(call("<=", call("abs", term), double(2 ** 63)), cast(term, BIGINT));
}

function conformList(value: Value, declared: ArrayType, run: Run): Term {
  if (isNone(value)) return NULL;
  if (isRowArray(value)) {
    if (run.isPossible(value.elements.hasNone))
      refuse("returning a NumPy array that may hold None has no translation");
    // Arrow takes a NumPy array only in the declared dtype.
    const { kind, bits } = sampleOf(value.elements);
    const wanted = cellOf(variable("element", [declared.element]));
    if (kind !== wanted.kind || (kind !== "bool" && bits !== wanted.bits))
      noConversion(`NumPy arrays of ${kind}`, declared, run);
    return mapCells(value.elements, (cell) => conformCell(cell, declared.element, run));
  }
  if (!["list", "tuple"].includes(classOf(value))) noConversion(describe(value), declared, run);
  const convert = (item: Value): Term => {
    const cell = inferCell(item, run);
    if (cell.kind === "bool" && declared.element.kind !== "boolean")
      noConversion("bools", declared.element, run);
    return cast(conformCell({ ...cell, isLoose: false }, declared.element, run), declared.element);
  };
  const whenPresent = (): Value => {
    const items = membersOf(value, run);
    if (items.kind === "sequence") return array(items.items.map(convert), declared.element);
    const converted = mapItems(items, "item", convert, run);
    return isTerm(converted) ? converted : array([], declared.element);
  };
  if (!isTerm(value)) return whenPresent() as Term;
  return run.branch(call("isnull", value), () => NULL, whenPresent) as Term;
}

function conformObject(value: Value, declared: DataType, run: Run): Term {
  if (declared.kind === "array") return cast(conformList(value, declared, run), declared);
  const cell = inferCell(value, run);
  if (!cell.value) return cast(conformCell(cell, declared, run), declared);
  if (isNone(value) || classOf(value) === "float") return NULL;
  const isPlain = isTerm(value) && ["date", "binary"].includes(declared.kind);
  if (isPlain && value.type.kind === declared.kind) return value;
  if (isTerm(value) && value.type.kind !== declared.kind)
    noConversion(describe(value), declared, run);
  return refuse(`returning ${describe(value)} from a pandas UDF has no translation`);
}

export function conformCell(cell: Cell, declared: DataType, run: Run): Term {
  const { kind, term } = cell;
  if (kind === "object") {
    if (term.kind === "parameter" && term.type.kind === "array" && declared.kind === "array")
      refuse("returning an array column from a pandas UDF has no translation");
    const value = cell.value ?? term;
    return run.each([value], ([only = NULL]) => conformObject(only, declared, run)) as Term;
  }
  if (kind === "datetime" && declared.kind === "timestamp")
    run.assume("that no time lies in the hour that a clock change repeats, where pandas picks one");
  if (term.type.kind === declared.kind && ["bool", "str", "datetime"].includes(kind)) return term;
  if (kind === "datetime" && declared.kind === "date") return cast(term, declared);
  const isNumber = kind === "int" || kind === "float" || kind === "bool";
  const result = isNumber ? conformNumber(cell, declared, run) : null;
  return result ?? noConversion(`a Series of ${kind}`, declared, run);
}
