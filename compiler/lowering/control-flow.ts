import { spend } from "../budget.js";
import { ALL, NONE, type Rows } from "../logic/diagram.js";
import type { Logic } from "../logic/logic.js";
import { Refusal } from "../refusal.js";
import type { Tools } from "../tools.js";
import { and, fails, TRUE } from "../terms/build.js";
import type { Notes } from "../terms/notes.js";
import type { Term } from "../terms/term.js";
import { merge } from "./merge.js";
import { lazily, PATH_ENDED, UNASSIGNED } from "./state.js";
import { isTerm } from "./values.js";
import type {
  Slot,
  Value,
  Semantics,
  Exit,
  Held,
  Outcome,
  State,
  ControlFlow,
  Trace,
} from "./model.js";

export class Paths implements ControlFlow {
  readonly logic: Logic;
  readonly notes: Notes;

  state: State = { variables: new Map(), rows: ALL };
  private exits: Exit[] = [];

  constructor(
    readonly semantics: Semantics,
    tools: Tools,
  ) {
    ({ logic: this.logic, notes: this.notes } = tools);
  }

  isPossible(condition: Term): boolean {
    return this.logic.overlap(this.state.rows, this.logic.isTrue(condition));
  }

  isCertain(condition: Term): boolean {
    return this.logic.implies(this.state.rows, this.logic.isTrue(condition));
  }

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

  throw(error: string): never {
    return this.leave({ kind: "throw", error, message: null, mistyped: null });
  }

  protected leaveIf(condition: Term, outcome: Outcome): void {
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
