/** Between the elements of a Series and the Python values that a function takes and gives. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { orRefusal, Refusal, refuse } from "../../../../compiler/refusal.js";
import {
  bool,
  call,
  cast,
  FALSE,
  integer,
  isNull,
  NULL,
  when,
} from "../../../../compiler/terms/build.js";
import { numberOf } from "../../../../compiler/terms/constants.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { DOUBLE } from "../../../../engine/types.js";
import { expectInteger } from "../arguments.js";
import { classOf, isNone } from "../classes.js";
import type { PyObject } from "../domain.js";
import { collectionOf } from "../storage.js";
import { rowArrayOf, unknownMember } from "../numpy/arrays.js";
import { type Cell, cellOf, NAN } from "../numpy/cells.js";
import { isScalar } from "../numpy/elementwise.js";
import { itemAt } from "../subscripts.js";
import { holdsFloats, isPandas3 } from "./batches.js";
import { NOT_A_TIME, timestampOf } from "./stamps.js";

/** An error on one row fails its whole batch, so a handler around it would change other rows. */
export function forWholeBatch<Result extends Value>(compute: () => Result, run: Run): Result {
  if (run.handlers > 0 && run.trace(compute).exits.length > 0)
    refuse("an error on one row would send its whole batch to the handler");
  return compute();
}

/** Calls `use` on the element as Python sees it. */
export function withElement(cell: Cell, use: (element: Value) => Value, run: Run): Value {
  const { kind, term, value } = cell;
  if (value) return use(value);
  if (kind === "datetime") return withTimestamp(term, use, run);
  if (isColumnOfObjects(cell) && term.type.kind === "array")
    return run.branch(
      isNull(term),
      () => asAccident(() => use(NULL), run),
      () => use(arrayOfColumn(term, run)),
    );
  if (kind === "object" && term.type.kind === "map")
    return use(run.refuseLater("a map column in a pandas UDF has no translation", term));
  const isFloat = kind === "float" || (kind === "int" && cell.isLoose && holdsFloats(term, run));
  const whenMissing = (): Value => {
    const isNan = kind === "int" || kind === "float" || (kind !== "bool" && isPandas3(run));
    return asAccident(() => use(isNan && !isColumnOfObjects(cell) ? NAN : NULL), run);
  };
  return run.branch(isNull(term), whenMissing, () => use(isFloat ? cast(term, DOUBLE) : term));
}

function withTimestamp(term: Term, use: (element: Value) => Value, run: Run): Value {
  const asStamp = (): Value =>
    run.branch(
      isNull(term),
      () => use(NOT_A_TIME),
      () => use(timestampOf(term)),
    );
  // Where it does more than read fields, a datetime may still show that the type is a wrong guess.
  const tried = orRefusal(() => run.trace(asStamp));
  const readsFields =
    !(tried instanceof Refusal) && alternativesOf(tried.end?.value ?? NULL).every(isTerm);
  return readsFields
    ? asStamp()
    : use(run.refuseLater("this use of a pandas Timestamp has no translation", term));
}

/** An array column arrives as NumPy arrays, in which a NULL number is NaN. */
function arrayOfColumn(list: Term, run: Run): Value {
  const { kind } = cellOf(call("get", list, integer(0)));
  if (kind === "int" || kind === "float") {
    const cellAt = (element: Term): Cell => ({ ...cellOf(element), isLoose: kind === "int" });
    const numbers = rowArrayOf({ list, cellAt, hasNone: FALSE });
    return kind === "float" ? numbers : asOnlyItems(list, numbers.iterate);
  }
  if (kind === "bool") run.fit.unlikely();
  if (kind !== "str") refuse("an array column of this type in a pandas UDF has no translation");
  return asOnlyItems(list, () => collectionOf(list));
}

function asOnlyItems(list: Term, iterate: PyObject["iterate"]): PyObject {
  const other = (run: Run): never => {
    run.fit.unlikely();
    return refuse("this use of an array column in a pandas UDF has no translation");
  };
  return {
    kind: "native",
    name: "numpy.ndarray",
    ...(iterate && { iterate }),
    truth: other,
    member: unknownMember,
    operate(operator, [first = NULL, second = NULL], run) {
      if (operator === "len") return call("array_size", list);
      if (operator === "is" || operator === "is not") return null;
      const isIndexed = operator === "[]" && first.kind === "native" && iterate;
      return isIndexed ? itemAt(iterate(run), expectInteger(second, run), run) : other(run);
    },
  };
}

function isColumnOfObjects({ kind, term }: Cell): boolean {
  return kind === "object" && term.kind === "parameter";
}

/** A type error on the missing value alone says nothing about the column's type. */
function asAccident(compute: () => Value, run: Run): Value {
  const { onMistyped, penalty } = run.fit;
  const caughtBefore = run.fit.caught.length;
  run.fit.onMistyped = () => undefined;
  try {
    return run.intercept(
      compute,
      (outcome) => outcome.kind === "throw" && outcome.mistyped !== null,
      (outcome) => run.throw(outcome.kind === "throw" ? outcome.error : "TypeError"),
    );
  } finally {
    run.fit.onMistyped = onMistyped;
    run.fit.penalty = penalty;
    run.fit.caught.length = caughtBefore;
  }
}

function alternativesOf(value: Value): Value[] {
  return value.kind === "choice" ? [value.then, value.otherwise].flatMap(alternativesOf) : [value];
}

function isMissingValue(value: Value): boolean {
  return isNone(value) || (isTerm(value) && Number.isNaN(numberOf(value)));
}

function plain(value: Value): Value {
  return isScalar(value) ? value.scalar.term : value;
}

/** Python values as the elements of a Series, whose dtype pandas infers from them. */
export function inferCell(value: Value, run: Run): Cell {
  const all = alternativesOf(value).map(plain);
  const classes = new Set(all.filter((each) => !isMissingValue(each)).map(classOf));
  const isFloat = classes.has("float") && [...classes].every((name) => /^(int|float)$/.test(name));
  const [only = ""] = classes;
  const isUniform = classes.size === 1 && ["int", "bool", "str"].includes(only);
  if (!isFloat && !isUniform) return { kind: "object", term: NULL, bits: 64, value };
  const join = (part: Value): Term => {
    if (part.kind === "choice") return when(part.when, join(part.then), join(part.otherwise));
    const term = plain(part) as Term;
    return isMissingValue(term) ? NULL : isFloat ? cast(term, DOUBLE) : term;
  };
  const term = join(value);
  return { ...cellOf(term), bits: 64, isLoose: run.isPossible(isNull(term)) };
}

export function isMissingElement(value: Value): Term {
  if (value.kind === "choice")
    return when(value.when, isMissingElement(value.then), isMissingElement(value.otherwise));
  const term = plain(value);
  if (!isTerm(term)) return bool(term === NOT_A_TIME);
  const isNumber = ["int", "float"].includes(classOf(term));
  return isNumber ? call("or", isNull(term), call("isnan", term)) : isNull(term);
}

export function applyToCell(cell: Cell, use: (element: Value) => Value, run: Run): Cell {
  return inferCell(
    forWholeBatch(() => withElement(cell, use, run), run),
    run,
  );
}
