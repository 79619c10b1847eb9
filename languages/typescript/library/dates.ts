/** A Date is a date or a timestamp term. Only its UTC side is the same on every machine. */

import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  and,
  call,
  cast,
  integer,
  literal,
  NULL,
  text,
  when,
  TRUE,
} from "../../../compiler/terms/build.js";
import { numberOf, textOf } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";
import { BIGINT, DATE, INT, STRING, TIMESTAMP } from "../../../engine/types.js";
import { withAlphabet } from "./alphabets.js";
import { arithmetic, round } from "./arithmetic.js";
import { isWithin } from "./bounds.js";
import { toNumber, DAY, millisecondsOf } from "./conversions.js";
import { idiom } from "./idioms.js";
import { type Builtin, isOfSort, type Methods, numberTerm } from "./values.js";

/** Of a valid Date, in milliseconds. */
const LATEST = 8.64e15;
const VALID_DATES = "that the dates that it computes lie within the years 1 to 9999";
const ISO_IN_UTC = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;

const utcDay = idiom(
  "utc_date",
  "The date of an instant in UTC, whatever the session's time zone.",
  { time: TIMESTAMP },
  ({ time }) =>
    call(
      "date_from_unix_date",
      cast(call("floor", call("/", call("unix_millis", time), integer(DAY))), INT),
    ),
);

export function dayOf(date: Term): Term {
  return date.type.kind === "date" ? date : utcDay({ time: date });
}

/** The hours, minutes, seconds or milliseconds: `unit` long each, and `count` to the next larger. */
function clockPart(date: Term, unit: number, count: number): Term {
  if (date.type.kind === "date") return integer(0);
  const within = call("pmod", millisecondsOf(date), integer(unit * count));
  return cast(unit === 1 ? within : call("floor", call("/", within, integer(unit))), INT);
}

const CLOCK = [
  [3_600_000, 24],
  [60_000, 60],
  [1000, 60],
  [1, 1000],
] as const;

const isoTime = idiom(
  "iso_text",
  "toISOString: the instant in UTC, to the millisecond.",
  { time: TIMESTAMP },
  ({ time }) => {
    const clock = call(
      "format_string",
      text("T%02d:%02d:%02d.%03dZ"),
      ...CLOCK.map(([unit, count]) => clockPart(time, unit, count)),
    );
    return call("concat", cast(dayOf(time), STRING), clock);
  },
);

function isoText(date: Term): Term {
  const iso =
    date.type.kind === "date"
      ? call("concat", cast(date, STRING), text("T00:00:00.000Z"))
      : isoTime({ time: date });
  return withAlphabet(iso, "ascii");
}

export const DATE_METHODS: Methods<Term> = {
  getTime: millisecondsOf,
  valueOf: millisecondsOf,
  toISOString: isoText,
  toJSON: isoText,
  getUTCFullYear: (date) => call("year", dayOf(date)),
  getUTCMonth: (date) => call("-", call("month", dayOf(date)), integer(1)),
  getUTCDate: (date) => call("dayofmonth", dayOf(date)),
  getUTCDay: (date) => call("-", call("dayofweek", dayOf(date)), integer(1)),
  ...Object.fromEntries(
    ["Hours", "Minutes", "Seconds", "Milliseconds"].map((name, i) => {
      const [unit, count] = CLOCK[i] ?? [1, 1];
      return [`getUTC${name}`, (date: Term) => clockPart(date, unit, count)];
    }),
  ),
};

function fromMilliseconds(count: Term, run: Run): Term {
  const constant = numberOf(count);
  if (constant !== null && !(Math.abs(constant) <= LATEST)) refuse("it makes an invalid Date");
  if (isWithin(count, LATEST)) return call("timestamp_millis", cast(count, BIGINT));
  run.assume(VALID_DATES);
  return when(
    call("<=", call("abs", count), numberTerm(LATEST)),
    call("timestamp_millis", cast(count, BIGINT)),
  );
}

export function newDate(args: readonly Value[], run: Run): Value {
  const [first, ...others] = args;
  if (!first) return refuse("it reads the clock");
  if (others.length > 0)
    return refuse("it makes a Date in the machine's time zone; `Date.UTC` would do");
  if (!isOfSort(first, "string")) return fromMilliseconds(toNumber(first, run, true), run);
  const written = textOf(first) ?? "";
  if (!ISO_IN_UTC.test(written))
    refuse("it parses text as a Date, which each JavaScript engine does in its own way");
  return fromMilliseconds(numberTerm(Date.parse(written)), run);
}

const UNITS = [DAY, ...CLOCK.map(([unit]) => unit)];
const FIELDS = ["FullYear", "Month", "Date", "Hours", "Minutes", "Seconds", "Milliseconds"];

function wholeNumbers(args: readonly Value[], run: Run): Term[] {
  return args.map((arg) => round("trunc", toNumber(arg, run)));
}

/** `start`, and so many days, hours, minutes, seconds and milliseconds. */
function later(start: Term, amounts: readonly Term[], run: Run): Term {
  const add = (sum: Term, amount: Term, i: number): Term =>
    amount === integer(0)
      ? sum
      : arithmetic("+", sum, arithmetic("*", amount, integer(UNITS[i] ?? 0), run), run);
  return amounts.slice(0, UNITS.length).reduce(add, start);
}

/** Months and days run over into the next. */
function composed(
  year: Term,
  [month = integer(0), day = integer(1), ...clock]: readonly Term[],
  run: Run,
): Term {
  const isValid = [year, month].every((each) => isWithin(each, 400_000));
  if (!isValid) run.assume(VALID_DATES);
  const months = call("+", call("*", call("-", year, integer(1970)), integer(12)), month);
  const fits = isValid ? TRUE : call("<=", call("abs", months), integer(6_000_000));
  const start = call("add_months", literal(0, DATE), when(fits, cast(months, INT)));
  return later(millisecondsOf(start), [arithmetic("-", day, integer(1), run), ...clock], run);
}

export const dateUtc: Builtin = (args, run) => {
  const numbers = wholeNumbers(args, run);
  if (numbers.every((each) => each.kind === "literal"))
    return numberTerm(Date.UTC(...(numbers.map(numberOf) as [number])));
  const [year = numberTerm(NaN), ...others] = numbers;
  const isShort = and(call(">=", year, integer(0)), call("<", year, integer(100)));
  const count = composed(when(isShort, call("+", year, integer(1900)), year), others, run);
  if (!isWithin(count, LATEST)) run.assume(VALID_DATES);
  return count;
};

/** `setUTCDate` and its kin: the changed Date, and its milliseconds. */
export function setField(
  date: Term,
  method: string,
  args: readonly Value[],
  run: Run,
): [Term, Term] {
  const first = FIELDS.findIndex((name) => method === `setUTC${name}`);
  if (first < 0 || args.length === 0) refuse(`\`${method}\` of a Date has no built-in equivalent`);
  // The setters of the date take no time of day.
  const given = wholeNumbers(args.slice(0, first < 3 ? 3 - first : undefined), run);
  const before = FIELDS.map((name) => DATE_METHODS[`getUTC${name}`]?.(date, [], run) as Term);
  const after = before.map((old, i) => given[i - first] ?? old);
  const [year = NULL, month = NULL, day = NULL] = after;
  const changes = after.map((each, i) =>
    each === before[i] ? integer(0) : arithmetic("-", each, before[i] ?? each, run),
  );
  const count =
    first < 2
      ? arithmetic(
          "+",
          composed(year, [month, day], run),
          call("pmod", millisecondsOf(date), integer(DAY)),
          run,
        )
      : later(millisecondsOf(date), changes.slice(2), run);
  return [fromMilliseconds(count, run), count];
}
