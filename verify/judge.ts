/** Holds a fix to the promise, row by row. */

import { parseDataType } from "../engine/ddl.js";
import { type DataType, sameType, typeToDdl } from "../engine/types.js";
import { type Data, dataRows } from "./data/data.js";
import { rowsFor, smallerRows } from "./rows.js";
import {
  type Answer,
  CannotRun,
  capturedConstants,
  type Row,
  signaturesOf,
  type Subject,
  toleranceOf,
} from "./subject.js";
import { isSameWire, showWire, toWire } from "./wire.js";

const MOST_SHRINKS = 12;

export interface Difference {
  /** Each input as `type value`. */
  readonly row: readonly string[];
  readonly original: string;
  readonly fixed: string;
}

export interface Verdict {
  readonly verdict: "same" | "different" | "not-run";
  /** The rows on which the two were compared. */
  readonly rows: number;
  /** How many of them came from `--data`. */
  readonly dataRows: number;
  readonly speedUp: number | null;
  readonly difference: Difference | null;
  /** Why it wasn't run. */
  readonly reason: string | null;
}

export interface JudgeOptions {
  readonly seed: number;
  readonly timeZone: string;
  readonly data: Data | null;
  /** Each round costs a job on Spark. */
  readonly shrinks: boolean;
}

interface Found {
  readonly row: Row;
  readonly original: Answer;
  readonly fixed: Answer;
}

/** Whether the creator's answer keeps the promise. Null where the promise says nothing of the row. */
export function keepsPromise(
  original: Answer,
  fixed: Answer,
  type: DataType,
  tolerance: number,
): boolean | null {
  if (fixed.kind === "outside") return null;
  const hasFailed = fixed.kind === "raised" || fixed.kind === "accident";
  switch (original.kind) {
    case "value":
      return fixed.kind === "value" && isSameWire(original.value, fixed.value, type, tolerance);
    case "raised":
      return hasFailed;
    case "accident":
      return hasFailed || (fixed.kind === "value" && fixed.value === null);
    default:
      return null;
  }
}

export function notRun(reason: string): Verdict {
  return { verdict: "not-run", rows: 0, dataRows: 0, speedUp: null, difference: null, reason };
}

export async function judge(subject: Subject, options: JudgeOptions): Promise<Verdict> {
  const constants = [...subject.constants, ...capturedConstants(subject.creator)];
  let counts = { rows: 0, dataRows: 0 };
  let timed: { types: readonly DataType[]; rows: Row[] } | undefined;
  for (const [position, types] of signaturesOf(subject.creator).entries()) {
    const given = (position === 0 && options.data && dataRows(options.data, subject, types)) || [];
    const rows = [...given, ...rowsFor(types, constants, options.seed)];
    const { compared, returning, found, type } = await compare(subject, types, rows);
    counts = {
      rows: counts.rows + compared.size,
      dataRows: counts.dataRows + given.filter((row) => compared.has(row)).length,
    };
    const different = (difference: Difference): Verdict => ({
      verdict: "different",
      ...counts,
      speedUp: null,
      difference,
      reason: null,
    });
    if (found)
      return different(
        describe(
          options.shrinks ? await shrink(subject, types, found) : found,
          types,
          subject.declared,
          options,
        ),
      );
    if (type !== null && !sameType(parseDataType(type), subject.declared)) {
      return different({
        row: types.map(typeToDdl),
        original: `a column of ${typeToDdl(subject.declared)}`,
        fixed: `a column of ${type}`,
      });
    }
    const own = returning.filter((row) => given.includes(row));
    if (returning.length > 0) timed ??= { types, rows: own.length > 0 ? own : returning };
  }
  if (!timed)
    throw new CannotRun(
      "the UDF returned a value of its declared type on no row; give it some with --data",
    );
  return {
    verdict: "same",
    ...counts,
    speedUp: await subject.speedUp(timed.types, timed.rows),
    difference: null,
    reason: null,
  };
}

async function compare(
  subject: Subject,
  types: readonly DataType[],
  rows: readonly Row[],
): Promise<{
  compared: Set<Row>;
  returning: Row[];
  found: Found | undefined;
  type: string | null;
}> {
  const tolerance = toleranceOf(subject.creator);
  const all = await subject.run(types, rows);
  const compared = new Set<Row>();
  const differing: Found[] = [];
  for (const results of all) {
    rows.forEach((row, i) => {
      const [original, fixed] = [results.original[i], results.fixed[i]];
      const isKept =
        original && fixed ? keepsPromise(original, fixed, subject.declared, tolerance) : null;
      if (isKept !== null) compared.add(row);
      if (isKept === false && original && fixed) differing.push({ row, original, fixed });
    });
  }
  const returning = rows.filter((_, i) => all[0]?.original[i]?.kind === "value");
  const [found] = differing.toSorted((a, b) => sizeOf(a.row, types) - sizeOf(b.row, types));
  return { compared, returning, found, type: all[0]?.type ?? null };
}

function sizeOf(row: Row, types: readonly DataType[]): number {
  return JSON.stringify(types.map((type, i) => toWire(row[i] ?? null, type) ?? "")).length;
}

async function shrink(subject: Subject, types: readonly DataType[], start: Found): Promise<Found> {
  let smallest = start;
  for (let round = 0; round < MOST_SHRINKS; round++) {
    const size = sizeOf(smallest.row, types);
    const rows = smallerRows(smallest.row, types).filter((row) => sizeOf(row, types) < size);
    const found = rows.length > 0 ? (await compare(subject, types, rows)).found : undefined;
    if (!found) break;
    smallest = found;
  }
  return smallest;
}

function describe(
  { row, original, fixed }: Found,
  types: readonly DataType[],
  declared: DataType,
  { timeZone }: JudgeOptions,
): Difference {
  const show = (answer: Answer): string => {
    if (answer.kind === "value") return showWire(answer.value, declared, timeZone);
    return "value" in answer ? `an error (${answer.value})` : "a value of another type";
  };
  const cells = types.map(
    (type, i) => `${typeToDdl(type)} ${showWire(toWire(row[i] ?? null, type), type, timeZone)}`,
  );
  return { row: cells, original: show(original), fixed: show(fixed) };
}
