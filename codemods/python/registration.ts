/** A UDF that is registered for SQL, as a function written in SQL. */

import type { Creator } from "../../compiler/creator.js";
import { refuse } from "../../compiler/refusal.js";
import { isAtLeast, type Target } from "../../compiler/target.js";
import { toExpression } from "../../compiler/terms/expression.js";
import { findBuiltin } from "../../engine/builtins/registry.js";
import { bareSql, expressionToSql } from "../../engine/sql.js";
import * as T from "../../engine/types.js";
import { describeOccurrence } from "../../languages/occurrences.js";
import { placeOf, textOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import type { Registration, UdfSite } from "../../languages/python/udfs/site.js";
import { countRegistrations, pathsSharing } from "../../languages/python/udfs/sql/sessions.js";
import { writtenOutNote } from "../printing/written-out.js";
import { isSparkFunction } from "./imports/free-names.js";
import { assignmentOf } from "./placement.js";
import { stringLiteral } from "./print/literals.js";
import { wrapSql } from "./sql-wrapping.js";

export interface SqlFunction {
  /** The statement that registered the UDF. */
  readonly statement: Ast.Statement;
  /** The Python that creates the function, with text no wider than `width`. */
  print(width: number): string[];
  readonly assumptions: readonly string[];
}

/** Whether each call of the name in SQL is one of this UDF. */
export function checkRegisteredName(site: UdfSite, { name }: Registration): void {
  if (name === null || !/^[A-Za-z_]\w*$/.test(name))
    refuse("its name in SQL isn't a plain constant");
  if (findBuiltin(name.toLowerCase()) || isSparkFunction(name.toLowerCase())) {
    refuse(`it takes the name of Spark's own ${name}, which a function written in SQL can't`);
  }
  if (isRegisteredAgain(site, name)) {
    refuse(`${name} is registered more than once, and SQL can't replace a Python function`);
  }
}

export function checkSqlFunction({ sqlCalls }: Registration, target: Target): void {
  if (!isAtLeast(target.spark, "4.0")) {
    refuse("it is registered for SQL, and functions written in SQL need Spark 4.0 (see --spark)");
  }
  for (const { obstacle, node } of sqlCalls) if (obstacle !== null) refuse(obstacle, placeOf(node));
}

function isRegisteredAgain({ module }: UdfSite, name: string): boolean {
  const others = pathsSharing(module, name).map((path) => module.project.sources.read(path) ?? "");
  return countRegistrations([module.text, ...others].join("\n"), name) > 1;
}

export function planSqlFunction(
  site: UdfSite,
  registration: Registration,
  creator: Creator,
): SqlFunction {
  const { parent } = site.node;
  const statement = parent?.type === "Expr" ? parent : assignmentOf(site);
  if (!statement) refuse("it is registered for SQL within a larger expression");
  const parameters = [...creator.parameters];
  if (parameters.some(([, term]) => term.kind === "parameter" && term.variadic)) {
    refuse("a function written in SQL can't take any number of arguments");
  }
  if (new Set(parameters.map(([name]) => name.toLowerCase())).size < parameters.length) {
    refuse("SQL can't tell apart parameters whose names differ only in case");
  }
  for (const call of registration.sqlCalls) {
    if (call.arguments && call.arguments.length !== parameters.length) {
      refuse("its calls differ in their number of arguments", placeOf(call.node));
    }
  }

  const assumptions: string[] = [];
  const { sqlCalls, hiddenQuery } = registration;
  const { project, path } = site.module;
  const see = hiddenQuery ? ` (see ${describeOccurrence(project.sources, path, hiddenQuery)})` : "";
  const forbidden = "in ORDER BY, a generator or a lambda";
  if (sqlCalls.length === 0 || site.isCalledFromOutside) {
    const unread = hiddenQuery ? ", from a file or from a variable" : "";
    assumptions.push(`no query outside this project${unread} calls it ${forbidden}${see}`);
  } else if (hiddenQuery) {
    assumptions.push(
      `no query from a file or a variable calls it on other types, or ${forbidden}${see}`,
    );
  }
  const column = (name: string): string => expressionToSql({ kind: "column", name });
  const declared = parameters.map(([name, { types, type }]) => {
    const widest = widestOf(types);
    const ddl = T.typeToDdl(widest ?? widestOf(types.filter(T.isFloating)) ?? type);
    if (!widest) assumptions.push(`SQL passes ${name} as ${ddl}`);
    return `${column(name)} ${ddl}`;
  });
  const clauses = [
    `CREATE OR REPLACE TEMPORARY FUNCTION ${column(registration.name ?? "")}(${declared.join(", ")}) `,
    `RETURNS ${T.typeToDdl(creator.body.type)} `,
    `RETURN ${bareSql(toExpression(creator.body))}`,
  ];
  if (clauses.some((clause) => clause.includes("${")))
    refuse("Spark would read a name in it as a variable");
  if (clauses.join("").length > LONGEST_SQL) refuse("written in SQL, it would be too long to read");

  const session = textOf(registration.session);
  const print = (width: number): string[] => {
    const pieces = clauses.flatMap((clause) => wrapSql(clause, width - 2));
    const literals = pieces.map((piece) => stringLiteral(piece).text);
    return [...writtenOutNote(creator, "#"), `${session}.sql(`, ...literals, ")"];
  };
  return { statement, print, assumptions };
}

const LONGEST_SQL = 3000;

/** The type that all of these become with no change to the value that Python would see. */
function widestOf(types: readonly T.DataType[]): T.DataType | null {
  const [first] = types;
  if (!first || types.every((type) => T.sameType(type, first))) return first ?? null;
  if (types.every(T.isFloating)) return T.DOUBLE;
  if (types.every(T.isIntegral)) {
    return types.reduce((a, b) => (T.INTEGRAL_BITS[a.kind] >= T.INTEGRAL_BITS[b.kind] ? a : b));
  }
  const elements = types.flatMap((type) => (type.kind === "array" ? type.element : []));
  const element = elements.length === types.length ? widestOf(elements) : null;
  return element && T.arrayOf(element);
}
