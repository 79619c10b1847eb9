/** `.str`, `.dt` and `.values` of a Series. */

import { isTerm, positional } from "../../../../compiler/lowering/values.js";
import type { Arguments, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  call,
  cast,
  FALSE,
  holds,
  integer,
  isNull,
  NULL,
  text,
} from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { DATE } from "../../../../engine/types.js";
import { constantText, constantTruth, expectText, take, functionOf } from "../arguments.js";
import { isNone, isOfClass } from "../classes.js";
import type { PyObject } from "../domain.js";
import { boolCell, type Cell, cellOf } from "../numpy/cells.js";
import { RE } from "../regex/re.js";
import { isPandas3 } from "./batches.js";
import { forWholeBatch, inferCell } from "./elements.js";
import { isSeries, seriesOf } from "./series.js";

type TextMethod = (self: Term, args: Arguments, run: Run) => Cell;

const REGEX_SYNTAX = /[\\^$.|?*+()[\]{}]/;
/** Classes such as `\d`, `$`, counted and possessive repeats, extensions, and POSIX classes. */
const ENGINE_SPECIFIC = /\\[^!-/:-@[-^`{-~]|[${]|[*+?]\+|\(\?|\[[[:]|\[\^?\]|[^ -~]/;

function callMethod(self: Value, name: string, args: Arguments, run: Run): Value {
  return run.call(run.semantics.member(self, name, run), args);
}

/** A missing element stays missing. */
function onPresent(self: Term, compute: () => Value, run: Run): Cell {
  return inferCell(
    run.branch(isNull(self), () => NULL, compute),
    run,
  );
}

/** A method of str, with pandas' names for its arguments. */
function asInPython(name: string, ...names: string[]): TextMethod {
  return (self, args, run) => {
    const given = take(args, ...names).map((value: Value | undefined) => value ?? NULL);
    const last = given.findLastIndex((value) => !isNone(value));
    const passed = positional(...given.slice(0, last + 1));
    return onPresent(self, () => callMethod(self, name, passed, run), run);
  };
}

/** pandas 3 leaves these to Arrow, which has other rules for ß, İ and the final sigma. */
function onAscii(method: TextMethod): TextMethod {
  return (self, args, run) => {
    run.rely("ascii-text");
    return method(self, args, run);
  };
}

/** A test gives `na` for a missing element. Without one it gives None, or False on pandas 3. */
function testOf(self: Term, na: Value | undefined, compute: () => Value, run: Run): Cell {
  if (na && !isOfClass(na, "bool")) refuse("`na` other than a bool has no translation");
  const fallback = na ?? (run.isPossible(isNull(self)) && isPandas3(run) ? FALSE : NULL);
  const result = run.branch(
    isNull(self),
    () => fallback,
    () => holds(run.truth(compute())),
  );
  return { ...boolCell(result as Term), isLoose: run.isPossible(isNull(result as Term)) };
}

function affix(name: string): TextMethod {
  return (self, args, run) => {
    const [pattern, na] = take(args, "=pat", "=na?");
    return testOf(self, na, () => callMethod(self, name, positional(pattern), run), run);
  };
}

function classTest(name: string): TextMethod {
  return onAscii((self, args, run) =>
    testOf(self, undefined, () => callMethod(self, name, args, run), run),
  );
}

/** The pattern as plain text. pandas 3 gives a regex to RE2, whose classes are not Python's. */
function plainPattern(pattern: Value, isRegex: boolean, run: Run): Term {
  if (isRegex && REGEX_SYNTAX.test(constantText(pattern, "the pattern", run)))
    refuse("pandas 2 and 3 run a regex in different engines");
  return expectText(pattern, run);
}

/** The pattern, if it is a regex of the plain kind that Python and RE2 read alike. */
function portableRegex(pattern: Value, isRegex: boolean, run: Run): Value | null {
  const source = isRegex ? constantText(pattern, "the pattern", run) : "";
  const isPortable = REGEX_SYNTAX.test(source) && !ENGINE_SPECIFIC.test(source);
  return isPortable ? text(source) : null;
}

const contains: TextMethod = (self, args, run) => {
  const [pattern, na, regex] = take(args, "=pat", "*na?", "*regex?");
  const isRegex = !regex || constantTruth(regex, "`regex`", run);
  const portable = portableRegex(pattern, isRegex, run);
  if (portable)
    return testOf(
      self,
      na,
      () => run.call(functionOf(RE, "re.search"), positional(portable, self)),
      run,
    );
  const part = plainPattern(pattern, isRegex, run);
  return testOf(self, na, () => run.operate("in", part, self), run);
};

function hasAnchor(pattern: Value, run: Run): boolean {
  return /(?<!(?<!\\)\[)\^/.test(constantText(pattern, "the pattern", run));
}

const replace: TextMethod = (self, args, run) => {
  const [pattern, fresh, regex] = take(args, "=pat", "=repl", "*regex?");
  const isRegex = constantTruth(regex, "`regex`", run);
  const portable = portableRegex(pattern, isRegex, run);
  const matchesNothing = (each: Value): Term =>
    run.truth(run.call(functionOf(RE, "re.search"), positional(each, text(""))));
  // The engines go on differently after an empty match, and Arrow takes `^` for each match's start.
  if (portable && !run.isPossible(matchesNothing(portable)) && !hasAnchor(portable, run)) {
    const given = positional(portable, plainPattern(fresh, true, run), self);
    return onPresent(self, () => run.call(functionOf(RE, "re.sub"), given), run);
  }
  const parts = positional(plainPattern(pattern, isRegex, run), plainPattern(fresh, isRegex, run));
  return onPresent(self, () => callMethod(self, "replace", parts, run), run);
};

const split: TextMethod = (self, args, run) => {
  const [pattern = NULL, count = integer(-1)] = take(args, "=pat?", "*n?");
  const isRegex = !isNone(pattern) && constantText(pattern, "the pattern", run).length !== 1;
  const separator = isNone(pattern) ? NULL : plainPattern(pattern, isRegex, run);
  if (separator === text("")) refuse("splitting at the empty pattern has no translation");
  const limit = count === integer(0) ? integer(-1) : count;
  if (!isTerm(limit) || limit.kind !== "literal") refuse("the number of splits is not a constant");
  const parts = run.branch(
    isNull(self),
    () => NULL,
    () =>
      run.semantics.toTerm(callMethod(self, "split", positional(separator, limit), run)) ??
      refuse("this split has no translation"),
  );
  return isTerm(parts) ? cellOf(parts) : inferCell(parts, run);
};

const cat: TextMethod = (self, args, run) => {
  const [other, separator = text("")] = take(args, "=others", "=sep?");
  if (!isSeries(other) || other.cell.kind !== "str") refuse("this `str.cat` has no translation");
  return cellOf(call("concat", self, expectText(separator, run), other.cell.term));
};

/** An item that isn't there is missing. */
function itemOf(self: Term, index: Value, run: Run): Cell {
  const item = (): Value =>
    run.intercept(
      () => run.operate("[]", self, index),
      (outcome) => outcome.kind === "throw" && outcome.error === "IndexError",
      () => NULL,
    );
  return onPresent(self, item, run);
}

function sliceOf(self: Term, bounds: readonly Value[], run: Run): Cell {
  return onPresent(self, () => run.operate("[:]", self, ...bounds), run);
}

/** These also work on the lists that `split` gives. */
const SEQUENCE_METHODS: Readonly<Record<string, TextMethod>> = {
  get: (self, args, run) => itemOf(self, take(args, "=i")[0], run),
  len: (self, _, run) => onPresent(self, () => run.operate("len", self), run),
  slice: (self, args, run) =>
    sliceOf(
      self,
      take(args, "=start?", "=stop?", "=step?").map((bound) => bound ?? NULL),
      run,
    ),
};

const TEXT_METHODS: Readonly<Record<string, TextMethod>> = {
  ...SEQUENCE_METHODS,
  ...Object.fromEntries(
    ["upper", "lower", "title", "capitalize"].map((name) => [name, onAscii(asInPython(name))]),
  ),
  ...Object.fromEntries(
    ["isdigit", "isalpha", "isalnum", "isnumeric", "isupper", "islower"].map((name) => [
      name,
      classTest(name),
    ]),
  ),
  cat,
  contains,
  endswith: affix("endswith"),
  find: asInPython("find", "=sub"),
  ljust: asInPython("ljust", "=width", "=fillchar?"),
  lstrip: asInPython("lstrip", "=to_strip?"),
  removeprefix: asInPython("removeprefix", "=prefix"),
  replace,
  rjust: asInPython("rjust", "=width", "=fillchar?"),
  rstrip: asInPython("rstrip", "=to_strip?"),
  split,
  startswith: affix("startswith"),
  strip: asInPython("strip", "=to_strip?"),
  zfill: asInPython("zfill", "=width"),
};

function textAccessor(cell: Cell, run: Run): PyObject {
  const { term, kind, value } = cell;
  const self = value && isTerm(value) ? value : term;
  const isList = self.type.kind === "array" && self.kind !== "parameter";
  if (kind !== "str" && kind !== "object")
    run.mistyped("AttributeError", `a Series of ${kind} has no \`.str\``, term);
  if (kind === "object" && !isList) {
    run.fit.unlikely();
    refuse("`.str` on these elements has no translation");
  }
  const methods = isList ? SEQUENCE_METHODS : TEXT_METHODS;
  return {
    kind: "native",
    name: "Series.str",
    member(name) {
      const method = Object.hasOwn(methods, name) ? methods[name] : undefined;
      if (!method) refuse(`\`Series.str.${name}\` has no translation`);
      return {
        kind: "native",
        name: "method",
        call: (args, now) => forWholeBatch(() => seriesOf(method(self, args, now)), now),
      };
    },
    operate(operator, [, index = NULL, ...bounds], now) {
      if (operator === "[]") return seriesOf(itemOf(self, index, now));
      return operator === "[:]" ? seriesOf(sliceOf(self, [index, ...bounds], now)) : null;
    },
  };
}

const TIME_FIELDS: Readonly<Record<string, string>> = {
  year: "year",
  quarter: "quarter",
  month: "month",
  day: "dayofmonth",
  hour: "hour",
  minute: "minute",
  second: "second",
  dayofweek: "weekday",
  day_of_week: "weekday",
  weekday: "weekday",
  dayofyear: "dayofyear",
  day_of_year: "dayofyear",
};

function timeAccessor({ kind, term }: Cell, run: Run): PyObject {
  if (kind !== "datetime")
    run.mistyped("AttributeError", `a Series of ${kind} has no \`.dt\``, term);
  const strftime: PyObject["call"] = (args, now) => {
    const format = positional(...take(args, "=date_format"));
    return seriesOf(onPresent(term, () => callMethod(term, "strftime", format, now), now));
  };
  const member = (name: string): Value => {
    if (name === "date") return seriesOf(cellOf(cast(term, DATE)));
    if (name === "strftime") return { kind: "native", name: "method", call: strftime };
    const builtin = Object.hasOwn(TIME_FIELDS, name) ? TIME_FIELDS[name] : undefined;
    if (!builtin) refuse(`\`Series.dt.${name}\` has no translation`);
    return seriesOf({ kind: "int", term: call(builtin, term), bits: 32, isLoose: true });
  };
  return { kind: "native", name: "Series.dt", member };
}

export function accessorOf(cell: Cell, name: string, run: Run): Value | null {
  if (name === "values") return seriesOf(cell, "numpy.ndarray");
  if (name === "index") return { kind: "native", name: "Index" };
  if (name === "str") return textAccessor(cell, run);
  return name === "dt" ? timeAccessor(cell, run) : null;
}
