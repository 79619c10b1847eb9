import type { StructType } from "../engine/types.js";

/** What a team may know about its data. Each one lets the output drop a guard. */
export const ASSUMPTIONS = {
  "no-nan": "no float is NaN or infinite",
  "ascii-whitespace": "the only whitespace is the space, the tab and the ASCII line ends",
  "ascii-text": "all text is ASCII",
  "small-integers": "every integer lies within ±2^53",
  "small-floats": "every float lies within ±10^12",
  "no-clock-changes": "no local time lies in an hour that a change of the clocks skips or repeats",
  "same-time-zone": "Python's workers have the time zone that the project gives the session",
} as const;

export type Assumption = keyof typeof ASSUMPTIONS;

export interface SparkVersion {
  readonly major: number;
  readonly minor: number;
}

/** Where the output must run. */
export interface Target {
  /** The oldest Spark. The output also runs on every later one. */
  readonly spark: SparkVersion;
  readonly assumptions: ReadonlySet<Assumption>;
  /** The columns that come in, as schema files give them. */
  readonly schemas?: readonly StructType[];
}

export const DEFAULT_TARGET: Target = { spark: { major: 3, minor: 5 }, assumptions: new Set() };

/** Reads `3.5` or `3.5.1`. */
export function parseSparkVersion(text: string): SparkVersion | null {
  const match = /^(\d+)\.(\d+)(\.\d+)?$/.exec(text);
  return match && { major: Number(match[1]), minor: Number(match[2]) };
}

export function isAtLeast(version: SparkVersion, oldest: string): boolean {
  const [major = 0, minor = 0] = oldest.split(".").map(Number);
  return version.major > major || (version.major === major && version.minor >= minor);
}
