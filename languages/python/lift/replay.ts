/** Runs the statements that build a captured value, as if they were a function of their own. */

import type { Value, Expression } from "../../../compiler/lowering/model.js";
import { classOf } from "../library/classes.js";
import { variableOf } from "../names/project.js";
import type { Variable } from "../names/scopes.js";
import type { Setup } from "../names/setup.js";
import type * as Ast from "../syntax/ast.js";
import { findAll } from "../syntax/walk.js";
import { withoutNames } from "./constants.js";
import { assignmentAt, constantAt, expressionAt, type Lifter } from "./lifter.js";
import { liftBlock } from "./statements.js";

export function variablesOf(read: Ast.Name, { statements }: Setup): Set<Variable> {
  const names = statements.flatMap((statement) => findAll(statement, "Name"));
  return new Set([read, ...names.filter(({ ctx }) => ctx !== "load")].map(variableOf));
}

/** `first` is the value of the parameter, if the name is one. */
export function liftSetup(
  read: Ast.Name,
  { statements }: Setup,
  first: Value | null,
  lifter: Lifter,
): Expression {
  const local = lifter.localOf(read);
  const start = local && first ? [assignmentAt(read, local, constantAt(read, first))] : [];
  const body = [...start, ...liftBlock(statements, lifter)];
  return expressionAt(read, { kind: "block", body, result: lifter.expression(read) });
}

/** A fix for a function that was picked would leave the code that picks it without effect. */
export function isData(value: Value): boolean {
  if (value.kind === "sequence") return value.items.every(isData);
  if (value.kind === "mapping") return value.entries.flat().every(isData);
  return classOf(value) === "re.Pattern" || withoutNames(value) !== null;
}
