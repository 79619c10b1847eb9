/** The generated loops over a table: the fused one for built-ins, and the one that calls a UDF. */

import { EvaluationError } from "../errors.js";
import type { UserFunction } from "../expression.js";
import { ON_ROW } from "../resolved.js";
import type { Resolved } from "../resolved.js";
import type { Settings } from "../settings.js";
import type { DataType } from "../types.js";
import { exporterOf, importerOf, Misfit } from "../values/javascript.js";
import { soleInputFinder } from "./dictionary.js";
import { Emitter, NO_INPUTS } from "./emitter.js";
import { NEVER, nullableSlot, orNull } from "./slots.js";
import type { Slot } from "./slots.js";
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
  if (!hasTypedArray(vector.type)) return `${cell} = ${orNull(slot)};`;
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
  const soleInputOf = soleInputFinder();
  const emitter: Emitter = new Emitter([...filters, ...outputs], {
    read: (index) => readSlot(emitter, inputAt(index)),
    memoOf: (node) => {
      const isWorthIt = node.dependencies === ON_ROW && node.kind !== "isnull";
      const dictionary = isWorthIt ? source.vectors[soleInputOf(node)]?.dictionary : undefined;
      if (!dictionary) return undefined;
      const results = new Array<unknown>(dictionary.size).fill(undefined);
      return `${emitter.bind(results)}[${emitter.bind(dictionary.codes)}[i]]`;
    },
  });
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
  const length = runLoop(emitter, body, source.length);
  return { length, vectors: vectors.map((vector, i) => shared[i] ?? finish(vector, length)) };
}

/** Source that tells whether a UDF's result can be stored as it is. */
const FITS_AS_IT_IS: Partial<Record<DataType["kind"], (value: string) => string>> = {
  boolean: (value) => `typeof ${value} === "boolean"`,
  int: (value) => `typeof ${value} === "number" && Object.is(${value} | 0, ${value})`,
  double: (value) => `typeof ${value} === "number"`,
  string: (value) => `typeof ${value} === "string"`,
};

function isMissing(value: string): string {
  return `(${value} === null || ${value} === undefined)`;
}

/** Converts a UDF's result, with no call in the common cases. */
function importCode(emitter: Emitter, value: string, type: DataType, settings: Settings): string {
  const general = `${emitter.bind(importerOf(type, settings))}(${value})`;
  const isWhole = value === "result";
  if (isWhole && type.kind === "struct" && !type.fields.some((f) => f.name in Object.prototype)) {
    const fields = type.fields.map((field) => {
      const converted = importCode(emitter, "field", field.type, settings);
      return `(field = ${value}[${emitter.bind(field.name)}], ${isMissing("field")} ? null : ${converted})`;
    });
    const isPlain = `${value}.constructor === Object`;
    return `(${isPlain} ? [${fields.join(", ")}] : ${general})`;
  }
  const fits = FITS_AS_IT_IS[type.kind];
  return fits ? `(${fits(value)} ? ${value} : ${general})` : general;
}

/** Calls a UDF once for each row of its arguments. */
export function runUdf(udf: UserFunction, args: Table, settings: Settings): Vector {
  const emitter = new Emitter([], NO_INPUTS);
  const values = args.vectors.map((vector) => {
    const { value, isNull } = readSlot(emitter, vector);
    const exporter = exporterOf(vector.type);
    return orNull({ value: exporter ? `${emitter.bind(exporter)}(${value})` : value, isNull });
  });
  const result = allocate(udf.returnType, args.length);
  const store = writeCode(emitter, result, {
    value: importCode(emitter, "result", udf.returnType, settings),
    isNull: isMissing("result"),
  });
  try {
    const call = `let field;\nconst result = ${emitter.bindCallee(udf.call, udf.call.toString())}(${values.join(", ")});`;
    return finish(result, runLoop(emitter, `${call}\n${store}`, args.length));
  } catch (cause) {
    const problem = cause instanceof Misfit ? "returned a bad value" : "threw";
    const detail = (cause as Partial<Error> | null)?.message ?? String(cause);
    throw new EvaluationError(`The UDF ${udf.name} ${problem}: ${detail}`, { cause });
  }
}
