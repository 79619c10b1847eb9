/** NumPy's functions on elements, for scalars, arrays and Series alike. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  bool,
  call,
  cast,
  double,
  FALSE,
  integer,
  not,
  NULL,
} from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { DOUBLE } from "../../../../engine/types.js";
import { constantInteger, take } from "../arguments.js";
import { isNone } from "../classes.js";
import type { Builtin, Domain, Operator } from "../domain.js";
import { constantCell } from "../pandas/changes.js";
import { BATCH_SIZE } from "../pandas/batch-size.js";
import { isSeries, seriesOf } from "../pandas/series.js";
import {
  assumeList,
  elementsOf,
  isListLike,
  isRowArray,
  numbersOf,
  quantify,
  reduceArray,
  rowArrayOf,
  spreadOverArrays,
} from "./arrays.js";
import { type Elements, sampleOf, sizeOfArray } from "./elements.js";
import { type Cell, checkPlainBool, chooseCell, floatCell, NAN, truthOf } from "./cells.js";
import { dtypeOf } from "./dtypes.js";
import { isHolder, type OnCells, onScalars, scalarOf, storedScalarOf } from "./elementwise.js";
import { combine, ELEMENTWISE } from "./operators.js";
import { floatSum } from "./reductions.js";
import { roundCell, type Ufunc, UFUNCS } from "./ufuncs.js";

const MISSING = floatCell(NAN);

function elementwise(operands: readonly Value[], apply: OnCells, run: Run): Value {
  const holder = operands.find(isHolder);
  if (holder) return holder.spread(operands, apply, run);
  return (operands.some(isListLike) ? spreadOverArrays : onScalars)(operands, apply, run);
}

/** These functions don't raise on a None in an array, as the others do. */
function checkNoNone(operands: readonly Value[], run: Run): void {
  const arrays = operands.filter((each) => isRowArray(each) || isListLike(each));
  if (arrays.some((each) => run.isPossible(elementsOf(each, run).hasNone)))
    refuse("this use of a NumPy array that may hold None has no translation");
}

function ufunc(name: string, { arity, apply }: Ufunc): Builtin {
  return (args, run) => {
    const operands = take(args, ...Array<string>(arity).fill("x"));
    if (name.startsWith("logical")) {
      if (!operands.some(isHolder)) refuse(`\`np.${name}\` of plain values has no translation`);
      checkNoNone(operands, run);
    }
    return elementwise(operands, apply, run);
  };
}

const newArray: Builtin = (args, run) => {
  const [source, dtype] = take(args, "object", "=dtype?");
  if (isSeries(source) && !dtype) return seriesOf(source.cell, "numpy.ndarray");
  const elements = elementsOf(source, run);
  if (!dtype) return rowArrayOf(elements);
  const { kind, bits } = dtypeOf(dtype, run);
  if (kind !== "float" || bits < 64) refuse("an array of this dtype has no translation");
  assumeList(elements, run);
  // None becomes NaN.
  const cellAt: Elements["cellAt"] = (element, index) =>
    floatCell(cast(elements.cellAt(element, index).term, DOUBLE));
  return rowArrayOf({ list: elements.list, cellAt, hasNone: FALSE });
};

function reduction(name: string): Builtin {
  return (args, run) => {
    const [source] = take(args, "=a");
    if (isSeries(source)) refuse("it works across the rows of a batch");
    return reduceArray(name, source, run);
  };
}

/** The sum of the products, which BLAS adds in an order of its own. */
function dotProduct(left: Value, right: Value, run: Run): Term {
  const [a, b] = [numbersOf(left, run), numbersOf(right, run)];
  run.throwIf(not(call("=", sizeOfArray(a), sizeOfArray(b))), "ValueError");
  const cellAt: Elements["cellAt"] = (element, index) => {
    const other = b.cellAt(a.list === b.list ? element : call("get", b.list, index), index);
    const factors = [a.cellAt(element, index), other].map(({ term }) => cast(term, DOUBLE));
    return floatCell(call("*", ...factors));
  };
  run.assume("that the last bits of a sum of floats don't matter, as NumPy adds in its own order");
  return floatSum({ ...a, cellAt }, run);
}

const dot: Builtin = (args, run) => {
  const [a, b] = take(args, "a", "b");
  if ([a, b].every((each) => sampleOf(elementsOf(each, run)).kind !== "float"))
    refuse("`np.dot` of ints has no translation");
  return scalarOf(floatCell(dotProduct(a, b, run)));
};

const norm: Builtin = (args, run) => {
  const [x] = take(args, "x");
  return scalarOf(floatCell(call("sqrt", dotProduct(x, x, run))));
};

const round: Builtin = (args, run) => {
  const [value, decimals = integer(0)] = take(args, "=a", "=decimals?");
  const count = Number(constantInteger(decimals, "the number of decimals", run));
  return elementwise([value], ([cell = MISSING]) => roundCell(cell, count, run), run);
};

const clip: Builtin = (args, run) => {
  const [value, low, high] = take(args, "=a", "=a_min", "=a_max");
  if (isSeries(value) && value.name === "Series")
    return run.call(value.member?.("clip", run) ?? NULL, {
      positional: [low, high],
      named: new Map(),
    });
  const bound = (inner: Value, limit: Value, name: string): Value =>
    isNone(limit)
      ? inner
      : elementwise([inner, limit], UFUNCS[name]?.apply ?? (() => MISSING), run);
  return bound(bound(value, low, "maximum"), high, "minimum");
};

/** These give an array even for a Series, and one of no dimensions for scalars. */
function choosing(operands: readonly Value[], apply: OnCells, run: Run): Value {
  if (!operands.some(isHolder)) refuse("an array of no dimensions has no translation");
  checkNoNone(operands, run);
  const result = elementwise(operands, apply, run);
  return isSeries(result) ? seriesOf(result.cell, "numpy.ndarray") : result;
}

const where: Builtin = (args, run) =>
  choosing(
    take(args, "condition", "x", "y"),
    ([test = MISSING, then = MISSING, otherwise = MISSING]) =>
      chooseCell(truthOf(test, run), then, otherwise, run),
    run,
  );

const select: Builtin = (args, run) => {
  const [tests, choices, fallback = integer(0)] = take(
    args,
    "=condlist",
    "=choicelist",
    "=default?",
  );
  if (
    tests.kind !== "sequence" ||
    choices.kind !== "sequence" ||
    tests.items.length !== choices.items.length
  )
    refuse("this call of `np.select` has no translation");
  const count = tests.items.length;
  const apply: OnCells = (cells) =>
    cells.slice(0, count).reduceRight(
      (rest: Cell, test, i) => {
        if (test.kind !== "bool") run.throw("TypeError");
        checkPlainBool(test, run);
        return chooseCell(test.term, cells[count + i] ?? MISSING, rest, run);
      },
      cells.at(-1) ?? MISSING,
    );
  return choosing([...tests.items, ...choices.items, fallback], apply, run);
};

/** An array of one constant, for each row of a batch. */
function filled(constant: number | null): Builtin {
  return (args, run) => {
    const [shape, second, third] =
      constant === null
        ? take(args, "shape", "=fill_value", "=dtype?")
        : take(args, "shape", "=dtype?");
    if (shape !== BATCH_SIZE) refuse("a NumPy array of this shape has no translation");
    const cell = constantCell(constant === null ? (second ?? NULL) : double(constant));
    const dtype = constant === null ? third : second;
    const wanted = dtype ? dtypeOf(dtype, run) : cell;
    const isSame = wanted.kind === cell.kind && (cell.kind === "bool" || wanted.bits === 64);
    if (isSame && cell.kind !== "str") return seriesOf(cell, "numpy.ndarray");
    if (
      constant === null ||
      !(wanted.kind === "bool" || (wanted.kind === "int" && wanted.bits === 64))
    )
      refuse("an array of this dtype has no translation");
    const whole = wanted.kind === "bool" ? bool(constant !== 0) : integer(constant);
    return seriesOf(constantCell(whole), "numpy.ndarray");
  };
}

const float64: Builtin = (args, run) => {
  const [value] = take(args, "x");
  const number = run.branch(
    run.truth(run.operate("is", value, NULL)),
    () => NAN,
    () => run.operate("float", value),
  );
  return run.each([number], ([only = NAN]) => scalarOf(floatCell(only as Term)));
};

/** What a scalar of NumPy's makes of a list beside it. */
function overList(operator: string): [string, Operator] {
  return [
    `${operator} over a list`,
    (operands, run) => spreadOverArrays(operands, (cells) => combine(operator, cells, run), run),
  ];
}

export const NUMPY: Domain = {
  fromTerm: storedScalarOf,
  operators: Object.fromEntries(ELEMENTWISE.map(overList)),
  constants: {
    "numpy.Inf": () => double(Infinity),
    "numpy.NaN": () => NAN,
    "numpy.e": () => double(Math.E),
    "numpy.inf": () => double(Infinity),
    "numpy.nan": () => NAN,
    "numpy.pi": () => double(Math.PI),
  },
  functions: {
    ...Object.fromEntries(
      Object.entries(UFUNCS).map(([name, each]) => [`numpy.${name}`, ufunc(name, each)]),
    ),
    ...Object.fromEntries(
      "argmax argmin max mean median min std sum var"
        .split(" ")
        .map((name) => [`numpy.${name}`, reduction(name)]),
    ),
    "numpy.all": (args, run) => quantify("all", take(args, "=a")[0], run),
    "numpy.any": (args, run) => quantify("any", take(args, "=a")[0], run),
    "numpy.amax": reduction("max"),
    "numpy.amin": reduction("min"),
    "numpy.around": round,
    "numpy.array": newArray,
    "numpy.asarray": newArray,
    "numpy.dot": dot,
    "numpy.linalg.norm": norm,
    "numpy.clip": clip,
    "numpy.float64": float64,
    "numpy.full": filled(null),
    "numpy.ones": filled(1),
    "numpy.zeros": filled(0),
    "numpy.round": round,
    "numpy.select": select,
    "numpy.where": where,
  },
};
