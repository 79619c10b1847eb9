/** Runs a Python function in CPython and its compiled term on the engine, and compares them. */

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Creator } from "../../compiler/creator.js";
import { orRefusal, Refusal } from "../../compiler/refusal.js";
import { type Assumption, DEFAULT_TARGET } from "../../compiler/target.js";
import { toExpression } from "../../compiler/terms/expression.js";
import { parseDataType, parseSchema } from "../../engine/ddl.js";
import type { Datum, Expression } from "../../engine/expression.js";
import { expressionToSql } from "../../engine/sql.js";
import { structOf, type StructType, typeToDdl } from "../../engine/types.js";
import { compileUdf } from "../../languages/python/compile.js";
import { openProject } from "../../languages/python/names/project.js";
import { findUdfs } from "../../languages/python/udfs/find.js";
import type { UdfSite } from "../../languages/python/udfs/site.js";
import { edgeRows } from "../../verify/edges.js";
import { evaluateRows } from "../../verify/evaluation.js";
import { keepsPromise } from "../../verify/judge.js";
import type { Answer } from "../../verify/subject.js";
import { toWire } from "../../verify/wire.js";
import { checked } from "../support/invariants.js";

const TIME_ZONE = "America/New_York";

export interface Trial {
  /** Defines `f`, or is a lambda. It may import from the standard library. */
  readonly source: string;
  /** One column for each argument of `f`. */
  readonly columns: string;
  readonly returns: string;
  /** Tried besides the edge values, as the engine holds them: see `Datum`. */
  readonly rows?: readonly (readonly Datum[])[];
  /** False keeps `columns` from the compiler, which must then infer them. */
  readonly hinted?: boolean;
  readonly assume?: readonly Assumption[];
  /** Compares floats to 1e-9. */
  readonly approximate?: boolean;
  /** It is a scalar pandas UDF, and runs on batches with and without NULLs. */
  readonly pandas?: boolean;
}

export interface Outcome {
  readonly status: "safe" | "unsafe" | "refused";
  readonly reason: string;
  readonly sql: string;
  readonly differences: readonly string[];
}

export function compareAll(trials: readonly Trial[], python = "python3"): Outcome[] {
  const prepared = trials.map((trial) => {
    const schema = parseSchema(trial.columns);
    const types = schema.fields.map(({ type }) => type);
    return {
      trial,
      schema,
      types,
      creator: compileTrial(trial),
      rows: edgeRows(types, trial.rows ?? []),
    };
  });
  const requests = prepared.map(({ trial, types, rows, creator }) => ({
    source: definitionOf(trial),
    isPandas: trial.pandas,
    types,
    returns: parseDataType(trial.returns),
    rows:
      creator instanceof Refusal
        ? []
        : rows.map((row) => types.map((type, i) => toWire(row[i] ?? null, type))),
  }));
  const output = execFileSync(
    python,
    ["-B", fileURLToPath(new URL("cpython.py", import.meta.url))],
    {
      input: JSON.stringify(requests),
      env: { ...process.env, TZ: TIME_ZONE },
      maxBuffer: 2 ** 30,
    },
  );
  const answers = JSON.parse(output.toString()) as Answer[][];
  return prepared.map(({ trial, schema, creator, rows }, i) => {
    if (creator instanceof Refusal)
      return { status: "refused", reason: creator.message, sql: "", differences: [] };
    const expression = toExpression(creator.body);
    const names = [...creator.parameters.keys()];
    const inputs = structOf(
      schema.fields.map(({ type }, position) => ({ name: names[position] ?? "", type })),
    );
    return {
      status: creator.assumptions.length > 0 ? "unsafe" : "safe",
      reason: creator.assumptions.join("; "),
      sql: expressionToSql(expression),
      differences: [true, false]
        .flatMap((ansi) => differences(trial, expression, inputs, rows, answers[i] ?? [], ansi))
        .slice(0, 3),
    };
  });
}

export function definitionOf({ source }: Trial): string {
  const lines = source.replace(/^\n/, "").trimEnd().split("\n");
  const indent = /^ */.exec(lines[0] ?? "")?.[0].length ?? 0;
  return `${lines.map((line) => line.slice(indent).replace(/^lambda\b/, "f = lambda")).join("\n")}\n`;
}

/** A job that applies the trial's function to its columns. */
export function jobOf(trial: Trial): string {
  const names = parseSchema(trial.columns).fields.map(({ name }) => JSON.stringify(name));
  return [
    ...(trial.hinted === false ? [] : [`# unudf: columns ${trial.columns}`]),
    "from pyspark.sql import functions as F",
    definitionOf(trial),
    `f_udf = F.${trial.pandas ? "pandas_udf" : "udf"}(f, ${JSON.stringify(trial.returns)})`,
    "def transform(df):",
    `    return df.withColumn("result", f_udf(${names.join(", ")}))\n`,
  ].join("\n");
}

export function siteOf(trial: Trial): UdfSite {
  const path = "/project/job.py";
  const text = jobOf(trial);
  const module = openProject({
    read: (each) => (each === path ? text : null),
    projectFiles: () => [path],
  }).module(path);
  const [site] = module && !module.error ? findUdfs(module) : [];
  if (!site) throw new Error(`no UDF was found in\n${text}`);
  return site;
}

function compileTrial(trial: Trial): Creator | Refusal {
  const target = { ...DEFAULT_TARGET, assumptions: new Set(trial.assume) };
  try {
    return checked(() => orRefusal(() => compileUdf(siteOf(trial), target)));
  } catch (error) {
    throw new Error(`compiling failed for\n${jobOf(trial)}`, { cause: error });
  }
}

function differences(
  trial: Trial,
  expression: Expression,
  inputs: StructType,
  rows: readonly (readonly Datum[])[],
  answers: readonly Answer[],
  ansi: boolean,
): string[] {
  const declared = parseDataType(trial.returns);
  const { type, fixed } = evaluateRows(expression, inputs, rows, { ansi, timeZone: TIME_ZONE });
  if (type !== typeToDdl(declared))
    return [type ? `the type is ${type}` : JSON.stringify(fixed[0])];
  return rows.flatMap((row, i) => {
    const isKept = keepsPromise(answers[i], fixed[i], declared, trial.approximate ? 1e-9 : 0);
    // A safe fix promises that the result fits.
    if (isKept !== false && answers[i].kind !== "misfit") return [];
    const cells = inputs.fields.map((field, position) => toWire(row[position] ?? null, field.type));
    const [shown, original, result] = [cells, answers[i], fixed[i]].map((each) =>
      JSON.stringify(each),
    );
    return `on ${shown}, ANSI ${ansi ? "on" : "off"}: Python ${original}, the fix ${result}`;
  });
}
