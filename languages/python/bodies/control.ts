/** Questions about the tests in a function, and the ways out of it. */
import { callTaking } from "../names/arguments.js";
import { textOf, variableOf } from "../names/project.js";
import type { Variable } from "../names/scopes.js";
import type * as Ast from "../syntax/ast.js";
import { findAll, isFunction, isWithin, returnedExpressions, walk } from "../syntax/walk.js";

/** Whether a block may run to its end. */
export function fallsThrough(block: readonly Ast.Statement[]): boolean {
  return block.every((statement) => {
    switch (statement.type) {
      case "Return":
      case "Raise":
        return false;
      case "If":
        return fallsThrough(statement.body) || fallsThrough(statement.orelse);
      case "With":
        return fallsThrough(statement.body);
      case "Try":
        return (
          fallsThrough([...statement.body, ...statement.orelse]) ||
          statement.handlers.some(({ body }) => fallsThrough(body))
        );
      default:
        return true;
    }
  });
}

export function isGenerator(fn: Ast.FunctionNode): boolean {
  let yields = false;
  walk(fn, (node) => {
    yields ||= node.type === "Yield" || node.type === "YieldFrom";
    return node === fn || !isFunction(node);
  });
  return yields;
}

/** One run of a function, with those of its parameters that are the same on every row. */
export interface Run {
  readonly fn: Ast.FunctionNode;
  readonly settings: ReadonlySet<Ast.Node>;
}

export function readsRow(expression: Ast.Node, { fn, settings }: Run): boolean {
  return findAll(expression, "Name").some((name) => {
    const { scope, stores } = variableOf(name);
    return isWithin(scope.node, fn) && !stores.every(({ parent }) => settings.has(parent ?? name));
  });
}

/** Whether a setting picks what the function returns, so that one UDF sees only some results. */
export function isSwitchedBySetting(run: Run): boolean {
  const returned = returnedExpressions(run.fn).flatMap((each) => each ?? []);
  const names = new Set(returned.flatMap((each) => findAll(each, "Name")).map(({ id }) => id));
  const givesResult = (branching: Ast.Node): boolean =>
    branching.type === "IfExp" ||
    findAll(branching, "Return").length > 0 ||
    findAll(branching, "Name").some(({ ctx, id }) => ctx === "store" && names.has(id));
  let isSwitched = false;
  walk(run.fn, (node) => {
    const isBranching = node.type === "If" || node.type === "IfExp";
    const test = isBranching ? node.test : node.type === "Match" ? node.subject : null;
    isSwitched ||= test !== null && !readsRow(test, run) && givesResult(node);
  });
  return isSwitched;
}

/** Whether the code asks for the class of a variable, and so may treat each in its own way. */
export function isClassTested({ loads }: Variable): boolean {
  return loads.some((load) => {
    const callee = callTaking(load)?.func;
    if (callee?.type === "Name") return /^(isinstance|type|hasattr)$/.test(callee.id);
    return load.parent?.type === "Match";
  });
}

/** Whether a test may keep a placeholder, such as `-1` or `""`, from going any further. */
export function isPlaceholder(constant: Ast.Node, { loads }: Variable): boolean {
  const text = textOf(constant);
  const isFalsy = /^(0|""|''|False|\[\]|\{\}|\(\))$/.test(text);
  return loads.some((load) => {
    const { parent } = load;
    if (parent?.type === "Compare")
      return [parent.left, ...parent.comparators].some((each) => textOf(each) === text);
    const isTest =
      parent?.type === "If" ||
      parent?.type === "BoolOp" ||
      (parent?.type === "IfExp" && parent.test === load) ||
      (parent?.type === "UnaryOp" && parent.op === "not");
    return isFalsy && isTest;
  });
}
