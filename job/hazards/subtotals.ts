/**
 * In a rollup or a cube, Spark takes equal expressions for one key, which is NULL in the subtotals.
 * A UDF equals only itself. A creator may equal another key, or a Column that is selected beside it.
 */

import type { JobCall } from "../calls.js";
import { isAggregate } from "../functions.js";
import type { Column, Frame } from "../graph.js";
import {
  columnsOf,
  type Evaluated,
  frameOptionsOf,
  inputsOf,
  partsOf,
  reachable,
} from "../nodes.js";
import { assuming, type HazardPass } from "./hazard.js";

function groupsWithSubtotals(step: Frame): boolean {
  return step.kind === "keep" && (step.method === "rollup" || step.method === "cube");
}

/** The grouping that a step is or follows, with the steps that aggregate it. */
function stepsAround(step: Frame): Frame[] {
  const groupings = [step, ...inputsOf(step).flatMap(frameOptionsOf)].filter(groupsWithSubtotals);
  return groupings.flatMap((grouping) => [
    grouping,
    step,
    ...grouping.uses.flatMap((use) => (use.kind === "step" ? use.step : [])),
  ]);
}

function mayMeetEqual(call: JobCall, step: Frame, isBareArgument: boolean): boolean {
  const isUnread = (each: Frame): boolean => each.kind === "opaque" && each.hasSubtotals === true;
  const grouped = step.kind === "opaque" ? inputsOf(step).flatMap(frameOptionsOf) : [];
  if ([step, ...grouped].some(isUnread)) return true;
  const steps = stepsAround(step);
  if (steps.length === 0) return false;
  const outsideAggregates = (part: Column): readonly Column[] =>
    call.is(part) || (part.kind === "call" && isAggregate(part.name)) ? [] : partsOf(part);
  const columns = steps.flatMap(columnsOf);
  const parts = reachable(
    columns.map(({ column }) => column),
    outsideAggregates,
  );
  const isOtherExpression = (part: Column): boolean => {
    if (part.kind === "opaque") return !part.isLikeReference && !part.typing;
    const readsColumn = reachable([part], outsideAggregates).some(
      ({ kind }) => kind === "reference",
    );
    return ["call", "cast", "udf"].includes(part.kind) && readsColumn;
  };
  // One piece of source may call several UDFs, in a loop.
  const holdsCall = ({ column }: Evaluated): boolean =>
    reachable([column], outsideAggregates).some((part) => call.is(part));
  const isAggregated = call.destinations.holders.some(
    ({ of }) => of.kind === "call" && isAggregate(of.name),
  );
  const mayBeKey = columns.some(holdsCall) || !isAggregated;
  const isRepeated =
    step.kind === "keep" &&
    (columnsOf(step).filter(holdsCall).length > 1 || parts.some(({ kind }) => kind === "many"));
  return mayBeKey && (isBareArgument || isRepeated || parts.some(isOtherExpression));
}

export const checkSubtotals: HazardPass = (creator, surroundings) => {
  for (const { call } of surroundings.calls) {
    const risk = call.destinations.landings.find(({ step }) =>
      mayMeetEqual(call, step, creator.body.kind === "parameter"),
    );
    if (!risk) continue;
    const where = surroundings.describe(risk.step.origin);
    return assuming(
      creator,
      `it equals no other expression of the rollup or cube at ${where}, since Spark would take the two for one key`,
    );
  }
  return creator;
};
