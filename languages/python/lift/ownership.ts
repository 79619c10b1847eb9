/**
 * Changing a list or a dict is compiled as assigning its variable anew. That is right only if
 * nothing else holds the object at the time, which this decides from the text.
 */

import { argumentsOf, likelyExternalName } from "./queries.js";
import { variableOf } from "../names/project.js";
import type { Variable } from "../names/scopes.js";
import type * as Ast from "../syntax/ast.js";
import { ancestorsOf, enclosingFunction, findAll, isWithin, statementOf } from "../syntax/walk.js";
import type { Lifter } from "./lifter.js";

const MAKERS =
  /^(builtins\.(list|dict|set|sorted)|collections\.\w+|hashlib\.\w+|re\.(split|findall)|json\.loads|copy\.\w+|numpy\.(array|where|zeros|ones|full))$/;
const MAKING_METHODS = new Set([
  "split",
  "rsplit",
  "splitlines",
  "copy",
  "findall",
  "tolist",
  "asDict",
  "between",
  "fillna",
  "isin",
]);
/** These read their argument at once, and keep no hold on it. */
const READERS =
  /^(builtins\.(len|sum|min|max|any|all|sorted|list|tuple|set|dict|str|bool|isinstance|print))$/;
const READING_METHODS = new Set(["join", "extend", "update", "format"]);
const DEEPEST_HANDING = 3;
const VIEWS = new Set(["keys", "values", "items"]);
const SHARING_METHODS = new Set(["to_numpy", "astype", "round", "clip"]);

export function isOwned(target: Ast.Name, lifter: Lifter): boolean {
  if (!lifter.localOf(target)) return false;
  const variable = variableOf(target);
  if (!variable.stores.every((store) => getsOwnObject(store, variable, lifter))) return false;
  return variable.loads.every((load) => !isHeldAt(load, target, variable));
}

/** Whether it is a new object that no name holds, so that a change to it is never seen. */
export function isTemporary(value: Ast.Expression): boolean {
  return value.type !== "Name" && isNew(value, null);
}

/**
 * Whether `target.pop(…)` may change the variable in the middle of its statement: nothing else
 * there has read the object, and the call runs once, in the variable's own function.
 */
export function isOnlyPopped(target: Ast.Name): boolean {
  const variable = variableOf(target);
  const statement = statementOf(target);
  const call = target.parent?.parent;
  if (!statement || !call || enclosingFunction(target) !== variable.scope.node) return false;
  const isPop = ({ parent }: Ast.Name): boolean =>
    parent?.type === "Attribute" && parent.attr === "pop";
  const isRisky = (load: Ast.Name): boolean =>
    load !== target &&
    isWithin(load, statement) &&
    (isWithin(load, call) || (load.start < target.start && !isPop(load)));
  const isLazy = ancestorsOf(target).some(({ type }) => type === "GeneratorExp");
  const hasEffects = ["NamedExpr", "Call"] as const;
  const isPure = hasEffects.every((type) => findAll(call, type).every((node) => node === call));
  return !isLazy && isPure && statement.type !== "AugAssign" && !variable.loads.some(isRisky);
}

/** Whether a call gives an object to a helper for good: it is new, or its variable's last use. */
function isHandedOver(argument: Ast.Expression, lifter: Lifter, depth: number): boolean {
  const call = argument.parent?.type === "Keyword" ? argument.parent.parent : argument.parent;
  if (call?.type !== "Call") return false;
  if (argument.type !== "Name") return isTemporary(argument);
  const variable = variableOf(argument);
  const home = variable.scope.node;
  const mayRepeat = ancestorsOf(argument).some(
    (node) => /^(For|While|\w+Comp|GeneratorExp)$/.test(node.type) && isWithin(node, home),
  );
  const start = (home.type === "Lambda" ? home : statementOf(argument))?.start ?? 0;
  const isOver = (load: Ast.Name): boolean =>
    load === argument ||
    (enclosingFunction(load) === home &&
      (load.end <= start || isTestedBefore(load, argument)) &&
      !holderOf(load, variable));
  return (
    enclosingFunction(argument) === home &&
    !mayRepeat &&
    variable.loads.every(isOver) &&
    variable.stores.every((store) => getsOwnObject(store, variable, lifter, depth + 1))
  );
}

/** `helper(items) if items else None`. */
function isTestedBefore(load: Ast.Name, use: Ast.Name): boolean {
  return ancestorsOf(use).some(
    (node) => node.type === "IfExp" && isWithin(load, node.test) && !isWithin(use, node.test),
  );
}

function getsOwnObject(store: Ast.Name, variable: Variable, lifter: Lifter, depth = 0): boolean {
  const { parent } = store;
  switch (parent?.type) {
    case "AugAssign":
      return true;
    case "Parameter": {
      // Each row's arguments are new objects, but a default is one object for all rows.
      if (parent.default && parent.default.type !== "Constant") return false;
      if (parent.parent === lifter.surroundings.entry) return true;
      const given = depth < DEEPEST_HANDING ? argumentsOf(parent) : null;
      return (
        given?.every((each) => each === parent.default || isHandedOver(each, lifter, depth)) ??
        false
      );
    }
    case "Assign":
      return parent.targets.length === 1 && isNew(parent.value, variable);
    case "AnnAssign":
      return parent.value !== null && isNew(parent.value, variable);
    case "Tuple": {
      const { parent: statement } = parent;
      const values =
        statement?.type === "Assign" && statement.targets.length === 1 ? statement.value : null;
      return (
        values?.type === "Tuple" &&
        values.elts.every((value) => value.type !== "Name" && isNew(value, variable))
      );
    }
    default:
      return false;
  }
}

function isNew(value: Ast.Expression, variable: Variable | null): boolean {
  switch (value.type) {
    case "Constant":
    case "JoinedStr":
    case "List":
    case "Dict":
    case "Set":
    case "ListComp":
    case "SetComp":
    case "DictComp":
    case "BinOp":
    case "Compare":
      return true;
    case "UnaryOp":
      return value.op !== "+";
    case "Name":
      return variableOf(value) === variable;
    case "Subscript":
      return value.slice.type === "Slice";
    case "BoolOp":
      return value.values.every((each) => isNew(each, variable));
    case "IfExp":
      return isNew(value.body, variable) && isNew(value.orelse, variable);
    case "Call": {
      const name = likelyExternalName(value.func) ?? "";
      if (MAKERS.test(name)) return true;
      // These may share the memory of what they are given.
      if (/^pandas\.(Series|DataFrame)$/.test(name))
        return value.args.slice(0, 1).some(isFreshData);
      return value.func.type === "Attribute" && MAKING_METHODS.has(value.func.attr);
    }
    default:
      return false;
  }
}

function isFreshData(data: Ast.Expression): boolean {
  // A slice of a NumPy array is a view.
  return isTemporary(data) && !["Subscript", "BoolOp", "IfExp"].includes(data.type);
}

/** Whether what `load` hands out may still be held when `change` runs. */
function isHeldAt(load: Ast.Name, change: Ast.Name, variable: Variable): boolean {
  const holder = holderOf(load, variable);
  if (!holder) return false;
  if (holder.type === "For" || holder.type === "Comprehension") {
    return isWithin(change, holder.type === "For" ? holder : (holder.parent ?? holder));
  }
  const home = variable.scope.node;
  if (
    enclosingFunction(load) !== home ||
    enclosingFunction(change) !== home ||
    load.start < change.start
  ) {
    return !isRenewedBetween(load, change, variable);
  }
  // A later use matters only if a loop comes round to the change with the same object.
  const loops = ancestorsOf(change).filter(
    (node) => (node.type === "For" || node.type === "While") && isWithin(load, node),
  );
  const [innermost] = loops.filter((loop) => isWithin(loop, home));
  if (!innermost || !("body" in innermost) || !Array.isArray(innermost.body)) return false;
  const renews = (store: Ast.Name): boolean =>
    isRenewal(store, variable) &&
    store.start < change.start &&
    statementOf(store)?.parent === innermost;
  return !variable.stores.some(renews) && !isRenewedBetween(load, change, variable);
}

/** Whether the statement that hands the object out is followed at once by one that makes a new one. */
function isRenewedBetween(load: Ast.Name, change: Ast.Name, variable: Variable): boolean {
  const statement = statementOf(load);
  const siblings = (["body", "orelse"] as const).map(
    (key) => (statement?.parent as Partial<Ast.If> | undefined)?.[key],
  );
  const block = siblings.find(
    (list) => Array.isArray(list) && statement && list.includes(statement),
  );
  const next = statement && block?.[block.indexOf(statement) + 1];
  if (!next || isWithin(change, statement)) return false;
  return variable.stores.some((store) => store.parent === next && isRenewal(store, variable));
}

function isRenewal({ parent }: Ast.Name, variable: Variable): boolean {
  return parent?.type === "Assign" && !variable.loads.some((load) => isWithin(load, parent.value));
}

/** What keeps a hold on the value of `node`, or null if it is only read. */
function holderOf(node: Ast.Expression, variable: Variable): Ast.Node | null {
  const { parent } = node;
  switch (parent?.type) {
    case "Attribute": {
      const call = parent.parent;
      if (parent.attr === "loc" && call?.type === "Subscript" && call.ctx === "store") return null;
      if (call?.type !== "Call" || call.func !== parent) return parent;
      if (SHARING_METHODS.has(parent.attr)) return call;
      return VIEWS.has(parent.attr) ? holderOf(call, variable) : null;
    }
    case "Call": {
      const isMethod = parent.func.type === "Attribute" && READING_METHODS.has(parent.func.attr);
      const name = likelyExternalName(parent.func) ?? "";
      if (/^builtins\.(enumerate|zip|reversed)$/.test(name)) return holderOf(parent, variable);
      return isMethod || READERS.test(name) ? null : parent;
    }
    case "BoolOp":
      return holderOf(parent, variable);
    case "IfExp":
      return parent.test === node ? null : holderOf(parent, variable);
    case "Assign":
      return parent.targets.every((each) => each.type === "Name" && variableOf(each) === variable)
        ? null
        : parent;
    case "Comprehension":
      return parent.iter !== node
        ? null
        : parent.parent?.type === "GeneratorExp"
          ? holderOf(parent.parent, variable)
          : parent;
    case "Return":
      return enclosingFunction(parent) === variable.scope.node ? null : parent;
    case "Subscript":
    case "Compare":
    case "BinOp":
    case "UnaryOp":
    case "AugAssign":
    case "FormattedValue":
    case "Starred":
    case "If":
    case "While":
    case "Assert":
      return null;
    case "Tuple":
    case "List":
      return parent.parent?.type === "Return" ? holderOf(parent, variable) : parent;
    default:
      return parent ?? null;
  }
}

/** Whether the dict may be read after an error that stopped this statement halfway. */
export function isSeenHalfDone(dict: Ast.Name, change: Ast.Node): boolean {
  const { loads, scope } = variableOf(dict);
  return ancestorsOf(change).some(
    (node) =>
      (node.type === "Try" || node.type === "With") &&
      isWithin(node, scope.node) &&
      !loads.every((load) => node.body.some((statement) => isWithin(load, statement))),
  );
}
