/**
 * `strptime`. Spark's parsers are stricter than Python's in some ways and laxer in others, so
 * Python's own regex checks the text, and puts its fields in an order that Spark reads.
 */

import type { Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { applyIdiom, call, cast, integer, isNull, text } from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { BIGINT, DATE } from "../../../../engine/types.js";
import { WHITESPACE } from "../strings/whitespace.js";
import { ADD_CENTURY, READ_TIME, UTC_OFFSET } from "./idioms.js";
import { MIDNIGHT, type Moment, ofWall, sinceEpoch, type Zone } from "./moments.js";
import { combine, DAY, MICROSECOND, SECOND } from "./spans.js";

const MONTHS =
  "january february march april may june july august september october november december";
const WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday";

const inFull = (names: string): string => names.replaceAll(" ", "|");
const inShort = (names: string): string => inFull(names.replace(/(\w{3})\w*/g, "$1"));

/** What each directive matches. The text of its groups, joined, is its value. */
const FIELDS: Readonly<Record<string, string>> = {
  Y: String.raw`(?!0000)(\d{4})`,
  y: String.raw`(\d\d)`,
  m: "(1[0-2]|0?[1-9])",
  b: `(${inShort(MONTHS)})`,
  B: `(?=(...))(?:${inFull(MONTHS)})`,
  d: String.raw`(?:(3[01]|[12]\d|0?[1-9])| ([1-9]))`,
  a: `(?:${inShort(WEEKDAYS)})`,
  A: `(?:${inFull(WEEKDAYS)})`,
  H: String.raw`(2[0-3]|[01]?\d)`,
  I: "(1[0-2]|0?[1-9])",
  p: "([ap]m)",
  M: String.raw`([0-5]?\d)`,
  S: String.raw`(6[01]|[0-5]?\d)`,
  f: String.raw`(\d{1,6})`,
  z: String.raw`((?-i:Z)|[+-](?:[01]\d|2[0-3])(?::[0-5]\d(?::[0-5]\d(?:\.\d{1,6})?)?|[0-5]\d(?:[0-5]\d(?:\.\d{1,6})?)?))`,
};

const RIVALS = ["Yy", "mbB", "HI"];
const SPACES = String.raw`[\s\x1c-\x1f\x85\p{Z}]+`;

interface Layout {
  readonly regex: string;
  /** The groups of each directive. */
  readonly groups: ReadonlyMap<string, readonly number[]>;
}

function literalRegex(token: string, run: Run): string {
  if (WHITESPACE.includes(token.charAt(0)))
    return run.target.assumptions.has("ascii-whitespace") ? String.raw`\s+` : SPACES;
  if (/[\\^$.|?*+()[{]/.test(token)) return `\\${token}`;
  // These have other cases beyond ASCII.
  return /[iks]|[^\0-\x7f]/iu.test(token) && token.toLowerCase() !== token.toUpperCase()
    ? `(?u:${token})`
    : token;
}

function layoutOf(format: string, run: Run): Layout {
  const groups = new Map<string, number[]>();
  let count = 0;
  const tokens = format.match(new RegExp(`%.?|[${WHITESPACE}]+|.`, "gsu")) ?? [];
  const parts = tokens.map((token) => {
    if (!token.startsWith("%") || token === "%%")
      return literalRegex(token.replace("%%", "%"), run);
    const directive = token.slice(1);
    const field = FIELDS[directive] ?? refuse(`\`${token}\` in \`strptime\` has no translation`);
    const rivals = RIVALS.find((each) => each.includes(directive)) ?? directive;
    if (Array.from(rivals).some((each) => groups.has(each)))
      refuse("the format of `strptime` gives one field twice");
    groups.set(
      directive,
      (field.match(/\((?!\?)/g) ?? []).map(() => ++count),
    );
    return field;
  });
  // Python takes the first match and then complains of what is left, where `\z` would try another.
  const isAmbiguous = /%[mdHIMSfz](?:%[YymdHIMSf]|\d)/.test(format);
  const body = isAmbiguous ? `(?>${parts.join("")})` : parts.join("");
  const ignoresCase = /%[aAbBp]|(?<!%)\p{L}/u.test(format.replaceAll("%%", ""));
  // Text that doesn't match is replaced too, by a template whose fields are all empty.
  return { regex: String.raw`(?${ignoresCase ? "is" : "s"})^(?:${body}\z|.*)`, groups };
}

export function strptime(subject: Term, format: string, run: Run): Moment {
  const { regex, groups } = layoutOf(format, run);
  const has = (directives: string): boolean =>
    Array.from(directives).some((each) => groups.has(each));
  const field = (directives: string, fallback: string): string => {
    const numbers = Array.from(directives).flatMap((each) => groups.get(each) ?? []);
    return numbers.map((number) => `$${number}`).join("") || fallback;
  };
  const extract = (directive: string): Term =>
    call("regexp_extract", subject, text(regex), integer(groups.get(directive)?.[0] ?? 0));
  if (!has("YymbBdHIMS")) refuse("the format of `strptime` has no field of a date or a time");

  const [hasClock, needsLayout] = [has("HIMSf"), has("bBI")];
  const day = `${field("Yy", "1900")}-${field("mbB", "1")}-${field("d", "1")}`;
  const clock = `${field("HI", "0")}:${field("M", "0")}:${field("S", "0")}`;
  const fraction = has("f") && !needsLayout ? `.${field("f", "")}` : "";
  const half = has("I") ? ` ${field("p", "AM")}` : "";
  const template = hasClock ? `${day} ${clock}${fraction}${half}Z` : day;
  const ordered = call("regexp_replace", subject, text(regex), text(template));
  const complete = has("y") ? applyIdiom(ADD_CENTURY, ordered) : ordered;
  const layout = `y-${has("bB") ? "MMM" : "M"}-d${hasClock ? (has("I") ? " h:m:s aX" : " H:m:sX") : ""}`;
  const parsed = needsLayout
    ? applyIdiom(READ_TIME, complete, text(layout))
    : call("try_to_timestamp", complete);
  run.throwIf(isNull(parsed), "ValueError");

  const zone: Zone | null = has("z")
    ? {
        kind: "offset",
        offset: { count: applyIdiom(UTC_OFFSET, extract("z")), unit: MICROSECOND, most: DAY },
      }
    : null;
  if (!hasClock) return { date: cast(parsed, DATE), clock: MIDNIGHT, zone };
  if (fraction) return ofWall(sinceEpoch(call("unix_micros", parsed), MICROSECOND), zone, run);
  const seconds = sinceEpoch(call("unix_seconds", parsed), SECOND);
  if (!has("f")) return ofWall(seconds, zone, run);
  const micros = cast(call("rpad", extract("f"), integer(6), text("0")), BIGINT);
  return ofWall(
    combine("+", seconds, { count: micros, unit: MICROSECOND, most: SECOND }, run),
    zone,
    run,
  );
}
