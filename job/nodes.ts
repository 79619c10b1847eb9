/** Making and walking the nodes of the graph. */

import type { Column, ColumnNode, ColumnUse, Frame, FrameNode, FrameUse, Origin } from "./graph.js";

export function once<Value>(compute: () => Value): () => Value {
  let cached: { value: Value } | null = null;
  return () => (cached ??= { value: compute() }).value;
}

/** It adds to the node itself, since a copy would run the node's getters. */
function withUses<Node extends object, Use>(
  node: Node,
  origin: Origin,
  uses: () => readonly Use[],
): Node & { origin: Origin; uses: readonly Use[] } {
  const placed = Object.assign(node, { origin });
  return Object.defineProperty(placed, "uses", { get: once(uses) }) as typeof placed & {
    uses: readonly Use[];
  };
}

export function makeColumn(
  node: ColumnNode & Pick<Column, "typeRule">,
  origin: Origin,
  uses: () => readonly ColumnUse[] = () => [],
): Column {
  return withUses(node, origin, uses);
}

export function makeFrame(
  node: FrameNode,
  origin: Origin,
  uses: () => readonly FrameUse[] = () => [],
): Frame {
  return withUses(node, origin, uses);
}

/** A choice that is worked out when it is first read. Every circle of the graph goes through one. */
export function lazyEither<Option>(options: () => readonly Option[]): {
  readonly kind: "either";
  readonly options: readonly Option[];
} {
  const known = once(options);
  return {
    kind: "either",
    get options() {
      return known();
    },
  };
}

/** All that can be reached from `starts`, those included, each once. */
export function reachable<Node>(
  starts: readonly Node[],
  next: (node: Node) => readonly Node[],
): Node[] {
  const nodes = new Set(starts);
  for (const node of nodes) for (const other of next(node)) nodes.add(other);
  return [...nodes];
}

export function partsOf(column: Column): readonly Column[] {
  switch (column.kind) {
    case "call":
    case "udf":
    case "opaque":
      return column.args;
    case "cast":
    case "alias":
      return [column.operand];
    case "lambda":
      return [column.body];
    case "many":
      return [column.item];
    case "either":
      return column.options;
    default:
      return [];
  }
}

export function allParts(column: Column): Column[] {
  return reachable([column], partsOf);
}

/** All that a Column may be. */
export function optionsOf(column: Column): Column[] {
  const all = reachable([column], (each) => (each.kind === "either" ? each.options : []));
  return all.filter(({ kind }) => kind !== "either");
}

export function frameOptionsOf(frame: Frame): Frame[] {
  const all = reachable([frame], (each) => (each.kind === "either" ? each.options : []));
  return all.filter(({ kind }) => kind !== "either");
}

/** The Column, if there is no doubt which it is. */
export function onlyOf(column: Column): Column | null {
  const [first = null, another] = optionsOf(column);
  return another ? null : first;
}

export function isCallOf(column: Column, names: readonly string[]): boolean {
  return column.kind === "call" && names.includes(column.name);
}

export function inputsOf(frame: Frame): readonly Frame[] {
  switch (frame.kind) {
    case "source":
      return [];
    case "opaque":
      return frame.inputs;
    case "either":
      return frame.options;
    case "join":
    case "union":
      return [frame.left, frame.right];
    default:
      return [frame.input];
  }
}

/** A Column, and the frame whose columns it reads. */
export interface Evaluated {
  readonly column: Column;
  readonly on: Frame;
}

/** The Columns that a step computes. */
export function columnsOf(step: Frame): Evaluated[] {
  const on = (frame: Frame, columns: readonly Column[]): Evaluated[] =>
    columns.map((column) => ({ column, on: frame }));
  switch (step.kind) {
    case "opaque":
      return on(step, step.columns);
    case "keep":
      return on(step.input, step.columns);
    case "filter":
      return on(step.input, [step.condition]);
    case "project":
      return on(step.input, step.items);
    case "extend":
      return step.entries.map(({ column }) => ({ column, on: step.input }));
    case "aggregate":
      return on(step.input, [...step.keys, ...step.items]);
    case "join":
      return on(bothSidesOf(step), step.condition ? [step.condition] : []);
    default:
      return [];
  }
}

/** What a join's condition sees, even where the result keeps the left side alone. */
export function bothSidesOf(join: Extract<Frame, { kind: "join" }>): Frame {
  const { left, right, keys, how, origin } = join;
  if (how !== null && !/semi|anti/.test(how)) return join;
  return makeFrame({ kind: "join", left, right, keys, how: "inner", condition: null }, origin);
}
