/** The types that an input may have where no call tells. */

import type { PossibleTypes } from "../../compiler/udf.js";
import { distinctTypes } from "../../compiler/terms/typing.js";
import * as T from "../../engine/types.js";
import { likelyOf } from "./names/denotation.js";
import { resolve } from "./lift/queries.js";
import type * as Ast from "./syntax/ast.js";
import type { Shape, Typing } from "../../job/typings.js";
import type { ColumnFacts } from "./udfs/site.js";

const INTEGERS = [T.BIGINT, T.INT];
const FLOATS = [T.DOUBLE, T.FLOAT];
/** It stands for the decimals of up to 15 digits, which a double tells apart. */
const DECIMAL = T.decimalOf(12, 2);
const SCALARS = [T.STRING, T.DOUBLE, ...INTEGERS, T.FLOAT, T.TIMESTAMP, T.DATE, T.BOOLEAN, DECIMAL];
const ITEMS = [T.STRING, T.DOUBLE, ...INTEGERS, T.FLOAT];
const ARRAYS = [...ITEMS, T.BOOLEAN].map(T.arrayOf);
const MAPS = ITEMS.map((value) => T.mapOf(T.STRING, value));

/** Enough for a struct with two fields of unknown type. */
const MOST_STRUCTS = 400;

/** A name only says which type is the likeliest, and rules none out. */
const PLURAL = /([^isua]s|list|arr(ay)?|vec(tor)?)$/i;

const BY_ANNOTATION: Readonly<Record<string, readonly T.DataType[]>> = {
  "builtins.str": [T.STRING],
  "builtins.int": INTEGERS,
  // As for a type checker, an int passes for a float.
  "builtins.float": [...FLOATS, ...INTEGERS],
  "numpy.float64": FLOATS,
  "numpy.float32": FLOATS,
  "numpy.int64": INTEGERS,
  "numpy.int32": INTEGERS,
  "builtins.bool": [T.BOOLEAN],
  "builtins.bytes": [T.BINARY],
  "builtins.bytearray": [T.BINARY],
  // A datetime is a date too.
  "datetime.date": [T.DATE, T.TIMESTAMP],
  "datetime.datetime": [T.TIMESTAMP],
  "decimal.Decimal": [DECIMAL],
};

const LISTS =
  /^(builtins\.list|(typing|collections\.abc)\.(List|Sequence|Iterable|Collection)|numpy\.typing\.NDArray)$/;

/** `declared` adds the types that a UDF which passes values through would get. */
export function possibleTypes(
  facts: Partial<ColumnFacts>,
  { name, annotation }: { name: string; annotation: Ast.Expression | null },
  declared: T.DataType,
): PossibleTypes {
  if (facts.types) return { types: facts.types, guessed: false };
  const usual = PLURAL.test(name) ? [...ARRAYS, ...SCALARS] : [...SCALARS, ...ARRAYS];
  const all = distinctTypes([...usual, ...MAPS, ...relatedTo(declared)]);
  const annotated = annotation && typesOfAnnotation(annotation, all);
  if (facts.shape) {
    const types = typesOfShape(facts.shape, all);
    const agreed = types.filter((type) => annotated?.some((each) => T.sameType(each, type)));
    const isOpen = facts.shape.kind !== "among" && agreed.length === 0;
    return { types: agreed.length > 0 ? agreed : types, guessed: true, open: isOpen };
  }
  const narrowed = (annotated ?? all).filter(
    (type) => !facts.typeKind || type.kind === facts.typeKind,
  );
  return {
    types: narrowed.length > 0 ? narrowed : all.filter((type) => type.kind === facts.typeKind),
    guessed: true,
    open: !annotated,
  };
}

/** The candidates that fit what is known. None where they would be too many to try. */
function typesOfShape(shape: Shape, all: readonly T.DataType[]): readonly T.DataType[] {
  const typesOf = ({ types, kind, shape: inner }: Typing): readonly T.DataType[] =>
    types ?? (inner ? typesOfShape(inner, all) : all.filter((type) => !kind || type.kind === kind));
  switch (shape.kind) {
    case "vector":
      return [];
    case "among":
      return shape.types;
    case "array": {
      const { kind, shape: inner } = shape.element;
      if (kind || inner) return typesOf(shape.element).map(T.arrayOf);
      return all.filter((type) => type.kind === "array");
    }
    case "struct": {
      const choices = shape.fields.map(({ name, typing }) =>
        typesOf(typing).map((type) => ({ name, type })),
      );
      if (choices.reduce((count, { length }) => count * length, 1) > MOST_STRUCTS) return [];
      const lists = choices.reduce<T.StructField[][]>(
        (heads, fields) => heads.flatMap((head) => fields.map((field) => [...head, field])),
        [[]],
      );
      return lists.map(T.structOf);
    }
  }
}

function relatedTo(declared: T.DataType): T.DataType[] {
  switch (declared.kind) {
    case "array":
      return [declared, T.arrayOf(declared), ...relatedTo(declared.element)];
    case "map":
      return [declared, T.mapOf(T.STRING, declared.value)];
    case "struct":
      return [];
    case "decimal": {
      // A column may have more places than the result, which then gets rounded.
      const finer = T.decimalOf(
        Math.min(declared.precision + 1, 38),
        Math.min(declared.scale + 1, 38),
      );
      return [declared, finer, T.arrayOf(declared), T.mapOf(T.STRING, declared)];
    }
    default:
      return [declared, T.arrayOf(declared), T.mapOf(T.STRING, declared)];
  }
}

/** Null for an annotation that says nothing certain. */
function typesOfAnnotation(
  node: Ast.Expression,
  all: readonly T.DataType[],
): readonly T.DataType[] | null {
  const union = (parts: readonly Ast.Expression[]): T.DataType[] | null => {
    const types = parts.map((part) => typesOfAnnotation(part, all));
    return types.every((each) => each !== null) ? distinctTypes(types.flat()) : null;
  };
  if (node.type === "Constant") return node.value === null ? [] : null;
  if (node.type === "BinOp" && node.op === "|") return union([node.left, node.right]);
  const origin = likelyOf(resolve(node.type === "Subscript" ? node.value : node));
  const name = origin.kind === "external" ? origin.name : "";
  const parts =
    node.type !== "Subscript" ? [] : node.slice.type === "Tuple" ? node.slice.elts : [node.slice];
  if (name === "typing.Optional" || name === "typing.Union")
    return parts.length > 0 ? union(parts) : null;
  if (LISTS.test(name)) {
    const elements = parts.length === 1 ? union(parts) : null;
    return elements ? elements.map(T.arrayOf) : all.filter((type) => type.kind === "array");
  }
  return Object.hasOwn(BY_ANNOTATION, name) ? (BY_ANNOTATION[name] ?? null) : null;
}
