/** Applies a function of elements to whatever holds them, and NumPy's scalars, which hold one. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { NULL, struct, when, field } from "../../../../compiler/terms/build.js";
import { constantOf } from "../../../../compiler/terms/constants.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { constantInteger, present, take } from "../arguments.js";
import { classOf, isNone, isNumber } from "../classes.js";
import type { PyObject } from "../domain.js";
import { type Cell, isNumeric, truthOf, weakCell, withNan, cellOf } from "./cells.js";
import { combine, COMPARING, ELEMENTWISE } from "./operators.js";
import { roundCell } from "./ufuncs.js";

export type OnCells = (cells: readonly Cell[], run: Run) => Cell;

/** A Series or an array. */
export interface Holder extends PyObject {
  /** Applies the function to operands of which this is one, and holds the result. */
  readonly spread: (operands: readonly Value[], apply: OnCells, run: Run) => Value;
}

interface Scalar extends PyObject {
  readonly scalar: Cell;
}

/** In a list or a loop, a scalar travels as a struct with this one field. */
export const SCALAR_FIELD = "_numpy";

/** What Python's own functions do with a NumPy scalar is what they do with its plain value. */
const AS_PLAIN = ["float", "int", "floor", "ceil", "str", "format"];

export function isHolder(value: Value): value is Holder {
  return value.kind === "native" && "spread" in value;
}

export function isScalar(value: Value): value is Scalar {
  return value.kind === "native" && "scalar" in value;
}

/** An operand that is the same for every element. */
export function singleCell(value: Value): Cell {
  return isScalar(value) ? value.scalar : weakCell(value);
}

export function onScalars(operands: readonly Value[], apply: OnCells, run: Run): Value {
  const cells = operands.map((operand) => singleCell(present(operand, run)));
  return scalarOf(apply(cells, run));
}

export function plainValue(cell: Cell, run: Run): Term {
  return cell.kind === "float" ? withNan(cell, run) : cell.term;
}

export function scalarOf(cell: Cell): Value {
  if (!isNumeric(cell)) refuse("a NumPy scalar that is no number has no translation");
  if (cell.kind === "float" && cell.bits < 64)
    refuse("versions of NumPy disagree on how its 32-bit scalars compute");
  const scalar = { ...cell, isWeak: false };
  if (cell.isLoose) return looseScalar(scalar);
  const name = cell.kind === "bool" ? "numpy.bool" : `numpy.${cell.kind}64`;
  const self: Scalar = {
    kind: "native",
    name,
    scalar,
    term: struct([[SCALAR_FIELD, scalar.term]]),
    merge: (test, other) =>
      isScalar(other) && other.name === name
        ? scalarOf({ ...scalar, term: when(test, scalar.term, other.scalar.term) })
        : null,
    truth: (run) => truthOf(scalar, run),
    asNumber: (run) => plainValue(scalar, run),
    operate: (operator, operands, run) => operateOnScalar(self, operator, operands, run),
    member: (attribute) => ({
      kind: "native",
      name: "method",
      call(args, run) {
        if (attribute === "round") return roundScalar(scalar, take(args, "=decimals?")[0], run);
        if (attribute !== "item" && attribute !== "tolist")
          refuse(`\`${name}.${attribute}\` has no translation`);
        take(args);
        return plainValue(scalar, run);
      },
    }),
    conform(declared, run) {
      run.misfit(
        `that Spark is meant to convert the result: it returns a ${name}, on which a pickled UDF fails`,
      );
      return run.semantics.conform(plainValue(scalar, run), declared, run);
    },
  };
  return self;
}

/** Null for any term but that of a scalar. */
export function storedScalarOf(term: Term): Value | null {
  const names = term.type.kind === "struct" ? term.type.fields.map(({ name }) => name) : [];
  if (names.join() !== SCALAR_FIELD) return null;
  return scalarOf({ ...cellOf(field(term, SCALAR_FIELD)), bits: 64 });
}

/** An int of an array column in a pandas UDF, whose dtype depends on the batch and on Spark. */
function looseScalar(cell: Cell): PyObject {
  const other = (): never =>
    refuse("the dtype of an int array in a pandas UDF depends on its batch");
  const self: PyObject = {
    kind: "native",
    name: "numpy.integer",
    truth: other,
    operate(operator, operands, run) {
      const isPlain = (each: Value): boolean =>
        each === self || (isNumber(each) && constantOf(each) !== null);
      if (!["==", "!="].includes(operator) || !operands.every(isPlain)) return other();
      const cells = operands.map((each) => (each === self ? cell : weakCell(each)));
      return scalarOf(combine(operator, cells, run));
    },
  };
  return self;
}

function roundScalar(cell: Cell, decimals: Value | undefined, run: Run): Value {
  const count = decimals ? constantInteger(decimals, "the number of decimals", run) : 0n;
  return scalarOf(roundCell(cell, Number(count), run));
}

function operateOnScalar(
  self: Scalar,
  operator: string,
  operands: readonly Value[],
  run: Run,
): Value | null {
  const [first = NULL, ...rest] = operands;
  if (operands.some(isHolder)) return null;
  if (operator === "round" && first === self && rest[0] && !isNone(rest[0]))
    return roundScalar(self.scalar, rest[0], run);
  if ([...AS_PLAIN, "round"].includes(operator) && first === self)
    return run.operate(operator, plainValue(self.scalar, run), ...rest);
  if (self.scalar.kind === "int" && first !== self && ["[]", "[:]"].includes(operator))
    return run.operate(operator, first, ...rest.map((x) => (isScalar(x) ? x.scalar.term : x)));
  if (!ELEMENTWISE.includes(operator)) return null;
  const list = operands.find((operand) => classOf(operand) === "list");
  // A list answers `*` itself, and takes nothing but an int.
  if (list && operator !== "*" && !COMPARING.includes(operator))
    return run.operate(`${operator} over a list`, ...operands);
  if (!operands.every((operand) => isScalar(operand) || isNumber(operand))) {
    if (operands.some((operand) => isTerm(operand) && operand.kind === "parameter"))
      run.fit.unlikely();
    return null;
  }
  const apply: OnCells = (cells) => combine(operator, cells, run);
  if (operator !== "==" && operator !== "!=") return onScalars(operands, apply, run);
  // None equals no number, just as a missing element equals none.
  const cells = operands.map(singleCell);
  return scalarOf(apply(cells, run));
}
