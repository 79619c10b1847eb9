import { spend } from "../budget.js";
import { ALL, NONE, type Rows } from "../logic/diagram.js";
import type { Logic } from "../logic/logic.js";
import { type Place, Refusal } from "../refusal.js";
import type { Tools } from "../simplify/simplify.js";
import { type Assumption, ASSUMPTIONS, type Target } from "../target.js";
import { and, fails, NULL, TRUE } from "../terms/build.js";
import { booleanOf } from "../terms/constants.js";
import type { Notes } from "../terms/notes.js";
import type { Term } from "../terms/term.js";
import { merge } from "./merge.js";
import type { Semantics } from "./semantics.js";
import {
  type Exit,
  type Held,
  lazily,
  type Outcome,
  PATH_ENDED,
  type State,
  UNASSIGNED,
  type Mistyped,
} from "./state.js";
import { type Arguments, isTerm, type Slot, type Value } from "./values.js";

/** Running some code on its own. `end` is null if no row gets to the end. */
export interface Trace {
  readonly exits: readonly Exit[];
  readonly end: { readonly value: Value; readonly state: State } | null;
}

/** The parts of the lowering that a library calls back into. */
export interface Interpreter {
  call(callee: Value, args: Arguments, run: Run): Value;
  loop(iterable: Value, name: string, body: (item: Value) => void, run: Run): void;
}

/** A place where the code expects a type of its operands, and whether they had it. */
export interface Expectation {
  readonly place: Place | null;
  readonly operands: readonly Value[];
  readonly isMet: boolean;
}

/** Runs a UDF once on all rows together, with terms for values. */
export class Run {
  readonly logic: Logic;
  readonly notes: Notes;
  readonly target: Target;

  /** What the fix must assume, each a clause after "assumes". */
  readonly assumptions = new Set<string>();
  /** Why the inputs' types are an unlikely guess, if they are. */
  doubt: "unlikely" | "misfit" | null = null;
  /** How many signs there are that other types would suit the code better. It only ranks guesses. */
  oddities = 0;
  /** A result is of another type than declared, though one that Spark converts in only one way. */
  isConverted = false;
  /** What the code tests for or looks up. Where no guessed type meets one, the real type may be another. */
  readonly expectations: Expectation[] = [];
  /** The type errors that arose within a `try`. */
  readonly caught: Mistyped[] = [];
  /** A refusal that waits until the run has shown that these types work at all. */
  postponed: Refusal | null = null;
  /** Of the expression being evaluated. */
  place: Place | null = null;
  /** The values of the variables that were read, and where those of this expression start. */
  readonly reads: Value[] = [];
  firstRead = 0;
  /** The variables that were read where they may have had no value. */
  readonly readUnassigned = new Set<Slot>();
  /** How many `try` blocks are open. */
  handlers = 0;
  /** Called on a type error that nothing can catch. It may end the run by throwing. */
  onMistyped: (exit: Exit) => void = () => undefined;

  state: State = { variables: new Map(), rows: ALL };
  private exits: Exit[] = [];

  constructor(
    readonly semantics: Semantics,
    tools: Tools,
    private readonly interpreter: Interpreter,
  ) {
    ({ logic: this.logic, notes: this.notes, target: this.target } = tools);
  }

  /** Whether the condition is TRUE on some row that gets here, as far as the logic can tell. */
  isPossible(condition: Term): boolean {
    return this.logic.overlap(this.state.rows, this.logic.isTrue(condition));
  }

  isCertain(condition: Term): boolean {
    return this.logic.implies(this.state.rows, this.logic.isTrue(condition));
  }

  /** The original throws `error` by accident where the condition is TRUE. */
  throwIf(condition: Term, error: string): void {
    const constant = booleanOf(condition);
    if (constant === false) return;
    this.leaveIf(constant ? TRUE : condition, {
      kind: "throw",
      error,
      message: null,
      mistyped: null,
    });
  }

  throw(error: string): never {
    return this.leave({ kind: "throw", error, message: null, mistyped: null });
  }

  /** The original throws on every row, because of the operands' types. That rules out a guessed type. */
  mistyped(error: string, problem: string, ...operands: Value[]): never {
    this.oddities++;
    const tested = this.expectations.flatMap((each) => each.operands);
    const context = [...this.reads.slice(this.firstRead), ...tested];
    const mistyped = { problem, operands, context, place: this.place };
    const outcome = { kind: "throw", error, message: null, mistyped } as const;
    if (this.handlers === 0) this.onMistyped({ when: TRUE, outcome, state: this.state });
    else this.caught.push(mistyped);
    return this.leave(outcome);
  }

  /** The code would go another way if the operands were of a type that it expects here. */
  expect(isMet: boolean, ...operands: Value[]): void {
    this.expectations.push({ place: this.place, operands, isMet });
  }

  /** The code works on these types, but nobody would mean it to, so a guess leaves them out. */
  unlikely(): void {
    this.doubt ??= "unlikely";
  }

  /** A result is of another type than declared. The fix is unsafe, and assumes `clause`. */
  misfit(clause: string): void {
    this.doubt = "misfit";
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

  /** Tells the logic what a library knows to hold here. It prunes branches, and is never printed. */
  know(condition: Term): void {
    this.restrict(this.logic.isTrue(condition));
  }

  restrict(rows: Rows): void {
    this.state = { variables: this.state.variables, rows: this.logic.and(this.state.rows, rows) };
  }

  read(slot: Slot): Value {
    return this.state.variables.get(slot)?.() ?? UNASSIGNED;
  }

  write(slot: Slot, value: Value): void {
    this.hold(slot, () => value);
  }

  hold(slot: Slot, held: Held): void {
    spend(this.state.variables.size >> 2);
    this.state = {
      variables: new Map(this.state.variables).set(slot, held),
      rows: this.state.rows,
    };
  }

  call(callee: Value, args: Arguments): Value {
    return this.interpreter.call(callee, args, this);
  }

  /** A `for` loop. The body keeps its state in slots, and may `leave` by break or continue. */
  loop(iterable: Value, name: string, body: (item: Value) => void): void {
    this.interpreter.loop(iterable, name, body, this);
  }

  truth(value: Value): Term {
    return this.each([value], ([only = NULL]) => this.semantics.truth(only, this)) as Term;
  }

  operate(operator: string, ...operands: Value[]): Value {
    return this.each(operands, (plain) => this.semantics.operate(operator, plain, this));
  }

  /** Applies `action` to each alternative of the values, so that it never meets a `Choice`. */
  each(values: readonly Value[], action: (plain: readonly Value[]) => Value): Value {
    const position = values.findIndex((value) => value.kind === "choice");
    const choice = values[position];
    if (choice?.kind !== "choice") return action(values);
    return this.branch(
      choice.when,
      () => this.each(values.with(position, choice.then), action),
      () => this.each(values.with(position, choice.otherwise), action),
    );
  }

  /** Runs `then` on the rows where the test is TRUE and `otherwise` on the rest, and joins them. */
  branch(test: Term, then: () => Value, otherwise: () => Value): Value {
    const before = this.state;
    const passing = this.logic.and(before.rows, this.logic.isTrue(test));
    if (passing === before.rows) return then();
    if (passing === NONE) return otherwise();
    const first = this.trace(then, { ...before, rows: passing });
    const second = this.trace(otherwise, {
      ...before,
      rows: this.logic.without(before.rows, passing),
    });

    const under = (condition: Term, { exits }: Trace): Exit[] =>
      exits.map((exit) => ({ ...exit, when: and(condition, exit.when) }));
    if (!first.end) this.exits.push(...under(test, first), ...second.exits);
    else if (!second.end) this.exits.push(...under(fails(test), second), ...first.exits);
    else this.exits.push(...under(test, first), ...under(fails(test), second));

    if (!first.end || !second.end) {
      const end = first.end ?? second.end;
      if (!end) throw PATH_ENDED;
      this.state = end.state;
      return end.value;
    }
    this.state = this.joinStates(test, before, first.end.state, second.end.state);
    return merge(test, first.end.value, second.end.value, this.semantics);
  }

  /** Runs `body`, and lets the rows that leave it by a caught exit go on through `recover`. */
  intercept(
    body: () => Value,
    catches: (outcome: Outcome) => boolean,
    recover: (outcome: Outcome) => Value,
    afterwards: (value: Value) => Value = (value) => value,
  ): Value {
    const before = this.state;
    const { exits, end } = this.trace(body, before);
    const caught: Exit[] = [];
    for (const exit of exits) {
      if (catches(exit.outcome)) {
        caught.push(exit);
        continue;
      }
      const fires = this.logic.isTrue(exit.when);
      const earlier = caught.filter((other) => this.logic.overlap(other.state.rows, fires));
      this.exits.push({
        ...exit,
        when: and(...earlier.map((other) => fails(other.when)), exit.when),
      });
    }

    const resume = (position: number): Value => {
      const exit = caught[position];
      const enter = (state: State, action: () => Value) => (): Value => {
        this.state = { variables: state.variables, rows: this.state.rows };
        this.restrict(state.rows);
        return action();
      };
      if (!exit) return end ? enter(end.state, () => afterwards(end.value))() : this.throw("Error");
      const taken = enter(exit.state, () => recover(exit.outcome));
      const isLast = !end && position === caught.length - 1;
      return isLast ? taken() : this.branch(exit.when, taken, () => resume(position + 1));
    };

    const rows = this.logic.or(end?.state.rows ?? NONE, ...caught.map((exit) => exit.state.rows));
    if (rows === NONE) throw PATH_ENDED;
    this.state = { variables: before.variables, rows };
    return resume(0);
  }

  /** Runs `body` from `state`, and changes nothing here. */
  trace(body: () => Value, state: State = this.state): Trace {
    const saved = { state: this.state, exits: this.exits };
    const exits: Exit[] = [];
    this.state = state;
    this.exits = exits;
    try {
      const value = body();
      return { exits, end: { value, state: this.state } };
    } catch (error) {
      if (error !== PATH_ENDED) throw error;
      return { exits, end: null };
    } finally {
      ({ state: this.state, exits: this.exits } = saved);
    }
  }

  leave(outcome: Outcome): never {
    this.exits.push({ when: TRUE, outcome, state: this.state });
    throw PATH_ENDED;
  }

  private leaveIf(condition: Term, outcome: Outcome): void {
    const { variables, rows } = this.state;
    const leaving = this.logic.and(rows, this.logic.isTrue(condition));
    if (leaving === rows) this.leave(outcome);
    if (leaving === NONE) return;
    this.exits.push({ when: condition, outcome, state: { variables, rows: leaving } });
    this.state = { variables, rows: this.logic.without(rows, leaving) };
  }

  private joinStates(test: Term, before: State, first: State, second: State): State {
    const rows = this.logic.or(first.rows, second.rows);
    if (first.variables === second.variables) return { variables: first.variables, rows };
    const variables = new Map([...first.variables, ...second.variables]);
    for (const slot of variables.keys()) {
      const [a, b] = [first.variables.get(slot), second.variables.get(slot)];
      if (a === b) continue;
      const joined = (): Value => {
        const [then, otherwise] = [a?.() ?? UNASSIGNED, b?.() ?? UNASSIGNED];
        const value = merge(test, then, otherwise, this.semantics, earlierValue(before, slot));
        if (isTerm(value) && slot.name) this.notes.name(value, slot.name);
        return value;
      };
      variables.set(slot, lazily(joined));
    }
    return { variables, rows };
  }
}

function earlierValue(state: State, slot: Slot): Value | undefined {
  try {
    return state.variables.get(slot)?.();
  } catch (error) {
    // Both branches may have replaced a value that couldn't be computed.
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
