import { positional } from "../../../compiler/lowering/values.js";
import type { Value, Statement, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { call, cast, integer, NULL } from "../../../compiler/terms/build.js";
import { integerOf } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";
import { INT } from "../../../engine/types.js";
import { isOfClass } from "../library/classes.js";
import { DAY, microsOf } from "../library/dates/spans.js";
import { isTimedelta } from "../library/dates/timedeltas.js";
import { asArray, membersOf } from "../library/iteration.js";
import { external } from "../library/members.js";
import { placeOf, textOf, variableOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { findAll, isWithin } from "../syntax/walk.js";
import { liftTarget } from "./assignments.js";
import { liftBatchLoop } from "./batch-loops.js";
import { expressionAt, type Lifter, localAt, refusalAt, statementAt, stepAt } from "./lifter.js";

export function liftFor(node: Ast.For, lifter: Lifter): Statement {
  if (node.isAsync) return refusalAt(node, "`async for` has no translation");
  const source = lifter.expression(node.iter);
  const overBatch = liftBatchLoop(node, source, lifter);
  const { pattern, afterwards } = liftTarget(node.target, lifter);
  const body = [...afterwards, ...lifter.block(node.body)];
  return statementAt(node, {
    kind: "for",
    target: pattern,
    iterable: overBatch?.iterable ?? source,
    body,
    otherwise: overBatch ? [overBatch.afterwards] : lifter.block(node.orelse),
  });
}

export function liftWhile(node: Ast.While, lifter: Lifter): Statement {
  const counted = liftCounting(node, lifter);
  if (counted) return counted;
  if (node.orelse.length > 0) return refusalAt(node, "`else` after `while` has no translation");
  return statementAt(node, {
    kind: "while",
    test: lifter.expression(node.test),
    body: lifter.block(node.body),
  });
}

/** What a statement adds to the counter or takes from it: `i += 1`, or `i = i + 1`. */
function stepOf(counter: Ast.Name): { op: string; amount: Ast.Expression } | null {
  const { parent } = counter;
  if (parent?.type === "AugAssign") return { op: parent.op, amount: parent.value };
  const value = parent?.type === "Assign" && parent.targets.length === 1 ? parent.value : null;
  const isOfItself = value?.type === "BinOp" && textOf(value.left) === counter.id;
  return isOfItself ? { op: value.op, amount: value.right } : null;
}

/** `while i < n: …; i += 1` is a loop over a range, if nothing else changes `i` or `n`. */
function liftCounting(node: Ast.While, lifter: Lifter): Statement | null {
  const { test } = node;
  if (test.type !== "Compare" || test.left.type !== "Name") return null;
  const [bound, other] = test.comparators;
  const [relation] = test.ops;
  const counter = lifter.localOf(test.left);
  const [change, another] = variableOf(test.left).stores.filter((store) => isWithin(store, node));
  const isInEachRound = node.body.some((statement) => statement === change?.parent);
  const step = change && !another && isInEachRound ? stepOf(change) : null;
  const isUp = step?.op === "+" && (relation === "<" || relation === "<=");
  const isDown = step?.op === "-" && (relation === ">" || relation === ">=");
  if (!bound || other || !counter || !step || !(isUp || isDown)) return null;
  const hasNestedFunction = findAll(lifter.root, "FunctionDef").some(
    (each) => each !== lifter.root && !isWithin(node, each),
  );
  const isSkipped = findAll(node, "Continue").some(({ start }) => start < step.amount.start);
  const names = [bound, step.amount].flatMap((part) => findAll(part, "Name"));
  if (hasNestedFunction || isSkipped || names.some((name) => mayChangeIn(name, node))) return null;

  const operands = [localAt(test, counter), lifter.expression(bound)];
  const amount = lifter.within(node, (locals) =>
    expressionAt(node, {
      kind: "function",
      definition: {
        name: "<step>",
        parameters: [],
        locals,
        body: [statementAt(node, { kind: "return", value: lifter.expression(step.amount) })],
        place: placeOf(node),
        keepsComments: false,
      },
    }),
  );
  const iterable = stepAt(
    test,
    [...operands, amount],
    ([start = NULL, limit = NULL, later = NULL], run) => {
      // This raises what the first test would.
      run.operate(relation, start, limit);
      // A loop of no rounds never computes its step, so that must not raise.
      const { exits, end } = run.trace(() => run.call(later, positional()));
      return countedValues(
        start,
        limit,
        exits.length === 0 ? end?.value : undefined,
        relation,
        run,
      );
    },
  );
  const [body, otherwise] = [lifter.block(node.body), lifter.block(node.orelse)];
  return statementAt(node, {
    kind: "for",
    target: { kind: "local", local: counter },
    iterable,
    body,
    otherwise,
  });
}

function countedValues(
  start: Value,
  limit: Value,
  amount: Value | undefined,
  relation: string,
  run: Run,
): Value {
  const direction = relation.startsWith("<") ? 1n : -1n;
  const rangeOf = (first: Value, last: Value, stride: bigint | null): Value => {
    if (stride === null || stride <= 0n)
      refuse("the number of rounds of this `while` loop depends on the data");
    const stop = relation.endsWith("=") ? run.operate("+", last, integer(direction)) : last;
    return run.call(
      external("builtins.range"),
      positional(first, stop, integer(direction * stride)),
    );
  };
  if (isOfClass(start, "int") && isOfClass(limit, "int"))
    return rangeOf(start, limit, isOfClass(amount, "int") ? integerOf(amount) : null);
  if (!isOfClass(start, "date") || !isOfClass(limit, "date"))
    refuse("a `while` loop that counts in anything but ints and dates has no translation");
  const micros = isTimedelta(amount) ? microsOf(amount.span) : null;
  const stride = micros !== null && micros % DAY === 0n ? micros / DAY : null;
  const offsets = rangeOf(integer(0), call("datediff", limit, start), stride);
  const days = asArray(membersOf(offsets, run));
  const item = (offset: Term): Term => call("date_add", start, cast(offset, INT));
  return { kind: "collection", flavor: "list", array: days, item };
}

function mayChangeIn(name: Ast.Name, loop: Ast.While): boolean {
  const { stores, loads } = variableOf(name);
  const isChange = ({ parent }: Ast.Name): boolean =>
    (parent?.type === "Attribute" &&
      (parent.parent?.parent?.type === "Expr" || parent.attr === "pop")) ||
    (parent?.type === "Subscript" &&
      (parent.ctx !== "load" || parent.parent?.parent?.parent?.type === "Expr"));
  return [...stores, ...loads.filter(isChange)].some((use) => isWithin(use, loop));
}
