/** `strftime` and `isoformat`, in the C locale, which Python keeps unless it is told otherwise. */

import type { Run } from "../../../../compiler/lowering/model.js";
import { call, cast, integer, text, when } from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { STRING } from "../../../../engine/types.js";
import { type Clock, MIDNIGHT, type Moment, utcOf, wallOf } from "./moments.js";
import { combine, HOUR, MINUTE, remainder, SECOND, wholeUnits, ZERO } from "./spans.js";

/** Text, a part of a pattern of Spark's, or a term. */
type Piece = string | Field | Term;

interface Field {
  readonly pattern: string;
  /** The date or the timestamp to print it from. */
  readonly source: Term;
}

const SHORTHANDS: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  h: "%b",
  n: "\n",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  t: "\t",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};

const DATE_PATTERNS = new Map(
  Object.entries({
    ...{ Y: "yyyy", y: "yy", m: "MM", d: "dd", j: "DDD", "-m": "M", "-d": "d", "-j": "D" },
    ...{ b: "MMM", B: "MMMM", a: "EEE", A: "EEEE" },
  }),
);

const CLOCK_PATTERNS = new Map(
  Object.entries({
    ...{ H: "HH", I: "hh", M: "mm", S: "ss", f: "SSSSSS", p: "a" },
    ...{ "-H": "H", "-I": "h", "-M": "m", "-S": "s" },
  }),
);

export function padded(number: Term, width: number, filler = "0"): Term {
  const digits = cast(number, STRING);
  return width > 1 ? call("lpad", digits, integer(width), text(filler)) : digits;
}

/** An ISO week belongs to the year of its Thursday. */
export function isoYear(date: Term): Term {
  return call("year", call("date_add", date, call("-", integer(3), call("weekday", date))));
}

function clockText(pattern: string, { hour, minute, second, microsecond }: Clock): Term {
  if (pattern === "a") return when(call("<", hour, integer(12)), text("AM"), text("PM"));
  const onDial = call("+", call("%", call("+", hour, integer(11)), integer(12)), integer(1));
  const number = { H: hour, h: onDial, m: minute, s: second }[pattern.charAt(0)] ?? microsecond;
  return padded(number, pattern.length);
}

function offsetText(moment: Moment, separator: string, run: Run): Term {
  const { zone } = moment;
  if (!zone) return text("");
  const offset =
    zone.kind === "offset"
      ? zone.offset
      : combine("-", wallOf(moment, run), utcOf(moment, run), run);
  const size = { ...offset, count: call("abs", offset.count), most: 24n * HOUR };
  if (remainder(size, MINUTE).count.reads === "columns")
    run.assume("that every offset from UTC is a whole number of minutes");
  else if (textOf(cast(remainder(size, MINUTE).count, STRING)) !== "0")
    run.refuseLater("an offset with seconds has no translation", ZERO);
  return call(
    "concat",
    when(call("<", offset.count, ZERO), text("-"), text("+")),
    padded(wholeUnits(size, HOUR, run), 2),
    text(separator),
    padded(wholeUnits(remainder(size, HOUR), MINUTE, run), 2),
  );
}

function computed(directive: string, moment: Moment, run: Run): Term | null {
  const { date, zone } = moment;
  const sinceSunday = call("-", call("dayofweek", date), integer(1));
  const week = (weekday: Term): Term => {
    const days = call("-", call("+", call("dayofyear", date), integer(6)), weekday);
    return padded(call("floor", call("/", days, integer(7))), 2);
  };
  switch (directive) {
    case "e":
      return padded(call("dayofmonth", date), 2, " ");
    case "G":
      return cast(isoYear(date), STRING);
    case "s":
      run.rely("no-clock-changes");
      return cast(
        wholeUnits(utcOf({ date, clock: moment.clock, zone: null }, run), SECOND, run),
        STRING,
      );
    case "u":
      return cast(call("+", call("weekday", date), integer(1)), STRING);
    case "U":
      return week(sinceSunday);
    case "V":
      return padded(call("weekofyear", date), 2);
    case "w":
      return cast(sinceSunday, STRING);
    case "W":
      return week(call("weekday", date));
    case "z":
      return offsetText(moment, "", run);
    case "Z":
      return zone ? null : text("");
    default:
      return null;
  }
}

function pieceFor(token: string, moment: Moment, run: Run): Piece {
  if (!token.startsWith("%")) return token;
  const directive = token.slice(1);
  if (directive === "%") return directive;
  const [ofDate, ofClock] = [DATE_PATTERNS.get(directive), CLOCK_PATTERNS.get(directive)];
  const { date, instant, zone } = moment;
  if (ofDate) return { pattern: ofDate, source: zone ? date : (instant ?? date) };
  const clock = moment.clock ?? MIDNIGHT;
  if (ofClock && !moment.clock && date.kind === "parameter") run.fit.unlikely();
  if (ofClock)
    return clock.shown ? { pattern: ofClock, source: clock.shown } : clockText(ofClock, clock);
  return (
    computed(directive, moment, run) ??
    run.refuseLater(`\`${token}\` in a date's format has no translation`, text(""))
  );
}

function printRun(pieces: readonly (string | Field)[]): Term {
  const quote = (plain: string): string => (/[A-Za-z[\]{}#]/.test(plain) ? `'${plain}'` : plain);
  const field = pieces.find((piece) => typeof piece !== "string");
  const spell = (piece: string | Field): string =>
    typeof piece !== "string" ? piece.pattern : field ? quote(piece) : piece;
  const spelled = text(pieces.map(spell).join(""));
  return field ? call("date_format", field.source, spelled) : spelled;
}

/** Joins each run of fields from one source, with the text among them, into one `date_format`. */
function join(pieces: readonly Piece[]): Term {
  const parts: Term[] = [];
  let pending: (string | Field)[] = [];
  const flush = (): void => {
    parts.push(printRun(pending));
    pending = [];
  };
  for (const piece of pieces) {
    const last = pending.at(-1);
    if (typeof piece === "string" && !piece.includes("'")) {
      pending = typeof last === "string" ? pending.with(-1, last + piece) : [...pending, piece];
    } else if (typeof piece === "object" && "pattern" in piece) {
      // Spark would read two patterns of one letter as a longer one.
      const wouldMerge = typeof last === "object" && last.pattern[0] === piece.pattern[0];
      const isOther = pending.some(
        (each) => typeof each === "object" && each.source !== piece.source,
      );
      if (wouldMerge || isOther) flush();
      pending.push(piece);
    } else {
      flush();
      parts.push(typeof piece === "string" ? text(piece) : piece);
    }
  }
  flush();
  const kept = parts.filter((part) => part !== text(""));
  return kept.length > 1 ? call("concat", ...kept) : (kept[0] ?? text(""));
}

export function strftime(moment: Moment, format: string, run: Run): Term {
  if (format.includes("\0")) return run.refuseLater("this format has no translation", text(""));
  const full = format.replace(/%(.)/gs, (token, letter: string) => SHORTHANDS[letter] ?? token);
  const pieces = (full.match(/%-?.?|[^%]+/gsu) ?? []).map((token) => pieceFor(token, moment, run));
  const plain = pieces.map((piece) =>
    typeof piece === "object" && "kind" in piece ? (textOf(piece) ?? piece) : piece,
  );
  return join(plain.filter((piece) => piece !== ""));
}

const TIMESPECS: Readonly<Record<string, string>> = {
  hours: "%H",
  minutes: "%H:%M",
  seconds: "%H:%M:%S",
  microseconds: "%H:%M:%S.%f",
};

/** `start` is the format of what comes before the clock. */
export function isoText(moment: Moment, start: string, timespec: string, run: Run): Term {
  const print = (clock: string): Term => strftime(moment, start + clock, run);
  const { microsecond } = moment.clock ?? MIDNIGHT;
  const withClock = (): Term => {
    if (timespec === "auto") {
      const fraction = strftime(moment, ".%f", run);
      return call("concat", print("%T"), when(call("=", microsecond, ZERO), text(""), fraction));
    }
    if (timespec === "milliseconds")
      return call(
        "concat",
        print("%T."),
        padded(call("floor", call("/", microsecond, integer(1000))), 3),
      );
    return print(
      Object.hasOwn(TIMESPECS, timespec) ? (TIMESPECS[timespec] ?? "") : run.throw("ValueError"),
    );
  };
  return moment.zone ? call("concat", withClock(), offsetText(moment, ":", run)) : withClock();
}
