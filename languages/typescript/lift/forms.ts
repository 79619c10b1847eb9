/** Constructors of the compiler's form, for the code at one place. */

import type {
  Value,
  Expression,
  ExpressionNode,
  Local,
  Statement,
  StatementNode,
} from "../../../compiler/lowering/model.js";
import type { Place } from "../../../compiler/refusal.js";
import { text } from "../../../compiler/terms/build.js";
import { numberTerm, UNDEFINED } from "../library/values.js";
import type { TS } from "../morph.js";
import { placeOf } from "../syntax.js";

export class Forms {
  readonly place: Place;

  constructor(node: TS.Node) {
    this.place = placeOf(node);
  }

  expression(node: ExpressionNode): Expression {
    return { ...node, place: this.place };
  }

  statement(node: StatementNode): Statement {
    return { ...node, place: this.place };
  }

  constant(value: Value): Expression {
    return this.expression({ kind: "constant", value });
  }

  /** A constant that Spark may be unable to hold, which matters only if it is reached. */
  lazy(evaluate: () => Value): Expression {
    return this.expression({ kind: "outer", evaluate });
  }

  text(value: string): Expression {
    return this.lazy(() => text(value));
  }

  number(value: number): Expression {
    return this.constant(numberTerm(value));
  }

  undefined(): Expression {
    return this.constant(UNDEFINED);
  }

  local(local: Local): Expression {
    return this.expression({ kind: "local", local });
  }

  operate(operator: string, ...operands: Expression[]): Expression {
    return this.expression({ kind: "operation", operator, operands });
  }

  conditional(test: Expression, then: Expression, otherwise: Expression): Expression {
    return this.expression({ kind: "conditional", test, then, otherwise });
  }

  /** Its items may each be one of several values, which an operand may not. */
  list(items: readonly Expression[]): Expression {
    return this.expression({
      kind: "sequence",
      flavor: "list",
      items: items.map((value) => ({ value })),
    });
  }

  block(body: readonly Statement[], result: Expression): Expression {
    return this.expression({ kind: "block", body, result });
  }

  unsupported(reason: string): Expression {
    return this.expression({ kind: "unsupported", reason });
  }

  assign(local: Local, value: Expression): Statement {
    return this.statement({ kind: "assign", target: { kind: "local", local }, value });
  }

  evaluate(value: Expression): Statement {
    return this.statement({ kind: "evaluate", value });
  }

  if(
    test: Expression,
    then: readonly Statement[],
    otherwise: readonly Statement[] = [],
  ): Statement {
    return this.statement({ kind: "if", test, then, otherwise });
  }

  refuse(reason: string): Statement {
    return this.evaluate(this.unsupported(reason));
  }
}
