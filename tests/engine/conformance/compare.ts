import type { Datum } from "../../../engine/expression.js";
import type { Resolved } from "../../../engine/resolved.js";
import { arrayOf, isFloating } from "../../../engine/types.js";
import type { DataType } from "../../../engine/types.js";
import { evaluateRows, isFailure, onEngine, resolve } from "./outcomes.js";
import type { Cell, Outcome, RowOutcome, Run } from "./outcomes.js";

export interface Disagreement {
  readonly run: Run;
  /** Empty where the whole expression is at fault. */
  readonly row: Readonly<Record<string, Datum>>;
  readonly engine: unknown;
  readonly spark: unknown;
}

/** The last bits of these differ between V8 and the JVM. */
const APPROXIMATE = /^(?:a?(?:sin|cos|tan)h?|cot|atan2|exp|expm1|ln|log\w*|pow|power|cbrt|hypot)$/;
const OVERFLOWING = ["+", "-", "*", "negative", "abs"];

function sameCell(a: Cell, b: Cell, type: DataType, tolerance: number): boolean {
  if (a === null || b === null) return a === b;
  if (typeof a === "string" || typeof b === "string") {
    if (!isFloating(type)) return a === b;
    const [x, y] = [Number(a), Number(b)];
    return Object.is(x, y) || Math.abs(x - y) <= tolerance * Math.min(Math.abs(x), Math.abs(y));
  }
  const typeAt = (index: number): DataType => {
    if (type.kind === "map") return arrayOf(index === 0 ? type.key : type.value);
    if (type.kind === "struct") return type.fields[index]?.type ?? type;
    return type.kind === "array" ? type.element : type;
  };
  return (
    a.length === b.length && a.every((x, i) => sameCell(x, b[i] ?? null, typeAt(i), tolerance))
  );
}

function rowAt({ columns, rows }: Run, row: number): Disagreement["row"] {
  return Object.fromEntries(columns.map((c, i) => [c.name, c.values[rows[row]?.[i] ?? 0] ?? null]));
}

/** Where the value, the type, or whether it fails differs between the engine and Spark. */
export function disagreements(run: Run, spark: Outcome): Disagreement[] {
  const { outcome: engine, type } = onEngine(run);
  if ("refusal" in engine && "refusal" in spark) return [];
  if ("refusal" in engine || "refusal" in spark || engine.type !== spark.type) {
    const summary = (outcome: Outcome) => ("refusal" in outcome ? outcome : outcome.type);
    return [{ run, row: {}, engine: summary(engine), spark: summary(spark) }];
  }
  const tolerance = APPROXIMATE.test(run.builtin?.name ?? "") ? 1e-14 : 0;
  return engine.rows.flatMap((ours, row) => {
    const theirs = spark.rows[row] as RowOutcome;
    const agrees =
      isFailure(ours) || isFailure(theirs)
        ? isFailure(ours) && isFailure(theirs)
        : sameCell(ours, theirs, type as DataType, tolerance);
    return agrees ? [] : [{ run, row: rowAt(run, row), engine: ours, spark: theirs }];
  });
}

function castsText(node: Resolved): boolean {
  const isCast = node.kind === "apply" && node.name === "cast" && node.type.kind !== "binary";
  return (isCast && node.args[0]?.type.kind === "string") || node.args.some(castsText);
}

/** Where Spark breaks what the built-in's `nulls` or `canFail` says. */
export function brokenClaims(run: Run, spark: Outcome): Disagreement[] {
  const { builtin, expression } = run;
  if ("refusal" in spark || expression.kind !== "call" || expression.name !== builtin?.name)
    return [];
  if ("refusal" in onEngine(run).outcome) return [];
  // The claims are about arguments of the right types, and say nothing of a cast from text.
  if (castsText(resolve(run, expression))) return [];
  const values = expression.args.filter((arg) => arg.kind !== "lambda");
  const args = values.map((arg) => evaluateRows(run, resolve(run, arg)));
  const mayOverflow = OVERFLOWING.includes(builtin.name);
  const overflowsToNull = mayOverflow && spark.type.startsWith("decimal(38");

  const breaks = (result: RowOutcome, given: readonly (RowOutcome | undefined)[]): boolean => {
    if (isFailure(result)) return !builtin.canFail && !mayOverflow && !given.some(isFailure);
    if (builtin.nulls === "custom") return false;
    if (builtin.nulls === "never") return result === null;
    if (given.includes(null)) return result !== null;
    return result === null && builtin.nulls === "strict" && !overflowsToNull;
  };
  const claim = `nulls: ${builtin.nulls}, canFail: ${builtin.canFail}`;
  return spark.rows.flatMap((result, row) =>
    breaks(
      result,
      args.map((arg) => arg[row]),
    )
      ? [{ run, row: rowAt(run, row), engine: claim, spark: result }]
      : [],
  );
}
