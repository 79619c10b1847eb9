/**
 * Spark computes some Columns as it plans, before any filter: constants, and projections of rows that
 * the driver made. It stops at a UDF, and goes on through a creator.
 */

import type { JobCall } from "../calls.js";
import { conditionsOf, isFallible } from "../conditions.js";
import { sequelOf } from "../destinations.js";
import { RANDOM } from "../functions.js";
import type { Column, Frame, Origin } from "../graph.js";
import {
  allParts,
  columnsOf,
  type Evaluated,
  inputsOf,
  isCallOf,
  partsOf,
  reachable,
} from "../nodes.js";
import type { Query } from "../query.js";
import { mayRaise } from "./conditions.js";
import { assuming, type HazardPass } from "./hazard.js";

function isRowWise({ kind }: Frame): boolean {
  return kind !== "aggregate" && kind !== "join" && kind !== "union";
}

/** The steps from the call on that Spark computes as it plans, on rows that the driver made. */
function earlySteps({ query, destinations: { landings } }: JobCall): Frame[] {
  const earlier = (each: Frame): readonly Frame[] =>
    isRowWise(each) ? query.step(() => inputsOf(each), []) : [];
  const later = (step: Frame): Frame[] =>
    step.uses.flatMap((use) => (use.kind === "step" && isRowWise(use.step) ? use.step : []));
  const frames = landings.map(({ on }) => on);
  const isLocal = reachable(frames, earlier).some(
    (each) => (each.kind === "source" || each.kind === "opaque") && each.isStored === false,
  );
  const steps = landings.map(({ step }) => step);
  return isLocal ? reachable(steps, later) : [];
}

function reads(value: Evaluated, origin: Origin, query: Query): boolean {
  return query.behind(value).parts.some((part) => part.origin === origin);
}

/** Whether a later step may drop a Column's rows without reading it, or the Column itself. */
function mayBeSpared(origin: Origin, step: Frame, query: Query): boolean {
  const isBlind = (value: Evaluated): boolean => !reads(value, origin, query);
  const drops = (later: Frame): boolean => {
    switch (later.kind) {
      case "keep":
        return later.method === "limit";
      case "filter":
        return conditionsOf(later).some(isBlind);
      case "project":
      case "aggregate":
        return columnsOf(later).every(isBlind);
      default:
        return later.kind === "drop" || later.kind === "join" || later.kind === "opaque";
    }
  };
  return sequelOf([step]).steps.some((later) => later.origin !== step.origin && drops(later));
}

/** The place of a Column that may fail on rows that it never met while the UDF stood before it. */
function riskOfComputingEarly(call: JobCall): Origin | null {
  const { query, sequel, column } = call;
  const fallibleAt = (step: Frame): Evaluated[] =>
    columnsOf(step)
      .flatMap(({ column, on }) => allParts(column).map((part) => ({ column: part, on })))
      .filter((part) => !call.is(part.column) && isFallible(part, query));

  // Spark folds a creator of constants, and what is made of it, even where there is no row.
  const isConstant =
    column && allParts(column).every(({ kind }) => !/reference|opaque|variable/.test(kind));
  const folded =
    isConstant && sequel.steps.flatMap(fallibleAt).find((part) => reads(part, call.origin, query));
  if (folded) return folded.column.origin;

  const isAtRisk = (step: Frame): boolean =>
    step.kind === "opaque"
      ? fallibleAt(step).length > 0
      : (step.kind === "project" || step.kind === "extend") &&
        fallibleAt(step).some((part) => mayBeSpared(part.column.origin, step, query));
  return earlySteps(call).find(isAtRisk)?.origin ?? null;
}

/** Rows that Spark computes as it plans lie in other partitions, which ids and seeded values show. */
function showsPartitions(step: Frame): boolean {
  const dependsOnPartition = (part: Column): boolean =>
    isCallOf(part, ["monotonically_increasing_id", "spark_partition_id"]) ||
    (isCallOf(part, RANDOM) && partsOf(part).length > 0);
  return (
    (step.kind === "keep" && step.method.startsWith("sample")) ||
    columnsOf(step).some(({ column }) => allParts(column).some(dependsOnPartition))
  );
}

export const checkPlanning: HazardPass = (creator, surroundings) => {
  for (const { call } of surroundings.calls) {
    const showing = earlySteps(call).find(showsPartitions);
    if (showing) {
      const where = surroundings.describe(showing.origin);
      return assuming(creator, `other rows may get the ids or the random values at ${where}`);
    }
    const raisesEarly =
      mayRaise(creator) &&
      earlySteps(call).length > 0 &&
      call.destinations.landings.some(({ step }) => mayBeSpared(call.origin, step, call.query));
    const risk = raisesEarly ? call.origin : riskOfComputingEarly(call);
    if (!risk) continue;
    const where = surroundings.describe(risk);
    return assuming(
      creator,
      raisesEarly
        ? `it raises on no row that the job drops, since Spark may now compute the call at ${where} first`
        : `the step at ${where} fails on no row that the job drops, since Spark may now compute it first`,
    );
  }
  return creator;
};
