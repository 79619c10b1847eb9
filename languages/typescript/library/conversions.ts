/** JavaScript's implicit conversions. Each gives a term that isn't NULL. */

import { elementRows } from "../../../compiler/logic/elements.js";
import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  and,
  call,
  cast,
  FALSE,
  integer,
  isNotNull,
  isNull,
  not,
  text,
  TRUE,
} from "../../../compiler/terms/build.js";
import { numberOf, textOf } from "../../../compiler/terms/constants.js";
import { elementOf } from "../../../compiler/terms/lambdas.js";
import { type Term, argOf, isCall } from "../../../compiler/terms/term.js";
import { DOUBLE, INT, STRING, BIGINT } from "../../../engine/types.js";
import { withAlphabet } from "./alphabets.js";
import { isNaNTerm, toIndex } from "./arithmetic.js";
import { iterate, isVariadic, mapItems, toArrayTerm, withFlavor } from "./items.js";
import { numberText, parseNumber } from "./numerals.js";
import { storedItems } from "./storage.js";
import { withSameSign, concatenate, guardRejoining } from "./utf16.js";
import { describe, eachTerm, is, NAN, sortOf, unlessNull } from "./values.js";

export const NO_INHERITED_KEY =
  'that no key of its lookup is "constructor" or another name that every object has';

export function truthOf(value: Value): Term {
  if (is(value, "bigint")) return not(call("=", value.term, integer(0)));
  const sort = sortOf(value);
  if (sort === "null" || sort === "undefined") return FALSE;
  if (!isTerm(value)) return TRUE;
  if (sort === "string") return not(call("=", value, text("")));
  if (sort === "number")
    return and(not(call("=", withSameSign(value), integer(0))), not(isNaNTerm(value)));
  return sort === "boolean" ? value : isNotNull(value);
}

export function isNullish(value: Value): Term {
  if (isTerm(value)) return isNull(value);
  return sortOf(value) === "undefined" ? TRUE : FALSE;
}

/** `converted`, or `fallback` on the rows where `source` is null. */
function orElse(source: Term, converted: Term, fallback: Term, run: Run): Term {
  return run.isPossible(isNull(source)) ? call("coalesce", converted, fallback) : converted;
}

/** As arithmetic converts. Unless `isMeant`, converting anything but a number speaks against a guessed type. */
export function toNumber(whole: Value, run: Run, isMeant = false): Term {
  return eachTerm(whole, run, (value) => {
    const sort = sortOf(value);
    if (sort === "null") return integer(0);
    if (sort === "undefined" || is(value, "inherited")) return NAN;
    if (is(value, "bigint")) {
      return isMeant
        ? cast(value.term, DOUBLE)
        : run.mistyped("TypeError", "it mixes a bigint with a number", value.term);
    }
    if (sort !== "number" && !isMeant) run.fit.unlikely();
    if (isTerm(value)) {
      if (sort === "number") return orElse(value, value, integer(0), run);
      if (sort === "boolean") return orElse(value, cast(value, INT), integer(0), run);
      if (sort === "date") return orElse(value, millisecondsOf(value), integer(0), run);
      if (sort === "string") return parseNumber(orElse(value, value, text(""), run));
    }
    run.fit.unlikely();
    return refuse(`it uses ${describe(value)} as a number`);
  });
}

export function toText(whole: Value, run: Run): Term {
  return eachTerm(whole, run, (value) => {
    const sort = sortOf(value);
    if (sort === "null" || sort === "undefined") return text(sort);
    if (is(value, "bigint")) return withAlphabet(cast(value.term, STRING), "ascii");
    if (is(value, "inherited")) {
      run.assume(NO_INHERITED_KEY);
      return text("undefined");
    }
    if (isTerm(value)) {
      if (sort === "string") return orElse(value, value, text("null"), run);
      if (sort === "number") return orElse(value, numberText(value), text("null"), run);
      if (sort === "boolean")
        return orElse(value, withAlphabet(cast(value, STRING), "ascii"), text("null"), run);
    }
    run.fit.unlikely();
    if (sort === "array")
      return unlessNull(
        value,
        run,
        () => joinItems(value, text(","), run),
        () => text("null"),
      ) as Term;
    return refuse(`it uses ${describe(value)} as text`);
  });
}

export function isGiven(value: Value | undefined): value is Value {
  return value !== undefined && !is(value, "undefined");
}

/** An optional argument that is a position or a count. */
export function indexOr(value: Value | undefined, fallback: Term, run: Run): Term {
  return isGiven(value) ? toIndex(toNumber(value, run)) : fallback;
}

export function constantText(value: Value, what: string, run: Run): string {
  return textOf(toText(value, run)) ?? refuse(`${what} is not a constant`);
}

export function constantNumber(value: Value, what: string, run: Run): number {
  return numberOf(toNumber(value, run)) ?? refuse(`${what} is not a constant`);
}

export const DAY = 86_400_000;

export function millisecondsOf(date: Term): Term {
  if (isCall(date, "timestamp_millis")) return argOf(date, 0);
  if (date.type.kind === "timestamp") return call("unix_millis", date);
  return call("*", cast(call("unix_date", date), BIGINT), integer(DAY));
}

export function joinItems(list: Value, separator: Term, run: Run): Term {
  const items = iterate(list, run);
  const textOfItem = (item: Value): Term =>
    eachTerm(
      item,
      run,
      (plain) =>
        run.branch(
          isNullish(plain),
          () => text(""),
          () => toText(plain, run),
        ) as Term,
    );
  if (items.kind === "sequence")
    return concatenate(
      items.items.flatMap((item, i) =>
        i > 0 ? [separator, textOfItem(item)] : [textOfItem(item)],
      ),
      run,
    );
  const plain = storedItems(items);
  const isTexts =
    plain?.type.kind === "array" && plain.type.element.kind === "string" && !isVariadic(plain);
  const texts = isTexts
    ? plain
    : toArrayTerm(mapItems(withFlavor(items, "list"), "x", textOfItem, run), run);
  if (!textOf(separator) || separator.reads === "columns")
    guardRejoining(call("array_join", texts, separator), run);
  const element = elementOf(texts, "x");
  const mayHaveNull = run.logic.overlap(
    run.logic.and(run.state.rows, elementRows(texts, element, run.state.rows, run.logic)),
    run.logic.isTrue(isNull(element)),
  );
  return call("array_join", texts, separator, ...(mayHaveNull ? [text("")] : []));
}
