import type { Datum } from "../../expression.js";
import { applyNode } from "../../resolved.js";
import type { Resolved } from "../../resolved.js";
import { arrayOf } from "../../types.js";
import type { ArrayType, DataType } from "../../types.js";
import { comparatorOf } from "../../values/ordering.js";
import type { Call } from "../call.js";

export type Items = readonly Datum[];

export function arrayNode(items: readonly Resolved[], element: DataType): Resolved {
  const inline = (...values: string[]): string => `[${values.join(", ")}]`;
  return applyNode("array", items, { type: arrayOf(element), nulls: "never", inline });
}

/** The input types of a built-in that takes an array and a value like its elements. */
export function withElement(call: Call, compares: boolean = true): [ArrayType, DataType] {
  const element = call.commonType([call.arrayType(0).element, call.type(1)], false);
  if (compares) comparatorOf(element);
  return [arrayOf(element), element];
}
