/**
 * A loop that reads the dict it fills is a fold, with a search in each round, which is slower than
 * the UDF. The usual ones need no fold: adding to a key's count or list, and keeping its first value.
 */

import type { Run } from "../../../../compiler/lowering/model.js";
import { incrementOf } from "../../../../compiler/lowering/increments.js";
import {
  array,
  call,
  cast,
  field,
  integer,
  isNotNull,
  itemsOf,
  literal,
  when,
  withArgs,
} from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import {
  asLambda,
  elementOf,
  lambda,
  overElements,
  variable,
} from "../../../../compiler/terms/lambdas.js";
import { isInteger } from "../../../../compiler/terms/ranges.js";
import { argOf, isCall, subterms, type Term } from "../../../../compiler/terms/term.js";
import { BIGINT } from "../../../../engine/types.js";
import { integerStep } from "../arithmetic.js";
import {
  computedOnce,
  type DictClass,
  dictClassOf,
  KEY,
  keysOf,
  lastEntry,
  logEntry,
  simplified,
  valueIn,
} from "./logs.js";

export function isFolded(log: Term): boolean {
  const carriesLog = ({ type }: Term): boolean =>
    dictClassOf(type) !== null ||
    (type.kind === "struct" && type.fields.some((each) => dictClassOf(each.type)));
  return subterms(log).some((term) => isCall(term, "aggregate") && carriesLog(term));
}

/** Lambdas are left as they are. */
function replaced(root: Term, old: Term, fresh: Term): Term {
  const done = new Map([[old, fresh]]);
  const visit = (term: Term): Term => {
    const result =
      done.get(term) ?? (term.kind === "lambda" ? term : withArgs(term, term.args.map(visit)));
    done.set(term, result);
    return result;
  };
  return visit(root);
}

function entriesIn(term: Term): Term[] {
  return subterms(term).filter((part) => part.kind === "struct" && part.names[0] === KEY);
}

function totalOf(entries: Term): Term {
  const [total, entry] = [variable("total", [BIGINT]), elementOf(entries, "entry")];
  const step = lambda([total, entry], integerStep("+", total, valueIn(entry)));
  return call("aggregate", entries, cast(integer(0), BIGINT), step);
}

/** The list whose elements a fold counts, or else its entries, one for each key. */
type Groups = { readonly counted: Term } | { readonly entries: Term };

/** Null for any other fold. */
export function groupsOf(fold: Term, dictClass: DictClass, run: Run): Groups | null {
  if (!isCall(fold, "aggregate") || itemsOf(argOf(fold, 1))?.length !== 0) return null;
  const step = asLambda(argOf(fold, 2));
  const [log, element] = step.variables;
  const body = argOf(step, 0);
  const added = log && incrementOf(body.kind === "cast" ? argOf(body, 0) : body, log);
  const [written] = added ? entriesIn(added) : [];
  if (!log || !element || !added || !written) return null;

  const key = field(written, KEY);
  const earlier = lastEntry(log, key);
  const old = variable("old", valueIn(earlier).types);
  const whenNew = replaced(added, earlier, literal(null, earlier.type));
  const whenSeen = replaced(added, earlier, logEntry(dictClass, key, old));
  const keepsToKey = entriesIn(added).every((each) => field(each, KEY) === key);
  if (!keepsToKey || whenNew.free.has(log) || whenSeen.free.has(log)) return null;

  const isSame = (a: Term, b: Term): boolean => {
    const [x, y] = [a, b].map((each) =>
      simplified(when(isNotNull(old), cast(each, log.type)), run),
    );
    return x === y;
  };
  const [first, second] = entriesIn(whenNew);
  if (!first) return null;
  const amount = simplified(valueIn(first), run);
  const narrow =
    amount.kind === "literal" && isInteger(amount) ? integer(integerOf(amount) ?? 0) : amount;
  const isFirstKept = isSame(whenSeen, array([], earlier.type));
  const isSum =
    !second &&
    isInteger(amount) &&
    isSame(
      whenSeen,
      replaced(whenNew, first, logEntry(dictClass, key, integerStep("+", old, narrow))),
    );
  const isJoined =
    !second &&
    valueIn(first).type.kind === "array" &&
    old.type.kind === "array" &&
    isSame(
      whenSeen,
      replaced(whenNew, first, logEntry(dictClass, key, call("concat", old, amount))),
    );
  if (!isFirstKept && !isSum && !isJoined) return null;

  const writes = call("flatten", call("transform", argOf(fold, 0), lambda([element], whenNew)));
  if (isSum && narrow === integer(1)) return { counted: simplified(keysOf(writes), run) };
  const grouped = (all: Term): Term =>
    overElements("transform", call("array_distinct", keysOf(all)), "key", (each) => {
      const own = overElements("filter", all, "entry", (entry) =>
        call("<=>", field(entry, KEY), each),
      );
      if (isFirstKept) return logEntry(dictClass, each, valueIn(call("get", own, integer(0))));
      const value = isSum
        ? totalOf(own)
        : call("flatten", overElements("transform", own, "entry", valueIn));
      return logEntry(dictClass, each, value);
    });
  return { entries: computedOnce(writes, "entries", grouped) };
}
