/** `collections`, `itertools` and `bisect`. */

import { isTerm, positional } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  call,
  fails,
  integer,
  isNull,
  literal,
  NULL,
  text,
} from "../../../../compiler/terms/build.js";
import { booleanOf } from "../../../../compiler/terms/constants.js";
import { take } from "../arguments.js";
import { classOf, isNone, isOfClass } from "../classes.js";
import type { Builtin, Domain, PyObject } from "../domain.js";
import { forEach, generator, isIterator, membersOf } from "../iteration.js";
import { emptyLog, dictClassOf } from "./logs.js";
import { counterOf, tableFrom, tableOf } from "./tables.js";

const LONGEST_SEARCHED = 100;

/** None counts as nothing to count. */
const counter: Builtin = (args, run) => {
  const [source = NULL] = take(args, "iterable?");
  if (isNone(source)) return tableOf(emptyLog("Counter"));
  if (classOf(source) === "dict") {
    if (isTerm(source)) refuse("a Counter of a map has no translation");
    return tableFrom("Counter", source, run);
  }
  if (!isTerm(source) || !run.isPossible(isNull(source))) return counterOf(source, run);
  const nothing = isOfClass(source, "str")
    ? text("")
    : isOfClass(source, "list")
      ? literal([], source.type)
      : null;
  return counterOf(nothing ? call("coalesce", source, nothing) : source, run);
};

/** A filled one may only be indexed, since that adds a key which any other use would see. */
function withFallback(factory: Value, dict: Value): PyObject {
  const other = (): never => refuse("this use of a filled defaultdict has no translation");
  const self: PyObject = {
    kind: "native",
    name: "defaultdict",
    truth: other,
    operate(operator, [first, key = NULL], run) {
      if (operator !== "[]" || first !== self) return other();
      return run.branch(
        run.truth(run.operate("in", key, dict)),
        () => run.operate("[]", dict, key),
        () => run.call(factory, positional()),
      );
    },
  };
  return self;
}

const defaultdict: Builtin = (args) => {
  const [factory, dict] = take(args, "default_factory", "mapping?");
  if (dict?.kind === "mapping") return withFallback(factory, dict);
  const name = factory.kind === "native" && !dict ? factory.name : "";
  if (name === "builtins.int") return tableOf(emptyLog("defaultdict(int)"));
  if (name === "builtins.float") return tableOf(emptyLog("defaultdict(float)"));
  if (name === "builtins.list") return tableOf(emptyLog("defaultdict(list)"));
  return refuse("a defaultdict of anything but int, float and list has no translation");
};

function chainOf(sources: Value, run: Run): Value {
  return generator((body, now) => {
    forEach(
      sources,
      "items",
      (source) => {
        forEach(source, "item", body, now);
      },
      now,
    );
  }, run);
}

/** In a sorted list, the search by halves finds the first item for which its test turns. */
function bisect(isRight: boolean): Builtin {
  return (args, run) => {
    const [list, wanted] = take(args, "=a", "=x");
    const items = membersOf(list, run);
    const limits = items.kind === "sequence" && items.flavor !== "set" ? items.items : null;
    const rises = (limit: Value, i: number): boolean =>
      booleanOf(run.truth(run.operate("<=", limits?.[i - 1] ?? limit, limit))) === true;
    if (!limits || limits.length > LONGEST_SEARCHED || !limits.every(rises))
      refuse("`bisect` needs a short list of constants in order");
    const from = (i: number): Value => {
      const limit = limits[i];
      if (!limit) return integer(i);
      const isHere = isRight
        ? run.truth(run.operate("<", wanted, limit))
        : fails(run.truth(run.operate("<", limit, wanted)));
      return run.branch(
        isHere,
        () => integer(i),
        () => from(i + 1),
      );
    };
    return from(0);
  };
}

export const COLLECTIONS: Domain = {
  fromTerm: (term) => (dictClassOf(term.type) ? tableOf(term) : null),
  functions: {
    "bisect.bisect": bisect(true),
    "bisect.bisect_left": bisect(false),
    "bisect.bisect_right": bisect(true),
    "collections.Counter": counter,
    "collections.defaultdict": defaultdict,
    "itertools.chain": ({ positional: items }, run) =>
      chainOf({ kind: "sequence", flavor: "tuple", items }, run),
    "itertools.chain.from_iterable": (args, run) => {
      const [sources] = take(args, "iterable");
      if (!isIterator(sources)) membersOf(sources, run);
      return chainOf(sources, run);
    },
  },
};
