/** Spark's rules for combining types, as far as they are the same with ANSI mode on and off. */
import * as T from "../engine/types.js";
import { anyOf, mapTypes, typed, UNTYPED, type Typing } from "./typings.js";

/** The types that two numbers may widen to. An integer and a float give a double in ANSI mode. */
function widened(a: T.DataType, b: T.DataType): T.DataType[] | null {
  if (T.sameType(a, b) || b.kind === "void") return [a];
  if (a.kind === "void") return [b];
  if (T.isIntegral(a) && T.isIntegral(b))
    return [T.INTEGRAL_BITS[a.kind] > T.INTEGRAL_BITS[b.kind] ? a : b];
  if (![a, b].every((type) => T.isIntegral(type) || T.isFloating(type))) return null;
  return a.kind === "double" || b.kind === "double" ? [T.DOUBLE] : [T.FLOAT, T.DOUBLE];
}

function combine(left: Typing, right: Typing, rule: typeof widened): Typing {
  const { types: others } = right;
  if (!left.types || !others) return UNTYPED;
  const results = left.types.flatMap((a) => others.map((b) => rule(a, b)));
  return anyOf(results.map((types) => (types ? typed(...types) : UNTYPED)));
}

/** The type of the branches of a `when`, or of the arguments of `coalesce`. */
export function commonTypes(typings: readonly Typing[]): Typing {
  return typings.reduce((left, right) => combine(left, right, widened), typed(T.VOID));
}

export function arithmeticTypes(op: string, left: Typing, right: Typing): Typing {
  if (!["+", "-", "*", "/", "%"].includes(op)) return UNTYPED;
  return combine(left, right, (a, b) => {
    if (![a, b].every((type) => T.isIntegral(type) || T.isFloating(type))) return null;
    return op === "/" ? [T.DOUBLE] : widened(a, b);
  });
}

/** Bytes stay bytes, and all else becomes text. */
export function typeOfSubstring(source: Typing): Typing {
  if (!source.types) return typed(T.STRING, T.BINARY);
  return mapTypes(source, (type) => (type.kind === "binary" ? type : T.STRING));
}
