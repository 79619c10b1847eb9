/** What `df.schema.json()` gives. */

import { parseDataType } from "../../engine/ddl.js";
import {
  arrayOf,
  collatedString,
  type DataType,
  mapOf,
  structOf,
  type StructType,
  unsupported,
  VOID,
} from "../../engine/types.js";
import { Lines } from "../../text/lines.js";
import { jsonErrorOffset } from "../../text/json.js";
import { readField } from "./fields.js";

type JsonObject = Readonly<Record<string, unknown>>;

export function schemaFromJson(text: string): StructType {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    const { line } = new Lines(text).positionOf(jsonErrorOffset(text));
    throw new Error(`line ${line} isn't valid JSON`, { cause });
  }
  return structOfJson(json);
}

function structOfJson(json: unknown): StructType {
  const { fields } = (json ?? {}) as JsonObject;
  if (!Array.isArray(fields)) throw new Error('it has no list of "fields", as a Spark schema must');
  const read = fields.map((field: unknown, index) => {
    const { name, type, metadata } = (field ?? {}) as JsonObject;
    if (typeof name !== "string" || !type) {
      throw new Error(`field ${index + 1} lacks its "name" or its "type"`);
    }
    // Spark calls both `char(n)` and a collated string a string, and notes the rest here.
    const { __CHAR_VARCHAR_TYPE_STRING: declared, __COLLATIONS } = (metadata ?? {}) as JsonObject;
    const collations = (__COLLATIONS ?? {}) as JsonObject;
    const isPadded = typeof declared === "string" && !__COLLATIONS;
    return readField(name, () => typeOf(isPadded ? declared : type, name, collations));
  });
  return structOf(read);
}

/** `collations` is keyed by paths such as `tags.element`. */
function typeOf(json: unknown, path: string, collations: JsonObject): DataType {
  const collation = collations[path];
  if (typeof collation === "string") return collatedString(collation);
  if (typeof json === "string") return json === "null" ? VOID : parseDataType(json);
  const { type, elementType, keyType, valueType } = (json ?? {}) as JsonObject;
  const part = (of: unknown, step: string): DataType => typeOf(of, `${path}.${step}`, collations);
  if (type === "array") return arrayOf(part(elementType, "element"));
  if (type === "map") return mapOf(part(keyType, "key"), part(valueType, "value"));
  if (type === "udt") return unsupported(/Vector/.test(JSON.stringify(json)) ? "vector" : "udt");
  return type === "struct" ? structOfJson(json) : parseDataType(String(type));
}
