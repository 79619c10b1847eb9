/** What is known of a column's type. */
import * as T from "../engine/types.js";

export interface Typing {
  /** One of these. Null if that isn't known, and empty if there is no such column. */
  readonly types: readonly T.DataType[] | null;
  readonly kind: T.DataType["kind"] | null;
  /** What is known at times where `types` isn't. It narrows the guesses. */
  readonly shape?: Shape;
}

export type Shape =
  | { readonly kind: "among"; readonly types: readonly T.DataType[] }
  | { readonly kind: "array"; readonly element: Typing }
  | { readonly kind: "struct"; readonly fields: readonly { name: string; typing: Typing }[] }
  /** It is or may be a vector of `pyspark.ml`, which looks like a list to Python alone. */
  | { readonly kind: "vector" };

export const UNTYPED: Typing = { types: null, kind: null };
export const ABSENT: Typing = { types: [], kind: null };

export const VECTOR: Typing = { ...UNTYPED, shape: { kind: "vector" } };

const MOST_TYPES = 12;

export function typed(...types: readonly T.DataType[]): Typing {
  const distinct = types.filter(
    (type, index) => types.findIndex((other) => T.sameType(type, other)) === index,
  );
  const kinds = new Set(distinct.map(({ kind }) => kind));
  return {
    types: distinct.length > MOST_TYPES ? null : distinct,
    kind: kinds.size === 1 ? ([...kinds][0] ?? null) : null,
  };
}

export function some(kind: T.DataType["kind"]): Typing {
  return { types: null, kind };
}

export function anyOf(typings: readonly Typing[]): Typing {
  const present = typings.filter(({ types }) => types?.length !== 0);
  if (present.every(({ types }) => types !== null))
    return typed(...present.flatMap(({ types }) => types ?? []));
  if (present.some(({ shape }) => shape?.kind === "vector")) return VECTOR;
  const kinds = new Set(present.map(({ kind }) => kind));
  const kind = kinds.size === 1 ? ([...kinds][0] ?? null) : null;
  const shape = commonShape(present);
  return { types: null, kind, ...(shape && { shape }) };
}

function commonShape(typings: readonly Typing[]): Shape | undefined {
  const [first] = typings;
  if (typings.every(({ shape }) => shape === first?.shape)) return first?.shape;
  if (typings.every(({ kind }) => kind === "array")) {
    return { kind: "array", element: anyOf(typings.map(elementOf)) };
  }
  const choices = typings.map(({ types, shape }) =>
    shape?.kind === "among" ? shape.types : types,
  );
  const types = choices.every((each) => each !== null) ? typed(...choices.flat()).types : null;
  return types ? { kind: "among", types } : undefined;
}

export function among(...types: readonly T.DataType[]): Typing {
  return { ...UNTYPED, shape: { kind: "among", types } };
}

export function arrayOf(element: Typing): Typing {
  if (element.types) return mapTypes(element, T.arrayOf);
  return { ...some("array"), shape: { kind: "array", element } };
}

export function elementOf(typing: Typing): Typing {
  if (typing.shape?.kind === "array") return typing.shape.element;
  return mapTypes(typing, (type) => (type.kind === "array" ? type.element : null));
}

/** Applies a rule to each type. Where it has no answer for one, nothing is known. */
export function mapTypes(
  { types }: Typing,
  rule: (type: T.DataType) => T.DataType | null | undefined,
): Typing {
  const results = types?.map(rule);
  return results?.length && results.every((result) => !!result) ? typed(...results) : UNTYPED;
}

export function fieldOf(typing: Typing, name: string): Typing {
  const { shape } = typing;
  if (shape?.kind === "array") return arrayOf(fieldOf(shape.element, name));
  if (shape?.kind === "struct") {
    const field = shape.fields.find((each) => each.name.toLowerCase() === name.toLowerCase());
    return field?.typing ?? UNTYPED;
  }
  const inType = (type: T.DataType): T.DataType | null | undefined => {
    if (type.kind === "map") return type.value;
    if (type.kind === "struct")
      return type.fields.find((f) => f.name.toLowerCase() === name.toLowerCase())?.type;
    const element =
      type.kind === "array" && type.element.kind === "struct" ? inType(type.element) : null;
    return element && T.arrayOf(element);
  };
  return mapTypes(typing, inType);
}
