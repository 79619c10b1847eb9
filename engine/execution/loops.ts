/** Generated loops over a table, and the fused one that computes built-ins. */

import { ON_ROW } from "../resolved.js";
import type { Resolved } from "../resolved.js";
import { soleInputFinder } from "./dictionary.js";
import { Emitter } from "./emitter.js";
import { NEVER, nullableSlot, orNull } from "./slots.js";
import type { Slot } from "./slots.js";
import { allocate, finish, hasTypedArray } from "./vector.js";
import type { Table, Vector } from "./vector.js";

/** V8 optimizes a function that is called often better than one long-running loop. */
const BATCH = 4096;

export interface Reading {
  readonly slot: Slot;
  /** Loads the cell of row `i` into the slot. */
  readonly code: string;
}

export function readCell(emitter: Emitter, vector: Vector, index: number): Reading {
  const [value, isNull] = [`c${index}`, `m${index}`];
  const test = vector.type.kind === "boolean" ? " === 1" : "";
  const code = `const ${value} = ${emitter.bind(vector.values)}[i]${test};`;
  if (!hasTypedArray(vector.type)) return { slot: nullableSlot(value), code };
  if (!vector.nulls) return { slot: { value, isNull: NEVER }, code };
  const mask = emitter.bind(vector.nulls);
  return { slot: { value, isNull }, code: `${code}\nconst ${isNull} = ${mask}[i] === 1;` };
}

export function writeCode(emitter: Emitter, vector: Vector, slot: Slot): string {
  const cell = `${emitter.bind(vector.values)}[o]`;
  if (!hasTypedArray(vector.type)) return `${cell} = ${orNull(slot)};`;
  const store = `${cell} = ${slot.value}${vector.type.kind === "boolean" ? " ? 1 : 0" : ""};`;
  if (slot.isNull === NEVER) return store;
  return `if (${slot.isNull}) ${emitter.bind(vector.nulls)}[o] = 1; else ${store}`;
}

/** The body reads row `i` and writes row `o`. Gives the count of rows written. */
export function runLoop(
  emitter: Emitter,
  body: string,
  length: number,
  skipsRows: boolean,
): number {
  const source = skipsRows
    ? `for (let i = start; i < end; i++) {\n${body}\no++;\n}\nreturn o;`
    : `for (let i = start; i < end; i++) {\nconst o = i;\n${body}\n}\nreturn end;`;
  const loop = emitter.compile(["start", "end", "o"], source);
  let written = 0;
  for (let start = 0; start < length; start += BATCH) {
    written = loop(start, Math.min(length, start + BATCH), written) as number;
  }
  return written;
}

/** Computes the outputs for the rows that pass every filter, in one pass. */
export function runFused(
  source: Table,
  filters: readonly Resolved[],
  outputs: readonly Resolved[],
): Table {
  const inputAt = (index: number): Vector => source.vectors[index] as Vector;
  const shared = outputs.map((node) =>
    node.kind === "input" && filters.length === 0 ? inputAt(node.index) : undefined,
  );
  if (filters.length === 0 && shared.every((vector) => vector !== undefined)) {
    return { length: source.length, vectors: shared };
  }
  const soleInputOf = soleInputFinder();
  const memoOf = (node: Resolved): string | undefined => {
    const isWorthIt = node.dependencies === ON_ROW && node.kind !== "isnull";
    const dictionary = isWorthIt ? source.vectors[soleInputOf(node)]?.dictionary : undefined;
    if (!dictionary) return undefined;
    const results = new Array<unknown>(dictionary.size).fill(undefined);
    return `${emitter.bind(results)}[${emitter.bind(dictionary.codes)}[i]]`;
  };
  const readings = new Map<number, Reading>();
  const readInput = (index: number): Slot => {
    const reading = readings.get(index) ?? readCell(emitter, inputAt(index), index);
    readings.set(index, reading);
    return reading.slot;
  };
  const emitter: Emitter = new Emitter([...filters, ...outputs], readInput, true, memoOf);
  let vectors: Vector[] = [];
  const body = emitter.frame([], () => {
    for (const filter of filters) {
      const { value, isNull } = emitter.evaluate(filter);
      emitter.line(`if (${isNull} || !${value}) continue;`);
    }
    vectors = outputs.map((node, i) => {
      if (shared[i]) return shared[i];
      const slot = emitter.evaluate(node);
      const vector = allocate(node.type, source.length, slot.isNull !== NEVER);
      emitter.line(writeCode(emitter, vector, slot));
      return vector;
    });
  });
  const loads = Array.from(readings.values(), ({ code }) => code);
  const length = runLoop(emitter, [...loads, body].join("\n"), source.length, filters.length > 0);
  return { length, vectors: vectors.map((vector, i) => shared[i] ?? finish(vector, length)) };
}
