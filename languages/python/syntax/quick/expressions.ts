/** Operators, by precedence. */

import type * as Ast from "../ast.js";
import { parent } from "./items.js";
import { parsePrimary } from "./primaries.js";
import { parseParameters } from "./signatures.js";
import { decline, type Grammar, type Kind, type Scanner } from "./scanner.js";

const MOST_OPERANDS = 400;

const PRECEDENCES: ReadonlyMap<Kind, number> = new Map(
  [["|"], ["^"], ["&"], ["<<", ">>"], ["+", "-"], ["*", "/", "//", "%", "@"]].flatMap(
    (operators, level) => operators.map((operator) => [operator, level + 1] as const),
  ),
);
const COMPARISONS: ReadonlySet<Kind> = new Set("== != < <= > >= is in not".split(" "));

function parseExpression(scanner: Scanner): Ast.Expression {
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

function parseDisjunction(scanner: Scanner): Ast.Expression {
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
function parseBinary(scanner: Scanner, least: number): Ast.Expression {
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

export const GRAMMAR: Grammar = {
  expression: parseExpression,
  disjunction: parseDisjunction,
  binary: parseBinary,
  primary: parsePrimary,
};
