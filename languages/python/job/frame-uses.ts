/** Where a DataFrame goes next: into a step, to code that reads its schema, or out of sight. */
import type { FrameUse } from "../../../job/graph.js";
import { makeFrame } from "../../../job/nodes.js";
import { callOf, callTaking } from "../names/arguments.js";
import { type Arrival, follow } from "../names/flow.js";
import { textOf } from "../names/project.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { isMethodCall, type MethodCall } from "../syntax/forms.js";
import { evaluateArgument } from "../udfs/values/containers.js";
import * as K from "../udfs/values/known.js";
import { type Builder, originOf } from "./builder.js";
import { exitsAt, holdersInReduction, INSPECTORS, isOnlyTested, lostAt } from "./column-uses.js";
import { MAKES_VIEW, usesOfView } from "./sql.js";
import { COMBINING, GROUPING, readStep } from "./steps.js";

/** They run the plan, or look at it, and give no DataFrame. */
const ACTIONS = new RegExp(
  String.raw`^(show|display|collect|count|first|head|tail|take|isEmpty|toPandas|toArrow|toJSON|foreach\w*` +
    String.raw`|toLocalIterator|explain|printSchema|approxQuantile|corr|cov|inputFiles|colRegex)$`,
);
/** What is read of a schema here says nothing of NULL. */
const NAMES_ALONE = /^(names|fieldNames|simpleString)$/;
const FORMATS = /^(parquet|csv|json|orc|text|jdbc)$/;

export function usesOfFrame(
  source: Ast.Expression,
  environment: K.Environment,
  builder: Builder,
): FrameUse[] {
  /** The expressions and parameters that hold this same frame. */
  const holders = new Set([source]);
  const handOn = (holder: Ast.Expression): FrameUse[] => {
    holders.add(holder);
    return [];
  };
  const stepAt = (node: Ast.Expression): FrameUse[] => [
    { kind: "step", step: builder.stepMadeBy(node, environment) },
  ];
  const isStep = (node: Ast.Expression): boolean =>
    readStep({ kind: "code", node, environment }, builder) !== null;
  const written = (writer: Ast.Expression, frame: Ast.Expression): FrameUse[] => {
    const input = builder.frameAt(frame, environment);
    const format = formatOf(writer, environment);
    return [{ kind: "step", step: makeFrame({ kind: "write", input, format }, originOf(writer)) }];
  };

  const transformedBy = (call: MethodCall): FrameUse[] => {
    const step = call.args[0] && resolve(call.args[0]);
    const parameter =
      step?.kind === "function" ? step.node.parameters[step.receiver ? 1 : 0] : undefined;
    return parameter ? handOn(parameter.name) : [lostAt(call)];
  };
  const asReceiver = (call: MethodCall): FrameUse[] => {
    const { attr, value: receiver } = call.func;
    const isGrouped = isMethodCall(source) && GROUPING.test(source.func.attr);
    if (ACTIONS.test(attr) && !isGrouped) return [];
    if (MAKES_VIEW.includes(attr)) return usesOfView(call, builder);
    if (attr === "writeTo") return written(call, receiver);
    if (attr === "transform") return transformedBy(call);
    // `to` checks that a column which may hold NULL goes to a field that may.
    const checks = attr === "to" ? [schemaRead(call, false)] : [];
    return isStep(call) ? [...checks, ...stepAt(call)] : [lostAt(call)];
  };
  const asOwner = (member: Ast.Attribute): FrameUse[] => {
    const call = callOf(member);
    if (call && isMethodCall(call)) return asReceiver(call);
    if (member.attr === "schema") return readsOfSchema(member);
    if (/^write(Stream)?$/.test(member.attr)) return written(member, member.value);
    if (member.attr === "_jdf") return [lostAt(member)];
    return /^(na|stat)$/.test(member.attr) ? handOn(member) : [];
  };
  const asArgument = (call: Ast.Call, { node, layers }: Arrival): FrameUse[] => {
    const { func } = call;
    const external = likelyExternalName(func);
    const method = func.type === "Attribute" && external === null ? func.attr : "";
    if (INSPECTORS.test(external ?? "") || textOf(func) === "display") return [];
    // The result of the function in `df.transform(step)`.
    if (method === "transform" && layers.length === 1 && layers[0]?.kind === "result")
      return call.args[0] === node ? handOn(call) : [lostAt(call)];
    const holdersInLoop = holdersInReduction(call, { node, layers });
    if (holdersInLoop) return holdersInLoop.flatMap(handOn);
    if (layers.length === 0) {
      if (external === "pyspark.sql.functions.broadcast") return handOn(call);
      if (method === "fit" || method === "evaluate") return [];
      if (COMBINING.test(method) || (method === "transform" && isStep(call))) return stepAt(call);
    }
    return [lostAt(call, `it is passed to \`${textOf(func).slice(-40)}\``)];
  };
  const usedAt = (arrival: Arrival): FrameUse[] => {
    const { node, layers } = arrival;
    const call = callTaking(node);
    if (call) return asArgument(call, arrival);
    const { parent } = node;
    if (layers.length === 0 && parent?.type === "Attribute") return asOwner(parent);
    if (layers.length === 0 && parent?.type === "Subscript" && parent.value === node)
      return isStep(parent) ? stepAt(parent) : [];
    return isOnlyTested(node) ? [] : [lostAt(node)];
  };

  const uses: FrameUse[] = [];
  for (const holder of holders) {
    for (const arrival of follow(holder)) uses.push(...(exitsAt(arrival) ?? usedAt(arrival)));
  }
  return uses;
}

function schemaRead(node: Ast.Node, isTypesOnly: boolean): FrameUse {
  return { kind: "schema", origin: originOf(node), isTypesOnly };
}

function readsOfSchema(schema: Ast.Attribute): FrameUse[] {
  const { parent } = schema;
  if (parent?.type === "Expr") return [];
  if (parent?.type === "Attribute" && NAMES_ALONE.test(parent.attr)) return [];
  const member = parent?.type === "Subscript" ? parent.parent : undefined;
  return [schemaRead(schema, member?.type === "Attribute" && member.attr === "dataType")];
}

/** The format that a chain such as `df.write.mode(…).format("jdbc").save()` names. */
function formatOf(writer: Ast.Expression, environment: K.Environment): string | null {
  let format: string | null = "default";
  let isEnded = false;
  for (let node: Ast.Node = writer; node.parent?.type === "Attribute";) {
    const { attr } = node.parent;
    const call = callOf(node.parent);
    if (!call) break;
    const position = /^(format|using)$/.test(attr) ? 0 : 1;
    const given = /^(format|using|save|saveAsTable|start)$/.test(attr)
      ? evaluateArgument(call, position, position === 0 ? "source" : "format", environment)
      : null;
    if (given) format = K.stringOf(given)?.toLowerCase() ?? null;
    if (FORMATS.test(attr)) format = attr;
    // A function gets each batch, as a frame of its own.
    if (attr === "foreachBatch") return null;
    isEnded = call.parent?.type === "Expr" || /^(start|toTable)$/.test(attr) || isEnded;
    node = call;
  }
  return isEnded || format !== "default" ? format : null;
}
