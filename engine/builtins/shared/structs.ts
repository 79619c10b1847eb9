import { AnalysisError } from "../../errors.js";
import type { Datum } from "../../expression.js";
import { applyNode, constantNode } from "../../resolved.js";
import type { Resolved } from "../../resolved.js";
import type { Settings } from "../../settings.js";
import { arrayOf, quoteName, STRING, structOf, typeToDdl } from "../../types.js";
import type { StructField, StructType } from "../../types.js";
import { Call } from "../call.js";
import { resolveLookup } from "./maps.js";

type Fields = readonly Datum[];

export function sameName(a: string, b: string): boolean {
  return a === b || a.toLowerCase() === b.toLowerCase();
}

/** Finds a name in any case, as Spark does. */
export function fieldIndex({ fields }: StructType, name: string, noun: "column" | "field"): number {
  const matches = (field: StructField): boolean => sameName(field.name, name);
  const index = fields.findIndex(matches);
  if (index < 0) {
    const known = fields.map((field) => quoteName(field.name)).join(", ");
    throw new AnalysisError(`There is no ${noun} ${quoteName(name)} among [${known}]`);
  }
  if (fields.findLastIndex(matches) !== index) {
    throw new AnalysisError(`The ${noun} name ${quoteName(name)} is ambiguous`);
  }
  return index;
}

/** `a.b`: a struct's field, that field of each struct in an array, or a map's value. */
export function resolveField(operand: Resolved, name: string, settings: Settings): Resolved {
  const { type } = operand;
  if (type.kind === "map") {
    const args = [operand, constantNode(name, STRING)];
    return resolveLookup(new Call("[]", "propagates", args, settings));
  }
  const struct = type.kind === "array" ? type.element : type;
  if (struct.kind !== "struct") {
    throw new AnalysisError(`Cannot take the field ${quoteName(name)} of ${typeToDdl(type)}`);
  }
  const index = fieldIndex(struct, name, "field");
  const field = struct.fields[index] as StructField;
  if (type.kind === "array") {
    return applyNode(`field ${index}`, [operand], {
      type: arrayOf(field.type),
      nulls: "strict",
      run: (rows: readonly (Fields | null)[]) => rows.map((row) => row?.[index] ?? null),
    });
  }
  return applyNode(`field ${index}`, [operand], {
    type: field.type,
    nulls: "propagates",
    inline: (row) => `${row}[${index}]`,
  });
}

export function resolveStruct(names: readonly string[], values: readonly Resolved[]): Resolved {
  return applyNode("struct", values, {
    type: structOf(values.map(({ type }, index) => ({ name: names[index] as string, type }))),
    nulls: "never",
    inline: (...fields) => `[${fields.join(", ")}]`,
  });
}
