/** Spark's datetime patterns, such as `yyyy-MM-dd HH:mm`, in US English. */

import { fail } from "../errors.js";
import {
  checkedDays,
  civilFromDays,
  dayOfYear,
  daysFromCivil,
  padNumber,
  weekdayOf,
} from "../values/calendar.js";
import type { CivilDate, LocalTime } from "../values/calendar.js";
import { findZone } from "../values/zones.js";
import type { Zone } from "../values/zones.js";

type Token = string | { readonly letter: string; readonly count: number };

interface Moment extends CivilDate, LocalTime {
  readonly hour: number;
  readonly offset: number;
}

export const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");
const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );

/** The most repeats of each supported letter. */
const MAX_COUNTS: Readonly<Record<string, number>> = {
  ...{ G: 3, y: 6, Q: 2, q: 2, M: 4, L: 4, d: 2, D: 3, E: 4, a: 1 },
  ...{ H: 2, h: 2, k: 2, K: 2, m: 2, s: 2, S: 9, X: 5, x: 5, Z: 3 },
};

function refuse(pattern: string, problem: string): never {
  return fail(`The datetime pattern ${JSON.stringify(pattern)} has ${problem}`);
}

/** `[` and `]`, which mark an optional part, come as letters. */
function tokenize(pattern: string): Token[] {
  return Array.from(pattern.matchAll(/'(?:[^']|'')*'|([A-Za-z])\1*|[^]/g), ([text, letter]) => {
    if (letter) {
      const isSupported = text.length <= (MAX_COUNTS[letter] ?? 0);
      return isSupported
        ? { letter, count: text.length }
        : refuse(pattern, `the unsupported ${text}`);
    }
    if (text === "[" || text === "]") return { letter: text, count: 1 };
    if (/^['#{}]$/.test(text)) refuse(pattern, `a stray ${text}`);
    if (text === "''") return "'";
    return text.startsWith("'") ? text.slice(1, -1).replaceAll("''", "'") : text;
  });
}

function namesFor(names: readonly string[], count: number): string[] {
  return names.map((name) => (count < 4 ? name.slice(0, 3) : name));
}

function formatOffset(offset: number, letter: string, count: number): string {
  if (offset === 0 && letter === "X") return "Z";
  const total = Math.floor(Math.abs(offset) / 60);
  const hours = (offset < 0 ? "-" : "+") + padNumber(Math.floor(total / 60), 2);
  if (count === 1 && letter !== "Z" && total % 60 === 0) return hours;
  const colon = count % 2 === 1 && count > 1 && letter !== "Z" ? ":" : "";
  const seconds = count > 3 && offset % 60 !== 0 ? [Math.abs(offset) % 60] : [];
  return [hours, ...[total % 60, ...seconds].map((part) => padNumber(part, 2))].join(colon);
}

function formatYear(year: number, count: number): string {
  if (count === 2) return padNumber(Math.abs(year) % 100, 2);
  const digits = padNumber(Math.abs(year), count);
  return (year < 0 ? "-" : count >= 4 && digits.length > count ? "+" : "") + digits;
}

const NUMBERS: Readonly<Record<string, (moment: Moment) => number>> = {
  Q: ({ month }) => Math.ceil(month / 3),
  q: ({ month }) => Math.ceil(month / 3),
  M: ({ month }) => month,
  L: ({ month }) => month,
  d: ({ day }) => day,
  D: ({ days }) => dayOfYear(days),
  H: ({ hour }) => hour,
  h: ({ hour }) => hour % 12 || 12,
  k: ({ hour }) => hour || 24,
  K: ({ hour }) => hour % 12,
  m: ({ seconds }) => Math.floor(seconds / 60) % 60,
  s: ({ seconds }) => seconds % 60,
};

function fieldPrinter(token: Token, hasEra: boolean): (moment: Moment) => string {
  if (typeof token === "string") return () => token;
  const { letter, count } = token;
  const names = namesFor(letter === "E" ? WEEKDAYS : MONTHS, count);
  if ("ML".includes(letter) && count > 2) return ({ month }) => names[month - 1] as string;
  const number = NUMBERS[letter];
  if (number) return (moment) => padNumber(number(moment), count);
  switch (letter) {
    case "y":
      return ({ year }) => formatYear(hasEra && year < 1 ? 1 - year : year, count);
    case "G":
      return ({ year }) => (year < 1 ? "BC" : "AD");
    case "E":
      return ({ days }) => names[weekdayOf(days)] as string;
    case "a":
      return ({ hour }) => (hour < 12 ? "AM" : "PM");
    case "S":
      return ({ micros }) => `${padNumber(micros, 6)}000`.slice(0, count);
    default:
      return ({ offset }) => ("[]".includes(letter) ? "" : formatOffset(offset, letter, count));
  }
}

export function timestampPrinter(pattern: string, zone: Zone): (timestamp: bigint) => string {
  const tokens = tokenize(pattern);
  const hasEra = tokens.some((token) => typeof token !== "string" && token.letter === "G");
  const printers = tokens.map((token) => fieldPrinter(token, hasEra));
  return (timestamp) => {
    const { days, seconds, micros } = zone.toLocal(timestamp);
    const { year, month, day } = civilFromDays(days);
    const offset = zone.offsetAt(Math.floor(Number(timestamp) / 1e6));
    const hour = Math.floor(seconds / 3600);
    const moment = { days, seconds, micros, year, month, day, hour, offset };
    return printers.reduce((text, print) => text + print(moment), "");
  };
}

function fieldSource(letter: string, count: number): string | undefined {
  if ("ML".includes(letter) && count > 2) return namesFor(MONTHS, count).join("|");
  if (letter === "y" && count >= 4) return `-?\\d{${count}}|[+-]\\d{${count + 1},19}`;
  if (letter === "y" && count !== 2) return `-?\\d{${count},19}`;
  if (letter === "a") return "am|pm";
  if (letter === "S") return `\\d{1,${count}}`;
  if (letter === "D" && count === 2) return String.raw`\d{2,3}`;
  if (letter === "Z") return String.raw`[+-]\d{4}`;
  if ("Xx".includes(letter)) {
    const part = count % 2 === 1 && count > 1 ? String.raw`(?::\d\d)` : String.raw`(?:\d\d)`;
    const minutes = part + (count === 1 ? "?" : count > 3 ? "{1,2}" : "");
    return `${letter === "X" ? "z|" : ""}[+-]\\d\\d${minutes}`;
  }
  if ("GEQq".includes(letter)) return undefined;
  return count === 1 ? String.raw`\d{1,19}` : `\\d{${count}}`;
}

function fieldValue(letter: string, count: number, text: string): number {
  if (letter === "y" && count === 2) return 2000 + Number(text);
  if (letter === "a") return text.toLowerCase() === "pm" ? 12 : 0;
  if (letter === "S") return Number(text.slice(0, 6).padEnd(6, "0"));
  if ("XxZ".includes(letter)) return findZone(text.toUpperCase())?.offsetAt(0) ?? NaN;
  if (!"ML".includes(letter) || count <= 2) return Number(text);
  return MONTHS.findIndex((month) => month.toLowerCase().startsWith(text.toLowerCase())) + 1;
}

const RANGES: Readonly<Record<string, readonly [number, number]>> = {
  ...{ H: [0, 23], h: [1, 12], k: [1, 24], K: [0, 11] },
  ...{ m: [0, 59], s: [0, 59], D: [1, 366], y: [-290_000, 290_000] },
};

type Fields = Partial<Record<string, number>>;

function resolveDay({ y: year = 1970, M, L, d, D }: Fields): number | null {
  if (D === undefined) return checkedDays(year, M ?? L ?? 1, d ?? 1);
  const days = daysFromCivil(year, 1, 1) + D - 1;
  const date = civilFromDays(days);
  const agrees = date.month === (M ?? L ?? date.month) && date.day === (d ?? date.day);
  return agrees && date.year === year ? days : null;
}

function resolveFields(fields: Fields, zone: Zone): bigint | null {
  const { H, k, h, K, a, m = 0, s = 0, S: micros = 0, X, x, Z } = fields;
  const days = resolveDay(fields);
  const hour = (H ?? k ?? ((h ?? K ?? 0) % 12) + (a ?? 0)) % 24;
  if (days === null || (a !== undefined && hour >= 12 !== a > 0)) return null;
  const seconds = hour * 3600 + m * 60 + s;
  const offset = X ?? x ?? Z;
  if (offset === undefined) return zone.toTimestamp({ days, seconds, micros });
  return BigInt(days * 86_400 + seconds - offset) * 1_000_000n + BigInt(micros);
}

/** The parser gives null for text that does not match, or names a time that does not exist. */
export function timestampParser(pattern: string, zone: Zone): (text: string) => bigint | null {
  const captured: Exclude<Token, string>[] = [];
  let depth = 0;
  const parts = tokenize(pattern).map((token) => {
    if (typeof token === "string") return token.replace(/[^\w\s]/g, "\\$&");
    if ("[]".includes(token.letter)) {
      depth += token.letter === "[" ? 1 : -1;
      return depth < 0 ? refuse(pattern, "a stray ]") : token.letter === "[" ? "(?:" : ")?";
    }
    captured.push(token);
    const source = fieldSource(token.letter, token.count);
    return `(${source ?? refuse(pattern, `${token.letter}, which only prints`)})`;
  });
  const matcher = new RegExp(`^${parts.join("")}${")?".repeat(depth)}$`, "i");
  return (text) => {
    const match = matcher.exec(text);
    if (!match) return null;
    const fields: Fields = {};
    for (const [index, { letter, count }] of captured.entries()) {
      const part = match[index + 1];
      if (part === undefined) continue;
      const value = fieldValue(letter, count, part);
      const [least, most] = RANGES[letter] ?? [-Infinity, Infinity];
      if (!(value >= least && value <= most) || value !== (fields[letter] ?? value)) return null;
      fields[letter] = value;
    }
    return resolveFields(fields, zone);
  };
}
