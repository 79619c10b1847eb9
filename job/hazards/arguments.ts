/**
 * A UDF gets the value of each argument, computed once. A creator gets the expression, and copies it
 * to wherever it reads it. Where that would show, the creator binds the value first.
 */

import type { Creator } from "../../compiler/creator.js";
import { refuse } from "../../compiler/refusal.js";
import { bindParameters } from "../../compiler/speed/bind.js";
import { isEvaluatedOnce, isReadInLambda, reads } from "../../compiler/terms/reads.js";
import type { Term } from "../../compiler/terms/term.js";
import { findBuiltin } from "../../engine/builtins/registry.js";
import type { Argument, BoundCall, JobCall } from "../calls.js";
import { destinationsOf } from "../destinations.js";
import { CONDITIONAL, GENERATORS, isAggregate, RANDOM } from "../functions.js";
import type { Column } from "../graph.js";
import { isStar } from "../names.js";
import { allParts, isCallOf, optionsOf, partsOf, reachable } from "../nodes.js";
import { mayLieInPlan } from "./conditions.js";
import { isRepeatedTooMuch } from "./growth.js";
import { assuming, type HazardPass } from "./hazard.js";

const ROW_MAKERS = ["window", "session_window", ...GENERATORS];

function partsIn({ values }: Argument): Column[] {
  return [...new Set(values.map(({ column }) => column))].flatMap(allParts);
}

function isUnread(part: Column): boolean {
  return part.kind === "opaque" && part.isOutside !== true;
}

function isRandom(part: Column): boolean {
  return isCallOf(part, RANDOM) || (part.kind === "udf" && !part.udf.isDeterministic);
}

/** An unread part may be any random Column of the project that isn't seen to go elsewhere. */
function randomSourcesOf(argument: Argument, call: JobCall): Column[] {
  const parts = partsIn(argument);
  const unseen = parts.some(isUnread) ? call.query.job.occurrencesOf(RANDOM) : [];
  const mayArrive = (occurrence: Column): boolean => {
    const { exits, holders } = destinationsOf(occurrence);
    return exits.some(({ kind }) => kind === "lost") || holders.some(({ of }) => call.is(of));
  };
  return [...parts.filter(isRandom), ...unseen.filter(mayArrive)];
}

function mayBeRandom(argument: Argument, call: JobCall): boolean {
  return randomSourcesOf(argument, call).length > 0;
}

/** Whether each run may give the same values, which then depend on the partition. */
function mayRepeat(source: Column): boolean {
  if (source.kind !== "call") return source.kind !== "udf";
  return source.args.length > 0 || source.name === "monotonically_increasing_id";
}

/** Spark runs no UDF within a lambda, and a function that the engine lacks may be one, or a subquery. */
function mayNotStandInLambda(argument: Argument): boolean {
  const isOdd = (part: Column): boolean =>
    part.kind === "call" && !isAggregate(part.name) && !findBuiltin(part.name) && !isPlain(part);
  return partsIn(argument).some((part) => part.kind === "udf" || isUnread(part) || isOdd(part));
}

function isPlain(part: Column): boolean {
  return isCallOf(part, ["when", "struct", "!=", "between", "[]"]);
}

function aggregates(argument: Argument): boolean {
  const outsideWindows = (part: Column): readonly Column[] =>
    isCallOf(part, ["over"]) ? [] : partsOf(part);
  const columns = argument.values.map(({ column }) => column);
  return reachable(columns, outsideWindows).some(
    (part) => part.kind === "call" && isAggregate(part.name),
  );
}

/** Whether Spark computes the Column around the call on only some rows. A UDF ran on all. */
function isConditional({ destinations }: JobCall): boolean {
  return (
    destinations.holders.some(({ of, position }) => position !== 0 && isCallOf(of, CONDITIONAL)) ||
    destinations.landings.some(({ step }) => step.kind === "join")
  );
}

/** Most operators skip one operand where another is NULL. */
function mayBeSkipped({ destinations }: JobCall): boolean {
  return destinations.holders.some(({ of, position }) => {
    if (of.kind !== "call") return of.kind === "opaque";
    if (isCallOf(of, ["struct", "array"]) || (position === 0 && isCallOf(of, CONDITIONAL)))
      return false;
    return (
      of.args.filter((arg) => optionsOf(arg).some(({ kind }) => kind !== "literal")).length > 1
    );
  });
}

/** These hold an operand twice, where Spark ran a UDF once. */
function isCopied({ destinations }: JobCall): boolean {
  return destinations.holders.some(({ of }) => isCallOf(of, ["between", "nullif"]));
}

export const checkArguments: HazardPass = (creator, surroundings) => {
  let result = creator;
  for (const { call, arguments: given } of surroundings.calls) {
    for (const argument of given) {
      const { values, origin, parameters } = argument;
      const isMany = (column: Column): boolean =>
        optionsOf(column).some((each) => (each.kind === "many" ? isMany(each.item) : isStar(each)));
      if (values.some(({ column }) => isMany(column)))
        refuse("a call passes `*`, which Spark expands to many arguments", origin.place);
      const isIgnored = !parameters.some((parameter) => reads(creator.body, parameter));
      if (isIgnored && aggregates(argument))
        refuse("it ignores an argument that makes the query an aggregation", origin.place);
      if (isIgnored && partsIn(argument).some((part) => isCallOf(part, ROW_MAKERS)))
        refuse("it ignores an argument that changes the number of rows", origin.place);
      // With no UDF in the way, Spark computes rows that lie in the plan as one partition.
      const mayMove =
        ((isConditional(call) || isCopied(call)) && partsIn(argument).some(isRandom)) ||
        (randomSourcesOf(argument, call).some(mayRepeat) &&
          (mayBeSkipped(call) || mayLieInPlan(call)));
      if (!isIgnored && mayMove) {
        const where = surroundings.describe(origin);
        result = assuming(
          result,
          `other rows may get the random values of the argument at ${where}`,
        );
      }
    }
  }
  return result;
};

/** Why an argument must be computed once, if it must. */
type Need = (argument: Argument, call: JobCall, body: Term, parameter: Term) => string | null;

const RANDOM_REASON =
  "an argument may be random, and built-ins wouldn't evaluate it exactly once a row";
const LAMBDA_REASON = "an argument may call a UDF, which can't run within a higher-order function";

const needOnEngine: Need = (argument, call, body, parameter) => {
  if (isReadInLambda(body, parameter) && mayNotStandInLambda(argument)) return LAMBDA_REASON;
  return !isEvaluatedOnce(body, parameter) && mayBeRandom(argument, call) ? RANDOM_REASON : null;
};

const needOnSpark: Need = (argument, call, body, parameter) =>
  needOnEngine(argument, call, body, parameter) ??
  (isRepeatedTooMuch(argument, call, body, parameter)
    ? "Spark would compute a costly argument many times"
    : null);

function binding(need: Need): HazardPass {
  return (creator, { calls }) => {
    const needs = needsOf(creator.body, calls, need);
    const [first] = needs.values();
    if (!first) return creator;
    // Whatever isn't bound will stand within the lambda.
    const bound = new Set(needs.keys());
    for (;;) {
      const body = bindParameters(creator, [...bound]) ?? refuse(first.reason, first.origin.place);
      const more = [...needsOf(body, calls, need).keys()].filter((each) => !bound.has(each));
      if (more.length === 0) return { ...creator, body } satisfies Creator;
      for (const parameter of more) bound.add(parameter);
    }
  };
}

function needsOf(
  body: Term,
  calls: readonly BoundCall[],
  need: Need,
): Map<Term, { reason: string; origin: Argument["origin"] }> {
  const needs = new Map<Term, { reason: string; origin: Argument["origin"] }>();
  for (const { call, arguments: given } of calls) {
    for (const argument of given) {
      for (const parameter of argument.parameters.filter((each) => !needs.has(each))) {
        const reason = need(argument, call, body, parameter);
        if (reason !== null) needs.set(parameter, { reason, origin: argument.origin });
      }
    }
  }
  return needs;
}

export const computeArgumentsOnce = binding(needOnSpark);
export const computeArgumentsOnceOnEngine = binding(needOnEngine);
