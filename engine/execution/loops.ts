/** The generated loops over a table: the fused one for built-ins, and the one that calls a UDF. */

import { EvaluationError } from "../errors.js";
import type { UserFunction } from "../expression.js";
import type { Resolved } from "../resolved.js";
import type { Settings } from "../settings.js";
import { importerOf, exporterOf, Misfit } from "../values/javascript.js";
import { Emitter, NEVER, nullableSlot, orNull } from "./emitter.js";
import type { Slot } from "./emitter.js";
import { allocate, finish, hasTypedArray } from "./vector.js";
import type { Table, Vector } from "./vector.js";

/** V8 optimizes a function that is called often better than one long-running loop. */
const BATCH = 4096;

/** Takes a range of rows and the count of rows written so far, and gives the new count. */
type Loop = (start: number, end: number, written: number) => number;

function readSlot(emitter: Emitter, vector: Vector): Slot {
  const cell = `${emitter.bind(vector.values)}[i]`;
  if (!hasTypedArray(vector.type)) return nullableSlot(cell);
  return {
    value: vector.type.kind === "boolean" ? `(${cell} === 1)` : cell,
    isNull: vector.nulls ? `(${emitter.bind(vector.nulls)}[i] === 1)` : NEVER,
  };
}

function writeCode(emitter: Emitter, vector: Vector, slot: Slot): string {
  const cell = `${emitter.bind(vector.values)}[o]`;
  if (!vector.nulls) return `${cell} = ${orNull(slot)};`;
  const store = `${cell} = ${slot.value}${vector.type.kind === "boolean" ? " ? 1 : 0" : ""};`;
  if (slot.isNull === NEVER) return store;
  return `if (${slot.isNull}) ${emitter.bind(vector.nulls)}[o] = 1; else ${store}`;
}

function runLoop(emitter: Emitter, body: string, length: number): number {
  const source = `for (let i = start; i < end; i++) {\n${body}\no++;\n}\nreturn o;`;
  const loop = emitter.compile(["start", "end", "o"], source) as Loop;
  let written = 0;
  for (let start = 0; start < length; start += BATCH) {
    written = loop(start, Math.min(length, start + BATCH), written);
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
  const vectors = outputs.map((node, i) => shared[i] ?? allocate(node.type, source.length));
  const emitter: Emitter = new Emitter([...filters, ...outputs], (index) =>
    readSlot(emitter, inputAt(index)),
  );
  const body = emitter.frame([], () => {
    for (const filter of filters) {
      const { value, isNull } = emitter.evaluate(filter);
      emitter.line(`if (${isNull} || !${value}) continue;`);
    }
    outputs.forEach((node, i) => {
      if (shared[i]) return;
      const slot = emitter.evaluate(node);
      emitter.line(writeCode(emitter, vectors[i] as Vector, slot));
    });
  });
  const length = runLoop(emitter, body, source.length);
  return { length, vectors: vectors.map((vector, i) => shared[i] ?? finish(vector, length)) };
}

/** Calls a UDF once for each row of its arguments. */
export function runUdf(udf: UserFunction, args: Table, settings: Settings): Vector {
  const emitter = new Emitter([], () => nullableSlot("null"));
  const values = args.vectors.map((vector) => {
    const { value, isNull } = readSlot(emitter, vector);
    const exporter = exporterOf(vector.type);
    return orNull({ value: exporter ? `${emitter.bind(exporter)}(${value})` : value, isNull });
  });
  const result = allocate(udf.returnType, args.length);
  const importer = emitter.bind(importerOf(udf.returnType, settings));
  const store = writeCode(emitter, result, {
    value: `${importer}(result)`,
    isNull: "(result === null || result === undefined)",
  });
  try {
    const call = `const result = ${emitter.bind(udf.call)}(${values.join(", ")});`;
    return finish(result, runLoop(emitter, `${call}\n${store}`, args.length));
  } catch (cause) {
    const problem = cause instanceof Misfit ? "returned a bad value" : "threw";
    const detail = (cause as Partial<Error> | null)?.message ?? String(cause);
    throw new EvaluationError(`The UDF ${udf.name} ${problem}: ${detail}`, { cause });
  }
}
