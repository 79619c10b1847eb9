/** Timestamps: their parts in the session's time zone, and their forms as numbers and text. */

import { castNode } from "../casts/cast.js";
import { fail, failOrNull } from "../errors.js";
import type { Datum } from "../expression.js";
import { timestampParser, timestampPrinter } from "../formats/datetime-pattern.js";
import type { Resolved } from "../resolved.js";
import {
  BIGINT,
  DATE,
  decimalOf,
  DOUBLE,
  INT,
  isFloating,
  isIntegral,
  STRING,
  TIMESTAMP,
} from "../types.js";
import {
  checkedDays,
  civilFromDays,
  daysInMonth,
  floorDivide,
  MICROS_PER_SECOND,
} from "../values/calendar.js";
import { rescale } from "../values/decimal.js";
import { doubleToLong, isLong } from "../values/numbers.js";
import { zoneOf } from "../values/zones.js";
import { builtin } from "./builtin.js";
import type { BuiltinFunction, Resolver } from "./builtin.js";
import type { Call } from "./call.js";
import { narrowBigint } from "./shared/arithmetic.js";
import { truncateTimestamp } from "./shared/truncation.js";
import { cachingLast, signature, signatureFor } from "./signature.js";

type Unary = BuiltinFunction<readonly ["column"]>;

const DEFAULT_PATTERN = "yyyy-MM-dd HH:mm:ss";
const checkedLong = narrowBigint(true);

function clockPart(name: string, of: (seconds: number) => number): Unary {
  return builtin(name, ["column"], {
    since: "1.5",
    nulls: "strict",
    canFail: false,
    cost: 80,
    resolve: signatureFor(
      ["timestamp"],
      "int",
      ({ zone }) =>
        (at) =>
          of(zone.toLocal(at).seconds),
    ),
    cases: [`${name}(time)`, `${name}(date)`],
  });
}

function sinceEpoch(name: string, unit: bigint): Unary {
  return builtin(name, ["column"], {
    since: "3.1",
    nulls: "strict",
    canFail: false,
    resolve: (call) =>
      call.type(0).kind === "timestamp" || call.type(0).kind === "void"
        ? signature(["timestamp"], "bigint", (at) => floorDivide(at, unit))(call)
        : call.refuse("the argument must be a timestamp"),
    cases: [`${name}(time)`, `${name}(date)`],
  });
}

function fromEpoch(unit: bigint): Resolver {
  return (call) =>
    isIntegral(call.type(0)) || call.type(0).kind === "void"
      ? signature(["bigint"], "timestamp", (count) => checkedLong(count * unit))(call)
      : call.refuse("the argument must be an integer");
}

/** A string read by a pattern; any other value, or a string without a pattern, is cast. */
function readTimestamp(call: Call, fails: boolean, defaultPattern?: string): Resolved {
  const hasPattern = call.args.length > 1 || defaultPattern !== undefined;
  if (!hasPattern || call.type(0).kind === "date" || call.type(0).kind === "timestamp") {
    return castNode(call.arg(0), TIMESTAMP, { ...call.settings, ansi: fails });
  }
  const parserOf = cachingLast((pattern) => timestampParser(pattern, call.zone));
  const run = (text: string, pattern: string = defaultPattern ?? ""): Datum =>
    parserOf(pattern)(text) ??
    failOrNull(fails, `Cannot read ${JSON.stringify(text)} as ${pattern}`);
  return call.as(`parse by ${call.name}`).apply({ inputs: [STRING, STRING], type: TIMESTAMP, run });
}

function makeTimestampOf(call: Call, fails: boolean): Resolved {
  const run = (...args: [number, number, number, number, number, bigint, string?]): Datum => {
    const [year, month, day, hour, minute, micros, zoneId = call.settings.timeZone] = args;
    const zone = zoneOf(zoneId);
    const days = checkedDays(year, month, day);
    const isClock = hour >= 0 && hour < 24 && minute >= 0 && minute < 60;
    if (days !== null && isClock && micros >= 0n && micros <= 60_000_000n) {
      const seconds = hour * 3600 + minute * 60 + Number(micros / MICROS_PER_SECOND);
      const at = zone.toTimestamp({ days, seconds, micros: Number(micros % MICROS_PER_SECOND) });
      return isLong(at) ? at : fail("The timestamp is out of range");
    }
    return failOrNull(fails, "The parts do not make a timestamp");
  };
  const inputs = [INT, INT, INT, INT, INT, decimalOf(16, 6), STRING];
  return call.apply({ inputs, type: TIMESTAMP, run });
}

export const hour = clockPart("hour", (seconds) => Math.floor(seconds / 3600));
export const minute = clockPart("minute", (seconds) => Math.floor(seconds / 60) % 60);
export const second = clockPart("second", (seconds) => seconds % 60);

export const unixSeconds = sinceEpoch("unix_seconds", MICROS_PER_SECOND);
export const unixMillis = sinceEpoch("unix_millis", 1000n);
export const unixMicros = sinceEpoch("unix_micros", 1n);

export const timestampMicros = builtin("timestamp_micros", ["column"], {
  since: "3.1",
  nulls: "strict",
  canFail: false,
  resolve: fromEpoch(1n),
  cases: ["timestamp_micros(long)", "timestamp_micros(double)"],
});

export const timestampMillis = builtin("timestamp_millis", ["column"], {
  since: "3.1",
  nulls: "strict",
  canFail: true,
  resolve: fromEpoch(1000n),
  cases: ["timestamp_millis(long)", "timestamp_millis(int)"],
});

export const timestampSeconds = builtin("timestamp_seconds", ["column"], {
  since: "3.1",
  nulls: "propagates",
  canFail: true,
  resolve: (call) => {
    const type = call.numericType(0);
    if (type.kind === "decimal") {
      const run = (value: bigint): bigint => {
        const micros = rescale(value, type.scale, 6);
        if (rescale(micros, 6, type.scale) !== value) fail("A timestamp has only six decimals");
        return checkedLong(micros);
      };
      return call.apply({ type: TIMESTAMP, run });
    }
    if (!isFloating(type)) return fromEpoch(MICROS_PER_SECOND)(call);
    const run = (value: number): Datum =>
      Number.isFinite(value) ? doubleToLong(value * 1e6) : null;
    return call.apply({ inputs: [DOUBLE], type: TIMESTAMP, run });
  },
  cases: ["long", "double", "decimal", "wide"].map((column) => `timestamp_seconds(${column})`),
});

const PARTS = ["column", "column", "column", "column", "column", "column", "value?"] as const;

/** Year, month, day, hour, minute, seconds, and optionally a time zone. */
export const makeTimestamp = builtin("make_timestamp", PARTS, {
  since: "3.0",
  nulls: "propagates",
  canFail: true,
  python: ["cccccc?c"],
  resolve: (call) => makeTimestampOf(call, call.ansi),
  cases: [
    "make_timestamp(2024, 3, 10, index, 30, decimal)",
    "make_timestamp(2024, 11, index, index2, 59, 60)",
    "make_timestamp(short, 2, 29, 23, 0, 1.5D, zone)",
  ],
});

export const toTimestamp = builtin("to_timestamp", ["column", "value?"], {
  since: "2.2",
  nulls: "propagates",
  canFail: true,
  python: ["c?s"],
  resolve: (call) => readTimestamp(call, call.ansi),
  cases: ["to_timestamp(datetext)", "to_timestamp(datetext, 'yyyy-MM-dd HH:mm:ss')"],
});

/** Spark 3.5 still fails on text that only its legacy parser would read by the pattern. */
export const tryToTimestamp = builtin("try_to_timestamp", ["column", "value?"], {
  since: "3.4",
  nulls: "propagates",
  canFail: true,
  failsOn: "pattern",
  cost: 120,
  python: ["c?c"],
  resolve: (call) => readTimestamp(call, false),
  cases: [
    "try_to_timestamp(datetext)",
    ...[
      "y-M-d",
      "yyyyMMdd",
      "dd/MM/yy",
      "d MMM yyyy",
      "MMMM d, yyyy h:mm a",
      "yyyy-MM-dd[ HH:mm[:ss]]",
      "yyyy-MM-dd\\'T\\'HH:mm:ss[.SSSSSS]XXX",
      "yyyy-DDD",
      "H:mm",
    ].map((pattern) => `try_to_timestamp(datetext, '${pattern}')`),
  ],
});

export const toDate = builtin("to_date", ["column", "value?"], {
  since: "1.5",
  nulls: "propagates",
  canFail: true,
  python: ["c?s"],
  resolve: (call) =>
    call.cast(call.args.length > 1 ? readTimestamp(call, call.ansi) : call.arg(0), DATE),
  cases: ["to_date(datetext)", "to_date(time)", "to_date(datetext, 'yyyy-MM-dd')"],
});

export const unixTimestamp = builtin("unix_timestamp", ["column", "value?"], {
  since: "1.5",
  nulls: "propagates",
  canFail: true,
  python: ["c?s"],
  resolve: (call) => {
    const run = (at: bigint): bigint => at / MICROS_PER_SECOND;
    return call.apply({ type: BIGINT, run }, [readTimestamp(call, call.ansi, DEFAULT_PATTERN)]);
  },
  cases: ["unix_timestamp(time)", "unix_timestamp(date)", "unix_timestamp(datetext, 'y-M-d')"],
});

export const dateFormat = builtin("date_format", ["column", "value"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 200,
  python: ["cs"],
  resolve: signatureFor(["timestamp", "string"], "string", ({ zone }) => {
    const printerOf = cachingLast((pattern) => timestampPrinter(pattern, zone));
    return (at, pattern) => printerOf(pattern)(at);
  }),
  cases: [
    "date_format(time, 'yyyy-MM-dd HH:mm:ss.SSSSSS XXX')",
    "date_format(time, 'y yy M MMM MMMM d D DDD E EEEE Q')",
    "date_format(time, 'h hh k K a m s S SSSSSSSSS X xx XXXX xxxxx Z G')",
    "date_format(date, '\\'On \\'dd MMMM, y \\'o\\'\\'clock\\' [é]')",
  ],
});

export const fromUnixtime = builtin("from_unixtime", ["column", "value?"], {
  since: "1.5",
  nulls: "strict",
  canFail: true,
  python: ["c?s"],
  resolve: signatureFor(["bigint", "string"], "string", ({ zone }) => {
    const printerOf = cachingLast((pattern) => timestampPrinter(pattern, zone));
    return (seconds, pattern = DEFAULT_PATTERN) =>
      printerOf(pattern)(BigInt.asIntN(64, seconds * MICROS_PER_SECOND));
  }),
  cases: ["from_unixtime(int)", "from_unixtime(long, 'dd.MM.y')"],
});

/** Takes the unit first. Any unit from `year` to `microsecond`; another gives NULL. */
export const dateTrunc = builtin("date_trunc", ["value", "column"], {
  since: "2.3",
  nulls: "propagates",
  canFail: false,
  python: ["sc"],
  resolve: signatureFor(
    ["string", "timestamp"],
    "timestamp",
    ({ zone }) =>
      (unit, at) =>
        truncateTimestamp(at, unit, zone),
  ),
  cases: ["date_trunc(unit, time)"],
});

export const monthsBetween = builtin("months_between", ["column", "column", "value?"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  python: ["cc"],
  resolve: signatureFor(["timestamp", "timestamp", "boolean"], "double", ({ zone }) => {
    const partsOf = (
      at: bigint,
    ): [months: number, day: number, isLast: boolean, seconds: number] => {
      const { days } = zone.toLocal(at);
      const { year, month, day } = civilFromDays(days);
      const seconds = Number((at - zone.startOfDay(days)) / MICROS_PER_SECOND);
      return [year * 12 + month, day, day === daysInMonth(year, month), seconds];
    };
    return (end, start, rounds = true) => {
      const [[months, day, isLast, seconds], other] = [partsOf(end), partsOf(start)];
      if (day === other[1] || (isLast && other[2])) return months - other[0];
      const rest = ((day - other[1]) * 86_400 + seconds - other[3]) / (31 * 86_400);
      const difference = months - other[0] + rest;
      return rounds ? Math.round(difference * 1e8) / 1e8 : difference;
    };
  }),
  cases: ["months_between(time, time2)", "months_between(date, time, false)"],
});

/** The same for all rows of a query. */
export const currentTimestamp = builtin("current_timestamp", [], {
  since: "1.5",
  nulls: "never",
  canFail: false,
  resolve: (call) => {
    const now = BigInt(Date.now()) * 1000n;
    return call.apply({ type: TIMESTAMP, run: () => now });
  },
  cases: ["current_timestamp() > TIMESTAMP '2024-01-01 00:00:00'"],
});

export const currentTimezone = builtin("current_timezone", [], {
  since: "3.1",
  nulls: "never",
  canFail: false,
  resolve: (call) => call.apply({ type: STRING, run: () => call.settings.timeZone }),
  cases: ["from_utc_timestamp(time, current_timezone())"],
});

/** The instant whose clock in UTC reads what the zone's clock reads at the given one. */
export const fromUtcTimestamp = builtin("from_utc_timestamp", ["column", "value"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  resolve: signature(["timestamp", "string"], "timestamp", (at, id) =>
    zoneOf("UTC").toTimestamp(zoneOf(id).toLocal(at)),
  ),
  cases: ["from_utc_timestamp(time, zone)"],
});

export const toUtcTimestamp = builtin("to_utc_timestamp", ["column", "value"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 120,
  resolve: signature(["timestamp", "string"], "timestamp", (at, id) =>
    zoneOf(id).toTimestamp(zoneOf("UTC").toLocal(at)),
  ),
  cases: ["to_utc_timestamp(time, zone)"],
});
