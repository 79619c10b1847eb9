/**
 * `int` and `float` of an input whose type isn't known. Each goes by way of the value's text, which
 * every type has. Spark knows the type as it plans, so only one branch is left to run.
 */

import {
  applyIdiom,
  call,
  caseOf,
  cast,
  integer,
  isNull,
  literal,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import type { Branch, Idiom, Term } from "../../../../compiler/terms/term.js";
import * as T from "../../../../engine/types.js";
import { whereFinite } from "../numbers.js";
import { EMPTY, parametersOf } from "../strings/shared.js";

interface Conversion {
  readonly name: string;
  readonly type: T.DataType;
  readonly parse: Idiom;
  ofNumber(number: Term): Term;
  /** For the types whose text doesn't parse to their value. */
  exceptions(kind: Term, spelled: Term, local: (name: string, term: Term) => Term): Branch[];
}

function isNumeric(type: T.DataType): boolean {
  return T.isIntegral(type) || T.isFloating(type) || ["decimal", "boolean"].includes(type.kind);
}

function is(kind: Term, name: string): Term {
  return call("=", kind, text(name));
}

function idiomOf(conversion: Conversion): Idiom {
  const { name, type, parse } = conversion;
  const shorten = ([value = EMPTY]: readonly Term[]): Term | null => {
    if (value.types.every(({ kind }) => kind === "string")) return applyIdiom(parse, value);
    if (value.types.every(isNumeric)) return conversion.ofNumber(value);
    const mayConvert = value.types.some((each) => isNumeric(each) || each.kind === "string");
    return mayConvert ? null : literal(null, type);
  };
  const expand: Idiom["expand"] = ([value = EMPTY], local) => {
    const kind = local("kind", call("typeof", value));
    const spelled = local("text", cast(value, T.STRING));
    const ofBoolean = { when: is(kind, "boolean"), then: cast(is(spelled, "true"), type) };
    return caseOf(
      [...conversion.exceptions(kind, spelled, local), ofBoolean],
      applyIdiom(parse, spelled),
    );
  };
  return {
    name: `to_${name}`,
    doc: `Python's ${name}(value) for a column of any type, or NULL where it raises.`,
    parameters: parametersOf({ value: T.STRING }),
    expand,
    shorten,
    nullWhere: (args) => isNull(shorten(args) ?? expand(args, (_, part) => part)),
  };
}

function ofFloat(spelled: Term): Term {
  return cast(cast(spelled, T.FLOAT), T.DOUBLE);
}

export function toFloat(parse: Idiom): Idiom {
  return idiomOf({
    name: "float",
    type: T.DOUBLE,
    parse,
    ofNumber: (number) => cast(number, T.DOUBLE),
    exceptions: (kind, spelled) => [{ when: is(kind, "float"), then: ofFloat(spelled) }],
  });
}

function truncated(number: Term): Term {
  const whole = cast(number, T.BIGINT);
  const isWhole = (type: T.DataType): boolean => T.isIntegral(type) || type.kind === "boolean";
  return number.types.every(isWhole) ? whole : whereFinite(number, whole);
}

export function toInt(parse: Idiom): Idiom {
  return idiomOf({
    name: "int",
    type: T.BIGINT,
    parse,
    ofNumber: truncated,
    exceptions(kind, spelled, local) {
      // Only a decimal below a millionth is spelled with an exponent.
      const digits = call("substring_index", spelled, text("."), integer(1));
      const ofDecimal = when(call("contains", spelled, text("E")), text("0"), digits);
      const number = when(is(kind, "float"), ofFloat(spelled), cast(spelled, T.DOUBLE));
      const isFloating = call("in", kind, text("float"), text("double"));
      return [
        { when: isFloating, then: truncated(local("number", number)) },
        {
          when: call("startswith", kind, text("decimal")),
          then: applyIdiom(parse, local("digits", ofDecimal)),
        },
      ];
    },
  });
}
