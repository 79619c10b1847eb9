/** DDL as people keep it: a list of columns, one on each line, `struct<…>`, or `CREATE TABLE`. */

import { ParseError, readDataType } from "../../engine/ddl.js";
import { Scanner } from "../../engine/scanner.js";
import {
  collatedString,
  mapLeaves,
  type StructField,
  type StructType,
} from "../../engine/types.js";
import { Lines } from "../../text/lines.js";
import { readField } from "./fields.js";

const QUOTED = /`(?:[^`]|``)*`|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/.source;
const QUOTED_OR_COMMENT = new RegExp(String.raw`${QUOTED}|(--.*|#.*|/\*[^]*?\*/)`, "g");
const TOKEN = new RegExp(String.raw`${QUOTED}|[(<>),;\n]`, "g");
const LIST_OPENING = /^\s*(create\s[^(]*?\btable\b[^(]*\(|struct\s*<)/i;
/** What may follow a column's type. */
const CLAUSE = /(not\s+null|null|comment|default|generated|primary|references|mask)\b[^]*/iy;
const DEFAULT_COLLATION = /\bdefault\s+collation\s+([\w.]+)/i;
const CONSTRAINT = /^(constraint\s+\S+\s+)?(primary\s+key|foreign\s+key|check\s*\()/i;

export function schemaFromDdl(saved: string): StructType {
  const text = saved.replace(QUOTED_OR_COMMENT, (all, comment?: string) =>
    comment ? all.replace(/./g, " ") : all,
  );
  const opening = LIST_OPENING.exec(text)?.[0] ?? "";
  const lines = new Lines(text);
  const fields = splitColumns(text, opening.length).flatMap(({ column, offset }) => {
    try {
      return CONSTRAINT.test(column) ? [] : readColumn(column);
    } catch (cause) {
      const problem = cause instanceof ParseError ? cause.problem : (cause as Error).message;
      throw new Error(`line ${lines.positionOf(offset).line}: ${problem}`, { cause });
    }
  });
  const schema = { kind: "struct", fields } as const;
  const collation = DEFAULT_COLLATION.exec(text)?.[1];
  if (collation === undefined) return schema;
  const collated = collatedString(collation);
  return mapLeaves(schema, (leaf) => (leaf.kind === "string" ? collated : leaf)) as StructType;
}

function readColumn(column: string): StructField {
  const scanner = new Scanner(column);
  const name =
    scanner.match(/[\p{L}\p{M}\p{N}_]+/uy) ??
    scanner.name() ??
    scanner.string() ??
    scanner.fail("Expected a column's name");
  scanner.accept(":");
  const type = (): StructField["type"] => {
    const read = readDataType(scanner);
    scanner.match(CLAUSE);
    scanner.expectEnd();
    return read;
  };
  return readField(name, type);
}

/** A list in brackets ends with them, and only a bare one may part its columns by lines. */
function splitColumns(text: string, start: number): { column: string; offset: number }[] {
  const columns: { column: string; offset: number }[] = [];
  let [from, depth] = [start, 0];
  const cutAt = (end: number): void => {
    const column = text.slice(from, end).trim();
    if (column !== "") columns.push({ column, offset: text.indexOf(column, from) });
    from = end + 1;
  };
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (index < start) continue;
    if ("(<".includes(token)) depth++;
    if (")>".includes(token)) depth--;
    if (depth < 0 && start > 0) {
      cutAt(index);
      return columns;
    }
    if (depth === 0 && (",;".includes(token) || (token === "\n" && start === 0))) cutAt(index);
  }
  if (start > 0) throw new Error("its list of columns isn't closed");
  cutAt(text.length);
  return columns;
}
