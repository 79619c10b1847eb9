import type { Datum, MapDatum } from "../expression.js";
import type { Settings } from "../settings.js";
import type { DataType } from "../types.js";
import { dateToText, localTimeToText } from "../values/calendar.js";
import { decimalToScientificText, decimalToText } from "../values/decimal.js";
import { doubleToText, floatToText } from "../values/numbers.js";
import { asBuffer, decodeUtf8 } from "../values/text.js";
import { zoneOf } from "../values/zones.js";

type Printer = (value: Datum) => string;

function bytesToDisplay(bytes: Uint8Array): string {
  const pairs = asBuffer(bytes).toString("hex").toUpperCase().match(/../g) ?? [];
  return `[${pairs.join(" ")}]`;
}

/** Prints a value as a cast to string does, or as `show()` does. */
export function printerOf(type: DataType, settings: Settings, style: "cast" | "show"): Printer {
  const nested = (inner: DataType): Printer => {
    const print = printerOf(inner, settings, style);
    return (value) => (value !== null ? print(value) : style === "show" ? "NULL" : "null");
  };
  switch (type.kind) {
    case "float":
      return floatToText as Printer;
    case "double":
      return doubleToText as Printer;
    case "decimal": {
      const print = settings.ansi || style === "show" ? decimalToText : decimalToScientificText;
      return (value) => print(value as bigint, type.scale);
    }
    case "binary":
      return (style === "show" ? bytesToDisplay : decodeUtf8) as Printer;
    case "date":
      return dateToText as Printer;
    case "timestamp": {
      const zone = zoneOf(settings.timeZone);
      return (value) => localTimeToText(zone.toLocal(value as bigint));
    }
    case "array": {
      const element = nested(type.element);
      return (value) => `[${(value as Datum[]).map(element).join(", ")}]`;
    }
    case "map": {
      const printKey = nested(type.key);
      const printValue = nested(type.value);
      return (map) => {
        const { keys, values } = map as MapDatum;
        const entries = keys.map(
          (key, i) => `${printKey(key)} -> ${printValue(values[i] ?? null)}`,
        );
        return `{${entries.join(", ")}}`;
      };
    }
    case "struct": {
      const fields = type.fields.map((field) => nested(field.type));
      return (row) =>
        `{${fields.map((print, i) => print((row as Datum[])[i] ?? null)).join(", ")}}`;
    }
    default:
      return String;
  }
}
