/** Numbers as text, to a format. */

import { printerOf } from "../casts/to-text.js";
import type { Datum } from "../expression.js";
import { compileFormat, groupThousands } from "../formats/printf.js";
import { INT, isFloating, STRING } from "../types.js";
import {
  decimalToText,
  exactScaled,
  magnitude,
  rescale,
  shortestScaled,
} from "../values/decimal.js";
import type { Scaled } from "../values/decimal.js";
import { builtin } from "./builtin.js";
import { cachingLast } from "./signature.js";

function formatScaled({ unscaled, scale }: Scaled, places: number, isNegative: boolean): string {
  const rounded = rescale(magnitude(unscaled), scale, places, "half-even");
  return (isNegative ? "-" : "") + groupThousands(decimalToText(rounded, places));
}

/** Java prints no more digits than the shortest form has, and rounds by the exact value. */
function formatDouble(value: number, places: number): string {
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "∞");
  const shortest = shortestScaled(value);
  const digits = shortest.scale <= places ? shortest : exactScaled(value);
  return formatScaled(digits, places, value < 0 || Object.is(value, -0));
}

/** With commas, and rounded half to even. A negative number of places gives NULL. */
export const formatNumber = builtin("format_number", ["column", "value"], {
  since: "1.5",
  nulls: "propagates",
  canFail: false,
  cost: 600,
  python: ["ci"],
  resolve: (call) => {
    const type = call.numericType(0);
    if (call.type(1).kind === "string") call.refuse("a pattern is unsupported: give the places");
    const scale = type.kind === "decimal" ? type.scale : 0;
    const run = (value: number | bigint, places: number): Datum => {
      if (places < 0) return null;
      if (isFloating(type)) return formatDouble(value as number, places);
      return formatScaled({ unscaled: BigInt(value), scale }, places, value < 0);
    };
    return call.apply({ inputs: [type, INT], type: STRING, run });
  },
  cases: ["double", "float", "long", "decimal"].map((c) => `format_number(${c}, index)`),
});

/**
 * Java's `String.format`, with `%s %d %x %o %f %e %c %b`. A NULL argument prints as `null`.
 * Only `%c` can fail on a value: one that is not a code point.
 */
export const formatString = builtin("format_string", ["value", "...column"], {
  since: "1.5",
  nulls: "custom",
  canFail: false,
  cost: 600,
  python: ["sc*"],
  resolve: (call) => {
    const operands = call.types.slice(1).map((type) => {
      const isHeldAsNumber = type.kind === "date" || type.kind === "timestamp";
      const print = printerOf(
        isHeldAsNumber ? INT : type,
        { ...call.settings, ansi: false },
        "cast",
      );
      return { type, print };
    });
    const compile = cachingLast((format) => compileFormat(format, operands));
    const run = (format: string | null, ...values: Datum[]): Datum =>
      format === null ? null : compile(format)(values);
    return call.apply({ inputs: [STRING], type: STRING, run });
  },
  cases: [
    "format_string('%s|%-6s|%6.2S|%%%n', part, part, ascii)",
    "format_string('%d|%<05d|%<+,d|%<(8d|%<x|%<#010X|%<o', int)",
    "format_string('%2$s %1$d %1$x', long, bool)",
    "format_string('%f|%<.2f|%<,.0f|%<+010.3f|%<e|%<.1E|%<s', double)",
    "format_string('%.2f %<s', float)",
    "format_string('%s %s %b', decimal, date, bool)",
    "format_string('%c', index + 128512)",
    "format_string(nullif('%s', part), 1)",
  ],
});

export const printf = builtin("printf", ["value", "...column"], {
  ...formatString.builtin,
  python: [],
  cases: ["printf('%03d', index)"],
});
