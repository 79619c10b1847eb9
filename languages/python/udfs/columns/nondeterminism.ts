/** What a Column may be built from: random values, aggregates, and calls of UDFs. */
import { calleesOf, callOf } from "../../names/arguments.js";
import { argumentsOf } from "../../names/callers.js";
import { definitionsOf } from "../../names/definitions.js";
import { candidatesOf } from "../../names/denotation.js";
import { memoized, textOf, variableOf } from "../../names/project.js";
import { resolve, resolveStore } from "../../names/resolve.js";
import type { Variable } from "../../names/scopes.js";
import type * as Ast from "../../syntax/ast.js";
import { childrenOf, returnedExpressions, stringValue } from "../../syntax/walk.js";
import { makingOf, type Making } from "../recognize.js";
import { usesOf } from "../uses.js";
import { evaluate, sparkFunctionOf } from "../values/evaluate.js";
import { FRAME_METHODS } from "./forms.js";

const NAMES =
  "rand|randn|random|randstr|uniform|uuid|shuffle|monotonically_increasing_id|reflect|java_method";
const FUNCTIONS = new RegExp(`^(${NAMES})$`);
const IN_SQL = new RegExp(String.raw`\b(${NAMES})\s*\(`, "i");

const AGGREGATE = new RegExp(
  String.raw`^((try_)?(sum|avg)\w*|mean|(min|max)(_by)?|median|mode|(first|last|any)(_value)?|product` +
    String.raw`|(approx_)?(count|percentile)\w*|collect_\w+|\w*agg(_distinct)?|std\w*|var(iance|_\w+)|corr` +
    String.raw`|covar_\w+|regr_\w+|skewness|kurtosis|every|some|(bool|bit)_(and|x?or)|histogram_numeric)$`,
);

export function sqlMayBeNondeterministic(text: string): boolean {
  return IN_SQL.test(text);
}

export function mayBeNondeterministic(expression: Ast.Expression): boolean {
  return codeBehind(expression).some(isSource);
}

/** Whether it may make an aggregation of the `select` that holds it. */
export function mayAggregate(expression: Ast.Expression): boolean {
  return codeBehind(expression).some((node) => {
    if (node.type !== "Call") return false;
    const builtin = sparkFunctionOf(node) ?? "";
    return builtin === "expr"
      ? textOf(node.args[0] ?? node).includes("(")
      : AGGREGATE.test(builtin);
  });
}

export function countUdfCalls(expression: Ast.Expression): number {
  const callsUdf = (node: Ast.Node): boolean =>
    node.type === "Call" && udfsCalledBy(node).length > 0;
  return codeBehind(expression).filter(callsUdf).length;
}

/** All the code that the expression is built from, short of what comes from outside. */
const codeBehind = memoized<Ast.Expression, readonly Ast.Node[]>((expression) => {
  const nodes = new Set<Ast.Node>([expression]);
  for (const node of nodes) {
    for (const next of partsOf(node)) nodes.add(next);
  }
  return [...nodes];
}, []);

function isSource(node: Ast.Node): boolean {
  if (node.type !== "Call") return IN_SQL.test(stringValue(node) ?? "");
  const builtin = sparkFunctionOf(node);
  if (builtin !== null) return FUNCTIONS.test(builtin);
  return udfsCalledBy(node).some((making) => usesOf(making).isNondeterministic);
}

function udfsCalledBy({ func }: Ast.Call): Making[] {
  if (func.type === "Attribute" && resolve(func).kind === "external") return [];
  return evaluate(func).flatMap((known) => makingOf(known) ?? []);
}

function partsOf(node: Ast.Node): readonly Ast.Node[] {
  switch (node.type) {
    case "Name":
      return [
        ...definitionsOf(node).flatMap((d) => (d.kind === "store" ? storedIn(d.name) : [])),
        ...insertedInto(node),
      ];
    case "Attribute": {
      const members = candidatesOf(resolve(node));
      return [
        node.value,
        ...members.flatMap((member) => (member.kind === "value" ? [member.expression] : [])),
      ];
    }
    case "Call": {
      const { func } = node;
      // A DataFrame's own columns are computed once, whatever made them.
      if (
        func.type === "Attribute" &&
        FRAME_METHODS.test(func.attr) &&
        sparkFunctionOf(node) === null
      )
        return [];
      const results = calleesOf(node)?.flatMap((callee) => returnedExpressions(callee.node)) ?? [];
      return [...childrenOf(node), ...results.filter((result) => result !== null)];
    }
    default:
      return childrenOf(node);
  }
}

function storedIn(store: Ast.Name): readonly Ast.Node[] {
  if (store.parent?.type === "AugAssign") return [store, store.parent.value];
  return candidatesOf(resolveStore(store)).flatMap((denotation) => {
    if (denotation.kind === "parameter") return argumentsOf(denotation.parameter) ?? [];
    if (denotation.kind === "loop-variable") return [denotation.iterable];
    return "expression" in denotation ? [denotation.expression] : [];
  });
}

/** A name such as `F` has a use on every line, and each asks. */
const insertions = new WeakMap<Variable, readonly Ast.Node[]>();

/** What `xs.append(…)` and `xs[key] = …` put into a variable's container. */
function insertedInto(name: Ast.Name): readonly Ast.Node[] {
  const variable = variableOf(name);
  const inserted = insertions.get(variable) ?? insertionsAt(variable.loads);
  insertions.set(variable, inserted);
  return inserted;
}

function insertionsAt(loads: readonly Ast.Name[]): Ast.Node[] {
  return loads.flatMap(({ parent }): readonly Ast.Node[] => {
    if (
      parent?.type === "Subscript" &&
      parent.parent?.type === "Assign" &&
      parent.ctx === "store"
    ) {
      return [parent.parent.value];
    }
    const inserts =
      parent?.type === "Attribute" && /^(append|extend|insert|add|update)$/.test(parent.attr);
    return (inserts && callOf(parent)?.args) || [];
  });
}
