import { Refusal, refuse } from "../refusal.js";
import { call, NULL } from "../terms/build.js";
import type { Term } from "../terms/term.js";
import { evaluate, evaluateTest, slotOf } from "./expressions.js";
import { lowerFor, lowerWhile } from "./loops.js";
import { isTerm, sequence } from "./values.js";
import type { Frame, Value, Pattern, Statement, Outcome, Thrown, Run } from "./model.js";

/** The error that each run's innermost open handler has caught. */
const handling = new WeakMap<Run, Thrown>();

export function execute(statements: readonly Statement[], frame: Frame | null, run: Run): Value {
  for (const statement of statements) {
    const outer = run.place;
    run.place = statement.place;
    try {
      executeOne(statement, frame, run);
    } catch (error) {
      if (error instanceof Refusal) error.place ??= statement.place;
      throw error;
    } finally {
      run.place = outer;
    }
  }
  return NULL;
}

export function assign(target: Pattern, value: Value, frame: Frame | null, run: Run): void {
  if (target.kind === "local") {
    const slot = slotOf(target.local, frame);
    const term = isTerm(value) ? value : tableOf(value);
    if (term && slot.name) run.notes.name(term, slot.name);
    run.write(slot, value);
    return;
  }
  const { targets, rest } = target;
  const parts = run.each([value], ([whole = NULL]) =>
    sequence("tuple", run.semantics.unpack(whole, targets.length, rest, run)),
  );
  if (parts.kind !== "sequence") refuse("it unpacks values of several shapes");
  targets.forEach((part, i) => {
    assign(part, parts.items[i] ?? NULL, frame, run);
  });
}

/** The map that a dict of constants becomes, if a column is looked up in it. */
function tableOf(value: Value): Term | null {
  if (value.kind !== "mapping" || value.source !== undefined) return null;
  const parts = value.entries.flat();
  if (parts.length === 0 || !parts.every((part) => part.kind === "literal")) return null;
  const isEven = parts.every((part, i) => part.value !== null && part.type === parts[i % 2]?.type);
  return isEven ? call("map", ...parts) : null;
}

function executeOne(statement: Statement, frame: Frame | null, run: Run): void {
  const block = (body: readonly Statement[]) => (): Value => execute(body, frame, run);
  const commented = <V extends Value>(value: V): V => {
    if (isTerm(value) && frame?.definition.keepsComments)
      run.notes.comment(value, statement.comments ?? []);
    return value;
  };
  switch (statement.kind) {
    case "assign":
      assign(statement.target, commented(evaluate(statement.value, frame, run)), frame, run);
      return;
    case "evaluate":
      evaluate(statement.value, frame, run);
      return;
    case "return":
      return run.leave({ kind: "return", value: commented(evaluate(statement.value, frame, run)) });
    case "break":
    case "continue":
      return run.leave({ kind: statement.kind });
    case "throw": {
      const { error } = statement;
      const argument = statement.message && evaluate(statement.message, frame, run);
      const message = run.semantics.describeError(error, argument, run);
      return run.leave({ kind: "throw", error, message, mistyped: null });
    }
    case "rethrow": {
      const caught = handling.get(run) ?? refuse("it raises again where nothing was caught");
      const message = caught.message ?? run.semantics.describeError(caught.error, null, run);
      return run.leave({ ...caught, message });
    }
    case "if": {
      const test = commented(evaluateTest(statement.test, frame, run));
      run.branch(test, block(statement.then), block(statement.otherwise));
      return;
    }
    case "for": {
      const { target } = statement;
      const body = (item: Value): void => {
        assign(target, item, frame, run);
        execute(statement.body, frame, run);
      };
      const name = target.kind === "local" ? target.local.name : "item";
      lowerFor(
        evaluate(statement.iterable, frame, run),
        name,
        body,
        run,
        block(statement.otherwise),
      );
      return;
    }
    case "while":
      lowerWhile(() => evaluateTest(statement.test, frame, run), block(statement.body), run);
      return;
    case "breakable":
      run.intercept(
        block(statement.body),
        (outcome) => outcome.kind === "break",
        () => NULL,
      );
      return;
    case "try":
      executeTry(statement, frame, run);
  }
}

function executeTry(statement: Statement & { kind: "try" }, frame: Frame | null, run: Run): void {
  const handlerOf = (outcome: Outcome): readonly Statement[] | undefined =>
    outcome.kind === "throw"
      ? statement.handlers.find((handler) => handler.catches(outcome.error))?.body
      : undefined;

  const guarded = (): Value => {
    run.handlers++;
    try {
      return execute(statement.body, frame, run);
    } finally {
      run.handlers--;
    }
  };

  const recover = (outcome: Outcome): Value => {
    const outer = handling.get(run);
    if (outcome.kind === "throw") handling.set(run, outcome);
    try {
      return execute(handlerOf(outcome) ?? [], frame, run);
    } finally {
      if (outer) handling.set(run, outer);
      else handling.delete(run);
    }
  };

  const isCaught = (outcome: Outcome): boolean => handlerOf(outcome) !== undefined;
  run.intercept(guarded, isCaught, recover, () => execute(statement.otherwise, frame, run));
}
