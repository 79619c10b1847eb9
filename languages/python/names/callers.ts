/** Who calls a function, and with what. */
import type * as Ast from "../syntax/ast.js";
import { ancestorsOf } from "../syntax/walk.js";
import { argumentFor, callOf, callTaking, type Callee } from "./arguments.js";
import { classOfMethod } from "./classes.js";
import { follow, type Arrival } from "./flow.js";
import { memoized, moduleOf } from "./project.js";
import { relationTo } from "./references.js";
import {
  externalName,
  isDecoratedWith,
  lineageOf,
  memberOfClass,
  resolve,
  resolveStore,
  subclassesOf,
} from "./resolve.js";

export interface Caller {
  readonly call: Ast.Call;
  readonly callee: Callee;
}

const TEST_FILE = /(^|[\\/])(tests?[\\/]|test_[^\\/]*$|conftest\.py$)|_tests?\.py$/;

/** Whether a file is a test, as seen from another file of its project. */
export function isTestOf(path: string, home: string): boolean {
  let shared = 0;
  while (shared < path.length && path[shared] === home[shared]) shared++;
  const folder = Math.max(path.lastIndexOf("/", shared), path.lastIndexOf("\\", shared));
  return path !== home && TEST_FILE.test(path.slice(folder));
}

/**
 * All the calls of a function, or null for "unknown callers": where it is handed to other code, or
 * where nothing but tests calls it, so that its real callers must be outside the project.
 */
export const callersOf = memoized<Ast.FunctionNode, readonly Caller[] | null>((fn) => {
  if (fn.type === "FunctionDef" && resolveStore(fn.name).kind !== "function") return null;
  const owner = classOfMethod(fn);
  const name = fn.type === "FunctionDef" ? fn.name.id : "";
  if (name !== "__init__" && /^__\w+__$/.test(name)) return null;

  const callers = owner && name === "__init__" ? constructions(owner, fn) : directCallers(fn);
  const home = moduleOf(fn).path;
  const isReal = ({ call }: Caller): boolean =>
    !isTestOf(moduleOf(call).path, home) && !ancestorsOf(call).includes(fn);
  return callers?.some(isReal) ? callers : null;
}, null);

function directCallers(fn: Ast.FunctionNode): Caller[] | null {
  const isMethod =
    fn.type === "FunctionDef" && classOfMethod(fn) && !isDecoratedWith(fn, "staticmethod");
  const callers = new Map<Ast.Call, Caller>();
  for (const arrival of follow(fn.type === "Lambda" ? fn : fn.name)) {
    if (arrival.kind === "unread" && arrival.node.parent?.type === "Alias") continue;
    const call = calledAt(arrival);
    if (!call) return null;
    const reached = resolve(call.func);
    const isBound = reached.kind === "function" ? reached.receiver !== null : Boolean(isMethod);
    callers.set(call, { call, callee: { node: fn, isBound } });
  }
  return [...callers.values()];
}

function calledAt({ kind, node, layers }: Arrival): Ast.Call | null {
  return kind === "use" && layers.length === 0 ? callOf(node) : null;
}

function constructions(owner: Ast.ClassDef, initializer: Ast.FunctionNode): Caller[] | null {
  const callers: Caller[] = [];
  const add = (call: Ast.Call, isBound = true): void => {
    callers.push({ call, callee: { node: initializer, isBound } });
  };
  for (const node of [owner, ...subclassesOf(owner)]) {
    const { attributes, root } = moduleOf(node).scopes;
    for (const attribute of attributes.get("__init__") ?? []) {
      const call = callOf(attribute);
      const isInside = ancestorsOf(attribute).includes(node);
      if (call && isInside && relationTo(owner, attribute.value) !== "no") {
        add(call, attribute.value.type === "Call");
      }
    }
    const inherited = memberOfClass({ kind: "class", node, isExact: true }, "__init__");
    if (inherited.kind === "function" && inherited.node !== initializer) continue;
    const source = moduleOf(root.node).text.slice(node.start, node.end);
    if (/\b(cls|__class__|type\(self\))\s*\(/.test(source)) return null;

    for (const arrival of follow(node.name)) {
      const call = calledAt(arrival);
      if (call) add(call);
      else if (!isOnlyMentioned(arrival)) return null;
    }
  }
  return callers;
}

/** Whether a class is named in a way that makes no instance. */
function isOnlyMentioned({ kind, node }: Arrival): boolean {
  if (kind !== "use") return kind === "unread" && node.parent?.type === "Alias";
  const call = callTaking(node);
  if (call) return /^builtins\.(isinstance|issubclass|super)$/.test(externalName(call.func) ?? "");
  return ["Attribute", "ClassDef", "FunctionDef", "Subscript", "BinOp"].includes(
    node.parent?.type ?? "",
  );
}

/** What the callers give a parameter, defaults included. Null for "unknown callers". */
export function argumentsOf(parameter: Ast.Parameter): readonly Ast.Expression[] | null {
  return mayBeHook(parameter.parent as Ast.FunctionNode) ? null : seenArgumentsOf(parameter);
}

/** A library's base class may call any method, as `transform` calls `_transform`. */
function mayBeHook(fn: Ast.FunctionNode): boolean {
  const owner = fn.type === "FunctionDef" && fn.name.id !== "__init__" ? classOfMethod(fn) : null;
  return owner !== null && lineageOf(owner).some((ancestor) => typeof ancestor === "string");
}

/** Those of the project's own calls, which is enough for advice. */
export function seenArgumentsOf(parameter: Ast.Parameter): readonly Ast.Expression[] | null {
  const callers = callersOf(parameter.parent as Ast.FunctionNode);
  const given = callers?.map(({ call, callee }) => argumentFor(callee, call, parameter));
  return given?.every((argument) => argument !== null) ? [...new Set(given)] : null;
}

/** Whether nothing in the project but tests names a function, so that its callers are outside. */
export function isCalledFromOutside(fn: Ast.FunctionNode): boolean {
  if (fn.type === "Lambda") return false;
  const home = moduleOf(fn).path;
  return follow(fn.name).every(
    ({ kind, node }) => kind === "unread" || isTestOf(moduleOf(node).path, home),
  );
}
