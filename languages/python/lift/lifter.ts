/** What lifting one outermost function keeps track of, and constructors of the form's nodes. */

import type {
  Arguments,
  Value,
  Expression,
  ExpressionNode,
  Local,
  Statement,
  StatementNode,
  Run,
} from "../../../compiler/lowering/model.js";
import { placeOf, variableOf } from "../names/project.js";
import type { Variable } from "../names/scopes.js";
import type * as Ast from "../syntax/ast.js";
import { isWithin } from "../syntax/walk.js";

export interface Surroundings {
  /** The value of a name, or of a chain of attributes on one, that the lifted code doesn't bind. */
  capture(reference: Ast.Name | Ast.Attribute, run: Run): Value;
  /** The `self` of a bound method, which is captured like an outer name. */
  readonly receiver: Ast.Parameter | null;
  /** The UDF's own function, whose arguments and comments are its alone. */
  readonly entry: Ast.Node | null;
}

/** The entry points of the lifting, through which each construct lifts its parts. */
export interface Grammar {
  expression(node: Ast.Expression, lifter: Lifter): Expression;
  block(statements: readonly Ast.Statement[], lifter: Lifter): Statement[];
}

export class Lifter {
  /** The variables of each open function, innermost last. */
  private readonly open: { node: Ast.Node; locals: Set<Local> }[] = [];
  private readonly locals = new Map<Variable, Local>();

  constructor(
    private readonly grammar: Grammar,
    readonly root: Ast.Node,
    readonly surroundings: Surroundings,
    /** Variables from outside the root that the outermost function takes for its own. */
    private readonly adopted: ReadonlySet<Variable> = new Set(),
  ) {}

  expression(node: Ast.Expression): Expression {
    return this.grammar.expression(node, this);
  }

  block(statements: readonly Ast.Statement[]): Statement[] {
    return this.grammar.block(statements, this);
  }

  /** Runs `lift` for a function's body. The set fills with its variables as they are met. */
  within<Result>(node: Ast.Node, lift: (locals: ReadonlySet<Local>) => Result): Result {
    const locals = new Set<Local>();
    this.open.push({ node, locals });
    try {
      return lift(locals);
    } finally {
      this.open.pop();
    }
  }

  /** Null for a name that is bound outside the lifted code, or by an import. */
  localOf(name: Ast.Name): Local | null {
    const variable = variableOf(name);
    const known = this.locals.get(variable);
    if (known) return known;
    const isImport =
      variable.stores.length > 0 &&
      variable.stores.every((store) => store.parent?.type === "Alias");
    const isReceiver =
      variable.stores.length === 1 && variable.stores[0]?.parent === this.surroundings.receiver;
    const owner = this.adopted.has(variable)
      ? this.open[0]
      : this.open.findLast(({ node }) => isWithin(variable.scope.node, node));
    if (!owner || isImport || isReceiver) return null;
    const local = { name: name.id };
    owner.locals.add(local);
    this.locals.set(variable, local);
    return local;
  }

  temporary(): Local {
    const local = { name: "" };
    this.open.at(-1)?.locals.add(local);
    return local;
  }
}

export function expressionAt(node: Ast.Node, expression: ExpressionNode): Expression {
  return { ...expression, place: placeOf(node) };
}

export function statementAt(node: Ast.Node, statement: StatementNode): Statement {
  return { ...statement, place: placeOf(node) };
}

export function constantAt(node: Ast.Node, value: Value): Expression {
  return expressionAt(node, { kind: "constant", value });
}

export function localAt(node: Ast.Node, local: Local): Expression {
  return expressionAt(node, { kind: "local", local });
}

export function operationAt(
  node: Ast.Node,
  operator: string,
  ...operands: Expression[]
): Expression {
  return expressionAt(node, { kind: "operation", operator, operands });
}

export function assignmentAt(node: Ast.Node, local: Local, value: Expression): Statement {
  return statementAt(node, { kind: "assign", target: { kind: "local", local }, value });
}

export function unsupportedAt(node: Ast.Node, reason: string): Expression {
  return expressionAt(node, { kind: "unsupported", reason });
}

export function refusalAt(node: Ast.Node, reason: string): Statement {
  return statementAt(node, { kind: "evaluate", value: unsupportedAt(node, reason) });
}

export function nativeFunction(call: (args: Arguments, run: Run) => Value): Value {
  return { kind: "native", name: "function", call };
}

/** Applies a step of our own to the values of some expressions. */
export function stepAt(
  node: Ast.Node,
  operands: readonly Expression[],
  step: (values: readonly Value[], run: Run) => Value,
): Expression {
  const callee = constantAt(
    node,
    nativeFunction((args, run) => step(args.positional, run)),
  );
  return expressionAt(node, { kind: "call", callee, args: operands.map((value) => ({ value })) });
}
