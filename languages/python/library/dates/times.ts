/** `datetime.time`, without a zone. */

import type { Value } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { text } from "../../../../compiler/terms/build.js";
import { daysFromCivil } from "../../../../engine/values/calendar.js";
import { constantText, take } from "../arguments.js";
import type { PyObject } from "../domain.js";
import { misfit } from "../results.js";
import { isoText, strftime } from "./formats.js";
import { type Clock, dateLiteral, sinceMidnight } from "./moments.js";
import { compare, entryOf, isComparison, method, mismatch } from "./objects.js";
import { inOneUnit } from "./spans.js";

export interface Time extends PyObject {
  readonly clock: Clock;
}

export function isTime(value: Value | undefined): value is Time {
  return value?.kind === "native" && "clock" in value;
}

export function timeObject(clock: Clock): Time {
  const moment = { date: dateLiteral(daysFromCivil(1900, 1, 1)), clock, zone: null };
  const { hour, minute, second, microsecond } = clock;
  const methods = {
    isoformat: method((args, run) => {
      const [timespec = text("auto")] = take(args, "=timespec?");
      return isoText(moment, "", constantText(timespec, "`timespec`", run), run);
    }),
    strftime: method((args, run) =>
      strftime(moment, constantText(take(args, "=format")[0], "the format", run), run),
    ),
  };
  const self: Time = {
    kind: "native",
    name: "time",
    clock,
    member: (name) =>
      entryOf<Value>({ hour, minute, second, microsecond, ...methods }, name) ??
      refuse(`\`time.${name}\` has no translation`),
    operate: (operator, operands, run) => {
      const [a, b = text("")] = operands;
      if (a === self && (operator === "str" || operator === "format")) {
        const format = constantText(b, "the format", run);
        return format ? strftime(moment, format, run) : isoText(moment, "", "auto", run);
      }
      if (!isComparison(operator) || !isTime(a) || !isTime(b))
        return mismatch(operator, operands, run);
      const [x, y] = inOneUnit(sinceMidnight(a.clock, run), sinceMidnight(b.clock, run), run);
      return compare(operator, x, y);
    },
    conform: (declared, run) => misfit(self, declared, run),
  };
  return self;
}
