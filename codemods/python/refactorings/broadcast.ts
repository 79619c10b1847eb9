/** Broadcasts the data that a UDF captures, and makes the UDF read `.value`. */

import { isUsedAsFrame, objectKindOf } from "../../../languages/python/frames/objects.js";
import { definitionsAt } from "../../../languages/python/names/definitions.js";
import { moduleOf, scopeAt, variableOf } from "../../../languages/python/names/project.js";
import { referencesTo } from "../../../languages/python/names/references.js";
import type { Scope } from "../../../languages/python/names/scopes.js";
import type * as Ast from "../../../languages/python/syntax/ast.js";
import {
  ancestorsOf,
  enclosingFunction,
  isStatement,
  isWithin,
} from "../../../languages/python/syntax/walk.js";
import {
  broadcastCallOf,
  type CapturedData,
  fills,
} from "../../../languages/python/udfs/captured-data.js";
import { referencesIn, shippedFor } from "../../../languages/python/udfs/shipped.js";
import type { UdfSite } from "../../../languages/python/udfs/site.js";
import { replacement, type TextEdit } from "../../../text/edits.js";
import { runsBefore } from "../imports/bindings.js";
import { hostStatement } from "../statements.js";
import { Patch } from "./patch.js";

export interface BroadcastPlan {
  /** The broadcasts are made just above it. */
  readonly statement: Ast.Statement;
  /** How the SparkContext is spelled there. */
  readonly context: string;
  /** For each variable, where the UDF's code reads it. */
  readonly reads: readonly (readonly [Ast.Name, ...Ast.Name[]])[];
}

function scopesAround(node: Ast.Node): Scope[] {
  const scopes: Scope[] = [];
  for (let scope: Scope | null = scopeAt(node); scope; scope = scope.parent) scopes.push(scope);
  return scopes;
}

/** The uses of variables that have a value when a statement runs, innermost first. */
function namesSetAt(statement: Ast.Statement): Ast.Name[] {
  return scopesAround(statement)
    .flatMap(({ variables }) => [...variables.values()])
    .filter((variable) => scopeAt(statement).lookup(variable.name) === variable)
    .flatMap(({ stores, loads }) => {
      const [store, other] = stores;
      if (!store) return loads.filter(({ end }) => end < statement.start).slice(0, 1);
      const holder = ancestorsOf(store).find(isStatement);
      const isSet = store.parent?.type === "Parameter" || (holder && runsBefore(holder, statement));
      return isSet && (!other || other.end < statement.start) ? loads.slice(0, 1) : [];
    });
}

function contextAt(statement: Ast.Statement): string | null {
  const names = namesSetAt(statement).map((name) => ({
    id: name.id,
    kind: objectKindOf(name) ?? (isUsedAsFrame(name) ? "DataFrame" : null),
  }));
  const ways = [
    ["SparkContext", ""],
    ["SparkSession", ".sparkContext"],
    ["DataFrame", ".sparkSession.sparkContext"],
  ] as const;
  const spellings = ways.flatMap(([wanted, path]) =>
    names
      .filter(({ id, kind }) => kind === wanted && !/context/i.test(path && id))
      .map(({ id }) => id + path),
  );
  return spellings[0] ?? null;
}

/** Whether the variable has its last value, and all its items, when the statement runs. */
function isCompleteAt(name: Ast.Name, statement: Ast.Statement): boolean {
  const variable = variableOf(name);
  const isEarlier = (node: Ast.Node): boolean =>
    node.end <= statement.start &&
    (enclosingFunction(node) ?? moduleOf(node).tree) === variable.scope.node;
  const isParameter = ({ parent }: Ast.Name): boolean => parent?.type === "Parameter";
  return (
    scopeAt(statement).lookup(name.id) === variable &&
    definitionsAt(variable, statement).length > 0 &&
    variable.stores.every((store) => isParameter(store) || isEarlier(store)) &&
    variable.loads.filter(fills).every(isEarlier)
  );
}

/** Null where no one place sees the finished data, a SparkContext, and all the code that reads it. */
export function planBroadcast(site: UdfSite, data: readonly CapturedData[]): BroadcastPlan | null {
  const functions = shippedFor(site).functions.map(({ node }) => node);
  const reads = data.map(({ reference, holder }) => {
    if (reference.type !== "Name" || !holder || moduleOf(reference) !== site.module) return [];
    const isSame = (each: Ast.Node): each is Ast.Name =>
      each.type === "Name" && variableOf(each) === variableOf(reference);
    return functions.flatMap((fn) => referencesIn(fn).filter(isSame));
  });
  if (!reads.every((each): each is [Ast.Name, ...Ast.Name[]] => each.length > 0)) return null;

  const readers = functions.filter((fn) => reads.flat().some((read) => isWithin(read, fn)));
  const home = scopesAround(site.node).find(({ node }) =>
    readers.every((fn) => isWithin(fn, node)),
  );
  const host = [
    hostStatement(site.module.text, site.node),
    ...ancestorsOf(site.node).filter(isStatement),
  ];
  const statement = host.find((each) => scopeAt(each) === home);
  if (!statement || home?.kind === "class") return null;

  // Any other caller might run before the broadcast is made.
  const isShared = (fn: Ast.FunctionNode): boolean => {
    if (isWithin(fn, statement)) return false;
    const uses = fn.type === "FunctionDef" ? referencesTo(fn.name).found : null;
    const isLate = ({ node }: { node: Ast.Node }): boolean =>
      isWithin(node, statement) ||
      functions.some((each) => isWithin(node, each)) ||
      (moduleOf(node) === site.module && node.start > statement.end && scopeAt(node) === home);
    return !uses?.every(isLate);
  };
  if (readers.some(isShared) || !reads.every(([name]) => isCompleteAt(name, statement)))
    return null;
  const context = contextAt(statement);
  return context === null ? null : { statement, context, reads };
}

/** A variable that holds a broadcast of this data already. */
function broadcastOf(name: Ast.Name, statement: Ast.Statement): string | null {
  const { loads, stores } = variableOf(name);
  const changes = [...stores, ...loads.filter(fills)];
  for (const { parent: call } of loads) {
    const assignment = call?.type === "Call" && broadcastCallOf(call) ? call.parent : undefined;
    const [target] = assignment?.type === "Assign" ? assignment.targets : [];
    if (
      target?.type !== "Name" ||
      assignment?.type !== "Assign" ||
      !runsBefore(assignment, statement)
    )
      continue;
    const variable = variableOf(target);
    const isIntact = variable.stores.length === 1 && changes.every(({ end }) => end < target.start);
    if (isIntact && scopeAt(name).lookup(target.id) === variable) return target.id;
  }
  return null;
}

export function broadcastData({ statement, context, reads }: BroadcastPlan): TextEdit[] {
  const patch = new Patch(statement);
  const lines: string[] = [];
  for (const uses of reads) {
    const [{ id }] = uses;
    const known = broadcastOf(uses[0], statement);
    const name =
      known ?? patch.claim(id === id.toUpperCase() ? `${id}_BROADCAST` : `${id}_broadcast`);
    if (!known) lines.push(`${name} = ${context}.broadcast(${id})`);
    patch.add(...uses.map((use) => replacement(use, `${name}.value`)));
  }
  if (lines.length > 0) patch.insertBefore(statement, lines);
  return patch.finish();
}
