/**
 * Spark writes a column's expression into each filter that reads it, and a creator copies its
 * argument. So creators that feed each other make a plan that grows exponentially.
 */

import { refuse } from "../../compiler/refusal.js";
import { estimate, USUAL_LENGTH } from "../../compiler/speed/cost.js";
import { priceOfBuiltin } from "../../compiler/speed/prices.js";
import { countReads, isSameParameter } from "../../compiler/terms/reads.js";
import { expansionOf, type Term } from "../../compiler/terms/term.js";
import type { Argument, JobCall } from "../calls.js";
import { conditionsOf } from "../conditions.js";
import type { Column, ColumnOf, Frame } from "../graph.js";
import { isCallOf, partsOf } from "../nodes.js";
import type { Query } from "../query.js";
import { isFiltered } from "./conditions.js";
import type { HazardPass } from "./hazard.js";

/** What the copies of an argument may add: nodes to the plan, and nanoseconds to a row. */
const MOST_ADDED: Size = { nodes: 120, cost: 1500 };
/** Where no filter is in sight, only a later one would make Spark write the copies out. */
const MOST_ADDED_IF_LOST: Size = { nodes: 500, cost: Infinity };
const MOST_ADDED_FOR_LATER: Size = { nodes: 2000, cost: Infinity };
/** A UDF that is still there may become a creator too. */
const USUAL_CREATOR = { nodes: 20, cost: 150, reads: 4 };
/** An array that a job really has is longer than the estimate's, and a cost in its loop hurts more. */
const LONG_LENGTH = 10 * USUAL_LENGTH;
const LARGEST_CONDITION = 30_000;

interface Size {
  readonly nodes: number;
  readonly cost: number;
}

const NOTHING: Size = { nodes: 0, cost: 0 };
const ENDLESS: Size = { nodes: Infinity, cost: Infinity };

function largest(sizes: readonly Size[]): Size {
  return {
    nodes: sizes.reduce((most, { nodes }) => Math.max(most, nodes), 0),
    cost: sizes.reduce((most, { cost }) => Math.max(most, cost), 0),
  };
}

function total(own: Size, parts: readonly Size[], copies = 1): Size {
  return {
    nodes: parts.reduce((sum, { nodes }) => sum + copies * nodes, own.nodes),
    cost: parts.reduce((sum, { cost }) => sum + copies * cost, own.cost),
  };
}

/** What lies on the way from the measured Column down to a part of it. */
interface Path {
  /** References whose names aren't spelled out. */
  readonly unnamed: number;
  /** UDFs and `when`s, which tend to read their argument several times. */
  readonly forks: number;
}

/** Measures Columns, as they are written or with the earlier steps' columns written into them. */
class Measure {
  private readonly sizes = new Map<Column, Map<Frame, Size | Path>>();
  private path: Path = { unnamed: 0, forks: 0 };

  constructor(
    private readonly query: Query,
    private readonly inlines: boolean,
    private readonly sizeOfUdf: (udf: ColumnOf<"udf">, args: readonly Size[]) => Size,
  ) {}

  sizeOf(column: Column, on: Frame): Size {
    const byFrame = this.sizes.get(column) ?? new Map<Frame, Size | Path>();
    const known = byFrame.get(on);
    if (known && "forks" in known) {
      // A loop over names that aren't known takes another column in each round.
      const feedsItself = this.path.forks > known.forks && this.path.unnamed === known.unnamed;
      return feedsItself ? ENDLESS : NOTHING;
    }
    if (known) return known;
    const { path } = this;
    this.sizes.set(column, byFrame.set(on, path));
    this.path = {
      forks: path.forks + Number(column.kind === "udf" || isCallOf(column, ["when"])),
      unnamed: path.unnamed + Number(column.kind === "reference" && column.name === null),
    };
    const size = this.query.step(() => this.measure(column, on), ENDLESS);
    this.path = path;
    byFrame.set(on, size);
    return size;
  }

  private measure(column: Column, on: Frame): Size {
    if (column.kind === "reference") return this.inlines ? this.inlined(column, on) : NOTHING;
    const parts = partsOf(column).map((part) => this.sizeOf(part, on));
    switch (column.kind) {
      case "either":
        return largest(parts);
      case "udf":
        return this.sizeOfUdf(column, parts);
      case "call":
        return total({ nodes: 1, cost: priceOfBuiltin(column.name) }, parts);
      case "lambda":
        return total(NOTHING, parts);
      default:
        return total({ nodes: Number(column.kind === "cast"), cost: 0 }, parts);
    }
  }

  private inlined(reference: ColumnOf<"reference">, on: Frame): Size {
    const isNamed = reference.name !== null;
    const sizes = this.query.definitionsRead(reference, on).map((definition) => {
      if (definition.kind === "computed") {
        const isAlike = isNamed || (definition.affixes ?? "") === (reference.affixes ?? "");
        const isIt = definition.isNamed === isNamed && isAlike;
        return isIt ? this.sizeOf(definition.column, definition.on) : NOTHING;
      }
      if (definition.kind !== "input" || !("unseenSteps" in definition.frame)) return NOTHING;
      const steps = Math.max(0, (definition.frame.unseenSteps?.(definition.name) ?? 0) - 1);
      const copies = (USUAL_CREATOR.reads ** steps - 1) / (USUAL_CREATOR.reads - 1);
      return total(NOTHING, [USUAL_CREATOR], copies);
    });
    return largest(sizes);
  }
}

function asCreator(_udf: Column, args: readonly Size[]): Size {
  return total(USUAL_CREATOR, args, USUAL_CREATOR.reads);
}

function timesComputed(body: Term, parameter: Term, length: number): number {
  const counts = [...estimate(body, length).times];
  return counts.reduce(
    (sum, [term, times]) => sum + (isSameParameter(term, parameter) ? times : 0),
    0,
  );
}

export function isRepeatedTooMuch(
  { values }: Argument,
  call: JobCall,
  body: Term,
  parameter: Term,
): boolean {
  const copies = countReads(body, parameter);
  const [times, timesWhenLong] = [USUAL_LENGTH, LONG_LENGTH].map((length) =>
    timesComputed(body, parameter, length),
  ) as [number, number];
  if (copies <= 1 && timesWhenLong <= 1) return false;

  const sizeWith = (inlines: boolean): Size => {
    const measure = new Measure(call.query, inlines, asCreator);
    return largest(values.map(({ column, on }) => measure.sizeOf(column, on)));
  };
  const inlined = sizeWith(true);
  const exceeds = (size: Size, most: Size): boolean =>
    (copies - 1) * size.nodes > most.nodes ||
    (times - 1) * size.cost > most.cost ||
    (timesWhenLong > times && (timesWhenLong - 1) * size.cost > most.cost);
  if (!exceeds(inlined, MOST_ADDED)) return false;
  // Spark also writes a column into the next projection if that has it once, though in a lambda.
  if (copies === 1 || exceeds(sizeWith(false), MOST_ADDED)) return true;
  const isLost = call.sequel.exits.some(({ kind }) => kind === "lost");
  return exceeds(inlined, isLost ? MOST_ADDED_IF_LOST : MOST_ADDED_FOR_LATER) || isFiltered(call);
}

function nodesIn(root: Term, counts = new Map<Term, number>()): number {
  const parts = root.kind === "idiom" ? [expansionOf(root)] : root.args;
  const count = counts.get(root) ?? parts.reduce((sum, part) => sum + nodesIn(part, counts), 1);
  counts.set(root, count);
  return count;
}

/** A later condition may hold many copies of the call. Spark ran equal calls of a UDF once. */
export const checkCopies: HazardPass = (creator, surroundings) => {
  const own: Size = { nodes: nodesIn(creator.body), cost: 0 };
  for (const { call } of surroundings.calls) {
    const asUdf = (_udf: Column, args: readonly Size[]): Size => total({ nodes: 1, cost: 0 }, args);
    const before = new Measure(call.query, true, asUdf);
    const after = new Measure(call.query, true, (udf, args) =>
      call.is(udf) ? total(own, args) : asUdf(udf, args),
    );
    for (const { column, on } of call.sequel.steps.flatMap(conditionsOf)) {
      // Both are endless in a loop, and then the difference is no number.
      if (after.sizeOf(column, on).nodes - before.sizeOf(column, on).nodes > LARGEST_CONDITION) {
        const where = surroundings.describe(column.origin);
        refuse(`Spark would copy it into the condition at ${where} too often to plan it`);
      }
    }
  }
  return creator;
};
