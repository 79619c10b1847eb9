/**
 * JavaScript counts text in UTF-16 units, and Spark in characters, so an emoji is two to the one and
 * one to the other. A cut through it leaves a half, which Spark stores as U+FFFD. The terms here
 * hold U+FFFD from the moment of the cut, which is exact until two halves meet or are told apart.
 */

import type { Run } from "../../../compiler/lowering/model.js";
import {
  and,
  call,
  cast,
  integer,
  isNotNull,
  not,
  text,
  when,
  withArgs,
} from "../../../compiler/terms/build.js";
import { numberOf, textOf } from "../../../compiler/terms/constants.js";
import { argOf, isCall, subterms, type Term } from "../../../compiler/terms/term.js";
import { INT, STRING } from "../../../engine/types.js";
import { alphabetOf, withAlphabet } from "./alphabets.js";
import { bare, LARGEST_INT, splitOffset } from "./arithmetic.js";
import { boundsOf } from "./bounds.js";
import { idiom } from "./idioms.js";

const ASTRAL = String.raw`[^\u0000-\uFFFF]`;
const HALF = "\ufffd";
const ZERO = integer(0);
const ONE = integer(1);
export const TO_THE_END = integer(LARGEST_INT);

export function isBmp(term: Term, run: Run): boolean {
  return alphabetOf(term) !== "any" || run.target.assumptions.has("ascii-text");
}

/** Makes the fix unsafe, where characters beyond U+FFFF would change the result. */
export function assumeBmp(run: Run): void {
  run.assume(
    "that its text holds no emoji or other character beyond U+FFFF (--assume ascii-text declares that)",
  );
}

const unitCount = idiom(
  "utf16_length",
  "The length as JavaScript counts it, where an emoji is two.",
  { text: STRING },
  (args) => call("length", call("regexp_replace", args.text, text(ASTRAL), text("xx"))),
);

export function lengthOf(term: Term, run: Run): Term {
  return isBmp(term, run) ? call("length", term) : unitCount({ text: term });
}

const unitIndex = idiom(
  "utf16_index",
  "Spark's position of a match as JavaScript's index, where an emoji is two.",
  { text: STRING, position: INT },
  ({ text: whole, position }) =>
    when(
      call("=", position, ZERO),
      integer(-1),
      unitCount({ text: call("substring", whole, ONE, call("-", position, ONE)) }),
    ),
);

/** How many characters of one unit each are known to stand at an index that was found. */
const matchLengths = new WeakMap<Term, number>();

/** `position` counts characters from 1, and is 0 for no match. */
export function indexAt(whole: Term, position: Term, needle: Term | null, run: Run): Term {
  if (isBmp(whole, run)) return call("-", position, ONE);
  const index = unitIndex({ text: whole, position });
  if (needle && alphabetOf(needle) !== "any") matchLengths.set(index, textOf(needle)?.length ?? 0);
  return index;
}

/** A simpler number that compares with 0 and -1 as this one does. */
export function withSameSign(term: Term): Term {
  const length = unitCount.match(term);
  if (length) return call("length", length.text);
  const index = unitIndex.match(term);
  return index ? call("-", index.position, ONE) : term;
}

/** The index counted in characters, if it is known to fall between two. */
function inCharacters(whole: Term, index: Term, run: Run): Term | null {
  if (index === ZERO || index === TO_THE_END) return index;
  if (unitCount.match(bare(index))?.text === whole) return TO_THE_END;
  const { base, offset } = splitOffset(index);
  const found = unitIndex.match(base);
  if (found?.text !== whole || offset < 0 || offset > (matchLengths.get(base) ?? 0)) return null;
  if (offset !== 1 && run.isPossible(call("=", found.position, ZERO))) return null;
  return offset === 1 ? found.position : call("+", found.position, integer(offset - 1));
}

/** A position that counts from the end if it is negative, within 0 and `size`. */
export function fromEitherEnd(index: Term, size: Term): Term {
  const { least, most } = boundsOf(index);
  const fromEnd = call("greatest", call("+", size, index), ZERO);
  const fromStart =
    index === ZERO ? ZERO : index === TO_THE_END ? size : call("least", index, size);
  return least >= 0
    ? fromStart
    : most < 0
      ? fromEnd
      : when(call("<", index, ZERO), fromEnd, fromStart);
}

function between(whole: Term, from: Term, to: Term): Term {
  const start = call("+", from, ONE);
  if (to === TO_THE_END) return call("substring", whole, start);
  return call("substring", whole, start, from === ZERO ? to : call("-", to, from));
}

function sliceCharacters(whole: Term, start: Term, end: Term, run: Run): Term {
  const isForward = (index: Term): boolean =>
    boundsOf(index).least >= 0 || !run.isPossible(call("<", index, ZERO));
  if (end === TO_THE_END && boundsOf(start).most < 0) return call("substring", whole, start);
  const size = call("length", whole);
  const from =
    isForward(start) && boundsOf(start).most < LARGEST_INT ? start : fromEitherEnd(start, size);
  return between(whole, from, isForward(end) ? end : fromEitherEnd(end, size));
}

const unitSlice = idiom(
  "utf16_slice",
  "JavaScript's slice, where an emoji counts as two, and half of one becomes U+FFFD.",
  { text: STRING, start: INT, end: INT },
  ({ text: whole, start, end }, local) => {
    const [first, second] = [text("\u{10000}"), text("\u{10001}")];
    const isPlain = local(
      "isPlain",
      and(call(">=", start, ZERO), call("<", start, end), not(call("rlike", whole, text(ASTRAL)))),
    );
    const units = local(
      "units",
      call("regexp_replace", whole, text(ASTRAL), call("concat", first, second)),
    );
    const size = call("length", units);
    const from = local("from", fromEitherEnd(start, size));
    const part = local("part", between(units, from, local("to", fromEitherEnd(end, size))));
    const skipped = local(
      "skipped",
      call("length", call("replace", call("substring", units, ONE, from), second, text(""))),
    );
    const isCut = local("isCut", call("endswith", part, first));
    const count = local(
      "count",
      call("-", call("length", call("replace", part, second, text(""))), cast(isCut, INT)),
    );
    const half = (test: Term): Term => when(test, text(HALF), text(""));
    const kept = call("substring", whole, call("+", skipped, ONE), count);
    return when(
      isPlain,
      between(whole, start, end),
      call("concat", half(call("startswith", part, second)), kept, half(isCut)),
    );
  },
);

/** `whole.slice(start, end)`, for int positions. */
export function slice(whole: Term, start: Term, end: Term, run: Run): Term {
  if (isBmp(whole, run)) return sliceCharacters(whole, start, end, run);
  const [from, to] = [inCharacters(whole, start, run), inCharacters(whole, end, run)];
  if (from && to)
    return from === ZERO && to === TO_THE_END ? whole : sliceCharacters(whole, from, to, run);
  return noteHalves(unitSlice({ text: whole, start, end }), run);
}

const halved = idiom(
  "utf16_units",
  "The text with two U+FFFD for each emoji, which JavaScript sees as two halves.",
  { text: STRING },
  (args) => call("regexp_replace", args.text, text(ASTRAL), text(HALF + HALF)),
);

/** The text with a character for each of its units. */
export function asUnits(whole: Term, run: Run): Term {
  return isBmp(whole, run) ? whole : noteHalves(withAlphabet(halved({ text: whole }), "bmp"), run);
}

/** As `asUnits`, for a pattern that removes every half. */
export function withoutHalves(whole: Term, run: Run): Term {
  return isBmp(whole, run)
    ? whole
    : withAlphabet(call("regexp_replace", whole, text(ASTRAL), text(HALF + HALF)), "bmp");
}

/** Which halves of a character a text may hold. */
export interface Halves {
  readonly first: boolean;
  readonly second: boolean;
}

const NO_HALVES: Halves = { first: false, second: false };
const halvesOfRuns = new WeakMap<Run, Halves>();
const halvesOfElements = new WeakMap<Term, Halves>();

function either(all: readonly Halves[]): Halves {
  return { first: all.some((each) => each.first), second: all.some((each) => each.second) };
}

function noteHalves(term: Term, run: Run): Term {
  halvesOfRuns.set(run, either([halvesOfRuns.get(run) ?? NO_HALVES, halvesIn(term, run)]));
  return term;
}

/** Hands what is known of an array's texts on to the variable for its elements. */
export function noteElement(list: Term, element: Term, run: Run): void {
  if (element.kind !== "variable") return;
  halvesOfElements.set(element, halvesIn(list, run));
  withAlphabet(element, alphabetOf(list));
}

function halvesIn(term: Term, run: Run): Halves {
  const ofCut = (part: Term): Halves => {
    if (halved.match(part)) return { first: true, second: true };
    const cut = unitSlice.match(part);
    return cut ? { first: cut.end !== TO_THE_END, second: cut.start !== ZERO } : NO_HALVES;
  };
  // What a loop hands from round to round may hold any half that was made so far.
  const ofVariable = (variable: Term): Halves =>
    /string|array|struct/.test(variable.type.kind)
      ? (halvesOfElements.get(variable) ?? halvesOfRuns.get(run) ?? NO_HALVES)
      : NO_HALVES;
  return either([...subterms(term).map(ofCut), ...[...term.free].map(ofVariable)]);
}

export function hasHalves(term: Term, run: Run): boolean {
  const { first, second } = halvesIn(term, run);
  return first || second;
}

/** For an operation that matches one text against another. A half equals no ordinary constant. */
export function guardMatching(a: Term, b: Term, run: Run): void {
  const isOrdinary = (term: Term): boolean =>
    alphabetOf(term) === "ascii" ||
    alphabetOf(term) === "digits" ||
    !/[\ud800-\uffff]/.test(textOf(term) ?? HALF);
  if ((hasHalves(a, run) && !isOrdinary(b)) || (hasHalves(b, run) && !isOrdinary(a)))
    assumeBmp(run);
}

/** For an operation after which any two parts of the text may be next to each other. */
export function guardRejoining(term: Term, run: Run): void {
  const { first, second } = halvesIn(term, run);
  if (first && second) assumeBmp(run);
}

/** Joins texts that aren't null. */
export function concatenate(texts: readonly Term[], run: Run): Term {
  const parts = rejoinInitials(texts.filter((part) => part !== text("")));
  let isOpen = false;
  for (const part of parts) {
    const { first, second } = halvesIn(part, run);
    if (isOpen && second && !/./s.test(leadOf(part))) assumeBmp(run);
    const tail = isCall(part, "concat") ? argOf(part, -1) : part;
    if (textOf(tail)) isOpen = false;
    else isOpen ||= first;
  }
  return parts.length > 1 ? call("concat", ...parts) : (parts[0] ?? text(""));
}

function leadOf(term: Term): string {
  return textOf(isCall(term, "concat") ? argOf(term, 0) : term) ?? "";
}

/** `s[0].toUpperCase() + s.slice(1)` cuts a leading emoji in two, and puts it together again. */
function rejoinInitials(texts: readonly Term[]): Term[] {
  const parts = [...texts];
  const cutUnder = (term: Term): ReturnType<typeof unitSlice.match> =>
    isCall(term, "upper", "lower") ? cutUnder(argOf(term, 0)) : unitSlice.match(term);
  const recased = (term: Term, inner: Term): Term =>
    isCall(term, "upper", "lower") ? withArgs(term, [recased(argOf(term, 0), inner)]) : inner;
  parts.forEach((head, i) => {
    const tail = parts[i + 1];
    const [initial, rest] = [cutUnder(head), tail && cutUnder(tail)];
    if (!tail || !initial || rest?.text !== initial.text) return;
    if (
      initial.start !== ZERO ||
      numberOf(initial.end) !== 1 ||
      rest.start !== initial.end ||
      rest.end !== TO_THE_END
    )
      return;
    const character = call("substring", rest.text, ONE, ONE);
    parts[i] = when(call("rlike", character, text(ASTRAL)), character, recased(head, character));
    parts[i + 1] = recased(tail, call("substring", rest.text, integer(2)));
  });
  return parts;
}

/** A term that Spark orders as JavaScript orders the text: by units, not by characters. */
export function orderKeys(a: Term, b: Term, run: Run): [Term, Term] {
  guardMatching(a, b, run);
  const isLow = (term: Term): boolean =>
    /^(digits|ascii)$/.test(alphabetOf(term)) || !/[\ud800-\uffff]/.test(textOf(term) ?? HALF);
  if (isLow(a) || isLow(b) || (isBmp(a, run) && isBmp(b, run))) return [a, b];
  return [call("encode", a, text("UTF-16BE")), call("encode", b, text("UTF-16BE"))];
}

/** The unit at an index that lies within the text. */
export function unitAt(whole: Term, index: Term, run: Run): Term {
  if (hasHalves(whole, run)) assumeBmp(run);
  if (isBmp(whole, run))
    return call(
      "ascii",
      call("substring", whole, call("+", call("least", index, integer(LARGEST_INT - 1)), ONE), ONE),
    );
  return unitCode({ text: whole, index });
}

const unitCode = idiom(
  "utf16_code_at",
  "charCodeAt, for an index within the text.",
  { text: STRING, index: INT },
  ({ text: whole, index }, local) => {
    const bytes = local("bytes", call("encode", whole, text("UTF-16BE")));
    const isInside = and(
      isNotNull(whole),
      call(">=", index, ZERO),
      call("<", index, call("length", bytes)),
    );
    const unit = call(
      "hex",
      call("substring", bytes, call("+", call("*", index, integer(2)), ONE), integer(2)),
    );
    return when(isInside, cast(call("conv", unit, integer(16), integer(10)), INT));
  },
);
