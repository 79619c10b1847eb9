/** `min` and `max`. Python keeps the first of equals, and a NaN wins only by coming first. */

import { isTerm, positional, sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { and, call, cast, integer, not, NULL, when } from "../../../compiler/terms/build.js";
import { overElements } from "../../../compiler/terms/lambdas.js";
import type { Term } from "../../../compiler/terms/term.js";
import { DOUBLE, isFloating } from "../../../engine/types.js";
import { present, take } from "./arguments.js";
import { areAllAlike, isNone, isOfClass } from "./classes.js";
import { arrayOfItems } from "./storage.js";
import type { Builtin, Domain } from "./domain.js";
import { type Items, membersOf, orderedItems, sizeOf } from "./iteration.js";
import { decorate, keyName, mayHold, ORDERED_AS_IN_SPARK, throwIfNoneAmong } from "./ordering.js";

interface Extreme {
  readonly beats: "<" | ">";
  readonly ofSeveral: string;
  readonly ofArray: string;
}

const ZERO = integer(0);

const winners = new WeakMap<Term, Term>();

/** Whether the value is the `min` or `max` of this list, and so its first NaN if it is one at all. */
export function isExtremeOf(value: Value, list: Value): boolean {
  return isTerm(value) && winners.get(value) === list;
}

function isNan(term: Term): Term {
  return call("isnan", term);
}

/** The first form also serves an int, and the second spells a long term once. */
function withoutNan(term: Term): Term {
  if (!isFloating(term.type) || term.size <= 2) return when(not(isNan(term)), term);
  return call("nanvl", cast(term, DOUBLE), NULL);
}

function ofTerms([first = NULL, ...rest]: readonly Term[], { beats, ofSeveral }: Extreme): Term {
  if (!isOfClass(first, "int", "float")) return call(ofSeveral, first, ...rest);
  // Spark's NaN is the largest number.
  return beats === ">"
    ? call(ofSeveral, first, ...rest.map(withoutNan))
    : when(isNan(first), first, call(ofSeveral, first, ...rest));
}

function ofSequence(items: readonly Value[], key: Value, extreme: Extreme, run: Run): Value {
  const terms = items.filter((item) => isOfClass(item, ...ORDERED_AS_IN_SPARK));
  if (isNone(key) && terms.length > 1 && terms.length === items.length && areAllAlike(terms)) {
    return ofTerms(
      terms.map((term) => present(term, run)),
      extreme,
    );
  }
  const keyed = (item: Value): Value =>
    sequence("tuple", [item, isNone(key) ? item : run.call(key, positional(item))]);
  const part = (pair: Value, position: number): Value => run.operate("[]", pair, integer(position));
  const [first = NULL, ...rest] = items;
  const winner = rest.reduce((best, item) => {
    const next = keyed(item);
    return run.branch(
      run.truth(run.operate(extreme.beats, part(next, 1), part(best, 1))),
      () => next,
      () => best,
    );
  }, keyed(first));
  return part(winner, 0);
}

function ofArray(list: Term, extreme: Extreme, run: Run): Term {
  throwIfNoneAmong(list, run);
  const first = call("get", list, ZERO);
  if (!isOfClass(first, "int", "float") || !mayHold(list, isNan, run))
    return call(extreme.ofArray, list);
  const numbers =
    extreme.beats === ">" ? overElements("filter", list, "x", (x) => not(isNan(x))) : list;
  return when(isNan(first), first, call(extreme.ofArray, numbers));
}

function byKey(items: Items, key: Value, extreme: Extreme, run: Run): Value {
  const isMax = extreme.beats === ">";
  const { list, itemOf } = decorate(items, key, run, (parts, index) => {
    const [only = NULL] = parts;
    const order = ["order", isMax ? call("negative", index) : index] as const;
    const keys = parts.map((part, i) => [keyName(i), part] as const);
    if (parts.length > 1 || !isFloating(only.type) || !run.isPossible(isNan(only)))
      return [...keys, order];
    const isFirst = call("=", index, ZERO);
    const [wins, loses] = [integer(isMax ? 1 : -1), integer(isMax ? -1 : 1)];
    return [
      ["rank", when(and(isNan(only), isFirst), wins, when(isNan(only), loses, ZERO))],
      ...keys,
      order,
    ];
  });
  return itemOf(call(extreme.ofArray, list));
}

function extremeOf(extreme: Extreme): Builtin {
  return (args, run) => {
    const [key = NULL, fallback] = take(
      { positional: [], named: args.named },
      "*key?",
      "*default?",
    );
    const [source, second] = args.positional;
    if (!source || (second && fallback)) refuse("this call of `min` or `max` raises a TypeError");
    if (second) return ofSequence(args.positional, key, extreme, run);
    // Without a key, equal items are the same, so their order can't matter.
    const items = isNone(key) ? membersOf(source, run) : orderedItems(source, run);
    const whenEmpty = (): Value => fallback ?? run.throw("ValueError");
    return run.branch(call("=", sizeOf(items), ZERO), whenEmpty, () => {
      if (items.kind === "sequence") return ofSequence(items.items, key, extreme, run);
      const list = isNone(key) ? arrayOfItems(items) : null;
      if (!list || !isOfClass(call("get", list, ZERO), ...ORDERED_AS_IN_SPARK))
        return byKey(items, key, extreme, run);
      if (items.flavor === "set" && isFloating(call("get", list, ZERO).type)) run.rely("no-nan");
      const winner = ofArray(list, extreme, run);
      if (source.kind === "parameter") winners.set(winner, source);
      return winner;
    });
  };
}

export const EXTREMES: Domain = {
  functions: {
    "builtins.max": extremeOf({ beats: ">", ofSeveral: "greatest", ofArray: "array_max" }),
    "builtins.min": extremeOf({ beats: "<", ofSeveral: "least", ofArray: "array_min" }),
  },
};
