/** What code does with a module as an object, or with a namespace as a dict. */

import type { Claim, Occurrence } from "../../occurrences.js";
import { callOf, callTaking } from "../names/arguments.js";
import { follow } from "../names/flow.js";
import { stemOf } from "../names/notebooks.js";
import {
  memoized,
  moduleOf,
  type PythonModule,
  scopeAt,
  textOf,
  variableOf,
} from "../names/project.js";
import { resolve } from "../names/resolve.js";
import type { Scope } from "../names/scopes.js";
import type * as Ast from "../syntax/ast.js";
import { findAll } from "../syntax/walk.js";
import { evaluate } from "../udfs/values/evaluate.js";
import { stringOf } from "../udfs/values/known.js";
import { moduleValuesOf } from "./module-values.js";
import { calleeWord, isPatch, occurrenceAt } from "./place.js";

export interface Lookup {
  readonly node: Ast.Node;
  /** The names that it reads: these, `all` that there are, or one that it is `given`. */
  readonly names: readonly string[] | "all" | "given";
  readonly claim: Claim;
}

/** These take a module, and none of its names. */
const IGNORES_NAMES =
  /^(print|str|repr|id|type|isinstance|ismodule|reload|files|path|(open|read)_\w+|get_data|get(source\w*|file|absfile|doc)|\w*register_pickle_by_value|debug|info|warn\w*)$/;
const ONLY_NEEDS = /^(hasattr|testmod|DocTestSuite|help|format|format_map)$/;
const LISTS_NAMES = /^(dir|vars|getmembers\w*)$/;
const TAKES_NAME = /^([gs]etattr(_static)?|hasattr|delattr|object|spy|setitem)$/;
const GIVE_GLOBALS = ["__globals__", "f_globals", "user_ns"];
const ONLY_TESTS = /^(Expr|If|IfExp|While|Assert|Compare|UnaryOp|FormattedValue)$/;

export function inLookups(lookups: readonly Lookup[], name: string): Occurrence[] {
  const matching = lookups.filter(({ names }) => typeof names === "string" || names.includes(name));
  return matching.map(({ node, claim }) => occurrenceAt(node, claim, "the reflection at"));
}

function namesIn(given: Ast.Expression | undefined): Lookup["names"] {
  const names = given ? evaluate(given).map((each) => stringOf([each])) : [null];
  return names.every((name) => name !== null) ? names : "given";
}

function lookupsByCall(call: Ast.Call, argument: Ast.Expression): Lookup[] {
  const word = calleeWord(call);
  if (IGNORES_NAMES.test(word)) return [];
  if (
    /^getmembers/.test(word) &&
    call.args[1] &&
    /\bis(class|module)$/.test(textOf(call.args[1]))
  ) {
    return [{ node: call, claim: "need", names: "all" }];
  }
  const claim = isPatch(call) ? "patch" : ONLY_NEEDS.test(word) ? "need" : "use";
  if (word === "multiple") {
    return [{ node: call, claim, names: call.keywords.flatMap(({ arg }) => arg ?? []) }];
  }
  if (TAKES_NAME.test(word) && call.args[0] === argument) {
    const name =
      call.args[1] ?? call.keywords.find(({ arg }) => /^(name|attribute)$/.test(arg ?? ""))?.value;
    return [{ node: call, claim, names: namesIn(name) }];
  }
  return [
    { node: call, claim, names: LISTS_NAMES.test(word) || claim === "need" ? "all" : "given" },
  ];
}

/** `node` gives the dict of a namespace. */
function lookupsInDict(node: Ast.Expression): Lookup[] {
  const { parent } = node;
  if (parent?.type === "Subscript" && parent.value === node) {
    return [{ node, names: namesIn(parent.slice), claim: parent.ctx === "load" ? "use" : "need" }];
  }
  const method = parent?.type === "Attribute" ? parent.attr : "";
  if (method === "get") {
    return [{ node, names: namesIn(parent && callOf(parent)?.args[0]), claim: "use" }];
  }
  const call = callTaking(node);
  const isText = parent?.type === "BinOp" || (call !== null && ONLY_NEEDS.test(calleeWord(call)));
  // What `eval` does with it shows in the text that it runs.
  const isForText =
    isText || (call !== null && /^(eval|exec|timeit|runctx|sql)$/.test(calleeWord(call)));
  const isHarmless =
    isForText || /^(update|setdefault)$/.test(method) || parent?.type === "Compare";
  return [{ node, names: "all", claim: isHarmless ? "need" : "use" }];
}

/** `node` gives a module. */
function lookupsInModule(node: Ast.Expression): Lookup[] {
  const { parent } = node;
  if (parent?.type === "Attribute") {
    if (parent.attr === "__dict__") return lookupsInDict(parent);
    if (parent.attr === "__getattribute__") return [{ node, names: "given", claim: "use" }];
    if (parent.ctx !== "load") return [{ node, names: [parent.attr], claim: "patch" }];
    // The analysis follows what is read from a module that it knows.
    return resolve(node).kind === "module" ? [] : [{ node, names: [parent.attr], claim: "use" }];
  }
  const call = callTaking(node);
  if (call && calleeWord(call) === "vars") return lookupsInDict(call);
  if (call) return lookupsByCall(call, node);
  return ONLY_TESTS.test(parent?.type ?? "") ? [] : [{ node, names: "given", claim: "use" }];
}

function lookupsFrom(origin: Ast.Expression): Lookup[] {
  return follow(origin).flatMap(({ kind, node, layers }): Lookup[] => {
    if (kind === "unread") return [];
    if (kind === "use" && layers.length === 0) return lookupsInModule(node);
    return ONLY_TESTS.test(node.parent?.type ?? "") ? [] : [{ node, names: "given", claim: "use" }];
  });
}

/** What lists the names of a scope, or looks one up by its text. */
export function lookupsInScope(module: PythonModule, scope: Scope): Lookup[] {
  const dicts =
    scope.kind === "module"
      ? GIVE_GLOBALS.flatMap((name) => module.scopes.attributes.get(name) ?? [])
      : [];
  return [
    ...lookupsByBuiltins(module, scope),
    ...dicts.flatMap(lookupsInDict),
    ...(scope.node.type === "ClassDef" ? listingsOfClass(scope.node) : []),
  ];
}

/** `dir(Rules)`, or `inspect.getmembers(self)` within it. */
function listingsOfClass(owner: Ast.ClassDef): Lookup[] {
  const receivers = findAll(owner, "Call")
    .filter(
      (call) =>
        /^(dir|getmembers\w*)$/.test(calleeWord(call)) ||
        /^vars\((cls|type\(self\))/.test(textOf(call)),
    )
    .filter(
      ({ args: [given] }) => given && /^(self|cls|type\(self\))(\.__class__)?$/.test(textOf(given)),
    )
    .map((node): Lookup => ({ node, names: "all", claim: "use" }));
  return [...receivers, ...lookupsFrom(owner.name).filter(({ names }) => names === "all")];
}

/** `globals()`, and `locals()`, `vars()` or `dir()` where they mean this scope. */
function lookupsByBuiltins(module: PythonModule, scope: Scope): Lookup[] {
  return ["globals", "locals", "vars", "dir"].flatMap((builtin) => {
    const { stores, loads } = module.scopes.root.lookup(builtin);
    const calls = stores.length > 0 ? [] : loads.flatMap((load) => callOf(load) ?? []);
    const isOfScope = (call: Ast.Call): boolean =>
      builtin === "globals" ? scope.kind === "module" : ownerOf(scopeAt(call)) === scope;
    return calls.filter((call) => call.args.length === 0 && isOfScope(call)).flatMap(lookupsInDict);
  });
}

/** From Python 3.12 on, a comprehension has the locals of the code around it. */
function ownerOf(scope: Scope): Scope {
  return scope.kind === "comprehension" && scope.parent ? ownerOf(scope.parent) : scope;
}

/** `getattr(import_module(f"jobs.{name}"), name)` takes from each module what has its name. */
function isNamedAsModule({ node }: Lookup, origin: Ast.Expression): boolean {
  const [path] = origin.type === "Call" ? origin.args : [];
  const last = path?.type === "JoinedStr" ? path.values.at(-1) : undefined;
  const name = node.type === "Call" ? node.args[1] : undefined;
  if (last?.type !== "FormattedValue" || last.value.type !== "Name" || name?.type !== "Name")
    return false;
  return variableOf(name) === variableOf(last.value) && variableOf(name).stores.length === 1;
}

export interface Reflection {
  /** In what is certainly the module. */
  readonly certain: readonly Lookup[];
  /** In a module that is loaded by a name that can't be known. */
  readonly possible: readonly Lookup[];
}

/** All that the project looks up in a module without spelling it as `module.name`. */
export const reflectionOver = memoized<Ast.Module, Reflection>(
  (tree) => {
    const home = moduleOf(tree);
    const { certain, possible } = moduleValuesOf(home);
    const lookupsOf = (origin: Ast.Expression): Lookup[] =>
      /^(runpy\.)?run_(module|path)\(/.test(textOf(origin))
        ? [{ node: origin, names: "given", claim: origin.parent?.type === "Expr" ? "need" : "use" }]
        : lookupsFrom(origin).map((lookup) =>
            isNamedAsModule(lookup, origin) ? { ...lookup, names: [stemOf(home.path)] } : lookup,
          );
    return { certain: certain.flatMap(lookupsOf), possible: possible.flatMap(lookupsOf) };
  },
  { certain: [], possible: [] },
);
