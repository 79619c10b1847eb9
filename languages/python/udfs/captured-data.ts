/** Data of some size that Spark pickles along with a UDF. */
import { Sizes } from "../frames/sizes.js";
import { callOf, calleesOf } from "../names/arguments.js";
import { seenArgumentsOf } from "../names/callers.js";
import { candidatesOf } from "../names/denotation.js";
import { moduleOf, type PythonModule, textOf, variableOf } from "../names/project.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { ancestorsBelow, isWithin, returnedExpressions } from "../syntax/walk.js";
import {
  isCaptured,
  type Reference,
  referencesIn,
  rootOf,
  shippedFor,
  type ShippedFunction,
} from "./shipped.js";
import type { UdfSite } from "./site.js";

export type Origin = "collected" | "loaded" | "large" | "broadcast";

/** A literal with fewer items is unpickled in well under a millisecond. */
const FEWEST_ITEMS = 1000;
const MOST_STEPS = 60;

const COLLECTS = /^(collect|collectAsMap|toPandas|toLocalIterator)$/;
const LOADS = new RegExp(
  String.raw`^((json|pickle|cloudpickle|dill|joblib|numpy|torch)\.load|numpy\.(loadtxt|genfromtxt)` +
    String.raw`|(geo)?pandas\.read_\w+|csv\.(reader|DictReader)|builtins\.open)$`,
);
/** A file of settings is small, and a file of data is rarely named so. */
const SETTINGS = /conf|setting|param|option|schema|secret|cred|token|key(?!word)|args|env\b|meta/i;
/** They give as many items as they get. */
const CONVERTS =
  /^(builtins\.(dict|list|set|frozenset|tuple|sorted|zip|enumerate|map|filter)|numpy\.(as)?array|json\.loads|pickle\.loads|collections\.\w+|pandas\.(DataFrame|Series))$/;
const KEEPS_SIZE =
  /^(to_dict|tolist|to_list|to_numpy|set_index|items|keys|values|copy|read|readlines|split|splitlines|dropna|fillna|astype|rename|reset_index|sort_values|drop_duplicates|iterrows|itertuples|unique)$/;
/** After these a DataFrame has few rows. */
const SHRINKS = /\.(limit|describe|summary)\(/;
const FILLS = /^(append|extend|add|update|setdefault)$/;

export interface CapturedData {
  readonly reference: Reference;
  readonly origin: Origin;
  readonly holder: ShippedFunction | null;
}

class Tracer {
  private readonly seen = new Set<Ast.Node>();

  originOf(node: Ast.Expression | null | undefined): Origin | null {
    if (!node || this.seen.has(node) || this.seen.size > MOST_STEPS) return null;
    this.seen.add(node);
    switch (node.type) {
      case "Name":
      case "Attribute":
        return this.ofReference(node);
      case "Call":
        return this.ofCall(node);
      case "ListComp":
      case "SetComp":
      case "DictComp":
      case "GeneratorExp":
        return this.first(node.generators.map(({ iter }) => iter));
      case "Dict":
      case "List":
      case "Set":
      case "Tuple": {
        const size = new Sizes(false).mostItems(node);
        return size >= FEWEST_ITEMS && size < Infinity ? "large" : null;
      }
      case "Subscript": {
        // A column of a pandas frame is as long as the frame. Any other part may be one value.
        const isColumn =
          node.slice.type !== "Slice" && /toPandas|read_/.test(this.sourceOf(node.value));
        return isColumn &&
          !/\.(i?loc|i?at|values)\b/.test(textOf(node)) &&
          node.value.type !== "Subscript"
          ? this.originOf(node.value)
          : null;
      }
      default:
        return null;
    }
  }

  private sourceOf(node: Ast.Expression): string {
    const meaning = resolve(node);
    return meaning.kind === "value" ? textOf(meaning.expression) : "";
  }

  private first(nodes: readonly (Ast.Expression | null)[]): Origin | null {
    return nodes.reduce<Origin | null>((found, node) => found ?? this.originOf(node), null);
  }

  private ofReference(node: Reference): Origin | null {
    const values = candidatesOf(resolve(node)).flatMap((each) => {
      if (each.kind === "parameter")
        return (mayBeData(each.parameter) && seenArgumentsOf(each.parameter)) || [];
      return each.kind === "value" && each.expression !== node ? [each.expression] : [];
    });
    if (node.type === "Name")
      return this.first([...values, ...openedAs(node), ...loopsFilling(node)]);
    if (node.attr === "value" && broadcastCallOf(node.value)) {
      return this.originOf(broadcastCallOf(node.value)?.args[0]) && "broadcast";
    }
    return this.first([...values, node.attr === "values" ? node.value : null]);
  }

  private ofCall(call: Ast.Call): Origin | null {
    const { func, args } = call;
    const name = likelyExternalName(func) ?? "";
    if (LOADS.test(name)) return args.some((each) => this.namesSettings(each)) ? null : "loaded";
    if (CONVERTS.test(name)) return this.first(args);
    const callees = calleesOf(call);
    if (callees)
      return SETTINGS.test(textOf(call))
        ? null
        : this.first(callees.flatMap(({ node }) => returnedExpressions(node)));
    if (func.type !== "Attribute") return null;
    if (!COLLECTS.test(func.attr))
      return KEEPS_SIZE.test(func.attr) ? this.originOf(func.value) : null;
    const query = `${this.sourceOf(rootOfChain(func.value))} ${textOf(func.value)}`;
    const isOneRow = query.includes(".agg(") && !/group_?by/i.test(query);
    return SHRINKS.test(query) || isOneRow ? null : "collected";
  }

  private namesSettings(node: Ast.Expression): boolean {
    const opened = node.type === "Name" ? openedAs(node) : [];
    return SETTINGS.test(
      [textOf(node), this.sourceOf(node), ...opened.map((each) => textOf(each))].join(),
    );
  }
}

/** It spares a search of the project for what the callers pass. */
function mayBeData({ annotation, default: fallback }: Ast.Parameter): boolean {
  if (fallback?.type === "Constant" && fallback.value !== null) return false;
  return !annotation || !/^(Optional\[)?(str|int|float|bool|bytes)\b/.test(textOf(annotation));
}

function rootOfChain(node: Ast.Expression): Ast.Expression {
  if (node.type === "Call") return rootOfChain(node.func);
  return node.type === "Attribute" ? rootOfChain(node.value) : node;
}

/** The `open(…)` of `with open(…) as name`. */
function openedAs(name: Ast.Name): Ast.Expression[] {
  return variableOf(name).stores.flatMap(({ parent }) =>
    parent?.type === "WithItem" && isWithin(name, parent.parent ?? parent)
      ? [parent.contextExpr]
      : [],
  );
}

/** Whether the use puts something into the container. */
export function fills({ parent }: Ast.Node): boolean {
  if (parent?.type === "Subscript")
    return parent.ctx !== "load" || (parent.parent?.type === "Attribute" && fills(parent));
  return parent?.type === "Attribute" && FILLS.test(parent.attr) && callOf(parent) !== null;
}

/** What the loops go over that put items into the variable. */
function loopsFilling(name: Ast.Name): Ast.Expression[] {
  const { loads, scope } = variableOf(name);
  return loads
    .filter(fills)
    .flatMap((load) => ancestorsBelow(load, scope.node))
    .flatMap((above) => (above.type === "For" ? [above.iter] : []));
}

/** The `….broadcast(data)` that an expression holds. */
export function broadcastCallOf(node: Ast.Expression): Ast.Call | null {
  const meaning = resolve(node);
  const call = meaning.kind === "value" ? meaning.expression : null;
  const isOwn =
    call?.type === "Call" && call.func.type === "Attribute" && call.func.attr === "broadcast";
  return isOwn && likelyExternalName(call.func) === null ? call : null;
}

/** Whether the file is run, so that the workers can't import it. */
function isScript({ path, text, tree }: PythonModule): boolean {
  const startsSpark = (statement: Ast.Statement): boolean =>
    !/Def$|^Import/.test(statement.type) &&
    /\b(spark|sc|SparkSession|SparkContext)\b/.test(textOf(statement));
  return !path.endsWith(".py") || text.includes("__main__") || tree.body.some(startsSpark);
}

/** Of a function that the workers can import, Spark pickles the name alone. */
function isPickledWhole({ node, caller }: ShippedFunction, site: UdfSite): boolean {
  if (caller && !isPickledWhole(caller.from, site)) return false;
  if (node.type === "Lambda" || node === site.function) return true;
  const isLocal = variableOf(node.name).scope.kind === "function";
  return isLocal || (moduleOf(node) === site.module && isScript(site.module));
}

function isOwnValue(reference: Reference): boolean {
  const root = rootOf(reference);
  const owner = reference.type === "Attribute" && root ? resolve(root).kind : null;
  // A module is pickled by its name, and `b.value` is read on the worker.
  return (
    reference.type === "Name" ||
    (owner === "instance" && reference.value === root && !broadcastCallOf(reference))
  );
}

/** One entry for each variable, at its first use. */
export function capturedDataOf(site: UdfSite): CapturedData[] {
  const { functions, bound } = shippedFor(site);
  const inCode = functions.flatMap((holder) =>
    referencesIn(holder.node)
      .filter((reference) => isCaptured(reference, holder.node) && isOwnValue(reference))
      .filter(
        (reference) =>
          !callOf(reference) &&
          (reference.type === "Attribute" ? !holder.caller : isPickledWhole(holder, site)),
      )
      .map((reference) => ({ reference, holder })),
  );
  const handed = bound.flatMap((reference) =>
    reference.type === "Name" ? [{ reference, holder: null }] : [],
  );
  const firsts = new Map(
    [...inCode, ...handed].reverse().map((each) => [textOf(each.reference), each]),
  );
  return [...firsts.values()].reverse().flatMap((each) => {
    const isSetOnWorker =
      each.reference.type === "Name" &&
      variableOf(each.reference).stores.some((store) =>
        functions.some(({ node }) => isWithin(store, node)),
      );
    const isSmall = isSetOnWorker || SETTINGS.test(textOf(each.reference));
    const origin = isSmall ? null : new Tracer().originOf(each.reference);
    return origin ? [{ ...each, origin }] : [];
  });
}
