/**
 * One pass over a lifted body, which lists the operations that a row meets if all its inputs are
 * present and true. It stops at the first step that such rows may take in different ways, so all
 * that it lists is reached, outside any `try`.
 */

import type { Closure, Value, Expression, Local, Statement, Run } from "../lowering/model.js";
import { UnknownInput } from "../options.js";
import { type Place, Refusal, Stackless } from "../refusal.js";
import { NULL } from "../terms/build.js";
import type { ClassFacts, Inferred } from "./class-facts.js";

const DEEPEST_CALL = 4;

/** A value whose class follows from those of the inputs. */
export interface Operand {
  /** The positions of the inputs that it is made from. */
  readonly inputs: readonly number[];
  readonly isInput?: boolean;
  /** Where it is the same on every row. */
  readonly value?: Value;
  readonly truth?: boolean;
}

export interface Operation extends Operand {
  readonly operands: readonly Operand[];
  readonly place: Place;
  infer(classes: readonly string[]): Inferred;
}

export interface Operations {
  /** In the order in which they run. */
  readonly all: readonly Operation[];
  /** What the row returns, if the pass got there and the other rows do next to nothing. */
  readonly result: Operand | null;
}

type Variables = Map<Local, Operand>;

class Stop extends Stackless {}

function stop(): never {
  throw new Stop("the rows may part here");
}

/** `run` only looks up what the body reads from around it. */
export function operationsOf(
  body: Closure,
  inputs: ReadonlyMap<Local, number>,
  facts: ClassFacts,
  run: Run,
): Operations {
  const walk = new Walk(facts, run);
  const variables: Variables = new Map();
  for (const [local, i] of inputs)
    variables.set(local, { inputs: [i], isInput: true, truth: true });
  try {
    const result = walk.block(body.definition.body, variables);
    return { all: walk.operations, result: walk.hasLeftWork ? null : result };
  } catch (error) {
    const isEnd = [Stop, Refusal, UnknownInput].some((kind) => error instanceof kind);
    if (!isEnd) throw error;
    return { all: walk.operations, result: null };
  }
}

class Walk {
  readonly operations: Operation[] = [];
  /** Whether the row returned ahead of statements that do something for other rows. */
  hasLeftWork = false;
  private depth = 0;

  constructor(
    private readonly facts: ClassFacts,
    private readonly run: Run,
  ) {}

  /** What the statements return, or null if the row goes on after them. */
  block(statements: readonly Statement[], variables: Variables): Operand | null {
    for (const [i, statement] of statements.entries()) {
      const result = this.statement(statement, variables);
      if (!result) continue;
      this.hasLeftWork ||= !statements.slice(i + 1).every(isIdle);
      return result;
    }
    return null;
  }

  private statement(statement: Statement, variables: Variables): Operand | null {
    if (statement.kind === "return") return this.expression(statement.value, variables);
    if (statement.kind === "assign" && statement.target.kind === "local") {
      variables.set(statement.target.local, this.expression(statement.value, variables));
      return null;
    }
    if (statement.kind !== "if") return stop();
    const { test, then, otherwise } = statement;
    const [taken, other] = this.truth(test, variables) ? [then, otherwise] : [otherwise, then];
    return other.every(isIdle) ? this.block(taken, variables) : stop();
  }

  private truth(test: Expression, variables: Variables): boolean {
    return this.expression(test, variables).truth ?? stop();
  }

  private expression(node: Expression, variables: Variables): Operand {
    const { facts, run } = this;
    const visit = (part: Expression): Operand => this.expression(part, variables);
    switch (node.kind) {
      case "constant":
        return constant(node.value);
      case "outer":
        return constant(run.trace(() => node.evaluate(run)).end?.value ?? stop());
      case "local":
        return variables.get(node.local) ?? stop();
      case "operation":
        return this.operation(node.operator, node.operands.map(visit), node.place);
      case "member":
        return this.add([visit(node.object)], node.place, ([object = ""]) =>
          facts.member(object, node.name),
        );
      case "call": {
        const callee = visit(node.callee);
        const args = node.args.map((arg) => (arg.name || arg.spread ? stop() : visit(arg.value)));
        if (callee.value?.kind === "closure") return this.inline(callee.value, args);
        return this.add([callee, ...args], node.place, ([first = "", ...rest]) =>
          facts.call(first, rest),
        );
      }
      case "conditional": {
        const { test, then, otherwise } = node;
        const [taken, other] = this.truth(test, variables) ? [then, otherwise] : [otherwise, then];
        return isPlain(other) ? visit(taken) : stop();
      }
      case "and":
      case "or": {
        const left = visit(node.left);
        if ((left.truth ?? stop()) === (node.kind === "and")) return visit(node.right);
        return isPlain(node.right) ? left : stop();
      }
      default:
        return stop();
    }
  }

  private operation(operator: string, operands: readonly Operand[], place: Place): Operand {
    const { facts } = this;
    const [first, second] = operands;
    const isPresent = facts.nullTests[operator];
    if (first?.isInput && second?.value === NULL && isPresent !== undefined)
      return { inputs: first.inputs, truth: isPresent };
    if (operator === facts.negation && first?.truth !== undefined)
      return { inputs: first.inputs, truth: !first.truth };
    return this.add(operands, place, (classes) => facts.operation(operator, classes));
  }

  private inline({ definition }: Closure, args: readonly Operand[]): Operand {
    const { parameters, body } = definition;
    if (parameters.length !== args.length || ++this.depth > DEEPEST_CALL) stop();
    const variables: Variables = new Map();
    parameters.forEach(({ local, mode }, i) => {
      variables.set(local, ((mode === "either" || mode === "positional") && args[i]) || stop());
    });
    const result = this.block(body, variables) ?? stop();
    this.depth--;
    return result;
  }

  private add(operands: readonly Operand[], place: Place, infer: Operation["infer"]): Operand {
    const inputs = [...new Set(operands.flatMap((operand) => operand.inputs))];
    const operation = { inputs, operands, place, infer };
    this.operations.push(operation);
    return operation;
  }
}

function constant(value: Value): Operand {
  return value.kind === "parameter" ? stop() : { inputs: [], value };
}

/** It does nothing that depends on a type, so the pass may leave it out. */
function isIdle(statement: Statement): boolean {
  if (statement.kind === "throw") return !statement.message || isPlain(statement.message);
  if (statement.kind === "assign")
    return statement.target.kind === "local" && isPlain(statement.value);
  return statement.kind === "return" && isPlain(statement.value);
}

function isPlain(node: Expression): boolean {
  if (node.kind === "sequence") return node.items.length === 0;
  return node.kind === "constant" || node.kind === "outer" || node.kind === "local";
}
