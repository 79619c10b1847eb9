/** A Date is a date or a timestamp term. Only its UTC side is the same on every machine. */

import type { Run } from "../../../compiler/lowering/run.js";
import type { Value } from "../../../compiler/lowering/values.js";
import { refuse } from "../../../compiler/refusal.js";
import { call, cast, integer, literal, text, when } from "../../../compiler/terms/build.js";
import { numberOf, textOf } from "../../../compiler/terms/constants.js";
import { argOf, isCall, type Term } from "../../../compiler/terms/term.js";
import { BIGINT, DATE, INT, STRING, TIMESTAMP } from "../../../engine/types.js";
import { withAlphabet } from "./alphabets.js";
import { arithmetic, round } from "./arithmetic.js";
import { isWithin } from "./bounds.js";
import { toNumber } from "./conversions.js";
import { idiom } from "./idioms.js";
import { type Builtin, isOfSort, type Methods, numberTerm } from "./values.js";

const DAY = 86_400_000;
/** Of a valid Date, in milliseconds. */
const LATEST = 8.64e15;
const VALID_DATES = "that the dates that it computes lie within the years 1 to 9999";
const ISO_IN_UTC = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;

export function millisecondsOf(date: Term): Term {
  if (isCall(date, "timestamp_millis")) return argOf(date, 0);
  if (date.type.kind === "timestamp") return call("unix_millis", date);
  return call("*", cast(call("unix_date", date), BIGINT), integer(DAY));
}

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

/** Months and days run over into the next, and the years 0 to 99 mean 1900 to 1999. */
export const dateUtc: Builtin = (args, run) => {
  const numbers = args.map((arg) => round("trunc", toNumber(arg, run)));
  const [year = numberTerm(NaN), month = integer(0), day = integer(1), ...clock] = numbers;
  if (numbers.every((each) => each.kind === "literal")) {
    return numberTerm(Date.UTC(...(numbers.map(numberOf) as [number])));
  }
  if (![year, month].every((each) => isWithin(each, 400_000)) || !isWithin(day, 1e7))
    run.assume(VALID_DATES);
  const isShort = call("<=", call("abs", call("-", year, numberTerm(49.5))), numberTerm(49.5));
  const months = call(
    "+",
    call(
      "*",
      call("-", when(isShort, call("+", year, integer(1900)), year), integer(1970)),
      integer(12),
    ),
    month,
  );
  const start = call("add_months", literal(0, DATE), cast(months, INT));
  const parts = [arithmetic("-", day, integer(1), run), ...clock.slice(0, 4)];
  const units = [DAY, ...CLOCK.map(([unit]) => unit)];
  return parts.reduce(
    (sum, part, i) =>
      part === integer(0)
        ? sum
        : arithmetic("+", sum, arithmetic("*", part, integer(units[i] ?? 1), run), run),
    millisecondsOf(start),
  );
};
