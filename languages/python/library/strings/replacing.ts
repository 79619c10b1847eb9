/** `replace`, `translate` and its tables. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { applyIdiom, call, not, text, when } from "../../../../compiler/terms/build.js";
import { integerOf, sampleOf, textOf } from "../../../../compiler/terms/constants.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { STRING } from "../../../../engine/types.js";
import { constantText, expectText, take } from "../arguments.js";
import { describe, isNone, isOfClass } from "../classes.js";
import type { Builtin, Domain, Method, PyObject } from "../domain.js";
import { allMatches, EMPTY, isEmpty, lengthOf, nowhere, parametersOf } from "./shared.js";
import { limitOf, patternFor } from "./splitting.js";

/** Each replacement nests the expression one level deeper. */
const MOST_REPLACEMENTS = 40;

const REPLACE: Idiom = {
  name: "replace",
  doc: "Python's str.replace, which finds an empty `old` around every character.",
  parameters: parametersOf({ text: STRING, old: STRING, new: STRING }),
  nullWhere: nowhere,
  expand([value = EMPTY, old = EMPTY, replacement = EMPTY], local) {
    const pieces = local("pieces", allMatches(value, "(?s)."));
    const edge = local("edge", call("array", EMPTY));
    const spaced = call("array_join", call("concat", edge, pieces, edge), replacement);
    return when(isEmpty(old), spaced, call("replace", value, old, replacement));
  },
};

const replace: Method = (self, args, run) => {
  // Such a call is meant for a date.
  if ([...args.named.keys()].some((name) => name !== "count"))
    run.mistyped("TypeError", "`replace` of a str takes no such keyword", self);
  const [first, second, count] = take(args, "old", "new", "=count?");
  const [old, replacement] = [expectText(first, run), expectText(second, run)];
  const limit = limitOf(count, run);
  const mayBeEmpty =
    !textOf(sampleOf(old) ?? old) && replacement !== EMPTY && run.isPossible(isEmpty(old));
  if (limit.length === 0)
    return mayBeEmpty
      ? applyIdiom(REPLACE, self, old, replacement)
      : call("replace", self, old, replacement);
  const result = call("array_join", call("split", self, patternFor(old), ...limit), replacement);
  return mayBeEmpty
    ? run.refuseLater(
        "`replace` with a count, of text that may be empty, has no translation",
        result,
      )
    : result;
};

/** What `str.maketrans` gives. */
interface Table extends PyObject {
  readonly apply: (value: Term) => Term;
}

function isTable(value: Value): value is Table {
  return value.kind === "native" && value.name === "translation table";
}

function tableOf(apply: Table["apply"]): Table {
  return { kind: "native", name: "translation table", apply };
}

/** Spark's `translate` takes those that become one character or none, and `replace` the others. */
function tableOfPairs(pairs: ReadonlyMap<string, string>): Table {
  // Spark deletes a character that it is told to turn into NUL.
  const isSimple = ([, to]: [string, string]): boolean => Array.from(to).length <= 1 && to !== "\0";
  const simple = [...pairs].filter(isSimple).sort(([, a], [, b]) => Number(!a) - Number(!b));
  const ordered: [string, string][] = [];
  const waiting = [...pairs].filter((pair) => !isSimple(pair));
  if (waiting.length > MOST_REPLACEMENTS) refuse("the translation table is too large");
  // No step may meet what an earlier one has put in.
  const isMet = (from: string, to: string): boolean =>
    waiting.some(([other]) => other !== from && to.includes(other));
  if (simple.some(([from, to]) => isMet(from, to)))
    refuse("the table's replacements feed each other");
  while (waiting.length > 0) {
    const next = waiting.findIndex(([from, to]) => !isMet(from, to));
    if (next < 0) refuse("the table's replacements feed each other");
    ordered.push(...waiting.splice(next, 1));
  }
  const column = (i: 0 | 1): Term => text(simple.map((pair) => pair[i]).join(""));
  return tableOf((value) =>
    ordered.reduce(
      (result, [from, to]) => call("replace", result, text(from), text(to)),
      simple.length > 0 ? call("translate", value, column(0), column(1)) : value,
    ),
  );
}

/** A character given as its code, or as constant text. */
function characterOf(value: Value): string {
  if (isNone(value)) return "";
  const code = isOfClass(value, "int") ? integerOf(value) : null;
  if (code !== null && code >= 0n && code <= 0x10ffffn) return String.fromCodePoint(Number(code));
  const known = isOfClass(value, "str") ? textOf(value) : null;
  return known ?? refuse("the translation table is not a constant");
}

function tableOfDict(value: Value, takesText: boolean, run: Run): Table {
  if (value.kind !== "mapping") refuse(`translating by ${describe(value)} has no translation`);
  const pairs = new Map<string, string>();
  for (const [key, target] of value.entries) {
    // `translate` looks up codes, so it never finds a key that is text.
    if (!takesText && isOfClass(key, "str")) continue;
    const from = characterOf(key);
    if (Array.from(from).length !== 1)
      return takesText
        ? run.throw("ValueError")
        : refuse("the translation table has a key that is no character");
    pairs.set(from, characterOf(target));
  }
  return tableOfPairs(pairs);
}

const maketrans: Builtin = (args, run) => {
  const [first, second, third = EMPTY] = take(args, "x", "y?", "z?");
  if (!second) return tableOfDict(first, true, run);
  const [from, to] = [expectText(first, run), expectText(second, run)];
  const deleted = expectText(third, run);
  run.throwIf(not(call("=", lengthOf(from), lengthOf(to))), "ValueError");
  if (from === EMPTY) return tableOf((value) => call("translate", value, deleted, EMPTY));

  const charactersOf = (term: Term): string[] =>
    Array.from(constantText(term, "the translation table", run));
  const [sources, targets, dropped] = [charactersOf(from), charactersOf(to), charactersOf(deleted)];
  const pairs = new Map(sources.map((source, i) => [source, targets[i] ?? ""]));
  for (const character of dropped) pairs.set(character, "");
  const isPlain = pairs.size === sources.length + dropped.length && !targets.includes("\0");
  if (!isPlain) return tableOfPairs(pairs);
  return tableOf((value) => call("translate", value, call("concat", from, deleted), to));
};

const translate: Method = (self, args, run) => {
  const [table] = take(args, "table");
  return (isTable(table) ? table : tableOfDict(table, false, run)).apply(self);
};

export const REPLACING: Domain = {
  functions: { "builtins.str.maketrans": maketrans },
  methods: {
    str: { maketrans: (_self, args, run) => maketrans(args, run), replace, translate },
  },
};
