/** Where a UDF goes once it is made, and who else uses its function. */
import { callOf, callTaking } from "../names/arguments.js";
import { classOfMethod } from "../names/classes.js";
import { likelyOf } from "../names/denotation.js";
import { follow, type Arrival } from "../names/flow.js";
import { memoized, moduleOf, textOf } from "../names/project.js";
import { referencesTo } from "../names/references.js";
import { isBuiltinDecorator, likelyExternalName, lineageOf, resolve } from "../names/resolve.js";
import { mayBeNamedByText } from "../occurrences/names.js";
import type * as Ast from "../syntax/ast.js";
import { isWithin } from "../syntax/walk.js";
import { sessionOf, withModifier, type Construction } from "./makers.js";
import type { Escape, PlainFunctionUse } from "./site.js";

export interface CallPlace {
  readonly node: Ast.Call;
  readonly isExclusive: boolean;
}

export interface Uses {
  readonly calls: readonly CallPlace[];
  readonly escapes: readonly Escape[];
  readonly isNondeterministic: boolean;
}

export function usesOf({ node }: Construction): Uses {
  return usesOfNode(node);
}

const usesOfNode = memoized<Construction["node"], Uses>(
  (node) => {
    const calls = new Map<Ast.Call, boolean>();
    const escapes = new Map<Ast.Node, Escape>();
    let isNondeterministic = withModifier(node) !== node;

    const arrivals = arrivalsFrom(node, escapes);
    for (const arrival of arrivals) {
      const isBare = arrival.kind === "use" && arrival.layers.length === 0;
      const call = isBare ? callOf(arrival.node) : null;
      const { parent } = arrival.node;
      if (call) calls.set(call, arrival.isExclusive && (calls.get(call) ?? true));
      if (isBare && parent?.type === "Attribute" && parent.attr === "asNondeterministic") {
        isNondeterministic = true;
      }
      const escape = call ? null : escapeAt(arrival);
      if (escape) escapes.set(escape.node, escape);
    }
    const places = [...calls].map(([call, isExclusive]) => ({ node: call, isExclusive }));
    return { calls: places, escapes: [...escapes.values()], isNondeterministic };
  },
  { calls: [], escapes: [], isNondeterministic: false },
);

function arrivalsFrom(
  node: Construction["node"],
  escapes: Map<Ast.Node, Escape>,
): readonly Arrival[] {
  if (node.type === "Call") return follow(withModifier(node) as Ast.Call);
  const definition = node.parent as Ast.FunctionDef | Ast.ClassDef;
  for (const decorator of definition.decorators) {
    if (decorator.start < node.start && !isBuiltinDecorator(decorator, "staticmethod")) {
      const reason = `the UDF is handed to \`${textOf(decorator)}\``;
      escapes.set(decorator, { kind: "unknown-code", reason, node: decorator });
    }
  }
  return follow(definition.name);
}

function escapeAt(arrival: Arrival): Escape | null {
  const { node, layers } = arrival;
  if (arrival.kind === "unread") return null;
  if (arrival.kind === "lost") return { kind: "unknown-code", reason: arrival.reason, node };
  const { parent } = node;
  if (parent?.type === "Attribute" && layers.length === 0) {
    return {
      kind: "attribute",
      reason: `the code uses the UDF object's \`.${parent.attr}\``,
      node: parent,
    };
  }
  const call = callTaking(node);
  if (call && sessionOf(call.func)) {
    return {
      kind: "registered",
      reason: "it is also registered for SQL, which takes no creator",
      node: call,
    };
  }
  if (call && likelyExternalName(call.func) === "builtins.print") return null;
  if (call) {
    const callee = call.func.type === "Attribute" ? call.func.attr : textOf(call.func);
    const needsUdf =
      layers.length === 0 &&
      /^(apply|type|isinstance|hasattr|getattr|udf|pandas_udf)$/.test(callee);
    const reason = `it is passed to \`${callee}\`, which may need a real UDF`;
    return { kind: needsUdf ? "attribute" : "unknown-code", reason, node: call };
  }
  const isOnlyTested = ["Expr", "If", "IfExp", "While", "Assert", "Compare", "UnaryOp"].includes(
    parent?.type ?? "",
  );
  return isOnlyTested
    ? null
    : { kind: "unknown-code", reason: "it is used in a way that we can't follow", node };
}

export function plainFunctionOf({
  function: given,
}: Pick<Construction, "function">): PlainFunctionUse | null {
  if (!given || given.type === "FunctionDef" || given.type === "Lambda") return null;
  const denotation = likelyOf(resolve(given));
  if (denotation.kind !== "function") return null;
  const { node } = denotation;
  return {
    node,
    get isUsedElsewhere() {
      return hasOtherUse(node, given);
    },
  };
}

function hasOtherUse(fn: Ast.FunctionNode, use: Ast.Expression): boolean {
  const { parent } = fn;
  const [assigned] = parent?.type === "Assign" && parent.targets.length === 1 ? parent.targets : [];
  const store = fn.type === "FunctionDef" ? fn.name : assigned;
  const home = moduleOf(fn);
  if (store?.type !== "Name" || home !== moduleOf(use)) return true;

  const { found, hidden } = referencesTo(store);
  if (hidden.length > 0 || found.some(({ node }) => node !== use && !isWithin(node, fn)))
    return true;
  const owner = classOfMethod(fn);
  return (owner !== null && lineageOf(owner).length > 1) || mayBeNamedByText(store);
}
