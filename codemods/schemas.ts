/** Schema files: DDL, Spark's JSON, the output of `printSchema()`, or Parquet. */

import { readFileSync, statSync } from "node:fs";
import { parseDataType, ParseError, parseSchema } from "../engine/ddl.js";
import {
  arrayOf,
  type DataType,
  mapOf,
  type StructField,
  structOf,
  type StructType,
} from "../engine/types.js";
import { decode } from "./files/encoding.js";
import { describeError } from "./files/source-file.js";

const PARQUET_MARK = "PAR1";
const TREE_LINE = /^((?:\s*\|)+)-- (.+?): (\S+)(?: \(\w+ = \w+\))?\s*$/;

export async function readSchemaFile(path: string): Promise<StructType> {
  const isParquet =
    /\.parquet$/i.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory();
  if (!isParquet) return readTextSchema(path);
  const { readParquet } = await import("../engine/io/parquet.js");
  return (await readParquet(path)).schema;
}

/** Throws an error that names the file and the cause. */
export function readTextSchema(path: string): StructType {
  try {
    const bytes = readFileSync(path);
    if (bytes.subarray(0, PARQUET_MARK.length).toString() === PARQUET_MARK) {
      throw new Error("a Parquet file is read only by --schema, and its name must end in .parquet");
    }
    const text = decode(path, bytes).text.trim();
    if (text === "") throw new Error("it is empty");
    if (text.startsWith("{")) return asStruct(fromJson(JSON.parse(text)));
    return /^\s*\|-- /m.test(text) ? fromTree(text) : parseSchema(text);
  } catch (error) {
    throw new Error(`${path}: ${describeError(error)}`, { cause: error });
  }
}

function asStruct(type: DataType): StructType {
  if (type.kind !== "struct") throw new Error("its JSON describes no struct");
  return type;
}

/** A column of a type that the engine lacks is left out, and so counts as unknown. */
function knownFields(fields: readonly { name: string; type: () => DataType }[]): StructField[] {
  return fields.flatMap(({ name, type }) => {
    try {
      return { name, type: type() };
    } catch (error) {
      if (error instanceof ParseError) return [];
      throw error;
    }
  });
}

function fromJson(json: unknown, isTop = true): DataType {
  if (typeof json === "string") return parseDataType(json);
  const { type, fields, elementType, keyType, valueType } = (json ?? {}) as Record<string, unknown>;
  const inner = (part: unknown): DataType => fromJson(part, false);
  if (type === "array") return arrayOf(inner(elementType));
  if (type === "map") return mapOf(inner(keyType), inner(valueType));
  if (type === "udt") return parseDataType(type);
  if (type !== "struct" || !Array.isArray(fields))
    throw new Error("it isn't the JSON of a Spark schema");
  const all = (fields as Record<string, unknown>[]).map((field) => ({
    name: String(field["name"]),
    type: () => inner(field["type"]),
  }));
  return structOf(
    isTop ? knownFields(all) : all.map((field) => ({ name: field.name, type: field.type() })),
  );
}

interface TreeNode {
  readonly name: string;
  readonly typeName: string;
  readonly children: TreeNode[];
}

/** Lines above and below the tree, such as `root` or a prompt, are passed over. */
function fromTree(text: string): StructType {
  const root: TreeNode = { name: "", typeName: "struct", children: [] };
  const open = [root];
  for (const [position, line] of text.split(/\r\n?|\n/).entries()) {
    if (!line.includes("|--")) continue;
    const [, bars = "", name = "", typeName = ""] = TREE_LINE.exec(line) ?? [];
    const depth = bars.split("|").length - 1;
    const parent = open[depth - 1];
    if (!parent) throw new Error(`line ${position + 1} isn't a line of printSchema()`);
    const node = { name, typeName, children: [] };
    parent.children.push(node);
    open.splice(depth, Infinity, node);
  }
  return structOf(
    knownFields(root.children.map((node) => ({ name: node.name, type: () => typeOfNode(node) }))),
  );
}

function typeOfNode({ typeName, children }: TreeNode): DataType {
  const [first, second] = children.map(typeOfNode);
  if (typeName === "array" && first) return arrayOf(first);
  if (typeName === "map" && first && second) return mapOf(first, second);
  if (typeName !== "struct" || !first) return parseDataType(typeName);
  return structOf(children.map((child) => ({ name: child.name, type: typeOfNode(child) })));
}
