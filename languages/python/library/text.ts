/** The operators and the commonest methods of str. */

import type { Run } from "../../../compiler/lowering/run.js";
import { isTerm, type Value } from "../../../compiler/lowering/values.js";
import {
  applyIdiom,
  call,
  cast,
  fails,
  isNull,
  NULL,
  text,
  when,
} from "../../../compiler/terms/build.js";
import { overElements } from "../../../compiler/terms/lambdas.js";
import type { Idiom, Term } from "../../../compiler/terms/term.js";
import { BINARY, STRING } from "../../../engine/types.js";
import { asNumber, constantText, expectText, take, wrongClass } from "./arguments.js";
import { classOf, describe, isNone, isOfClass } from "./classes.js";
import type { Domain, Method, Operator } from "./domain.js";
import { asArray, orderedItems } from "./iteration.js";
import { asInt } from "./subscripts.js";

/** Every character for which `str.isspace` is true. */
export const WHITESPACE =
  " \t\n\v\f\r\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000";

const STRIP: Idiom = {
  name: "strip",
  doc: "Remove what Python's str.strip does: F.trim removes only spaces.",
  parameters: [{ name: "text", type: STRING }],
  expand: ([value = NULL], local) => call("btrim", value, local("whitespace", text(WHITESPACE))),
};

export function toText(value: Value, run: Run): Term {
  return run.operate("str", value) as Term;
}

/** The text of a value that may be None, from the text that it has otherwise. */
export function orNone(value: Term, rendered: Term): Term {
  return when(isNull(value), text("None"), rendered);
}

const str: Operator = ([value = NULL]) => {
  if (isNone(value)) return text("None");
  if (isOfClass(value, "str", "int")) return orNone(value, cast(value, STRING));
  return isOfClass(value, "bool")
    ? orNone(value, when(fails(value), text("False"), text("True")))
    : null;
};

const join: Method = (self, args, run) => {
  const items = orderedItems(take(args, "iterable")[0], run);
  if (items.kind === "sequence" && !items.source) {
    const parts = items.items.map(
      (item) => run.each([item], ([plain = NULL]) => expectText(plain, run)) as Term,
    );
    return call(
      "array_join",
      asArray({ ...items, items: parts.length > 0 ? parts : [text("")] }),
      self,
    );
  }
  const list = asArray(items);
  if (list.type.kind !== "array" || !["string", "void"].includes(list.type.element.kind))
    return wrongClass(list, "a list of str", run);
  run.throwIf(overElements("exists", list, "item", isNull), "TypeError");
  return call("array_join", list, self);
};

export const TEXT: Domain = {
  functions: {
    "builtins.str": (args, run) => {
      const [value] = take(args, "=object?");
      return value ? toText(value, run) : text("");
    },
  },
  operators: {
    "+": ([a, b]) =>
      isOfClass(a, "str", "bytes") && isOfClass(b, classOf(a)) ? call("concat", a, b) : null,
    "*": (operands, run) => {
      const value = operands.find((operand) => isOfClass(operand, "str"));
      const count = operands.find((operand) => isOfClass(operand, "int", "bool"));
      if (!value || !count) return null;
      if (value.kind === "parameter") run.oddities++;
      return call("repeat", value, asInt(asNumber(count, run)));
    },
    in: ([part = NULL, value], run) =>
      isOfClass(value, "str") ? call("contains", value, expectText(part, run)) : null,
    len: ([value]) => (isOfClass(value, "str", "bytes") ? call("length", value) : null),
    str,
    format: ([value = NULL, spec], run) =>
      spec === text("") && isTerm(value) ? toText(value, run) : null,
  },
  methods: {
    str: {
      encode: (self, args, run) => {
        const [encoding] = take(args, "=encoding?");
        const name = encoding ? constantText(encoding, "the encoding", run) : "utf-8";
        const bytes = cast(self, BINARY);
        return /^utf[-_]?8$/i.test(name)
          ? bytes
          : run.refuseLater(`the encoding ${name} has no translation`, bytes);
      },
      join,
      lower: (self) => call("lower", self),
      strip: (self, args, run) => {
        const [characters = NULL] = take(args, "chars?");
        if (isNone(characters)) return applyIdiom(STRIP, self);
        if (isTerm(characters) && run.isPossible(isNull(characters)))
          run.refuseLater(
            `stripping ${describe(characters)} that may be None has no translation`,
            self,
          );
        return call("btrim", self, expectText(characters, run));
      },
      upper: (self) => call("upper", self),
    },
  },
};
