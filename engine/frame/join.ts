/** A hash join on the condition's equalities. The rest of it then tests each candidate pair. */

import { Analyzer } from "../analysis.js";
import { Call } from "../builtins/call.js";
import { coalesce } from "../builtins/conditional.js";
import { resolveComparison } from "../builtins/predicates.js";
import { fieldIndex } from "../builtins/shared/structs.js";
import { AnalysisError } from "../errors.js";
import { runFused } from "../execution/loops.js";
import { gather, read } from "../execution/vector.js";
import type { Table } from "../execution/vector.js";
import type { Expression } from "../expression.js";
import { inputNode } from "../resolved.js";
import type { Resolved } from "../resolved.js";
import type { Settings } from "../settings.js";
import { BOOLEAN, structOf } from "../types.js";
import type { StructField } from "../types.js";
import { groupRows, rowKey } from "./keys.js";
import {
  allColumns,
  columnAt,
  columnsAt,
  inputsOf,
  pick,
  project,
  renumbering,
  rewriter,
} from "./plan.js";
import type { Plan } from "./plan.js";

const JOIN_TYPES = {
  inner: "inner",
  cross: "inner",
  left: "left",
  left_outer: "left",
  right: "right",
  right_outer: "right",
  full: "full",
  outer: "full",
  full_outer: "full",
  semi: "semi",
  left_semi: "semi",
  anti: "anti",
  left_anti: "anti",
} as const;

export type JoinType = keyof typeof JOIN_TYPES;
type Kind = (typeof JOIN_TYPES)[JoinType];

/** Row numbers side by side. -1 stands for no row. */
type Pairs = readonly [left: number[], right: number[]];

const PAIRS_PER_BATCH = 1 << 18;

function kindOf(type: JoinType): Kind {
  if (Object.hasOwn(JOIN_TYPES, type)) return JOIN_TYPES[type];
  throw new AnalysisError(`The join type must be one of ${Object.keys(JOIN_TYPES).join(", ")}`);
}

function conjuncts(node: Resolved): Resolved[] {
  return node.kind === "lazy" && node.operator === "and" ? node.args.flatMap(conjuncts) : [node];
}

/** In batches, so that a join without equalities never holds all its candidates. */
function* candidates(leftKeys: Table, rightKeys: Table): Generator<Pairs> {
  const groups = groupRows(rightKeys);
  let pairs: Pairs = [[], []];
  for (let row = 0; row < leftKeys.length; row++) {
    if (leftKeys.vectors.some((vector) => read(vector, row) === null)) continue;
    for (const match of groups.get(rowKey(leftKeys, row)) ?? []) {
      pairs[0].push(row);
      pairs[1].push(match);
    }
    if (pairs[0].length < PAIRS_PER_BATCH) continue;
    yield pairs;
    pairs = [[], []];
  }
  yield pairs;
}

function withUnmatched([lefts, rights]: Pairs, lengths: readonly number[], kind: Kind): Pairs {
  const rowsWhere = (side: 0 | 1, isMatched: boolean): number[] => {
    const matched = new Set(side === 0 ? lefts : rights);
    const rows = Array.from({ length: lengths[side] ?? 0 }, (_, row) => row);
    return rows.filter((row) => matched.has(row) === isMatched);
  };
  if (kind === "semi" || kind === "anti") return [rowsWhere(0, kind === "semi"), []];
  const leftOnly = kind === "left" || kind === "full" ? rowsWhere(0, false) : [];
  const rightOnly = kind === "right" || kind === "full" ? rowsWhere(1, false) : [];
  return [
    lefts.concat(
      leftOnly,
      rightOnly.map(() => -1),
    ),
    rights.concat(
      leftOnly.map(() => -1),
      rightOnly,
    ),
  ];
}

/** `tests` are over the left columns followed by the right ones, and all must hold. */
function joinPlans(left: Plan, right: Plan, tests: readonly Resolved[], kind: Kind): Plan {
  const width = left.fields.length;
  const onRight = rewriter((n) => (n.kind === "input" ? inputNode(n.index - width, n.type) : n));
  const isLeft = (node: Resolved): boolean => inputsOf([node]).every((index) => index < width);
  const isRight = (node: Resolved): boolean => inputsOf([node]).every((index) => index >= width);
  const keys: readonly [Resolved[], Resolved[]] = [[], []];
  const residual = tests.filter((test) => {
    const sides = test.kind === "apply" && test.name === "=" ? test.args : [];
    const [leftKey, rightKey] = [sides.find(isLeft), sides.findLast(isRight)];
    if (!leftKey || !rightKey || leftKey === rightKey) return true;
    keys[0].push(leftKey);
    keys[1].push(onRight(rightKey));
    return false;
  });
  const keyIndexes = [...keys[0].keys()];
  const tested = inputsOf(residual);

  const run = (
    tables: readonly Table[],
    used: readonly number[],
    wanted: readonly number[],
  ): Table => {
    const [leftTable, rightTable] = tables as [Table, Table];
    const combine = ([lefts, rights]: Pairs, columns: readonly number[]): Table => {
      const side = (table: Table, rows: number[], onSide: (index: number) => boolean): Table => {
        const held = used.filter(onSide);
        const indexes = columns.filter(onSide).map((i) => keyIndexes.length + held.indexOf(i));
        return gather(pick(table, indexes), rows);
      };
      const first = side(leftTable, lefts, (index) => index < width).vectors;
      const second = side(rightTable, rights, (index) => index >= width).vectors;
      return { length: lefts.length, vectors: [...first, ...second] };
    };
    const matches: Pairs = [[], []];
    for (const pairs of candidates(pick(leftTable, keyIndexes), pick(rightTable, keyIndexes))) {
      const { vectors } = runFused(combine(pairs, tested), [], residual.map(renumbering(tested)));
      pairs[0].forEach((row, index) => {
        if (!vectors.every((vector) => read(vector, index))) return;
        matches[0].push(row);
        matches[1].push(pairs[1][index] as number);
      });
    }
    return combine(withUnmatched(matches, [leftTable.length, rightTable.length], kind), wanted);
  };

  return {
    kind: "operation",
    fields: kind === "semi" || kind === "anti" ? left.fields : [...left.fields, ...right.fields],
    prepare: (wanted) => {
      const used = [...new Set([...wanted, ...tested])];
      const fromLeft = columnsAt(
        left,
        used.filter((index) => index < width),
      );
      const fromRight = columnsAt(
        right,
        used.filter((i) => i >= width).map((i) => i - width),
      );
      return {
        label: `Join ${kind}`,
        inputs: [
          { plan: left, columns: [...keys[0], ...fromLeft] },
          { plan: right, columns: [...keys[1], ...fromRight] },
        ],
        run: (tables) => run(tables, used, wanted),
      };
    },
  };
}

export function joinOn(
  left: Plan,
  right: Plan,
  condition: Expression,
  type: JoinType,
  settings: Settings,
): Plan {
  const schema = structOf([...left.fields, ...right.fields]);
  const resolved = new Analyzer(schema, settings).resolve(condition);
  const test = rewriter((node) => {
    if (node.kind !== "udf") return node;
    throw new AnalysisError(`A join cannot call the UDF ${node.udf.name}: add its column first`);
  })(new Call("join", "custom", [resolved], settings).coerce(0, BOOLEAN));
  return joinPlans(left, right, conjuncts(test), kindOf(type));
}

/** The shared columns come first, and once. */
export function joinUsing(
  left: Plan,
  right: Plan,
  names: readonly string[],
  type: JoinType,
  settings: Settings,
): Plan {
  const kind = kindOf(type);
  const both = { ...left, fields: [...left.fields, ...right.fields] };
  const pairs = names.map((name) => [
    fieldIndex(structOf(left.fields), name, "column"),
    fieldIndex(structOf(right.fields), name, "column") + left.fields.length,
  ]);
  const calls = pairs.map((pair) => new Call("join", "custom", columnsAt(both, pair), settings));
  const tests = calls.map((call) => resolveComparison(call, "="));
  const joined = joinPlans(left, right, tests, kind);
  const shared = calls.map((call) =>
    kind === "full" ? coalesce.builtin.resolve(call) : call.arg(kind === "right" ? 1 : 0),
  );
  const others = [...allColumns(joined).keys()].filter((index) => !pairs.flat().includes(index));
  const nameAt = (index: number): string => (both.fields[index] as StructField).name;
  return project(
    joined,
    [...pairs.map(([index]) => nameAt(index as number)), ...others.map(nameAt)],
    [...shared, ...others.map((index) => columnAt(joined, index))],
  );
}
