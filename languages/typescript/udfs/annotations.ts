/** The column types that a parameter's annotation allows. NULL can arrive whatever it says. */

import * as T from "../../../engine/types.js";
import { type TS, ts } from "../morph.js";

const NUMBERS = [T.DOUBLE, T.INT, T.FLOAT];
const DATES = [T.TIMESTAMP, T.DATE];
const DEEPEST = 5;

/** The candidates for an input of which nothing is known, the likeliest first. */
export const ANY_TYPE: readonly T.DataType[] = [
  T.STRING,
  ...NUMBERS,
  T.BOOLEAN,
  T.BIGINT,
  ...DATES,
  T.arrayOf(T.STRING),
  T.arrayOf(T.DOUBLE),
  T.arrayOf(T.INT),
];

/** Null where the annotation says nothing. For a rest parameter, the types of one item. */
export function annotatedTypes(
  parameter: TS.ParameterDeclaration,
  checker: TS.TypeChecker,
): T.DataType[] | null {
  if (!parameter.type && !parameter.initializer && !ts.getJSDocType(parameter)) return null;
  const types = typesOf(checker.getTypeAtLocation(parameter), checker, 0);
  if (!types || !parameter.dotDotDotToken) return types;
  return types.flatMap((type) => (type.kind === "array" ? type.element : []));
}

function typesOf(type: TS.Type, checker: TS.TypeChecker, depth: number): T.DataType[] | null {
  const has = (flags: TS.TypeFlags): boolean => (type.flags & flags) !== 0;
  const inner = (part: TS.Type | undefined): T.DataType[] | null =>
    part && depth < DEEPEST ? typesOf(part, checker, depth + 1) : null;
  if (has(ts.TypeFlags.StringLike)) return [T.STRING];
  if (has(ts.TypeFlags.NumberLike)) return NUMBERS;
  if (has(ts.TypeFlags.BooleanLike)) return [T.BOOLEAN];
  if (has(ts.TypeFlags.BigIntLike)) return [T.BIGINT];
  if (type.isUnion()) {
    const parts = type.types
      .filter((part) => !(part.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)))
      .map((part) => typesOf(part, checker, depth));
    const isKnown = parts.length > 0 && parts.every((part) => part !== null);
    return isKnown
      ? [...new Map(parts.flat().map((each) => [T.typeToDdl(each), each])).values()]
      : null;
  }
  if (type.isIntersection()) {
    const branded = type.types.find((part) => !(part.flags & ts.TypeFlags.Object));
    if (branded) return typesOf(branded, checker, depth);
  } else if (!has(ts.TypeFlags.Object)) {
    return null;
  }

  const name = type.getSymbol()?.name ?? "";
  const [first, second] = checker.getTypeArguments(type as TS.TypeReference);
  if (name === "Date") return DATES;
  if (name === "Uint8Array") return [T.BINARY];
  if (checker.isArrayLikeType(type))
    return inner(type.getNumberIndexType())?.map(T.arrayOf) ?? null;
  if (/^(Readonly)?Map$/.test(name))
    return (
      together([inner(first), inner(second)])?.map(([key = T.VOID, value = T.VOID]) =>
        T.mapOf(key, value),
      ) ?? null
    );
  const properties = type.getProperties();
  if (properties.length === 0 || type.getStringIndexType()) return null;
  const fields = together(properties.map((property) => inner(checker.getTypeOfSymbol(property))));
  return (
    fields?.map((types) =>
      T.structOf(types.map((each, i) => ({ name: properties[i]?.name ?? "", type: each }))),
    ) ?? null
  );
}

/** The first type of each part, then the second of each, and so on: all combinations would be too many. */
function together(parts: readonly (readonly T.DataType[] | null)[]): T.DataType[][] | null {
  if (!parts.every((part) => part !== null)) return null;
  const count = Math.max(...parts.map((part) => part.length));
  return Array.from({ length: count }, (_, i) =>
    parts.map((part) => part[i % part.length] ?? T.VOID),
  );
}
