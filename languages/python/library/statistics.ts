/** The statistics module. Its means add without rounding, which Spark can do only for ints. */

import { positional } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { call, cast, double, integer, NULL } from "../../../compiler/terms/build.js";
import type { Term } from "../../../compiler/terms/term.js";
import { BIGINT } from "../../../engine/types.js";
import { take } from "./arguments.js";
import { isOfClass } from "./classes.js";
import { counterOf } from "./containers/tables.js";
import type { Builtin, Domain } from "./domain.js";
import { asArray, type Items, membersOf, reduceItems, sizeOf } from "./iteration.js";
import { collectionOf } from "./storage.js";
import { sorted } from "./sorting.js";

const [ZERO, ONE, TWO] = [integer(0), integer(1), integer(2)];

/** StatisticsError is a ValueError. */
function ofData(compute: (items: Items, size: Term, run: Run) => Value): Builtin {
  return (args, run) => {
    const items = membersOf(take(args, "=data")[0], run);
    run.throwIf(call("=", sizeOf(items), ZERO), "StatisticsError");
    return compute(items, sizeOf(items), run);
  };
}

function totalOf(items: Items, run: Run): Value {
  const list = asArray(items);
  const isExact = isOfClass(call("get", list, ZERO), "int");
  if (!isExact) run.assume("that the last bits of a mean don't matter, as Python adds exactly");
  const add = (total: Value, item: Value): Value => run.operate("+", total, item);
  return reduceItems(collectionOf(list), "item", isExact ? ZERO : double(0), add, run);
}

/** The mean of ints is an int where it is whole. */
const mean = ofData((items, size, run) => {
  const total = totalOf(items, run);
  const quotient = (): Value => run.operate("/", total, size);
  if (!isOfClass(total, "int")) return quotient();
  const isWhole = run.truth(run.operate("==", run.operate("%", total, size), ZERO));
  return run.branch(isWhole, () => run.operate("//", total, size), quotient);
});

function median(ofPair: (low: Value, high: Value, run: Run) => Value): Builtin {
  return ofData((items, size, run) => {
    const list = sorted(items, NULL, false, run);
    const at = (position: Term): Value => run.operate("[]", list, position);
    const middle = call("div", cast(size, BIGINT), TWO);
    return run.branch(
      call("=", call("%", size, TWO), ONE),
      () => at(middle),
      () => ofPair(at(call("greatest", call("-", middle, ONE), ZERO)), at(middle), run),
    );
  });
}

const mode = ofData((items, _, run) => {
  const counts = counterOf(items, run);
  const ranked = run.call(counts.member?.("most_common", run) ?? NULL, positional());
  return run.operate("[]", run.operate("[]", ranked, ZERO), ZERO);
});

export const STATISTICS: Domain = {
  functions: {
    "statistics.mean": mean,
    "statistics.median": median((low, high, run) =>
      run.operate("/", run.operate("+", low, high), TWO),
    ),
    "statistics.median_high": median((_, high) => high),
    "statistics.median_low": median((low) => low),
    "statistics.mode": mode,
  },
};
