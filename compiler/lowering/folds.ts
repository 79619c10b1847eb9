/** The values that a loop over an array leaves, as Spark's higher-order functions. */

import { BOOLEAN, INT, isFloating, structOf } from "../../engine/types.js";
import {
  and,
  call,
  caseOf,
  cast,
  FALSE,
  field,
  holds,
  integer,
  isNotNull,
  isNull,
  literal,
  or,
  struct,
  text,
  TRUE,
  when,
} from "../terms/build.js";
import { elementOf, lambda, overElements, substitute, variable } from "../terms/lambdas.js";
import { branchesOf, type Term, type Variable } from "../terms/term.js";
import { addIncrement, incrementOf, noIncrement } from "./increments.js";

/** Something that one round hands to the next. */
export interface Carried {
  readonly initial: Term;
  /** Its value as a round starts. */
  readonly state: Variable;
  /** Its value as a round ends. */
  readonly next: Term;
}

export interface Round {
  readonly list: Term;
  readonly element: Variable;
  readonly index: Variable;
  readonly carried: readonly Carried[];
  /** TRUE if the round leaves the loop. */
  readonly stops: Term;
}

/** The first round that leaves the loop. */
export interface Stop {
  readonly found: Term;
  readonly element: Term;
  readonly index: Term;
  /** The round's own condition, at that element. */
  readonly stopsThere: Term;
  readonly stateOf: (each: Carried) => Term;
}

/** The value after every element of `list`, given that no round left the loop. */
export function finalValue(each: Carried, round: Round, list: Term = round.list): Term {
  if (each.next === each.state) return each.initial;
  const increment = independentIncrement(each, round);
  const closed =
    increment && !isFloating(each.state.type) ? sumOf(each, increment, round, list) : null;
  if (closed) return closed;
  const flagged = asFlag(each, round, list);
  return flagged ?? fold(neededBy([each], round), round, list)(each);
}

/** Whether any round of `list` gave it a new value. */
export function wasChanged(each: Carried, round: Round, list: Term = round.list): Term {
  const changes = (next: Term): Term => {
    const { branches, otherwise } = branchesOf(next);
    if (branches.length === 0) return next === each.state ? FALSE : TRUE;
    return caseOf(
      branches.map(({ when, then }) => ({ when, then: changes(then) })),
      changes(otherwise),
    );
  };
  const test = changes(each.next);
  if (!dependsOnState(test, round)) return anyElement(test, round, list);
  const state = variable("changed", [BOOLEAN]);
  const flag = { initial: FALSE, state, next: or(state, holds(test)) };
  const flagged = { ...round, carried: [...round.carried, flag] };
  return fold(neededBy([flag], flagged), flagged, list)(flag);
}

export function stoppingPoint(round: Round): Stop {
  const { list, element, index, stops } = round;
  const at = (stopElement: Term, stopIndex: Term, found: Term, stateOf: Stop["stateOf"]): Stop => {
    const used = round.carried.filter((each) => stops.free.has(each.state));
    const values = new Map<Term, Term>([
      [element, stopElement],
      [index, stopIndex],
      ...used.map((each): [Term, Term] => [each.state, stateOf(each)]),
    ]);
    return {
      found,
      element: stopElement,
      index: stopIndex,
      stateOf,
      stopsThere: substitute(stops, values),
    };
  };

  if (dependsOnState(stops, round)) {
    // The fold notes where it stopped, and from then on changes nothing.
    const mark = variable("stop", [INT]);
    const isRunning = isNull(mark);
    const marker = {
      initial: literal(null, INT),
      state: mark,
      next: when(and(isRunning, stops), index, mark),
    };
    const goesOn = and(isRunning, call("not", holds(stops)));
    const frozen = round.carried.map((each) => ({
      ...each,
      next: when(goesOn, each.next, each.state),
    }));
    const marked = { ...round, carried: [marker, ...frozen] };
    const resultOf = (each: Carried): Term => {
      const own = marked.carried.find((other) => other.state === each.state) ?? marker;
      return fold(neededBy([marker, own], marked), marked, list)(own);
    };
    const position = resultOf(marker);
    return at(call("get", list, position), position, isNotNull(position), resultOf);
  }

  const marks = perElement("transform", stops, round, list);
  const count = call(
    "greatest",
    call("-", cast(call("array_position", marks, TRUE), INT), integer(1)),
    integer(0),
  );
  const position = stops === TRUE ? integer(0) : count;
  const first = call(
    "get",
    stops === TRUE ? list : perElement("filter", stops, round, list),
    integer(0),
  );
  const earlier = call("slice", list, integer(1), position);
  return at(first, position, anyElement(stops, round, list), (each) =>
    finalValue(each, round, earlier),
  );
}

function dependsOnState(term: Term, round: Round): boolean {
  return round.carried.some((each) => term.free.has(each.state));
}

function independentIncrement(each: Carried, round: Round): Term | null {
  const increment = incrementOf(each.next, each.state);
  return increment && !dependsOnState(increment, round) ? increment : null;
}

function perElement(name: string, body: Term, { element, index }: Round, list: Term): Term {
  return overElements(name, list, element.name, (fresh, position) =>
    substitute(
      body,
      new Map([
        [element, fresh],
        [index, position],
      ] as [Term, Term][]),
    ),
  );
}

function anyElement(test: Term, round: Round, list: Term): Term {
  if (test === TRUE) return call(">", call("array_size", list), integer(0));
  if (!test.free.has(round.index)) return perElement("exists", test, round, list);
  return call(">", call("array_size", perElement("filter", test, round, list)), integer(0));
}

/** Lists and text that only grow, and counters, need no fold. */
function sumOf(each: Carried, increment: Term, round: Round, list: Term): Term | null {
  const { type } = each.state;
  if (type.kind === "array" || type.kind === "string") {
    const parts = perElement("transform", increment, round, list);
    const whole =
      type.kind === "array" ? call("flatten", parts) : call("array_join", parts, text(""));
    return addIncrement(each.initial, whole);
  }
  const test = isOne(increment);
  if (!test) return null;
  const counted = test === TRUE ? list : perElement("filter", test, round, list);
  return addIncrement(each.initial, call("array_size", counted));
}

/** Where an increment that is 0 or 1 is 1. */
function isOne(increment: Term): Term | null {
  if (increment === integer(1)) return TRUE;
  if (increment === noIncrement(increment.type)) return FALSE;
  const { branches, otherwise } = branchesOf(increment);
  const last = branches.length > 0 ? isOne(otherwise) : null;
  const tests = branches.flatMap(({ when, then }) => {
    const test = isOne(then);
    return test ? { when, then: test } : [];
  });
  return last && tests.length === branches.length ? caseOf(tests, last) : null;
}

/** `found = True` under a condition: the value is set if any round sets it. */
function asFlag(each: Carried, round: Round, list: Term): Term | null {
  const { branches, otherwise } = branchesOf(each.next);
  const values = new Set([...branches.map((branch) => branch.then), otherwise]);
  values.delete(each.state);
  const [value] = values;
  const isFixed =
    value && values.size === 1 && ![round.element, round.index].some((v) => value.free.has(v));
  if (!isFixed || [value, ...branches.map((b) => b.when)].some((t) => dependsOnState(t, round)))
    return null;
  const sets = (then: Term): Term => (then === value ? TRUE : FALSE);
  const test = caseOf(
    branches.map(({ when, then }) => ({ when, then: sets(then) })),
    sets(otherwise),
  );
  return when(anyElement(test, round, list), value, each.initial);
}

/** These, and all that their steps read. */
function neededBy(wanted: readonly Carried[], round: Round): Carried[] {
  const needed = new Set(wanted);
  for (const each of needed) {
    round.carried
      .filter((other) => each.next.free.has(other.state))
      .forEach((other) => needed.add(other));
  }
  return round.carried.filter((each) => needed.has(each));
}

/** One `aggregate` for all of `group`. Several values, or the index, travel in a struct. */
function fold(group: readonly Carried[], round: Round, list: Term): (each: Carried) => Term {
  const { index } = round;
  const counter = { initial: integer(0), state: index, next: call("+", index, integer(1)) };
  const all = group.some((each) => each.next.free.has(index)) ? [...group, counter] : group;
  const names = all.map((each, i) =>
    all.findIndex((other) => other.state.name === each.state.name) === i
      ? each.state.name
      : `${each.state.name}${i}`,
  );
  const [only] = all;
  const isSingle = all.length === 1 && only !== undefined;
  const type = isSingle
    ? only.state.type
    : structOf(all.map((each, i) => ({ name: names[i] ?? "", type: each.state.type })));
  const state = variable(isSingle ? only.state.name : "state", [type]);
  const element = elementOf(list, round.element.name);
  const part = (whole: Term, each: Carried): Term =>
    isSingle ? whole : field(whole, names[all.indexOf(each)] ?? "");
  const pack = (valueOf: (each: Carried) => Term): Term => {
    const typed = (each: Carried): Term => cast(valueOf(each), each.state.type);
    return isSingle ? typed(only) : struct(all.map((each, i) => [names[i] ?? "", typed(each)]));
  };
  const values = new Map<Term, Term>([
    [round.element, element],
    ...all.map((each): [Term, Term] => [each.state, part(state, each)]),
  ]);
  const step = lambda(
    [state, element],
    pack((each) => substitute(each.next, values)),
  );
  const result = call(
    "aggregate",
    list,
    pack((each) => each.initial),
    step,
  );
  return (each) => part(result, each);
}
