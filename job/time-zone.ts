/**
 * Whether a term's value depends on the session's time zone. Python's workers keep their own, so a
 * UDF and its creator agree only where the two zones do.
 */

import { expansionOf, isCall, subterms, type Term } from "../compiler/terms/term.js";
import { leavesOf } from "../engine/types.js";

export const CLOCK_FIELDS = ["hour", "minute", "second"];
export const DATE_FIELDS = `year quarter month day dayofmonth dayofweek dayofyear weekday weekofyear
  last_day date_add date_sub datediff add_months`.split(/\s+/);
/** They count from 1970 in UTC. */
export const COUNTERS = ["unix_micros", "unix_millis", "unix_seconds"];

export function mayBeTimestamp({ types }: Term): boolean {
  return types.some(({ kind }) => kind === "timestamp");
}

export function holdsTimestamp({ types }: Term): boolean {
  return types.flatMap(leavesOf).some(({ kind }) => kind === "timestamp");
}

export function dependsOnTimeZone(body: Term): boolean {
  const parts = partsOf(body);
  // A local time that is read again in the same zone comes back as it was.
  const crossesZones = (user: Term): boolean => {
    const times = user.args.filter(mayBeTimestamp);
    if (readsClock(user)) return !times.every(isLocal);
    const counts = isCall(user, ...COUNTERS, "from_utc_timestamp", "to_utc_timestamp");
    return counts && times.some((time) => isLocal(time) && !isParsed(time));
  };
  return (
    parts.some((part) => isCall(part, "current_timezone") || crossesZones(part)) ||
    (holdsTimestamp(body) && parts.some((part) => mayBeTimestamp(part) && isLocal(part)))
  );
}

function partsOf(root: Term): Term[] {
  const parts = new Set(subterms(root));
  for (const part of parts) {
    if (part.kind !== "idiom" || part.idiom.givesLocalTime) continue;
    for (const inner of subterms(expansionOf(part))) parts.add(inner);
  }
  return [...parts];
}

function readsClock(user: Term): boolean {
  if (user.kind !== "cast") return isCall(user, ...CLOCK_FIELDS, ...DATE_FIELDS, "date_format");
  // An input of any type is cast to text only to be tested, where a timestamp passes no test.
  return (
    user.type.kind === "date" || (user.type.kind === "string" && user.args[0]?.types.length === 1)
  );
}

/** Text that is parsed in order to be counted has its zone in it. */
function isParsed(time: Term): boolean {
  return time.kind === "idiom" ? isParsed(expansionOf(time)) : isCall(time, "try_to_timestamp");
}

/** Whether a timestamp stands for a reading of the session's clock, and not for an instant. */
function isLocal(time: Term): boolean {
  if (time.kind === "idiom") return time.idiom.givesLocalTime ?? isLocal(expansionOf(time));
  if (isCall(time, "try_to_timestamp", "make_timestamp")) return true;
  const sources = time.args.filter((arg) => mayBeTimestamp(arg) && arg.kind !== "literal");
  if (time.kind === "cast") return sources.every(isLocal);
  const chooses = time.kind === "case" || isCall(time, "coalesce");
  return chooses && sources.length > 0 && sources.every(isLocal);
}
