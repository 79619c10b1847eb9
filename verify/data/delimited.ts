/** CSV and its kin, with whatever separator, and whatever stands above the header. */

import { parse } from "csv-parse/sync";
import { CannotRun } from "../subject.js";
import type { Cell } from "./cells.js";

const SEPARATORS = [",", ";", "\t", "|"];
const MOST_LINES_ABOVE_HEADER = 50;

interface Line {
  readonly record: readonly (string | null)[];
  readonly info: { readonly lines: number };
}

/** The position of each wanted column among these names, or null if one is lacking. */
export type Matcher = (names: readonly string[]) => number[] | null;

function parseLines(text: string, delimiter: string, most: number, trim = false): Line[] {
  return parse(text, {
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    info: true,
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    trim,
    to: most,
    cast: (cell, { quoting }) => (cell === "" && !quoting ? null : cell),
  }) as unknown as Line[];
}

function namesIn({ record }: Line): string[] {
  return record.map((name) => name ?? "");
}

/** The header is the first line that names the wanted columns, split into as many as it can be. */
function findHeader(text: string, match: Matcher): { delimiter: string; line: Line } | undefined {
  const top = text.split(/\r\n?|\n/, MOST_LINES_ABOVE_HEADER);
  const declared = /^"?sep=(.)/.exec(text)?.[1];
  const headers = (declared ? [declared] : SEPARATORS).flatMap((delimiter) => {
    for (const [index, written] of top.entries()) {
      const record = cellsOfLine(written, delimiter);
      const line = { record, info: { lines: index + 1 } };
      if (match(namesIn(line).map((name) => name.replace(/^\s*"|"\s*$/g, ""))))
        return { delimiter, line };
    }
    return [];
  });
  return headers.toSorted((a, b) => b.line.record.length - a.line.record.length)[0];
}

function cellsOfLine(line: string, delimiter: string): Line["record"] {
  try {
    return parseLines(line, delimiter, 1)[0]?.record ?? [];
  } catch {
    // A title may hold a stray quote.
    return [];
  }
}

/** The cells of each wanted column. Null if the file lacks one. */
export function columnsOfText(
  label: string,
  text: string,
  match: Matcher,
  mostRows: number,
): Cell[][] | null {
  const found = findHeader(text, match);
  if (!found) return null;
  const { delimiter, line } = found;
  const above = line.info.lines - 1;
  const body = text.replace(new RegExp(String.raw`^([^\r\n]*(\r\n|\r|\n)){${above}}`), "");
  // Blanks beside the header's separators show that those beside the others are padding too.
  const isPadded = namesIn(line)
    .slice(1)
    .some((name) => name.startsWith(" "));
  let lines: Line[];
  try {
    lines = parseLines(body, delimiter, mostRows + 1, isPadded);
  } catch (cause) {
    throw new CannotRun(`${label}: ${(cause as Error).message}`, { cause });
  }

  const [header = line, ...rest] = lines;
  const names = namesIn(header);
  const width = names.findLastIndex((name) => name !== "") + 1;
  const placeOf = ({ info }: Line): string => `${label}, line ${above + info.lines}`;
  const isEmpty = ({ record }: Line): boolean =>
    record.every((cell) => cell === null || (width > 1 && cell.trim() === ""));
  const rows = rest.filter((row) => !isEmpty(row) && namesIn(row).join() !== names.join());
  for (const row of rows) {
    const { record } = row;
    if (record.length >= width && record.slice(names.length).every((cell) => !cell)) continue;
    throw new CannotRun(`${placeOf(row)}: ${record.length} cells, where the header has ${width}`);
  }
  const cellsAt = (index: number): Cell[] =>
    rows.map((row) => ({ text: row.record[index] ?? null, place: placeOf(row) }));
  return match(names)?.map(cellsAt) ?? null;
}
