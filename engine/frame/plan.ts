/** What a DataFrame holds: how to compute its rows, with nothing computed yet. */

import { resultTypes } from "../execution/udf-loop.js";
import type { Table } from "../execution/vector.js";
import type { UserFunction } from "../expression.js";
import { applyNode, inputNode, withArguments } from "../resolved.js";
import type { Resolved } from "../resolved.js";
import type { DataType, StructField } from "../types.js";

/** A step that needs whole tables, such as a scan, a join or a sort. */
export interface Operation {
  readonly label: string;
  /** Each child, with what the operation needs of it. */
  readonly inputs: readonly { readonly plan: Plan; readonly columns: readonly Resolved[] }[];
  /** Gives the wanted columns, in their order. */
  readonly run: (tables: readonly Table[]) => Table;
}

export type Plan = { readonly fields: readonly StructField[] } & (
  | { readonly kind: "project"; readonly child: Plan; readonly columns: readonly Resolved[] }
  | { readonly kind: "filter"; readonly child: Plan; readonly condition: Resolved }
  /** The child's columns, and then those of the UDF's result. */
  | {
      readonly kind: "udf";
      readonly child: Plan;
      readonly udf: UserFunction;
      readonly args: readonly Resolved[];
    }
  /** `prepare` takes the indexes of the columns that later steps use, so it can skip the rest. */
  | { readonly kind: "operation"; readonly prepare: (wanted: readonly number[]) => Operation }
);

export function columnAt(plan: Plan, index: number): Resolved {
  return inputNode(index, plan.fields[index]?.type as DataType);
}

export function columnsAt(plan: Plan, indexes: readonly number[]): Resolved[] {
  return indexes.map((index) => columnAt(plan, index));
}

export function allColumns(plan: Plan): Resolved[] {
  return plan.fields.map((_, index) => columnAt(plan, index));
}

/** Rebuilds trees from the leaves up, and visits a shared node once. */
export function rewriter(replace: (node: Resolved) => Resolved): (node: Resolved) => Resolved {
  const done = new Map<Resolved, Resolved>();
  const rewrite = (node: Resolved): Resolved => {
    const result = done.get(node) ?? replace(withArguments(node, node.args.map(rewrite)));
    done.set(node, result);
    return result;
  };
  return rewrite;
}

/** The indexes of the columns that the expressions read, in order. */
export function inputsOf(nodes: readonly Resolved[]): number[] {
  const indexes = new Set<number>();
  const visit = rewriter((node) => {
    if (node.kind === "input") indexes.add(node.index);
    return node;
  });
  nodes.forEach(visit);
  return [...indexes].sort((a, b) => a - b);
}

/** Makes expressions read a table that holds only the given columns. */
export function renumbering(kept: readonly number[]): (node: Resolved) => Resolved {
  return rewriter((node) =>
    node.kind === "input" ? inputNode(kept.indexOf(node.index), node.type) : node,
  );
}

/** The name of the node that puts the columns of a UDF's struct together again. */
export const UDF_STRUCT = "struct of columns";

/** Moves each UDF call into a step of its own. As in Spark, it then runs on every row. */
function extractUdfs(child: Plan, nodes: readonly Resolved[]): [Plan, Resolved[]] {
  let plan = child;
  const extracted = nodes.map(
    rewriter((node) => {
      if (node.kind !== "udf") return node;
      const added = resultTypes(node.udf).map((type) => ({ name: `${node.udf.name}(…)`, type }));
      const fields = [...plan.fields, ...added];
      plan = { kind: "udf", fields, child: plan, udf: node.udf, args: node.args };
      const columns = allColumns(plan).slice(-added.length);
      if (node.type.kind !== "struct") return columns[0] as Resolved;
      return applyNode(UDF_STRUCT, columns, {
        type: node.type,
        nulls: "custom",
        inline: (isPresent, ...values) => `${isPresent} && [${values.join(", ")}]`,
      });
    }),
  );
  return [plan, extracted];
}

export function project(plan: Plan, names: readonly string[], nodes: readonly Resolved[]): Plan {
  const [child, columns] = extractUdfs(plan, nodes);
  const fields = columns.map(({ type }, index) => ({ name: names[index] as string, type }));
  return { kind: "project", fields, child, columns };
}

export function namesOf(plan: Plan): string[] {
  return plan.fields.map((field) => field.name);
}

/** The plan with more columns after its own, which hold the given expressions. */
export function extend(plan: Plan, nodes: readonly Resolved[]): [Plan, Resolved[]] {
  const names = [...namesOf(plan), ...nodes.map((_, index) => `#${index + 1}`)];
  const extended = project(plan, names, [...allColumns(plan), ...nodes]);
  return [extended, allColumns(extended).slice(plan.fields.length)];
}

export function filter(plan: Plan, test: Resolved): Plan {
  const [child, [condition]] = extractUdfs(plan, [test]) as [Plan, [Resolved]];
  const filtered: Plan = { kind: "filter", fields: child.fields, child, condition };
  return child === plan ? filtered : project(filtered, namesOf(plan), allColumns(plan));
}

export function scan(label: string, fields: readonly StructField[], load: () => Table): Plan {
  return {
    kind: "operation",
    fields,
    prepare: (wanted) => ({ label, inputs: [], run: () => pick(load(), wanted) }),
  };
}

export function pick({ length, vectors }: Table, indexes: readonly number[]): Table {
  return { length, vectors: indexes.flatMap((index) => vectors[index] ?? []) };
}
