/** Runs a Python function in CPython and its compiled term on the engine, and compares them. */

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Creator } from "../../compiler/creator.js";
import { Refusal } from "../../compiler/refusal.js";
import { type Assumption, DEFAULT_TARGET } from "../../compiler/target.js";
import { toExpression } from "../../compiler/terms/expression.js";
import { Analyzer } from "../../engine/analysis.js";
import { EvaluationError } from "../../engine/constant.js";
import { parseDataType, parseSchema } from "../../engine/ddl.js";
import { compileRowFunction } from "../../engine/execution/emitter.js";
import type { Datum, Expression } from "../../engine/expression.js";
import { expressionToSql } from "../../engine/sql.js";
import {
  type DataType,
  sameType,
  structOf,
  type StructType,
  typeToDdl,
} from "../../engine/types.js";
import { compileUdf } from "../../languages/python/compile.js";
import { openProject } from "../../languages/python/names/project.js";
import { findUdfs } from "../../languages/python/udfs/find.js";
import { edgeRows, isSameWire, toWire } from "./rows.js";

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

interface Answer {
  readonly kind: "value" | "raised" | "accident" | "misfit" | "outside";
  readonly value?: unknown;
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
    pandas: trial.pandas,
    types,
    returns: parseDataType(trial.returns),
    rows:
      creator instanceof Refusal
        ? []
        : rows.map((row) => types.map((type, i) => toWire(row[i] ?? null, type))),
  }));
  const output = execFileSync(python, [fileURLToPath(new URL("cpython.py", import.meta.url))], {
    input: JSON.stringify(requests),
    env: { ...process.env, TZ: TIME_ZONE },
    maxBuffer: 2 ** 30,
  });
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

function compileTrial(trial: Trial): Creator | Refusal {
  const path = "/project/job.py";
  const text = jobOf(trial);
  const module = openProject({
    read: (each) => (each === path ? text : null),
    projectFiles: () => [path],
  }).module(path);
  const [site] = module && !module.error ? findUdfs(module) : [];
  if (!site) throw new Error(`no UDF was found in\n${text}`);
  try {
    return compileUdf(site, { ...DEFAULT_TARGET, assumptions: new Set(trial.assume) });
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw new Error(`compiling failed for\n${text}`, { cause: error });
  }
}

function evaluator(
  expression: Expression,
  inputs: StructType,
  ansi: boolean,
): { type: DataType; run: (row: readonly Datum[]) => Datum } {
  const node = new Analyzer(inputs, { ansi, timeZone: TIME_ZONE }).resolve(expression);
  return { type: node.type, run: compileRowFunction(node) };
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
  let compiled;
  try {
    compiled = evaluator(expression, inputs, ansi);
  } catch (error) {
    return [String(error)];
  }
  const { type, run } = compiled;
  if (!sameType(type, declared)) return [`the type is ${typeToDdl(type)}`];
  return rows.flatMap((row, i) => {
    const answer = answers[i];
    if (!answer || answer.kind === "outside") return [];
    let result: unknown;
    let hasFailed = false;
    try {
      result = toWire(run(row), type);
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      [result, hasFailed] = [`an error (${error.message})`, true];
    }
    const isRight = {
      value: () =>
        !hasFailed && isSameWire(answer.value, result, type, trial.approximate ? 1e-9 : 0),
      raised: () => hasFailed,
      accident: () => hasFailed || result === null,
      misfit: () => false,
    }[answer.kind]();
    const shown = JSON.stringify(
      inputs.fields.map((field, position) => toWire(row[position] ?? null, field.type)),
    );
    return isRight
      ? []
      : [
          `on ${shown}, ANSI ${ansi ? "on" : "off"}: Python ${answer.kind} ${JSON.stringify(answer.value)}, the fix ${JSON.stringify(result)}`,
        ];
  });
}
