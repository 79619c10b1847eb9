/** `itertools.groupby`: the runs of neighbours whose keys are equal. */

import { positional, sequence } from "../../../../compiler/lowering/values.js";
import type { Value } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { call, integer, not, NULL, or } from "../../../../compiler/terms/build.js";
import { overElements } from "../../../../compiler/terms/lambdas.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { take } from "../arguments.js";
import { isNone } from "../classes.js";
import { fromTerm, toTerm, collectionOf } from "../storage.js";
import type { Builtin } from "../domain.js";
import { asArray, iterate, iteratorOver, mapItems, itemName } from "../iteration.js";
import { checkKeyType } from "../keys.js";

const ZERO = integer(0);
const ONE = integer(1);

/** A group is used up when the next one is made, so this is right only as the iterable of a loop. */
export const groupby: Builtin = (args, run) => {
  const [source, key = NULL] = take(args, "=iterable", "=key?");
  const list = asArray(iterate(source, run));
  const computeKeys = (): Value =>
    mapItems(collectionOf(list), itemName(key), (item) => run.call(key, positional(item)), run);
  const keys = isNone(key) ? list : toTerm(computeKeys());
  if (!keys) refuse("the keys of these groups have no translation");
  checkKeyType(keys.type, run);
  const isAmong = (position: Term, other: Term): Term =>
    call("<=>", call("get", keys, position), other);
  const positions = overElements("transform", list, "item", (_, index) => index);
  const starts = overElements("filter", positions, "i", (i) =>
    or(call("=", i, ZERO), not(isAmong(call("-", i, ONE), call("get", keys, i)))),
  );
  const item = (start: Term, index: Term): Value => {
    const end = call(
      "coalesce",
      call("get", starts, call("+", index, ONE)),
      call("array_size", list),
    );
    const count = call("greatest", call("-", end, start), ZERO);
    const group = call("slice", list, call("greatest", call("+", start, ONE), ONE), count);
    return sequence("tuple", [
      fromTerm(call("get", keys, start)),
      iteratorOver(collectionOf(group), run),
    ]);
  };
  return iteratorOver({ kind: "collection", flavor: "list", array: starts, item }, run);
};
