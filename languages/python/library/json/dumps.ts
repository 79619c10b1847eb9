/** `json.dumps`. Spark's `to_json` has other separators, escapes and floats, so the text is built. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  applyIdiom,
  call,
  caseOf,
  cast,
  isNull,
  not,
  NULL,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import { overElements } from "../../../../compiler/terms/lambdas.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { STRING } from "../../../../engine/types.js";
import { compareText } from "../../../../engine/values/text.js";
import { constantText, constantTruth, take } from "../arguments.js";
import { classOf, describe, isNone, isOfClass } from "../classes.js";
import type { Builtin } from "../domain.js";
import { numberText } from "../formats/printing.js";
import { asArray, mapItems, membersOf } from "../iteration.js";
import { allMatches, EMPTY, matches, nowhere, replaceMatches } from "../strings/shared.js";

interface Style {
  readonly betweenItems: Term;
  readonly afterKey: Term;
  readonly sortsKeys: boolean;
  readonly quote: Idiom;
}

function quoter(name: string, doc: string, escapedClass: string): Idiom {
  return {
    name,
    doc,
    parameters: [{ name: "text", type: STRING }],
    nullWhere: nowhere,
    expand([value = EMPTY], local) {
      const plain = local("plain", replaceMatches(value, String.raw`["\\]`, String.raw`\\$0`));
      const spelled = overElements("transform", allMatches(plain, "(?s)."), "c", (c) => {
        const letter = call("translate", c, text("\b\t\n\f\r"), text("btnfr"));
        const units = call("lower", call("hex", call("encode", c, text("UTF-16BE"))));
        return caseOf(
          [
            { when: not(matches(c, escapedClass)), then: c },
            { when: not(call("=", letter, c)), then: call("concat", text("\\"), letter) },
          ],
          replaceMatches(units, "....", String.raw`\\u$0`),
        );
      });
      const escaped = call("array_join", local("spelled", spelled), EMPTY);
      const body = local("body", when(matches(value, escapedClass), escaped, plain));
      return call("concat", text('"'), body, text('"'));
    },
  };
}

const ASCII_STRING = quoter("json_string", "Python's json.dumps of a str.", "[^ -~]");
const UNICODE_STRING = quoter(
  "json_unicode_string",
  "Python's json.dumps of a str, with ensure_ascii=False.",
  String.raw`[\x00-\x1f]`,
);

function scalarText(value: Term, style: Style, run: Run): Term {
  if (isOfClass(value, "str")) return applyIdiom(style.quote, value);
  if (isOfClass(value, "int", "bool")) return cast(value, STRING);
  if (!isOfClass(value, "float"))
    return run.mistyped("TypeError", `JSON has no form for ${describe(value)}`, value);
  return call(
    "replace",
    call("replace", numberText(value), text("inf"), text("Infinity")),
    text("nan"),
    text("NaN"),
  );
}

function enclosed(open: string, parts: readonly Term[], close: string, style: Style): Term {
  const separated = parts.flatMap((part, i) => (i === 0 ? part : [style.betweenItems, part]));
  return call("concat", text(open), ...separated, text(close));
}

function objectText(value: Value & { kind: "mapping" }, style: Style, run: Run): Term {
  const entries = value.entries.map(([key, item]) => {
    const name = isOfClass(key, "str") ? textOf(key) : null;
    return {
      name: name ?? refuse("a JSON key that is not constant text has no translation"),
      item,
    };
  });
  if (style.sortsKeys) entries.sort((a, b) => compareText(a.name, b.name));
  const parts = entries.map(({ name, item }) =>
    call("concat", applyIdiom(style.quote, text(name)), style.afterKey, dumped(item, style, run)),
  );
  return enclosed("{", parts, "}", style);
}

function presentText(value: Value, style: Style, run: Run): Term {
  if (value.kind === "mapping") return objectText(value, style, run);
  if (["list", "tuple", "Row"].includes(classOf(value))) {
    const items = membersOf(value, run);
    const each = (item: Value): Term => dumped(item, style, run);
    if (items.kind === "sequence") return enclosed("[", items.items.map(each), "]", style);
    const parts = asArray(membersOf(mapItems(items, "item", each, run), run));
    return enclosed("[", [call("array_join", parts, style.betweenItems)], "]", style);
  }
  if (isTerm(value) && classOf(value) !== "dict") return scalarText(value, style, run);
  return run.refuseLater(
    `\`json.dumps\` of ${describe(value)} whose keys or class vary has no translation`,
    EMPTY,
  );
}

function dumped(value: Value, style: Style, run: Run): Term {
  return run.each([value], ([plain = NULL]) => {
    const shown = (): Term => presentText(plain, style, run);
    return isTerm(plain) ? run.branch(isNull(plain), () => text("null"), shown) : shown();
  }) as Term;
}

export const dumps: Builtin = (args, run) => {
  const [value, separators = NULL, sortKeys, ensureAscii] = take(
    args,
    "=obj",
    "*separators?",
    "*sort_keys?",
    "*ensure_ascii?",
  );
  const [betweenItems = ", ", afterKey = ": "] = isNone(separators)
    ? []
    : run.semantics
        .unpack(separators, 2, null, run)
        .map((each) => constantText(each, "a separator", run));
  const isAscii = !ensureAscii || constantTruth(ensureAscii, "`ensure_ascii`", run);
  const style = {
    betweenItems: text(betweenItems),
    afterKey: text(afterKey),
    sortsKeys: constantTruth(sortKeys, "`sort_keys`", run),
    quote: isAscii ? ASCII_STRING : UNICODE_STRING,
  };
  return dumped(value, style, run);
};
