import { describe } from "@jest/globals";
import { testTrials } from "./differential.js";

const IMPORTS = `import calendar, time as clock
from datetime import date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo
`;

const on = (columns, returns, body, more = {}) => ({
  columns,
  returns,
  source: IMPORTS + (body.includes("def f") ? body : `f = lambda ${namesOf(columns)}: ${body}`),
  ...more,
});
const namesOf = (columns) => columns.replace(/ \w+(?=,|$)/g, "");
const steady = { assume: ["no-clock-changes"] };
const unsafe = (reason) => ({ expects: "unsafe", reason });
const LAST_DAY = { rows: [[2932896], [2932890]] };
/** 01:45 before the clocks go back in New York, and 01:15 after. */
const REPEATED_HOUR = { rows: [[1730612700_000000n, 1730614500_000000n]] };

describe("dates", () =>
  testTrials({
    parts: on(
      "d date",
      "array<int>",
      "[d.year, d.month, d.day, d.weekday(), d.isoweekday(), d.toordinal(), *d.isocalendar(), d.timetuple().tm_yday]",
    ),
    "a part of either type": on("d timestamp", "int", "d.year", { hinted: false, sql: "year(d)" }),
    "adding days": on("d date", "date", "d + timedelta(days=3) - timedelta(weeks=1)", LAST_DAY),
    "a column of days": on("d date, n bigint", "date", "d - timedelta(n)"),
    "a fraction of days": on("d date, n double", "date", "d + timedelta(days=n)"),
    "days of any type": on("d date, n double", "date", "date(d.year, 1, 1) + timedelta(days=n)", {
      hinted: false,
    }),
    "days between": on("a date, b date", "int", "(a - b).days", { sql: "datediff(a, b)" }),
    "the end of the month": on(
      "d date",
      "date",
      "(d.replace(day=1) + timedelta(days=32)).replace(day=1) - timedelta(days=1)",
    ),
    "a day that may not exist": on(
      "d date, n int",
      "string",
      `
def f(d, n):
    try:
        return d.replace(year=2023, month=n).isoformat()
    except ValueError:
        return "never"`,
    ),
    constants: on(
      "d date",
      "boolean",
      "date(2000, 1, 1) < d <= date.max and d != datetime(2024, 2, 29)",
    ),
    "as text": on("d date", "string", `f"{d} {d:%e %b %y, week %U %W %V of %G, %w%u %H:%M}"`),
    ordinals: on("n int", "date", "date.fromordinal(n + 730000)"),
    calendar: on(
      "y int, m int",
      "string",
      `f"{calendar.monthrange(y, m)[1]} {calendar.isleap(y)} {calendar.month_abbr[m]}"`,
    ),
    "the clock": on("d date", "int", "(date.today() - d).days", unsafe("query starts")),
  }));

describe("datetimes", () =>
  testTrials({
    parts: on(
      "t timestamp",
      "array<int>",
      "[t.year, t.day, t.hour, t.minute, t.second, t.microsecond]",
    ),
    "the wall clock orders them": on(
      "a timestamp, b timestamp",
      "array<boolean>",
      "[a < b, a == b]",
      REPEATED_HOUR,
    ),
    "the wall clock subtracts them": on(
      "a timestamp, b timestamp",
      "double",
      "(a - b).total_seconds() / 3600",
      REPEATED_HOUR,
    ),
    "parts of a difference": on(
      "a timestamp, b timestamp",
      "string",
      `f"{(a - b).days} {(a - b).seconds} {abs(a - b) > timedelta(hours=1)} {(a - b) // timedelta(minutes=15)} {a - b}"`,
    ),
    "into an hour that is skipped": on(
      "t timestamp",
      "string",
      "(t - timedelta(hours=1)).isoformat()",
    ),
    "a column of minutes": on("t timestamp, n double", "string", "str(t + timedelta(minutes=n))"),
    "against midnight": on("t timestamp", "boolean", "t >= datetime(2024, 1, 1)"),
    "times of day": on("t timestamp", "boolean", "time(3, 30) <= t.time() < time(23, 59, 59)"),
    formats: on(
      "t timestamp",
      "string",
      `t.strftime("at %-I o'clock %p [%j] %d%d %A, %B %f 100%%%z")`,
    ),
    "formats of a computed one": on(
      "t timestamp",
      "string",
      `t.replace(minute=5).strftime("%D %I:%M:%S %p")`,
    ),
    "formats read as numbers": on(
      "t timestamp",
      "array<bigint>",
      `[int(t.strftime(each)) for each in ("%Y%m%d", "%w", "%H%M", "%j")]`,
    ),
    milliseconds: on("t timestamp", "string", `t.isoformat(" ", "milliseconds")`),
    "one of two": on(
      "t timestamp",
      "date",
      "t + timedelta(days=1) if t.hour > 11 else t - timedelta(hours=5)",
    ),
    "a naive result": on(
      "t timestamp",
      "timestamp",
      "t + timedelta(days=1)",
      unsafe("no-clock-changes"),
    ),
    "a naive result on a steady clock": on(
      "t timestamp",
      "timestamp",
      "t.replace(second=0) + timedelta(days=2)",
      steady,
    ),
    combine: on("d date", "double", "datetime.combine(d, time(9, 30)).timestamp()"),
    "Unix time": on(
      "t timestamp",
      "double",
      "t.timestamp() + clock.mktime(t.timetuple()) + calendar.timegm(t.timetuple())",
      steady,
    ),
    fromtimestamp: on("x double", "string", "str(datetime.fromtimestamp(x))", {
      hinted: false,
      rows: [[-0.0000005], [1700000000.1234565], [253402318800], [253402318799]],
    }),
    "errors of fromtimestamp": on(
      "x double",
      "string",
      `
def f(x):
    try:
        return datetime.utcfromtimestamp(x * 100).strftime("%F %T")
    except (ValueError, OSError):
        return "bad"`,
    ),
    "aware values": on(
      "n int",
      "string",
      `datetime.fromtimestamp(n, timezone.utc).astimezone(ZoneInfo("Asia/Kolkata")).strftime("%F %R")`,
    ),
    "an aware result": on(
      "d date, n int",
      "timestamp",
      `datetime(d.year, 3, 31, n, 30, tzinfo=ZoneInfo("Europe/Berlin"))`,
    ),
    "an offset": on(
      "t timestamp",
      "string",
      "t.replace(tzinfo=timezone(-timedelta(hours=3, minutes=30))).isoformat()",
    ),
  }));

const parsing = (format, texts, use = ".isoformat()", more = {}) =>
  on(
    "s string",
    "string",
    `
def f(s):
    try:
        return datetime.strptime(s, ${JSON.stringify(format)})${use}
    except ValueError:
        return "bad"`,
    { rows: texts.map((text) => [text]), ...more },
  );

describe("strptime", () =>
  testTrials({
    "a date": parsing("%Y-%m-%d", [
      "2024-03-10",
      "2024-3- 9",
      "2023-02-29",
      "2024-03-04 10:00",
      "0000-01-01",
      "2024",
      "2024-13-01",
      "2024-01-01\n",
    ]),
    "fields without separators": parsing("%Y%m%d", [
      "20240131",
      "2024131",
      "202411",
      "20241145",
      "2024110",
    ]),
    "a short year": parsing("%d/%m/%y", [
      "1/2/68",
      "01/02/69",
      "29/02/00",
      "1/2/3",
      "31/12/99",
      "1/1/19",
    ]),
    "a time": parsing("%Y-%m-%dT%H:%M:%S.%fZ", [
      "2024-03-10t2:30:5.12z",
      "2024-01-01T24:00:00.0Z",
      "2024-01-01T23:59:60.0Z",
      "1969-12-31T23:59:59.999999Z",
    ]),
    names: parsing("%a, %d %B %Y", [
      "Mon, 5  MAY\u00a02024",
      "tue, 30 february 2024",
      "Fri, 1 Sep 2024",
      "Fri, 1 September 2024",
    ]),
    "twelve hours": parsing("%b %d %I:%M:%S.%f %p", [
      "Jan 1 12:00:00.5 am",
      "Dec 31 12:30:1.000001 PM",
      "Feb 29 1:00:00.0 pm",
      "Mar 3 13:00:00.0 PM",
    ]),
    "a time alone": parsing("%H%M", ["0930", "930", "2460", "11"]),
    "an offset": parsing(
      "%d.%m.%Y %H:%M %z",
      [
        "1.1.2024 0:30 +05:30",
        "1.1.2024 0:30 -0830",
        "1.1.2024 0:30 Z",
        "1.1.2024 0:30 z",
        "1.1.2024 0:30 -01:00:05.25",
        "1.1.2024 0:30 +2400",
      ],
      ".astimezone(timezone.utc).isoformat()",
    ),
    "the number of a month": on("s string", "int", `clock.strptime(s, "%b").tm_mon`, {
      rows: [["oCt"], ["ſep"]],
    }),
    "a field without a translation": parsing("%Y %j", [], "", { expects: "refused", reason: "%j" }),
    fromisoformat: on(
      "s string",
      "date",
      "datetime.fromisoformat(s).date()",
      unsafe("versions differ"),
    ),
  }));
