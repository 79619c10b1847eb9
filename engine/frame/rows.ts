/** Operations that choose and order whole rows: union, sort and limit. */

import { castNode } from "../casts/cast.js";
import { widerType } from "../coercion.js";
import { AnalysisError } from "../errors.js";
import { concatenate, gather, read } from "../execution/vector.js";
import type { Table, Vector } from "../execution/vector.js";
import type { Resolved } from "../resolved.js";
import type { Settings } from "../settings.js";
import { quoteName, typeToDdl } from "../types.js";
import type { DataType } from "../types.js";
import { comparatorOf } from "../values/ordering.js";
import { columnAt, columnsAt, extend } from "./plan.js";
import type { Plan } from "./plan.js";

export interface SortKey {
  readonly node: Resolved;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Matches columns by position, and widens their types. */
export function union(top: Plan, bottom: Plan, settings: Settings): Plan {
  if (top.fields.length !== bottom.fields.length) {
    const counts = `${top.fields.length} and ${bottom.fields.length}`;
    throw new AnalysisError(`A union needs equally many columns, not ${counts}`);
  }
  const fields = top.fields.map(({ name, type }, index) => {
    const other = columnAt(bottom, index).type;
    const wider = widerType(type, other, settings.ansi);
    if (wider) return { name, type: wider };
    const types = `${typeToDdl(type)} and ${typeToDdl(other)}`;
    throw new AnalysisError(`A union cannot join ${types} in the column ${quoteName(name)}`);
  });
  const widened = (plan: Plan, index: number): Resolved =>
    castNode(columnAt(plan, index), fields[index]?.type as DataType, settings);
  return {
    kind: "operation",
    fields,
    prepare: (wanted) => ({
      label: "Union",
      inputs: [top, bottom].map((plan) => ({ plan, columns: wanted.map((i) => widened(plan, i)) })),
      run: ([first, second]) => concatenate(first as Table, second as Table),
    }),
  };
}

function rowComparator(vector: Vector, key: SortKey): (a: number, b: number) => number {
  const compare = comparatorOf(vector.type);
  return (first, second) => {
    const a = read(vector, first);
    const b = read(vector, second);
    if (a !== null && b !== null) return key.descending ? compare(b, a) : compare(a, b);
    return (Number(b === null) - Number(a === null)) * (key.nullsFirst ? 1 : -1);
  };
}

/** Stable. */
export function sort(plan: Plan, keys: readonly SortKey[]): Plan {
  const nodes = keys.map((key) => key.node);
  for (const node of nodes) comparatorOf(node.type);
  const [child, keyColumns] = extend(plan, nodes);
  const run = ({ length, vectors }: Table): Table => {
    const comparators = keys.map((key, i) => rowComparator(vectors[i] as Vector, key));
    const order = Array.from({ length }, (_, row) => row).sort((a, b) => {
      for (const compare of comparators) {
        const result = compare(a, b);
        if (result !== 0) return result;
      }
      return 0;
    });
    return gather({ length, vectors: vectors.slice(keys.length) }, order);
  };
  return {
    kind: "operation",
    fields: plan.fields,
    prepare: (wanted) => ({
      label: "Sort",
      inputs: [{ plan: child, columns: [...keyColumns, ...columnsAt(child, wanted)] }],
      run: ([table]) => run(table as Table),
    }),
  };
}

export function limit(plan: Plan, count: number): Plan {
  if (!Number.isInteger(count) || count < 0) {
    throw new AnalysisError(`A limit must be a whole number of at least 0, not ${count}`);
  }
  // Rows beyond the limit need not be computed, and must not fail.
  if (plan.kind === "project" || plan.kind === "udf") {
    return { ...plan, child: limit(plan.child, count) };
  }
  const run = (table: Table): Table =>
    table.length <= count
      ? table
      : gather(
          table,
          Array.from({ length: count }, (_, row) => row),
        );
  return {
    kind: "operation",
    fields: plan.fields,
    prepare: (wanted) => ({
      label: `Limit ${count}`,
      inputs: [{ plan, columns: columnsAt(plan, wanted) }],
      run: ([table]) => run(table as Table),
    }),
  };
}
