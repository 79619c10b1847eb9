/** Whether the `withColumn` steps of a loop can be taken at once, in either language. */

import { GENERATORS, RANDOM } from "./functions.js";
import type { Column } from "./graph.js";
import { allParts, isCallOf } from "./nodes.js";

/** A part of a column's name that isn't written out. */
export interface Hole {
  readonly source: string;
  /** Whether it may hold what an earlier round had, as `previous` or `i - 1` do. */
  readonly looksBack: boolean;
}

/** A column's name, as far as the code shows it: `f"{c}_id"` is a hole and then `_id`. */
export type NamePattern = readonly (string | Hole)[];

export interface Reads {
  readonly names: readonly NamePattern[];
  /** False where other code builds a part of the Column. */
  readonly isComplete: boolean;
}

export interface ColumnStep {
  readonly name: NamePattern;
  readonly reads: Reads;
}

/** Fewer steps than this cost too little to be worth a message: see the rules' pages. */
export const FEWEST_STEPS_REPORTED = 10;

/** Their result depends on more than the row. */
const BEYOND_THE_ROW = [
  ...RANDOM,
  ...[
    "over",
    "window",
    "session_window",
    "window_time",
    "spark_partition_id",
    "sql",
    "failing sql",
  ],
  ...["input_file_name", "input_file_block_start", "input_file_block_length"],
];

/** `spell` gives the names that a node may read, as far as the language's code shows them. */
export function readsOf(column: Column, spell: (part: Column) => readonly NamePattern[]): Reads {
  const parts = allParts(column);
  const isUnread = (part: Column): boolean =>
    part.kind === "opaque" ||
    part.kind === "udf" ||
    (part.kind === "literal" && part.type === null) ||
    isCallOf(part, BEYOND_THE_ROW);
  return { names: parts.flatMap(spell), isComplete: !parts.some(isUnread) };
}

/** Whether a Column may make more rows, of which Spark takes only one in a `select`. */
export function generates(column: Column): boolean {
  return allParts(column).some((part) => isCallOf(part, GENERATORS));
}

export function literalOf(pattern: NamePattern): string | null {
  return pattern.every((part) => typeof part === "string") ? pattern.join("") : null;
}

/** As Spark compares names by default. Backticks only quote. */
function keyOf(pattern: NamePattern, hole: (hole: Hole) => string): string {
  const spell = (part: string | Hole): string =>
    typeof part === "string" ? part.toLowerCase().replaceAll("`", "") : hole(part);
  return pattern.map(spell).join("");
}

export function isSameName(a: NamePattern, b: NamePattern): boolean {
  const quoted = ({ source }: Hole): string => `\0${source}\0`;
  return keyOf(a, quoted) === keyOf(b, quoted);
}

/** Whether a name that is read is likely one that the same step set in another round. */
function namesOtherRound(read: NamePattern, written: NamePattern): boolean {
  if (read.some((part) => typeof part !== "string" && part.looksBack)) return true;
  const outline = keyOf(written, () => "\0");
  if (/^\0*$/.test(outline) || isSameName(read, written)) return false;
  const literal = literalOf(read)?.toLowerCase();
  if (literal === undefined) return keyOf(read, () => "\0") === outline;
  const parts = outline.split("\0");
  const [first = "", last = ""] = [parts[0], parts.at(-1)];
  return literal.startsWith(first) && literal.endsWith(last) && first + last !== "";
}

/** Whether the code shows a step that reads or sets again what an earlier one set. */
export function looksChained<Step extends ColumnStep>(
  steps: readonly Step[],
  mayBothRun: (earlier: Step, later: Step) => boolean,
): boolean {
  return steps.some((step, index) => {
    const { names } = step.reads;
    const isTouched = ({ name }: Step): boolean =>
      [step.name, ...names].some((each) => isSameName(each, name));
    return (
      names.some((read) => literalOf(read) === "*") ||
      steps.slice(0, index).some((earlier) => mayBothRun(earlier, step) && isTouched(earlier)) ||
      names.some(
        (read) =>
          !steps.some(({ name }) => isSameName(read, name)) &&
          steps.some(({ name }) => namesOtherRound(read, name)),
      )
    );
  });
}

/** For the steps of all the rounds, in order. Null unless every name is known and plain. */
export function areIndependent(steps: readonly ColumnStep[]): boolean | null {
  const written = new Set<string>();
  let isKnown = true;
  for (const { name, reads } of steps) {
    const [own, ...others] = [name, ...reads.names].map(literalOf);
    // `a.b` reads a field of `a`, or the `b` of a DataFrame with the alias `a`.
    const read = others.flatMap((each) => (each === null ? [] : [each, ...each.split(".")]));
    const touched = [own ?? "\0", ...read].map((each) => each.toLowerCase().replaceAll("`", ""));
    if (touched.some((each) => written.has(each))) return false;
    if (own) written.add(own.toLowerCase());
    isKnown &&= reads.isComplete && /^[\w -]+$/.test(own ?? "");
    isKnown &&= others.every((each) => /^[\w .`-]+$/.test(each ?? ""));
  }
  return isKnown ? true : null;
}
