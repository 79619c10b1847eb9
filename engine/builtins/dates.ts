/** Dates: their parts, and arithmetic on them. */

import { failOrNull } from "../errors.js";
import { WEEKDAYS } from "../formats/datetime-pattern.js";
import { DATE, INT } from "../types.js";
import {
  checkedDays,
  civilFromDays,
  dayOfYear,
  daysFromCivil,
  daysInMonth,
  floorMod,
  weekdayOf,
} from "../values/calendar.js";
import { builtin } from "./builtin.js";
import type { BuiltinFunction, Resolver } from "./builtin.js";
import { truncateDate } from "./shared/truncation.js";
import { signature, signatureFor } from "./signature.js";

function part(
  name: string,
  since: string,
  of: (days: number) => number,
): BuiltinFunction<readonly ["column"]> {
  const resolve = signature(["date"], "int", of);
  const cases = [`${name}(date)`, `${name}(time)`];
  return builtin(name, ["column"], {
    since,
    nulls: "strict",
    canFail: false,
    cost: 80,
    resolve,
    cases,
  });
}

function shifter(direction: 1 | -1): Resolver {
  return (call) => {
    if (!["tinyint", "smallint", "int", "void", "string"].includes(call.type(1).kind)) {
      call.refuse("the number of days must be an int");
    }
    const run = (days: number, count: number): number => (days + direction * count) | 0;
    return call.apply({ inputs: [DATE, INT], type: DATE, run });
  };
}

export const year = part("year", "1.5", (days) => civilFromDays(days).year);
export const quarter = part("quarter", "1.5", (days) => Math.ceil(civilFromDays(days).month / 3));
export const month = part("month", "1.5", (days) => civilFromDays(days).month);
export const day = part("day", "1.5", (days) => civilFromDays(days).day);
export const dayofmonth = part("dayofmonth", "1.5", (days) => civilFromDays(days).day);
export const dayofyear = part("dayofyear", "1.5", dayOfYear);
/** Sunday is 1. */
export const dayofweek = part("dayofweek", "2.3", (days) => weekdayOf(days + 1) + 1);
/** Monday is 0. */
export const weekday = part("weekday", "2.4", weekdayOf);
/** The ISO week, which belongs to the year of its Thursday. */
export const weekofyear = part("weekofyear", "1.5", (days) =>
  Math.ceil(dayOfYear(days - weekdayOf(days) + 3) / 7),
);

export const unixDate = builtin("unix_date", ["column"], {
  since: "3.1",
  nulls: "strict",
  canFail: false,
  resolve: (call) =>
    call.type(0).kind === "date" || call.type(0).kind === "void"
      ? signature(["date"], "int", (days) => days)(call)
      : call.refuse("the argument must be a date"),
  cases: ["unix_date(date)", "unix_date(time)"],
});

export const dateFromUnixDate = builtin("date_from_unix_date", ["column"], {
  since: "3.1",
  nulls: "strict",
  canFail: false,
  resolve: signature(["int"], "date", (days) => days),
  cases: ["date_from_unix_date(int)", "CAST(date_from_unix_date(short * 100) AS string)"],
});

export const makeDate = builtin("make_date", ["column", "column", "column"], {
  since: "3.0",
  nulls: "propagates",
  canFail: true,
  resolve: signatureFor(
    ["int", "int", "int"],
    "date",
    ({ ansi }) =>
      (y, m, d) =>
        checkedDays(y, m, d) ?? failOrNull(ansi, `There is no date ${y}-${m}-${d}`),
  ),
  cases: ["make_date(2024, index, index2 + 28)", "make_date(int, 2, 29)"],
});

export const dateAdd = builtin("date_add", ["column", "column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  python: ["cn"],
  resolve: shifter(1),
  cases: ["date_add(date, int)", "date_add(time, tiny)", "date_add(date, long)"],
});

export const dateSub = builtin("date_sub", ["column", "column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  python: ["cn"],
  resolve: shifter(-1),
  cases: ["date_sub(date, int)"],
});

/** The days from the second date to the first. */
export const datediff = builtin("datediff", ["column", "column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  resolve: signature(["date", "date"], "int", (end, start) => (end - start) | 0),
  cases: ["datediff(date, date2)", "datediff(time, date)"],
});

export const dateDiff = builtin("date_diff", ["column", "column"], {
  ...datediff.builtin,
  since: "3.4",
  cases: ["date_diff(date, DATE '2000-01-01')"],
});

export const addMonths = builtin("add_months", ["column", "column"], {
  since: "1.5",
  nulls: "strict",
  canFail: true,
  python: ["cn"],
  resolve: signature(["date", "int"], "date", (days, count) => {
    const date = civilFromDays(days);
    const months = date.year * 12 + date.month - 1 + count;
    const [y, m] = [Math.floor(months / 12), floorMod(months, 12) + 1];
    const moved = checkedDays(y, m, Math.min(date.day, daysInMonth(y, m)));
    return moved ?? failOrNull(true, "The date is out of range");
  }),
  cases: ["add_months(date, index)", "add_months(date, int)"],
});

export const lastDay = builtin("last_day", ["column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  resolve: signature(["date"], "date", (days) => {
    const date = civilFromDays(days);
    return daysFromCivil(date.year, date.month, daysInMonth(date.year, date.month));
  }),
  cases: ["last_day(date)"],
});

/** The first later date that falls on the named day, such as `Mo`, `Mon` or `Monday`. */
export const nextDay = builtin("next_day", ["column", "value"], {
  since: "1.5",
  nulls: "propagates",
  canFail: true,
  python: ["cs"],
  resolve: signatureFor(["date", "string"], "date", ({ ansi }) => (days, name) => {
    const target = WEEKDAYS.findIndex((full) =>
      [2, 3, 9].some((length) => full.slice(0, length).toUpperCase() === name.toUpperCase()),
    );
    if (target < 0) return failOrNull(ansi, `${JSON.stringify(name)} is not a day of the week`);
    return days + 1 + floorMod(target - weekdayOf(days) - 1, 7);
  }),
  cases: ["next_day(date, 'tu')", "next_day(date, 'SUNDAY')", "next_day(date, part)"],
});

/** To the start of the `year`, `quarter`, `month` or `week`. Any other unit gives NULL. */
export const trunc = builtin("trunc", ["column", "value"], {
  since: "1.5",
  nulls: "propagates",
  canFail: false,
  python: ["cs"],
  resolve: signature(["date", "string"], "date", truncateDate),
  cases: ["trunc(date, unit)"],
});
