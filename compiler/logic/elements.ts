/** What is known about the elements of an array. */

import { integer, call, isNull, itemsOf } from "../terms/build.js";
import { sampleOf } from "../terms/constants.js";
import { applyLambda, asLambda, elementOf, overElements } from "../terms/lambdas.js";
import { isInteger } from "../terms/ranges.js";
import { spelledText } from "../terms/patterns.js";
import { argOf, type Branch, branchesOf, expansionOf, isCall, type Term } from "../terms/term.js";
import { ALL, NONE, type Rows } from "./diagram.js";
import type { Reasoner } from "./reasoner.js";

const WITHOUT_NULLS = ["split", "sequence", "regexp_extract_all", "array_compact", "map_keys"];
const ALWAYS_STRUCTS = ["arrays_zip", "map_entries"];
/** These give some of their first argument's elements. */
const SELECTING = [
  "filter",
  "slice",
  "reverse",
  "sort_array",
  "array_sort",
  "array_distinct",
  "array_except",
  "array_intersect",
  "array_remove",
];

/** The rows, for `element` standing for any element of `list`, that can occur within `context`. */
export function elementRows(list: Term, element: Term, context: Rows, logic: Reasoner): Rows {
  const present = hasNoNullElement(list, context, logic) ? logic.isNotNull(element) : ALL;
  return logic.and(
    present,
    passedFilters(list, element, logic),
    withinSequence(list, element, logic),
  );
}

export function hasNoNullElement(list: Term, context: Rows, logic: Reasoner): boolean {
  if (list.type.kind !== "array" && list.kind !== "literal") return false;
  const isPresent = (term: Term, rows = context): boolean =>
    !logic.overlap(rows, logic.isNull(term));
  const isFull = (term: Term): boolean => hasNoNullElement(term, context, logic);

  if (list.kind === "literal" || isCall(list, ...WITHOUT_NULLS, ...ALWAYS_STRUCTS)) return true;
  if (list.kind === "captured") {
    const value = sampleOf(list);
    return value !== null && (itemsOf(value)?.every((item) => isPresent(item)) ?? false);
  }
  if (list.kind === "idiom") return isFull(expansionOf(list));
  if (list.kind === "case") {
    const { branches, otherwise } = branchesOf(list);
    let rest = context;
    const isFullWhen = ({ when, then }: Branch): boolean => {
      const taken = logic.and(rest, logic.isTrue(when));
      rest = logic.without(rest, taken);
      return hasNoNullElement(then, taken, logic);
    };
    if (branches.every(isFullWhen) && hasNoNullElement(otherwise, rest, logic)) return true;
  }
  if (isCall(list, "array")) return list.args.every((item) => isPresent(item));
  if (isCall(list, "concat", "coalesce") && list.args.every(isFull)) return true;
  if (isCall(list, ...SELECTING)) {
    const element = elementOf(list, "x");
    if (isFull(argOf(list, 0)) || isPresent(element, passedFilters(list, element, logic)))
      return true;
  }
  const mapped = isCall(list, "flatten") ? argOf(list, 0) : list;
  if (isCall(mapped, "transform")) {
    const step = asLambda(argOf(mapped, 1));
    const [element] = step.variables;
    const known = element ? elementRows(argOf(mapped, 0), element, context, logic) : ALL;
    const [body, rows] = [argOf(step, 0), logic.and(context, known)];
    if (mapped === list ? isPresent(body, rows) : hasNoNullElement(body, rows, logic)) return true;
  }
  if (context === ALL) return false;
  const someNull = overElements("exists", list, "x", isNull);
  return logic.and(context, logic.isTrue(someNull)) === NONE;
}

/** `when(a < b, sequence(a, b - 1)).otherwise(array())` is how a range is spelled. */
function withinSequence(list: Term, element: Term, logic: Reasoner): Rows {
  if (isCall(list, "filter")) return withinSequence(argOf(list, 0), element, logic);
  const { branches, otherwise } = branchesOf(list);
  const [only, other] = branches;
  if (!only || other || otherwise.kind !== "literal" || !isCall(only.then, "sequence")) return ALL;
  const [first, last] = [argOf(only.then, 0), argOf(only.then, 1)];
  const isTaken = logic.isTrue(only.when);
  if (!isInteger(first) || !logic.implies(isTaken, logic.isTrue(call("<=", first, last))))
    return ALL;
  return logic.and(
    isTaken,
    logic.isTrue(call(">=", element, first)),
    logic.isTrue(call("<=", element, last)),
  );
}

function passedFilters(list: Term, element: Term, logic: Reasoner): Rows {
  if (spelledText(list)) return logic.isTrue(call("=", call("length", element), integer(1)));
  if (!isCall(list, ...SELECTING)) return ALL;
  const earlier = passedFilters(argOf(list, 0), element, logic);
  if (!isCall(list, "filter") || asLambda(argOf(list, 1)).variables.length > 1) return earlier;
  return logic.and(earlier, logic.isTrue(applyLambda(argOf(list, 1), [element])));
}
