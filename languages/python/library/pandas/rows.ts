/** Lists and iterators with one item for each row of a batch. A comprehension maps them row by row. */

import { sequence } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import type { PyObject } from "../domain.js";
import type { Cell } from "../numpy/cells.js";
import { scalarOf } from "../numpy/elementwise.js";
import { withElement } from "./elements.js";

/** Calls `use` on the item of each row. */
export type Rows = NonNullable<PyObject["rows"]>;

export function rowsOf(cell: Cell, holder: string): Rows {
  if (holder === "Series" || cell.kind === "str" || cell.kind === "object")
    return (use, run) => withElement(cell, use, run);
  return (use) =>
    cell.isLoose || cell.bits < 64
      ? refuse("a loop over this NumPy array has no translation")
      : use(scalarOf(cell));
}

export function rowsIn(value: Value | undefined): Rows | null {
  return value?.kind === "native" ? ((value as PyObject).rows ?? null) : null;
}

/** `name` is the class: a list can be read again, and an iterator only once. */
export function perRow(name: "list" | "iterator", rows: Rows): PyObject {
  const across = (): never => refuse("it works across the rows of a batch");
  let isUsed = false;
  const once: Rows = (use, run) => {
    if (isUsed) refuse("it reads an iterator twice");
    isUsed = true;
    return rows(use, run);
  };
  return {
    kind: "native",
    name: `${name} of rows`,
    rows: name === "list" ? rows : once,
    truth: across,
    iterate: across,
    operate: across,
  };
}

/** What `change` makes of the item of each row. */
export function itemOfRow(rows: Rows, run: Run, change = (item: Value): Value => item): Value {
  if (run.handlers > 0) refuse("an error on one row would send its whole batch to the handler");
  return rows(change, run);
}

export function mapRows(
  name: "list" | "iterator",
  rows: Rows,
  change: (item: Value) => Value,
  run: Run,
): PyObject {
  const item = itemOfRow(rows, run, change);
  return perRow(name, (use) => use(item));
}

/** `zip` of several, or null if they aren't all per row. */
export function zipRows(sources: readonly Value[]): PyObject | null {
  const all = sources.flatMap((source) => rowsIn(source) ?? []);
  if (all.length === 0 || all.length < sources.length) return null;
  return perRow("iterator", (use, run) => {
    const from = (items: readonly Value[]): Value =>
      all[items.length]?.((item) => from([...items, item]), run) ?? use(sequence("tuple", items));
    return from([]);
  });
}
