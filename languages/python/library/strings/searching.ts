/** Finding and counting plain text. */

import type { Arguments, Value, Run } from "../../../../compiler/lowering/model.js";
import {
  and,
  applyIdiom,
  call,
  cast,
  fails,
  integer,
  not,
  NULL,
  or,
  spread,
  TRUE,
  when,
} from "../../../../compiler/terms/build.js";
import { sampleOf, textOf } from "../../../../compiler/terms/constants.js";
import { elementOf, lambda } from "../../../../compiler/terms/lambdas.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { INT, STRING } from "../../../../engine/types.js";
import { expectText, take } from "../arguments.js";
import { integerStep } from "../arithmetic.js";
import { classOf, isOfClass } from "../classes.js";
import { arrayOfItems } from "../storage.js";
import type { Domain, Method } from "../domain.js";
import { findInItems } from "../iteration.js";
import { boundOf, sliceText } from "../subscripts.js";
import { EMPTY, isEmpty, lengthOf, ONE, nowhere, parametersOf, ZERO } from "./shared.js";
import { lengthBeforeLast, literalText, patternFor } from "./splitting.js";

const NOT_FOUND = integer(-1);

const RFIND: Idiom = {
  name: "rfind",
  doc: "The index of the last occurrence, or -1, as Python's str.rfind.",
  parameters: parametersOf({ text: STRING, part: STRING }),
  expand([value = EMPTY, part = EMPTY], local) {
    const index = local("index", lengthBeforeLast(value, part));
    return when(call("<", index, ZERO), NOT_FOUND, index);
  },
  shorten([value = EMPTY, part = EMPTY]) {
    const isOneCharacter = Array.from(literalText(part) ?? "").length === 1;
    return isOneCharacter ? lengthBeforeLast(value, part) : null;
  },
};

const COUNT: Idiom = {
  name: "count",
  doc: "The number of occurrences that don't overlap, as Python's str.count.",
  parameters: parametersOf({ text: STRING, part: STRING }),
  nullWhere: nowhere,
  expand([value = EMPTY, part = EMPTY], local) {
    const rest = call("replace", value, part, EMPTY);
    const removed = local("removed", call("-", lengthOf(value), lengthOf(rest)));
    const count = cast(call("/", removed, lengthOf(part)), INT);
    return when(isEmpty(part), call("+", lengthOf(value), ONE), count);
  },
  shorten: ([value = EMPTY, part = EMPTY]) =>
    literalText(part) ? call("regexp_count", value, patternFor(part)) : null,
};

/** The part of the text that `start` and `end` mark. */
interface Window {
  readonly sought: Value;
  readonly inside: Term;
  readonly offset: Term;
  /** Whether `part` has a place to be in. Even "" has none if the window ends before it starts. */
  readonly hasRoomFor: (part: Term) => Term;
}

function windowOf(self: Term, args: Arguments, run: Run): Window {
  const [sought, start = NULL, end = NULL] = take(args, "sub", "start?", "end?");
  const size = lengthOf(self);
  const offset = boundOf(start, size, false, run) ?? ZERO;
  const stop = boundOf(end, size, true, run);
  const isOpen = and(
    isOfClass(start, "int") ? fails(call(">", start, size)) : TRUE,
    stop ? call("<=", offset, call("greatest", stop, ZERO)) : TRUE,
  );
  return {
    sought,
    inside: sliceText(self, start, end, run),
    offset,
    hasRoomFor: (part) => (offset === ZERO || textOf(sampleOf(part) ?? part) ? TRUE : isOpen),
  };
}

function finder(findIn: (value: Term, part: Term) => Term, isRequired: boolean): Method {
  return (self, args, run) => {
    const { sought, inside, offset, hasRoomFor } = windowOf(self, args, run);
    const part = expectText(sought, run);
    const isFound = and(call("contains", inside, part), hasRoomFor(part));
    if (isRequired) run.throwIf(not(isFound), "ValueError");
    const index = findIn(inside, part);
    return offset === ZERO ? index : when(isFound, integerStep("+", index, offset), NOT_FOUND);
  };
}

const first = (value: Term, part: Term): Term => call("-", call("instr", value, part), ONE);
const last = (value: Term, part: Term): Term => applyIdiom(RFIND, value, part);

const count: Method = (self, args, run) => {
  const { sought, inside, hasRoomFor } = windowOf(self, args, run);
  const part = expectText(sought, run);
  return when(hasRoomFor(part), applyIdiom(COUNT, inside, part), ZERO);
};

function edgeTest(name: "startswith" | "endswith"): Method {
  return (self, args, run) => {
    const { sought, inside, hasRoomFor } = windowOf(self, args, run);
    const test = (part: Term): Term => and(call(name, inside, part), hasRoomFor(part));
    if (classOf(sought) !== "tuple") return test(expectText(sought, run));

    const anyOf = (list: Term): Term => {
      const part = elementOf(list, name === "startswith" ? "prefix" : "suffix");
      return call("array_contains", call("array", spread(list, lambda([part], test(part)))), TRUE);
    };
    if (sought.kind === "sequence") {
      const known = sought.items.flatMap((item) =>
        isOfClass(item, "str") && textOf(item) !== null ? item : [],
      );
      const list = known.length === sought.items.length ? arrayOfItems(sought) : null;
      if (list) return list.kind === "captured" ? anyOf(list) : or(...known.map(test));
    }
    const named = sought.kind === "collection" ? arrayOfItems(sought) : null;
    if (named?.kind === "captured" && isOfClass(elementOf(named, ""), "str")) return anyOf(named);
    const visit = (item: Value, stop: (result: Value) => never): void => {
      const passes = run.each([item], ([plain = NULL]) => test(expectText(plain, run))) as Term;
      run.branch(
        passes,
        () => stop(TRUE),
        () => NULL,
      );
    };
    return findInItems(sought, visit, () => not(TRUE), run);
  };
}

const removeprefix: Method = (self, args, run) => {
  const prefix = expectText(take(args, "prefix")[0], run);
  const rest = call("substr", self, call("+", lengthOf(prefix), ONE));
  return when(call("startswith", self, prefix), rest, self);
};

const removesuffix: Method = (self, args, run) => {
  const suffix = expectText(take(args, "suffix")[0], run);
  const rest = call("left", self, call("-", lengthOf(self), lengthOf(suffix)));
  return when(call("endswith", self, suffix), rest, self);
};

export const SEARCHING: Domain = {
  methods: {
    str: {
      count,
      endswith: edgeTest("endswith"),
      find: finder(first, false),
      index: finder(first, true),
      removeprefix,
      removesuffix,
      rfind: finder(last, false),
      rindex: finder(last, true),
      startswith: edgeTest("startswith"),
    },
  },
};
