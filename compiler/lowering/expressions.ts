import { spend } from "../budget.js";
import { Refusal, refuse, Unsupported } from "../refusal.js";
import { and, NULL, or } from "../terms/build.js";
import type { Term } from "../terms/term.js";
import { UNASSIGNED } from "./state.js";
import { sequence } from "./values.js";
import type {
  Arguments,
  Closure,
  Frame,
  Slot,
  Value,
  Argument,
  Expression,
  FunctionForm,
  Local,
  Run,
} from "./model.js";

export function evaluate(expression: Expression, frame: Frame | null, run: Run): Value {
  const [outer, firstRead] = [run.place, run.fit.firstRead];
  run.fit.firstRead = run.fit.reads.length;
  run.place = expression.place;
  try {
    const value = evaluateNode(expression, frame, run);
    spend(1 + (value.kind === "sequence" ? value.items.length : 0));
    return value;
  } catch (error) {
    if (error instanceof Refusal) error.place ??= expression.place;
    throw error;
  } finally {
    run.place = outer;
    run.fit.firstRead = firstRead;
  }
}

/** An expression of which only the truth matters, so `a and b` needn't pick one of its operands. */
export function evaluateTest(expression: Expression, frame: Frame | null, run: Run): Term {
  if (expression.kind !== "and" && expression.kind !== "or") {
    return run.truth(evaluate(expression, frame, run));
  }
  const left = evaluateTest(expression.left, frame, run);
  const tests = [left];
  const testRight = (): Value => {
    tests.push(evaluateTest(expression.right, frame, run));
    return NULL;
  };
  const skip = (): Value => NULL;
  const isAnd = expression.kind === "and";
  run.branch(left, isAnd ? testRight : skip, isAnd ? skip : testRight);
  // Where the right side threw on all its rows, only rows that the left side decided go on.
  return isAnd ? and(...tests) : or(...tests);
}

export function slotOf(local: Local, frame: Frame | null): Slot {
  for (let scope = frame; scope; scope = scope.parent) {
    const slot = scope.slots.get(local);
    if (slot) return slot;
  }
  throw new Error(`no frame has the variable ${local.name}`);
}

function evaluateNode(expression: Expression, frame: Frame | null, run: Run): Value {
  const value = (part: Expression): Value => evaluate(part, frame, run);
  switch (expression.kind) {
    case "constant":
      return expression.value;
    case "local":
      return readAssigned(slotOf(expression.local, frame), run);
    case "outer":
      return expression.evaluate(run);
    case "operation":
      return run.operate(expression.operator, ...expression.operands.map(value));
    case "member":
      return run.each([value(expression.object)], ([object = NULL]) =>
        object.kind === "native" && object.member
          ? object.member(expression.name, run)
          : run.semantics.member(object, expression.name, run),
      );
    case "call":
      return run.call(value(expression.callee), evaluateArguments(expression.args, frame, run));
    case "conditional":
      return run.branch(
        evaluateTest(expression.test, frame, run),
        () => value(expression.then),
        () => value(expression.otherwise),
      );
    case "and":
    case "or":
      return shortCircuit(expression, frame, run, false).value;
    case "sequence":
      return sequence(
        expression.flavor,
        evaluateArguments(expression.items, frame, run).positional,
      );
    case "function":
      return closureOf(expression.definition, frame, run);
    case "block":
      run.execute(expression.body, frame);
      return value(expression.result);
    case "unsupported":
      throw new Unsupported(expression.reason);
  }
}

/** The value of `and` or `or`, and its truth, which is simpler to tell from the operands than from it. */
function shortCircuit(
  expression: Expression,
  frame: Frame | null,
  run: Run,
  needsTruth: boolean,
): { value: Value; test: Term } {
  if (expression.kind !== "and" && expression.kind !== "or") {
    const value = evaluate(expression, frame, run);
    return { value, test: needsTruth ? run.truth(value) : NULL };
  }
  const left = shortCircuit(expression.left, frame, run, true);
  const tests = [left.test];
  const decided = (): Value => run.each([left.value], ([only = NULL]) => only);
  const undecided = (): Value => {
    const right = shortCircuit(expression.right, frame, run, needsTruth);
    if (needsTruth) tests.push(right.test);
    return right.value;
  };
  const isAnd = expression.kind === "and";
  const value = run.branch(left.test, isAnd ? undecided : decided, isAnd ? decided : undecided);
  return { value, test: isAnd ? and(...tests) : or(...tests) };
}

/** Throws on the rows where a variable has no value yet, and gives its value on the others. */
function readAssigned(slot: Slot, run: Run): Value {
  const value = run.read(slot);
  run.fit.reads.push(value);
  const mayLack = (part: Value): boolean =>
    part === UNASSIGNED ||
    (part.kind === "choice" && (mayLack(part.then) || mayLack(part.otherwise)));
  if (!mayLack(value)) return value;
  run.readUnassigned.add(slot);
  return run.each([value], ([only = NULL]) =>
    only === UNASSIGNED ? run.throw("UnboundLocalError") : only,
  );
}

function closureOf(definition: FunctionForm, frame: Frame | null, run: Run): Closure {
  const fallbacks = new Map<Local, Value>();
  for (const { local, fallback } of definition.parameters) {
    if (fallback) fallbacks.set(local, evaluate(fallback, frame, run));
  }
  return { kind: "closure", definition, fallbacks, frame };
}

function evaluateArguments(args: readonly Argument[], frame: Frame | null, run: Run): Arguments {
  const positional: Value[] = [];
  const named = new Map<string, Value>();
  const name = (key: string, value: Value): void => {
    if (named.has(key)) run.throw("TypeError");
    named.set(key, value);
  };
  for (const arg of args) {
    const value = evaluate(arg.value, frame, run);
    if (arg.spread === "items") {
      const items = value.kind === "choice" ? null : run.semantics.iterate(value, run);
      if (items?.kind !== "sequence")
        refuse("it unpacks a list whose length varies", arg.value.place);
      positional.push(...items.items);
    } else if (arg.spread === "mapping") {
      if (value.kind !== "mapping")
        refuse("it unpacks a dictionary whose keys vary", arg.value.place);
      for (const [key, item] of value.entries) {
        if (key.kind !== "literal" || typeof key.value !== "string") run.throw("TypeError");
        name(key.value, item);
      }
    } else if (arg.name === undefined) {
      positional.push(value);
    } else {
      name(arg.name, value);
    }
  }
  return { positional, named };
}
