/** Operators, by precedence, and lists of expressions. */

import type * as Ast from "../ast.js";
import { parsePrimary } from "./primaries.js";
import { parseParameters } from "./signatures.js";
import { decline, type Kind, type Scanner } from "./scanner.js";

/** Every node has its `parent` from the start, so that V8 needn't grow it later. */
export const parent = undefined;

const MOST_OPERANDS = 400;

const PRECEDENCES: ReadonlyMap<Kind, number> = new Map(
  [["|"], ["^"], ["&"], ["<<", ">>"], ["+", "-"], ["*", "/", "//", "%", "@"]].flatMap(
    (operators, level) => operators.map((operator) => [operator, level + 1] as const),
  ),
);
const COMPARISONS: ReadonlySet<Kind> = new Set("== != < <= > >= is in not".split(" "));
const ENDS_OF_LISTS: ReadonlySet<Kind> = new Set("NEWLINE ; = : ) ] } in".split(" "));

export function parseName(scanner: Scanner, ctx: Ast.Context): Ast.Name {
  const { start, end, word: id } = scanner;
  scanner.expect("NAME");
  return { type: "Name", start, end, id, ctx, parent };
}

/** One expression, with no bare comma and no bare `:=`. */
export function parseExpression(scanner: Scanner): Ast.Expression {
  const { start } = scanner;
  if (scanner.take("lambda")) {
    const parameters = parseParameters(scanner, ":");
    const body = parseExpression(scanner);
    return { type: "Lambda", start, end: scanner.lastEnd, parameters, body, parent };
  }
  const body = parseDisjunction(scanner);
  if (scanner.kind !== "if") return body;
  scanner.advance();
  const test = parseDisjunction(scanner);
  scanner.expect("else");
  const orelse = parseExpression(scanner);
  return { type: "IfExp", start, end: scanner.lastEnd, test, body, orelse, parent };
}

export function parseNamed(scanner: Scanner): Ast.Expression {
  const first = parseExpression(scanner);
  if (scanner.kind !== ":=") return first;
  if (first.type !== "Name" || first.parentheses) decline();
  scanner.advance();
  const target: Ast.Name = { ...first, ctx: "store" };
  const value = parseExpression(scanner);
  return { type: "NamedExpr", start: first.start, end: scanner.lastEnd, target, value, parent };
}

export function parseStarred(scanner: Scanner): Ast.Starred {
  const { start } = scanner;
  scanner.advance();
  const value = parseBinary(scanner, 0);
  return { type: "Starred", start, end: scanner.lastEnd, value, parent };
}

/** One item, or a tuple of them with no parentheses. */
export function parseList(scanner: Scanner, parseItem = parseExpression): Ast.Expression {
  const { start } = scanner;
  const first = scanner.at("*") ? parseStarred(scanner) : parseItem(scanner);
  if (!scanner.at(",")) return first.type === "Starred" ? decline() : first;
  const elts = [first];
  while (scanner.take(",") && !ENDS_OF_LISTS.has(scanner.kind)) {
    elts.push(scanner.at("*") ? parseStarred(scanner) : parseItem(scanner));
  }
  return { type: "Tuple", start, end: scanner.lastEnd, elts, parent };
}

export function parseYieldOrList(scanner: Scanner): Ast.Expression {
  const { start } = scanner;
  if (!scanner.take("yield")) return parseList(scanner);
  if (scanner.take("from")) {
    const value = parseExpression(scanner);
    return { type: "YieldFrom", start, end: scanner.lastEnd, value, parent };
  }
  const value = ENDS_OF_LISTS.has(scanner.kind) ? null : parseList(scanner);
  return { type: "Yield", start, end: scanner.lastEnd, value, parent };
}

/** What stands between `for` and `in`. */
export function parseLoopTarget(scanner: Scanner): Ast.Expression {
  const target = asTarget(parseList(scanner, parsePrimary), "store");
  scanner.expect("in");
  return target;
}

/** Turns what was parsed as a value into what is assigned to, or deleted. */
export function asTarget(node: Ast.Expression, ctx: Ast.Context): Ast.Expression {
  if (node.type === "Tuple" || node.type === "List") {
    if (node.elts.filter(({ type }) => type === "Starred").length > 1) decline();
    for (const item of node.elts) asTarget(item, ctx);
  } else if (node.type === "Starred") {
    asTarget(node.value, ctx);
  } else if (node.type === "Name" || node.type === "Attribute" || node.type === "Subscript") {
    (node as { ctx: Ast.Context }).ctx = ctx;
  } else {
    decline();
  }
  return node;
}

export function parseDisjunction(scanner: Scanner): Ast.Expression {
  const { start } = scanner;
  const first = parseConjunction(scanner);
  return scanner.kind === "or" ? connect(scanner, "or", start, first, parseConjunction) : first;
}

function parseConjunction(scanner: Scanner): Ast.Expression {
  const { start } = scanner;
  const first = parseComparison(scanner);
  return scanner.kind === "and" ? connect(scanner, "and", start, first, parseComparison) : first;
}

function connect(
  scanner: Scanner,
  op: "and" | "or",
  start: number,
  first: Ast.Expression,
  parseOperand: (scanner: Scanner) => Ast.Expression,
): Ast.BoolOp {
  const values = [first];
  while (scanner.take(op)) values.push(parseOperand(scanner));
  if (values.length > MOST_OPERANDS) decline();
  return { type: "BoolOp", start, end: scanner.lastEnd, op, values, parent };
}

function parseComparison(scanner: Scanner): Ast.Expression {
  const { start } = scanner;
  if (scanner.take("not")) {
    const operand = parseComparison(scanner);
    return { type: "UnaryOp", start, end: scanner.lastEnd, op: "not", operand, parent };
  }
  const left = parseBinary(scanner, 0);
  if (!COMPARISONS.has(scanner.kind)) return left;
  const ops: Ast.CompareOperator[] = [];
  const comparators: Ast.Expression[] = [];
  while (COMPARISONS.has(scanner.kind)) {
    ops.push(parseCompareOperator(scanner));
    comparators.push(parseBinary(scanner, 0));
  }
  if (ops.length > MOST_OPERANDS) decline();
  return { type: "Compare", start, end: scanner.lastEnd, left, ops, comparators, parent };
}

function parseCompareOperator(scanner: Scanner): Ast.CompareOperator {
  const { kind } = scanner;
  scanner.advance();
  if (kind === "is") return scanner.take("not") ? "is not" : "is";
  if (kind !== "not") return kind as Ast.CompareOperator;
  scanner.expect("in");
  return "not in";
}

/** Takes the operators that bind more tightly than `least`. */
export function parseBinary(scanner: Scanner, least: number): Ast.Expression {
  const { start } = scanner;
  let left = parseUnary(scanner);
  for (;;) {
    const precedence = PRECEDENCES.get(scanner.kind) ?? 0;
    if (precedence <= least) return left;
    const op = scanner.kind as Ast.BinaryOperator;
    scanner.advance();
    const right = parseBinary(scanner, precedence);
    left = { type: "BinOp", start, end: scanner.lastEnd, left, op, right, parent };
  }
}

function parseUnary(scanner: Scanner): Ast.Expression {
  const { start, kind: op } = scanner;
  if (op === "-" || op === "+" || op === "~") {
    scanner.advance();
    const operand = parseUnary(scanner);
    return { type: "UnaryOp", start, end: scanner.lastEnd, op, operand, parent };
  }
  const isAwaited = scanner.take("await");
  let left = parsePrimary(scanner);
  if (isAwaited) left = { type: "Await", start, end: scanner.lastEnd, value: left, parent };
  if (!scanner.take("**")) return left;
  const right = parseUnary(scanner);
  return { type: "BinOp", start, end: scanner.lastEnd, left, op: "**", right, parent };
}
