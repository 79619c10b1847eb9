/** Runs the code that the driver runs, before any row. */

import type { Value, Expression, Run } from "../../../compiler/lowering/model.js";
import { Refusal, refuse } from "../../../compiler/refusal.js";
import { integer } from "../../../compiler/terms/build.js";
import { describe } from "../library/classes.js";
import { sessionZone } from "../library/dates/idioms.js";
import { placeOf, textOf } from "../names/project.js";
import { externalName } from "./queries.js";
import type * as Ast from "../syntax/ast.js";
import { broadcastOf } from "./constants.js";
import { functionalEnum } from "./enums.js";
import { expressionAt, Lifter, statementAt } from "./lifter.js";

import { UnknownInput } from "../../../compiler/options.js";

/** An error on the driver would have stopped the job before any row, so no row's `try` may see it. */
export function onDriver(node: Ast.Node, compute: () => Value, run: Run): Value {
  const fail = (): never =>
    refuse(`\`${textOf(node).split("\n")[0] ?? ""}\` may raise an error`, placeOf(node));
  run.handlers++;
  try {
    return run.intercept(compute, () => true, fail);
  } finally {
    run.handlers--;
  }
}

/** The call of a function that only gives the expression. */
export function thunk(node: Ast.Node, lifter: Lifter, make: () => Expression): Expression {
  const definition = lifter.within(node, (locals) => {
    const body = [statementAt(node, { kind: "return", value: make() })];
    return {
      name: "<driver>",
      parameters: [],
      locals,
      body,
      place: placeOf(node),
      keepsComments: false,
    };
  });
  return expressionAt(node, {
    kind: "call",
    callee: expressionAt(node, { kind: "function", definition }),
    args: [],
  });
}

/** The calls on the driver that have a value, though no library entry. */
export function specialCall(
  node: Ast.Expression,
  valueOf: (node: Ast.Expression) => Value,
): Value | null {
  if (node.type !== "Call") return null;
  const [argument] = [...node.args, ...node.keywords.map((keyword) => keyword.value)];
  const isOfContext =
    node.func.type === "Attribute" &&
    node.func.attr === "broadcast" &&
    !externalName(node.func)?.includes("functions");
  if (isOfContext && argument) return broadcastOf(valueOf(argument));
  const readsZone =
    /\bconf\.get$/.test(textOf(node.func)) &&
    node.args.length === 1 &&
    argument?.type === "Constant" &&
    argument.value === "spark.sql.session.timeZone";
  if (readsZone) return sessionZone();
  return externalName(node.func) === "enum.Enum" ? functionalEnum(node) : null;
}

export function partOf(value: Value, path: readonly number[], run: Run): Value {
  return path.reduce((whole, position) => {
    if (whole.kind !== "sequence")
      refuse(`unpacking ${describe(whole)} outside the UDF has no translation`);
    return run.operate("[]", whole, integer(position));
  }, value);
}

/** Null if the values can't be worked out. */
export function attempt(compute: () => Value[] | null, run: Run): Value[] | null {
  const before = run.state;
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof Refusal) && !(error instanceof UnknownInput)) throw error;
    run.state = before;
    return null;
  }
}
