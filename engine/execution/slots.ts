/** Source text for values that may be NULL. */

import type { Datum } from "../expression.js";
import type { DataType } from "../types.js";

/** `value` means nothing where `isNull` holds. */
export interface Slot {
  readonly value: string;
  readonly isNull: string;
  readonly constant?: Datum;
}

export const NEVER = "false";

/** These types keep NULL in a flag of its own, so that V8 need not box their values. */
const ZEROS: Partial<Record<DataType["kind"], string>> = {
  boolean: "false",
  tinyint: "0",
  smallint: "0",
  int: "0",
  float: "0",
  double: "0",
  date: "0",
};

export function nullableSlot(value: string): Slot {
  return { value, isNull: `(${value} === null)` };
}

function holdsItsNull({ value, isNull }: Slot): boolean {
  return isNull === nullableSlot(value).isNull;
}

export function orNull(slot: Slot): string {
  if (slot.isNull === NEVER || holdsItsNull(slot)) return slot.value;
  return `(${slot.isNull} ? null : ${slot.value})`;
}

export function isTrue({ value, isNull }: Slot): string {
  return isNull === NEVER ? value : `!${isNull} && ${value}`;
}

/** A variable that starts as NULL, and its declaration. */
export function variableSlot(number: number, type: DataType): [slot: Slot, declaration: string] {
  const [value, isNull, zero] = [`v${number}`, `n${number}`, ZEROS[type.kind]];
  if (zero === undefined) return [nullableSlot(value), `let ${value} = null;`];
  return [{ value, isNull }, `let ${value} = ${zero}, ${isNull} = true;`];
}

/** Sets a variable that is still NULL. */
export function assignment(target: Slot, source: Slot): string {
  if (holdsItsNull(target)) return `${target.value} = ${orNull(source)};`;
  const store = `${target.value} = ${source.value}; ${target.isNull} = false;`;
  return source.isNull === NEVER ? store : `if (!${source.isNull}) { ${store} }`;
}
