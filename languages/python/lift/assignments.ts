/** Assignments, and the statements that change a list, a dict or a set. */

import type { Expression, Pattern, Statement } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { NULL } from "../../../compiler/terms/build.js";
import { classOf, describe } from "../library/classes.js";
import { popped } from "../library/lists.js";
import { mutate } from "../library/members.js";
import { changedArray } from "../library/pandas/changes.js";
import { textOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { liftArguments } from "./calls.js";
import {
  assignmentAt,
  constantAt,
  expressionAt,
  type Lifter,
  localAt,
  nativeFunction,
  operationAt,
  refusalAt,
  statementAt,
  stepAt,
} from "./lifter.js";
import { isOnlyPopped, isOwned, isTemporary, isSeenHalfDone } from "./ownership.js";

const CHANGING_METHODS = new Set(
  "append extend insert remove pop clear sort reverse add discard update setdefault".split(" "),
);
const IMMUTABLE = new Set(
  "NoneType bool int float str Decimal date datetime tuple Row timedelta".split(" "),
);

/** A target as a pattern of variables. What isn't a variable is stored by the statements `afterwards`. */
export function liftTarget(
  node: Ast.Expression,
  lifter: Lifter,
): { pattern: Pattern; afterwards: Statement[] } {
  if (node.type === "Tuple" || node.type === "List") {
    const parts = node.elts.map((each) =>
      liftTarget(each.type === "Starred" ? each.value : each, lifter),
    );
    const rest = node.elts.findIndex((each) => each.type === "Starred");
    const pattern = {
      kind: "unpack",
      targets: parts.map((part) => part.pattern),
      rest: rest < 0 ? null : rest,
    } as const;
    return { pattern, afterwards: parts.flatMap((part) => part.afterwards) };
  }
  const own = node.type === "Name" ? lifter.localOf(node) : null;
  const local = own ?? lifter.temporary();
  return {
    pattern: { kind: "local", local },
    afterwards: own ? [] : [store(node, localAt(node, local), lifter)],
  };
}

export function liftAssignment(
  node: Ast.Node,
  targets: readonly Ast.Expression[],
  source: Ast.Expression,
  lifter: Lifter,
): Statement[] {
  const kept = targets.length > 1 ? lifter.temporary() : null;
  const lifted = lifter.expression(source);
  const value = kept ? localAt(source, kept) : lifted;
  const stores = targets.flatMap((target) => {
    const { pattern, afterwards } = liftTarget(target, lifter);
    return [statementAt(node, { kind: "assign", target: pattern, value }), ...afterwards];
  });
  return kept ? [assignmentAt(node, kept, lifted), ...stores] : stores;
}

export function liftAugmented(node: Ast.AugAssign, lifter: Lifter): Statement[] {
  const { target } = node;
  const read = lifter.expression(target);
  // A defaultdict adds the key that is read, which the assignment then does anyway.
  const holder = target.type === "Subscript" ? target.value : null;
  const isItem =
    read.kind === "operation" &&
    read.operator === "[]" &&
    !(holder?.type === "Name" && isSeenHalfDone(holder, node));
  const old = isItem ? { ...read, operator: "[] to update" } : read;
  const isOwn = target.type === "Name" && isOwned(target, lifter);
  return [store(target, liftInPlace(node, old, isOwn, lifter), lifter)];
}

/** What `old += …` makes of it. Only an object that nothing else holds may change in place. */
export function liftInPlace(
  node: Ast.AugAssign,
  old: Expression,
  isOwn: boolean,
  lifter: Lifter,
): Expression {
  const { op } = node;
  return stepAt(node, [old, lifter.expression(node.value)], ([left = NULL, right = NULL], run) => {
    if (!isOwn && !IMMUTABLE.has(classOf(left))) {
      const reason = `\`${op}=\` changes ${describe(left)} that other code may see`;
      if (left.kind === "native") refuse(reason);
      run.refuseLater(reason, left);
    }
    if (classOf(left) === "numpy.ndarray") return changedArray(left, op, right, run);
    const isExtend = op === "+" && classOf(left) === "list";
    return isExtend
      ? mutate(left, "extend", { positional: [right], named: new Map() }, run)
      : run.operate(op, left, right);
  });
}

/** `del items[key]` is a `pop` whose result goes unused. */
export function liftDeletion(target: Ast.Expression, lifter: Lifter): Statement {
  const isItem = target.type === "Subscript" && target.slice.type !== "Slice";
  const holder = isItem && target.value.type === "Name" ? target.value : null;
  const local = holder && isOwned(holder, lifter) && lifter.localOf(holder);
  if (!isItem || !local) return refusalAt(target, "this `del` has no translation");
  const operands = [localAt(target, local), lifter.expression(target.slice)];
  const rest = stepAt(target, operands, ([self = NULL, key = NULL], run) =>
    ["list", "dict"].includes(classOf(self))
      ? mutate(self, "pop", { positional: [key], named: new Map() }, run)
      : run.refuseLater("this `del` has no translation", self),
  );
  return assignmentAt(target, local, rest);
}

/** `items.append(x)` and the like, or null for any other statement. */
export function liftChange(call: Ast.Expression, lifter: Lifter): Statement | null {
  if (call.type !== "Call" || call.func.type !== "Attribute") return null;
  const { value: target, attr } = call.func;
  const local =
    target.type === "Name" &&
    CHANGING_METHODS.has(attr) &&
    isOwned(target, lifter) &&
    lifter.localOf(target);
  if (!local) return null;
  const change = nativeFunction(({ positional: [self = NULL, ...rest], named }, run) =>
    mutate(self, attr, { positional: rest, named }, run),
  );
  const args = [{ value: localAt(target, local) }, ...liftArguments(call, lifter)];
  return assignmentAt(
    call,
    local,
    expressionAt(call, { kind: "call", callee: constantAt(call, change), args }),
  );
}

/** `items.pop()` as a value, or null for any other call. */
export function liftPop(call: Ast.Call, lifter: Lifter): Expression | null {
  if (call.func.type !== "Attribute" || call.func.attr !== "pop") return null;
  const { value: target } = call.func;
  const change = target.type === "Name" && isOnlyPopped(target) ? liftChange(call, lifter) : null;
  if (!change && !isTemporary(target)) return null;
  const peek = nativeFunction(({ positional: [self = NULL, ...rest], named }, run) =>
    popped(self, { positional: rest, named }, run),
  );
  const args = [{ value: lifter.expression(target) }, ...liftArguments(call, lifter)];
  const item = expressionAt(call, { kind: "call", callee: constantAt(call, peek), args });
  if (!change) return item;
  const kept = lifter.temporary();
  const body = [assignmentAt(call, kept, item), change];
  return expressionAt(call, { kind: "block", body, result: localAt(call, kept) });
}

function store(target: Ast.Expression, value: Expression, lifter: Lifter): Statement {
  const local = target.type === "Name" ? lifter.localOf(target) : null;
  if (local) return assignmentAt(target, local, value);
  const whole = target.type === "Subscript" ? target.value : null;
  const isByLabel = whole?.type === "Attribute" && whole.attr === "loc";
  const holder = isByLabel ? whole.value : whole;
  if (target.type === "Subscript" && holder?.type === "Name" && target.slice.type !== "Slice") {
    const container = isOwned(holder, lifter) && lifter.localOf(holder);
    const key = lifter.expression(target.slice);
    const operator = isByLabel ? ".loc[]=" : "[]=";
    if (container)
      return assignmentAt(
        target,
        container,
        operationAt(target, operator, localAt(target, container), key, value),
      );
  }
  return refusalAt(target, `it assigns \`${textOf(target)}\`, which other code may see`);
}
