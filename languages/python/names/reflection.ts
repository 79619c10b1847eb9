/** Code that may read a name without spelling it as one. */
import type * as Ast from "../syntax/ast.js";
import { ancestorsOf, enclosingFunction, stringValue } from "../syntax/walk.js";
import { candidatesOf } from "./denotation.js";
import { memoized, moduleOf, scopeAt, textOf, variableOf, type PythonModule } from "./project.js";
import { resolve } from "./resolve.js";
import { stemOf } from "./notebooks.js";
import { modulesAt, pathsWhere } from "./search.js";

type Hidden = { readonly node: Ast.Node; readonly reason: string }[];

const BY_NAME = "it may be looked up by its name at run time";
const TAKES_COLUMNS = /^(withColumns?|select|filter|where|agg|alias)$/;

function callsOfBuiltin(module: PythonModule, name: string): Ast.Call[] {
  return module.scopes.root
    .lookup(name)
    .loads.flatMap((load) =>
      load.parent?.type === "Call" && load.parent.func === load ? [load.parent] : [],
    );
}

/** `getattr(x, "name")` */
export function lookupsByText(module: PythonModule, name: string): Hidden {
  return callsOfBuiltin(module, "getattr")
    .filter(({ args }) => stringValue(args[1]) === name)
    .map((node) => ({ node, reason: "it is looked up with `getattr`" }));
}

/** `getattr(module, name)` in other files, with a name that isn't a constant. */
export const lookupsIn = memoized<Ast.Module, Hidden>((tree) => {
  const home = moduleOf(tree);
  const isHome = (node: Ast.Expression): boolean =>
    candidatesOf(resolve(node)).some((owner) => owner.kind === "module" && owner.module === home);
  const stem = stemOf(home.path);
  // No import can name such a file.
  if (!/^\w+$/.test(stem)) return [];
  const onThisModule = new RegExp(String.raw`getattr\(\s*[\w.]*\b${stem}\s*,|\b${stem}\s+as\b`);
  return modulesAt(
    home,
    pathsWhere(
      home,
      (text) => text.includes("getattr") && onThisModule.test(text),
      `getattr ${stem}`,
    ),
  )
    .flatMap((module) => callsOfBuiltin(module, "getattr"))
    .filter(({ args: [owner, name] }) => owner && stringValue(name) === null && isHome(owner))
    .map((node) => ({ node, reason: "it may be looked up with `getattr`" }));
}, []);

/** `getattr(x, name)`, with a name that isn't a constant. */
export function lookupsAtRunTime(
  module: PythonModule,
  name: string,
  isOwner: (object: Ast.Expression) => boolean,
): Hidden {
  const mayBeName = (given: Ast.Expression): boolean => {
    const start =
      given.type === "JoinedStr" ? given.values[0] : given.type === "BinOp" ? given.left : null;
    const prefix = /^\w*/.exec(stringValue(start) ?? "")?.[0] ?? "";
    return stringValue(given) === null && name.startsWith(prefix);
  };
  return callsOfBuiltin(module, "getattr")
    .filter(({ args: [object, given] }) => object && given && mayBeName(given) && isOwner(object))
    .map((node) => ({ node, reason: "it may be looked up with `getattr`" }));
}

/** `globals()[…]`, or `globals().get(…)`, and the like for another built-in. */
function lookupsThrough(builtin: string, module: PythonModule, name: string): Ast.Call[] {
  return callsOfBuiltin(module, builtin).filter(({ parent, args }) => {
    if (args.length > 0) return false;
    if (parent?.type !== "Subscript") return parent?.type === "Attribute" && parent.attr === "get";
    return parent.ctx === "load" && (stringValue(parent.slice) ?? name) === name;
  });
}

export function lookupsAmongLocals(store: Ast.Name): Hidden {
  return ["locals", "vars"]
    .flatMap((builtin) => lookupsThrough(builtin, moduleOf(store), store.id))
    .filter((call) => scopeAt(call) === variableOf(store).scope)
    .map((node) => ({ node, reason: BY_NAME }));
}

/** `globals()[…]`, the module's own attributes, and `eval` of text that holds the name or makes a Column. */
export function reflectionIn(module: PythonModule, name: string): Hidden {
  const makesColumn = (call: Ast.Call): boolean =>
    stringValue(call.args[0]) === null &&
    ancestorsOf(call).some(
      (above) =>
        above.type === "Call" &&
        above.func.type === "Attribute" &&
        TAKES_COLUMNS.test(above.func.attr) &&
        enclosingFunction(above) === enclosingFunction(call),
    );
  const evaluations = [...callsOfBuiltin(module, "eval"), ...callsOfBuiltin(module, "exec")].filter(
    (call) => textOf(call).includes(name) || makesColumn(call),
  );
  const isThisModule = (object: Ast.Expression): boolean =>
    candidatesOf(resolve(object)).some(
      (each) => each.kind === "value" && /\bmodules\[__name__\]$/.test(textOf(each.expression)),
    );
  return [
    ...[...lookupsThrough("globals", module, name), ...evaluations].map((node) => ({
      node,
      reason: BY_NAME,
    })),
    ...lookupsAtRunTime(module, name, isThisModule),
  ];
}
