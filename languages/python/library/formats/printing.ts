/** `str` and `repr` of the built-in classes. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import {
  and,
  applyIdiom,
  call,
  caseOf,
  cast,
  double,
  fails,
  integer,
  isNull,
  not,
  NULL,
  or,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { overElements } from "../../../../compiler/terms/lambdas.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { decimalOf, DOUBLE, isFloating, STRING } from "../../../../engine/types.js";
import { take } from "../arguments.js";
import { classOf, isNone, isOfClass } from "../classes.js";
import type { Domain, Operator } from "../domain.js";
import { noteFlag } from "../flags.js";
import { asArray, mapItems, membersOf } from "../iteration.js";
import {
  allMatches,
  EMPTY,
  matches,
  nowhere,
  parametersOf,
  replaceMatches,
  ZERO,
} from "../strings/shared.js";
import { orNone } from "../text.js";

const FLOAT_TEXT: Idiom = {
  name: "float_str",
  doc: "Python's str of a float: a cast gives 1.0E7 for 10000000.0, and NaN for nan.",
  parameters: parametersOf({ x: DOUBLE }),
  nullWhere: nowhere,
  expand([x = ZERO], local) {
    const plain = local("text", cast(x, STRING));
    const size = local("size", call("abs", x));
    const isWithin = (least: number, limit: number): Term =>
      and(call(">=", size, double(least)), call("<", size, double(limit)));
    const digits = cast(cast(x, decimalOf(38, 20)), STRING);
    const trimmed = replaceMatches(call("lower", plain), String.raw`\.0(?=e)|inity`);
    const signed = replaceMatches(local("trimmed", trimmed), String.raw`e(?=\d)`, "e+");
    return caseOf(
      [
        { when: or(isWithin(1e-3, 1e7), call("=", x, ZERO)), then: plain },
        { when: isWithin(1e-4, 1e16), then: replaceMatches(digits, String.raw`(?<!\.)0+$`) },
      ],
      replaceMatches(local("signed", signed), String.raw`e-(?=\d$)`, "e-0"),
    );
  },
};

/** One shape for ints and floats, so that a fix can serve both. */
const NUMBER_TEXT: Idiom = {
  name: "number_str",
  doc: "Python's str of an int or a float.",
  parameters: parametersOf({ x: DOUBLE }),
  nullWhere: nowhere,
  expand: ([x = ZERO]) =>
    when(
      call("in", call("typeof", x), text("float"), text("double")),
      applyIdiom(FLOAT_TEXT, cast(x, DOUBLE)),
      cast(x, STRING),
    ),
  shorten([x = ZERO]) {
    if (!x.types.some(isFloating)) return cast(x, STRING);
    return x.types.every(isFloating) ? applyIdiom(FLOAT_TEXT, cast(x, DOUBLE)) : null;
  },
};

const HIDDEN = String.raw`(?! )[\p{C}\p{Z}]`;

const REPR: Idiom = {
  name: "repr",
  doc: "Python's repr of a str: in quotes, with escapes.",
  parameters: parametersOf({ text: STRING }),
  nullWhere: nowhere,
  expand([value = EMPTY], local) {
    const [single, doubled] = [text("'"), text('"')];
    const takesDouble = and(call("contains", value, single), not(call("contains", value, doubled)));
    const quote = local("quote", when(takesDouble, doubled, single));
    const special = call("concat", text(String.raw`[\\`), quote, text("]"));
    const escaped = local(
      "escaped",
      call("regexp_replace", value, special, text(String.raw`\\$0`)),
    );
    const spelled = overElements("transform", allMatches(escaped, "(?s)."), "c", (c) => {
      const code = call("ascii", c);
      const format = caseOf(
        [
          { when: not(matches(c, HIDDEN)), then: text("%c") },
          { when: call("=", c, text("\t")), then: text("\\t") },
          { when: call("=", c, text("\n")), then: text("\\n") },
          { when: call("=", c, text("\r")), then: text("\\r") },
          { when: call("<", code, integer(0x100)), then: text("\\x%02x") },
          { when: call("<", code, integer(0x10000)), then: text("\\u%04x") },
        ],
        text("\\U%08x"),
      );
      return call("format_string", format, code);
    });
    const visible = call("array_join", local("spelled", spelled), EMPTY);
    return call(
      "concat",
      quote,
      local("body", when(matches(value, HIDDEN), visible, escaped)),
      quote,
    );
  },
};

export function numberText(number: Term): Term {
  return applyIdiom(NUMBER_TEXT, number);
}

function enclosed(open: string, parts: readonly Term[], close: string): Term {
  const separated = parts.flatMap((part, i) => (i === 0 ? part : [text(", "), part]));
  return call("concat", text(open), ...separated, text(close));
}

function containerText(value: Value, run: Run): Value | null {
  const repr = (item: Value): Term => run.operate("repr", item) as Term;
  if (value.kind === "mapping") {
    const entry = ([key, item]: readonly [Value, Value]): Term =>
      call("concat", repr(key), text(": "), repr(item));
    return enclosed("{", value.entries.map(entry), "}");
  }
  if (value.kind === "sequence" && value.flavor === "tuple")
    return enclosed("(", value.items.map(repr), value.items.length === 1 ? ",)" : ")");
  if (classOf(value) !== "list") return null;
  const listed = (): Term => {
    const items = membersOf(value, run);
    if (items.kind === "sequence") return enclosed("[", items.items.map(repr), "]");
    const parts = asArray(membersOf(mapItems(items, "item", repr, run), run));
    return enclosed("[", [call("array_join", parts, text(", "))], "]");
  };
  return isTerm(value) ? run.branch(isNull(value), () => text("None"), listed) : listed();
}

function printer(ofText: (value: Term) => Term): Operator {
  return ([value = NULL], run) => {
    if (isNone(value)) return text("None");
    if (isOfClass(value, "str")) return orNone(value, ofText(value));
    if (isOfClass(value, "int", "float")) return orNone(value, numberText(value));
    if (isOfClass(value, "bool")) {
      noteFlag(value, "printing", run);
      return orNone(value, when(fails(value), text("False"), text("True")));
    }
    return containerText(value, run);
  };
}

export const PRINTING: Domain = {
  functions: { "builtins.repr": (args, run) => run.operate("repr", ...take(args, "obj")) },
  operators: {
    repr: printer((value) => applyIdiom(REPR, value)),
    str: printer((value) => value),
  },
};
