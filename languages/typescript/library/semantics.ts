/** What JavaScript's operators and values mean, for the compiler. */

import { isTerm, positional } from "../../../compiler/lowering/values.js";
import type { Value, Semantics, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { call, NULL, text } from "../../../compiler/terms/build.js";
import { numberOf, textOf } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";
import { assigned, changedBy } from "./changes.js";
import { CLASS_FACTS } from "./class-facts.js";
import { toNumber, toText, truthOf } from "./conversions.js";
import { range } from "./counting.js";
import { construct } from "./globals.js";
import { concatItems, entriesOf, iterate, sizeOf, sliceItems } from "./items.js";
import { extremeOfItems } from "./math.js";
import { element, member } from "./members.js";
import { OBJECT_OPERATORS } from "./objects.js";
import { OPERATORS } from "./operators.js";
import { conform } from "./results.js";
import { areAlike, stored } from "./storage.js";
import {
  type Builtin,
  describe,
  entryOf,
  is,
  requirePresent,
  sortOf,
  UNDEFINED,
} from "./values.js";

/** A call with spread arguments. */
function apply(callee: Value, args: Value, run: Run): Value {
  const items = iterate(args, run);
  if (items.kind === "sequence") return run.call(callee, positional(...items.items));
  const extreme = is(callee, "function") ? /^`Math\.(max|min)`$/.exec(callee.name)?.[1] : undefined;
  return extreme
    ? extremeOfItems(extreme as "max" | "min", items, run)
    : refuse("it spreads an array whose length varies into a call");
}

function counting(isInclusive: boolean): Builtin {
  return ([start = NULL, limit = NULL, step = NULL], run) => {
    if (sortOf(start) !== "number") refuse("its loop counts with something other than a number");
    return range(
      toNumber(start, run),
      toNumber(limit, run),
      numberOf(step as Term) ?? 1,
      isInclusive,
    );
  };
}

/** The operations that the lifting adds to the language's own. */
const STRUCTURAL: Readonly<Record<string, Builtin>> = {
  "[]": ([object = NULL, key = NULL], run) => element(object, key, run),
  "[]=": ([object = NULL, key = NULL, boxed = NULL], run) =>
    assigned(object, key, (boxed.kind === "sequence" && boxed.items[0]) || NULL, run),
  "changed by": ([object = NULL, method = NULL, args = NULL], run) =>
    changedBy(object, textOf(method as Term) ?? "", args, run),
  new: ([type = NULL, ...args], run) => construct(type, args, run),
  apply: ([callee = NULL, args = NULL], run) => apply(callee, args, run),
  spread: concatItems,
  require: ([value = NULL], run) => {
    requirePresent(value, run);
    return value;
  },
  rest: ([list = NULL, start = NULL], run) => {
    const items = iterate(list, run);
    return sliceItems(items, call("least", start as Term, sizeOf(items)), sizeOf(items), run);
  },
  forEach: ([list = NULL], run) => {
    requirePresent(list, run);
    const sort = sortOf(list);
    if (sort === "map") refuse("it calls `forEach` on a Map");
    if (sort !== "array" && sort !== "set")
      run.mistyped("TypeError", `${describe(list)} has no \`forEach\``, list);
    return entriesOf(iterate(list, run), "list", (item, index) => [
      item,
      sort === "set" ? item : index,
    ]);
  },
  until: counting(false),
  through: counting(true),
};

export const JAVASCRIPT: Semantics = {
  nothing: UNDEFINED,
  looseCalls: true,
  restFlavor: "list",
  classes: CLASS_FACTS,
  truth: truthOf,
  member,
  iterate,
  areAlike,
  conform,
  fromTerm: (term) => term,
  toTerm: (value) =>
    isTerm(value) ? value : is(value, "bigint") || value.kind === "choice" ? null : stored(value),

  operate(operator, operands, run) {
    const builtin =
      entryOf(OPERATORS, operator) ??
      entryOf(OBJECT_OPERATORS, operator) ??
      entryOf(STRUCTURAL, operator);
    return builtin ? builtin(operands, run) : refuse(`\`${operator}\` has no built-in equivalent`);
  },

  call(callee, _args, run) {
    if (sortOf(callee) === "null" || is(callee, "undefined")) return run.throw("TypeError");
    return refuse(`it calls ${describe(callee)}`);
  },

  unpack() {
    throw new Error("destructuring is lifted as indexing");
  },

  describeError: (error, message, run) => (message ? toText(message, run) : text(error)),
};
