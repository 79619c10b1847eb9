import { observer } from "../observer.js";
import { type Place, Refusal } from "../refusal.js";
import type { Tools } from "../tools.js";
import { type Assumption, ASSUMPTIONS, type Target } from "../target.js";
import { FALSE, NULL, TRUE } from "../terms/build.js";
import { booleanOf, sampleOf } from "../terms/constants.js";
import type { Term } from "../terms/term.js";
import { Paths } from "./control-flow.js";
import { TypeFit } from "./type-fit.js";
import type { Arguments, Slot, Value, Frame, Statement, Semantics, Run } from "./model.js";

/** The parts of the lowering that a library, or an expression, calls back into. */
export interface Interpreter {
  execute(statements: readonly Statement[], frame: Frame | null, run: Run): void;
  call(callee: Value, args: Arguments, run: Run): Value;
  loop(iterable: Value, name: string, body: (item: Value) => void, run: Run): void;
}

export class SymbolicRun extends Paths implements Run {
  readonly target: Target;
  readonly fit = new TypeFit<Value>();
  readonly assumptions = new Set<string>();
  postponed: Refusal | null = null;
  place: Place | null = null;
  readonly readUnassigned = new Set<Slot>();
  handlers = 0;

  constructor(
    semantics: Semantics,
    tools: Tools,
    private readonly interpreter: Interpreter,
  ) {
    super(semantics, tools);
    this.target = tools.target;
  }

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

  mistyped(error: string, problem: string, ...operands: Value[]): never {
    this.fit.penalize();
    const mistyped = { problem, operands, context: this.fit.context(), place: this.place };
    if (this.handlers === 0) this.fit.onMistyped(mistyped);
    else this.fit.caught.push(mistyped);
    return this.leave({ kind: "throw", error, message: null, mistyped });
  }

  expect(isMet: boolean, ...operands: Value[]): void {
    this.fit.expectations.push({ place: this.place, operands, isMet });
  }

  misfit(clause: string): void {
    this.fit.verdict = "misfit";
    this.assume(clause);
  }

  assume(clause: string): void {
    this.assumptions.add(clause);
  }

  rely(assumption: Assumption): void {
    if (this.target.assumptions.has(assumption)) return;
    this.assume(`that ${ASSUMPTIONS[assumption]} (declare that with --assume ${assumption})`);
  }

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

  loop(iterable: Value, name: string, body: (item: Value) => void): void {
    this.interpreter.loop(iterable, name, body, this);
  }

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
