/** Time zones that the source names: `timezone`, `zoneinfo` and `pytz`. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { findZone } from "../../../../engine/values/zones.js";
import { expectText, take, wrongClass } from "../arguments.js";
import { isNone } from "../classes.js";
import type { Builtin, Domain, PyObject } from "../domain.js";
import { knownText } from "../literal-inputs.js";
import { sessionZone } from "./idioms.js";
import { UTC, type Zone } from "./moments.js";
import { DAY, microsOf } from "./spans.js";
import { isTimedelta } from "./timedeltas.js";

interface ZoneObject extends PyObject {
  readonly zone: Zone;
}

const UTC_NAMES = ["UTC", "Etc/UTC", "GMT"];

function zoneObject(zone: Zone): ZoneObject {
  return { kind: "native", name: "tzinfo", zone };
}

/** Null for None. */
export function expectZone(value: Value | undefined, run: Run): Zone | null {
  if (!value || isNone(value)) return null;
  return "zone" in value ? (value as ZoneObject).zone : wrongClass(value, "a time zone", run);
}

/** For a zone that is put on a reading of the clock. */
export function attachedZone(value: Value | undefined, run: Run): Zone | null {
  const zone = expectZone(value, run);
  if (zone?.kind === "region" && zone.isPytz)
    refuse("a pytz zone that is given as `tzinfo` has the offset of its city's old local time");
  return zone;
}

function region(isPytz: boolean): Builtin {
  return (args, run) => {
    const name = expectText(take(args, isPytz ? "=zone" : "=key")[0], run);
    const key = knownText(name, run);
    if (key !== null && UTC_NAMES.includes(key)) return zoneObject(UTC);
    // Java has other rules than Python for short names such as EST.
    const isKnown = key === null ? name === sessionZone() : key.includes("/") && findZone(key);
    if (!isKnown) refuse("the time zone is not a constant of the form Area/City");
    return zoneObject({ kind: "region", name, isPytz });
  };
}

const utc = (): Value => zoneObject(UTC);

export const ZONES: Domain = {
  constants: {
    "datetime.timezone.utc": utc,
    "datetime.UTC": utc,
    "dateutil.tz.UTC": utc,
    "pytz.UTC": utc,
    "pytz.utc": utc,
  },
  functions: {
    "datetime.timezone": (args, run) => {
      const [delta] = take(args, "=offset", "=name?");
      const offset = isTimedelta(delta) ? delta.span : wrongClass(delta, "a timedelta", run);
      const micros = microsOf(offset) ?? refuse("the offset of the time zone is not a constant");
      if (micros <= -DAY || micros >= DAY) run.throw("ValueError");
      return zoneObject({ kind: "offset", offset });
    },
    "dateutil.tz.tzutc": utc,
    "pytz.timezone": region(true),
    "zoneinfo.ZoneInfo": region(false),
  },
};
