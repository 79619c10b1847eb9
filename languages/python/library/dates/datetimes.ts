/** The attributes and operators of dates and datetimes, whether they are terms or computed. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Arguments, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  and,
  call,
  cast,
  FALSE,
  integer,
  isNotNull,
  isNull,
  NULL,
  text,
  TRUE,
  when,
} from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { type DataType, STRING } from "../../../../engine/types.js";
import { constantText, expectText, present, take } from "../arguments.js";
import { integerStep, negate } from "../arithmetic.js";
import { lacksAttribute } from "../attributes.js";
import { isOfClass } from "../classes.js";
import type { PyObject } from "../domain.js";
import { knownText } from "../literal-inputs.js";
import { misfit } from "../results.js";
import { expectFields, makeDate, withClockParts } from "./fields.js";
import { isoText, isoYear, strftime } from "./formats.js";
import { FIRST_DAY } from "./idioms.js";
import {
  addDays,
  chooseMoment,
  CLOCK_PARTS,
  haveOneClock,
  instantOf,
  inZone,
  isMidnight,
  MIDNIGHT,
  type Moment,
  ofDate,
  ofTimestamp,
  shifted,
  sinceEpoch,
  utcOf,
  wallOf,
} from "./moments.js";
import { compare, entryOf, isComparison, method, mismatch, record } from "./objects.js";
import { combine, DAY, inOneUnit, negated, type Span } from "./spans.js";
import { daysOf, isTimedelta, type Timedelta, timedelta, totalSeconds } from "./timedeltas.js";
import { timeObject } from "./times.js";
import { attachedZone, expectZone } from "./zones.js";

interface Datetime extends PyObject {
  readonly moment: Moment;
}

export interface TimeTuple extends PyObject {
  readonly reading: Moment;
}

type MomentMethod = (self: Moment, args: Arguments, run: Run) => Value;
type MomentProperty = (self: Moment) => Value;

/** Null for a value of another class. */
export function momentOf(value: Value | undefined): Moment | null {
  if (isOfClass(value, "date")) return ofDate(value);
  if (isOfClass(value, "datetime")) return ofTimestamp(value);
  return value && "moment" in value ? (value as Datetime).moment : null;
}

/** Spark takes a timestamp where it needs a date. */
function dayOf({ date, instant, zone }: Moment): Term {
  return zone ? date : (instant ?? date);
}

function datePart(name: string): (self: Moment) => Term {
  return (self) => call(name, dayOf(self));
}

const [yearOf, monthOf, dayOfMonth] = [datePart("year"), datePart("month"), datePart("dayofmonth")];
const weekdayOf = datePart("weekday");
const isoWeekday = (self: Moment): Term => call("+", weekdayOf(self), integer(1));

export function timeTuple(self: Moment): TimeTuple {
  const { hour, minute, second } = self.clock ?? MIDNIGHT;
  const fields = record("struct_time", {
    tm_year: () => yearOf(self),
    tm_mon: () => monthOf(self),
    tm_mday: () => dayOfMonth(self),
    tm_hour: () => hour,
    tm_min: () => minute,
    tm_sec: () => second,
    tm_wday: () => weekdayOf(self),
    tm_yday: () => call("dayofyear", dayOf(self)),
    tm_isdst: (run) =>
      self.zone ? run.refuseLater("`tm_isdst` has no translation", integer(0)) : integer(-1),
  });
  return Object.assign(fields, { reading: self });
}

function formatted(self: Moment, format: Value, run: Run): Term {
  const given = expectText(format, run);
  const constant = knownText(given, run);
  if (constant === null) return run.refuseLater("the date's format is not a constant", given);
  return strftime(self, constant, run);
}

const replace: MomentMethod = (self, args, run) => {
  const ofClock = self.clock ? [...CLOCK_PARTS, "tzinfo"] : [];
  const stranger = CLOCK_PARTS.find((name) => !self.clock && args.named.has(name));
  if (stranger) run.mistyped("TypeError", `a date has no \`${stranger}\``, self.date);
  const [first] = args.positional;
  if (isOfClass(first, "str"))
    run.mistyped("TypeError", "a date's `replace` takes no text", dayOf(self), first);
  const given: (Value | undefined)[] = take(
    args,
    ...["year", "month", "day", ...ofClock].map((name) => `=${name}?`),
  );
  const [year, month, day, ...parts] = expectFields(given.slice(0, 7), run);
  const zone = given[7] ? attachedZone(given[7], run) : self.zone;
  const date =
    (year ?? month ?? day)
      ? makeDate(year ?? yearOf(self), month ?? monthOf(self), day ?? dayOfMonth(self), run)
      : self.date;
  const clock = self.clock && withClockParts(self.clock, parts, run);
  const wall = given.slice(0, 7).some((each) => each) ? undefined : self.wall;
  return valueOf({ date, clock, zone, mayFold: self.mayFold ?? false, ...(wall && { wall }) });
};

export const DATE_METHODS: Readonly<Record<string, MomentMethod>> = {
  ctime: (self, _, run) => strftime(self, "%c", run),
  isocalendar: (self) =>
    record("IsoCalendarDate", {
      year: () => isoYear(dayOf(self)),
      week: () => call("weekofyear", dayOf(self)),
      weekday: () => isoWeekday(self),
    }),
  isoformat: (self, args, run) => {
    const [separator = text("T"), timespec = text("auto")] = take(args, "=sep?", "=timespec?");
    if (!self.clock && args.positional.length + args.named.size > 0)
      run.mistyped("TypeError", "a date's `isoformat` takes no argument", self.date);
    if (!self.clock) return cast(self.date, STRING);
    const between = constantText(separator, "the separator", run);
    if (Array.from(between).length !== 1) run.throw("TypeError");
    const start = `%F${between.replace("%", "%%")}`;
    return isoText(self, start, constantText(timespec, "`timespec`", run), run);
  },
  isoweekday: isoWeekday,
  replace,
  strftime: (self, args, run) => formatted(self, take(args, "=format")[0], run),
  timetuple: timeTuple,
  toordinal: ({ date }) => integerStep("+", call("unix_date", date), integer(1 - FIRST_DAY)),
  weekday: weekdayOf,
};

export const DATETIME_METHODS: Readonly<Record<string, MomentMethod>> = {
  ...DATE_METHODS,
  astimezone: (self, args, run) => {
    const zone = expectZone(take(args, "=tz?")[0], run);
    if (!zone) refuse("`astimezone` without a zone has no translation");
    // Python places a reading that the clock skips otherwise here than in `timestamp`.
    if (!self.zone) run.rely("no-clock-changes");
    if (zone.kind === "region" && haveOneClock(self, { ...self, zone })) return valueOf(self);
    return valueOf(inZone(instantOf(self, run), zone, "OverflowError", run));
  },
  date: ({ date }) => date,
  time: ({ clock }) => timeObject(clock ?? MIDNIGHT),
  timestamp: (self, _, run) => {
    const utc = utcOf(self, run);
    if (self.zone || utc.unit > 1n) return totalSeconds(utc, run);
    // For a naive value, CPython adds the fraction to the seconds as floats.
    const fraction = call("/", (self.clock ?? MIDNIGHT).microsecond, integer(1_000_000));
    return call("+", call("unix_seconds", instantOf(self, run)), fraction);
  },
};

export const DATE_PROPERTIES: Readonly<Record<string, MomentProperty>> = {
  day: dayOfMonth,
  month: monthOf,
  year: yearOf,
};

export const DATETIME_PROPERTIES: Readonly<Record<string, MomentProperty>> = {
  ...DATE_PROPERTIES,
  ...Object.fromEntries(
    CLOCK_PARTS.map((part) => [part, (self: Moment) => (self.clock ?? MIDNIGHT)[part]]),
  ),
  tzinfo: ({ zone }) => (zone ? ({ kind: "native", name: "tzinfo", zone } as Value) : NULL),
};

/** Two values as spans from one origin. Null if Python can't set them against each other. */
function spansOf(a: Moment, b: Moment, run: Run): [Span, Span] | null {
  if (!a.clock !== !b.clock || !a.zone !== !b.zone) return null;
  return haveOneClock(a, b) ? [wallOf(a, run), wallOf(b, run)] : [utcOf(a, run), utcOf(b, run)];
}

function compared(operator: string, a: Moment, b: Moment, run: Run): Term | null {
  if (!a.clock !== !b.clock || !a.zone !== !b.zone) return null;
  if (haveOneClock(a, b)) {
    // A value is on or after a midnight just if its day is.
    const isByDay =
      (isMidnight(a) && (isMidnight(b) || ["<=", ">"].includes(operator))) ||
      (isMidnight(b) && [">=", "<"].includes(operator));
    if (isByDay) return compare(operator, a.date, b.date);
    if (a.instant && b.instant && run.target.assumptions.has("no-clock-changes") && !a.zone)
      return compare(operator, a.instant, b.instant);
  } else if (operator === "==" && [a, b].some(({ zone }) => zone?.kind === "region")) {
    run.assume(
      "that no time lies in an hour that the clock repeats, which equals none in another zone",
    );
  }
  const spans = spansOf(a, b, run);
  const [x, y] = spans ? inOneUnit(...spans, run) : [];
  return x && y ? compare(operator, x, y) : null;
}

function difference(a: Moment, b: Moment, run: Run): Value | null {
  const spans = spansOf(a, b, run);
  if (!spans) return null;
  return haveOneClock(a, b) && isMidnight(a) && isMidnight(b)
    ? timedelta(sinceEpoch(call("datediff", a.date, b.date), DAY))
    : timedelta(combine("-", ...spans, run));
}

function moved(operator: string, moment: Moment, delta: Timedelta, run: Run): Value {
  if (!moment.clock) {
    const days = daysOf(delta, run);
    return addDays(moment.date, operator === "+" ? days : negate(days), run);
  }
  if (moment.zone?.kind === "region" && moment.zone.isPytz)
    refuse("after arithmetic, a pytz zone keeps its old offset");
  return valueOf(shifted(moment, operator === "+" ? delta.span : negated(delta.span), run));
}

function toText(value: Value, self: Moment, run: Run): Term {
  const shown = self.clock ? isoText(self, "%F ", "auto", run) : cast(self.date, STRING);
  return isTerm(value) ? when(isNull(value), text("None"), shown) : shown;
}

function equal(a: Value, b: Value, test: Term): Term {
  const [x, y] = [a, b].map((side) => (isTerm(side) ? isNull(side) : FALSE)) as [Term, Term];
  const areThere = [a, b].map((side) => (isTerm(side) ? isNotNull(side) : TRUE));
  return when(and(...areThere), test, and(x, y));
}

/** Gives null where no operand is a date or a datetime, and for what the core library does. */
export function operateOnMoments(
  operator: string,
  operands: readonly Value[],
  run: Run,
): Value | null {
  const [a = NULL, b = NULL] = operands;
  const [first, second] = [momentOf(a), momentOf(b)];
  if (first && (operator === "str" || (operator === "format" && b === text(""))))
    return toText(a, first, run);
  if (first && operator === "format") {
    present(a, run);
    return formatted(first, b, run);
  }
  if (operator === "==" && first && second)
    return equal(a, b, compared(operator, first, second, run) ?? FALSE);
  if (!isComparison(operator) && operator !== "+" && operator !== "-") return null;
  if (!first && !second) return null;
  if (operator !== "==") for (const operand of operands) present(operand, run);
  if (first && isTimedelta(b) && !isComparison(operator)) return moved(operator, first, b, run);
  if (second && isTimedelta(a) && operator === "+") return moved(operator, second, a, run);
  const result =
    first && second && operator !== "+"
      ? operator === "-"
        ? difference(first, second, run)
        : compared(operator, first, second, run)
      : null;
  return result ?? (operands.every(isTerm) ? null : mismatch(operator, operands, run));
}

/** Pickled and Arrow UDFs pick different instants for a reading that the clock skips or repeats. */
export function conformMoment(moment: Moment, declared: DataType, run: Run): Term | null {
  if (declared.kind === "date") return moment.date;
  if (declared.kind !== "timestamp" || !moment.clock) return null;
  if (!moment.zone) run.rely("no-clock-changes");
  return instantOf(moment, run);
}

export function valueOf(moment: Moment): Value {
  if (!moment.clock) return moment.date;
  const self: Datetime = {
    kind: "native",
    name: "datetime",
    moment,
    member: (name, run) => {
      const body = entryOf(DATETIME_METHODS, name);
      if (body) return method((args, now) => body(moment, args, now));
      if (lacksAttribute("datetime", name))
        run.mistyped("AttributeError", `a datetime has no attribute \`${name}\``, moment.date);
      return (
        entryOf(DATETIME_PROPERTIES, name)?.(moment) ??
        refuse(`\`datetime.${name}\` has no translation`)
      );
    },
    merge: (test, other) => {
      const second = momentOf(other);
      const chosen = second && chooseMoment(test, moment, second);
      return chosen && valueOf(chosen);
    },
    operate: (operator, operands, run) =>
      operateOnMoments(operator, operands, run) ?? mismatch(operator, operands, run),
    conform: (declared, run) => conformMoment(moment, declared, run) ?? misfit(self, declared, run),
  };
  return self;
}
