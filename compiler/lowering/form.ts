/** The form that both languages lift a UDF into. Control flow means the same in both. */

import type { Place } from "../refusal.js";
import type { Comment } from "../terms/notes.js";
import type { Run } from "./run.js";
import type { Flavor, Value } from "./values.js";

/** A local variable or a parameter. Two with the same name in different scopes are two objects. */
export interface Local {
  readonly name: string;
}

export type Pattern =
  | { readonly kind: "local"; readonly local: Local }
  /** `rest` is the position of the target that takes a list of all the other items. */
  | { readonly kind: "unpack"; readonly targets: readonly Pattern[]; readonly rest: number | null };

export interface Argument {
  readonly value: Expression;
  readonly name?: string;
  /** `*items` or `...items`, and Python's `**mapping`. */
  readonly spread?: "items" | "mapping";
}

export type Expression = ExpressionNode & { readonly place: Place };

export type ExpressionNode =
  | { readonly kind: "constant"; readonly value: Value }
  | { readonly kind: "local"; readonly local: Local }
  /** Something outside the function. It is looked up only if it is reached, and may refuse. */
  | { readonly kind: "outer"; readonly evaluate: (run: Run) => Value }
  /** Evaluates the operands in order, and leaves the rest to the language. */
  | {
      readonly kind: "operation";
      readonly operator: string;
      readonly operands: readonly Expression[];
    }
  | { readonly kind: "member"; readonly object: Expression; readonly name: string }
  | { readonly kind: "call"; readonly callee: Expression; readonly args: readonly Argument[] }
  | {
      readonly kind: "conditional";
      readonly test: Expression;
      readonly then: Expression;
      readonly otherwise: Expression;
    }
  /** Gives one of its operands, and evaluates the right one only if the left doesn't decide. */
  | {
      readonly kind: "and" | "or";
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "sequence"; readonly flavor: Flavor; readonly items: readonly Argument[] }
  | { readonly kind: "function"; readonly definition: FunctionForm }
  /** Runs statements, then gives `result`: the walrus, `?.`, and comprehensions, which are loops. */
  | { readonly kind: "block"; readonly body: readonly Statement[]; readonly result: Expression }
  /** A construct with no translation. It is refused only if it is reached. */
  | { readonly kind: "unsupported"; readonly reason: string };

export type Statement = StatementNode & {
  readonly place: Place;
  readonly comments?: readonly Comment[];
};

export type StatementNode =
  | { readonly kind: "assign"; readonly target: Pattern; readonly value: Expression }
  | { readonly kind: "evaluate"; readonly value: Expression }
  | { readonly kind: "return"; readonly value: Expression }
  /** `error` is the name of its class. */
  | { readonly kind: "throw"; readonly error: string; readonly message: Expression | null }
  | { readonly kind: "rethrow" | "break" | "continue" }
  | {
      readonly kind: "if";
      readonly test: Expression;
      readonly then: readonly Statement[];
      readonly otherwise: readonly Statement[];
    }
  | {
      readonly kind: "for";
      readonly target: Pattern;
      readonly iterable: Expression;
      readonly body: readonly Statement[];
      /** Runs unless the loop was left by `break`. */
      readonly otherwise: readonly Statement[];
    }
  /** Unrolled, so it must be sure to end within a few rounds. */
  | { readonly kind: "while"; readonly test: Expression; readonly body: readonly Statement[] }
  /** A block that `break` leaves, as in a `switch`. */
  | { readonly kind: "breakable"; readonly body: readonly Statement[] }
  | {
      readonly kind: "try";
      readonly body: readonly Statement[];
      readonly handlers: readonly Handler[];
      /** Runs if the body threw nothing, outside the handlers' reach. */
      readonly otherwise: readonly Statement[];
    };

export interface Handler {
  /** Whether it catches an error of the named class. */
  readonly catches: (error: string) => boolean;
  readonly body: readonly Statement[];
}

export interface Parameter {
  readonly local: Local;
  readonly mode: "either" | "positional" | "named" | "rest" | "namedRest";
  /** Evaluated where the function is defined. */
  readonly fallback: Expression | null;
}

export interface FunctionForm {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** Every variable of its own, the parameters too. It may not assign any other. */
  readonly locals: ReadonlySet<Local>;
  readonly body: readonly Statement[];
  readonly place: Place;
  /** Whether its local names and comments belong in the creator. */
  readonly keepsComments: boolean;
}
