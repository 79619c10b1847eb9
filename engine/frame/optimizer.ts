/** Fuses each run of projections and filters into one loop, and drops what nothing reads. */

import { runFused } from "../execution/loops.js";
import { runUdf } from "../execution/udf-loop.js";
import type { Table } from "../execution/vector.js";
import type { Resolved } from "../resolved.js";
import type { Settings } from "../settings.js";
import { describeNodes } from "./describe.js";
import { columnsAt, inputsOf, pick, renumbering, rewriter } from "./plan.js";
import type { Plan } from "./plan.js";
import { simplifier } from "./simplify.js";

export interface Stage {
  readonly describe: () => string;
  readonly inputs: readonly Stage[];
  readonly run: (tables: readonly Table[]) => Table;
}

type Source = Extract<Plan, { kind: "udf" | "operation" }>;

function sourceStage(plan: Source, wanted: readonly number[], settings: Settings): Stage {
  const names = (): string => wanted.map((index) => plan.fields[index]?.name).join(", ");
  if (plan.kind === "operation") {
    const { label, inputs, run } = plan.prepare(wanted);
    const stages = inputs.map((input) => optimize(input.plan, input.columns, settings));
    return { describe: () => `${label} [${names()}]`, inputs: stages, run };
  }
  const { child, udf, args } = plan;
  const width = child.fields.length;
  const passed = columnsAt(
    child,
    wanted.filter((index) => index < width),
  );
  const used = wanted.slice(passed.length).map((index) => index - width);
  return {
    describe: () => {
      const call = `${udf.name}(${describeNodes(args, child.fields).join(", ")})`;
      return `UDF ${call}: called for each row, and nothing is fused across it`;
    },
    inputs: [optimize(child, [...passed, ...args], settings)],
    run: ([input]) => {
      const table = input as Table;
      const values = pick(table, [...table.vectors.keys()].slice(passed.length));
      const results = pick({ ...table, vectors: runUdf(udf, values, settings) }, used);
      const vectors = [...table.vectors.slice(0, passed.length), ...results.vectors];
      return { length: table.length, vectors };
    },
  };
}

/** The stages that compute `columns`, which are expressions over the columns of `plan`. */
export function optimize(plan: Plan, columns: readonly Resolved[], settings: Settings): Stage {
  let source = plan;
  let outputs = columns;
  let filters: Resolved[] = [];
  const readsFrom = (first: number): boolean =>
    inputsOf([...filters, ...outputs]).some((index) => index >= first);
  for (;;) {
    if (source.kind === "project") {
      const definitions = source.columns;
      const inline = rewriter((n) => (n.kind === "input" ? (definitions[n.index] as Resolved) : n));
      [outputs, filters] = [outputs.map(inline), filters.map(inline)];
    } else if (source.kind === "filter") {
      filters.unshift(source.condition);
    } else if (source.kind === "operation" || readsFrom(source.child.fields.length)) {
      break;
    }
    source = source.child;
  }

  const { fields } = source;
  const wanted = inputsOf([...filters, ...outputs]);
  const input = sourceStage(source, wanted, settings);
  const [renumber, simplify] = [renumbering(wanted), simplifier(settings)];
  const prepare = (node: Resolved): Resolved => simplify(renumber(node));
  const run = (table: Table): Table => runFused(table, filters.map(prepare), outputs.map(prepare));
  if (filters.length === 0 && outputs.every((node) => node.kind === "input")) {
    return { ...input, run: (tables) => run(input.run(tables)) };
  }
  return {
    describe: () => {
      const where = describeNodes(filters, fields).join(" AND ");
      return `Fused loop [${describeNodes(outputs, fields).join(", ")}]${where && ` where ${where}`}`;
    },
    inputs: [input],
    run: ([table]) => run(table as Table),
  };
}

export function execute(stage: Stage): Table {
  return stage.run(stage.inputs.map(execute));
}

export function explainStage(stage: Stage, indent: string = ""): string {
  const inputs = stage.inputs.map(
    (input) => `\n${indent}+- ${explainStage(input, `${indent}   `)}`,
  );
  return stage.describe() + inputs.join("");
}
