/** `select`: stars, names, and the one generator that may turn a row into many. */

import { Analyzer } from "../analysis.js";
import { sameName } from "../builtins/shared/structs.js";
import { AnalysisError } from "../errors.js";
import { gather, read, vectorOf } from "../execution/vector.js";
import type { Table, Vector } from "../execution/vector.js";
import type { Datum, Expression, MapDatum } from "../expression.js";
import { columnName } from "../naming.js";
import type { Resolved } from "../resolved.js";
import type { Settings } from "../settings.js";
import { INT, structOf, typeToDdl } from "../types.js";
import type { DataType, StructField } from "../types.js";
import { allColumns, columnAt, columnsAt, extend, project } from "./plan.js";
import type { Plan } from "./plan.js";

/** An expression, or one of the plan's own columns by its index, since names may repeat. */
export type Selection = Expression | number;

type Output = readonly [name: string, node: Resolved];

interface Generator {
  readonly fields: readonly StructField[];
  readonly rowsOf: (value: Datum) => readonly (readonly Datum[] | null)[];
}

const GENERATORS = ["explode", "explode_outer", "posexplode", "inline"];

function elementsOf(name: string, type: DataType): Generator {
  if (type.kind === "array" && name !== "inline") {
    const rowsOf = (items: Datum): Datum[][] => (items as Datum[]).map((item) => [item]);
    return { fields: [{ name: "col", type: type.element }], rowsOf };
  }
  if (type.kind === "array" && type.element.kind === "struct") {
    return { fields: type.element.fields, rowsOf: (rows) => rows as Datum[][] };
  }
  if (type.kind !== "map" || name === "inline") {
    throw new AnalysisError(`Cannot ${name} a value of ${typeToDdl(type)}`);
  }
  return {
    fields: [
      { name: "key", type: type.key },
      { name: "value", type: type.value },
    ],
    rowsOf: (map) => {
      const { keys, values } = map as MapDatum;
      return keys.map((key, index) => [key, values[index] ?? null]);
    },
  };
}

function generatorOf(name: string, type: DataType): Generator {
  const { fields, rowsOf } = elementsOf(name, type);
  if (name !== "posexplode") return { fields, rowsOf };
  return {
    fields: [{ name: "pos", type: INT }, ...fields],
    rowsOf: (value) => rowsOf(value).map((row, index) => [index, ...(row ?? [])]),
  };
}

/** The plan's columns, and after them the generator's. */
function generate(plan: Plan, name: string, operand: Resolved): Plan {
  const { fields, rowsOf } = generatorOf(name, operand.type);
  const [child, operands] = extend(plan, [operand]);
  const width = plan.fields.length;
  const run = (table: Table, generated: readonly number[]): Table => {
    const origins: number[] = [];
    const rows: (readonly Datum[] | null)[] = [];
    for (let origin = 0; origin < table.length; origin++) {
      const value = read(table.vectors.at(-1) as Vector, origin);
      const made = value === null ? [] : rowsOf(value);
      for (const row of made.length === 0 && name === "explode_outer" ? [null] : made) {
        origins.push(origin);
        rows.push(row);
      }
    }
    const repeated = gather({ ...table, vectors: table.vectors.slice(0, -1) }, origins);
    const added = generated.map((index) =>
      vectorOf(fields[index]?.type as DataType, rows.length, (row) => rows[row]?.[index] ?? null),
    );
    return { length: rows.length, vectors: [...repeated.vectors, ...added] };
  };
  return {
    kind: "operation",
    fields: [...plan.fields, ...fields],
    prepare: (wanted) => {
      const kept = wanted.filter((index) => index < width);
      const generated = wanted.slice(kept.length).map((index) => index - width);
      const inputs = [{ plan: child, columns: [...columnsAt(child, kept), ...operands] }];
      return {
        label: `Generate ${name}`,
        inputs,
        run: ([table]) => run(table as Table, generated),
      };
    },
  };
}

export function select(plan: Plan, selections: readonly Selection[], settings: Settings): Plan {
  const analyzer = new Analyzer(structOf(plan.fields), settings);
  let source = plan;

  const ownColumn = (index: number): Output => [
    source.fields[index]?.name as string,
    columnAt(source, index),
  ];
  const expandStar = (operand: Expression | null): Output[] => {
    if (!operand) return plan.fields.map((_, index) => ownColumn(index));
    const { type } = analyzer.resolve(operand);
    if (type.kind !== "struct") throw new AnalysisError(`Cannot expand * over ${typeToDdl(type)}`);
    return type.fields.map(({ name }) => [
      name,
      analyzer.resolve({ kind: "field", operand, name }),
    ]);
  };
  const expandGenerator = (name: string, operand: Expression, alias?: string): Output[] => {
    if (source !== plan) throw new AnalysisError("A select can hold only one generator");
    source = generate(plan, name, analyzer.resolve(operand));
    const added = [...source.fields.keys()].slice(plan.fields.length).map(ownColumn);
    if (alias === undefined) return added;
    if (added.length > 1)
      throw new AnalysisError(
        `This ${name} makes ${added.length} columns, and cannot take one name`,
      );
    return added.map(([, node]) => [alias, node]);
  };

  const outputs = selections.flatMap((selection): Output[] => {
    if (typeof selection === "number") return [ownColumn(selection)];
    if (selection.kind === "star") return expandStar(selection.operand);
    let inner: Expression = selection;
    while (inner.kind === "alias") inner = inner.operand;
    if (inner.kind === "call" && GENERATORS.includes(inner.name) && inner.args.length === 1) {
      const alias = selection.kind === "alias" ? selection.name : undefined;
      return expandGenerator(inner.name, inner.args[0] as Expression, alias);
    }
    return [[columnName(selection), analyzer.resolve(selection)]];
  });
  const names = outputs.map(([name]) => name);
  return project(
    source,
    names,
    outputs.map(([, node]) => node),
  );
}

/** Replaces the columns of these names where they stand, and appends the others. */
export function withColumns(
  plan: Plan,
  columns: readonly (readonly [string, Expression])[],
  settings: Settings,
): Plan {
  const aliases = columns.map(([name, operand]) => ({ kind: "alias", operand, name }) as const);
  const kept = plan.fields.map((f, i) => aliases.find(({ name }) => sameName(name, f.name)) ?? i);
  return select(plan, [...kept, ...aliases.filter((alias) => !kept.includes(alias))], settings);
}

export function rename(plan: Plan, names: readonly string[]): Plan {
  return project(plan, names, allColumns(plan));
}
