/** What a cast reads in a string. Each function gives null for text that is malformed. */

import { checkedDays } from "../values/calendar.js";
import { isLong } from "../values/numbers.js";
import { trimControls } from "../values/text.js";
import { findZone } from "../values/zones.js";
import type { Zone } from "../values/zones.js";

export function textToBoolean(text: string): boolean | null {
  const word = trimControls(text).toLowerCase();
  if (["t", "true", "y", "yes", "1"].includes(word)) return true;
  return ["f", "false", "n", "no", "0"].includes(word) ? false : null;
}

/** The sign and digits of a whole number. Only the legacy cast drops a fraction. */
export function textToDigits(text: string, dropsFraction: boolean): string | null {
  if (/^[+-]?\d+$/.test(text)) return text;
  const match = /^([+-]?)(?=.)(\d*)(\.\d*)?$/.exec(trimControls(text));
  if (!match || (match[3] !== undefined && !dropsFraction)) return null;
  return `${match[1]}0${match[2]}`;
}

/** Java's BigDecimal reads the digits of any script. Unicode lays each ten out in order. */
export function withAsciiDigits(text: string): string {
  return text.replace(/(?=[\u0660-\uffff])\p{Nd}/gu, (digit) => {
    let zero = digit.charCodeAt(0);
    while (/\p{Nd}/u.test(String.fromCharCode(zero - 1))) zero--;
    return String((digit.charCodeAt(0) - zero) % 10);
  });
}

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T][^]*)?)?)?$/;

export function textToDate(text: string): number | null {
  const match = DATE.exec(trimControls(text));
  return match && checkedDays(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1));
}

const DAY_AND_REST = /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T]([^]+))?)?)?$/;
const CLOCK = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D[^]*)?)?)?$/;

export function textToTimestamp(text: string, sessionZone: Zone): bigint | null {
  const trimmed = trimControls(text);
  const date = DAY_AND_REST.exec(trimmed);
  if (!date && !/^(?:T|\d\d?:)/.test(trimmed)) return null;
  const clock = CLOCK.exec(date ? (date[4] ?? "0") : trimmed.replace(/^T/, ""));
  if (!clock) return null;
  const [, hour, minute = "0", second = "0", fraction = "", zoneId] = clock;
  const zone = zoneId === undefined ? sessionZone : findZone(zoneId.trim());
  if (!zone || Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59) return null;
  const days = date
    ? checkedDays(Number(date[1]), Number(date[2] ?? 1), Number(date[3] ?? 1))
    : zone.toLocal(BigInt(Date.now()) * 1000n).days;
  if (days === null) return null;
  const timestamp = zone.toTimestamp({
    days,
    seconds: Number(hour) * 3600 + Number(minute) * 60 + Number(second),
    micros: Number(fraction.slice(0, 6).padEnd(6, "0")),
  });
  return isLong(timestamp) ? timestamp : null;
}
