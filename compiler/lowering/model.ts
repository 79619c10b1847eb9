/**
 * The types that lowering works with. They are all defined by each other: a function is a value, its
 * form holds values, and a library's value is called with the run.
 */

import type { DataType } from "../../engine/types.js";
import type { Rows } from "../logic/diagram.js";
import type { Logic } from "../logic/logic.js";
import type { Place, Refusal } from "../refusal.js";
import type { Assumption, Target } from "../target.js";
import type { Comment, Notes } from "../terms/notes.js";
import type { Term } from "../terms/term.js";
import type { ClassFacts } from "../types/class-facts.js";
import type { Mistyped, TypeFit } from "./type-fit.js";

// What an expression evaluates to while a UDF is compiled.

/** A term is a value that Spark can hold. Its NULL is the language's `None` or `null`. */
export type Value = Term | Sequence | Collection | Mapping | Closure | Choice | Native;

/** An iterator is used up by its first reader. An array term is always a list. */
export type Flavor = "list" | "tuple" | "set" | "iterator";

/** A known number of items. */
export interface Sequence {
  readonly kind: "sequence";
  readonly flavor: Flavor;
  readonly items: readonly Value[];
  /** Source text that gives it where the creator stands, if it is a named constant. */
  readonly source?: string;
}

/** As many items as an array has elements. */
export interface Collection {
  readonly kind: "collection";
  readonly flavor: Flavor;
  /** Not NULL on the rows that get here. */
  readonly array: Term;
  /** The item for an element and its index from 0. It must not throw. */
  readonly item: (element: Term, index: Term) => Value;
  /** As for a `Native`. */
  readonly term?: Term;
}

/** A dictionary or an object with known, distinct keys. */
export interface Mapping {
  readonly kind: "mapping";
  readonly entries: readonly (readonly [key: Value, value: Value])[];
  readonly source?: string;
}

export interface Closure {
  readonly kind: "closure";
  readonly definition: FunctionForm;
  readonly fallbacks: ReadonlyMap<Local, Value>;
  readonly frame: Frame | null;
}

/** One call of a function. */
export interface Frame {
  readonly definition: FunctionForm;
  readonly parent: Frame | null;
  readonly slots: ReadonlyMap<Local, Slot>;
}

/** A variable of one call. What it holds is in the run's state. */
export interface Slot {
  /** Empty for one that the source doesn't name. */
  readonly name: string;
}

/** One of two values that no single term can hold, such as an int or a float. */
export interface Choice {
  readonly kind: "choice";
  /** Where it is NULL, the value is `otherwise`. */
  readonly when: Term;
  readonly then: Value;
  readonly otherwise: Value;
}

/** Anything else that a library needs: a built-in function, a module, a regex, a match. */
export interface Native {
  readonly kind: "native";
  /** What it is, for messages: `re.Pattern`. */
  readonly name: string;
  /** Arguments hold no `Choice`. */
  readonly call?: (args: Arguments, run: Run) => Value;
  readonly member?: (name: string, run: Run) => Value;
  /** One term that holds all of it, which `Semantics.fromTerm` knows. Branches and loops carry that. */
  readonly term?: Term;
  /** Joins it with another value, `when` choosing this one, or gives null to leave a `Choice`. */
  readonly merge?: (when: Term, other: Native) => Value | null;
}

export interface Arguments {
  readonly positional: readonly Value[];
  readonly named: ReadonlyMap<string, Value>;
}

// The form that both languages lift a UDF into. Control flow means the same in both.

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

// What a run knows at one point of the code, and the ways that rows have left before it.

/** Computed on first use, so that joining the branches of a dead variable costs and refuses nothing. */
export type Held = () => Value;

export interface State {
  readonly variables: ReadonlyMap<Slot, Held>;
  /** The rows that get here. */
  readonly rows: Rows;
}

export interface Thrown {
  readonly kind: "throw";
  readonly error: string;
  /** The text of an error thrown on purpose. Null for an accident, such as a NULL input. */
  readonly message: Term | null;
  /** Set where the operands' types alone are at fault. */
  readonly mistyped: Mistyped<Value> | null;
}

export type Outcome =
  | Thrown
  | { readonly kind: "return"; readonly value: Value }
  | { readonly kind: "break" | "continue" };

/** Exits are ordered: a row takes the first whose condition is TRUE. */
export interface Exit {
  readonly when: Term;
  readonly outcome: Outcome;
  readonly state: State;
}

/** Running some code on its own. `end` is null if no row gets to the end. */
export interface Trace {
  readonly exits: readonly Exit[];
  readonly end: { readonly value: Value; readonly state: State } | null;
}

/** Which rows get where: the variables and rows of the present path, and the exits that were taken. */
export interface ControlFlow {
  readonly semantics: Semantics;
  readonly logic: Logic;
  readonly notes: Notes;
  state: State;

  /** Whether the condition is TRUE on some row that gets here, as far as the logic can tell. */
  isPossible(condition: Term): boolean;
  isCertain(condition: Term): boolean;

  /** Tells the logic what a library knows to hold here. It prunes branches, and is never printed. */
  know(condition: Term): void;
  restrict(rows: Rows): void;
  read(slot: Slot): Value;
  write(slot: Slot, value: Value): void;
  hold(slot: Slot, held: Held): void;

  /** Applies `action` to each alternative of the values, so that it never meets a `Choice`. */
  each(values: readonly Value[], action: (plain: readonly Value[]) => Value): Value;

  /** Runs `then` on the rows where the test is TRUE and `otherwise` on the rest, and joins them. */
  branch(test: Term, then: () => Value, otherwise: () => Value): Value;

  /** Runs `body`, and lets the rows that leave it by a caught exit go on through `recover`. */
  intercept(
    body: () => Value,
    catches: (outcome: Outcome) => boolean,
    recover: (outcome: Outcome) => Value,
    afterwards?: (value: Value) => Value,
  ): Value;

  /** Runs `body` from `state`, and changes nothing here. */
  trace(body: () => Value, state?: State): Trace;
  leave(outcome: Outcome): never;
  throw(error: string): never;
}

/** Runs a UDF once on all rows together, with terms for values. A library entry reports to it. */
export interface Run extends ControlFlow {
  readonly target: Target;
  readonly fit: TypeFit<Value>;
  /** What the fix must assume, each a clause after "assumes". */
  readonly assumptions: Set<string>;
  /** A refusal that waits until the run has shown that these types work at all. */
  postponed: Refusal | null;
  /** Of the expression being evaluated. */
  place: Place | null;
  /** The variables that were read where they may have had no value. */
  readonly readUnassigned: Set<Slot>;
  /** How many `try` blocks are open. */
  handlers: number;

  /** The original throws `error` by accident where the condition is TRUE. */
  throwIf(condition: Term, error: string): void;

  /** The original throws on every row, because of the operands' types. That rules out a guessed type. */
  mistyped(error: string, problem: string, ...operands: Value[]): never;

  /** The code would go another way if the operands were of a type that it expects here. */
  expect(isMet: boolean, ...operands: Value[]): void;

  /** A result is of another type than declared. The fix is unsafe, and assumes `clause`. */
  misfit(clause: string): void;

  /** Makes the fix unsafe. */
  assume(clause: string): void;

  /** Makes the fix unsafe, unless the user has declared the assumption. */
  rely(assumption: Assumption): void;

  /** Refuses, but goes on with a value of the right type, since a guessed type may yet be ruled out. */
  refuseLater<V extends Value>(reason: string, standIn: V): V;
  execute(statements: readonly Statement[], frame: Frame | null): void;
  call(callee: Value, args: Arguments): Value;

  /** A `for` loop. The body keeps its state in slots, and may `leave` by break or continue. */
  loop(iterable: Value, name: string, body: (item: Value) => void): void;

  /** Hands on what an entry gave. After a postponed refusal that may be a stand-in. */
  fromLibrary(value: Value): Value;
  truth(value: Value): Term;
  operate(operator: string, ...operands: Value[]): Value;
}

/**
 * What a language's operators and values mean. No method is given a `Choice`: the run takes each
 * side in turn. A method reports with `run.throwIf` where the original would throw, and `refuse`s
 * what it doesn't know.
 *
 * Every term that it builds must be total: it may be NULL or wrong on rows that have thrown, but it
 * must not fail on any row. A built-in that can fail goes inside a `when` of its own.
 */
export interface Semantics {
  /** What a function gives that ends without `return`, and what a missing argument is, if allowed. */
  readonly nothing: Value;
  /** Whether a call may pass too few or too many arguments. */
  readonly looseCalls: boolean;
  /** The flavor of the sequence that a rest parameter gets. */
  readonly restFlavor: Flavor;
  readonly classes: ClassFacts;

  /** A condition that is TRUE where the value counts as true. */
  truth(value: Value, run: Run): Term;
  operate(operator: string, operands: readonly Value[], run: Run): Value;
  member(object: Value, name: string, run: Run): Value;
  /** Calls a value that is neither a closure nor a callable `Native`. */
  call(callee: Value, args: Arguments, run: Run): Value;
  iterate(value: Value, run: Run): Sequence | Collection;
  /** The values for `count` targets, of which the one at `rest` takes a list. */
  unpack(value: Value, count: number, rest: number | null, run: Run): readonly Value[];

  /** Whether a value of either type may be held in the wider one with no change in behaviour. */
  areAlike(a: DataType, b: DataType): boolean;
  /** The value as one term from which `fromTerm` gets it back, or null if there is none. */
  toTerm(value: Value): Term | null;
  /** The value for a term that is an element, a field or a state of a loop. */
  fromTerm(term: Term): Value;
  /** The message of an error that the UDF throws on purpose, as text. */
  describeError(error: string, message: Value | null, run: Run): Term;
  /**
   * What Spark makes of a returned value, as a term that a plain cast takes to the declared type.
   * It calls `run.misfit` for a value of another type than declared.
   */
  conform(value: Value, declared: DataType, run: Run): Term;
}
