/** The engine follows Spark 4.3. docs/engine.md has a row for each of these, by its topic. */

import { isAtLeast, parseSparkVersion } from "../../../compiler/target.js";
import type { SparkVersion } from "../../../compiler/target.js";
import type { SparkRelease } from "../../support/spark.js";
import type { Disagreement } from "./compare.js";
import { isFailure } from "./outcomes.js";
import type { RowOutcome } from "./outcomes.js";

interface Known {
  readonly topic: string;
  readonly versions: readonly SparkRelease[];
  readonly cases: RegExp;
  /** Narrows it to the rows that it explains. */
  readonly explains: (found: Disagreement) => boolean;
}

const engineFails = ({ engine }: Disagreement) => isFailure(engine as RowOutcome);
const isClaim = ({ engine }: Disagreement) => String(engine).startsWith("nulls: ");

export const KNOWN: readonly Known[] = [
  {
    topic: "`floor`, `ceil`",
    versions: ["3.5"],
    cases: /\b(?:floor|ceil)\(/,
    explains: (found) => found.run.ansi && engineFails(found),
  },
  {
    topic: "`asinh`",
    versions: ["3.5"],
    cases: /^asinh\(/,
    explains: ({ row }) => Number(row.double) < 1e-3 || Number(row.double) > 1e150,
  },
  {
    topic: "`encode`, `decode`",
    versions: ["3.5"],
    cases: /^(?:en|de)code\(/,
    explains: engineFails,
  },
  {
    topic: "`regexp_instr`",
    versions: ["3.5"],
    cases: /^regexp_instr\(/,
    explains: ({ row }) => String(row.text).includes("😀"),
  },
  {
    topic: "parsing by a datetime pattern",
    versions: ["3.5"],
    cases: /^(?:try_to_timestamp|to_timestamp|to_date|unix_timestamp)\(datetext, /,
    explains: ({ spark }) => JSON.stringify(spark).includes("SparkUpgradeException"),
  },
  {
    topic: "a cast of a timestamp to a small integer",
    versions: ["3.5"],
    cases: /^CAST\(time AS (?:tiny|small)?int\)/,
    explains: ({ run, engine }) => !run.ansi && engine === null,
  },
  {
    topic: "`to_json`",
    versions: ["3.5"],
    cases: /^to_json\(struct\(time/,
    explains: ({ engine }) => String(engine).includes("-04:56:02"),
  },
  {
    topic: "`from_json`",
    versions: ["3.5", "4.3"],
    cases: /^from_json\(json, 'a date'\)/,
    explains: ({ row }) => row.json === '{"a":"12"}',
  },
];

/** A broken claim about NULLs or failure is never excused, since the compiler relies on those. */
export function explanationOf(version: SparkRelease, found: Disagreement): string | undefined {
  const { builtin, text } = found.run;
  const isTooNew = builtin && !isAtLeast(parseSparkVersion(version) as SparkVersion, builtin.since);
  if (isTooNew && JSON.stringify(found.spark).includes("UNRESOLVED_ROUTINE")) return "too new";
  if (isClaim(found)) return undefined;
  return KNOWN.find(
    (known) => known.versions.includes(version) && known.cases.test(text) && known.explains(found),
  )?.topic;
}
