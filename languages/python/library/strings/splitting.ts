/** Cutting text into parts, and joining them. */

import { sequence } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import {
  applyIdiom,
  call,
  cast,
  integer,
  isNull,
  NULL,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import { overElements } from "../../../../compiler/terms/lambdas.js";
import { canOverlap, lastOccurrences, quotePattern } from "../../../../compiler/terms/patterns.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { INT, STRING } from "../../../../engine/types.js";
import { constantTruth, expectInteger, expectText, take, wrongClass } from "../arguments.js";
import { integerStep } from "../arithmetic.js";
import type { Domain, Method } from "../domain.js";
import { asArray, orderedItems } from "../iteration.js";
import { asInt } from "../subscripts.js";
import {
  allMatches,
  EMPTY,
  isEmpty,
  lengthOf,
  ONE,
  parametersOf,
  replaceMatches,
  unlessNone,
  ZERO,
} from "./shared.js";
import { isPlainWhitespace, stripWhitespace, whitespaceClasses } from "./whitespace.js";

/** Beyond this a pattern that counts separators would be slower than reversing the text. */
const MOST_COUNTED = 8n;

const QUOTE: Idiom = {
  name: "escape_regex",
  doc: "The regex that matches just this text.",
  parameters: parametersOf({ text: STRING }),
  expand: ([value = EMPTY]) => replaceMatches(value, String.raw`\p{Punct}`, String.raw`\\$0`),
};

/** The text of a literal. A captured constant is left out, since it must stay a name. */
export function literalText(term: Term): string | null {
  return term.kind === "literal" && typeof term.value === "string" ? term.value : null;
}

export function patternFor(plain: Term): Term {
  const known = literalText(plain);
  return known === null ? applyIdiom(QUOTE, plain) : text(quotePattern(known));
}

/** Spark's limit on the parts, as the arguments that follow the pattern, for Python's on the cuts. */
export function limitOf(cuts: Value | undefined, run: Run): Term[] {
  if (!cuts) return [];
  const count = expectInteger(cuts, run);
  if (count.kind === "literal" && (integerOf(count) ?? 0n) < 0n) return [];
  const bounded = count.reads === "columns" ? call("least", count, integer(2 ** 30)) : count;
  return [asInt(integerStep("+", bounded, ONE))];
}

function separatorOf(value: Value, run: Run): Term {
  const separator = expectText(value, run);
  run.throwIf(isEmpty(separator), "ValueError");
  return separator;
}

export function splitWords(value: Term, limit: readonly Term[], run: Run): Term {
  const { space, other } = whitespaceClasses(run);
  if (limit.length === 0) return allMatches(value, `${other}+`);
  const parts = call("split", stripWhitespace("lstrip", value, run), text(`${space}+`), ...limit);
  return call("array_remove", parts, EMPTY);
}

function fromTheRight(value: Term, split: (reversed: Term) => Term): Term {
  const parts = call("reverse", split(call("reverse", value)));
  return overElements("transform", parts, "part", (part) => call("reverse", part));
}

const split: Method = (self, args, run) => {
  const [separator, cuts] = take(args, "=sep?", "=maxsplit?");
  const limit = limitOf(cuts, run);
  return unlessNone(
    separator,
    run,
    () => splitWords(self, limit, run),
    (given) => call("split", self, patternFor(separatorOf(given, run)), ...limit),
  );
};

function splitFromTheRight(value: Term, separator: Term, limit: readonly Term[]): Term {
  const plain = literalText(separator);
  const [most] = limit;
  if (plain !== null && !canOverlap(plain)) {
    if (!most) return call("split", value, patternFor(separator));
    const cuts = most.kind === "literal" ? (integerOf(most) ?? 0n) - 1n : 0n;
    if (cuts >= 1n && cuts <= MOST_COUNTED)
      return call("split", value, text(lastOccurrences(plain, Number(cuts))));
  }
  const pattern = patternFor(call("reverse", separator));
  return fromTheRight(value, (reversed) => call("split", reversed, pattern, ...limit));
}

const rsplit: Method = (self, args, run) => {
  const [separator, cuts] = take(args, "=sep?", "=maxsplit?");
  const limit = limitOf(cuts, run);
  const words = (value: Term): Term => splitWords(value, limit, run);
  return unlessNone(
    separator,
    run,
    () => (limit.length === 0 ? words(self) : fromTheRight(self, words)),
    (given) => splitFromTheRight(self, separatorOf(given, run), limit),
  );
};

const splitlines: Method = (self, args, run) => {
  const keepsEnds = constantTruth(take(args, "=keepends?")[0], "`keepends`", run);
  const ends = isPlainWhitespace(run)
    ? String.raw`\n-\r`
    : String.raw`\n-\r\x1c-\x1e\x85\u2028\u2029`;
  const line = String.raw`(?!\z)([^${ends}]*)(?:\r\n|[${ends}])?`;
  return allMatches(self, line, keepsEnds ? 0 : 1);
};

const partition: Method = (self, args, run) => {
  const separator = separatorOf(take(args, "sep")[0], run);
  return sequence("tuple", [
    call("substring_index", self, separator, ONE),
    when(call("contains", self, separator), separator, EMPTY),
    call(
      "coalesce",
      call("get", call("split", self, patternFor(separator), integer(2)), ONE),
      EMPTY,
    ),
  ]);
};

/** The number of characters before the last `part`, or less than 0 if there is none. */
export function lengthBeforeLast(value: Term, part: Term): Term {
  const tail = call("substring_index", value, part, integer(-1));
  return call("-", call("-", lengthOf(value), lengthOf(tail)), lengthOf(part));
}

const rpartition: Method = (self, args, run) => {
  const separator = separatorOf(take(args, "sep")[0], run);
  return sequence("tuple", [
    call("left", self, cast(lengthBeforeLast(self, separator), INT)),
    when(call("contains", self, separator), separator, EMPTY),
    call("substring_index", self, separator, integer(-1)),
  ]);
};

const join: Method = (self, args, run) => {
  const items = orderedItems(take(args, "iterable")[0], run);
  if (items.kind === "sequence" && !items.source) {
    const parts = items.items.map(
      (item) => run.each([item], ([plain = NULL]) => expectText(plain, run)) as Term,
    );
    return call("array_join", asArray({ ...items, items: parts.length ? parts : [EMPTY] }), self);
  }
  const list = asArray(items);
  if (list.type.kind === "array" && !["string", "void"].includes(list.type.element.kind)) {
    // An empty list has no item of the wrong class.
    const isFull = call(">", call("array_size", list), ZERO);
    if (list.reads === "columns") run.fit.unlikely();
    return run.branch(
      isFull,
      () => wrongClass(list, "a list of str", run),
      () => EMPTY,
    );
  }
  run.throwIf(overElements("exists", list, "item", isNull), "TypeError");
  return call("array_join", list, self);
};

export const SPLITTING: Domain = {
  methods: { str: { join, partition, rpartition, rsplit, split, splitlines } },
};
