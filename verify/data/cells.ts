/** Reads a column of text as people and spreadsheets write numbers, dates and truth values. */

import { castFunction } from "../../engine/casts/cast.js";
import type { Datum } from "../../engine/expression.js";
import { type DataType, isIntegral, isNumeric, STRING, typeToDdl } from "../../engine/types.js";
import { CannotRun } from "../subject.js";

export interface Cell {
  readonly text: string | null;
  /** Such as `rows.csv, line 3`. */
  readonly place: string;
}

/** One convention: it respells a text as Spark reads it, or gives null if the text breaks it. */
type Reading = (text: string) => string | null;

const MISSING = /^(|null|none|n\/?a|<na>|nat|#n\/a|\\N)$/i;
const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );
const DATE =
  /^(\d{1,4}|\p{L}+)([-/. ]) ?(\d\d?|\p{L}+)[-/., ]+(\d{1,4})(?:(?:T|,? +)(\d\d?)(:.*?)(?: ?([ap])m)?)?$/iu;

function numberWith(point: string, isWhole: boolean): Reading {
  const group = `[${point === "." ? "," : "."} '’]`;
  const grouped = new RegExp(String.raw`^[+-]?[1-9]\d{0,2}(${group}\d{3})+([${point}]\d*)?$`);
  return (written) => {
    const text = written.replace("−", "-");
    const plain = grouped.test(text) ? text.replace(new RegExp(group, "g"), "") : text;
    if (point === "," && plain.includes(".")) return null;
    const numeral = plain.replace(point, ".");
    return isWhole ? numeral.replace(/\.0*$/, "") : numeral;
  };
}

function monthOf(text: string): string {
  const index = MONTHS.findIndex((name) => text.length >= 3 && name.startsWith(text.toLowerCase()));
  return index < 0 ? text : String(index + 1);
}

/** A year has four digits, since two leave both the century and the order of the parts open. */
function dateWith(isDayFirst: boolean): Reading {
  return (written) => {
    const text = written.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
    const [, a = "", mark, b = "", c = "", hour, rest = "", half] = DATE.exec(text) ?? [];
    const startsWithDay = /\D/.test(b) || (/^\d/.test(a) && (isDayFirst || mark === "."));
    const [year, month, day] = /^\d{4}$/.test(a)
      ? [a, b, c]
      : startsWithDay
        ? [c, b, a]
        : [c, a, b];
    if (year.length !== 4) return null;
    const date = `${year}-${monthOf(month)}-${day}`;
    if (hour === undefined) return date;
    return `${date} ${half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour}${rest}`;
  };
}

function readingsOf(type: DataType, cells: readonly Cell[]): Reading[] {
  if (type.kind === "date" || type.kind === "timestamp") return [dateWith(true), dateWith(false)];
  if (!isNumeric(type)) return [(text) => text];
  // Where nothing speaks against it, a point is a decimal point, as it is for Spark.
  const isOpen = isIntegral(type) || cells.some(({ text }) => text?.includes(","));
  return (isOpen ? [".", ","] : ["."]).map((point) => numberWith(point, isIntegral(type)));
}

/** The whole column must follow one convention, and all that fit it must agree. */
export function readColumn(
  name: string,
  cells: readonly Cell[],
  type: DataType,
  timeZone: string,
): Datum[] {
  if (type.kind === "string") return cells.map(({ text }) => text);
  const fail = (index: number, problem: string): never => {
    const { place = "", text } = cells[index] ?? {};
    throw new CannotRun(`${place}: ${JSON.stringify(text)} in the column ${name} ${problem}`);
  };
  const isTime = type.kind === "date" || type.kind === "timestamp";
  const advice = isTime
    ? "; write dates as 2024-01-31"
    : isNumeric(type)
      ? "; write numbers as 1234.5"
      : "";

  const cast = castFunction(STRING, type, { ansi: true, timeZone }, true);
  const columns = readingsOf(type, cells).map((respell) =>
    cells.map(({ text }) => {
      const tidy = (text ?? "").replace(/\s+/g, " ").trim();
      if (MISSING.test(tidy)) return null;
      const spelled = respell(type.kind === "binary" ? (text ?? "") : tidy);
      return (spelled === null ? null : cast(spelled)) ?? undefined;
    }),
  );
  const [first, second] = columns.filter(
    (values): values is Datum[] => !values.includes(undefined),
  );
  if (!first) {
    const furthest = Math.max(...columns.map((values) => values.indexOf(undefined)));
    return fail(furthest, `is no ${typeToDdl(type)}${advice}`);
  }
  const differing = second ? first.findIndex((value, i) => !Object.is(value, second[i])) : -1;
  return differing < 0 ? first : fail(differing, `can be read in two ways${advice}`);
}
