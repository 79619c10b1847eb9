/** Where a Column goes next: into a larger one, into a step, or out of sight. */
import type { ColumnUse, Exit } from "../../../job/graph.js";
import { bothSidesOf } from "../../../job/nodes.js";
import { callOf, callTaking } from "../names/arguments.js";
import { type Arrival, follow } from "../names/flow.js";
import { textOf } from "../names/project.js";
import { likelyExternalName } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { udfsDenotedBy } from "../udfs/recognize.js";
import { evaluate, sparkFunctionOf } from "../udfs/values/evaluate.js";
import type { Environment } from "../udfs/values/known.js";
import { stepOfReduction } from "../udfs/values/reductions.js";
import { type Builder, originOf } from "./builder.js";
import { COLUMN_METHODS, isFrame } from "./forms.js";

const TAKES_COLUMNS = new RegExp(
  String.raw`^(select|group[bB]y|agg|rollup|cube|groupingSets|observe|unpivot|melt|withColumns?|filter|where|join` +
    String.raw`|orderBy|sort|sortWithinPartitions|repartition(ByRange)?|sampleBy)$`,
);
const COMBINERS =
  /^(functools\.reduce|builtins\.sum|operator\.\w+|pyspark\.ml\.functions\.\w+_to_\w+)$/;
/** They look at a value, and hand it on to nothing. */
export const INSPECTORS = /^builtins\.(print|isinstance|type|len)$/;
const UNFOLLOWED = "it is used in a way that we can't follow";

export function lostAt(node: Ast.Node, reason = UNFOLLOWED): Exit {
  return { kind: "lost", origin: originOf(node), reason };
}

/** Where following a value ends without a use. Null for a use. */
export function exitsAt(arrival: Arrival): Exit[] | null {
  const { node, layers } = arrival;
  if (arrival.kind === "use") return null;
  if (arrival.kind === "lost") return [lostAt(node, arrival.reason)];
  const isReturned = layers.some(({ kind }) => kind === "result") && node.parent?.type !== "Alias";
  const reason = "it is returned to callers outside the project";
  return isReturned ? [{ kind: "outside", origin: originOf(node), reason }] : [];
}

/** Where a value is next, if it is the first value of a `reduce`, or what its step returns. */
export function holdersInReduction(
  call: Ast.Call,
  { node, layers }: Pick<Arrival, "node" | "layers">,
): Ast.Expression[] | null {
  const variable = stepOfReduction(call)?.parameters[0]?.name;
  const isResult = call.args[0] === node && layers.length === 1 && layers[0]?.kind === "result";
  const isFirst = call.args[2] === node && layers.length === 0;
  return variable && (isResult || isFirst) ? [variable, call] : null;
}

export function isOnlyTested({ parent }: Ast.Node): boolean {
  return /^(Expr|If|IfExp|While|Assert|Compare|UnaryOp)$/.test(parent?.type ?? "");
}

export function usesOfColumn(
  source: Ast.Expression,
  environment: Environment,
  builder: Builder,
): ColumnUse[] {
  /** The expressions and parameters that hold this same Column. */
  const holders = new Set([source]);
  const partOf = (outer: Ast.Expression, position: number | null): ColumnUse[] => [
    { kind: "part", of: builder.columnMadeBy(outer, environment), position },
  ];
  const stepOf = (call: Ast.Expression, receiver: Ast.Expression, method: string): ColumnUse[] => {
    const step = builder.stepMadeBy(call, environment);
    const on = step.kind === "join" ? bothSidesOf(step) : builder.frameAt(receiver, environment);
    return [{ kind: "step", step, on, method }];
  };

  const passedTo = (call: Ast.Call, { node, layers }: Arrival): ColumnUse[] => {
    const { func } = call;
    const builtin = sparkFunctionOf(call);
    const external = likelyExternalName(func);
    // `col` fails on a Column, so a test before it keeps this one away.
    if (builtin === "col" || INSPECTORS.test(external ?? "")) return [];
    const holdersInLoop = holdersInReduction(call, { node, layers });
    for (const holder of holdersInLoop ?? []) holders.add(holder);
    if (holdersInLoop) return [];
    const index = call.args.findIndex((argument) => argument === node);
    const isCounted =
      index >= 0 && call.args.slice(0, index).every(({ type }) => type !== "Starred");
    if (builtin !== null) return partOf(call, isCounted && layers.length === 0 ? index : null);

    const method = func.type === "Attribute" && external === null ? func.attr : "";
    const combines =
      layers[0]?.kind !== "result" && COMBINERS.test(external ?? "") && !takesFrames(call);
    const makesWindow = external?.startsWith("pyspark.sql.Window") ?? isOnWindow(func);
    if (combines || makesWindow || udfsDenotedBy(func) || COLUMN_METHODS.test(method))
      return partOf(call, null);
    const isReturned = layers.some(({ kind }) => kind === "result");
    if (func.type === "Attribute" && !isReturned && TAKES_COLUMNS.test(method))
      return stepOf(call, func.value, method);
    return [lostAt(call, `it is passed to \`${textOf(func).slice(-40)}\``)];
  };

  const usedAt = (arrival: Arrival): ColumnUse[] => {
    const { node, layers } = arrival;
    const call = callTaking(node);
    if (call) return passedTo(call, arrival);
    const { parent } = node;
    if (parent?.type === "Expr") return [];
    if (layers.length > 0) return isOnlyTested(node) ? [] : [lostAt(node)];
    switch (parent?.type) {
      case "Attribute":
        return partOf(callOf(parent) ?? parent, 0);
      case "Compare":
        return parent.ops[0]?.startsWith("is") ? [] : partOf(parent, Number(parent.left !== node));
      case "Subscript":
        if (parent.slice === node && evaluate(parent.value).every(isFrame))
          return stepOf(parent, parent.value, "filter");
        return partOf(parent, Number(parent.slice === node));
      case "BinOp":
        return partOf(parent, Number(parent.left !== node));
      case "UnaryOp":
        return partOf(parent, 0);
      case "AugAssign":
        return partOf(parent.target, null);
      default:
        return [lostAt(node)];
    }
  };

  const uses: ColumnUse[] = [];
  for (const holder of holders) {
    for (const arrival of follow(holder)) uses.push(...(exitsAt(arrival) ?? usedAt(arrival)));
  }
  return uses;
}

/** `Window.partitionBy(…).orderBy` */
function isOnWindow(func: Ast.Expression, depth = 0): boolean {
  if (func.type !== "Attribute" || !/^(orderBy|partitionBy)$/.test(func.attr) || depth > 4)
    return false;
  return evaluate(func.value).some(
    (known) =>
      known.kind === "code" &&
      known.node.type === "Call" &&
      (likelyExternalName(known.node.func)?.startsWith("pyspark.sql.Window") ||
        isOnWindow(known.node.func, depth + 1)),
  );
}

/** `reduce(lambda df, c: df.select(c), …)`, as against `reduce(lambda a, b: a | b, …)`. */
function takesFrames({ func, args: [step] }: Ast.Call): boolean {
  if (likelyExternalName(func) !== "functools.reduce" || !step) return false;
  const isOperator = step.type === "Lambda" && step.body.type === "BinOp";
  return (
    !isOperator && !/^(operator|pyspark\.sql\.functions)\./.test(likelyExternalName(step) ?? "")
  );
}
