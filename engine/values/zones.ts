import { fail } from "../errors.js";
import { floorDivide, MICROS_PER_SECOND, SECONDS_PER_DAY } from "./calendar.js";
import type { LocalTime } from "./calendar.js";

export class Zone {
  /** @param offsetAt Seconds east of UTC, at an instant in seconds since 1970. */
  constructor(readonly offsetAt: (instant: number) => number) {}

  toLocal(timestamp: bigint): LocalTime {
    const whole = floorDivide(timestamp, MICROS_PER_SECOND);
    const wall = Number(whole) + this.offsetAt(Number(whole));
    const days = Math.floor(wall / SECONDS_PER_DAY);
    const micros = Number(timestamp - whole * MICROS_PER_SECOND);
    return { days, seconds: wall - days * SECONDS_PER_DAY, micros };
  }

  /**
   * As in java.time, a time inside a gap moves forward by the gap's length, and a time that
   * occurs twice is the earlier one, unless the later has the preferred offset.
   */
  toTimestamp({ days, seconds, micros }: LocalTime, preferredOffset?: number): bigint {
    const wall = days * SECONDS_PER_DAY + seconds;
    const before = this.offsetAt(wall - SECONDS_PER_DAY);
    const after = this.offsetAt(wall + SECONDS_PER_DAY);
    const takesLater =
      before !== after &&
      this.offsetAt(wall - after) === after &&
      (preferredOffset === after || this.offsetAt(wall - before) !== before);
    return BigInt(wall - (takesLater ? after : before)) * MICROS_PER_SECOND + BigInt(micros);
  }

  startOfDay(days: number): bigint {
    return this.toTimestamp({ days, seconds: 0, micros: 0 });
  }
}

const OFFSET = /^(?:UTC|GMT|UT)?([+-])(\d\d?)(?::(\d\d?)(?::(\d\d))?|(\d\d)(\d\d)?)?$/;
const LAST_INSTANT_OF_DATE = 8.64e12;
const zones = new Map<string, Zone>();

function parseOffset(id: string): number | null {
  if (/^(?:Z|UTC|GMT|UT)$/.test(id)) return 0;
  const match = OFFSET.exec(id);
  if (!match) return null;
  const minutes = Number(match[3] ?? match[5] ?? 0);
  const seconds = Number(match[4] ?? match[6] ?? 0);
  const total = Number(match[2]) * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || total > 18 * 3600) return null;
  return match[1] === "-" ? 0 - total : total;
}

function regionZone(id: string): Zone | null {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone: id, timeZoneName: "longOffset" });
  } catch {
    return null;
  }
  // Intl ignores case, and Java does not.
  const canonical = format.resolvedOptions().timeZone;
  if (canonical !== id && canonical.toLowerCase() === id.toLowerCase()) return null;

  const lookUp = (instant: number): number => {
    const clamped = Math.max(-LAST_INSTANT_OF_DATE, Math.min(LAST_INSTANT_OF_DATE, instant));
    const text = format.format(clamped * 1000).replace("\u2212", "-");
    return parseOffset(text.slice(text.indexOf("GMT"))) ?? 0;
  };
  // Intl is slow, so it is asked about single instants only on the days when clocks change.
  const steadyDays = new Map<number, number | null>();
  return new Zone((instant) => {
    const day = Math.floor(instant / SECONDS_PER_DAY);
    let steady = steadyDays.get(day);
    if (steady === undefined) {
      const first = lookUp(day * SECONDS_PER_DAY);
      steady = first === lookUp((day + 1) * SECONDS_PER_DAY) ? first : null;
      steadyDays.set(day, steady);
    }
    return steady ?? lookUp(instant);
  });
}

export function findZone(id: string): Zone | null {
  const known = zones.get(id);
  if (known) return known;
  const offset = parseOffset(id);
  const zone = offset === null ? regionZone(id) : new Zone(() => offset);
  if (zone) zones.set(id, zone);
  return zone;
}

export function zoneOf(id: string): Zone {
  return findZone(id) ?? fail(`Unknown time zone ${JSON.stringify(id)}`);
}
