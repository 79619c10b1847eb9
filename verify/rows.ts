/** The rows that a UDF is tried on. */

import type { Datum, MapDatum } from "../engine/expression.js";
import { type DataType, INTEGRAL_BITS, isFloating, isIntegral } from "../engine/types.js";
import { edgeRows, edgeValues } from "./edges.js";
import type { Row, Subject } from "./subject.js";

const RANDOM_ROWS = 200;
const MOST_CONSTANTS = 60;
const LETTERS = Array.from("abcxyzABC019 _-.,:/é😀\t");

/** Edge values, the UDF's constants and their neighbours, and seeded random values. */
export function rowsFor(
  types: readonly DataType[],
  constants: Subject["constants"],
  seed: number,
): Row[] {
  const random = generator(seed);
  const near = types.map((type) =>
    [...new Set(constants)].slice(0, MOST_CONSTANTS).flatMap((each) => neighbours(each, type)),
  );
  const edges = edgeRows(types, []);
  const [base = []] = edges;
  const pools = types.map((type, i) => ({ type, near: near[i] ?? [], edges: edgeValues(type) }));
  const mixed = Array.from({ length: types.length > 0 ? RANDOM_ROWS : 0 }, () =>
    pools.map((pool) => {
      const source = random();
      const values = source < 0.3 ? pool.near : source < 0.5 ? pool.edges : [];
      return values.length > 0
        ? (values[Math.floor(random() * values.length)] ?? null)
        : randomValue(pool.type, random);
    }),
  );
  return [
    ...edges,
    ...near.flatMap((values, i) => values.map((value) => base.with(i, value))),
    ...mixed,
  ];
}

/** Rows that are like this one, but smaller in one cell. */
export function smallerRows(row: Row, types: readonly DataType[]): Row[] {
  return types.flatMap((type, i) =>
    smallerValues(row[i] ?? null, type).map((value) => row.with(i, value)),
  );
}

function smallerValues(value: Datum, type: DataType): Datum[] {
  if (value === null) return [];
  if (typeof value === "string" || type.kind === "array") {
    const items: readonly Datum[] =
      typeof value === "string" ? Array.from(value) : (value as readonly Datum[]);
    const half = Math.floor(items.length / 2);
    const parts = [
      items.slice(0, half),
      items.slice(half),
      ...items.slice(0, 30).map((_, i) => items.toSpliced(i, 1)),
    ];
    return typeof value === "string" ? parts.map((part) => (part as string[]).join("")) : parts;
  }
  if (!isIntegral(type) && !isFloating(type)) return [];
  return [0, 1, Math.trunc(Number(value) / 10)].flatMap((each) => asNumber(each, type));
}

function neighbours(constant: string | number | bigint, type: DataType): Datum[] {
  if (type.kind === "array") return neighbours(constant, type.element).map((item) => [item]);
  if (type.kind === "string") {
    const text = String(constant);
    return [text, text.toUpperCase(), ` ${text}\t`, `a${text}b${text}`, text.slice(0, -1)].filter(
      (each) => !/\p{Surrogate}/u.test(each),
    );
  }
  if (typeof constant === "string") return [];
  const value = Number(constant);
  const close = isFloating(type) ? [value * (1 - 2 ** -52), value * (1 + 2 ** -52)] : [];
  return [value, value - 1, value + 1, -value, ...close].flatMap((each) => asNumber(each, type));
}

function asNumber(value: number, type: DataType): Datum[] {
  if (isFloating(type)) return [type.kind === "float" ? Math.fround(value) : value];
  if (type.kind === "decimal") {
    const unscaled = Math.round(value * 10 ** type.scale);
    return Math.abs(unscaled) < Math.min(10 ** type.precision, 2 ** 53) ? [BigInt(unscaled)] : [];
  }
  if (!isIntegral(type) || !(Math.abs(value) < 2 ** (INTEGRAL_BITS[type.kind] - 1) - 1)) return [];
  return [type.kind === "bigint" ? BigInt(Math.round(value)) : Math.round(value) + 0];
}

function randomValue(type: DataType, random: () => number): Datum {
  const below = (limit: number): number => Math.floor(random() * limit);
  const some = <Item>(most: number, make: () => Item): Item[] =>
    Array.from({ length: below(most + 1) }, make);
  switch (type.kind) {
    case "void":
      return null;
    case "boolean":
      return random() < 0.5;
    case "string":
      return some(12, () => LETTERS[below(LETTERS.length)]).join("");
    case "binary":
      return Uint8Array.from(some(6, () => below(256)));
    case "date":
      return below(40_000) - 10_000;
    case "timestamp":
      return BigInt(below(2_000_000_000)) * 1_000_000n + BigInt(below(2) * below(1_000_000));
    case "array":
      return some(5, () => randomValue(type.element, random));
    case "struct":
      return type.fields.map((field) => randomValue(field.type, random));
    case "map": {
      const entry: MapDatum = {
        keys: [randomValue(type.key, random)],
        values: [randomValue(type.value, random)],
      };
      return entry;
    }
    default:
      return asNumber(Math.round((random() - 0.3) * 10 ** (3 + below(6))) / 1000, type)[0] ?? null;
  }
}

/** Mulberry32. */
export function generator(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), 1 | state);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}
