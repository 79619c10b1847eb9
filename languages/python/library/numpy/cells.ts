/** One element of a NumPy array or a pandas Series, with the dtype that decides how it computes. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  call,
  cast,
  double,
  integer,
  isNull,
  not,
  NULL,
  or,
  when,
} from "../../../../compiler/terms/build.js";
import { numberOf } from "../../../../compiler/terms/constants.js";
import { EXACT_IN_DOUBLE, isWithin, rangeOf } from "../../../../compiler/terms/ranges.js";
import { isNullLiteral, type Term } from "../../../../compiler/terms/term.js";
import { DOUBLE, FLOAT, INTEGRAL_BITS, isFloating, isIntegral } from "../../../../engine/types.js";
import { classOf, describe } from "../classes.js";

export interface Cell {
  readonly kind: "bool" | "int" | "float" | "str" | "datetime" | "object";
  /** NULL is the missing value. For a float, NULL and NaN mean the same. */
  readonly term: Term;
  readonly bits: number;
  /** A plain Python value, which takes the width of the other operand. */
  readonly isWeak?: boolean;
  /** In a batch with a missing value pandas holds these ints as floats, or these bools as objects. */
  readonly isLoose?: boolean;
  /** What an object is, where no term holds it. */
  readonly value?: Value;
}

export const NAN = double(NaN);
export const INFINITY = double(Infinity);

const KINDS: Readonly<Record<string, Cell["kind"]>> = {
  bool: "bool",
  int: "int",
  float: "float",
  str: "str",
  datetime: "datetime",
};

/** With the dtype that a column of the term's type has. */
export function cellOf(term: Term): Cell {
  const { type } = term;
  const bits = isIntegral(type) ? INTEGRAL_BITS[type.kind] : type.kind === "float" ? 32 : 64;
  return { kind: KINDS[classOf(term)] ?? "object", term, bits };
}

export function weakCell(value: Value): Cell {
  if (!isTerm(value))
    refuse(`${describe(value)} as an operand of NumPy or pandas has no translation`);
  return { ...cellOf(value), bits: 64, isWeak: true };
}

export function boolCell(term: Term): Cell {
  return { kind: "bool", term, bits: 8 };
}

/** A result that was computed in doubles. Rounding it to 32 bits equals computing in 32 bits. */
export function floatCell(term: Term, bits = 64): Cell {
  return { kind: "float", term: bits === 32 ? cast(term, FLOAT) : term, bits };
}

export function isNumeric({ kind }: Cell): boolean {
  return kind === "bool" || kind === "int" || kind === "float";
}

export function isMissing({ term }: Cell): Term {
  return isFloating(term.type) || isIntegral(term.type)
    ? or(isNull(term), call("isnan", term))
    : isNull(term);
}

export function isNanConstant({ term }: Cell): boolean {
  return Number.isNaN(numberOf(term));
}

export function isNoneCell(cell: Cell): boolean {
  return isNullLiteral(cell.term) && !cell.value;
}

/** The element with NULL for NaN. */
export function withoutNan({ term }: Cell): Term {
  if (!isFloating(term.type)) return term;
  return call("nanvl", term, term.type.kind === "float" ? cast(NULL, FLOAT) : NULL);
}

/** The element as a double, with NaN for NULL. */
export function withNan(cell: Cell, run: Run): Term {
  const term = cast(cell.term, DOUBLE);
  return run.isPossible(isNull(term)) ? call("coalesce", term, NAN) : term;
}

/** The width in which floats are computed from these operands. */
export function floatBits(cells: readonly Cell[]): number {
  const strong = cells.filter(({ isWeak }) => !isWeak);
  const isWide = ({ kind, bits }: Cell): boolean => bits >= (kind === "int" ? 32 : 64);
  if (!strong.some(({ kind }) => kind === "float") || strong.some(isWide)) return 64;
  if (strong.some(({ kind }) => kind === "int"))
    refuse("32-bit floats and narrow ints give a dtype that depends on the batch");
  // NumPy 1 widens for a constant that 32 bits can't hold, and NumPy 2 doesn't.
  const isHuge = ({ isWeak, term }: Cell): boolean =>
    isWeak === true && Math.abs(numberOf(term) ?? 0) > 3e38 && Number.isFinite(numberOf(term));
  if (cells.some(isHuge)) refuse("versions of NumPy disagree on a constant beyond 32-bit floats");
  return 32;
}

/** The element as a double, after rounding to the width in which it is used. */
export function operandOf(cell: Cell, bits: number): Term {
  const { term, isWeak } = cell;
  const constant = numberOf(term);
  if (bits === 32 && isWeak && (constant === null || Math.fround(constant) !== constant))
    return cast(cast(term, FLOAT), DOUBLE);
  return constant !== null && term.reads !== "columns" ? term : cast(term, DOUBLE);
}

/** An int that is a float in some batches must be the same number in all. */
export function checkExact({ kind, term, isLoose }: Cell, run: Run): void {
  if (kind === "int" && isLoose && !isWithin(rangeOf(term), EXACT_IN_DOUBLE))
    run.rely("small-integers");
}

/** Bools that are objects in some batches act as Python's there: `~True` is -2. */
export function checkPlainBool({ kind, isLoose }: Cell, run: Run): void {
  if (kind === "bool" && isLoose)
    run.assume("that no bool is missing, as pandas holds bools as objects in a batch with a NULL");
}

export function truthOf(cell: Cell, run: Run): Term {
  if (cell.kind === "bool") return cell.term;
  if (!isNumeric(cell)) refuse("the truth of these elements has no translation");
  return not(call("=", withNan(cell, run), integer(0)));
}

/** `then` where the test is TRUE, in the dtype that holds both. */
export function chooseCell(test: Term, then: Cell, otherwise: Cell, run: Run): Cell {
  const cells = [then, otherwise];
  const present = cells.filter((cell) => !isNoneCell(cell));
  const [first = then] = present;
  const strong = cells.filter(({ isWeak }) => !isWeak);
  const isLoose = present.length < 2 || cells.some((cell) => cell.isLoose);
  if (present.every(({ kind }) => kind === first.kind) && first.kind !== "float") {
    if (first.kind === "object") refuse("choosing between these elements has no translation");
    const bits = Math.max(...(strong.length > 0 ? strong : cells).map((cell) => cell.bits));
    return { kind: first.kind, term: when(test, then.term, otherwise.term), bits, isLoose };
  }
  if (!present.every(({ kind }) => kind === "int" || kind === "float")) {
    if (strong.length > 0) run.fit.unlikely();
    refuse("it mixes elements of different classes");
  }
  const bits = floatBits(present);
  const [a = NULL, b = NULL] = cells.map((cell) => cast(operandOf(cell, bits), DOUBLE));
  return floatCell(when(test, a, b), bits);
}
