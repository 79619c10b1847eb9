import type {
  Expression,
  FunctionForm,
  Local,
  Statement,
} from "../../../compiler/lowering/model.js";
import type { TS } from "../morph.js";
import type { Names } from "../project/names.js";
import type { FunctionNode } from "../syntax.js";

/** What lies outside the function being lifted. */
export interface Surroundings {
  readonly names: Names;
  /** The value of a name, or of `module.name`, that no function being lifted declares. */
  outer(node: TS.Expression): Expression;
  liftExpression(node: TS.Expression, scope: Scope): Expression;
  liftStatement(node: TS.Statement, scope: Scope): Statement[];
  liftFunction(node: FunctionNode, parent: Scope | null): FunctionForm;
}

/** The variables of one function. A block's variables are told apart by their symbols. */
export class Scope {
  readonly locals = new Set<Local>();
  readonly names: Names;
  private readonly bySymbol = new Map<TS.Symbol, Local>();

  constructor(
    readonly surroundings: Surroundings,
    readonly parent: Scope | null,
  ) {
    this.names = surroundings.names;
  }

  /** Lifts a part of a construct that is itself a part of expressions. */
  expression(node: TS.Expression): Expression {
    return this.surroundings.liftExpression(node, this);
  }

  statement(node: TS.Statement): Statement[] {
    return this.surroundings.liftStatement(node, this);
  }

  declare(name: TS.Identifier): Local {
    const symbol = this.names.symbolOf(name);
    const local = (symbol && this.bySymbol.get(symbol)) ?? { name: name.text };
    if (symbol) this.bySymbol.set(symbol, local);
    this.locals.add(local);
    return local;
  }

  temporary(name = ""): Local {
    const local = { name };
    this.locals.add(local);
    return local;
  }

  /** The variable that a name reads, if it is this function's own. */
  own(name: TS.Node): Local | undefined {
    const symbol = this.names.symbolOf(name);
    return symbol && this.bySymbol.get(symbol);
  }

  find(name: TS.Node): Local | undefined {
    return this.own(name) ?? this.parent?.find(name);
  }
}
