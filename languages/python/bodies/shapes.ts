/** What is known of a Python value without running anything: its class, and those of its parts. */
import { createHash } from "node:crypto";
import * as T from "../../../engine/types.js";
import type * as Ast from "../syntax/ast.js";

/** Each class, as a message names it. */
export const CLASS_NAMES = {
  None: "None",
  bool: "a bool",
  int: "an int",
  float: "a float",
  /** A float or a Decimal. */
  quotient: "the result of `/`",
  /** The result of arithmetic on something unknown. */
  number: "a number",
  str: "text",
  bytes: "bytes",
  Decimal: "a Decimal",
  date: "a date",
  datetime: "a datetime",
  list: "a list",
  tuple: "a tuple",
  set: "a set",
  dict: "a dict",
  Row: "a Row",
  range: "a range",
  iterator: "an iterator",
  /** A NumPy number or array. */
  numpy: "a NumPy value",
  "numpy-float": "a NumPy number",
  "numpy-int": "a NumPy integer",
  "numpy-bool": "a NumPy bool",
  ndarray: "a NumPy array",
  vector: "a Vector",
  timedelta: "a timedelta",
  pattern: "a regex",
  broadcast: "a broadcast",
  unknown: "a value",
} as const;

export type Class = keyof typeof CLASS_NAMES;

export interface Shape {
  readonly kind: Class;
  /** The expression that makes it. */
  readonly origin: Ast.Node;
  /** Any element of a collection, any value of a dict, or what a broadcast holds. */
  readonly item?: Shapes;
  readonly key?: Shapes;
  /** The elements in order, where their number is fixed. */
  readonly items?: readonly Shapes[];
  /** The entries of a dict or a Row, where all its keys are known text. */
  readonly entries?: ReadonlyMap<string, Shapes>;
  /** Only an annotation says so. */
  readonly isClaimed?: boolean;
}

/** The value has one of these. There is none where the code can't give a value. */
export type Shapes = readonly Shape[];

const MOST_SHAPES = 24;
const DEEPEST = 5;
const signatures = new WeakMap<Shape, string>();

export function shaped(kind: Class, origin: Ast.Node, parts: Partial<Shape> = {}): Shapes {
  return [{ ...parts, kind, origin }];
}

export function unknown(origin: Ast.Node): Shapes {
  return shaped("unknown", origin);
}

export function union(all: readonly Shapes[]): Shapes {
  const distinct = new Map<string, Shape>();
  for (const shape of all.flat()) {
    const key = signatureOf(shape);
    if (!distinct.has(key)) distinct.set(key, shape);
  }
  const shapes = [...distinct.values()];
  return shapes[0] && shapes.length > MOST_SHAPES ? unknown(shapes[0].origin) : shapes;
}

/** Equal for shapes that differ in their origin alone. A digest, since loops nest shapes deeply. */
function signatureOf(shape: Shape): string {
  const { kind, item, items, entries } = shape;
  if (!item && !items && !entries) return kind;
  let signature = signatures.get(shape);
  if (signature === undefined) {
    const parts = entries ? [...entries.values()] : (items ?? [item ?? []]);
    const names = entries ? [...entries.keys()] : items?.length;
    const text = JSON.stringify([kind, names, parts.map((part) => part.map(signatureOf))]);
    signature = text.length > 100 ? createHash("sha1").update(text).digest("base64") : text;
    signatures.set(shape, signature);
  }
  return signature;
}

export function each(shapes: Shapes, step: (shape: Shape) => Shapes): Shapes {
  return union(withoutNone(shapes).map(step));
}

export function withoutNone(shapes: Shapes): Shapes {
  return shapes.filter(({ kind }) => kind !== "None");
}

export function isNumpy(kind: Class): boolean {
  return kind === "ndarray" || kind.startsWith("numpy");
}

export function fixed(kind: Class, origin: Ast.Node, items: readonly Shapes[]): Shapes {
  return shaped(kind, origin, { items, item: union(items) });
}

/** What iterating gives. */
export function elementsOf(shapes: Shapes, origin: Ast.Node): Shapes {
  return each(shapes, (shape) => {
    if (shape.kind === "str") return shaped("str", origin);
    if (isNumpy(shape.kind) || shape.kind === "vector") return shaped("numpy-float", origin);
    return (shape.kind === "dict" ? shape.key : shape.item) ?? unknown(origin);
  });
}

/** What a UDF gets from a column of this type, NULL aside. */
export function shapesOfType(type: T.DataType, origin: Ast.Node): Shapes {
  const of = (part: T.DataType): Shapes => shapesOfType(part, origin);
  switch (type.kind) {
    case "array":
      return shaped("list", origin, { item: of(type.element) });
    case "map":
      return shaped("dict", origin, { key: of(type.key), item: of(type.value) });
    case "struct": {
      const entries = new Map(type.fields.map((field) => [field.name, of(field.type)]));
      const items = [...entries.values()];
      return shaped("Row", origin, { entries, items, item: union(items) });
    }
    default:
      return shaped(
        T.isIntegral(type) ? "int" : (CLASSES_OF_TYPES[type.kind] ?? "unknown"),
        origin,
      );
  }
}

const CLASSES_OF_TYPES: Partial<Record<T.DataType["kind"], Class>> = {
  void: "None",
  boolean: "bool",
  float: "float",
  double: "float",
  decimal: "Decimal",
  string: "str",
  binary: "bytes",
  date: "date",
  timestamp: "datetime",
};

const TYPES_OF_CLASSES: Partial<Record<Class, T.DataType>> = {
  bool: T.BOOLEAN,
  int: T.BIGINT,
  float: T.DOUBLE,
  quotient: T.DOUBLE,
  numpy: T.DOUBLE,
  "numpy-bool": T.BOOLEAN,
  "numpy-int": T.BIGINT,
  "numpy-float": T.DOUBLE,
  str: T.STRING,
  bytes: T.BINARY,
  date: T.DATE,
  datetime: T.TIMESTAMP,
};

/** The type that takes all the values with no loss. Null if there is none, or it isn't known. */
export function typeOf(shapes: Shapes, depth = 0): T.DataType | null {
  const present = withoutNone(shapes);
  const [first] = present;
  if (!first || depth > DEEPEST) return null;
  const all = (part: (shape: Shape) => Shapes | undefined): T.DataType | null =>
    typeOf(union(present.map((shape) => part(shape) ?? unknown(shape.origin))), depth + 1);
  const plain = TYPES_OF_CLASSES[first.kind];
  if (plain) {
    const types = new Set(present.map(({ kind }) => TYPES_OF_CLASSES[kind]));
    if (types.has(T.DOUBLE)) types.delete(T.BIGINT);
    return types.size === 1 ? ([...types][0] ?? null) : null;
  }
  if (present.some(({ kind }) => kind !== first.kind)) return null;

  if (first.kind === "ndarray") return T.arrayOf(T.DOUBLE);
  if (["list", "set", "range", "iterator"].includes(first.kind)) {
    const element = all(({ item }) => item);
    return element && T.arrayOf(element);
  }
  const names = fieldNamesOf(first);
  if (names?.length && present.every((shape) => String(fieldNamesOf(shape)) === String(names))) {
    const fields = names.flatMap((name, position) => {
      const type = all(({ entries, items }) => entries?.get(name) ?? items?.[position]);
      return type ? { name, type } : [];
    });
    return fields.length === names.length ? T.structOf(fields) : null;
  }
  if (first.kind !== "dict") return null;
  const [key, value] = [all((shape) => shape.key), all(({ item }) => item)];
  return key && value && T.mapOf(key, value);
}

/** Spark calls the fields of a tuple `_1`, `_2` and so on. */
function fieldNamesOf({ entries, items }: Shape): string[] | undefined {
  return entries ? [...entries.keys()] : items?.map((_, position) => `_${position + 1}`);
}
