import { observer } from "../observer.js";
import { type Place, Refusal } from "../refusal.js";
import type { Tools } from "../simplify/simplify.js";
import { type Assumption, ASSUMPTIONS, type Target } from "../target.js";
import { FALSE, NULL, TRUE } from "../terms/build.js";
import { booleanOf, sampleOf } from "../terms/constants.js";
import type { Term } from "../terms/term.js";
import { ControlFlow } from "./control-flow.js";
import type { Statement } from "./form.js";
import type { Semantics } from "./semantics.js";
import { TypeFit } from "./type-fit.js";
import type { Arguments, Slot, Value, Frame } from "./values.js";

/** The parts of the lowering that a library, or an expression, calls back into. */
export interface Interpreter {
  execute(statements: readonly Statement[], frame: Frame | null, run: Run): void;
  call(callee: Value, args: Arguments, run: Run): Value;
  loop(iterable: Value, name: string, body: (item: Value) => void, run: Run): void;
}

/** Runs a UDF once on all rows together, with terms for values. A library entry reports to it. */
export class Run extends ControlFlow {
  readonly target: Target;
  readonly fit = new TypeFit();

  /** What the fix must assume, each a clause after "assumes". */
  readonly assumptions = new Set<string>();
  /** A refusal that waits until the run has shown that these types work at all. */
  postponed: Refusal | null = null;
  /** Of the expression being evaluated. */
  place: Place | null = null;
  /** The variables that were read where they may have had no value. */
  readonly readUnassigned = new Set<Slot>();
  /** How many `try` blocks are open. */
  handlers = 0;

  constructor(
    semantics: Semantics,
    tools: Tools,
    private readonly interpreter: Interpreter,
  ) {
    super(semantics, tools);
    this.target = tools.target;
  }

  /** The original throws `error` by accident where the condition is TRUE. */
  throwIf(condition: Term, error: string): void {
    // An edit that makes the original throw on every row matters only where that is caught.
    if (this.handlers === 0 && sampleOf(condition) === FALSE) return;
    const constant = booleanOf(condition);
    if (constant === false) return;
    this.leaveIf(constant ? TRUE : condition, {
      kind: "throw",
      error,
      message: null,
      mistyped: null,
    });
  }

  /** The original throws on every row, because of the operands' types. That rules out a guessed type. */
  mistyped(error: string, problem: string, ...operands: Value[]): never {
    this.fit.penalize();
    const mistyped = { problem, operands, context: this.fit.context(), place: this.place };
    const outcome = { kind: "throw", error, message: null, mistyped } as const;
    if (this.handlers === 0) this.fit.onMistyped({ when: TRUE, outcome, state: this.state });
    else this.fit.caught.push(mistyped);
    return this.leave(outcome);
  }

  /** The code would go another way if the operands were of a type that it expects here. */
  expect(isMet: boolean, ...operands: Value[]): void {
    this.fit.expectations.push({ place: this.place, operands, isMet });
  }

  /** A result is of another type than declared. The fix is unsafe, and assumes `clause`. */
  misfit(clause: string): void {
    this.fit.verdict = "misfit";
    this.assume(clause);
  }

  /** Makes the fix unsafe. */
  assume(clause: string): void {
    this.assumptions.add(clause);
  }

  /** Makes the fix unsafe, unless the user has declared the assumption. */
  rely(assumption: Assumption): void {
    if (this.target.assumptions.has(assumption)) return;
    this.assume(`that ${ASSUMPTIONS[assumption]} (declare that with --assume ${assumption})`);
  }

  /** Refuses, but goes on with a value of the right type, since a guessed type may yet be ruled out. */
  refuseLater<V extends Value>(reason: string, standIn: V): V {
    this.postponed ??= new Refusal(reason, this.place);
    return standIn;
  }

  execute(statements: readonly Statement[], frame: Frame | null): void {
    this.interpreter.execute(statements, frame, this);
  }

  call(callee: Value, args: Arguments): Value {
    return this.interpreter.call(callee, args, this);
  }

  /** A `for` loop. The body keeps its state in slots, and may `leave` by break or continue. */
  loop(iterable: Value, name: string, body: (item: Value) => void): void {
    this.interpreter.loop(iterable, name, body, this);
  }

  /** Hands on what an entry gave. After a postponed refusal that may be a stand-in. */
  fromLibrary(value: Value): Value {
    if (!this.postponed) observer?.computed(value);
    return value;
  }

  truth(value: Value): Term {
    return this.each([value], ([only = NULL]) => this.semantics.truth(only, this)) as Term;
  }

  operate(operator: string, ...operands: Value[]): Value {
    return this.each(operands, (plain) =>
      this.fromLibrary(this.semantics.operate(operator, plain, this)),
    );
  }
}
