/** What `df.schema.json()` gives. */

import { parseDataType } from "../../engine/ddl.js";
import { arrayOf, type DataType, mapOf, structOf, type StructType } from "../../engine/types.js";
import { Lines } from "../../text/lines.js";
import { jsonErrorOffset } from "../../text/json.js";
import { structOfKnown } from "./known-fields.js";

type JsonObject = Readonly<Record<string, unknown>>;

export function schemaFromJson(text: string): StructType {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    const { line } = new Lines(text).positionOf(jsonErrorOffset(text));
    throw new Error(`line ${line} isn't valid JSON`, { cause });
  }
  return structOfKnown(fieldsOf(json));
}

function fieldsOf(json: unknown): { name: string; type: () => DataType }[] {
  const { fields } = (json ?? {}) as JsonObject;
  if (!Array.isArray(fields)) throw new Error('it has no list of "fields", as a Spark schema must');
  return fields.map((field: unknown, index) => {
    const { name, type } = (field ?? {}) as JsonObject;
    if (typeof name !== "string" || !type) {
      throw new Error(`field ${index + 1} lacks its "name" or its "type"`);
    }
    return { name, type: () => typeOf(type) };
  });
}

function typeOf(json: unknown): DataType {
  if (typeof json === "string") return parseDataType(withoutQualifier(json));
  const { type, elementType, keyType, valueType } = (json ?? {}) as JsonObject;
  if (type === "array") return arrayOf(typeOf(elementType));
  if (type === "map") return mapOf(typeOf(keyType), typeOf(valueType));
  if (type !== "struct") return parseDataType(String(type));
  return structOf(fieldsOf(json).map((field) => ({ name: field.name, type: field.type() })));
}

/** `interval day to second` would read as a column named `interval`. */
function withoutQualifier(name: string): string {
  return name.trim().replace(/^interval\s.*/, "interval");
}
