/** Match objects, one at a time and for all the matches in a text. */

import { sequence } from "../../../../compiler/lowering/values.js";
import type { Collection, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  array,
  call,
  FALSE,
  integer,
  isNull,
  NULL,
  text,
} from "../../../../compiler/terms/build.js";
import { elementOf, lambda } from "../../../../compiler/terms/lambdas.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { constantInteger, constantText, take } from "../arguments.js";
import { isNone, isOfClass } from "../classes.js";
import type { Builtin, PyObject } from "../domain.js";
import {
  ADDED_GROUP,
  type Compiled,
  groupOrNone,
  groupText,
  groupTexts,
  isFound,
  isNeverEmpty,
  isOptional,
  overWhole,
  withPrefix,
} from "./searches.js";
import { parseTemplate } from "./templates.js";
import { isAnchored, readsContext } from "./tree.js";

/** How to read one match. */
export interface Found {
  /** Empty for a group that is left out. */
  readonly text: (group: number) => Term;
  /** NULL for a group that is left out. */
  readonly textOrNone: (group: number) => Term;
  readonly start?: () => Term;
}

export function groupNumbers({ groupCount }: Compiled): number[] {
  return Array.from({ length: groupCount }, (_, i) => i + 1);
}

export function matchObject(pattern: Compiled, found: Found, subject: Term): PyObject {
  const group = (key: Value, run: Run): Term => {
    const number = isOfClass(key, "str")
      ? pattern.names.get(constantText(key, "the name of the group", run))
      : Number(constantInteger(key, "the number of the group", run));
    const exists = number !== undefined && number >= 0 && number <= pattern.groupCount;
    return exists ? found.textOrNone(number) : run.throw("IndexError");
  };
  const orDefault = (number: number, fallback: Value, run: Run): Value => {
    const own = found.textOrNone(number);
    if (isNone(fallback) || !isOptional(pattern, number)) return own;
    return run.branch(
      isNull(own),
      () => fallback,
      () => own,
    );
  };
  const span =
    (method: (start: Term, end: Term) => Value): Builtin =>
    (args, run) => {
      const [key = integer(0)] = take(args, "group?");
      if (!found.start || group(key, run) !== found.text(0))
        refuse("the position of this match or group has no translation");
      const start = found.start();
      return method(start, run.operate("+", start, call("length", found.text(0))) as Term);
    };
  const methods: Readonly<Record<string, Builtin>> = {
    end: span((_, end) => end),
    expand: (args, run) => {
      const template = constantText(take(args, "=template")[0], "the template", run);
      const parts = parseTemplate(template, pattern).map((part) =>
        typeof part === "number" ? found.text(part) : text(part),
      );
      return call("concat", text(""), ...parts);
    },
    group: ({ positional: [first = integer(0), ...rest] }, run) =>
      rest.length === 0
        ? group(first, run)
        : sequence(
            "tuple",
            [first, ...rest].map((key) => group(key, run)),
          ),
    groupdict: (args, run) => {
      const [fallback = NULL] = take(args, "=default?");
      const entries = [...pattern.names].map(
        ([name, number]) => [text(name), orDefault(number, fallback, run)] as const,
      );
      return { kind: "mapping", entries };
    },
    groups: (args, run) => {
      const [fallback = NULL] = take(args, "=default?");
      return sequence(
        "tuple",
        groupNumbers(pattern).map((each) => orDefault(each, fallback, run)),
      );
    },
    span: span((start, end) => sequence("tuple", [start, end])),
    start: span((start) => start),
  };
  return {
    kind: "native",
    name: "re.Match",
    member: (name) => {
      if (name === "string") return subject;
      return Object.hasOwn(methods, name)
        ? { kind: "native", name: "method", call: methods[name] as Builtin }
        : refuse(`a match's \`${name}\` has no translation`);
    },
    operate: (operator, [self, key], run) => {
      if (operator === "[]" && key && self?.kind === "native") return group(key, run);
      const isPlain = [self, key].some((side) => side && side.kind !== "native");
      return operator === "==" && isPlain ? FALSE : null;
    },
  };
}

export function firstFound(pattern: Compiled, subject: Term, run: Run): Found {
  return {
    text: (group) => groupText(pattern, subject, group, run),
    textOrNone: (group) => groupOrNone(pattern, subject, group, run),
    // `regexp_instr` would count an emoji as two.
    start: () =>
      isAnchored(pattern.root)
        ? integer(0)
        : call("length", groupText(withPrefix(pattern), subject, ADDED_GROUP, run)),
  };
}

/** The first match, or None. */
export function firstMatch(pattern: Compiled, subject: Term, run: Run): Value {
  const match = matchObject(pattern, firstFound(pattern, subject, run), subject);
  return run.branch(
    isFound(pattern, subject, run),
    () => match,
    () => NULL,
  );
}

/** Past the end of the shorter list, its item is NULL. */
export function zipWith(first: Term, second: Term, join: (a: Term, b: Term) => Term): Term {
  const [a, b] = [elementOf(first, "part"), elementOf(second, "found")];
  return call("zip_with", first, second, lambda([a, b], join(a, b)));
}

/** An item for each match. */
export function eachFound(
  pattern: Compiled,
  subject: Term,
  item: (found: Found) => Value,
  run: Run,
): Collection {
  const wholes = groupTexts(pattern, subject, 0, run);
  if (pattern.groupCount === 0 || !readsContext(pattern.root)) {
    // The groups can be found again in the match alone, so the text is searched once.
    const again = (whole: Term): Found => {
      const found = firstFound(overWhole(pattern), whole, run);
      return {
        text: (group) => (group === 0 ? whole : found.text(group)),
        textOrNone: (group) => (group === 0 ? whole : found.textOrNone(group)),
      };
    };
    return { kind: "collection", flavor: "list", array: wholes, item: (each) => item(again(each)) };
  }
  const lists = groupNumbers(pattern).map((group) => groupTexts(pattern, subject, group, run));
  const rows = lists.reduce(
    (before, list, i) =>
      zipWith(before, list, (row, next) =>
        i === 0 ? array([row, next]) : call("concat", row, array([next])),
      ),
    wholes,
  );
  const zipped = (row: Term): Found => {
    const part = (group: number): Term =>
      call("coalesce", call("get", row, integer(group)), text(""));
    const textOrNone = (group: number): Term => {
      if (!isOptional(pattern, group)) return part(group);
      return isNeverEmpty(pattern, group)
        ? call("nullif", part(group), text(""))
        : refuse("Spark can't tell a group that is empty from one that took no part in the match");
    };
    return { text: part, textOrNone };
  };
  return { kind: "collection", flavor: "list", array: rows, item: (row) => item(zipped(row)) };
}
