/** The questions that look ahead through the graph: where a Column goes, and what follows that. */

import { GENERATORS } from "./functions.js";
import { generatedNameOf } from "./generated-names.js";
import type { Column, ColumnUse, Exit, Frame, FrameUse } from "./graph.js";
import { isSameName, isStar } from "./names.js";
import { allParts, columnsOf, isCallOf, optionsOf } from "./nodes.js";

/** They name a column that has no alias by its expression. */
const NAMING_METHODS = /^(select\w*|group[bB]y|agg|rollup|cube|groupingSets|observe|unpivot|melt)$/;
const MOST_LATER_STEPS = 3000;

/** Where the name that Spark generates for a call can be seen. */
export interface Naming {
  readonly shown: readonly NamedColumn[];
  /** The Columns around the call that go out of sight with no alias. */
  readonly unseen: readonly Column[];
}

export interface NamedColumn {
  /** The outermost Column around the call, whose name shows. An alias belongs on it. */
  readonly column: Column;
  /** The same on every Spark version. Null where it can't be computed. */
  readonly oldName: string | null;
  /** It is a field of a struct, which is named by its position. */
  readonly isField: boolean;
}

export type Landing = Extract<ColumnUse, { kind: "step" }>;

export interface Destinations {
  /** The steps that take the Column, by itself or as a part of another. */
  readonly landings: readonly Landing[];
  /** The Columns that it is a part of, each with its position there. */
  readonly holders: readonly Extract<ColumnUse, { kind: "part" }>[];
  readonly exits: readonly Exit[];
  readonly naming: Naming;
  /** The functions and the DataFrame methods that it goes through. */
  readonly through: ReadonlySet<string>;
}

/** Whether a Column's name spells out the call, is an alias, or owes nothing to the call. */
type Exposure = "spelled" | "aliased" | "hidden";

/** Within a larger expression, Spark spells out what an alias stands for. A cast keeps the alias. */
function exposureOf(outer: Column, inner: Exposure): Exposure {
  if (inner === "hidden" || isCallOf(outer, GENERATORS)) return "hidden";
  const isAliased = outer.kind === "alias" || (inner === "aliased" && outer.kind === "cast");
  return isAliased ? "aliased" : "spelled";
}

export function destinationsOf(start: Column): Destinations {
  const uses = new Set<ColumnUse>();
  const named = new Map<Column, NamedColumn>();
  const unseen = new Set<Column>();
  const fields = new Map<Column, NamedColumn>();
  const seen = { spelled: new Set([start]), aliased: new Set<Column>(), hidden: new Set<Column>() };
  const queue: [Column, Exposure][] = [[start, "spelled"]];
  for (const [column, exposure] of queue) {
    for (const use of column.uses) {
      uses.add(use);
      if (use.kind === "part") {
        const outer = exposureOf(use.of, exposure);
        if (!seen[outer].has(use.of)) queue.push([use.of, outer]);
        seen[outer].add(use.of);
      }
      if (exposure !== "spelled") continue;
      if (isExit(use)) unseen.add(column);
      else if (use.kind === "step" && NAMING_METHODS.test(use.method))
        named.set(column, { column, oldName: nameAt(column, use.step), isField: false });
      else if (use.kind === "part" && isCallOf(use.of, ["struct", "arrays_zip"]))
        fields.set(column, {
          column,
          oldName: isKeyedBy(start, column) ? null : fieldNameAt(use),
          isField: true,
        });
    }
  }

  const all = [...uses];
  const landings = all.filter((use) => use.kind === "step");
  const holders = all.filter((use) => use.kind === "part");
  return {
    landings,
    holders,
    exits: all.filter(isExit),
    naming: { shown: [...named.values(), ...fields.values()], unseen: [...unseen] },
    through: new Set([
      ...landings.map(({ method }) => method),
      ...holders.flatMap(({ of }) => (of.kind === "call" ? of.name : [])),
    ]),
  };
}

function isExit(use: ColumnUse | FrameUse): use is Exit {
  return use.kind === "lost" || use.kind === "outside";
}

/** Spark 4 spells out that a name stands for an alias of the same step. */
function nameAt(column: Column, step: Frame): string | null {
  const aliases = columnsOf(step)
    .flatMap((item) => optionsOf(item.column))
    .flatMap((item) => (item.kind === "alias" ? (item.names?.flat() ?? []) : []));
  const isLateral = (part: Column): boolean =>
    part.kind === "reference" &&
    part.frame === null &&
    aliases.some((alias) => alias !== null && isSameName(alias, part.name ?? ""));
  return allParts(column).some(isLateral) ? null : generatedNameOf(column);
}

/** Spark names `m[key]` by the key, if that is a literal, as a creator's result may be. */
function isKeyedBy(key: Column, column: Column): boolean {
  const keys = column.kind === "call" && column.name === "[]" ? column.args.slice(1) : [];
  return keys.flatMap(optionsOf).some(({ origin }) => origin === key.origin);
}

/** An unnamed field is `col1`, `col2`…, but a creator's result may bring a name of its own. */
function fieldNameAt({ of, position }: Extract<ColumnUse, { kind: "part" }>): string | null {
  if (of.kind !== "call" || position === null) return null;
  const isOneField = (arg: Column): boolean =>
    optionsOf(arg).every(
      (each) =>
        each.kind !== "many" &&
        !isStar(each) &&
        !(each.kind === "reference" && each.name === null) &&
        !(each.kind === "opaque" && each.args.length === 0),
    );
  return of.args.slice(0, position).every(isOneField) ? `col${position + 1}` : null;
}

/** The frames on which a Column is computed. Null if there may be others. */
export function framesOf({ landings, exits }: Destinations): Frame[] | null {
  return exits.length === 0 && landings.length > 0 ? landings.map(({ on }) => on) : null;
}

/** All that happens to the frames that hold a Column. */
export interface Sequel {
  /** The steps that take the Column, and all those after them. */
  readonly steps: readonly Frame[];
  readonly schemaReads: readonly Extract<FrameUse, { kind: "schema" }>[];
  /** Those of the Column itself too. */
  readonly exits: readonly Exit[];
}

export function sequelOf(first: readonly Frame[], exits: readonly Exit[] = []): Sequel {
  const steps = new Set(first);
  const uses: FrameUse[] = [];
  for (const step of steps) {
    if (steps.size > MOST_LATER_STEPS) {
      uses.push({ kind: "lost", origin: step.origin, reason: "too many steps follow" });
      break;
    }
    for (const use of step.uses) {
      if (use.kind === "step") steps.add(use.step);
      else uses.push(use);
    }
  }
  return {
    steps: [...steps],
    schemaReads: uses.filter((use) => use.kind === "schema"),
    exits: [...exits, ...uses.filter(isExit)],
  };
}
