/** What `printSchema()` prints. */

import { parseDataType } from "../../engine/ddl.js";
import {
  arrayOf,
  type DataType,
  mapOf,
  structOf,
  type StructType,
  unsupported,
  VOID,
} from "../../engine/types.js";
import { readField } from "./fields.js";

const TYPE = /[\w(),]+(?: collate [\w.]+|(?<=interval) \w+(?: to \w+)?)?/i.source;
const TREE_LINE = new RegExp(String.raw`^[^|]*((?:\|\s*)+)--\s+(.+?):\s+(${TYPE})(?:\s.*)?$`, "i");

interface TreeNode {
  readonly name: string;
  readonly typeName: string;
  readonly children: TreeNode[];
}

export function isTree(text: string): boolean {
  return /\|--\s/.test(text);
}

/** Other lines, such as `root` or a prompt, are passed over, as is a `#` before each line. */
export function schemaFromTree(text: string): StructType {
  const root: TreeNode = { name: "", typeName: "struct", children: [] };
  const open = [root];
  for (const [position, line] of text.split("\n").entries()) {
    if (!line.includes("|--")) continue;
    const [, bars = "", name = "", typeName = ""] = TREE_LINE.exec(line) ?? [];
    const depth = bars.split("|").length - 1;
    const parent = open[depth - 1];
    if (!parent) throw new Error(`line ${position + 1} isn't a line of printSchema()`);
    const node = { name, typeName, children: [] };
    parent.children.push(node);
    open.splice(depth, Infinity, node);
  }
  return structOf(root.children.map((node) => readField(node.name, () => typeOfNode(node))));
}

function typeOfNode({ name, typeName, children }: TreeNode): DataType {
  const kind = typeName.toLowerCase();
  // Spark 2 printed `null`. A library's type goes by the name of its class.
  if (kind === "null") return VOID;
  if (kind.endsWith("udt")) return unsupported(kind);
  if (!["array", "map", "struct"].includes(kind)) return parseDataType(typeName);
  const fields = children.map((child) => ({ name: child.name, type: typeOfNode(child) }));
  const [first, second] = fields;
  if (kind === "array" && first) return arrayOf(first.type);
  if (kind === "map" && first && second) return mapOf(first.type, second.type);
  if (kind === "struct" && first) return structOf(fields);
  throw new Error(`the lines below \`${name}\` are missing; print the schema with no level`);
}
