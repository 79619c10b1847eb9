/** The modules `calendar` and `time`, and dateutil's `relativedelta`. */

import { sequence } from "../../../../compiler/lowering/values.js";
import type { Arguments, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  and,
  applyIdiom,
  call,
  cast,
  integer,
  isNull,
  not,
  or,
  text,
} from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { DOUBLE } from "../../../../engine/types.js";
import {
  constantText,
  expectInteger,
  expectNumber,
  present,
  take,
  wrongClass,
} from "../arguments.js";
import { integerStep, negate } from "../arithmetic.js";
import type { Builtin, Domain, PyObject } from "../domain.js";
import { localTimeAt, parse } from "./constructors.js";
import { momentOf, type TimeTuple, timeTuple, valueOf } from "./datetimes.js";
import { makeDate } from "./fields.js";
import { strftime } from "./formats.js";
import { ADD_MONTHS, FROM_SECONDS } from "./idioms.js";
import { addDays, inZone, type Moment, ofTimestamp, UTC, utcOf, wallOf } from "./moments.js";
import { mismatch } from "./objects.js";
import { isBetween, SECOND, wholeUnits, ZERO } from "./spans.js";
import { expectReal } from "./timedeltas.js";

const MONTHS =
  " January February March April May June July August September October November December";
const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday";

function names(list: string, length?: number): () => Value {
  return () =>
    sequence(
      "list",
      list.split(" ").map((name) => text(name.slice(0, length))),
    );
}

function readingOf(value: Value, run: Run): Moment {
  const isTuple = "reading" in present(value, run);
  if (value.kind === "sequence")
    refuse("a plain tuple in place of a struct_time has no translation");
  return isTuple ? (value as TimeTuple).reading : wrongClass(value, "a struct_time", run);
}

/** The calendar repeats every 400 years, and these functions take any year. */
function dayInCycle(year: Value, month: Term, day: Term, run: Run): Term {
  const inCycle = call("+", call("pmod", expectInteger(year, run), integer(400)), integer(2000));
  return makeDate(inCycle, month, day, run);
}

/** A struct_time has whole seconds, rounded down. */
function wholeSeconds(args: Arguments, run: Run): Value {
  const [seconds] = take(args, "seconds?");
  return run.operate(
    "floor",
    expectReal(seconds ?? refuse("it reads the clock for each row"), run),
  );
}

/** Its clock is known, but not whether it is summer time, nor the zone's name. */
function withoutZone(reading: Moment): Value {
  return timeTuple({ date: reading.date, clock: reading.clock, zone: UTC });
}

const relativedelta: Builtin = (args, run) => {
  const given = take(args, "*years?", "*months?", "*weeks?", "*days?").map((value) => {
    const number = value ? expectNumber(value, run) : ZERO;
    return number.type.kind === "double" || number.type.kind === "float"
      ? run.refuseLater("a float in a relativedelta has no translation", ZERO)
      : number;
  });
  const [years = ZERO, months = ZERO, weeks = ZERO, days = ZERO] = given;
  const sum = (large: Term, factor: number, small: Term): Term =>
    large === ZERO ? small : integerStep("+", integerStep("*", large, integer(factor)), small);
  const self: PyObject = {
    kind: "native",
    name: "relativedelta",
    truth: () => refuse("the truth of a relativedelta has no translation"),
    operate: (operator, operands, now) => {
      const other = operands.find((operand) => operand !== self);
      const isShift = operator === "+" || (operator === "-" && operands[1] === self);
      if (!other || !isShift) return null;
      const moment = momentOf(present(other, now));
      if (!moment) return mismatch(operator, [other], now);
      if (moment.zone?.kind === "region" && moment.zone.isPytz) return null;
      const signed = (count: Term): Term => (operator === "+" ? count : negate(count));
      const [byMonths, byDays] = [sum(years, 12, months), sum(weeks, 7, days)];
      let { date } = moment;
      if (byMonths !== ZERO) date = applyIdiom(ADD_MONTHS, date, signed(byMonths));
      now.throwIf(isNull(date), "ValueError");
      if (byDays !== ZERO) date = addDays(date, signed(byDays), now);
      return valueOf({ date, clock: moment.clock, zone: moment.zone });
    },
  };
  return self;
};

export const CALENDARS: Domain = {
  constants: {
    "calendar.day_abbr": names(WEEKDAYS, 3),
    "calendar.day_name": names(WEEKDAYS),
    "calendar.month_abbr": names(MONTHS, 3),
    "calendar.month_name": names(MONTHS),
    ...Object.fromEntries(
      WEEKDAYS.split(" ").map((name, i) => [
        `calendar.${name.toUpperCase()}`,
        (): Value => integer(i),
      ]),
    ),
  },
  functions: {
    "calendar.isleap": (args, run) => {
      const year = expectNumber(take(args, "=year")[0], run);
      const divides = (by: number): Term => call("=", call("%", year, integer(by)), ZERO);
      return and(divides(4), or(not(divides(100)), divides(400)));
    },
    "calendar.monthrange": (args, run) => {
      const [year, given] = take(args, "=year", "=month");
      const month = expectInteger(given, run);
      run.throwIf(not(isBetween(month, 1, 12)), "IllegalMonthError");
      const first = dayInCycle(year, month, integer(1), run);
      return sequence("tuple", [
        call("weekday", first),
        call("dayofmonth", call("last_day", first)),
      ]);
    },
    "calendar.timegm": (args, run) =>
      wholeUnits(wallOf(readingOf(take(args, "tuple")[0], run), run), SECOND, run),
    "calendar.weekday": (args, run) => {
      const [year, month, day] = take(args, "=year", "=month", "=day");
      return call(
        "weekday",
        dayInCycle(year, expectInteger(month, run), expectInteger(day, run), run),
      );
    },
    "dateutil.relativedelta.relativedelta": relativedelta,
    "time.gmtime": (args, run) => {
      run.assume("that every time lies within the years 1 to 9999");
      const instant = applyIdiom(FROM_SECONDS, wholeSeconds(args, run) as Term);
      return withoutZone(inZone(instant, UTC, "OverflowError", run));
    },
    "time.localtime": (args, run) => {
      run.assume("that every time lies within the years 1 to 9999");
      return withoutZone(ofTimestamp(localTimeAt(wholeSeconds(args, run), run)));
    },
    "time.mktime": (args, run) => {
      run.rely("no-clock-changes");
      const { date, clock } = readingOf(take(args, "tuple")[0], run);
      return cast(wholeUnits(utcOf({ date, clock, zone: null }, run), SECOND, run), DOUBLE);
    },
    "time.strftime": (args, run) => {
      const [given, tuple] = take(args, "format", "tuple?");
      const format = constantText(given, "the format", run);
      if (/%[fzZs]/.test(format)) refuse("this format of `time.strftime` has no translation");
      return strftime(
        readingOf(tuple ?? refuse("it reads the clock for each row"), run),
        format,
        run,
      );
    },
    "time.strptime": (args, run) => {
      const [subject, given] = take(args, "string", "format");
      const format = constantText(given, "the format", run);
      if (/%[aAz]/.test(format) || (format.includes("%d") && !/%[Yy]/.test(format)))
        refuse("this format of `time.strptime` has no translation");
      if (format.includes("%S"))
        run.assume("that no time has a leap second, which `time.strptime` allows");
      return timeTuple(parse(subject, given, run));
    },
  },
};
