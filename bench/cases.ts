/** The rows of each seed job, and a plain loop that computes its new columns from the same arrays. */

import { createHash } from "node:crypto";
import type { Values, Vector } from "../engine/execution/vector.js";

export interface Output {
  readonly values: Values;
  readonly nulls: Uint8Array | null;
}

export interface Case {
  readonly name: string;
  readonly schema: string;
  readonly row: (i: number) => unknown[];
  /** Gives the job's last columns. */
  readonly byHand: (vectors: readonly Vector[], length: number) => Output[];
}

type Texts = readonly (string | null)[];

const NAMES = ["  Ida #", "MAX #\t", "Noor Haddad #", "  jean-luc #  ", "Zoë #"];
const COLORS = ["brown", "white", "black and tan", "grey", "ginger", "cream", "tabby"];
const KEYS = ["N", "S", "E", "W"];

/** Spreads the rows evenly over `count` values, in no order that a branch predictor learns. */
function scatter(i: number, count: number): number {
  return (Math.imul(i ^ (i >>> 7), 0x9e3779b1) >>> 8) % count;
}

/** One cell in twenty is NULL. */
function sometimes<T>(i: number, value: T): T | null {
  return scatter(i + 1, 20) === 0 ? null : value;
}

/** Nearly every row has a name of its own, as one flat string. */
function nameAt(i: number): string | null {
  return sometimes(i, NAMES[scatter(i, NAMES.length)]?.split("#").join(i.toString(36)) ?? "");
}

/** A column of few distinct values. */
function colorAt(i: number): string | null {
  return sometimes(i + 3, COLORS[scatter(i, COLORS.length)] ?? "");
}

function numbers(
  vector: Vector | undefined,
  length: number,
): [values: Float64Array, nulls: Uint8Array] {
  return [vector?.values as Float64Array, vector?.nulls ?? new Uint8Array(length)];
}

function texts(vector: Vector | undefined): Texts {
  return vector?.values as Texts;
}

function prefixes(words: Texts, sizes: Int32Array | number): Output {
  const values = new Array<string | null>(words.length);
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    values[i] = word
      ? word.toUpperCase().slice(0, typeof sizes === "number" ? sizes : sizes[i])
      : null;
  }
  return { values, nulls: null };
}

export const CASES: readonly Case[] = [
  {
    name: "add_ten",
    schema: "name string, age int",
    row: (i) => [nameAt(i), sometimes(i, scatter(i, 90))],
    byHand([, age], length) {
      const [ages, missing] = numbers(age, length);
      const [values, nulls] = [new Int32Array(length), new Uint8Array(length)];
      for (let i = 0; i < length; i++) {
        if (missing[i]) nulls[i] = 1;
        else values[i] = (ages[i] as number) + 10;
      }
      return [{ values, nulls }];
    },
  },
  {
    name: "apply_discount",
    schema: "product string, price double",
    row: (i) => [nameAt(i), sometimes(i, scatter(i, 30_000) / 100)],
    byHand([, price], length) {
      const [prices, missing] = numbers(price, length);
      const [values, nulls] = [new Float64Array(length), new Uint8Array(length)];
      for (let i = 0; i < length; i++) {
        const full = prices[i] as number;
        if (missing[i]) nulls[i] = 1;
        else values[i] = full >= 150 ? full * (1 - 0.1) : full;
      }
      return [{ values, nulls }];
    },
  },
  {
    name: "broadcast_lookup",
    schema: "key string",
    row: (i) => [sometimes(i, KEYS[scatter(i, KEYS.length)])],
    byHand([key], length) {
      const regions = new Map<unknown, string>([
        ["N", "north"],
        ["S", "south"],
      ]);
      const [keys, values] = [texts(key), new Array<string | null>(length)];
      for (let i = 0; i < length; i++) values[i] = regions.get(keys[i]) ?? null;
      return [{ values, nulls: null }];
    },
  },
  {
    name: "clean_text",
    schema: "name string",
    row: (i) => [nameAt(i)],
    byHand([name], length) {
      const [names, values] = [texts(name), new Array<string | null>(length)];
      for (let i = 0; i < length; i++) values[i] = names[i]?.toLowerCase().trim() ?? null;
      return [{ values, nulls: null }];
    },
  },
  {
    name: "fahrenheit",
    schema: "celsius double",
    row: (i) => [sometimes(i, scatter(i, 800) / 10 - 40)],
    byHand([celsius], length) {
      const [degrees, missing] = numbers(celsius, length);
      const values = new Float64Array(length);
      for (let i = 0; i < length; i++)
        values[i] = ((missing[i] ? 0 : (degrees[i] as number)) * 9) / 5 + 32;
      return [{ values, nulls: null }];
    },
  },
  {
    name: "hashdiff",
    schema: "city string, description string, low int, high int",
    row: (i) => [nameAt(i + 3), nameAt(i), scatter(i, 30) - 10, scatter(i + 5, 40)],
    byHand([, description, low, high], length) {
      const [words, [lows], [highs]] = [texts(description), numbers(low, 0), numbers(high, 0)];
      const values = new Array<string>(length);
      for (let i = 0; i < length; i++) {
        const message = `${words[i] ?? "~~NULL~~"}|${lows[i] as number}|${highs[i] as number}`;
        values[i] = createHash("sha256").update(message).digest("hex");
      }
      return [{ values, nulls: null }];
    },
  },
  {
    name: "multiple_outputs",
    schema: "x double",
    row: (i) => [scatter(i, 10_000) / 8],
    byHand([x], length) {
      const [xs] = numbers(x, 0);
      const [ys, zs] = [new Float64Array(length), new Float64Array(length)];
      for (let i = 0; i < length; i++) {
        const value = xs[i] as number;
        zs[i] = (ys[i] = value * 2) - value / 4;
      }
      return [xs, ys, zs].map((values) => ({ values, nulls: null }));
    },
  },
  {
    name: "power_default_type",
    schema: "id bigint",
    row: (i) => [BigInt(scatter(i, 1_000_000))],
    byHand([id], length) {
      const [ids, values] = [id?.values as BigInt64Array, new Array<string>(length)];
      let count = 0;
      for (let i = 0; i < length; i++) {
        const n = ids[i] as bigint;
        if (n >= -1_000_000_000n && n <= 1_000_000_000n) values[count++] = String(n * n);
      }
      values.length = count;
      return [{ values, nulls: null }];
    },
  },
  {
    name: "power_shared",
    schema: "id int",
    row: (i) => [scatter(i, 40_000)],
    byHand([id], length) {
      const [[ids], values] = [numbers(id, 0), new Int32Array(length)];
      for (let i = 0; i < length; i++) values[i] = (ids[i] as number) * (ids[i] as number);
      return [{ values, nulls: null }];
    },
  },
  {
    name: "uppercase_words",
    schema: "nickname string, color string",
    row: (i) => [nameAt(i), colorAt(i)],
    byHand: ([nickname, color]) => [
      prefixes(texts(nickname), 2),
      prefixes(texts(color), 2),
      prefixes(texts(color), 3),
    ],
  },
  {
    name: "uppercase_words_by_column",
    schema: "color string, size int",
    row: (i) => [colorAt(i), 1 + scatter(i + 2, 8)],
    byHand: ([color, size]) => [
      prefixes(texts(color), 2),
      prefixes(texts(color), size?.values as Int32Array),
    ],
  },
];
