import { Analyzer } from "../analysis.js";
import { Call } from "../builtins/call.js";
import { gather, read, vectorOf } from "../execution/vector.js";
import type { Table, Vector } from "../execution/vector.js";
import type { Expression } from "../expression.js";
import { literalOf } from "../literals.js";
import { columnName } from "../naming.js";
import type { Resolved } from "../resolved.js";
import type { Settings } from "../settings.js";
import { mapChildren } from "../traversal.js";
import { structOf } from "../types.js";
import { AGGREGATES } from "./aggregates.js";
import type { Aggregate } from "./aggregates.js";
import { groupRows } from "./keys.js";
import { allColumns, columnsAt, pick, project } from "./plan.js";
import type { Plan } from "./plan.js";
import { select } from "./select.js";

/** Takes the keys, and then one operand for each aggregate. */
function reduceGroups(table: Table, keyCount: number, aggregates: readonly Aggregate[]): Table {
  const keys = { length: table.length, vectors: table.vectors.slice(0, keyCount) };
  const groups = [...groupRows(keys).values()];
  if (keyCount === 0 && groups.length === 0) groups.push([]);
  const results = aggregates.map(({ type, reduce }, index) => {
    const operand = table.vectors[keyCount + index] as Vector;
    return vectorOf(type, groups.length, (group) =>
      reduce((groups[group] as number[]).map((row) => read(operand, row))),
    );
  });
  const firstRows = groups.map((rows) => rows[0] ?? -1);
  return { length: groups.length, vectors: [...gather(keys, firstRows).vectors, ...results] };
}

/** The keys, and then each of `columns`, which may compute with aggregates and keys. */
export function aggregate(
  plan: Plan,
  keys: readonly Expression[],
  columns: readonly Expression[],
  settings: Settings,
): Plan {
  const analyzer = new Analyzer(structOf(plan.fields), settings);
  const aggregates: Aggregate[] = [];
  const countingRows = (expression: Expression): Expression => {
    const isCount = expression.kind === "call" && expression.name === "count";
    if (isCount && expression.args[0]?.kind === "star")
      return { ...expression, args: [literalOf(1)] };
    return mapChildren(expression, countingRows);
  };
  const extract = (expression: Expression): Expression => {
    const create = expression.kind === "call" && AGGREGATES.get(expression.name);
    if (!create) return mapChildren(expression, extract);
    const args = expression.args.map((arg) => analyzer.resolve(arg));
    const call = new Call(expression.name, "custom", args, settings);
    if (args.length !== 1) call.refuse("it takes one argument");
    return { kind: "column", name: `#${aggregates.push(create(call))}` };
  };
  const results = columns.map(countingRows).map((column): Expression => ({
    kind: "alias",
    operand: extract(column),
    name: columnName(column),
  }));

  const names = [...keys.map(columnName), ...aggregates.map((_, index) => `#${index + 1}`)];
  const operands = aggregates.map(({ operand }) => operand);
  const child = project(plan, names, [...keys.map((key) => analyzer.resolve(key)), ...operands]);
  const grouped: Plan = {
    kind: "operation",
    fields: child.fields.map(({ name, type }, index) => ({
      name,
      type: aggregates[index - keys.length]?.type ?? type,
    })),
    prepare: (wanted) => ({
      label: "Aggregate",
      inputs: [{ plan: child, columns: allColumns(child) }],
      run: ([table]) => pick(reduceGroups(table as Table, keys.length, aggregates), wanted),
    }),
  };
  return select(grouped, [...keys.keys(), ...results], settings);
}

/** Keeps the first row of each key. */
export function deduplicate(plan: Plan, keys: readonly Resolved[]): Plan {
  const run = ({ length, vectors }: Table): Table => {
    const groups = groupRows({ length, vectors: vectors.slice(0, keys.length) });
    const firstRows = Array.from(groups.values(), (rows) => rows[0] as number);
    return gather({ length, vectors: vectors.slice(keys.length) }, firstRows);
  };
  return {
    kind: "operation",
    fields: plan.fields,
    prepare: (wanted) => ({
      label: "Distinct",
      inputs: [{ plan, columns: [...keys, ...columnsAt(plan, wanted)] }],
      run: ([table]) => run(table as Table),
    }),
  };
}
