/** What follows from the sorts of JavaScript's values alone. Few operations throw on any. */

import { type ClassFacts, TYPE_ERROR } from "../../../compiler/types/class-facts.js";
import type { DataType } from "../../../engine/types.js";
import type { Sort } from "./values.js";

export const PROTOTYPES: Partial<Record<Sort, object>> = {
  string: String.prototype,
  number: Number.prototype,
  bigint: BigInt.prototype,
  boolean: Boolean.prototype,
  array: Array.prototype,
  set: Set.prototype,
  map: Map.prototype,
  date: Date.prototype,
  regex: RegExp.prototype,
};

const SORT_OF_TYPE: Partial<Record<DataType["kind"], Sort>> = {
  string: "string",
  int: "number",
  double: "number",
  bigint: "bigint",
  boolean: "boolean",
  array: "array",
  date: "date",
  timestamp: "date",
};

const TEXT_METHODS = /^string\.(trim|toLowerCase|toUpperCase)$/;

export const CLASS_FACTS: ClassFacts = {
  nullTests: { "==": false, "===": false, "!=": true, "!==": true },
  negation: "!",
  ofType: ({ kind }) => SORT_OF_TYPE[kind] ?? null,
  ofTerm: ({ type }) => (type.kind === "string" ? "string" : null),
  ofNative: () => null,
  operation: () => null,
  member(object, name) {
    const prototype = PROTOTYPES[object as Sort];
    if (prototype && !(name in prototype)) return TYPE_ERROR;
    return TEXT_METHODS.test(`${object}.${name}`) ? `${object}.${name}` : null;
  },
  call: (callee, args) => (TEXT_METHODS.test(callee) && args.length === 0 ? "string" : null),
  misfits: () => false,
};
