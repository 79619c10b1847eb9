/** What a UDF's code uses that works only on the driver. */
import { objectKindOf, type SparkObject } from "../frames/objects.js";
import { callOf, callTaking } from "../names/arguments.js";
import { definitionsUnder, lineageOf, receiverStores, resolve } from "../names/resolve.js";
import { moduleOf, textOf, variableOf } from "../names/project.js";
import { isBuiltin } from "../names/star-names.js";
import type * as Ast from "../syntax/ast.js";
import { ancestorsOf, findAll, isWithin } from "../syntax/walk.js";
import {
  circumstancesFor,
  isCaptured,
  isNameOfCode,
  meaningOf,
  type Reference,
  referencesIn,
  rootOf,
} from "./shipped.js";
import { type ShippedFunction, shippedFor } from "./shipped.js";
import type { UdfSite } from "./site.js";

const COLUMN_FUNCTION = /^pyspark\.sql\.functions\.([a-z]\w*)$/;
const CONTROLS_PICKLING = /^__(getstate|reduce|reduce_ex)__$/;

export type DriverUse = {
  readonly node: Ast.Expression;
  readonly holder: ShippedFunction | null;
} & (
  | { readonly kind: "column-function" }
  /** A Column function that an import has put in the place of Python's own. */
  | { readonly kind: "replaced-builtin"; readonly isByStar: boolean }
  | { readonly kind: "object"; readonly object: SparkObject }
  /** `self`, which Spark pickles whole. */
  | { readonly kind: "owner"; readonly object: SparkObject; readonly attribute: string }
);

function sparkObjectOf(node: Ast.Expression, site: UdfSite): SparkObject | null {
  const kind = objectKindOf(node, circumstancesFor(rootOf(node) ?? node, site));
  return kind === "other" ? null : kind;
}

/** A function that serves both Columns and plain values asks which it has got. */
function isBehindTypeTest(node: Ast.Node, fn: Ast.FunctionNode): boolean {
  const asksForSpark = (test: Ast.Expression): boolean =>
    /\b(isinstance|type|hasattr)\(/.test(textOf(test)) && /Column|DataFrame/.test(textOf(test));
  return (
    findAll(fn, "If").some(({ test }) => test.start < node.start && asksForSpark(test)) ||
    ancestorsOf(node).some((above) => above.type === "IfExp" && asksForSpark(above.test))
  );
}

function columnFunctionAt(
  node: Reference,
  holder: ShippedFunction,
  site: UdfSite,
): DriverUse | null {
  if (!callOf(node) && !callTaking(node)) return null;
  const meaning = isNameOfCode(node, holder.node) ? meaningOf(node, site) : null;
  const name = meaning?.kind === "external" ? COLUMN_FUNCTION.exec(meaning.name)?.[1] : undefined;
  if (name === undefined || /udt?f$/.test(name)) return null;
  if (node.type !== "Name" || !isBuiltin(node.id)) return { kind: "column-function", node, holder };
  const isByStar = definitionsUnder(node, site.circumstances).every(({ kind }) => kind !== "store");
  return { kind: "replaced-builtin", node, holder, isByStar };
}

/** An attribute that the constructor of an object sets to one of Spark's. */
function ownerAt(
  node: Ast.Expression,
  holder: ShippedFunction | null,
  site: UdfSite,
): DriverUse | null {
  const meaning = node.type === "Name" ? resolve(node) : null;
  if (meaning?.kind !== "instance") return null;
  const lineage = lineageOf(meaning.node);
  const classes = lineage.filter((each) => typeof each !== "string");
  const methods = classes.flatMap(({ body }) => body.filter((each) => each.type === "FunctionDef"));
  // A base class from a library may pickle in its own way.
  const isForeign = lineage.some(
    (each) => typeof each === "string" && !/^(builtins|abc|typing)\./.test(each),
  );
  if (isForeign || methods.some(({ name }) => CONTROLS_PICKLING.test(name.id))) return null;

  const constructor = methods.find(({ name }) => name.id === "__init__");
  for (const statement of constructor?.body ?? []) {
    if (statement.type !== "Assign" && statement.type !== "AnnAssign") continue;
    const [target] = statement.type === "Assign" ? statement.targets : [statement.target];
    if (target?.type !== "Attribute" || !statement.value) continue;
    const stores = receiverStores(meaning.node, target.attr);
    const isKept =
      stores.includes(target) &&
      stores.every(
        ({ parent }) => parent?.type !== "Delete" && !/= *None$/.test(textOf(parent ?? target)),
      );
    const object = isKept ? sparkObjectOf(statement.value, site) : null;
    if (object) return { kind: "owner", node, holder, object, attribute: target.attr };
  }
  return null;
}

function objectAt(node: Reference, holder: ShippedFunction, site: UdfSite): DriverUse | null {
  const call = callOf(node);
  if (
    call &&
    /^(getOrCreate|SparkContext|SparkSession|SQLContext)$/.test(
      node.type === "Name" ? node.id : node.attr,
    )
  ) {
    const object = sparkObjectOf(call, site);
    return object && { kind: "object", node: call, holder, object };
  }
  // A helper's `self` was made on the worker, or is the UDF's own.
  const root = rootOf(node);
  const isOwnSelf = root && isWithin(variableOf(root).scope.node, holder.node) && holder.caller;
  if (!isCaptured(node, holder.node) || isOwnSelf) return null;
  const object = sparkObjectOf(node, site);
  return object ? { kind: "object", node, holder, object } : ownerAt(node, holder, site);
}

/** In the order of the text within each function, the UDF's own first. */
export function driverUsesOf(site: UdfSite): DriverUse[] {
  const { functions, bound } = shippedFor(site);
  const inCode = functions.flatMap((holder) => {
    if (!/spark/i.test(moduleOf(holder.node).text) && holder.caller) return [];
    return referencesIn(holder.node)
      .flatMap((node) => columnFunctionAt(node, holder, site) ?? objectAt(node, holder, site) ?? [])
      .filter(({ node, kind }) => kind === "owner" || !isBehindTypeTest(node, holder.node));
  });
  const handed = bound.flatMap((node): DriverUse[] => {
    const object = sparkObjectOf(node, site);
    return object ? [{ kind: "object", node, holder: null, object }] : [];
  });
  const given = site.function;
  const isMethod =
    given?.type === "Attribute" &&
    resolve(given).kind === "function" &&
    functions[0]?.node.parameters[0]?.name.id === "self";
  const receiver = isMethod ? ownerAt(given.value, null, site) : null;
  return [...inCode, ...handed, ...(receiver ? [receiver] : [])];
}
