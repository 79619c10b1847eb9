/** The longer expressions on dates. Each is NULL where Python raises. */

import {
  applyIdiom,
  call,
  cast,
  double,
  integer,
  isNull,
  literal,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import { isInteger } from "../../../../compiler/terms/ranges.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import {
  BIGINT,
  type DataType,
  DATE,
  decimalOf,
  DOUBLE,
  INT,
  STRING,
  TIMESTAMP,
} from "../../../../engine/types.js";
import { DAY, isBetween, SECOND, ZERO } from "./spans.js";

/** 0001-01-01 and 9999-12-31, in days since 1970. */
export const FIRST_DAY = -719_162;
export const LAST_DAY = 2_932_896;
export const MOST_DAYS = 999_999_999n;

/** From 1583, where the promise starts, no constant step of this size leads before the year 1. */
const SAFE_STEP_BACK = -500_000n;

function parameters(types: Readonly<Record<string, DataType>>): Idiom["parameters"] {
  return Object.entries(types).map(([name, type]) => ({ name, type }));
}

/** Declares that the idiom's own tests keep it from failing. */
function neverFailing(idiom: Idiom): Idiom {
  return { ...idiom, nullWhere: (args) => isNull(idiom.expand(args, (_, part) => part)) };
}

export function sessionZone(): Term {
  return call("current_timezone");
}

export const WALL_CLOCK: Idiom = {
  name: "wall_clock",
  doc: "Microseconds since 1970 on the local clock, by which Python compares and subtracts.",
  parameters: parameters({ time: TIMESTAMP }),
  expand: ([time = ZERO]) => call("unix_micros", call("from_utc_timestamp", time, sessionZone())),
};

export const DATE_AT: Idiom = {
  name: "date_at",
  doc: "The date at so many microseconds since 1970 on a wall clock.",
  parameters: parameters({ micros: BIGINT }),
  expand([micros = ZERO], local) {
    const midnight = local("midnight", call("-", micros, call("pmod", micros, integer(DAY))));
    return call("date_from_unix_date", cast(call("div", midnight, integer(DAY)), INT));
  },
  nullWhere: ([micros = ZERO]) => isNull(micros),
};

export const CLOCK_AT: Idiom = {
  name: "clock_at",
  doc: "A wall clock's time of day, on a date when no zone changed its clocks.",
  givesLocalTime: true,
  parameters: parameters({ micros: BIGINT }),
  expand([micros = ZERO], local) {
    const midnight = local("midnight", call("unix_micros", cast(text("2002-06-12"), TIMESTAMP)));
    return call("timestamp_micros", call("+", midnight, call("pmod", micros, integer(DAY))));
  },
  nullWhere: ([micros = ZERO]) => isNull(micros),
};

export const ADD_DAYS: Idiom = neverFailing({
  name: "add_days",
  doc: "date + timedelta(days), or NULL outside the years 1 to 9999, where Python raises.",
  parameters: parameters({ date: DATE, days: BIGINT }),
  expand([date = ZERO, days = ZERO], local) {
    const day = local("day", call("+", cast(call("unix_date", date), BIGINT), days));
    return when(isBetween(day, FIRST_DAY, LAST_DAY), call("date_from_unix_date", cast(day, INT)));
  },
  shorten([date = ZERO, days = ZERO]) {
    const step = integerOf(days);
    if (step === null || step < SAFE_STEP_BACK || step > LAST_DAY) return null;
    if (step <= 0n)
      return days.kind === "literal"
        ? call("date_sub", date, integer(-step))
        : call("date_add", date, cast(days, INT));
    const moved = call("date_add", date, cast(days, INT));
    return when(call("<=", call("year", moved), integer(9999)), moved);
  },
});

export const ADD_MONTHS: Idiom = neverFailing({
  name: "add_months",
  doc: "The date some months on, or NULL outside the years 1 to 9999, where Python raises.",
  parameters: parameters({ date: DATE, months: BIGINT }),
  expand([date = ZERO, months = ZERO], local) {
    const count = local("count", when(isBetween(months, -120_000, 120_000), cast(months, INT)));
    const moved = local("moved", call("add_months", date, count));
    return when(isBetween(call("year", moved), 1, 9999), moved);
  },
});

export const MAKE_DATE: Idiom = neverFailing({
  name: "make_date",
  doc: "date(year, month, day), or NULL if there is none: F.make_date fails in ANSI mode.",
  parameters: parameters({ year: BIGINT, month: BIGINT, day: BIGINT }),
  expand([year = ZERO, month = ZERO, day = ZERO], local) {
    const digits = call("lpad", cast(year, STRING), integer(4), text("0"));
    const parts = [digits, text("-"), cast(month, STRING), text("-"), cast(day, STRING)];
    const parsed = call("try_to_timestamp", local("text", call("concat", ...parts)));
    return when(isBetween(year, 1, 9999), cast(parsed, DATE));
  },
});

/** The whole part and the rounded fraction of `amount * unit`, which is how CPython scales a float. */
function scaled(amount: Term, unit: Term): [whole: Term, fraction: Term] {
  const fraction = call("*", call("%", cast(amount, DOUBLE), integer(1)), unit);
  return [cast(amount, BIGINT), call("rint", fraction)];
}

export const TO_MICROS: Idiom = neverFailing({
  name: "to_micros",
  doc: "amount * unit in whole microseconds, rounded as timedelta does.",
  parameters: parameters({ amount: DOUBLE, unit: BIGINT }),
  expand([amount = ZERO, unit = ZERO], local) {
    const [whole, fraction] = scaled(amount, unit);
    const fits = call("<", call("abs", call("*", cast(amount, DOUBLE), unit)), double(4e18));
    return when(fits, call("+", call("*", whole, unit), local("fraction", cast(fraction, BIGINT))));
  },
});

/** Its argument must be finite and within the range of a timedelta. */
export const WHOLE_DAYS: Idiom = {
  name: "whole_days",
  doc: "timedelta(days).days, which rounds to a microsecond and then down to a day.",
  parameters: parameters({ days: DOUBLE }),
  expand([days = ZERO], local) {
    const [whole, fraction] = scaled(days, integer(DAY));
    return call("+", whole, call("floor", call("/", local("micros", fraction), integer(DAY))));
  },
  shorten: ([days = ZERO]) => (isInteger(days) ? cast(days, BIGINT) : null),
  nullWhere: ([days = ZERO]) => isNull(days),
};

export const FROM_SECONDS: Idiom = neverFailing({
  name: "from_seconds",
  doc: "The instant at a Unix time, rounded as Python does, or NULL far outside its years.",
  parameters: parameters({ seconds: DOUBLE }),
  expand([seconds = ZERO], local) {
    const [whole, fraction] = scaled(seconds, integer(SECOND));
    const rounded = local("fraction", cast(fraction, BIGINT));
    const micros = local("micros", call("+", call("*", whole, integer(SECOND)), rounded));
    const isNear = isBetween(seconds, (FIRST_DAY + 2) * 86_400, (LAST_DAY + 2) * 86_400);
    return when(isNear, call("timestamp_micros", micros));
  },
});

export const FROM_TIMESTAMP: Idiom = neverFailing({
  name: "fromtimestamp",
  doc: "datetime.fromtimestamp, or NULL after the year 9999, where Python raises.",
  parameters: parameters({ seconds: DOUBLE }),
  expand([seconds = ZERO], local) {
    const time = local("time", applyIdiom(FROM_SECONDS, seconds));
    return when(call("<=", call("year", time), integer(9999)), time);
  },
});

export const TO_SECONDS: Idiom = {
  name: "to_seconds",
  doc: "Microseconds as seconds. Dividing a double would round twice beyond 285 years.",
  parameters: parameters({ micros: BIGINT }),
  expand: ([micros = ZERO]) =>
    cast(call("*", cast(micros, decimalOf(20, 0)), literal(1n, decimalOf(6, 6))), DOUBLE),
  nullWhere: ([micros = ZERO]) => isNull(micros),
  magnitude: () => 1e13,
};

/** Spark 3.5 fails on text that only its old parser reads, and `strptime` lets no such text by. */
export const READ_TIME: Idiom = neverFailing({
  name: "read_time",
  doc: "The time in text that a regex has checked, or NULL if the month has no such day.",
  parameters: parameters({ text: STRING, layout: STRING }),
  expand: (args) => call("try_to_timestamp", ...args),
});

export const ADD_CENTURY: Idiom = {
  name: "add_century",
  doc: "Complete a leading two-digit year as Python does: 69 is 1969, and 68 is 2068.",
  parameters: parameters({ text: STRING }),
  expand([value = ZERO], local) {
    const old = local("old", call("regexp_replace", value, text("^(?=69|[7-9])"), text("19")));
    return call("regexp_replace", old, text(String.raw`^(?=\d\d-)`), text("20"));
  },
};

export const UTC_OFFSET: Idiom = {
  name: "utc_offset",
  doc: "The microseconds in an offset such as +05:30, -0800 or Z.",
  parameters: parameters({ text: STRING }),
  expand([value = ZERO], local) {
    const digits = call(
      "rpad",
      call("translate", value, text("Z:."), text("+")),
      integer(13),
      text("0"),
    );
    const number = local("number", cast(digits, BIGINT));
    // Read as a decimal number, it has 100 seconds to the minute and 100 minutes to the hour.
    const excess = (place: number, each: number): Term =>
      call("*", call("div", number, integer(place)), integer(each));
    return call("-", call("-", number, excess(1e8, 40e6)), excess(1e10, 2400e6));
  },
  nullWhere: ([value = ZERO]) => isNull(value),
};
