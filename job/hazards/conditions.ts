/**
 * Spark tries a condition that reads a UDF after all others, and never on a partition's values.
 * One that reads a creator takes its turn, so it may meet rows that the others would have dropped.
 */

import type { Creator } from "../../compiler/creator.js";
import { expandedParts } from "../../compiler/terms/reads.js";
import { isCall } from "../../compiler/terms/term.js";
import { type JobCall, mayReadResult } from "../calls.js";
import { conditionsOf, isComputedApart, isFallible } from "../conditions.js";
import { sequelOf } from "../destinations.js";
import type { Column, Frame, Origin } from "../graph.js";
import { type Evaluated, inputsOf, isCallOf, reachable } from "../nodes.js";
import type { Query } from "../query.js";
import { assuming, type HazardPass } from "./hazard.js";

/** Whether there is another condition among these steps, or may be in one that can't be read. */
function hasRival(reader: Evaluated, step: Frame, others: readonly Frame[]): boolean {
  const isOfSeveral =
    conditionsOf(step).length > 1 || isCallOf(reader.column, ["atleastnnonnulls"]);
  const elsewhere = others.filter(
    ({ origin, kind }) => origin !== step.origin || kind !== step.kind,
  );
  return (
    isOfSeveral || elsewhere.some((each) => each.kind === "opaque" || conditionsOf(each).length > 0)
  );
}

export function isFiltered(call: JobCall): boolean {
  return call.sequel.steps
    .flatMap(conditionsOf)
    .some((condition) => mayReadResult(call.query.behind(condition), call));
}

export function upTo(last: readonly Frame[], query: Query): Frame[] {
  return reachable(last, (each) => query.step(() => inputsOf(each), []));
}

/** Whether the rows that reach a call may have been made in the driver. */
export function mayLieInPlan({ destinations, query }: JobCall): boolean {
  const frames = destinations.landings.map(({ on }) => on);
  return upTo(frames, query).some(
    (each) => (each.kind === "source" || each.kind === "opaque") && !each.isStored,
  );
}

/** The place of a condition that may make the creator raise on a row that the UDF never saw. */
function riskOfRaising(call: JobCall): Origin | null {
  const { query, sequel } = call;
  const lost = sequel.exits.find(({ kind }) => kind === "lost");
  if (lost) return lost.origin;
  // On rows that lie in the plan, Spark computes a projection before it moves any filter down.
  const mayBeEarly = mayLieInPlan(call);
  const isAtRisk = (step: Frame): boolean =>
    conditionsOf(step).some((condition) => {
      const makeup = query.behind(condition, isComputedApart);
      if (!mayReadResult(makeup, call)) return mayBeEarly && !makeup.parts.some(isComputedApart);
      return hasRival(condition, step, [...upTo([step], query), ...sequel.steps]);
    });
  return sequel.steps.find(isAtRisk)?.origin ?? null;
}

/**
 * The place of a condition that may fail, as on a cast, before another one has its turn. One that
 * reads the result moves as a whole, with the call's arguments and the other operands.
 */
function riskOfFailing(call: JobCall): Origin | null {
  const { query, sequel, column } = call;
  const staysBehind = (part: Column): boolean =>
    (part.kind === "udf" && !call.is(part)) || isComputedApart(part);
  // No condition at all moved past a UDF that is marked nondeterministic.
  const heldAll = column?.kind === "udf" && !column.udf.isDeterministic;
  // An earlier one counts too: it may read a UDF, and this one may be tried on a partition's values.
  const mayOvertake = (condition: Evaluated, step: Frame): boolean => {
    const later = sequelOf([step]);
    return (
      later.exits.some(({ kind }) => kind === "lost") ||
      hasRival(condition, step, [...upTo([step], query), ...later.steps])
    );
  };
  const isAtRisk = (step: Frame): boolean =>
    conditionsOf(step).some((condition) => {
      const { parts, evaluated } = query.behind(condition, staysBehind);
      return (
        (heldAll || parts.some((part) => call.is(part))) &&
        evaluated.some((part) => !call.is(part.column) && isFallible(part, query)) &&
        mayOvertake(condition, step)
      );
    });
  return sequel.steps.find(isAtRisk)?.origin ?? null;
}

export function mayRaise({ body }: Creator): boolean {
  return expandedParts(body).some((term) => isCall(term, "raise_error"));
}

export const checkConditions: HazardPass = (creator, surroundings) => {
  for (const { call } of surroundings.calls) {
    const raising = mayRaise(creator) ? riskOfRaising(call) : null;
    const risk = raising ?? riskOfFailing(call);
    if (!risk) continue;
    const where = surroundings.describe(risk);
    return assuming(
      creator,
      raising
        ? `it raises on no row that a condition drops, since Spark may now try it first for the step at ${where}`
        : `the condition at ${where} fails on no row that another one drops, since Spark may now try it first`,
    );
  }
  return creator;
};
