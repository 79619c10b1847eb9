import { fileURLToPath } from "node:url";
import { expect, test } from "@jest/globals";
import { analyzePython } from "../../analysis/python.js";
import { applyEdits } from "../../text/edits.js";
import { DEFAULT_TARGET } from "../../compiler/target.js";
import { parseDataType, parseSchema } from "../../engine/ddl.js";
import { typeToDdl } from "../../engine/types.js";
import { edgeValues } from "../../verify/edges.js";
import type { Answer } from "../../verify/subject.js";
import { isSameWire, toWire } from "../../verify/wire.js";
import { askSpark, SPARK_VERSIONS } from "../support/spark.js";
import { definitionOf, jobOf, type Trial } from "./comparison.js";
import { generateTrial } from "./generator.js";
import { SORTS } from "./grammar.js";

/** For each Spark. For a long run: GENERATED_UDFS=1000 npm test -- tests/python/generated.spark */
const COUNT = Number(process.env.GENERATED_UDFS ?? 60);
const ROWS = 60;
const SCRIPT = fileURLToPath(new URL("creators_on_spark.py", import.meta.url));

/** One table serves every UDF: it has a column of each type for each position of an argument. */
const COLUMNS = [0, 1, 2].flatMap((position) =>
  Object.values(SORTS)
    .flatMap((sort) => [...sort.columns])
    .map((ddl, i) => {
      const type = parseDataType(ddl);
      const values = edgeValues(type).map((value) => toWire(value, type));
      const cellAt = (row: number) =>
        values[(row * (2 * position + 1) + position * Math.floor(row / 7)) % values.length];
      return { name: `c${position}_${i}`, position, ddl, type, cellAt };
    }),
);

const rowsOf = (columns: typeof COLUMNS) =>
  Array.from({ length: ROWS }, (_, row) => columns.map(({ cellAt }) => cellAt(row)));

function fixedJob(trial: Trial): string | null {
  const [path, text] = ["/project/job.py", jobOf(trial)];
  const sources = {
    read: (each: string) => (each === path ? text : null),
    projectFiles: () => [path],
  };
  const [udf] = analyzePython(path, sources, DEFAULT_TARGET).udfs;
  if (udf.status !== "safe") return null;
  return applyEdits(text, udf.edits());
}

function trialsFrom(firstSeed: number) {
  const trials = [];
  for (let seed = firstSeed; trials.length < COUNT; seed++) {
    const trial = generateTrial(seed);
    const fixed = fixedJob(trial);
    if (fixed === null) continue;
    const columns = parseSchema(trial.columns).fields.flatMap(({ type }, position) =>
      COLUMNS.filter((column) => column.position === position && column.ddl === typeToDdl(type)),
    );
    const [source, returns] = [definitionOf(trial), parseDataType(trial.returns)];
    trials.push({
      seed,
      source,
      fixed,
      returns,
      rows: rowsOf(columns),
      types: columns.map(({ type }) => type),
      columns: columns.map(({ name }) => name),
    });
  }
  return trials;
}

interface Result {
  readonly error?: string;
  readonly type: string;
  readonly original: Answer[];
  readonly fixed: unknown[];
}

test.each(SPARK_VERSIONS)(
  "the printed fixes of generated UDFs give CPython's values on Spark %s",
  async (version) => {
    const trials = trialsFrom(1_000_000 * (1 + SPARK_VERSIONS.indexOf(version)));
    const ddl = ["id int", ...COLUMNS.map((column) => `${column.name} ${column.ddl}`)].join(", ");
    const request = { trials, ddl, types: COLUMNS.map(({ type }) => type), rows: rowsOf(COLUMNS) };
    const results = (await askSpark(version, SCRIPT, request)) as Result[];
    const faults = trials.flatMap(({ seed, source, fixed, returns, rows }, i) => {
      const result = results[i];
      const code = {
        seed,
        source: source.slice(source.indexOf("def f(")),
        fixed: fixed.slice(fixed.indexOf("def f_udf(")),
      };
      if (result.error ?? result.type !== typeToDdl(returns))
        return { ...code, fault: result.error ?? result.type };
      const row = result.original.findIndex(
        (answer, r) =>
          answer.kind === "value" && !isSameWire(answer.value, result.fixed[r], returns, 0),
      );
      return row < 0
        ? []
        : { ...code, fault: JSON.stringify([rows[row], result.original[row], result.fixed[row]]) };
    });
    expect(results).toHaveLength(COUNT);
    expect(faults).toEqual([]);
  },
  3_600_000,
);
