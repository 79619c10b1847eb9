import { civilFromDays, daysFromCivil, floorDivide, weekdayOf } from "../../values/calendar.js";
import type { Zone } from "../../values/zones.js";

const MICROS_PER_UNIT = new Map([
  ["microsecond", 1n],
  ["millisecond", 1000n],
  ["second", 1_000_000n],
]);

export function truncateDate(days: number, unit: string): number | null {
  const { year, month } = civilFromDays(days);
  switch (unit.toLowerCase()) {
    case "year":
    case "yyyy":
    case "yy":
      return daysFromCivil(year, 1, 1);
    case "quarter":
      return daysFromCivil(year, month - ((month - 1) % 3), 1);
    case "month":
    case "mon":
    case "mm":
      return daysFromCivil(year, month, 1);
    case "week":
      return days - weekdayOf(days);
    default:
      return null;
  }
}

export function truncateTimestamp(timestamp: bigint, unit: string, zone: Zone): bigint | null {
  const name = unit.toLowerCase();
  const step = MICROS_PER_UNIT.get(name);
  if (step) return floorDivide(timestamp, step) * step;
  const { days, seconds } = zone.toLocal(timestamp);
  if (name === "minute" || name === "hour") {
    const start = seconds - (seconds % (name === "hour" ? 3600 : 60));
    const offset = zone.offsetAt(Number(floorDivide(timestamp, 1_000_000n)));
    return zone.toTimestamp({ days, seconds: start, micros: 0 }, offset);
  }
  const first = name === "day" || name === "dd" ? days : truncateDate(days, name);
  return first === null ? null : zone.startOfDay(first);
}
