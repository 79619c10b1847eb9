/** A call of a UDF, as the questions about its surroundings see it. */

import type { Creator } from "../compiler/creator.js";
import type { Term } from "../compiler/terms/term.js";
import { type Destinations, type Sequel, sequelOf } from "./destinations.js";
import type { Column, Frame, Origin } from "./graph.js";
import { type Evaluated, frameOptionsOf, once } from "./nodes.js";
import type { Makeup, Query } from "./query.js";

export interface JobCall {
  readonly origin: Origin;
  /** Null for a call in SQL text. */
  readonly column: Column | null;
  readonly query: Query;
  readonly destinations: Destinations;
  readonly sequel: Sequel;
  /** Whether a node is this call, in any round of a loop. */
  is(column: Column): boolean;
}

export function jobCall(
  parts: Omit<JobCall, "sequel" | "is"> & Partial<Pick<JobCall, "is">>,
): JobCall {
  const { landings, exits } = parts.destinations;
  const steps = landings.map(({ step }) => step);
  const sequel = once(() => sequelOf(steps, exits));
  return {
    is: (column) => column.origin === parts.origin,
    ...parts,
    get sequel() {
      return sequel();
    },
  };
}

/** Whether a Column of this makeup may read the call's result. */
export function mayReadResult({ parts, gaps }: Makeup, call: JobCall): boolean {
  if (parts.some((part) => call.is(part))) return true;
  const later = new Set(gaps.length > 0 ? call.sequel.steps.map(({ origin }) => origin) : []);
  return gaps.flatMap(frameOptionsOf).some(({ origin }) => later.has(origin));
}

/** One argument of a call. */
export interface Argument {
  readonly origin: Origin;
  /** One for each round of the loops around the call, and each frame that it is computed on. */
  readonly values: readonly Evaluated[];
  readonly keyword?: string | null;
  /** It stands for any number of arguments. */
  readonly repeats?: boolean;
}

/** A call, with the creator's parameters that each of its arguments may be given to. */
export interface BoundCall {
  readonly call: JobCall;
  readonly arguments: readonly (Argument & { readonly parameters: readonly Term[] })[];
}

/** After a list of unknown length, an argument may be given to any parameter. */
export function bindArguments(
  { call, arguments: given }: { call: JobCall; arguments: readonly Argument[] },
  { parameters }: Creator,
): BoundCall {
  const all = [...parameters.values()];
  const variadic = all.findIndex((term) => term.kind === "parameter" && term.variadic);
  let isAligned = true;
  const bound = given.map((argument, position) => {
    isAligned &&= argument.repeats !== true;
    const own = argument.keyword
      ? parameters.get(argument.keyword)
      : all[variadic >= 0 ? Math.min(position, variadic) : position];
    return { ...argument, parameters: isAligned && own ? [own] : all };
  });
  return { call, arguments: bound };
}

/** A Column on each of the frames, or on `unknown` where the graph has lost some. */
export function evaluatedOn(
  column: Column,
  { landings, exits }: Destinations,
  unknown: Frame,
): Evaluated[] {
  const frames = landings.map(({ on }) => on);
  const all = exits.length > 0 || frames.length === 0 ? [...frames, unknown] : frames;
  return [...new Set(all)].map((on) => ({ column, on }));
}
