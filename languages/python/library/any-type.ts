/**
 * Tests that Python makes on a value of any class: its truth, and whether it equals a number. Each
 * has a form that Spark takes for a column of any type, and shrinks to the usual one for a known type.
 */

import {
  and,
  applyIdiom,
  bool,
  call,
  caseOf,
  cast,
  FALSE,
  integer,
  isNotNull,
  literal,
  not,
  text,
  TRUE,
  when,
} from "../../../compiler/terms/build.js";
import { numberOf, sampleNumberOf } from "../../../compiler/terms/constants.js";
import { replacePart } from "../../../compiler/terms/lambdas.js";
import type { Notes } from "../../../compiler/terms/notes.js";
import { EXACT_IN_FLOAT } from "../../../compiler/terms/ranges.js";
import {
  type Idiom,
  isCall,
  isLiteral,
  subterms,
  type Term,
} from "../../../compiler/terms/term.js";
import * as T from "../../../engine/types.js";
import { EMPTY, parametersOf } from "./strings/shared.js";

const ZERO = integer(0);
const LIMIT = integer(EXACT_IN_FLOAT.most);
/** A double tells apart all decimals of up to this many digits. */
export const DIGITS_IN_DOUBLE = 15;

function isNumber(type: T.DataType): boolean {
  return type.kind === "decimal"
    ? type.precision <= DIGITS_IN_DOUBLE
    : T.isIntegral(type) || T.isFloating(type);
}

function isOther(type: T.DataType): boolean {
  return !T.isNumeric(type) && type.kind !== "boolean";
}

function isOfKind(value: Term, ...kinds: string[]): boolean {
  return value.types.every(({ kind }) => kinds.includes(kind));
}

/** An integer that has the same text as a float of either width. */
export function isSmallInteger(term: Term): boolean {
  const constant = sampleNumberOf(term) ?? NaN;
  return Number.isInteger(constant) && Math.abs(constant) < EXACT_IN_FLOAT.most;
}

/** By way of its text, which every type has. That is exact for small integers. */
const AS_NUMBER: Idiom = {
  name: "as_number",
  doc: "A column of any type as a number, or NULL if Python finds it equal to none.",
  parameters: parametersOf({ value: T.STRING }),
  expand([value = EMPTY], local) {
    const kind = local("kind", call("typeof", value));
    const spelled = local("text", cast(value, T.STRING));
    return caseOf([
      {
        when: call("rlike", kind, text("^([a-z]*int$|float|double|decimal)")),
        then: cast(spelled, T.DOUBLE),
      },
      {
        when: call("=", kind, text("boolean")),
        then: cast(call("=", spelled, text("true")), T.DOUBLE),
      },
    ]);
  },
};

const EQUALS_NUMBER: Idiom = {
  name: "equals_number",
  doc: "Python's value == number for a column of any type, and a small whole number.",
  parameters: parametersOf({ value: T.STRING, number: T.INT }),
  expand: ([value = EMPTY, number = ZERO]) => call("<=>", applyIdiom(AS_NUMBER, value), number),
  shorten([value = EMPTY, number = ZERO]) {
    if (value.types.every(isNumber)) return call("<=>", value, number);
    const flag = numberOf(number);
    if (isOfKind(value, "boolean") && number.kind === "literal")
      return flag === 0 || flag === 1 ? call("<=>", value, bool(flag === 1)) : FALSE;
    if (isOfKind(value, "boolean")) return call("<=>", cast(value, T.INT), number);
    return value.types.every(isOther) ? FALSE : null;
  },
};

function wholeOrNull(number: Term): Term {
  const isWhole = call("=", call("%", number, integer(1)), ZERO);
  return when(and(isWhole, call("<", call("abs", number), LIMIT)), cast(number, T.BIGINT));
}

/** For a lookup among small integers, in which a larger one finds nothing either way. */
export const AS_KEY: Idiom = {
  name: "as_integer_key",
  doc: "A column of any type as the small integer that Python finds it equal to, or NULL.",
  parameters: parametersOf({ value: T.STRING }),
  expand: ([value = EMPTY], local) => wholeOrNull(local("number", applyIdiom(AS_NUMBER, value))),
  shorten([value = EMPTY]) {
    if (value.types.every((type) => T.isIntegral(type) || type.kind === "boolean"))
      return cast(value, T.BIGINT);
    if (value.types.every(isOther)) return literal(null, T.BIGINT);
    return value.types.every(isNumber) ? wholeOrNull(cast(value, T.DOUBLE)) : null;
  },
};

const IS_TRUE: Idiom = {
  name: "is_true",
  doc: "Python's bool(value) for a column of any type, or NULL where it is NULL.",
  parameters: parametersOf({ value: T.STRING }),
  expand([value = EMPTY], local) {
    const kind = local("kind", call("typeof", value));
    const isEmpty = call("in", call("to_json", call("array", value)), text("[[]]"), text("[{}]"));
    const isZero = call("<=>", applyIdiom(AS_NUMBER, value), ZERO);
    const truth = caseOf(
      [
        {
          when: call("rlike", kind, text("^(string|binary)")),
          then: not(call("=", cast(value, T.STRING), EMPTY)),
        },
        { when: call("rlike", kind, text("^(array|map)")), then: not(isEmpty) },
      ],
      not(isZero),
    );
    return when(isNotNull(value), local("truth", truth));
  },
  shorten([value = EMPTY]) {
    if (value.types.every(isNumber)) return not(call("=", value, ZERO));
    if (isOfKind(value, "boolean")) return value;
    if (isOfKind(value, "string")) return not(call("=", value, EMPTY));
    if (isOfKind(value, "array")) return call(">", call("array_size", value), ZERO);
    if (isOfKind(value, "map")) return call(">", call("array_size", call("map_keys", value)), ZERO);
    return isOfKind(value, "date", "timestamp") ? when(isNotNull(value), TRUE) : null;
  },
};

/** The term for an input that is a double or a text, with its tests in the form for any type. */
export function forAnyType(root: Term, input: Term, notes: Notes): Term {
  const replacementOf = (test: Term): Term | null => {
    const [first, second] = test.args;
    const other = first === input ? second : second === input ? first : undefined;
    if (!other) return null;
    const isFalsy = isLiteral(other, 0) || other === EMPTY;
    if (isCall(test, "=") && isFalsy) return not(applyIdiom(IS_TRUE, input));
    return isCall(test, "<=>") && isSmallInteger(other)
      ? applyIdiom(EQUALS_NUMBER, input, other)
      : null;
  };
  return subterms(root).reduce((term, test) => {
    const replacement = replacementOf(test);
    return replacement ? replacePart(term, test, replacement, notes) : term;
  }, root);
}
