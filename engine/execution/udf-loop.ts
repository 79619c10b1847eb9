/** The generated loop that calls a UDF. V8 can inline the function into it. */

import { EvaluationError } from "../errors.js";
import type { UserFunction } from "../expression.js";
import type { Settings } from "../settings.js";
import { BOOLEAN } from "../types.js";
import type { DataType, StructType } from "../types.js";
import { cellsReader, exporterOf, importerOf, Misfit } from "../values/javascript.js";
import { Emitter } from "./emitter.js";
import { readCell, runLoop, writeCode } from "./loops.js";
import { nullableSlot, orNull } from "./slots.js";
import { allocate, finish } from "./vector.js";
import type { Table, Vector } from "./vector.js";

/** Source that tells whether a result can be stored as it is. */
const FITS_AS_IT_IS: Partial<Record<DataType["kind"], (value: string) => string>> = {
  boolean: (value) => `typeof ${value} === "boolean"`,
  int: (value) => `typeof ${value} === "number" && (${value} | 0) === ${value}`,
  double: (value) => `typeof ${value} === "number"`,
  string: (value) => `typeof ${value} === "string" && ${value}.isWellFormed()`,
};

/** The columns that hold a UDF's results. A struct has one that is NULL with it, and one a field. */
export function resultTypes({ returnType }: UserFunction): DataType[] {
  if (returnType.kind !== "struct") return [returnType];
  return [BOOLEAN, ...returnType.fields.map((field) => field.type)];
}

function isMissing(value: string): string {
  return `(${value} === null || ${value} === undefined)`;
}

/** Declares `value0`, `value1`, … for the columns of `resultTypes`. */
function unpackCode(emitter: Emitter, type: StructType): string {
  const { fields } = type;
  const inheritsName = fields.some(({ name }) => name in Object.prototype);
  const cells = fields.map(
    ({ name }, index) =>
      `const value${index + 1} = isObject ? result[${emitter.bind(name)}] : cells?.[${index}];`,
  );
  return `const value0 = ${isMissing("result")} ? null : true;
    const isTuple = Array.isArray(result) && result.length === ${fields.length};
    const isObject = ${inheritsName ? "false" : "value0 && !isTuple && result.constructor === Object"};
    const cells = !value0 || isTuple || isObject ? result : ${emitter.bind(cellsReader(type))}(result);
    ${cells.join("\n")}`;
}

/** Calls a UDF once for each row of its arguments. */
export function runUdf(udf: UserFunction, args: Table, settings: Settings): Vector[] {
  const emitter = new Emitter([], () => nullableSlot("null"));
  const loads: string[] = [];
  const values = args.vectors.map((vector, index) => {
    const { slot, code } = readCell(emitter, vector, index);
    const { value, isNull } = slot;
    const exporter = exporterOf(vector.type);
    loads.push(code);
    return orNull({ value: exporter ? `${emitter.bind(exporter)}(${value})` : value, isNull });
  });
  const results = resultTypes(udf).map((type) => allocate(type, args.length));
  const stores = results.map((vector, index) => {
    const name = `value${index}`;
    const converted = `${emitter.bind(importerOf(vector.type, settings))}(${name})`;
    const fits = FITS_AS_IT_IS[vector.type.kind];
    const value = fits ? `(${fits(name)} ? ${name} : ${converted})` : converted;
    return writeCode(emitter, vector, { value, isNull: isMissing(name) });
  });
  const { returnType } = udf;
  const body = [
    ...loads,
    `const result = ${emitter.bindCallee(udf.call, udf.call.toString())}(${values.join(", ")});`,
    returnType.kind === "struct" ? unpackCode(emitter, returnType) : "const value0 = result;",
    ...stores,
  ];
  try {
    const length = runLoop(emitter, body.join("\n"), args.length, false);
    return results.map((vector) => finish(vector, length));
  } catch (cause) {
    const problem = cause instanceof Misfit ? "returned a bad value" : "threw";
    const detail = (cause as Partial<Error> | null)?.message ?? String(cause);
    throw new EvaluationError(`The UDF ${udf.name} ${problem}: ${detail}`, { cause });
  }
}
