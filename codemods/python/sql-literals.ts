/** Finds calls in the SQL of Python's string literals, and writes other SQL in their place. */

import { refuse } from "../../compiler/refusal.js";
import { moduleOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { SQL_TOKEN, wordOf } from "../../job/sql/tokens.js";
import type { Edit, Range } from "../../text/edits.js";
import { widthOf, type Style } from "./ruff.js";
import { wrapSql } from "./sql-wrapping.js";
import { indentationAt, lineStart, startsLine } from "./text.js";

const COMMENT_OR_STRING = /#[^\r\n]*|(?<!\w)([a-z]{0,2})("""|'''|"|')((?:\\[^]|(?!\2)[^\\])*)\2/gi;

/** One pair of quotes. Python joins those that stand side by side. */
interface Quoted {
  readonly start: number;
  /** In lower case. */
  readonly prefix: string;
  readonly quote: string;
}

export interface WrittenCall extends Range {
  readonly literal: Quoted;
  /** As they stand in the source. */
  readonly arguments: readonly string[];
  /** Whether an operator may stand beside it. */
  readonly isOperand: boolean;
}

const OPENS_EXPRESSION = /^(|[(,]|select|where|having|on|by|when|then|else)$/;
const CLOSES_EXPRESSION = /^([),]|as|from|then|when|else|end)$/;

/** In the order of the text. A call that doesn't end within its own quotes is left out. */
export function writtenCalls(holder: Ast.Expression, name: string): WrittenCall[] {
  const source = moduleOf(holder).text.slice(holder.start, holder.end);
  return [...source.matchAll(COMMENT_OR_STRING)].flatMap((match) => {
    const [, prefix = "", quote, sql = ""] = match;
    if (quote === undefined) return [];
    const literal = { start: holder.start + match.index, prefix: prefix.toLowerCase(), quote };
    const isWhole = match[0] === source;
    return callsIn(sql, name, literal, isWhole);
  });
}

function callsIn(sql: string, name: string, literal: Quoted, isWhole: boolean): WrittenCall[] {
  const offset = literal.start + literal.prefix.length + literal.quote.length;
  const tokens = [...sql.matchAll(SQL_TOKEN)];
  return tokens.flatMap((token, position): WrittenCall[] => {
    if (wordOf(token[0]) !== name.toLowerCase() || tokens[position + 1]?.[0] !== "(") return [];
    const cuts = argumentBounds(tokens.slice(position + 1));
    const last = cuts?.at(-1);
    if (!cuts || !last) return [];
    const args = cuts.slice(1).map((cut, i) => sql.slice((cuts[i]?.index ?? 0) + 1, cut.index));
    const [before, after] = [tokens[position - 1]?.[0], tokens[tokens.indexOf(last) + 1]?.[0]];
    const opens = before === undefined ? isWhole : OPENS_EXPRESSION.test(before.toLowerCase());
    const closes = after === undefined ? isWhole : CLOSES_EXPRESSION.test(after.toLowerCase());
    return [
      {
        start: offset + token.index,
        end: offset + last.index + 1,
        literal,
        arguments: args.map((arg) => arg.trim()).filter((arg) => arg !== ""),
        isOperand: !opens || !closes,
      },
    ];
  });
}

/** The opening parenthesis, the commas within it, and the one that closes it. */
function argumentBounds(tokens: readonly RegExpExecArray[]): RegExpExecArray[] | null {
  const bounds: RegExpExecArray[] = [];
  let depth = 0;
  for (const token of tokens) {
    if (token[0] === ")") depth--;
    if (depth === 0 || (depth === 1 && token[0] === ",")) bounds.push(token);
    if (token[0] === "(") depth++;
    if (depth === 0) return bounds;
  }
  return null;
}

function escaped(sql: string, { prefix, quote }: Quoted): string {
  const text = prefix.includes("f") ? sql.replace(/[{}]/g, "$&$&") : sql;
  const mark = quote.charAt(0);
  const endsLiteral = text.includes(quote) || text.endsWith(mark);
  if (prefix.includes("r")) {
    return endsLiteral ? refuse("its SQL has quotes that the query's raw string can't hold") : text;
  }
  const plain = text.replaceAll("\\", "\\\\");
  return endsLiteral ? plain.replaceAll(mark, `\\${mark}`) : plain;
}

/** A literal can go on to another line only within brackets. */
function isInBrackets(node: Ast.Node): boolean {
  if ("parentheses" in node && node.parentheses) return true;
  const { parent } = node;
  if (!parent) return false;
  if (parent.type === "Call") return parent.func !== node || isInBrackets(parent);
  return parent.type === "List" || (parent.type === "BinOp" && isInBrackets(parent));
}

export function replaceCall(
  holder: Ast.Expression,
  call: WrittenCall,
  sql: string,
  style: Style,
): Edit {
  const { text } = moduleOf(holder);
  const { start, end, literal } = call;
  const { prefix, quote } = literal;
  const isTriple = quote.length === 3;
  if (!isTriple && !isInBrackets(holder)) return { start, end, text: escaped(sql, literal) };

  const isAligned = !isTriple && startsLine(text, literal.start);
  const indentation = indentationAt(text, start) + (isAligned ? "" : style.indent);
  const margin = widthOf(indentation) + (isTriple ? 0 : prefix.length + 2);
  const used = widthOf(text.slice(lineStart(text, start), start)) - margin;
  const lines = wrapSql(sql, style.lineLength - margin, used).map((line) => escaped(line, literal));
  const joined = isTriple
    ? lines.map((line) => line.trimEnd()).join(`\n${indentation}`)
    : lines.join(`${quote}\n${indentation}${prefix}${quote}`);
  return { start, end, text: joined };
}
