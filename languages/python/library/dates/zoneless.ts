/**
 * Makes a term for a `timestamp` right for a `timestamp_ntz` too, which Python can't tell from it.
 * Spark takes the one to the other through the session's zone, and so moves a reading that the
 * clocks there skip.
 */

import { applyIdiom, call, cast, integer, isNull, text } from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import type { Notes } from "../../../../compiler/terms/notes.js";
import { rewriteParts } from "../../../../compiler/terms/rewriting.js";
import { argOf, type Idiom, isCall, subterms, type Term } from "../../../../compiler/terms/term.js";
import { BIGINT, DATE, TIMESTAMP } from "../../../../engine/types.js";
import { CLOCK_FIELDS, COUNTERS, DATE_FIELDS, mayBeTimestamp } from "../../../../job/time-zone.js";
import { WALL_CLOCK } from "./idioms.js";
import { SECOND, ZERO } from "./spans.js";

const PASS_ON = [
  "coalesce",
  "greatest",
  "least",
  "get",
  "try_element_at",
  "array_max",
  "array_min",
];

const TIME_OF_DAY: Idiom = {
  name: "time_of_day",
  doc: "The time on a day with no clock change, which would move a timestamp_ntz.",
  parameters: [{ name: "time", type: TIMESTAMP }],
  expand([time = ZERO]) {
    const fields = CLOCK_FIELDS.map((name) => call(name, time));
    return call("make_timestamp", integer(2002), integer(6), integer(12), ...fields);
  },
  nullWhere: ([time = ZERO]) => isNull(time),
};

const LOCAL_MICROS: Idiom = {
  name: "local_micros",
  doc: "Microseconds since 1970 on the clock of a timestamp or a timestamp_ntz.",
  parameters: [{ name: "time", type: TIMESTAMP }],
  expand([time = ZERO], local) {
    const step = (count: Term, ratio: number | bigint, rest: Term): Term =>
      call("+", call("*", count, integer(ratio)), rest);
    const days = cast(call("unix_date", cast(time, DATE)), BIGINT);
    const hours = local("hours", step(days, 24, call("hour", time)));
    const seconds = step(step(hours, 60, call("minute", time)), 60, call("second", time));
    const fraction = call("pmod", call("unix_micros", cast(time, TIMESTAMP)), integer(SECOND));
    return step(local("seconds", seconds), SECOND, fraction);
  },
  nullWhere: ([time = ZERO]) => isNull(time),
};

/** `inputs` may be of either type. Without `mayBeSkipped`, no reading is one that the clocks skip. */
export function forEitherTimestamp(
  body: Term,
  inputs: ReadonlySet<Term>,
  mayBeSkipped: boolean,
  notes: Notes,
): Term {
  const mayLackZone = (term: Term): boolean => {
    if (!mayBeTimestamp(term)) return false;
    if (term.kind === "parameter") return inputs.has(term);
    if (term.kind === "variable" || term.kind === "field") return true;
    const passesOn = term.kind === "cast" || term.kind === "case" || isCall(term, ...PASS_ON);
    return passesOn && term.args.some((arg) => arg.type.kind === "array" || mayLackZone(arg));
  };
  const asInstant = (time: Term): Term => (time.kind === "cast" ? time : cast(time, TIMESTAMP));

  const rewritten = rewriteParts(body, notes, (term) => {
    // A `date_format` among its parts may have become several.
    if (isCall(term, "concat"))
      return call("concat", ...term.args.flatMap((arg) => (isSplit(arg) ? arg.args : arg)));
    const [time] = term.args;
    if (!time || !mayLackZone(time)) return term;
    if (term.kind === "call" && COUNTERS.includes(term.name))
      return call(term.name, asInstant(time));
    return mayBeSkipped ? readingClock(term, withoutCast(time)) : term;
  });
  return mayLackZone(rewritten) && rewritten.types.length === 1 ? asInstant(rewritten) : rewritten;
}

/** Whether `forEitherTimestamp` leaves no use of the input that tells the two types apart. */
export function isOnlyReadAsClock(body: Term, input: Term): boolean {
  const isOnlyCounted = (instant: Term): boolean =>
    instant !== body &&
    subterms(body).every(
      (t) => !t.args.includes(instant) || isCall(t, ...COUNTERS) || isFraction(t),
    );
  const readsClock = (user: Term): boolean =>
    isCall(user, "typeof", "isnull", "isnotnull", ...CLOCK_FIELDS, ...DATE_FIELDS, ...COUNTERS) ||
    (isCall(user, "date_format") && textOf(argOf(user, 1)) !== null) ||
    (user.kind === "cast" && user.type.kind === "date") ||
    (user.kind === "idiom" && [WALL_CLOCK, LOCAL_MICROS, TIME_OF_DAY].includes(user.idiom)) ||
    (user.kind === "cast" && user.type.kind === "timestamp" && isOnlyCounted(user));
  return body !== input && subterms(body).every((t) => !t.args.includes(input) || readsClock(t));
}

function isFraction(term: Term): boolean {
  return isCall(term, "date_format") && /^\.?S+$/.test(textOf(argOf(term, 1)) ?? "");
}

function isSplit(term: Term): boolean {
  return isCall(term, "concat") && term.args.every((arg) => isCall(arg, "date_format"));
}

function withoutCast(time: Term): Term {
  const [operand] = time.args;
  const hasClock = operand?.types.every(({ kind }) =>
    ["date", "timestamp", "string"].includes(kind),
  );
  return time.kind === "cast" && operand && hasClock ? operand : time;
}

function readingClock(term: Term, time: Term): Term {
  if (term.kind === "idiom")
    return term.idiom === WALL_CLOCK ? applyIdiom(LOCAL_MICROS, time) : term;
  if (term.kind === "call" && CLOCK_FIELDS.includes(term.name)) return call(term.name, time);
  const pattern = isCall(term, "date_format") ? textOf(argOf(term, 1)) : null;
  const runs = pattern === null ? [] : runsOf(pattern);
  if (!runs.some(({ isClock }) => isClock)) return term;
  const parts = runs.map(({ isClock, pattern: part }) =>
    call("date_format", isClock ? applyIdiom(TIME_OF_DAY, time) : time, text(part)),
  );
  return parts.length > 1 ? call("concat", ...parts) : (parts[0] ?? term);
}

/** Cuts a pattern where its fields go over from the date's or the fraction's to the clock's. */
function runsOf(pattern: string): { isClock: boolean; pattern: string }[] {
  const runs: { isClock: boolean; pattern: string }[] = [];
  for (const [field] of pattern.matchAll(
    /(?:'[^']*'|[^A-Za-z'])*([A-Za-z])\1*(?:'[^']*'|[^A-Za-z'])*/g,
  )) {
    const isClock = /[Hhmsa]/.test(field.replace(/'[^']*'/g, ""));
    const last = runs.at(-1);
    if (last?.isClock === isClock) last.pattern += field;
    else runs.push({ isClock, pattern: field });
  }
  return runs;
}
