/** NumPy's operators on elements. Floats never raise, and ints wrap. */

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
  not,
  NULL,
  or,
  when,
} from "../../../../compiler/terms/build.js";
import { integerOf, numberOf } from "../../../../compiler/terms/constants.js";
import { isWithin, rangeOf } from "../../../../compiler/terms/ranges.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { BIGINT, DOUBLE, INT } from "../../../../engine/types.js";
import { DIGITS_IN_DOUBLE } from "../any-type.js";
import { compareExactly } from "../comparisons.js";
import { integerStep, isZero, negate } from "../arithmetic.js";
import { FLOOR_DIVIDE, FLOOR_DIVIDE_FLOATS, MODULO } from "../division.js";
import {
  boolCell,
  type Cell,
  checkExact,
  checkPlainBool,
  floatBits,
  floatCell,
  INFINITY,
  isNanConstant,
  isNoneCell,
  isNumeric,
  NAN,
  operandOf,
} from "./cells.js";

export const COMPARING = ["==", "!=", "<", "<=", ">", ">="];
export const ELEMENTWISE = [...COMPARING, ..."+ - * / // % ** & | ^ neg pos ~ abs".split(" ")];

const LARGEST_UNROLLED_POWER = 8n;
const PAIR = [
  { name: "a", type: DOUBLE },
  { name: "b", type: DOUBLE },
];

const TRUE_DIVIDE: Idiom = {
  name: "true_divide",
  doc: "a / b as in NumPy, where a zero divisor gives an infinity or NaN.",
  parameters: PAIR,
  expand: ([a = NULL, b = NULL]) =>
    when(isZero(b), call("*", a, call("pow", b, integer(-1))), call("/", a, b)),
  shorten: ([a = NULL, b = NULL]) => (numberOf(b) ? call("/", a, b) : null),
};

const FLOAT_POWER: Idiom = {
  name: "float_power",
  doc: "a ** b as in NumPy, where NaN ** 0 and 1 ** NaN are 1.",
  parameters: PAIR,
  expand([a = NULL, b = NULL]) {
    const isEndless = and(call("=", a, integer(-1)), call("=", call("abs", b), INFINITY));
    return when(or(isZero(b), call("=", a, integer(1)), isEndless), double(1), call("pow", a, b));
  },
  shorten([a = NULL, b = NULL]) {
    const [base, exponent] = [numberOf(a), numberOf(b)];
    const isPlainExponent = exponent !== null && exponent !== 0 && Number.isFinite(exponent);
    return isPlainExponent ? call("pow", a, b) : base === 1 ? double(1) : null;
  },
};

function trueDivide(a: Term, b: Term): Term {
  return applyIdiom(TRUE_DIVIDE, cast(a, DOUBLE), b);
}

function onFloats(operator: string, cells: readonly Cell[]): Cell {
  const bits = floatBits(cells);
  const [left = NULL, b = NULL] = cells.map((cell) => operandOf(cell, bits));
  const a = b.type.kind === "double" ? left : cast(left, DOUBLE);
  if (bits === 32 && (operator === "//" || operator === "%"))
    refuse(`\`${operator}\` on 32-bit floats has no translation`);
  switch (operator) {
    case "/":
      return floatCell(trueDivide(a, b), bits);
    case "//": {
      const whole = applyIdiom(FLOOR_DIVIDE_FLOATS, cast(a, DOUBLE), cast(b, DOUBLE));
      return floatCell(when(isZero(b), trueDivide(a, b), whole));
    }
    case "%":
      return floatCell(applyIdiom(MODULO, a, b));
    case "**":
      return floatCell(applyIdiom(FLOAT_POWER, a, b), bits);
    default:
      return floatCell(call(operator, a, b), bits);
  }
}

/** An int result, which is exact only where it neither wraps nor is rounded as a float. */
function integerCell(term: Term, operands: readonly Cell[], run: Run): Cell {
  const widths = operands.filter((cell) => cell.kind === "int" && !cell.isWeak);
  const bits = widths.length > 0 ? Math.max(...widths.map((cell) => cell.bits)) : 64;
  const limit = 2n ** BigInt(bits - 1);
  if (!isWithin(rangeOf(term), { least: -limit, most: limit - 1n }))
    run.assume(`that no arithmetic on a column leaves its ${bits} bits, where NumPy wraps around`);
  const isLoose = operands.some((cell) => cell.isLoose);
  const result: Cell = { kind: "int", term, bits, isLoose };
  if (bits === 64)
    [...operands, result].forEach((cell) => {
      checkExact(cell, run);
    });
  return result;
}

function onIntegers(operator: string, cells: readonly Cell[], run: Run): Cell {
  const [a = NULL, b = NULL] = cells.map(({ term, kind }) =>
    kind === "bool" ? cast(term, INT) : term,
  );
  if ((operator === "//" || operator === "%") && run.isPossible(isZero(b)))
    run.assume("that no int is divided by zero, which pandas and NumPy answer differently");
  switch (operator) {
    case "//": {
      const quotient = applyIdiom(FLOOR_DIVIDE, a, b);
      // A quotient by a positive number is no larger than its dividend.
      const cell = integerCell(rangeOf(b).least > 0n ? a : negate(a), cells, run);
      return { ...cell, term: quotient };
    }
    case "%":
      return integerCell(applyIdiom(MODULO, a, b), cells, run);
    case "**": {
      const count = integerOf(b);
      if (count === null || count < 1n || count > LARGEST_UNROLLED_POWER)
        refuse("this power of ints has no translation");
      const factors = Array.from({ length: Number(count) }, () => a);
      const product = factors.reduce((x, y) => integerStep("*", x, y));
      return integerCell(product, cells, run);
    }
    default:
      return integerCell(integerStep(operator, a, b), cells, run);
  }
}

function compareNumbers(operator: string, a: Cell, b: Cell, run: Run): Term {
  if (isNanConstant(a) || isNanConstant(b)) return FALSE;
  const cells = [a, b];
  const isSmall = ({ term }: Cell): boolean => Math.abs(numberOf(term) ?? Infinity) < 2 ** 53;
  const hasFloat = cells.some(({ kind }) => kind === "float");
  if (!hasFloat && !cells.some(isSmall))
    cells.forEach((cell) => {
      checkExact(cell, run);
    });
  const bits = floatBits(cells);
  const [x = NULL, y = NULL] = cells.map((cell) =>
    hasFloat ? operandOf(cell, bits) : cell.kind === "bool" ? cast(cell.term, INT) : cell.term,
  );
  // Spark's NaN is the largest number, and equals itself.
  const larger = operator.startsWith("<") || (operator === "=" && numberOf(y) !== null) ? y : x;
  return and(call(operator, x, y), not(call("isnan", larger)));
}

function compare(operator: string, a: Cell, b: Cell, run: Run): Term {
  if (operator === "!=") return fails(compare("==", a, b, run));
  const symbol = operator === "==" ? "=" : operator;
  const isExact = ({ term }: Cell): boolean =>
    term.type.kind === "decimal" || integerOf(term) !== null;
  if (isExact(a) && isExact(b)) return holds(call(symbol, a.term, b.term));
  const isShort = a.term.type.kind === "decimal" && a.term.type.precision <= DIGITS_IN_DOUBLE;
  if (isShort && b.isWeak && b.kind === "float" && Number.isFinite(numberOf(b.term)))
    return holds(compareExactly(symbol, a.term, b.term));
  if (isNumeric(a) && isNumeric(b)) {
    if (
      a.kind !== b.kind &&
      [a, b].some(({ kind, term }) => kind === "bool" && term.kind === "parameter")
    )
      run.fit.unlikely();
    if (symbol !== "=")
      [a, b].forEach((cell) => {
        checkPlainBool(cell, run);
      });
    return holds(compareNumbers(symbol, a, b, run));
  }
  if (a.kind === "str" && b.kind === "str") return holds(call(symbol, a.term, b.term));
  if (symbol === "=" && (isNoneCell(a) || isNoneCell(b))) return FALSE;
  return unlike(operator, [a, b], run);
}

function unlike(operator: string, cells: readonly Cell[], run: Run): never {
  const kinds = cells.map(({ kind }) => kind).join(" and ");
  const isDecimal = ({ term }: Cell): boolean => term.type.kind === "decimal";
  const areNumbers = cells.every((cell) => isNumeric(cell) || isDecimal(cell));
  const isMixed = cells.some(isDecimal) && cells.some(({ kind }) => kind === "float");
  const areAlike = cells.length > 1 && cells.every(({ kind }) => kind === cells[0]?.kind);
  const isMeant = areNumbers ? !isMixed || COMPARING.includes(operator) : areAlike;
  if (!isMeant) run.fit.unlikely();
  return refuse(`\`${operator}\` on elements of dtype ${kinds} has no translation`);
}

function onBools(operator: string, a: Term, b: Term): Term | null {
  if (operator === "&" || operator === "*") return and(a, b);
  if (operator === "|" || operator === "+") return or(a, b);
  return operator === "^" ? not(call("=", a, b)) : null;
}

function unary(operator: string, cell: Cell, run: Run): Cell {
  const { kind, term, bits } = cell;
  if (kind === "bool" && operator === "~") return boolCell(not(term));
  if ((kind !== "int" && kind !== "float") || operator === "~") {
    if (kind === "float") run.fit.unlikely();
    return unlike(operator, [cell], run);
  }
  if (operator === "pos") return { ...cell, isWeak: false };
  const name = operator === "abs" ? "abs" : "negative";
  if (kind === "float") return floatCell(call(name, cast(term, DOUBLE)), bits);
  return integerCell(call(name, cast(term, BIGINT)), [cell], run);
}

export function combine(operator: string, cells: readonly Cell[], run: Run): Cell {
  const [a = floatCell(NAN), b] = cells;
  if (b && COMPARING.includes(operator)) return boolCell(compare(operator, a, b, run));
  if (cells.some(({ kind, isLoose }) => kind === "bool" && isLoose)) {
    cells.forEach((cell) => {
      checkPlainBool(cell, run);
    });
    if (!"&|^~".includes(operator)) run.fit.unlikely();
  }
  if (!b) return unary(operator, a, run);
  if (operator === "+" && a.kind === "str" && b.kind === "str")
    return { kind: "str", term: call("concat", a.term, b.term), bits: 64 };
  if (!isNumeric(a) || !isNumeric(b)) return unlike(operator, cells, run);
  if (a.kind === "bool" && b.kind === "bool")
    return boolCell(onBools(operator, a.term, b.term) ?? unlike(operator, cells, run));
  if (["&", "|", "^"].includes(operator)) {
    run.fit.unlikely();
    return unlike(operator, cells, run);
  }
  const isFloat = operator === "/" || a.kind === "float" || b.kind === "float";
  return isFloat ? onFloats(operator, cells) : onIntegers(operator, cells, run);
}
