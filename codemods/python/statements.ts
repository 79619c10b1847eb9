/** Puts statements in and takes them out, with the blank lines and semicolons around them. */

import type { Node, Range, Statement } from "../../languages/python/syntax/ast.js";
import {
  ancestorsOf,
  childrenOf,
  isStatement,
  siblingsOf,
} from "../../languages/python/syntax/walk.js";
import { type Edit, insertion, replacement } from "../../text/edits.js";
import {
  endsLine,
  indentationAt,
  lineAt,
  lineEnd,
  lineStart,
  nextLineStart,
  previousLineStart,
  startsLine,
} from "./text.js";

/** Comments that belong to the file or the notebook, and not to the statement below them. */
const STANDS_ALONE =
  /^\s*#(!|\s*(COMMAND -+|MAGIC|DBTITLE|Databricks|%%|In\[|unudf: columns|-\*-))/;

export function neighbour(statement: Statement, step: 1 | -1): Statement | undefined {
  const siblings = siblingsOf(statement);
  return siblings[siblings.indexOf(statement) + step];
}

/** The statement that holds `node` and that another can be put before, so never an `elif`. */
export function hostStatement(text: string, node: Node): Statement {
  const isElif = (each: Node): boolean => each.type === "If" && text.startsWith("elif", each.start);
  const host = [node, ...ancestorsOf(node)].filter(isStatement).find((each) => !isElif(each));
  if (!host) throw new Error("the node is in no statement");
  return host;
}

export function ownsLines(text: string, statement: Statement): boolean {
  return startsLine(text, statement.start) && endsLine(text, statement.end);
}

/** The indentation that a statement has, or would have on a line of its own. */
export function indentationOf(text: string, statement: Statement, level: string): string {
  const [first = statement] = siblingsOf(statement);
  if (startsLine(text, first.start) || !statement.parent) return indentationAt(text, first.start);
  return indentationAt(text, statement.parent.start) + level;
}

/** Where the comments right above a line start. */
export function leadingCommentsStart(text: string, statement: Statement): number {
  const floor = endOfCodeBefore(statement);
  let start = lineStart(text, statement.start);
  while (start > 0) {
    const above = previousLineStart(text, start);
    const line = lineAt(text, above);
    if (above < floor || !/^\s*#/.test(line) || STANDS_ALONE.test(line)) break;
    start = above;
  }
  // Comments at the very top are the file's heading.
  return start === 0 ? lineStart(text, statement.start) : start;
}

/** Whether a comment between two statements stands apart from the second. */
export function hasHeading(text: string, previous: Statement, statement: Statement): boolean {
  const between = text.slice(
    endWithComments(text, previous),
    leadingCommentsStart(text, statement),
  );
  return ownsLines(text, previous) && between.includes("#");
}

/** The end of a statement's last line, or of the comments that close the body of a def. */
export function endWithComments(text: string, statement: Statement): number {
  if (!endsLine(text, statement.end)) return statement.end;
  let end = lineEnd(text, statement.end);
  if (statement.type !== "FunctionDef") return end;
  const depth = indentationAt(text, statement.start).length;
  for (
    let start = nextLineStart(text, end);
    start < text.length;
    start = nextLineStart(text, start)
  ) {
    const line = lineAt(text, start).trim();
    if (line === "") continue;
    if (!line.startsWith("#") || indentationAt(text, start).length <= depth) break;
    end = lineEnd(text, start);
  }
  return end;
}

function endOfCodeBefore(statement: Statement): number {
  const earlier = statement.parent ? childrenOf(statement.parent) : [];
  return Math.max(0, ...earlier.map(({ end }) => (end <= statement.start ? end : 0)));
}

/** Where the blank lines above a line start, and how many they are. */
function blanksAbove(text: string, offset: number): { edge: number; count: number } {
  let edge = offset;
  let count = 0;
  while (edge > 0 && /^[ \t]*$/.test(lineAt(text, previousLineStart(text, edge)))) {
    edge = previousLineStart(text, edge);
    count++;
  }
  return { edge, count };
}

function blanksFrom(text: string, offset: number): { edge: number; count: number } {
  let edge = offset;
  let count = 0;
  while (edge < text.length && /^[ \t]*$/.test(lineAt(text, edge))) {
    edge = nextLineStart(text, edge);
    count++;
  }
  return { edge, count };
}

/** The line breaks that set a `def` apart from what is above `start` and from `end` on. */
export function padding(
  text: string,
  start: number,
  end: number,
  indentation: string,
  isFirst: boolean,
): { above: string; below: string } {
  const wanted = indentation === "" ? 2 : 1;
  const missing = (count: number): string => "\n".repeat(Math.max(0, wanted - count));
  const [before, after] = [blanksAbove(text, start), blanksFrom(text, end)];
  return {
    above: isFirst || before.edge === 0 ? "" : missing(before.count),
    below: after.edge === text.length ? "" : missing(after.count),
  };
}

/** Gives a statement a line to start on, where it follows a colon or a semicolon. */
function breakBefore(text: string, statement: Statement, indentation: string): Edit[] {
  const [first = statement] = siblingsOf(statement);
  const previous = neighbour(statement, -1);
  const edits: Edit[] = [];
  if (!startsLine(text, first.start)) {
    const start = text.slice(0, first.start).replace(/[\s\\]+$/, "").length;
    edits.push({ start, end: first.start, text: `\n${indentation}` });
  }
  if (previous && !startsLine(text, statement.start)) {
    edits.push({ start: previous.end, end: statement.start, text: `\n\n${indentation}` });
  }
  return edits;
}

/** `definition` is indented already. */
export function insertDefinition(
  text: string,
  before: Statement,
  definition: string,
  indentation: string,
): Edit[] {
  if (!startsLine(text, before.start)) {
    const inserted = insertion(before.start, `${definition.trimStart()}\n\n${indentation}`);
    return [...breakBefore(text, before, indentation), inserted];
  }
  const start = leadingCommentsStart(text, before);
  const { above, below } = padding(text, start, start, indentation, !neighbour(before, -1));
  return [insertion(start, `${above}${definition}\n${below}`)];
}

/** Adds a def after a statement of the module that ends its line. */
export function appendDefinition(text: string, after: Statement, definition: string): Edit[] {
  return [insertion(endWithComments(text, after), `\n\n\n${definition}`)];
}

/** Replaces a statement, and the comment at its end, with an indented `def`. */
export function replaceByDefinition(
  text: string,
  statement: Statement,
  definition: string,
  indentation: string,
  isDef: boolean,
): Edit[] {
  const next = neighbour(statement, 1);
  const sharesLine = next !== undefined && !endsLine(text, statement.end);
  const end = sharesLine ? next.start : endWithComments(text, statement);
  const start = startsLine(text, statement.start) ? leadingCommentsStart(text, statement) : null;
  const isFirst = !neighbour(statement, -1);
  const gaps = padding(text, start ?? 0, nextLineStart(text, end), indentation, isFirst);
  // A def keeps the spacing that its author gave it.
  const { above, below } =
    statement.type === "FunctionDef" || !isDef ? { above: "", below: "" } : gaps;
  const tail = sharesLine ? `\n\n${indentation}` : below;
  return [
    ...(start === null ? breakBefore(text, statement, indentation) : [insertion(start, above)]),
    replacement({ start: statement.start, end }, definition.trimStart() + tail),
  ];
}

/** The block must have another statement. `lines` may take in comments around the statement. */
export function removeStatement(
  text: string,
  statement: Statement,
  lines: Range = statement,
): Edit {
  const [previous, next] = [neighbour(statement, -1), neighbour(statement, 1)];
  if (next && !endsLine(text, statement.end)) {
    return { start: statement.start, end: next.start, text: "" };
  }
  if (previous && !startsLine(text, statement.start)) {
    return { start: previous.end, end: statement.end, text: "" };
  }
  const start = lineStart(text, lines.start);
  const end = nextLineStart(text, lines.end);
  const [before, after] = [blanksAbove(text, start), blanksFrom(text, end)];
  // Of the two gaps that meet, the wider one stays.
  const opensBlock = !previous && !/^\s*#/.test(lineAt(text, previousLineStart(text, before.edge)));
  const keepsUpper = start === 0 || opensBlock || before.count >= after.count;
  const isLast = !next && (after.edge === text.length || statement.parent?.type !== "Module");
  return keepsUpper && !isLast
    ? { start, end: after.edge, text: "" }
    : { start: before.edge, end, text: "" };
}
