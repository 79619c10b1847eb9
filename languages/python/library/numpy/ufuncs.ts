/** NumPy's functions of single elements. */

import type { Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  and,
  applyIdiom,
  call,
  cast,
  double,
  fails,
  FALSE,
  holds,
  integer,
  isNull,
  not,
  NULL,
  or,
  when,
} from "../../../../compiler/terms/build.js";
import { numberOf } from "../../../../compiler/terms/constants.js";
import { EXACT_IN_DOUBLE, isWithin, rangeOf } from "../../../../compiler/terms/ranges.js";
import { argOf, type Idiom, isCall, type Term } from "../../../../compiler/terms/term.js";
import { BIGINT, DOUBLE, isFloating } from "../../../../engine/types.js";
import { isZero } from "../arithmetic.js";
import { describe } from "../classes.js";
import {
  boolCell,
  type Cell,
  checkExact,
  checkPlainBool,
  chooseCell,
  floatBits,
  floatCell,
  INFINITY,
  isMissing,
  isNumeric,
  NAN,
  operandOf,
  truthOf,
  weakCell,
  withNan,
  withoutNan,
} from "./cells.js";
import { combine } from "./operators.js";

export interface Ufunc {
  readonly arity: number;
  readonly apply: (cells: readonly Cell[], run: Run) => Cell;
}

const MISSING = floatCell(NAN);
/** Beyond this, NumPy's power of ten is itself rounded. */
const MOST_DECIMALS = 22;

function wholeFloat(name: "floor" | "ceil"): Idiom {
  return {
    name: `${name}_float`,
    doc: `np.${name}, which gives a float and keeps NaN and the infinities.`,
    parameters: [{ name: "x", type: DOUBLE }],
    expand: ([x = NULL]) =>
      when(call("<", call("abs", x), double(2 ** 53)), cast(call(name, x), DOUBLE), x),
  };
}

const [FLOOR, CEIL] = [wholeFloat("floor"), wholeFloat("ceil")];

/** Whether every finite value of a float is a whole number. */
export function isWhole(term: Term): boolean {
  if (term.kind === "cast") return !isFloating(argOf(term, 0).type) || isWhole(argOf(term, 0));
  return isCall(term, "rint") || (term.kind === "idiom" && [FLOOR, CEIL].includes(term.idiom));
}

function expectNumeric(cells: readonly Cell[], run: Run): void {
  if (!cells.every(isNumeric)) {
    run.fit.unlikely();
    refuse("this function of NumPy has no translation for anything but numbers");
  }
  if (cells.some(({ kind, term }) => kind === "bool" && term.kind === "parameter"))
    run.fit.unlikely();
  cells.forEach((cell) => {
    checkPlainBool(cell, run);
  });
}

function onFloats(arity: number, compute: (x: Term, y: Term, run: Run) => Term): Ufunc {
  const apply: Ufunc["apply"] = (cells, run) => {
    expectNumeric(cells, run);
    if (cells.some(({ kind }) => kind === "bool")) run.fit.unlikely();
    if (cells.some(({ kind, bits }) => kind === "bool" || bits < 32))
      refuse("NumPy computes this in 16 or 32 bits for bools and narrow ints");
    const bits = floatBits(cells);
    const [x = NULL, y = NULL] = cells.map((cell) => cast(operandOf(cell, bits), DOUBLE));
    return floatCell(compute(x, y, run), bits);
  };
  return { arity, apply };
}

/** Spark's logarithms are NULL at their pole, and below it, which stands for NaN here. */
function logarithm(name: string, pole = 0): Ufunc {
  return onFloats(1, (x) => when(call("=", x, integer(pole)), double(-Infinity), call(name, x)));
}

function rounding(compute: (x: Term) => Term): Ufunc {
  const onOthers = onFloats(1, compute);
  const apply: Ufunc["apply"] = (cells, run) => {
    // NumPy 1 gives a float for an int and NumPy 2 an int.
    if (cells[0]?.kind === "int") run.fit.unlikely();
    if (cells[0]?.kind === "int") run.assume("that NumPy rounds an int to a float, as before 2.1");
    return onOthers.apply(cells, run);
  };
  return { arity: 1, apply };
}

function test(compute: (cell: Cell, x: Term) => Term): Ufunc {
  const apply: Ufunc["apply"] = ([cell = MISSING], run) => {
    if (cell.isWeak && !isNumeric(cell))
      run.mistyped("TypeError", `NumPy tests numbers, not ${describe(cell.term)}`, cell.term);
    expectNumeric([cell], run);
    return boolCell(holds(compute(cell, call("abs", cast(cell.term, DOUBLE)))));
  };
  return { arity: 1, apply };
}

function operator(symbol: string, arity = 2): Ufunc {
  return { arity, apply: (cells, run) => combine(symbol, cells, run) };
}

function logical(arity: number, compute: (...tests: Term[]) => Term): Ufunc {
  const apply: Ufunc["apply"] = (cells, run) => {
    cells.forEach((cell) => {
      checkPlainBool(cell, run);
    });
    return boolCell(compute(...cells.map((cell) => truthOf(cell, run))));
  };
  return { arity, apply };
}

/** `least` or `greatest` of the elements that aren't missing. */
export function extreme(name: string, a: Cell, b: Cell, run: Run): Cell {
  expectNumeric([a, b], run);
  const common = chooseCell(isNull(a.term), a, b, run);
  const parts = [a, b].map((cell) =>
    withoutNan(common.kind === "float" ? floatCell(operandOf(cell, common.bits)) : cell),
  );
  const term = call(name, ...parts);
  return common.kind === "float" ? floatCell(cast(term, DOUBLE), common.bits) : { ...common, term };
}

function propagating(name: string): Ufunc {
  const apply: Ufunc["apply"] = ([a = MISSING, b = MISSING], run) => {
    const result = extreme(name, a, b, run);
    return { ...result, term: when(fails(or(isMissing(a), isMissing(b))), result.term) };
  };
  return { arity: 2, apply };
}

/** NumPy scales by a power of ten, rounds halves to even, and scales back. */
export function roundCell(cell: Cell, decimals: number, run: Run): Cell {
  expectNumeric([cell], run);
  if (cell.kind === "int" && decimals >= 0) return { ...cell, isWeak: false };
  if (cell.kind !== "float" || Math.abs(decimals) > MOST_DECIMALS)
    refuse("this rounding has no translation");
  const rint = (x: Cell): Cell => floatCell(call("rint", cast(x.term, DOUBLE)), x.bits);
  if (decimals === 0) return rint(cell);
  const size = Math.abs(decimals);
  const scale = weakCell(size < 10 ? integer(10 ** size) : double(Number(`1e${size}`)));
  const [there, back] = decimals > 0 ? ["*", "/"] : ["/", "*"];
  return combine(back, [rint(combine(there, [cell, scale], run)), scale], run);
}

/** A number as another numeric dtype. `onMissing` is asked where an int can't hold it. */
export function convertCell(
  cell: Cell,
  wanted: Pick<Cell, "kind" | "bits">,
  onMissing: (rows: Term) => void,
  run: Run,
): Cell {
  if (wanted.kind === "float") return floatCell(cast(cell.term, DOUBLE), wanted.bits);
  checkPlainBool(cell, run);
  if (wanted.kind === "bool") return boolCell(truthOf(cell, run));
  checkExact(cell, run);
  const isFinite = call("<=", call("abs", cast(cell.term, DOUBLE)), double(2 ** 63));
  const whole = cast(cell.term, BIGINT);
  const term = cell.kind === "float" ? when(isFinite, whole) : whole;
  onMissing(isNull(term));
  const limit = 2n ** BigInt(wanted.bits - 1);
  if (!isWithin(rangeOf(term), { least: -limit, most: limit - 1n }))
    run.assume(`that every number that it converts fits in ${wanted.bits} bits`);
  return { kind: "int", term, bits: wanted.bits };
}

const fmod: Ufunc["apply"] = (cells, run) => {
  expectNumeric(cells, run);
  if (!cells.some(({ kind }) => kind === "float")) refuse("`fmod` on ints has no translation");
  return onFloats(2, (x, y) => when(not(isZero(y)), call("%", x, y))).apply(cells, run);
};

const sign: Ufunc["apply"] = ([cell = MISSING], run) => {
  const result = onFloats(1, (x) => call("signum", x)).apply([cell], run);
  return cell.kind === "int" ? { ...cell, isWeak: false, term: cast(result.term, BIGINT) } : result;
};

const SAME_IN_SPARK = "sqrt cbrt exp expm1 sin cos tan sinh cosh tanh radians degrees rint";

export const UFUNCS: Readonly<Record<string, Ufunc>> = {
  ...Object.fromEntries(
    SAME_IN_SPARK.split(" ").map((name) => [name, onFloats(1, (x) => call(name, x))]),
  ),
  arcsin: onFloats(1, (x) => call("asin", x)),
  arccos: onFloats(1, (x) => call("acos", x)),
  arctan: onFloats(1, (x) => call("atan", x)),
  arctan2: onFloats(2, (y, x) => call("atan2", y, x)),
  deg2rad: onFloats(1, (x) => call("radians", x)),
  rad2deg: onFloats(1, (x) => call("degrees", x)),
  hypot: onFloats(2, (x, y, run) =>
    call("hypot", withNan(floatCell(x), run), withNan(floatCell(y), run)),
  ),
  fabs: onFloats(1, (x) => call("abs", x)),
  log: logarithm("ln"),
  log2: logarithm("log2"),
  log10: logarithm("log10"),
  log1p: logarithm("log1p", -1),
  floor: rounding((x) => applyIdiom(FLOOR, x)),
  ceil: rounding((x) => applyIdiom(CEIL, x)),
  isnan: test((cell) => (cell.kind === "bool" ? FALSE : isMissing(cell))),
  isinf: test((_, size) => call("=", size, INFINITY)),
  isfinite: test((_, size) => call("<", size, INFINITY)),
  abs: operator("abs", 1),
  absolute: operator("abs", 1),
  negative: operator("neg", 1),
  square: { arity: 1, apply: (cells, run) => combine("*", [...cells, ...cells], run) },
  sign: { arity: 1, apply: sign },
  add: operator("+"),
  subtract: operator("-"),
  multiply: operator("*"),
  divide: operator("/"),
  true_divide: operator("/"),
  floor_divide: operator("//"),
  mod: operator("%"),
  remainder: operator("%"),
  power: operator("**"),
  fmod: { arity: 2, apply: fmod },
  maximum: propagating("greatest"),
  minimum: propagating("least"),
  fmax: { arity: 2, apply: ([a = MISSING, b = MISSING], run) => extreme("greatest", a, b, run) },
  fmin: { arity: 2, apply: ([a = MISSING, b = MISSING], run) => extreme("least", a, b, run) },
  logical_and: logical(2, and),
  logical_or: logical(2, or),
  logical_not: logical(1, fails),
};

export function isExactInDouble(term: Term): boolean {
  return isWithin(rangeOf(term), EXACT_IN_DOUBLE);
}

/** An operator on arrays. They take a power of a half as a square root, which differs at -inf. */
export function combineMany(symbol: string, cells: readonly Cell[], run: Run): Cell {
  const [base, exponent] = cells;
  const isRoot = symbol === "**" && exponent?.isWeak && numberOf(exponent.term) === 0.5;
  if (!isRoot || base?.kind !== "float") return combine(symbol, cells, run);
  return floatCell(call("sqrt", cast(base.term, DOUBLE)), base.bits);
}
