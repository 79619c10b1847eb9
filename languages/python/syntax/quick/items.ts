/** What stands in lists, calls and statements: names, starred and named expressions, and targets. */

import type * as Ast from "../ast.js";
import { decline, type Kind, type Scanner } from "./scanner.js";

/** Every node has its `parent` from the start, so that V8 needn't grow it later. */
export const parent = undefined;

const ENDS_OF_LISTS: ReadonlySet<Kind> = new Set("NEWLINE ; = : ) ] } in".split(" "));

export function parseName(scanner: Scanner, ctx: Ast.Context): Ast.Name {
  const { start, end, word: id } = scanner;
  scanner.expect("NAME");
  return { type: "Name", start, end, id, ctx, parent };
}

/** One expression, with no bare comma and no bare `:=`. */
export function parseExpression(scanner: Scanner): Ast.Expression {
  return scanner.grammar.expression(scanner);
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
  const value = scanner.grammar.binary(scanner, 0);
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
  const target = asTarget(parseList(scanner, scanner.grammar.primary), "store");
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

export function isAtGenerator({ kind }: Scanner): boolean {
  return kind === "for" || kind === "async";
}

/** The clauses of a comprehension of `item`, and the closing bracket. */
export function parseGenerators(
  scanner: Scanner,
  item: Ast.Expression,
  closing: Kind,
): Ast.Comprehension[] {
  if (item.type === "Starred") decline();
  const generators: Ast.Comprehension[] = [];
  do {
    const { start } = scanner;
    const isAsync = scanner.take("async");
    scanner.expect("for");
    const target = parseLoopTarget(scanner);
    const iter = scanner.grammar.disjunction(scanner);
    if (scanner.text.slice(start, scanner.lastEnd).includes(":=")) decline();
    const ifs: Ast.Expression[] = [];
    while (scanner.take("if")) ifs.push(scanner.grammar.disjunction(scanner));
    const end = scanner.lastEnd;
    generators.push({ type: "Comprehension", start, end, target, iter, ifs, isAsync, parent });
  } while (!scanner.take(closing));
  return generators;
}
