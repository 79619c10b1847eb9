/** The module `datetime`. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Arguments, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { integer } from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { wrongClass } from "../arguments.js";
import type { Builtin, Domain } from "../domain.js";
import { CONSTRUCTORS, expectMoment } from "./constructors.js";
import {
  conformMoment,
  DATE_METHODS,
  DATE_PROPERTIES,
  DATETIME_METHODS,
  DATETIME_PROPERTIES,
  momentOf,
  operateOnMoments,
  valueOf,
} from "./datetimes.js";
import { FIRST_DAY, LAST_DAY } from "./idioms.js";
import { dateLiteral, MIDNIGHT, type Moment, ofDate, ofTimestamp } from "./moments.js";
import { newTimedelta } from "./timedeltas.js";
import { timeObject } from "./times.js";

const OPERATORS = ["+", "-", "==", "<", "<=", ">", ">=", "str", "format"];

const LAST_READING = {
  hour: integer(23),
  minute: integer(59),
  second: integer(59),
  microsecond: integer(999_999),
};

/** The entries of a table, for a `self` that is a term. */
function onTerms<Rest extends unknown[]>(
  table: Readonly<Record<string, (self: Moment, ...rest: Rest) => Value>>,
  read: (term: Term) => Moment,
): Record<string, (self: Term, ...rest: Rest) => Value> {
  return Object.fromEntries(
    Object.entries(table).map(([name, entry]) => [
      name,
      (self: Term, ...rest: Rest) => entry(read(self), ...rest),
    ]),
  );
}

/** `datetime.strftime(value, format)` is `value.strftime(format)`. */
function unbound(owner: "date" | "datetime", names: readonly string[]): Record<string, Builtin> {
  const call = (
    name: string,
    { positional: [first, ...positional], named }: Arguments,
    run: Run,
  ): Value => {
    const self = expectMoment(first ?? refuse("this call lacks an argument"), run);
    // The datetime class inherits `strftime`, and with it takes a date.
    if (
      !self.clock &&
      owner === "datetime" &&
      !["strftime", "weekday", "isoweekday", "isocalendar", "toordinal"].includes(name)
    )
      wrongClass(self.date, "a datetime", run);
    const view = owner === "date" && name !== "strftime" ? ofDate(self.date) : self;
    return (
      DATETIME_METHODS[name]?.(view, { positional, named }, run) ??
      refuse(`\`${name}\` has no translation`)
    );
  };
  return Object.fromEntries(
    names.map((name) => [
      `datetime.${owner}.${name}`,
      (args: Arguments, run: Run) => call(name, args, run),
    ]),
  );
}

export const DATETIME: Domain = {
  constants: {
    "datetime.date.max": () => dateLiteral(LAST_DAY),
    "datetime.date.min": () => dateLiteral(FIRST_DAY),
    "datetime.datetime.max": () =>
      valueOf({ date: dateLiteral(LAST_DAY), clock: LAST_READING, zone: null }),
    "datetime.datetime.min": () =>
      valueOf({ date: dateLiteral(FIRST_DAY), clock: MIDNIGHT, zone: null }),
    "datetime.time.max": () => timeObject(LAST_READING),
    "datetime.time.min": () => timeObject(MIDNIGHT),
  },
  functions: {
    ...CONSTRUCTORS,
    ...unbound(
      "date",
      Object.keys(DATE_METHODS).filter((name) => name !== "replace"),
    ),
    ...unbound("datetime", Object.keys(DATETIME_METHODS)),
    "datetime.timedelta": newTimedelta,
  },
  methods: {
    date: onTerms(DATE_METHODS, ofDate),
    datetime: onTerms(DATETIME_METHODS, ofTimestamp),
  },
  properties: {
    date: onTerms(DATE_PROPERTIES, ofDate),
    datetime: onTerms(DATETIME_PROPERTIES, ofTimestamp),
  },
  operators: Object.fromEntries(
    OPERATORS.map((name) => [
      name,
      (operands: readonly Value[], run: Run) => operateOnMoments(name, operands, run),
    ]),
  ),
  conform: (value, declared, run) => {
    const moment = isTerm(value) && declared.kind === "timestamp" ? momentOf(value) : null;
    return moment && conformMoment(moment, declared, run);
  },
};
