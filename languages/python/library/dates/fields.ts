/** Building a date or a clock from numbers, with Python's checks. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { applyIdiom, call, isNull, not, text } from "../../../../compiler/terms/build.js";
import { integerOf } from "../../../../compiler/terms/constants.js";
import { isCall, isLiteral, type Term } from "../../../../compiler/terms/term.js";
import { checkedDays } from "../../../../engine/values/calendar.js";
import { expectInteger } from "../arguments.js";
import { MAKE_DATE } from "./idioms.js";
import { type Clock, CLOCK_PARTS, dateLiteral } from "./moments.js";
import { bounded, isBetween } from "./spans.js";

const CLOCK_LIMITS = { hour: 23n, minute: 59n, second: 59n, microsecond: 999_999n };

/** CPython converts every argument to a C int before it checks any. */
export function expectFields(
  values: readonly (Value | undefined)[],
  run: Run,
): (Term | undefined)[] {
  return values.map((value) => {
    const number = value && expectInteger(value, run);
    if (number && run.handlers > 0)
      run.throwIf(not(isBetween(number, -(2 ** 31), 2 ** 31 - 1)), "OverflowError");
    return number;
  });
}

export function makeDate(year: Term, month: Term, day: Term, run: Run): Term {
  const [y = 0, m = 0, d = 0] = [year, month, day].map((each) => Number(integerOf(each)));
  if ([year, month, day].every((each) => each.kind === "literal")) {
    const days = y >= 1 && y <= 9999 ? checkedDays(y, m, d) : null;
    return dateLiteral(days ?? run.throw("ValueError"));
  }
  const [source] = year.args;
  if (source && isCall(year, "year") && isLiteral(day, 1)) {
    if (isLiteral(month, 1)) return call("trunc", source, text("year"));
    if (month === call("month", source)) return call("trunc", source, text("month"));
  }
  const date = applyIdiom(MAKE_DATE, year, month, day);
  run.throwIf(isNull(date), "ValueError");
  return date;
}

/** The clock with the given parts, from the hour down, in place of its own. */
export function withClockParts(
  clock: Clock,
  parts: readonly (Term | undefined)[],
  run: Run,
): Clock {
  if (!parts.some((part) => part)) return clock;
  const entries = CLOCK_PARTS.map((name, i) => {
    const given = parts[i];
    const part = given ? bounded(given, 0n, CLOCK_LIMITS[name]) : clock[name];
    if (given) run.throwIf(isNull(part), "ValueError");
    return [name, part];
  });
  return Object.fromEntries(entries) as Clock;
}
