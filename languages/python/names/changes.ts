/** Whether what a UDF captures may differ from what its binding says. */
import type * as Ast from "../syntax/ast.js";
import { contains, stringValue } from "../syntax/walk.js";
import { callOf, callTaking } from "./arguments.js";
import { argumentsOf } from "./callers.js";
import { definitionsInModule, definitionsOf, type Definition } from "./definitions.js";
import { candidatesOf, likelyOf, type Circumstances, type Denotation } from "./denotation.js";
import { follow, type Arrival } from "./flow.js";
import type { Layer } from "./layers.js";
import { importedModule, wildcardsOf } from "./imports.js";
import { isParameter, stemOf } from "./notebooks.js";
import { depthOfDenotation } from "./mutability.js";
import {
  memoized,
  memoizedUnder,
  moduleOf,
  textOf,
  variableOf,
  type PythonModule,
} from "./project.js";
import { modulesWithAttribute, relationTo } from "./references.js";
import { definitionsUnder, likelyExternalName, receiverStores, resolve } from "./resolve.js";
import { modulesAt, modulesImporting, pathsWhere } from "./search.js";

export interface Change {
  /** For users. It completes "This UDF stays: …". */
  readonly reason: string;
  readonly node: Ast.Node;
}

/** Where an object may be changed, and the end of a sentence about it. */
type Cause = { readonly how: string; readonly node: Ast.Node } | null;

const DEEPEST_SETUP = 3;
const MUTATING_METHODS = new RegExp(
  String.raw`^(append\w*|extend\w*|insert|remove|pop\w*|clear|sort|reverse|rotate|\w*update|setdefault` +
    String.raw`|add|discard|subtract|move_to_end|fill|put|resize|destroy|__\w+__)$`,
);
const READING_LIBRARIES = new RegExp(
  String.raw`^(builtins\.(?!setattr|delattr|exec|eval|next|vars|(list|dict|set)\.(?!fromkeys))` +
    String.raw`|numpy\.(?!put|place|copyto|fill|random\.shuffle)|random\.(?!shuffle)` +
    String.raw`|(pyspark|pandas|re|math|json|logging|copy|itertools|os|datetime|decimal|collections` +
    String.raw`|statistics|string|pprint|time|zoneinfo|pytz|hashlib|warnings|yaml|matplotlib|difflib)\.` +
    String.raw`|functools\.reduce|bisect\.bisect)`,
);
/** Methods of strings, sets, patterns, loggers and Spark's classes, which only read an argument. */
const READING_METHODS = new RegExp(
  String.raw`^(join|format\w*|startswith|endswith|replace|split|[lr]?strip|count|index|find|get|translate` +
    String.raw`|union|intersection|difference|symmetric_difference|issubset|issuperset|isdisjoint` +
    String.raw`|extend|update|search|match|fullmatch|sub|findall|strftime` +
    String.raw`|debug|info|warn\w*|error|exception|critical|log|write|assert\w+` +
    String.raw`|broadcast|parallelize|createDataFrame|isin|select\w*|with[A-Z]\w+|drop\w*|group[bB]y|agg` +
    String.raw`|orderBy|sort|partitionBy|pivot|fillna|fill|toDF|filter|where|when|otherwise|alias|cast` +
    String.raw`|between|contains|r?like|getItem|substr|repartition|limit|options?|csv|parquet|json|load|sql)$`,
);

/**
 * Why a captured name or attribute may not keep the value that `resolve` finds for it: it is bound
 * again, or its object is changed anywhere. Null if neither can happen.
 */
export function mayChange(
  expression: Ast.Expression,
  circumstances?: Circumstances,
): Change | null {
  return changeUnder(expression, circumstances);
}

const changeUnder = memoizedUnder(findChange);

function findChange(
  expression: Ast.Expression,
  circumstances: Circumstances | undefined,
): Change | null {
  const found = likelyOf(resolve(expression, circumstances));
  // What a host passes for a notebook's parameter is changed by the code that changes its default.
  const given = found.kind === "unknown" && found.default;
  const denotation: Denotation = given
    ? { kind: "value", expression: given, module: moduleOf(given) }
    : found;
  if (denotation.kind === "unknown") return { reason: denotation.reason, node: expression };
  if (
    denotation.kind === "value" &&
    denotation.expression !== expression &&
    isIterator(denotation.expression)
  ) {
    return {
      reason: `\`${textOf(expression)}\` is an iterator, which reading uses up`,
      node: expression,
    };
  }
  const cause = causeOfChange(expression, denotation, new Set(), circumstances);
  return cause && { reason: `\`${textOf(expression)}\` ${cause.how}`, node: cause.node };
}

/** Whether any of the objects that an expression may be is changed anywhere. */
export const mayBeMutated = memoized<Ast.Expression, boolean>(
  (expression) =>
    candidatesOf(resolve(expression)).some(
      (candidate) => causeOfChange(expression, candidate, new Set()) !== null,
    ) || isAugmented(expression),
  true,
);

/** Whether any other code than these statements may bind the name or change its object. */
export function mayChangeOutside(read: Ast.Name, statements: readonly Ast.Statement[]): boolean {
  const isOwn = ({ node }: Arrival): boolean => statements.some((each) => contains(each, node));
  const isChanged = (store: Ast.Name): boolean =>
    isParameter(store) ||
    mutationOf(store, DEEPEST_SETUP, isOwn) !== null ||
    globalAssignedFromOutside(store) !== null;
  return variableOf(read).stores.some(isChanged);
}

function isIterator(node: Ast.Expression): boolean {
  if (node.type !== "Call") return node.type === "GeneratorExp";
  const name = likelyExternalName(node.func) ?? "";
  return /^(builtins\.(iter|map|filter|zip|enumerate|reversed)$|itertools\.)/.test(name);
}

function isAugmented(expression: Ast.Expression): boolean {
  if (expression.type !== "Name") return false;
  return definitionsOf(expression).some(
    (definition) => definition.kind === "store" && definition.name.parent?.type === "AugAssign",
  );
}

function firstOf<Item>(items: Iterable<Item>, find: (item: Item) => Cause): Cause {
  for (const item of items) {
    const cause = find(item);
    if (cause) return cause;
  }
  return null;
}

function causeOfChange(
  expression: Ast.Expression,
  denotation: Denotation,
  seen: Set<Ast.Node>,
  circumstances?: Circumstances,
): Cause {
  if (seen.has(expression)) return null;
  seen.add(expression);
  const upstream = (source: Ast.Expression): Cause =>
    firstOf(candidatesOf(resolve(source)), (candidate) => causeOfChange(source, candidate, seen));

  const rebinding = reboundFromOutside(expression, new Set(), circumstances);
  const depth = depthOfDenotation(denotation);
  if (rebinding || depth === 0) return rebinding;
  switch (denotation.kind) {
    case "value": {
      const made = denotation.expression;
      const holder = made.type === "Subscript" || made.type === "Attribute" ? made.value : null;
      return mutationOf(made, depth) ?? (holder && upstream(holder));
    }
    case "parameter": {
      const { parameter } = denotation;
      return mutationOf(parameter.name, depth) ?? firstOf(argumentsOf(parameter) ?? [], upstream);
    }
    case "loop-variable":
      return upstream(denotation.iterable);
    case "unpacked":
      return upstream(denotation.expression);
    default:
      return null;
  }
}

function mutationOf(
  origin: Ast.Expression,
  depth: number,
  isAllowed?: (arrival: Arrival) => boolean,
): Cause {
  for (let level = 0; level < depth; level++) {
    const layers = Array<Layer>(level).fill({ kind: "any" });
    const cause = firstOf(follow(origin, layers), (arrival) =>
      arrival.kind === "use" && isAllowed?.(arrival) ? null : mutationAt(arrival),
    );
    if (cause) return cause;
  }
  return null;
}

function mutationAt(arrival: Arrival): Cause {
  if (arrival.kind === "unread") return null;
  if (arrival.kind === "lost")
    return { how: `may be changed: ${arrival.reason}`, node: arrival.node };
  const { node, layers } = arrival;
  const { parent } = node;

  const isSpread =
    parent?.type === "Starred" || (parent?.type === "Keyword" && parent.arg === null);
  if (isSpread && layers.length === 0) return null;
  const call = callTaking(node);
  // A function that returns the object is most often a UDF's body, whose results are copied.
  if (call && layers.every(({ kind }) => kind !== "result") && !onlyReads(call)) {
    return { how: `is passed to \`${textOf(call.func)}\`, which may change it`, node: call };
  }
  if (layers.length > 0) return null;
  if (parent?.type === "AugAssign" && parent.target === node) {
    return { how: `is changed by \`${parent.op}=\``, node: parent };
  }
  if ((parent?.type !== "Subscript" && parent?.type !== "Attribute") || parent.value !== node) {
    return null;
  }
  if (parent.ctx !== "load") return { how: "has a part assigned or deleted", node: parent };
  if (parent.type === "Subscript") return null;
  const isInPlace = callOf(parent)?.keywords.some(({ arg }) => arg === "inplace");
  const isMutating = isInPlace || MUTATING_METHODS.test(parent.attr);
  return isMutating ? { how: `is changed by \`.${parent.attr}\``, node: parent } : null;
}

function onlyReads({ func }: Ast.Call): boolean {
  const name = likelyExternalName(func);
  if (name !== null) return READING_LIBRARIES.test(name);
  return func.type === "Attribute" ? READING_METHODS.test(func.attr) : textOf(func) === "display";
}

/** Looks along the chain of aliases for `module.name = …`, `object.name = …` and `globals()`. */
function reboundFromOutside(
  expression: Ast.Expression,
  seen: Set<Ast.Node>,
  circumstances?: Circumstances,
): Cause {
  if (seen.has(expression)) return null;
  seen.add(expression);
  const inDefinitions = (definitions: readonly Definition[]): Cause =>
    firstOf(definitions, (definition) => {
      if (definition.kind !== "store") return null;
      const { parent } = definition.name;
      if (parent?.type === "Alias" && parent.parent?.type === "ImportFrom") {
        const source = importedModule(parent.parent);
        if (source.kind !== "module" || seen.has(parent)) return null;
        seen.add(parent);
        return inDefinitions(definitionsInModule(source.module, parent.name));
      }
      const alias = parent?.type === "Assign" ? reboundFromOutside(parent.value, seen) : null;
      return alias ?? globalAssignedFromOutside(definition.name);
    });

  if (expression.type === "Name") {
    return inDefinitions(
      circumstances ? definitionsUnder(expression, circumstances) : definitionsOf(expression),
    );
  }
  if (expression.type !== "Attribute") return null;
  const owner = likelyOf(resolve(expression.value, circumstances));
  if (owner.kind === "module")
    return inDefinitions(definitionsInModule(owner.module, expression.attr));
  if (owner.kind !== "class" && owner.kind !== "instance") return null;
  return memberAssignedFromOutside(owner.node, expression);
}

function storesOfAttribute(modules: readonly PythonModule[], name: string): Ast.Attribute[] {
  return modules
    .flatMap(({ scopes }) => scopes.attributes.get(name) ?? [])
    .filter(({ ctx }) => ctx !== "load");
}

const globalAssignedFromOutside = memoized<Ast.Name, Cause>((store) => {
  if (variableOf(store).scope.kind !== "module" || store.parent?.type === "Alias") return null;
  const home = moduleOf(store);
  const reflective = home.scopes.root.lookup("globals").loads.find((load) => {
    const use = callOf(load)?.parent;
    if (use?.type !== "Subscript") return use?.type === "Attribute" && use.attr === "update";
    return use.ctx !== "load" && (stringValue(use.slice) ?? store.id) === store.id;
  });
  if (reflective) return { how: "may be assigned through `globals()`", node: reflective };

  const assigns = new RegExp(String.raw`\.\s*${store.id}\s*\S{0,2}=(?!=)|%run\b`);
  const importers = modulesImporting(home, store.id, assigns);
  const isHome = (owner: Denotation): boolean => owner.kind === "module" && owner.module === home;
  const node =
    [
      ...storesOfAttribute(importers, store.id).map(({ value }) => value),
      ...reflectiveStoresIn(modulesSettingAttributesOf(home.tree), store.id),
    ].find((object) => candidatesOf(resolve(object)).some(isHome)) ??
    importers.flatMap((importer) => storesAfterRunning(importer, home, store.id))[0];
  return node ? { how: "is assigned by another file", node } : null;
}, null);

const modulesSettingAttributesOf = memoized<Ast.Module, readonly PythonModule[]>((tree) => {
  const home = moduleOf(tree);
  const stem = stemOf(home.path);
  // No import can name such a file.
  if (!/^\w+$/.test(stem)) return [];
  const onThisModule = new RegExp(String.raw`setattr\(\s*[\w.]*\b${stem}\s*,|\b${stem}\s+as\b`);
  const maySet = (text: string): boolean => text.includes("setattr") && onThisModule.test(text);
  return modulesAt(home, pathsWhere(home, maySet, `setattr ${stem}`));
}, []);

/** A notebook shares its globals with one that it runs. */
function storesAfterRunning(runner: PythonModule, home: PythonModule, name: string): Ast.Name[] {
  const runs = wildcardsOf(runner).some((wildcard) => {
    const target = wildcard.type === "Magic" ? importedModule(wildcard) : null;
    return target?.kind === "module" && target.module === home;
  });
  return runs ? runner.scopes.root.lookup(name).stores : [];
}

function memberAssignedFromOutside(owner: Ast.ClassDef, read: Ast.Attribute): Cause {
  const home = moduleOf(owner);
  const own = receiverStores(owner, read.attr);
  const assigns = new RegExp(String.raw`(?<!\bself)\.\s*${read.attr}\s*\S{0,2}=(?!=)`);
  const modules = modulesWithAttribute(home, read.attr, assigns);
  if (!modules) return { how: "may be assigned by one of many files", node: read };
  const node =
    storesOfAttribute(modules, read.attr).find(
      (store) => !own.includes(store) && relationTo(owner, store.value) !== "no",
    ) ??
    reflectiveStoreIn(owner) ??
    reflectiveStoresIn([home, moduleOf(read)], read.attr).find(
      (object) => relationTo(owner, object) !== "no",
    );
  return node ? { how: "may be assigned elsewhere", node } : null;
}

function reflectiveStoreIn(owner: Ast.ClassDef): Ast.Node | undefined {
  const { root, attributes } = moduleOf(owner).scopes;
  const reflective = [...root.lookup("setattr").loads, ...(attributes.get("__dict__") ?? [])];
  return reflective.find((node) => contains(owner, node));
}

/** The objects that may get the attribute through `setattr`, `vars` or `__dict__`. */
function reflectiveStoresIn(modules: readonly PythonModule[], name: string): Ast.Expression[] {
  const isWritten = ({ parent }: Ast.Node): boolean =>
    parent?.type === "Subscript"
      ? parent.ctx !== "load"
      : parent?.type === "Attribute" && MUTATING_METHODS.test(parent.attr);
  return [...new Set(modules)].flatMap(({ scopes: { root, attributes } }) => {
    const callsOf = (builtin: string): Ast.Call[] =>
      root.lookup(builtin).loads.flatMap((load) => callOf(load) ?? []);
    const calls = [
      ...callsOf("setattr").filter(({ args }) => (stringValue(args[1]) ?? name) === name),
      ...callsOf("vars").filter(isWritten),
    ];
    return [
      ...calls.flatMap(({ args }) => args.slice(0, 1)),
      ...(attributes.get("__dict__") ?? []).filter(isWritten).map(({ value }) => value),
    ];
  });
}
