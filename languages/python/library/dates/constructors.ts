/** The functions that make dates and datetimes. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import {
  and,
  applyIdiom,
  call,
  cast,
  double,
  integer,
  isNull,
  not,
  text,
} from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { DATE, DOUBLE, INT } from "../../../../engine/types.js";
import { expectInteger, expectText, present, take, wrongClass } from "../arguments.js";
import { integerStep } from "../arithmetic.js";
import type { Builtin } from "../domain.js";
import { knownText } from "../literal-inputs.js";
import { momentOf, valueOf } from "./datetimes.js";
import { expectFields, makeDate, withClockParts } from "./fields.js";
import { FIRST_DAY, FROM_SECONDS, FROM_TIMESTAMP, LAST_DAY, UTC_OFFSET } from "./idioms.js";
import {
  CLOCK_PARTS,
  inZone,
  microsSinceEpoch,
  MIDNIGHT,
  type Moment,
  ofWall,
  UTC,
  type Zone,
} from "./moments.js";
import { bounded, DAY, MICROSECOND, ZERO } from "./spans.js";
import { strptime } from "./strptime.js";
import { expectReal } from "./timedeltas.js";
import { isTime, timeObject } from "./times.js";
import { attachedZone, expectZone } from "./zones.js";

const DATE_PARAMETERS = ["=year", "=month", "=day"] as const;
const CLOCK_PARAMETERS = CLOCK_PARTS.map((name) => `=${name}?`);

/** From here on the C library can't hold the year. */
const LAST_SECOND_IN_C = 67_768_036_191_676_800;

const ISO_DATE = String.raw`(?!0000)\d{4}-\d\d-\d\d`;
const ISO_CLOCK = String.raw`[T ]\d\d(?::\d\d(?::\d\d(?:\.\d+)?)?)?`;
const ISO_OFFSET = String.raw`(?<=:\d\d|\.\d{1,9})(Z|[+-](?:[01]\d|2[0-3]):?[0-5]\d)`;

export function expectMoment(value: Value, run: Run): Moment {
  return momentOf(present(value, run)) ?? wrongClass(value, "a date", run);
}

function checked(term: Term, run: Run): Term {
  run.throwIf(isNull(term), "ValueError");
  return term;
}

function instantAt(value: Value, idiom: typeof FROM_SECONDS, run: Run): Term {
  const seconds = expectReal(value, run);
  const instant = applyIdiom(idiom, seconds);
  if (run.handlers > 0) {
    const size = call("abs", cast(seconds, DOUBLE));
    const reaches = (limit: number): Term =>
      and(call(">=", size, double(limit)), not(call("isnan", size)));
    run.throwIf(reaches(2 ** 63), "OverflowError");
    run.throwIf(reaches(LAST_SECOND_IN_C), "OSError");
  }
  return checked(instant, run);
}

export function localTimeAt(value: Value, run: Run): Term {
  return instantAt(value, FROM_TIMESTAMP, run);
}

function timeAt(value: Value, zone: Zone, run: Run): Moment {
  return inZone(instantAt(value, FROM_SECONDS, run), zone, "ValueError", run);
}

export function parse(subject: Value, format: Value, run: Run): Moment {
  const [source, layout] = [expectText(subject, run), knownText(expectText(format, run), run)];
  if (layout === null) run.refuseLater("the format of `strptime` is not a constant", source);
  return strptime(source, layout ?? "%Y", run);
}

function fromOrdinal(value: Value, run: Run): Term {
  const [number = ZERO] = expectFields([expectInteger(value, run)], run);
  const ordinal = checked(bounded(number, 1n, BigInt(LAST_DAY - FIRST_DAY + 1)), run);
  return call("date_from_unix_date", cast(integerStep("+", ordinal, integer(FIRST_DAY - 1)), INT));
}

/** Python 3.11 began to read more forms, such as 20240105 and 2024-W01-5. */
function assumeIsoForm(example: string, run: Run): void {
  run.assume(`that ISO text has the form ${example}, since Python's versions differ on the others`);
}

const datetimeFromIso: Builtin = (args, run) => {
  const source = expectText(take(args, "date_string")[0], run);
  assumeIsoForm("2024-01-31 or 2024-01-31T09:30:00, with or without an offset such as +01:00", run);
  const regex = text(String.raw`^(${ISO_DATE}(?:${ISO_CLOCK})?)(?:${ISO_OFFSET})?\z`);
  const [reading, offset] = [1, 2].map((group) =>
    call("regexp_extract", source, regex, integer(group)),
  ) as [Term, Term];
  // Spark reads a zone only after the seconds.
  const full = call(
    "concat",
    reading,
    call("substr", text("0000-00-00T00:00:00"), call("+", call("length", reading), integer(1))),
  );
  const parsed = checked(call("try_to_timestamp", call("concat", full, text("Z"))), run);
  const local = ofWall(microsSinceEpoch(parsed), null, run);
  const span = { count: applyIdiom(UTC_OFFSET, offset), unit: MICROSECOND, most: DAY };
  return run.branch(
    call("=", offset, text("")),
    () => valueOf(local),
    () => valueOf({ ...local, zone: { kind: "offset", offset: span } }),
  );
};

function now(run: Run): Term {
  run.assume("that the time when the query starts may stand for each reading of the clock");
  return call("current_timestamp");
}

function naive({ date, clock, wall }: Moment): Value {
  return valueOf({ date, clock, zone: null, ...(wall && { wall }) });
}

export const CONSTRUCTORS: Readonly<Record<string, Builtin>> = {
  "datetime.date": (args, run) => {
    const [year = ZERO, month = ZERO, day = ZERO] = expectFields(
      take(args, ...DATE_PARAMETERS),
      run,
    );
    return makeDate(year, month, day, run);
  },
  "datetime.date.fromisoformat": (args, run) => {
    const source = expectText(take(args, "date_string")[0], run);
    assumeIsoForm("2024-01-31", run);
    const found = call("regexp_extract", source, text(String.raw`^${ISO_DATE}\z`), ZERO);
    return checked(cast(call("try_to_timestamp", found), DATE), run);
  },
  "datetime.date.fromordinal": (args, run) => fromOrdinal(take(args, "ordinal")[0], run),
  "datetime.date.fromtimestamp": (args, run) => {
    const seconds = expectReal(take(args, "timestamp")[0], run);
    // Unlike a datetime, a date rounds the time down.
    return cast(localTimeAt(run.operate("floor", seconds), run), DATE);
  },
  "datetime.date.today": (_, run) => cast(now(run), DATE),
  "datetime.datetime": (args, run) => {
    const given = take(args, ...DATE_PARAMETERS, ...CLOCK_PARAMETERS, "=tzinfo?");
    const [year = ZERO, month = ZERO, day = ZERO, ...parts] = expectFields(given.slice(0, 7), run);
    const date = makeDate(year, month, day, run);
    return valueOf({
      date,
      clock: withClockParts(MIDNIGHT, parts, run),
      zone: attachedZone(given[7], run),
    });
  },
  "datetime.datetime.combine": (args, run) => {
    const [day, time, zone] = take(args, "=date", "=time", "=tzinfo?");
    const { date } = expectMoment(day, run);
    const { clock } = isTime(time) ? time : wrongClass(time, "a time", run);
    return valueOf({
      date,
      clock,
      zone: attachedZone(zone, run),
      mayFold: clock.hour.reads === "columns",
    });
  },
  "datetime.datetime.fromisoformat": datetimeFromIso,
  "datetime.datetime.fromordinal": (args, run) =>
    valueOf({ date: fromOrdinal(take(args, "ordinal")[0], run), clock: MIDNIGHT, zone: null }),
  "datetime.datetime.fromtimestamp": (args, run) => {
    const [seconds, given] = take(args, "=timestamp", "=tz?");
    const zone = expectZone(given, run);
    return zone ? valueOf(timeAt(seconds, zone, run)) : localTimeAt(seconds, run);
  },
  "datetime.datetime.now": (args, run) => {
    const zone = expectZone(take(args, "=tz?")[0], run);
    return zone ? valueOf(inZone(now(run), zone, "ValueError", run)) : now(run);
  },
  "datetime.datetime.strptime": (args, run) =>
    valueOf(parse(...take(args, "date_string", "format"), run)),
  "datetime.datetime.today": (_, run) => now(run),
  "datetime.datetime.utcfromtimestamp": (args, run) =>
    naive(timeAt(take(args, "timestamp")[0], UTC, run)),
  "datetime.datetime.utcnow": (_, run) => naive(ofWall(microsSinceEpoch(now(run)), null, run)),
  "datetime.time": (args, run) =>
    timeObject(withClockParts(MIDNIGHT, expectFields(take(args, ...CLOCK_PARAMETERS), run), run)),
};
