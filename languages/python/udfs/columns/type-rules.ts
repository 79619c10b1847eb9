/** Spark's rules for combining types, as far as they are the same with ANSI mode on and off. */
import * as T from "../../../../engine/types.js";
import { likelyExternalName } from "../../names/resolve.js";
import type { BinaryOperator } from "../../syntax/ast.js";
import type { Known } from "../values/known.js";
import { anyOf, typed, UNTYPED, type Typing } from "./type-sets.js";

const CONSTRUCTED: Readonly<Record<string, T.DataType>> = {
  "datetime.date": T.DATE,
  "datetime.date.today": T.DATE,
  "datetime.datetime": T.TIMESTAMP,
  "datetime.datetime.now": T.TIMESTAMP,
  "datetime.datetime.strptime": T.TIMESTAMP,
  "builtins.float": T.DOUBLE,
};

/** The type of a Python value in `lit`, or in the rows given to `createDataFrame`. */
export function typeOfConstant(known: Known, role: "literal" | "cell"): T.DataType | null {
  if (known.kind === "text") return T.STRING;
  if (known.kind === "code" && known.node.type === "Call") {
    return CONSTRUCTED[likelyExternalName(known.node.func) ?? ""] ?? null;
  }
  if (known.kind !== "constant") return null;
  const { value } = known;
  switch (typeof value) {
    case "string":
      return T.STRING;
    case "boolean":
      return T.BOOLEAN;
    case "number":
      return T.DOUBLE;
    case "bigint":
      if (BigInt.asIntN(64, value) !== value) return null;
      return role === "literal" && BigInt.asIntN(32, value) === value ? T.INT : T.BIGINT;
    default:
      return value === null ? T.VOID : T.BINARY;
  }
}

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

export function arithmeticTypes(op: BinaryOperator, left: Typing, right: Typing): Typing {
  if (!["+", "-", "*", "/", "%"].includes(op)) return UNTYPED;
  return combine(left, right, (a, b) => {
    if (![a, b].every((type) => T.isIntegral(type) || T.isFloating(type))) return null;
    return op === "/" ? [T.DOUBLE] : widened(a, b);
  });
}
