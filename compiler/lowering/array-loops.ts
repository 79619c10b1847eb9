/**
 * A loop over an array. One round runs on a variable for the element, with a variable for each
 * thing that rounds hand on; `folds.ts` turns that into higher-order calls. If a round can leave
 * the loop, the body runs once more on the first element that does, which gives break, return and
 * throw their usual meaning.
 */

import { type DataType, DOUBLE, isFloating, isIntegral, sameType } from "../../engine/types.js";
import { elementRows } from "../logic/elements.js";
import { Refusal, refuse } from "../refusal.js";
import {
  and,
  call,
  cast,
  fails,
  integer,
  isNotNull,
  isNull,
  NULL,
  or,
  TRUE,
  when,
} from "../terms/build.js";
import { booleanOf, sampleOf } from "../terms/constants.js";
import { elementOf, indexVariable, variable } from "../terms/lambdas.js";
import { isCall, subterms, type Term, type Variable } from "../terms/term.js";
import { IllTyped } from "../terms/typing.js";
import { assumeShortCount } from "./counting.js";
import { type Carried, finalValue, type Round, stoppingPoint, wasChanged } from "./folds.js";
import { lazily, UNASSIGNED } from "./state.js";
import { isTerm } from "./values.js";
import type { Collection, Slot, Value, Exit, Held, Trace, Run } from "./model.js";

const MOST_TRIES = 8;

interface Tracked {
  readonly initial: Term;
  readonly state: Variable;
  readonly canBeNull: boolean;
}

export function lowerArrayLoop(
  items: Collection,
  name: string,
  body: (item: Value) => Value,
  run: Run,
): void {
  const element = elementOf(items.array, name);
  const index = indexVariable();
  const variables = new LoopVariables(run);
  const passed: Term[] = [];
  let trace: Trace;
  let tries = 0;

  /** An accident that doesn't depend on the round, such as a NULL input, is raised before the loop. */
  const hoistAccident = (): boolean => {
    const isAccident = ({ outcome }: Exit): boolean =>
      outcome.kind === "throw" && !outcome.message && !outcome.mistyped;
    const firstOther = trace.exits.findIndex((exit) => !isAccident(exit));
    const leading = firstOther < 0 ? trace.exits : trace.exits.slice(0, firstOther);
    const invariant = leading.find(({ when }) => when !== TRUE && when.free.size === 0);
    if (run.handlers > 0 || invariant?.outcome.kind !== "throw" || passed.includes(invariant.when))
      return false;
    const hasItems = call(">", call("array_size", items.array), integer(0));
    run.throwIf(
      and(booleanOf(sampleOf(hasItems) ?? hasItems) ? TRUE : hasItems, invariant.when),
      invariant.outcome.error,
    );
    passed.push(invariant.when);
    tries = 0;
    return true;
  };

  do {
    if (++tries > MOST_TRIES) refuse("a variable changes its type in this loop");
    trace = run.trace(() => {
      run.restrict(elementRows(items.array, element, run.state.rows, run.logic));
      passed.forEach((accident) => {
        run.know(fails(accident));
      });
      variables.enterRound();
      return body(items.item(element, index));
    });
  } while (variables.learnFrom(trace) || hoistAccident());

  const endsEarly = ({ outcome }: Exit): boolean => outcome.kind !== "throw" || run.handlers > 0;
  if (trace.exits.some(endsEarly)) assumeShortCount(items.array, run);

  const stops = trace.end ? or(...trace.exits.map((exit) => exit.when)) : TRUE;
  const carried = variables.carried(trace);
  const round: Round = { list: items.array, element, index, stops, carried: [...carried.values()] };
  const hasIntegerStart = (slot: Slot): boolean => variables.startsAsInteger(slot);

  for (const [slot, { state }] of carried) {
    const results = [stops, ...round.carried.map(({ next }) => next)];
    if (hasIntegerStart(slot) && !isOnlyAddedOrCompared(state, results)) {
      refuse(
        `\`${slot.name || "a sum"}\` is an integer in the loop's first round, and a float later`,
      );
    }
  }

  /** `list` holds the elements of the rounds that have run. */
  const setVariables = (valueOf: (each: Carried) => Term, list: () => Term): void => {
    for (const slot of variables.untracked) run.hold(slot, unknownValue(slot));
    for (const [slot, each] of carried) {
      const held = lazily((): Value => {
        const term = valueOf(each);
        if (slot.name) run.notes.name(term, slot.name);
        if (!hasIntegerStart(slot)) return run.semantics.fromTerm(term);
        const changed = wasChanged(each, round, list());
        return { kind: "choice", when: changed, then: term, otherwise: variables.initialOf(slot) };
      });
      run.hold(slot, held);
    }
  };

  if (trace.exits.length > 0) {
    const stop = stoppingPoint(round);
    const lastRound = (): Value => {
      setVariables(stop.stateOf, () =>
        call("slice", items.array, integer(1), call("coalesce", stop.index, integer(0))),
      );
      // Only a handler, or the code after a break or a return, could tell the integer from the float.
      const isSeen =
        run.handlers > 0 || trace.exits.some(({ outcome }) => outcome.kind !== "throw");
      for (const [slot, each] of isSeen ? [] : carried) {
        if (hasIntegerStart(slot)) run.write(slot, stop.stateOf(each));
      }
      run.restrict(elementRows(items.array, stop.element, run.state.rows, run.logic));
      run.know(and(stop.stopsThere, ...passed.map(fails)));
      body(items.item(stop.element, stop.index));
      // No row gets here, though the logic may not see that.
      return run.throw("Error");
    };
    run.branch(stop.found, lastRound, () => NULL);
  }
  setVariables(
    (each) => finalValue(each, round),
    () => items.array,
  );
}

/** Whether the rounds would do the same with an integer as with the equal float. */
function isOnlyAddedOrCompared(state: Term, results: readonly Term[]): boolean {
  const isAlike = (user: Term): boolean => {
    if (user.kind === "cast" || user.kind === "case")
      return isOnlyAddedOrCompared(
        user,
        results.filter((each) => each !== user),
      );
    const hasFloat = user.args.some((arg) => arg !== state && isFloating(arg.type));
    return (
      isCall(user, "=", "<=>", "<", "<=", ">", ">=", "isnan", "isnull", "try_divide") ||
      (isCall(user, "+", "-", "*") && hasFloat)
    );
  };
  const users = results.flatMap(subterms).filter((term) => term.args.includes(state));
  return users.every(isAlike);
}

function unknownValue(slot: Slot): Held {
  const holder = slot.name ? ` in \`${slot.name}\`` : "";
  return () => refuse(`the value that the loop leaves${holder} has no form in Spark`);
}

/** Finds which variables the rounds change, and a type that holds each in every round. */
class LoopVariables {
  /** Changed, but with no value that a fold could hold. Reading one that a round left is refused. */
  readonly untracked = new Set<Slot>();
  private readonly tracked = new Map<Slot, Tracked>();
  private readonly before: ReadonlyMap<Slot, Held>;
  private entered: ReadonlyMap<Slot, Held>;

  constructor(private readonly run: Run) {
    this.before = this.entered = run.state.variables;
  }

  enterRound(): void {
    const { run } = this;
    for (const slot of this.untracked) run.hold(slot, unknownValue(slot));
    for (const [slot, { state, canBeNull }] of this.tracked) {
      if (!canBeNull) run.know(isNotNull(state));
      const value = run.semantics.fromTerm(state);
      run.write(slot, !canBeNull && value.kind === "choice" ? value.otherwise : value);
    }
    this.entered = run.state.variables;
  }

  /** Whether the round must run again, because it showed something new. */
  learnFrom({ end }: Trace): boolean {
    let hasLearned = false;
    for (const [slot, held] of end?.state.variables ?? []) {
      if (held === this.entered.get(slot) || this.untracked.has(slot)) continue;
      const known = this.tracked.get(slot);
      const initial = known?.initial ?? this.termOf(this.before.get(slot));
      const next = initial && this.termOf(held, known ? null : initial);
      const type = next && this.commonType(known?.state ?? initial, next, initial);
      if (!end || !initial || !next || !type) {
        // One that is first set in the loop matters only if a round reads it before setting it.
        hasLearned ||= this.before.has(slot) || this.run.readUnassigned.has(slot);
        this.tracked.delete(slot);
        this.untracked.add(slot);
        continue;
      }
      const { logic } = this.run;
      const canBeNull =
        known?.canBeNull === true ||
        this.run.isPossible(isNull(initial)) ||
        logic.overlap(end.state.rows, logic.isNull(next));
      if (known && sameType(known.state.type, type) && known.canBeNull === canBeNull) continue;
      this.tracked.set(slot, { initial, state: variable(slot.name || "acc", [type]), canBeNull });
      hasLearned = true;
    }
    return hasLearned;
  }

  carried({ end }: Trace): Map<Slot, Carried> {
    const carried = new Map<Slot, Carried>();
    for (const [slot, { initial, state }] of this.tracked) {
      const next = this.termOf(end?.state.variables.get(slot)) ?? state;
      carried.set(slot, { state, next, initial: cast(initial, state.type) });
    }
    return carried;
  }

  startsAsInteger(slot: Slot): boolean {
    const known = this.tracked.get(slot);
    if (!known || !isIntegral(known.initial.type)) return false;
    return !this.run.semantics.areAlike(known.initial.type, known.state.type);
  }

  initialOf(slot: Slot): Term {
    return this.tracked.get(slot)?.initial ?? NULL;
  }

  /** A first round may give a float on some rows, and leave the `integer` that it started with on others. */
  private termOf(held: Held | undefined, integer: Term | null = null): Term | null {
    try {
      const value = held?.() ?? UNASSIGNED;
      if (isTerm(value)) return value;
      const sides = value.kind === "choice" ? [value.then, value.otherwise] : [];
      const other =
        integer && sides.includes(integer) ? sides.find((side) => side !== integer) : undefined;
      return other && isTerm(other) && isFloating(other.type)
        ? other
        : this.run.semantics.toTerm(value);
    } catch (error) {
      if (error instanceof Refusal) return null;
      throw error;
    }
  }

  private commonType(current: Term, next: Term, initial: Term): DataType | null {
    // `total = 0` before a loop that adds floats.
    if (initial.kind === "literal" && isIntegral(initial.type) && isFloating(next.type))
      return DOUBLE;
    const isVoid = current.type.kind === "void" || next.type.kind === "void";
    if (!isVoid && !this.run.semantics.areAlike(current.type, next.type)) return null;
    try {
      const either = when(isNull(variable("", [DOUBLE])), current, next);
      return isFloating(either.type) ? DOUBLE : either.type;
    } catch (error) {
      if (error instanceof IllTyped) return null;
      throw error;
    }
  }
}
