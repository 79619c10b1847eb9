/**
 * On Spark Connect a Column has only so many levels. A UDF took one, and its creator takes more,
 * on top of those of its arguments and of what is built on its result.
 */

import { CONNECT_NESTING, nestingOf } from "../../compiler/nesting.js";
import type { JobCall } from "../calls.js";
import type { Column } from "../graph.js";
import { partsOf, reachable } from "../nodes.js";
import { assuming, type HazardPass } from "./hazard.js";

/** Levels of other Columns, by the number of UDFs' calls on the same way down. */
type Ways = ReadonlyMap<number, number>;

const NO_WAY: Ways = new Map();
const LEAF: Ways = new Map([[0, 0]]);

function merged(all: readonly Ways[]): Ways {
  const result = new Map<number, number>();
  for (const [udfs, levels] of all.flatMap((ways) => [...ways]))
    result.set(udfs, Math.max(levels, result.get(udfs) ?? 0));
  return result;
}

function through(column: Column, below: Ways): Ways {
  const udfs = Number(column.kind === "udf");
  const levels = Number(["call", "cast", "alias", "lambda"].includes(column.kind));
  return new Map([...below].map(([count, others]) => [count + udfs, others + levels]));
}

/** The ways from the top of a Column, through the call, to a leaf. Other loops count as one round. */
function waysThrough(call: JobCall): Ways {
  const memoized = (measure: (column: Column) => Ways): ((column: Column) => Ways) => {
    const known = new Map<Column, Ways>();
    return (column) => {
      if (!known.has(column))
        known.set(column, NO_WAY).set(
          column,
          call.query.step(() => measure(column), NO_WAY),
        );
      return known.get(column) ?? NO_WAY;
    };
  };
  const any: (column: Column) => Ways = memoized((column) =>
    through(column, merged([LEAF, ...partsOf(column).map(any)])),
  );
  const own: (column: Column) => Ways = memoized((column) =>
    call.is(column) ? any(column) : through(column, merged(partsOf(column).map(own))),
  );
  const tops = call.destinations.holders.map(({ of }) => of);
  return merged([...(call.column ? [call.column] : []), ...tops].map(own));
}

function isCalledOnItself({ column }: JobCall): boolean {
  return column !== null && reachable(partsOf(column), partsOf).includes(column);
}

/** The levels that a creator may take, if every UDF around and within the call takes as many. */
function roomAt(call: JobCall): number {
  if (isCalledOnItself(call)) return 1;
  // A Column that is too deep even with UDFs isn't for Spark Connect. One level is for an alias.
  const ways = [...waysThrough(call)];
  if (ways.some(([udfs, levels]) => udfs + levels > CONNECT_NESTING + 1)) return CONNECT_NESTING;
  const shares = ways.map(([udfs, levels]) =>
    Math.floor((CONNECT_NESTING + 1 - Math.max(levels, 1)) / udfs),
  );
  return Math.min(CONNECT_NESTING, ...shares);
}

export const checkNesting: HazardPass = (creator, surroundings) => {
  if (nestingOf(creator.body) <= 1) return creator;
  const rooms = surroundings.calls.map(({ call }) => ({ call, room: roomAt(call) }));
  const [tightest] = rooms.toSorted((a, b) => a.room - b.room);
  const room = tightest?.room ?? CONNECT_NESTING;
  const nesting = nestingOf(creator.body);
  if (nesting <= room) return creator;

  const where =
    tightest && room < CONNECT_NESTING
      ? ` for the call at ${surroundings.describe(tightest.call.origin)}`
      : "";
  return assuming(
    creator,
    `it doesn't run on Spark Connect, which nests only ${CONNECT_NESTING} calls in a Column: its ${nesting} are too many${where}`,
  );
};
