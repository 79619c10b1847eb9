/** NumPy's functions on elements, for scalars, arrays and Series alike. */

import type { Run } from "../../../../compiler/lowering/run.js";
import type { Value } from "../../../../compiler/lowering/values.js";
import { refuse } from "../../../../compiler/refusal.js";
import { double, integer, NULL } from "../../../../compiler/terms/build.js";
import { constantInteger, take } from "../arguments.js";
import { isNone } from "../classes.js";
import type { Builtin, Domain } from "../domain.js";
import { isSeries, seriesOf } from "../pandas/series.js";
import { type Cell, checkPlainBool, chooseCell, floatCell, NAN, truthOf } from "./cells.js";
import { isHolder, type OnCells, onScalars, scalarOf } from "./elementwise.js";
import { roundCell, type Ufunc, UFUNCS } from "./ufuncs.js";

const MISSING = floatCell(NAN);

function elementwise(operands: readonly Value[], apply: OnCells, run: Run): Value {
  const holder = operands.find(isHolder);
  return holder ? holder.spread(operands, apply, run) : onScalars(operands, apply, run);
}

function ufunc({ arity, apply }: Ufunc): Builtin {
  return (args, run) => elementwise(take(args, ...Array<string>(arity).fill("x")), apply, run);
}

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

const float64: Builtin = (args, run) => {
  const [value] = take(args, "x");
  const number = run.branch(
    run.truth(run.operate("is", value, NULL)),
    () => NAN,
    () => run.operate("float", value),
  );
  return run.each([number], ([only = NAN]) => scalarOf(floatCell(only as typeof NAN)));
};

export const NUMPY: Domain = {
  constants: {
    "numpy.e": () => double(Math.E),
    "numpy.inf": () => double(Infinity),
    "numpy.nan": () => NAN,
    "numpy.pi": () => double(Math.PI),
  },
  functions: {
    ...Object.fromEntries(
      Object.entries(UFUNCS).map(([name, each]) => [`numpy.${name}`, ufunc(each)]),
    ),
    "numpy.around": round,
    "numpy.clip": clip,
    "numpy.float64": float64,
    "numpy.round": round,
    "numpy.select": select,
    "numpy.where": where,
  },
};
