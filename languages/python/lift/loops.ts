import type { Statement } from "../../../compiler/lowering/form.js";
import { positional } from "../../../compiler/lowering/values.js";
import { refuse } from "../../../compiler/refusal.js";
import { integer, NULL } from "../../../compiler/terms/build.js";
import { isOfClass } from "../library/classes.js";
import { external } from "../library/members.js";
import { variableOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { findAll, isWithin } from "../syntax/walk.js";
import { liftTarget } from "./assignments.js";
import { liftBatchLoop } from "./batch-loops.js";
import { liftExpression } from "./expressions.js";
import { type Lifter, localAt, refusalAt, statementAt, stepAt } from "./lifter.js";
import { liftBlock } from "./statements.js";

export function liftFor(node: Ast.For, lifter: Lifter): Statement {
  if (node.isAsync) return refusalAt(node, "`async for` has no translation");
  const source = liftExpression(node.iter, lifter);
  const overBatch = liftBatchLoop(node, source, lifter);
  const { pattern, afterwards } = liftTarget(node.target, lifter);
  const body = [...afterwards, ...liftBlock(node.body, lifter)];
  return statementAt(node, {
    kind: "for",
    target: pattern,
    iterable: overBatch?.iterable ?? source,
    body,
    otherwise: overBatch ? [overBatch.afterwards] : liftBlock(node.orelse, lifter),
  });
}

export function liftWhile(node: Ast.While, lifter: Lifter): Statement {
  const counted = liftCounting(node, lifter);
  if (counted) return counted;
  if (node.orelse.length > 0) return refusalAt(node, "`else` after `while` has no translation");
  return statementAt(node, {
    kind: "while",
    test: liftExpression(node.test, lifter),
    body: liftBlock(node.body, lifter),
  });
}

/** `while i < n: …; i += 1` is a loop over a range, if nothing else changes `i` or `n`. */
function liftCounting(node: Ast.While, lifter: Lifter): Statement | null {
  const { test } = node;
  const last = node.body.at(-1);
  if (test.type !== "Compare" || test.left.type !== "Name" || last?.type !== "AugAssign")
    return null;
  const [bound, other] = test.comparators;
  const [relation] = test.ops;
  const counter = lifter.localOf(test.left);
  const amount =
    last.value.type === "Constant" && typeof last.value.value === "bigint" ? last.value.value : 0n;
  const isUp = last.op === "+" && (relation === "<" || relation === "<=");
  const isDown = last.op === "-" && (relation === ">" || relation === ">=");
  if (!bound || other || !counter || amount <= 0n || !(isUp || isDown)) return null;
  const changes = variableOf(test.left).stores.filter((store) => isWithin(store, node));
  const hasNestedFunction = findAll(lifter.root, "FunctionDef").some(
    (each) => each !== lifter.root && !isWithin(node, each),
  );
  if (changes.length !== 1 || changes[0] !== last.target || hasNestedFunction) return null;
  if (
    findAll(node, "Continue").length > 0 ||
    findAll(bound, "Name").some((name) => mayChangeIn(name, node))
  )
    return null;

  const step = isUp ? amount : -amount;
  const iterable = stepAt(
    test,
    [localAt(test, counter), liftExpression(bound, lifter)],
    ([start = NULL, limit = NULL], run) => {
      // This raises what the first test would.
      run.operate(relation, start, limit);
      if (!isOfClass(start, "int") || !isOfClass(limit, "int"))
        refuse("a `while` loop that counts in floats has no translation");
      const stop = relation.endsWith("=") ? run.operate("+", limit, integer(isUp ? 1 : -1)) : limit;
      return run.call(external("builtins.range"), positional(start, stop, integer(step)));
    },
  );
  const [body, otherwise] = [liftBlock(node.body, lifter), liftBlock(node.orelse, lifter)];
  return statementAt(node, {
    kind: "for",
    target: { kind: "local", local: counter },
    iterable,
    body,
    otherwise,
  });
}

function mayChangeIn(name: Ast.Name, loop: Ast.While): boolean {
  const { stores, loads } = variableOf(name);
  const isChange = ({ parent }: Ast.Name): boolean =>
    (parent?.type === "Attribute" && parent.parent?.parent?.type === "Expr") ||
    (parent?.type === "Subscript" && parent.ctx !== "load");
  return [...stores, ...loads.filter(isChange)].some((use) => isWithin(use, loop));
}
