/**
 * Spark tries a condition that reads a UDF after all others, and never on a partition's values.
 * One that reads a creator takes its turn, so it may meet rows that the others would have dropped.
 */

import { expandedParts } from "../../compiler/terms/reads.js";
import { isCall } from "../../compiler/terms/term.js";
import { type JobCall, mayReadResult } from "../calls.js";
import { sequelOf } from "../destinations.js";
import { GENERATORS, isAggregate, mayFail } from "../functions.js";
import type { Column, Frame, Origin } from "../graph.js";
import { bothSidesOf, columnsOf, type Evaluated, inputsOf } from "../nodes.js";
import { allParts, isCallOf, makeColumn, onlyOf, optionsOf, reachable } from "../nodes.js";
import type { Query } from "../query.js";
import { assuming, type HazardPass, type Surroundings } from "./hazard.js";

const COMPARING = ["=", "!=", "<", "<=", ">", ">=", "<=>", "in", "between"];

/** The operands of the `and`s at the top of a condition. */
function conjunctsOf(condition: Column): Column[] {
  const operands = (column: Column): readonly Column[] => {
    if (column.kind === "either") return column.options;
    return column.kind === "call" && column.name === "and" ? column.args : [];
  };
  return reachable([condition], operands).filter((column) => operands(column).length === 0);
}

/** The conditions of a step, with those that Spark infers from a join's keys and from a generator. */
export function conditionsOf(step: Frame): Evaluated[] {
  const split = ({ column, on }: Evaluated): Evaluated[] =>
    conjunctsOf(column).map((each) => ({ column: each, on }));
  switch (step.kind) {
    case "filter":
    case "opaque":
      return columnsOf(step).flatMap(split);
    case "join": {
      const keys = step.keys.map((name) => ({
        column: makeColumn({ kind: "reference", name, frame: null }, step.origin),
        on: bothSidesOf(step),
      }));
      return [...keys, ...columnsOf(step).flatMap(split)];
    }
    case "project":
    case "extend":
      return columnsOf(step).flatMap(({ column, on }) => {
        const named = optionsOf(column).flatMap((each) =>
          each.kind === "alias" ? optionsOf(each.operand) : each,
        );
        const inner = named.filter((each) => isCallOf(each, GENERATORS) && !isOuter(each));
        return inner.map((each) => ({ column: each, on }));
      });
    default:
      return [];
  }
}

function isOuter(generator: Column): boolean {
  return generator.kind === "call" && generator.name.endsWith("_outer");
}

/** Spark writes no aggregate, window or generator into a condition. */
function isComputedApart(part: Column): boolean {
  return (
    part.kind === "call" && (isAggregate(part.name) || isCallOf(part, ["over", ...GENERATORS]))
  );
}

/** Whether the node itself fails on some values in ANSI mode. */
function isFallible({ column, on }: Evaluated, query: Query): boolean {
  const kindOf = (part: Column): string | null => query.typeOf(part, on).kind;
  if (column.kind === "cast") {
    const [from, to] = [kindOf(column.operand), column.typing.kind];
    const isNumber = (kind: string | null): boolean => /int$|^(float|double)$/.test(kind ?? "");
    const isWidened = isNumber(from) && (to === "double" || (to === "bigint" && from === "int"));
    return !column.isLenient && to !== "string" && from !== to && !isWidened;
  }
  if (column.kind !== "call" || isComputedApart(column)) return false;
  const kinds = column.args.map(kindOf);
  if (column.name === "[]") return kinds[1] !== "string" && kinds[0] !== "map";
  // Text that meets a number or a date is cast to it.
  const mixes = kinds.includes("string") && kinds.some((kind) => kind && !/string|void/.test(kind));
  if (isCallOf(column, COMPARING)) return mixes;
  if (isCallOf(column, ["+", "-", "*"])) return kinds.includes("string");
  // Only rounding to tens or more can overflow.
  const digits = isCallOf(column, ["round", "bround"]) && column.args.slice(1).map(onlyOf);
  if (digits && digits.every((each) => each?.kind === "literal" && Number(each.value) >= 0))
    return kinds[0] === "string";
  const divisor = isCallOf(column, ["/", "%"]) && column.args[1] && onlyOf(column.args[1]);
  if (divisor && divisor.kind === "literal" && divisor.value) return kinds.includes("string");
  return mayFail(column.name);
}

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

function upTo(last: readonly Frame[], query: Query): Frame[] {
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
 * The place of a condition that reads the result and may fail, as on a cast, before a later one has
 * its turn. All of it moves, with the call's arguments and the other operands.
 */
function riskOfFailing(call: JobCall): Origin | null {
  const { query, sequel } = call;
  const staysBehind = (part: Column): boolean =>
    (part.kind === "udf" && !call.is(part)) || isComputedApart(part);
  const isAtRisk = (step: Frame): boolean =>
    conditionsOf(step).some((condition) => {
      const { parts, evaluated } = query.behind(condition, staysBehind);
      return (
        parts.some((part) => call.is(part)) &&
        evaluated.some((part) => !call.is(part.column) && isFallible(part, query)) &&
        hasRival(condition, step, sequelOf([step]).steps)
      );
    });
  return sequel.steps.find(isAtRisk)?.origin ?? null;
}

/**
 * The place of a projection that may fail on rows that a later condition drops. On rows that the
 * driver made, Spark computes each projection first, up to the first UDF.
 */
function riskOfEarlyProjection(call: JobCall): Origin | null {
  const { query, destinations } = call;
  const frames = destinations.landings.map(({ on }) => on);
  const isRowWise = ({ kind }: Frame): boolean => !/^(aggregate|join|union)$/.test(kind);
  const earlier = (each: Frame): readonly Frame[] =>
    isRowWise(each) ? query.step(() => inputsOf(each), []) : [];
  const isLocal = reachable(frames, earlier).some(
    (each) => (each.kind === "source" || each.kind === "opaque") && each.isStored === false,
  );
  if (!isLocal) return null;
  const isProjection = ({ kind }: Frame): boolean => kind === "project" || kind === "extend";
  const later = (step: Frame): Frame[] =>
    step.uses.flatMap((use) => (use.kind === "step" && isRowWise(use.step) ? use.step : []));
  const early = reachable(
    destinations.landings.map(({ step }) => step),
    later,
  );
  const mayFailAt = ({ column, on }: Evaluated): boolean =>
    allParts(column).some((part) => !call.is(part) && isFallible({ column: part, on }, query));
  const isGuarded = (step: Frame): boolean =>
    sequelOf([step]).steps.some(({ kind }) => kind === "filter");
  const isAtRisk = (step: Frame): boolean =>
    isProjection(step) && columnsOf(step).some(mayFailAt) && isGuarded(step);
  return early.find(isAtRisk)?.origin ?? null;
}

function assumptionAbout(
  call: JobCall,
  raises: boolean,
  surroundings: Surroundings,
): string | null {
  const raising = raises ? riskOfRaising(call) : null;
  if (raising)
    return `it raises on no row that a condition drops, since Spark may now try it first for the step at ${surroundings.describe(raising)}`;
  const condition = riskOfFailing(call);
  if (condition)
    return `the condition at ${surroundings.describe(condition)} fails on no row that another one drops, since Spark may now try it first`;
  const projection = riskOfEarlyProjection(call);
  return (
    projection &&
    `the step at ${surroundings.describe(projection)} fails on no row that a later condition drops, since Spark may now compute it first`
  );
}

export const checkConditions: HazardPass = (creator, surroundings) => {
  const raises = expandedParts(creator.body).some((term) => isCall(term, "raise_error"));
  for (const { call } of surroundings.calls) {
    const assumption = assumptionAbout(call, raises, surroundings);
    if (assumption !== null) return assuming(creator, assumption);
  }
  return creator;
};
