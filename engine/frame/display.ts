/** Tables and schemas as Spark prints them. */

import { printerOf } from "../casts/to-text.js";
import { read } from "../execution/vector.js";
import type { Table } from "../execution/vector.js";
import type { Settings } from "../settings.js";
import { typeToDdl } from "../types.js";
import type { DataType, StructField } from "../types.js";
import { codePointLength, sliceCodePoints } from "../values/text.js";

const CONTROLS = new Map(
  Object.entries({ "\n": "n", "\r": "r", "\t": "t", "\f": "f", "\b": "b", "\v": "v", "\x07": "a" }),
);
const FULL_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;
const TYPE_NAMES: Partial<Record<DataType["kind"], string>> = {
  tinyint: "byte",
  smallint: "short",
  int: "integer",
  bigint: "long",
  array: "array",
  map: "map",
  struct: "struct",
};

function escapeControls(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => {
    const code = control.charCodeAt(0).toString(16).padStart(4, "0");
    return `\\${CONTROLS.get(control) ?? `u${code}`}`;
  });
}

function displayWidth(text: string): number {
  return text.length + (text.match(FULL_WIDTH)?.length ?? 0);
}

/** With a `truncate` of 0, cells are whole and aligned to the left. */
export function formatTable(
  names: readonly string[],
  table: Table,
  shown: number,
  truncate: number,
  settings: Settings,
): string {
  const shorten = (text: string): string => {
    if (truncate <= 0 || codePointLength(text) <= truncate) return text;
    return truncate < 4
      ? sliceCodePoints(text, 0, truncate)
      : `${sliceCodePoints(text, 0, truncate - 3)}...`;
  };
  const length = Math.min(shown, table.length);
  const columns = table.vectors.map((vector, index) => {
    const print = printerOf(vector.type, settings, "show");
    const cells = Array.from({ length }, (_, row) => {
      const value = read(vector, row);
      return shorten(value === null ? "NULL" : escapeControls(print(value)));
    });
    cells.unshift(escapeControls(names[index] ?? ""));
    const width = cells.reduce((widest, cell) => Math.max(widest, displayWidth(cell)), 3);
    const padded = cells.map((cell) => {
      const padding = " ".repeat(width - displayWidth(cell));
      return truncate > 0 ? padding + cell : cell + padding;
    });
    return { rule: "-".repeat(width), padded };
  });
  const rule = `+${columns.map((column) => column.rule).join("+")}+`;
  const [header, ...rows] = Array.from(
    { length: length + 1 },
    (_, row) => `|${columns.map((column) => column.padded[row]).join("|")}|`,
  );
  const note =
    table.length > shown ? [`only showing top ${shown} row${shown === 1 ? "" : "s"}`] : [];
  return [rule, header, rule, ...rows, rule, ...note].join("\n");
}

function treeLines(name: string, type: DataType, indent: string): string[] {
  const inner = `${indent}|    `;
  const lines = [`${indent}|-- ${name}: ${TYPE_NAMES[type.kind] ?? typeToDdl(type)}`];
  if (type.kind === "array") lines.push(...treeLines("element", type.element, inner));
  if (type.kind === "map") {
    lines.push(...treeLines("key", type.key, inner), ...treeLines("value", type.value, inner));
  }
  if (type.kind === "struct")
    lines.push(...type.fields.flatMap((f) => treeLines(f.name, f.type, inner)));
  return lines;
}

export function formatSchema(fields: readonly StructField[]): string {
  return ["root", ...fields.flatMap(({ name, type }) => treeLines(name, type, " "))].join("\n");
}
