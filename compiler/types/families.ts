/** Types that one expression can take alike, and how Spark tells them from others as it plans. */

import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  type DataType,
  DATE,
  DOUBLE,
  FLOAT,
  isFloating,
  isIntegral,
  STRING,
  TIMESTAMP,
} from "../../engine/types.js";
import { call, text } from "../terms/build.js";
import type { Term } from "../terms/term.js";

export interface Family {
  readonly name: string;
  /** It holds every value of the family. Decimals have none, as Python sees their scale. */
  readonly widest: DataType | null;
  has(type: DataType): boolean;
  /** Tests the name that `typeof` gives. */
  test(typeName: Term): Term;
}

function named(...names: string[]): Family["test"] {
  return (typeName) => call(names.length > 1 ? "in" : "=", typeName, ...names.map(text));
}

export const TEXT: Family = {
  name: "text",
  widest: STRING,
  has: ({ kind }) => kind === "string",
  // A collation follows the name.
  test: (typeName) => call("startswith", typeName, text("string")),
};

export const INTEGER: Family = {
  name: "integer",
  widest: BIGINT,
  has: isIntegral,
  test: (typeName) => call("endswith", typeName, text("int")),
};

export const NARROW_FLOAT: Family = {
  name: "float32",
  widest: FLOAT,
  has: ({ kind }) => kind === "float",
  test: named("float"),
};

export const DECIMAL: Family = {
  name: "decimal",
  widest: null,
  has: ({ kind }) => kind === "decimal",
  test: (typeName) => call("startswith", typeName, text("decimal")),
};

/** Python tells the members of these apart, so a cast to the widest needs a proof. */
export const LOOSE_FAMILIES: readonly Family[] = [
  {
    name: "integer",
    widest: BIGINT,
    has: (type) => isIntegral(type) || type.kind === "boolean",
    test: (typeName) => call("rlike", typeName, text("int$|^boolean")),
  },
  {
    name: "float",
    widest: DOUBLE,
    has: (type) => isIntegral(type) || isFloating(type) || type.kind === "boolean",
    test: (typeName) => call("rlike", typeName, text("int$|^(boolean|float|double)")),
  },
  {
    name: "integers",
    widest: arrayOf(BIGINT),
    has: (type) =>
      type.kind === "array" && (isIntegral(type.element) || type.element.kind === "boolean"),
    test: (typeName) => call("rlike", typeName, text("^array<([a-z]*int|boolean)>")),
  },
];

/** Python gets the same value from a member of one of these as from its widest. */
export const FAMILIES: readonly Family[] = [
  TEXT,
  INTEGER,
  { name: "float", widest: DOUBLE, has: isFloating, test: named("float", "double") },
  {
    name: "boolean",
    widest: BOOLEAN,
    has: ({ kind }) => kind === "boolean",
    test: named("boolean"),
  },
  { name: "date", widest: DATE, has: ({ kind }) => kind === "date", test: named("date") },
  {
    name: "timestamp",
    widest: TIMESTAMP,
    has: ({ kind }) => kind === "timestamp",
    // A `timestamp_ntz` is the same to Python.
    test: (typeName) => call("startswith", typeName, text("timestamp")),
  },
  {
    name: "integers",
    widest: arrayOf(BIGINT),
    has: (type) => type.kind === "array" && isIntegral(type.element),
    test: (typeName) => call("rlike", typeName, text("^array<[a-z]*int>")),
  },
  {
    name: "floats",
    widest: arrayOf(DOUBLE),
    has: (type) => type.kind === "array" && isFloating(type.element),
    test: named("array<float>", "array<double>"),
  },
];
