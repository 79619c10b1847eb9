/** The code that runs on the workers for a UDF, and what it takes along from the driver. */
import { callOf } from "../names/arguments.js";
import {
  candidatesOf,
  type Circumstances,
  type Denotation,
  likelyOf,
} from "../names/denotation.js";
import { memoized, moduleOf, variableOf } from "../names/project.js";
import { likelyExternalName, memberOfClass, receiverOf, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { isWithin, returnedExpressions, walk } from "../syntax/walk.js";
import { constructionOf } from "./recognize.js";
import type { UdfSite } from "./site.js";

const MOST_FUNCTIONS = 25;

export type Reference = Ast.Name | Ast.Attribute;

export interface ShippedFunction {
  readonly node: Ast.FunctionNode;
  /** The name by which the UDF's code gets here, and the function that it stands in. */
  readonly caller: { readonly reference: Reference; readonly from: ShippedFunction } | null;
}

export interface Shipped {
  /** The UDF's own function first, and then the project's functions that it uses. */
  readonly functions: readonly ShippedFunction[];
  /** Values that the driver hands over: defaults, and the arguments of `functools.partial`. */
  readonly bound: readonly Ast.Expression[];
}

/** The names and attributes that a function's body reads, outermost first. Annotations aside. */
export const referencesIn = memoized<Ast.FunctionNode, readonly Reference[]>((fn) => {
  const found: Reference[] = [];
  for (const root of [fn.body].flat()) {
    walk(root, (node) => {
      const { parent } = node;
      if (parent && "annotation" in parent && parent.annotation === node) return false;
      if (parent?.type === "FunctionDef" && parent.returns === node) return false;
      if ((node.type === "Name" || node.type === "Attribute") && node.ctx === "load")
        found.push(node);
      return true;
    });
  }
  return found;
}, []);

/** The `a` of `a.b.c`. Null where the attributes are those of a call's result, say. */
export function rootOf(reference: Ast.Expression): Ast.Name | null {
  if (reference.type === "Attribute") return rootOf(reference.value);
  return reference.type === "Name" ? reference : null;
}

/** Whether the value comes from outside the function, and isn't made by a run of it. */
export function isCaptured(reference: Reference, fn: Ast.FunctionNode): boolean {
  const root = rootOf(reference);
  if (!root) return false;
  const { scope, stores } = variableOf(root);
  const isSelf = ({ parent }: Ast.Name): boolean =>
    parent?.type === "Parameter" && receiverOf(parent) !== null;
  return !isWithin(scope.node, fn) || stores.some(isSelf);
}

/** Whether a reference may name a function or a module, and is worth resolving for that. */
export function isNameOfCode(reference: Reference, fn: Ast.FunctionNode): boolean {
  const root = rootOf(reference);
  const isImported =
    root !== null && variableOf(root).stores.some(({ parent }) => parent?.type === "Alias");
  return isImported || isCaptured(reference, fn);
}

/** When Spark ships the UDF matters only for a name with several meanings, and takes a search to tell. */
export function circumstancesFor(node: Ast.Expression, site: UdfSite): Circumstances | undefined {
  return candidatesOf(resolve(node)).length > 1 ? site.circumstances : undefined;
}

/** What a reference in a UDF's code stands for. */
export function meaningOf(reference: Reference, site: UdfSite): Denotation {
  return likelyOf(resolve(reference, circumstancesFor(reference, site)));
}

function functionBehind(denotation: Denotation): Ast.FunctionNode | null {
  if (denotation.kind === "function") return denotation.node;
  const isUdf = denotation.kind === "decorated" && constructionOf(denotation) !== null;
  return denotation.kind === "decorated" && !isUdf ? denotation.node : null;
}

function entriesOf(given: Ast.Expression, bound: Ast.Expression[], depth = 0): Ast.FunctionNode[] {
  const denotation = likelyOf(resolve(given));
  const plain = functionBehind(
    denotation.kind === "instance" ? memberOfClass(denotation, "__call__") : denotation,
  );
  if (plain) return [plain];
  const call = denotation.kind === "value" ? denotation.expression : null;
  if (call?.type !== "Call" || depth > 3) return [];
  const [first, ...others] = call.args;
  if (first && likelyExternalName(call.func) === "functools.partial") {
    bound.push(...others, ...call.keywords.map(({ value }) => value));
    return entriesOf(first, bound, depth + 1);
  }
  const factory = functionBehind(likelyOf(resolve(call.func)));
  const results = factory ? returnedExpressions(factory) : [];
  return results.flatMap((result) => (result ? entriesOf(result, bound, depth + 1) : []));
}

function follow(site: UdfSite): Shipped {
  const given = site.function;
  const bound: Ast.Expression[] = [];
  const isOwn = given && !site.registration?.isOfUdf;
  const entries = !isOwn ? [] : given.type === "FunctionDef" ? [given] : entriesOf(given, bound);
  const functions = [...new Set(entries)].map((node): ShippedFunction => ({ node, caller: null }));
  bound.push(
    ...entries.flatMap(({ parameters }) => parameters.flatMap((each) => each.default ?? [])),
  );

  for (const from of functions) {
    for (const reference of referencesIn(from.node)) {
      const isUsed = callOf(reference) !== null || reference.parent?.type !== "Attribute";
      const node =
        isUsed && isNameOfCode(reference, from.node)
          ? functionBehind(meaningOf(reference, site))
          : null;
      if (!node || functions.length >= MOST_FUNCTIONS) continue;
      if (functions.some((known) => isWithin(node, known.node))) continue;
      functions.push({ node, caller: { reference, from } });
    }
  }
  return { functions, bound };
}

const shipments = new WeakMap<UdfSite, Shipped>();

export function shippedFor(site: UdfSite): Shipped {
  const shipped = shipments.get(site) ?? follow(site);
  shipments.set(site, shipped);
  return shipped;
}

/** What to underline for a node of shipped code: itself, or the way to it from the UDF's own file. */
export function placeInFile(
  node: Ast.Node,
  holder: ShippedFunction | null,
  site: UdfSite,
): Ast.Node {
  if (moduleOf(node) === site.module) return node;
  const caller = holder?.caller;
  return caller ? placeInFile(caller.reference, caller.from, site) : site.node;
}

/** "The UDF `f`", or "The UDF `f`, through `helper`," for a message. */
export function subjectOf(site: UdfSite, holder: ShippedFunction | null): string {
  const isHelper = holder?.caller && holder.node.type === "FunctionDef";
  const through = isHelper ? `, through \`${holder.node.name.id}\`,` : "";
  return `The UDF \`${site.name}\`${through}`;
}
