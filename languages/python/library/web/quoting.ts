/** The percent escapes of `urllib.parse`, and query strings. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Arguments, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  applyIdiom,
  call,
  integer,
  isNull,
  not,
  NULL,
  text,
} from "../../../../compiler/terms/build.js";
import { overElements } from "../../../../compiler/terms/lambdas.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { STRING } from "../../../../engine/types.js";
import { constantText, present, take } from "../arguments.js";
import { describe, isOfClass } from "../classes.js";
import type { Builtin, Domain, PyObject } from "../domain.js";
import {
  allMatches,
  EMPTY,
  nowhere,
  ONE,
  parametersOf,
  replaceMatches,
  ZERO,
} from "../strings/shared.js";

function replace(value: Term, from: string, to: string): Term {
  return call("replace", value, text(from), text(to));
}

const QUOTE_PLUS: Idiom = {
  name: "quote_plus",
  doc: "Python's urllib.parse.quote_plus, which differs from F.url_encode on * and ~.",
  parameters: parametersOf({ text: STRING }),
  expand: ([value = EMPTY]) => replace(replace(call("url_encode", value), "*", "%2A"), "%7E", "~"),
};

const UNQUOTE_PLUS: Idiom = {
  name: "unquote_plus",
  doc: "Python's urllib.parse.unquote_plus, which keeps a stray % as it is.",
  parameters: parametersOf({ text: STRING }),
  nullWhere: nowhere,
  expand([value = EMPTY], local) {
    const escaped = local("escaped", replaceMatches(value, "%(?![0-9A-Fa-f]{2})", "%25"));
    // Python gives one U+FFFD for each byte of an encoded surrogate, and Java one for all.
    return call("url_decode", replaceMatches(escaped, "(?i)%ED(?=%[AB])", "%FF"));
  },
};

/** These functions pass an empty value of any class through, so only text is understood. */
export function urlText(value: Value, run: Run): Term {
  if (isOfClass(value, "str")) return value;
  if (isTerm(value) && value.reads === "columns") run.fit.unlikely();
  return run.refuseLater(`\`urllib.parse\` on ${describe(value)} has no translation`, EMPTY);
}

function quoter(usualSafe: string, spellsSpaces: boolean): Builtin {
  return (args, run) => {
    const [given, safe] = take(args, "=string", "=safe?");
    const kept = new Set(safe ? constantText(safe, "`safe`", run) : usualSafe);
    let quoted = applyIdiom(QUOTE_PLUS, present(urlText(given, run), run));
    if (spellsSpaces) quoted = replace(quoted, "+", kept.has(" ") ? " " : "%20");
    const restored = [...kept].filter((each) => /[^\w .~\-\P{ASCII}]/u.test(each));
    // The percent sign comes last, so that it starts no new escape.
    for (const character of restored.sort((a, b) => Number(a === "%") - Number(b === "%"))) {
      const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
      quoted = replace(quoted, `%${code}`, character);
    }
    return quoted;
  };
}

const unquote: Builtin = (args, run) => {
  const value = present(urlText(take(args, "=string")[0], run), run);
  return applyIdiom(UNQUOTE_PLUS, replace(value, "+", "%2B"));
};

const unquotePlus: Builtin = (args, run) =>
  applyIdiom(UNQUOTE_PLUS, present(urlText(take(args, "=string")[0], run), run, "AttributeError"));

const QUERY_VALUES: Idiom = {
  name: "query_values",
  doc: "The values that Python's urllib.parse.parse_qs gives for one key.",
  parameters: parametersOf({ query: STRING, key: STRING }),
  expand([query = EMPTY, key = EMPTY], local) {
    const pairs = local("pairs", allMatches(query, "(?<![^&])[^&=]*=[^&]+"));
    const isWanted = (pair: Term): Term =>
      call("=", applyIdiom(UNQUOTE_PLUS, call("substring_index", pair, text("="), ONE)), key);
    const wanted = local("wanted", overElements("filter", pairs, "pair", isWanted));
    return overElements("transform", wanted, "pair", (pair) =>
      applyIdiom(
        UNQUOTE_PLUS,
        call("substr", pair, call("+", call("instr", pair, text("=")), integer(1))),
      ),
    );
  },
};

/** A dict that can only be asked for one key at a time. */
function queryObject(query: Term): PyObject {
  const valuesOf = (key: Value | undefined, run: Run): Term =>
    isOfClass(key, "str") && !run.isPossible(isNull(key))
      ? applyIdiom(QUERY_VALUES, query, key)
      : refuse("a key of a parsed query that may not be a str has no translation");
  const has = (values: Term): Term => call(">", call("array_size", values), ZERO);
  const get = (args: Arguments, run: Run): Value => {
    const [key, fallback = NULL] = take(args, "key", "default?");
    const values = valuesOf(key, run);
    return run.branch(
      has(values),
      () => values,
      () => fallback,
    );
  };
  const object: PyObject = {
    kind: "native",
    name: "parsed query",
    member: (name) =>
      name === "get"
        ? { kind: "native", name: "method", call: get }
        : refuse(`a parsed query's \`${name}\` has no translation`),
    truth: () => call("rlike", query, text("=[^&]")),
    operate(operator, [first, second], run) {
      if (operator === "in" && second === object) return has(valuesOf(first, run));
      if (operator !== "[]" || first !== object) return null;
      const values = valuesOf(second, run);
      run.throwIf(not(has(values)), "KeyError");
      return values;
    },
  };
  return object;
}

export const QUOTING: Domain = {
  functions: {
    "urllib.parse.parse_qs": (args, run) =>
      queryObject(call("coalesce", urlText(take(args, "=qs")[0], run), EMPTY)),
    "urllib.parse.quote": quoter("/", true),
    "urllib.parse.quote_plus": quoter("", false),
    "urllib.parse.unquote": unquote,
    "urllib.parse.unquote_plus": unquotePlus,
  },
};
