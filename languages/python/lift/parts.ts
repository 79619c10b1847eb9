/**
 * Changing a list inside a dict, as in `groups[key].append(x)`, is compiled as storing a new list
 * under that key. That is right only if the dict alone holds each of its parts at the time.
 */

import type { Expression, Statement } from "../../../compiler/lowering/model.js";
import { positional } from "../../../compiler/lowering/values.js";
import { NULL } from "../../../compiler/terms/build.js";
import { mutate } from "../library/members.js";
import { textOf, variableOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { ancestorsOf, enclosingFunction, findAll, isWithin } from "../syntax/walk.js";
import { liftInPlace } from "./assignments.js";
import { liftArguments } from "./calls.js";
import {
  assignmentAt,
  constantAt,
  expressionAt,
  type Lifter,
  localAt,
  nativeFunction,
  operationAt,
  stepAt,
} from "./lifter.js";
import { isOwned, isTemporary, isSeenHalfDone } from "./ownership.js";
import { likelyExternalName } from "./queries.js";

const GROWING_METHODS = new Set(["append", "extend", "add", "insert"]);

/** `dict[key]`, or `dict.setdefault(key, fallback)`. */
interface Part {
  readonly dict: Ast.Name;
  readonly key: Ast.Expression;
  readonly fallback: Ast.Expression | null;
}

function partAt(node: Ast.Node | null | undefined): Part | null {
  if (node?.type === "Subscript") {
    const { value: dict, slice: key } = node;
    return dict.type === "Name" && key.type !== "Slice" ? { dict, key, fallback: null } : null;
  }
  if (node?.type !== "Call" || node.func.type !== "Attribute") return null;
  const { value: dict, attr } = node.func;
  const [key, fallback] = node.args;
  const isPlain = attr === "setdefault" && node.args.length === 2 && node.keywords.length === 0;
  return isPlain && dict.type === "Name" && key && fallback && isTemporary(fallback)
    ? { dict, key, fallback }
    : null;
}

/** The part that a statement adds to. */
function changedBy(node: Ast.Node | null | undefined): Part | null {
  if (node?.type === "AugAssign") return node.op === "+" ? partAt(node.target) : null;
  const func = node?.type === "Expr" && node.value.type === "Call" ? node.value.func : null;
  return func?.type === "Attribute" && GROWING_METHODS.has(func.attr) ? partAt(func.value) : null;
}

function makesOwnParts({ parent }: Ast.Name): boolean {
  const value = parent?.type === "Assign" || parent?.type === "AnnAssign" ? parent.value : null;
  switch (value?.type) {
    case "Dict":
      return value.entries.every((entry) => entry.key && isTemporary(entry.value));
    case "DictComp":
      return isTemporary(value.value);
    case "List":
      return value.elts.every(isTemporary);
    case "ListComp":
      return isTemporary(value.elt);
    case "Call": {
      const name = likelyExternalName(value.func) ?? "";
      const most = name === "collections.defaultdict" ? 1 : 0;
      const isDict = /^(builtins\.dict|collections\.(defaultdict|OrderedDict))$/.test(name);
      return isDict && value.args.length + value.keywords.length <= most;
    }
    default:
      return false;
  }
}

/** Whether this use neither hands out a part, nor puts in one that something else holds. */
function keepsParts(load: Ast.Name): boolean {
  const { parent } = load;
  if (parent?.type === "Compare") return true;
  const statement = ancestorsOf(load).find(({ type }) => /^(Expr|AugAssign)$/.test(type));
  if (changedBy(statement)?.dict === load) return true;
  if (statement?.type === "Expr" && partAt(statement.value)?.dict === load) return true;
  const owner = parent?.type === "Subscript" && parent.ctx === "store" ? parent.parent : null;
  return owner?.type === "Assign" && owner.targets.length === 1 && isTemporary(owner.value);
}

function ownsParts(dict: Ast.Name, change: Ast.Node, lifter: Lifter): boolean {
  const { stores, loads, scope } = variableOf(dict);
  const loops = ancestorsOf(change).filter(({ type }) => type === "For" || type === "While");
  const isAfterwards = (load: Ast.Name): boolean =>
    load.start >= change.end &&
    enclosingFunction(load) === scope.node &&
    !loops.some((loop) => isWithin(load, loop) && isWithin(loop, scope.node));
  return (
    enclosingFunction(change) === scope.node &&
    isOwned(dict, lifter) &&
    stores.every(makesOwnParts) &&
    loads.every((load) => keepsParts(load) || isAfterwards(load))
  );
}

/** The `value` of `if key not in dict: dict[key] = value`, where that stands before the change. */
function firstValue(node: Ast.Statement | undefined, part: Part): Ast.Expression | null {
  const [only, more] = node?.type === "If" && node.orelse.length === 0 ? node.body : [];
  if (node?.type !== "If" || only?.type !== "Assign" || more) return null;
  const [dict, key] = [textOf(part.dict), textOf(part.key)];
  const { value, targets } = only;
  const isPlain = value.type === "Constant" || /^(\[\]|set\(\)|list\(\))$/.test(textOf(value));
  const matches =
    [dict, `${dict}.keys()`].some((keys) => textOf(node.test) === `${key} not in ${keys}`) &&
    targets.map((target) => textOf(target)).join() === `${dict}[${key}]`;
  return matches && isPlain && findAll(part.key, "Call").length === 0 ? value : null;
}

/**
 * A change of a part as one read and one store, which a loop can group by key. It also stands for
 * the statement `before` it, if that gives the key its first value.
 */
export function liftPartChange(
  node: Ast.Statement,
  before: Ast.Statement | undefined,
  lifter: Lifter,
): { statements: Statement[]; takesBefore: boolean } | null {
  const part = changedBy(node);
  const local = part && lifter.localOf(part.dict);
  if (!part || !local || findAll(node, "NamedExpr").length > 0) return null;
  const readsItself = variableOf(part.dict).loads.some(
    (load) => load !== part.dict && isWithin(load, node),
  );
  if (readsItself || isSeenHalfDone(part.dict, node)) return null;
  const first = part.fallback ? null : firstValue(before, part);
  const isOfScalar = node.type === "AugAssign" && first?.type === "Constant";
  if (!(isOfScalar ? isOwned(part.dict, lifter) : ownsParts(part.dict, node, lifter))) return null;

  const kept = lifter.temporary();
  const [dict, key] = [localAt(part.dict, local), localAt(part.key, kept)];
  const fallback = part.fallback ?? first;
  const old = fallback
    ? stepAt(node, [dict, key, lifter.expression(fallback)], ([self = NULL, ...rest], run) =>
        run.call(run.semantics.member(self, "get", run), positional(...rest)),
      )
    : operationAt(node, "[] to update", dict, key);
  const changed = liftChanged(node, old, !isOfScalar, lifter);
  const statements = [
    assignmentAt(node, kept, lifter.expression(part.key)),
    assignmentAt(node, local, operationAt(node, "[]=", dict, key, changed)),
  ];
  return { statements, takesBefore: first !== null };
}

function liftChanged(
  node: Ast.Statement,
  old: Expression,
  isOwn: boolean,
  lifter: Lifter,
): Expression {
  if (node.type === "AugAssign") return liftInPlace(node, old, isOwn, lifter);
  const call = (node as Ast.Expr).value as Ast.Call;
  const change = nativeFunction(({ positional: [self = NULL, ...rest], named }, run) =>
    mutate(self, (call.func as Ast.Attribute).attr, { positional: rest, named }, run),
  );
  const args = [{ value: old }, ...liftArguments(call, lifter)];
  return expressionAt(node, { kind: "call", callee: constantAt(node, change), args });
}
