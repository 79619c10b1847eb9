import { allBuiltins } from "../../../engine/builtins/registry.js";
import type { Builtin } from "../../../engine/builtins/registry.js";
import type { Expression } from "../../../engine/expression.js";
import { parseExpression } from "../../../engine/sql-parser.js";
import { childrenOf } from "../../../engine/traversal.js";
import { POOLS } from "./edges.js";
import type { Pool } from "./edges.js";

export interface Case {
  readonly text: string;
  readonly builtin: Builtin | undefined;
  readonly expression: Expression;
  readonly columns: readonly Pool[];
  /** For each column, the index of its value. Every combination is there. */
  readonly rows: readonly (readonly number[])[];
}

const ATOMIC_SOURCES = "bool tiny int long float double decimal wide numeral bytes date time".split(
  " ",
);
const ATOMIC_TARGETS =
  "boolean tinyint smallint int bigint float double decimal(5,2) string binary date timestamp".split(
    " ",
  );

const OTHER_CASTS = [
  "datetext AS date",
  "datetext AS timestamp",
  "text AS binary",
  "short AS tinyint",
  "double AS decimal(38,18)",
  "numeral AS decimal(20,0)",
  ...["texts", "doubles", "nested", "dict", "pairs"].map((column) => `${column} AS string`),
  "ints AS array<tinyint>",
  "texts AS array<int>",
  "dict AS map<string,double>",
  "dict AS map<int,int>",
  "pair AS struct<a:binary,b:string>",
  "ints AS int",
  "NULL AS array<date>",
];

/** What the optimizer computes in doubles, though its type is bigint. */
const WITHOUT_BIGINTS = [
  "int * CAST(int2 AS bigint)",
  "int - 3L * short",
  "floor(double)",
  "ceil(float)",
].flatMap((sql) => [
  `${sql} <= 25`,
  ...["double", "int", "string"].map((type) => `CAST(${sql} AS ${type})`),
]);

const SYNTAX = [
  "CASE WHEN bool THEN int WHEN bool2 THEN 1.5D END",
  "CASE WHEN bool THEN decimal ELSE long END",
  "CASE WHEN bool THEN part ELSE index END",
  "CASE WHEN index <> 0 THEN 10 DIV index ELSE raise_error('zero') END",
  "CASE WHEN int THEN 1 END",
  "CASE WHEN bool THEN pair ELSE named_struct('s', 'x', 'n', 1L) END",
  "pair.S",
  "pairs.n",
  "dict.a",
  "struct(index, 1, part AS p)",
  "struct(1Y, 2S, -3L, 1.50, 1e3, 0.1F, 1e2BD, X'ff', DATE '2024-01-05', '\\u00e9\\n\\'')",
];

export function nodesOf(expression: Expression): Expression[] {
  return [expression, ...childrenOf(expression).flatMap(nodesOf)];
}

function caseOf(text: string, builtin?: Builtin): Case {
  const expression = parseExpression(text);
  const names = new Set(nodesOf(expression).flatMap((n) => (n.kind === "column" ? [n.name] : [])));
  const columns = [...names].map((name) => {
    const pool = POOLS.find((candidate) => candidate.name === name);
    if (!pool) throw new Error(`The case ${text} uses ${name}, which is not a column in edges.ts`);
    return pool;
  });
  const rows = columns.reduce<number[][]>(
    (partial, { values }) => partial.flatMap((row) => values.map((_, index) => [...row, index])),
    [[]],
  );
  return { text, builtin, expression, columns, rows };
}

export function allCases(): Case[] {
  const atomic = ATOMIC_SOURCES.flatMap((from) => ATOMIC_TARGETS.map((to) => `${from} AS ${to}`));
  const casts = [...atomic, ...OTHER_CASTS].flatMap((cast) => [
    `CAST(${cast})`,
    `TRY_CAST(${cast})`,
  ]);
  return [
    ...allBuiltins().flatMap((builtin) => builtin.cases.map((text) => caseOf(text, builtin))),
    ...[...casts, ...WITHOUT_BIGINTS, ...SYNTAX].map((text) => caseOf(text)),
  ];
}
