/**
 * Dates and datetimes as Python has them: a day and a reading of the clock. A timestamp can't stand
 * for one that is computed, since the local clock skips some readings and shows others twice.
 */

import type { Run } from "../../../../compiler/lowering/model.js";
import {
  applyIdiom,
  call,
  cast,
  integer,
  isNull,
  literal,
  when,
} from "../../../../compiler/terms/build.js";
import { argOf, isCall, isLiteral, type Term } from "../../../../compiler/terms/term.js";
import { DATE, INT, TIMESTAMP } from "../../../../engine/types.js";
import {
  ADD_DAYS,
  CLOCK_AT,
  DATE_AT,
  FIRST_DAY,
  LAST_DAY,
  sessionZone,
  WALL_CLOCK,
} from "./idioms.js";
import {
  bounded,
  combine,
  countIn,
  DAY,
  HOUR,
  MICROSECOND,
  microsOf,
  MINUTE,
  NO_TIME,
  remainder,
  SECOND,
  type Span,
  wholeUnits,
  ZERO,
} from "./spans.js";

const CLOCK_UNITS = { hour: HOUR, minute: MINUTE, second: SECOND, microsecond: MICROSECOND };
export type ClockPart = keyof typeof CLOCK_UNITS;
export const CLOCK_PARTS = Object.keys(CLOCK_UNITS) as ClockPart[];

export interface Clock extends Readonly<Record<ClockPart, Term>> {
  /** The time since midnight, where that is shorter than the sum of the parts. */
  readonly elapsed?: Span;
  /** A timestamp that Spark prints with this time of day. */
  readonly shown?: Term;
}

export type Zone =
  | { readonly kind: "offset"; readonly offset: Span }
  /** `isPytz` tells that it has no changes after 2037, and is attached only by `localize`. */
  | { readonly kind: "region"; readonly name: Term; readonly isPytz: boolean };

export interface Moment {
  readonly date: Term;
  /** Null for a date. */
  readonly clock: Clock | null;
  readonly zone: Zone | null;
  /** The time since 1970 on its own clock, where that is shorter than the sum of its parts. */
  readonly wall?: Span;
  /** The timestamp that it was read from. */
  readonly instant?: Term;
  /** It may be the second of two equal readings, which Python notes in `fold`. */
  readonly mayFold?: boolean;
}

export const MIDNIGHT: Clock = { hour: ZERO, minute: ZERO, second: ZERO, microsecond: ZERO };
export const UTC: Zone = { kind: "offset", offset: NO_TIME };

const ALL_YEARS = BigInt(LAST_DAY + 2) * DAY;

export function ofDate(date: Term): Moment {
  return { date, clock: null, zone: null };
}

export function ofTimestamp(instant: Term): Moment {
  const wall = sinceEpoch(applyIdiom(WALL_CLOCK, instant), MICROSECOND);
  const clock = {
    elapsed: remainder(wall, DAY),
    shown: instant,
    hour: call("hour", instant),
    minute: call("minute", instant),
    second: call("second", instant),
    microsecond: call("pmod", call("unix_micros", instant), integer(SECOND)),
  };
  return { date: cast(instant, DATE), clock, zone: null, wall, instant, mayFold: true };
}

export function sinceEpoch(count: Term, unit: bigint): Span {
  return { count, unit, most: ALL_YEARS };
}

/** The span must lie within Python's years. */
export function ofWall(wall: Span, zone: Zone | null, run: Run): Moment {
  const part = (unit: bigint, next: bigint): Term => wholeUnits(remainder(wall, next), unit, run);
  const clock = {
    ...(wall.unit < DAY &&
      wall.count.reads === "columns" && {
        elapsed: remainder(wall, DAY),
        shown: applyIdiom(CLOCK_AT, countIn(wall, MICROSECOND, run)),
      }),
    hour: part(HOUR, DAY),
    minute: part(MINUTE, HOUR),
    second: part(SECOND, MINUTE),
    microsecond: part(MICROSECOND, SECOND),
  };
  const date =
    wall.unit === MICROSECOND
      ? applyIdiom(DATE_AT, wall.count)
      : call("date_from_unix_date", cast(wholeUnits(wall, DAY, run), INT));
  return { date, clock, zone, wall };
}

/** Raises `error` outside Python's years. */
function checkedWall({ count, unit }: Span, error: string, run: Run): Span {
  const [first, last] = [BigInt(FIRST_DAY) * DAY, BigInt(LAST_DAY + 1) * DAY];
  const checked = bounded(count, first / unit, last / unit - 1n);
  run.throwIf(isNull(checked), error);
  return sinceEpoch(checked, unit);
}

export function isMidnight({ clock }: Moment): boolean {
  return CLOCK_PARTS.every((part) => !clock || isLiteral(clock[part], 0));
}

export function sinceMidnight(clock: Clock, run: Run): Span {
  const spans = CLOCK_PARTS.map((part) => ({
    count: clock[part],
    unit: CLOCK_UNITS[part],
    most: DAY,
  }));
  return clock.elapsed ?? spans.reduce((sum, span) => combine("+", sum, span, run), NO_TIME);
}

export function wallOf({ date, clock, wall }: Moment, run: Run): Span {
  const days = sinceEpoch(call("unix_date", date), DAY);
  return wall ?? combine("+", days, sinceMidnight(clock ?? MIDNIGHT, run), run);
}

function asTimestamp(span: Span, run: Run): Term {
  // Only `strptime` counts a timestamp in seconds, and one that has no fraction.
  const counter = { [`${MICROSECOND}`]: "unix_micros", [`${SECOND}`]: "unix_seconds" }[
    `${span.unit}`
  ];
  if (counter && isCall(span.count, counter)) return argOf(span.count, 0);
  return call("timestamp_micros", countIn(span, MICROSECOND, run));
}

export function microsSinceEpoch(instant: Term): Span {
  return sinceEpoch(call("unix_micros", instant), MICROSECOND);
}

/** The time since 1970 in UTC. A naive value is on the session's clock. */
export function utcOf(moment: Moment, run: Run): Span {
  const { zone, instant } = moment;
  if (zone?.kind === "offset" && !instant)
    return combine("-", wallOf(moment, run), zone.offset, run);
  return microsSinceEpoch(instantOf(moment, run));
}

export function instantOf(moment: Moment, run: Run): Term {
  const { zone, instant, mayFold } = moment;
  if (instant && zone) return instant;
  if (zone?.kind === "offset") return asTimestamp(utcOf(moment, run), run);
  // A pickled UDF's argument tells the two readings apart, and an Arrow UDF's doesn't.
  if (mayFold) run.rely("no-clock-changes");
  if (instant) return instant;
  if (!zone && isMidnight(moment)) return cast(moment.date, TIMESTAMP);
  const reading = asTimestamp(wallOf(moment, run), run);
  return call("to_utc_timestamp", reading, zone?.name ?? sessionZone());
}

/** What the clocks of a zone read at an instant. */
export function inZone(instant: Term, zone: Zone, error: string, run: Run): Moment {
  if (zone.kind === "region" && zone.isPytz)
    run.assume("that no time lies before 1902 or after 2037, where pytz knows no clock changes");
  const wall =
    zone.kind === "offset"
      ? combine("+", microsSinceEpoch(instant), zone.offset, run)
      : microsSinceEpoch(call("from_utc_timestamp", instant, zone.name));
  const moment = ofWall(checkedWall(wall, error, run), zone, run);
  return { ...moment, instant, mayFold: zone.kind === "region" };
}

export function addDays(date: Term, days: Term, run: Run): Term {
  const moved = applyIdiom(ADD_DAYS, date, days);
  run.throwIf(isNull(moved), "OverflowError");
  return moved;
}

/** Python adds on the wall clock, whatever the zone. */
export function shifted(moment: Moment, span: Span, run: Run): Moment {
  if (span.unit === DAY) {
    const date = addDays(moment.date, span.count, run);
    return { date, clock: moment.clock, zone: moment.zone };
  }
  const wall = checkedWall(combine("+", wallOf(moment, run), span, run), "OverflowError", run);
  return ofWall(wall, moment.zone, run);
}

function isSameOffset(a: Zone, b: Zone): boolean {
  if (a.kind !== "offset" || b.kind !== "offset") return false;
  return a === b || (microsOf(a.offset) !== null && microsOf(a.offset) === microsOf(b.offset));
}

/** Python goes by the wall clock between two values that have the same zone object, or none. */
export function haveOneClock({ zone: a }: Moment, { zone: b }: Moment): boolean {
  if (!a || !b) return a === b;
  if (a.kind === "region" && b.kind === "region")
    return a.name === b.name && !a.isPytz && !b.isPytz;
  return isSameOffset(a, b);
}

/** One value for two, or null if their zones differ. */
export function chooseMoment(test: Term, a: Moment, b: Moment): Moment | null {
  const [first, second] = [a.clock, b.clock];
  if (!first || !second || !haveOneClock(a, b)) return null;
  const parts = CLOCK_PARTS.map((part) => [part, when(test, first[part], second[part])]);
  return {
    date: when(test, a.date, b.date),
    clock: Object.fromEntries(parts) as Clock,
    zone: a.zone,
    mayFold: a.mayFold === true || b.mayFold === true,
    ...(a.instant && b.instant && { instant: when(test, a.instant, b.instant) }),
  };
}

export function dateLiteral(days: number): Term {
  return literal(days, DATE);
}
