/** `sorted` and `list.sort`, which keep equal items in their order, also in reverse. */

import { positional, sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { call, FALSE, field, integer, NULL } from "../../../compiler/terms/build.js";
import { booleanOf, constantOf } from "../../../compiler/terms/constants.js";
import { overElements } from "../../../compiler/terms/lambdas.js";
import type { Term } from "../../../compiler/terms/term.js";
import { isFloating } from "../../../engine/types.js";
import { constantInteger, constantTruth, take } from "./arguments.js";
import { isNone, isOfClass } from "./classes.js";
import { arrayOfItems } from "./storage.js";
import type { Builtin, Domain } from "./domain.js";
import { isIterator, type Items, membersOf, orderedItems } from "./iteration.js";
import {
  type Arrange,
  decorate,
  keyName,
  mayHold,
  ORDERED_AS_IN_SPARK,
  throwIfNoneAmong,
} from "./ordering.js";

function sortArray(list: Term, isReversed: boolean): Term {
  return isReversed ? call("sort_array", list, FALSE) : call("sort_array", list);
}

function isConstant(value: Value): boolean {
  if (value.kind === "sequence") return value.items.every(isConstant);
  return isOfClass(value, "bool", "int", "float", "str") && constantOf(value) !== null;
}

/** Items whose keys are all constants are sorted here and now. */
function sortedConstants(items: Items, key: Value, isReversed: boolean, run: Run): Value | null {
  if (items.kind !== "sequence" || !items.items.every(isConstant)) return null;
  const keyed = items.items.map((item) => ({
    item,
    key: isNone(key) ? item : run.call(key, positional(item)),
  }));
  if (!keyed.every((each) => isConstant(each.key))) return null;
  const isBelow = (a: Value, b: Value): number =>
    Number(booleanOf(run.truth(run.operate("<", a, b))));
  const sign = isReversed ? -1 : 1;
  keyed.sort((a, b) => sign * (isBelow(b.key, a.key) - isBelow(a.key, b.key)));
  return sequence(
    "list",
    keyed.map(({ item }) => item),
  );
}

/** Where a NaN ends up, and the numbers around it, depends on the steps of Python's merge sort. */
function relyOnNoNan(mayBeNan: boolean, run: Run): void {
  if (mayBeNan) run.rely("no-nan");
}

export function sorted(
  source: Value,
  key: Value,
  isReversed: boolean,
  run: Run,
  isFullSort = true,
): Value {
  const items = isNone(key) ? membersOf(source, run) : orderedItems(source, run);
  const known = sortedConstants(items, key, isReversed, run);
  if (known) return known;
  const [first, second, third] =
    items.kind === "sequence" && items.flavor !== "set" ? items.items : [];
  if (first && second && !third && isNone(key) && isOfClass(first, "float")) {
    // One comparison decides, so a NaN stays where it is.
    const isSwapped = run.truth(
      run.operate("<", ...(isReversed ? [first, second] : [second, first])),
    );
    return run.branch(
      isSwapped,
      () => sequence("list", [second, first]),
      () => sequence("list", [first, second]),
    );
  }
  const plain = isNone(key) ? arrayOfItems(items) : null;
  const element = plain && call("get", plain, integer(0));
  if (plain && element && isOfClass(element, "Decimal", ...ORDERED_AS_IN_SPARK)) {
    throwIfNoneAmong(plain, run);
    relyOnNoNan(isFloating(element.type) && mayHold(plain, (x) => call("isnan", x), run), run);
    return sortArray(plain, isReversed);
  }
  const arrange: Arrange = (parts, index) => {
    const isNan = (part: Term): boolean =>
      isFloating(part.type) && run.isPossible(call("isnan", part));
    relyOnNoNan(parts.some(isNan), run);
    return [
      ...parts.map((part, i) => [keyName(i), part] as const),
      ["order", isReversed ? call("negative", index) : index],
    ];
  };
  const { list } = decorate(items, key, run, arrange, isFullSort);
  return overElements("transform", sortArray(list, isReversed), "entry", (entry) =>
    field(entry, "item"),
  );
}

/** A heap compares other pairs than a sort does, so None in a tuple may go unnoticed. */
function fromHeap(isReversed: boolean): Builtin {
  return (args, run) => {
    const [wanted, source, key = NULL] = take(args, "=n", "=iterable", "=key?");
    const count = constantInteger(wanted, "the number of items", run);
    if (count < 1n || isIterator(source)) refuse("this use of a heap has no translation");
    return run.operate("[:]", sorted(source, key, isReversed, run, false), NULL, wanted, NULL);
  };
}

export const SORTING: Domain = {
  functions: {
    "heapq.nlargest": fromHeap(true),
    "heapq.nsmallest": fromHeap(false),
    "builtins.sorted": (args, run) => {
      const [source, key = NULL, reverse] = take(args, "iterable", "*key?", "*reverse?");
      return sorted(source, key, constantTruth(reverse, "`reverse`", run), run);
    },
    "operator.itemgetter": ({ positional: keys }) => ({
      kind: "native",
      name: "function",
      call(args, run) {
        const items = keys.map((key) => run.operate("[]", take(args, "obj")[0], key));
        return items.length === 1 ? (items[0] ?? NULL) : sequence("tuple", items);
      },
    }),
  },
  mutators: {
    list: {
      sort: (self, args, run) => {
        const [key = NULL, reverse] = take(args, "*key?", "*reverse?");
        return sorted(self, key, constantTruth(reverse, "`reverse`", run), run);
      },
    },
  },
};
