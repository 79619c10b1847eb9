import { EvaluationError } from "../errors.js";
import { evaluateClosed } from "../execution/emitter.js";
import type { Resolved } from "../resolved.js";
import { expressionToSql, INFIX_OPERATORS } from "../sql.js";
import { typeToDdl } from "../types.js";
import type { StructField } from "../types.js";

const MAX_WIDTH = 400;

function folded(node: Resolved): string | undefined {
  if (node.dependencies !== 0 || node.kind === "lambda") return undefined;
  try {
    return expressionToSql({ kind: "literal", value: evaluateClosed(node), type: node.type });
  } catch (error) {
    if (error instanceof EvaluationError) return undefined;
    throw error;
  }
}

function describeCall(name: string, args: readonly string[]): string {
  if (INFIX_OPERATORS.has(name)) return `(${args.join(` ${name.toUpperCase()} `)})`;
  return `${name}(${args.join(", ")})`;
}

function describeNode(
  node: Resolved,
  args: readonly string[],
  fields: readonly StructField[],
): string {
  switch (node.kind) {
    case "input":
      return fields[node.index]?.name ?? "";
    case "variable":
      return `x${node.depth}_${node.index}`;
    case "lambda":
      return `x${node.depth} -> ${args.join()}`;
    case "apply":
      if (node.name.endsWith("cast"))
        return `${node.name}(${args.join()} as ${typeToDdl(node.type)})`;
      return describeCall(node.name, args);
    case "lazy":
      return describeCall(node.operator, args);
    default:
      return describeCall(node.kind, args);
  }
}

/** Expressions as `explain()` shows them: with their implicit casts, and constants folded. */
export function describeNodes(
  nodes: readonly Resolved[],
  fields: readonly StructField[],
): string[] {
  const done = new Map<Resolved, string>();
  const describe = (node: Resolved): string => {
    const text =
      done.get(node) ?? folded(node) ?? describeNode(node, node.args.map(describe), fields);
    const short = text.length > MAX_WIDTH ? `${text.slice(0, MAX_WIDTH - 1)}…` : text;
    done.set(node, short);
    return short;
  };
  return nodes.map(describe);
}
