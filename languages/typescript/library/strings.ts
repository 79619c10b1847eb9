/** The methods of strings. Those that take a pattern are in `regexes.ts`. */

import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { and, call, cast, integer, or, text, when } from "../../../compiler/terms/build.js";
import { numberOf, textOf } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";
import { INT, STRING } from "../../../engine/types.js";
import { alphabetOf } from "./alphabets.js";
import { arithmetic, isFiniteTest, isNaNTerm, toIndex } from "./arithmetic.js";
import { wrappedIndex } from "./arrays.js";
import { boundsOf } from "./bounds.js";
import { indexOr, isGiven, toNumber, toText } from "./conversions.js";
import { idiom } from "./idioms.js";
import { isPosition } from "./items.js";
import {
  concatenate,
  guardMatching,
  guardRejoining,
  indexAt,
  isBmp,
  lengthOf,
  slice,
  TO_THE_END,
  unitAt,
} from "./utf16.js";
import { is, type Methods, NAN, UNDEFINED } from "./values.js";
import { ASCII_SPACES, SPACE_CLASS, trimWhitespace } from "./whitespace.js";

const ZERO = integer(0);
const ONE = integer(1);

function atLeastZero(index: Term): Term {
  return boundsOf(index).least >= 0 ? index : call("greatest", index, ZERO);
}

function needleOf(whole: Term, value: Value | undefined, run: Run): Term {
  if (is(value, "regex")) refuse("it searches for a RegExp as if it were text");
  const needle = toText(value ?? UNDEFINED, run);
  guardMatching(whole, needle, run);
  return needle;
}

/** `includes`, `startsWith` and `endsWith`, each with its optional position. */
function containing(builtin: string): Methods<Term>[string] {
  return (whole, [wanted, position], run) => {
    if (!isGiven(position)) return call(builtin, whole, needleOf(whole, wanted, run));
    const limit = atLeastZero(indexOr(position, ZERO, run));
    const part =
      builtin === "endswith"
        ? slice(whole, ZERO, limit, run)
        : slice(whole, limit, TO_THE_END, run);
    return call(builtin, part, needleOf(part, wanted, run));
  };
}

const lastPosition = idiom(
  "last_position",
  "Where the last match starts, counted from 1, or 0 if there is none.",
  { text: STRING, part: STRING },
  ({ text: whole, part }, local) => {
    const fromEnd = local("fromEnd", call("instr", call("reverse", whole), call("reverse", part)));
    const before = local(
      "before",
      call("substring", call("reverse", whole), call("+", fromEnd, call("length", part))),
    );
    return when(call("=", fromEnd, ZERO), ZERO, call("+", call("length", before), ONE));
  },
);

function next(index: Term, run: Run): Term {
  return toIndex(arithmetic("+", index, ONE, run));
}

/** Whether an int is a position within the text. */
function isInside(whole: Term, index: Term, run: Run): Term {
  return index === ZERO
    ? call(">", call("length", whole), ZERO)
    : isPosition(index, lengthOf(whole, run));
}

/** `text[index]`. */
export function characterAt(whole: Term, index: Term, run: Run): Value {
  const test =
    index === ZERO ? isInside(whole, index, run) : isPosition(index, lengthOf(whole, run));
  return run.branch(
    test,
    () => slice(whole, toIndex(index), next(index, run), run),
    () => UNDEFINED,
  );
}

function padding(builtin: "lpad" | "rpad"): Methods<Term>[string] {
  return (whole, [width, filler], run) => {
    const fill = isGiven(filler) ? toText(filler, run) : text(" ");
    if (textOf(fill) === "") return whole;
    if (textOf(fill) === null || alphabetOf(fill) === "any")
      refuse("what it pads with is not a constant of plain characters");
    const wanted = indexOr(width, ZERO, run);
    const size = call("length", whole);
    if (isBmp(whole, run)) return call(builtin, whole, call("greatest", size, wanted), fill);
    const missing = call("-", call("greatest", wanted, lengthOf(whole, run)), lengthOf(whole, run));
    return call(builtin, whole, cast(call("+", size, missing), INT), fill);
  };
}

function trimmedAt(pattern: string): Methods<Term>[string] {
  return (whole) => call("regexp_replace", whole, text(pattern), text(""));
}

const trimStart = trimmedAt(`^[${SPACE_CLASS}]+`);
const trimEnd = trimmedAt(String.raw`(?<![${SPACE_CLASS}])[${SPACE_CLASS}]+\z`);

export const STRING_METHODS: Methods<Term> = {
  toString: (whole: Term) => whole,
  valueOf: (whole: Term) => whole,
  toUpperCase: (whole) => call("upper", whole),
  toLowerCase: (whole) => call("lower", whole),
  trim: (whole, _, { target: { assumptions } }) =>
    assumptions.has("ascii-whitespace") || assumptions.has("ascii-text")
      ? call("btrim", whole, text(ASCII_SPACES))
      : trimWhitespace(whole),
  trimStart,
  trimEnd,
  trimLeft: trimStart,
  trimRight: trimEnd,
  includes: containing("contains"),
  startsWith: containing("startswith"),
  endsWith: containing("endswith"),
  indexOf: (whole, [wanted, start], run) => {
    const find = (part: Term): Term => {
      const needle = needleOf(part, wanted, run);
      // Spark finds the empty text at position 1, as JavaScript does.
      return indexAt(part, call("instr", part, needle), needle, run);
    };
    if (!isGiven(start)) return find(whole);
    const from = call("least", atLeastZero(indexOr(start, ZERO, run)), lengthOf(whole, run));
    const index = find(slice(whole, from, TO_THE_END, run));
    return when(call("<", index, ZERO), integer(-1), call("+", index, from));
  },
  lastIndexOf: (whole, [wanted, ...start], run) => {
    if (start.length > 0) refuse("it searches backward from a given position");
    const part = needleOf(whole, wanted, run);
    return indexAt(whole, lastPosition({ text: whole, part }), part, run);
  },
  slice: (whole, [start, end], run) =>
    slice(whole, indexOr(start, ZERO, run), indexOr(end, TO_THE_END, run), run),
  substring: (whole, [start, end], run) => {
    const isForward = (index: Term): Term =>
      run.isPossible(call("<", index, ZERO)) ? atLeastZero(index) : index;
    const [a, b] = [isForward(indexOr(start, ZERO, run)), isForward(indexOr(end, TO_THE_END, run))];
    if (a === ZERO || b === TO_THE_END) return slice(whole, a, b, run);
    return slice(whole, call("least", a, b), call("greatest", a, b), run);
  },
  substr: (whole, [start, count], run) => {
    const from = indexOr(start, ZERO, run);
    if (!isGiven(count)) return slice(whole, from, TO_THE_END, run);
    const first = atLeastZero(
      boundsOf(from).least >= 0 ? from : wrappedIndex(from, lengthOf(whole, run)),
    );
    return slice(
      whole,
      first,
      toIndex(arithmetic("+", first, atLeastZero(indexOr(count, ZERO, run)), run)),
      run,
    );
  },
  charAt: (whole, [position], run) => {
    const index = indexOr(position, ZERO, run);
    const character = slice(whole, index, next(index, run), run);
    return boundsOf(index).least >= 0
      ? character
      : when(call("<", index, ZERO), text(""), character);
  },
  at: (whole, [position], run) => {
    const index = indexOr(position, ZERO, run);
    if (numberOf(index) !== -1)
      return characterAt(whole, wrappedIndex(index, lengthOf(whole, run)), run);
    return run.branch(
      isInside(whole, ZERO, run),
      () => slice(whole, index, TO_THE_END, run),
      () => UNDEFINED,
    );
  },
  charCodeAt: (whole, [position], run) => {
    const index = indexOr(position, ZERO, run);
    return run.branch(
      isInside(whole, index, run),
      () => unitAt(whole, index, run),
      () => NAN,
    );
  },
  concat: (whole, args, run) => concatenate([whole, ...args.map((arg) => toText(arg, run))], run),
  repeat: (whole, [times = UNDEFINED], run) => {
    const count = toNumber(times, run);
    const isInfinite = and(call("not", isNaNTerm(count)), call("not", isFiniteTest(count)));
    run.throwIf(or(call("<=", count, integer(-1)), isInfinite), "RangeError");
    guardRejoining(whole, run);
    return call("repeat", whole, toIndex(count));
  },
  padStart: padding("lpad"),
  padEnd: padding("rpad"),
};
