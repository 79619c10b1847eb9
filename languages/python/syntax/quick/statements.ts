/** Blocks, and the statements that hold them. */

import type * as Ast from "../ast.js";
import {
  asTarget,
  parent,
  parseExpression,
  parseList,
  parseLoopTarget,
  parseName,
  parseNamed,
} from "./items.js";
import { parsePrimary } from "./primaries.js";
import { decline, type Kind, type Scanner } from "./scanner.js";
import { parseArguments, parseParameters } from "./signatures.js";
import { parseSimpleStatement, separated, type Surroundings } from "./simple-statements.js";

/** Up to the token that ends them, which is passed too. */
export function parseStatements(
  scanner: Scanner,
  around: Surroundings,
  closing: "DEDENT" | "END",
): Ast.Statement[] {
  const statements: Ast.Statement[] = [];
  while (!scanner.at(closing)) {
    const compound = parseCompound(scanner, around);
    if (compound) statements.push(compound);
    else parseLine(scanner, around, statements);
  }
  scanner.advance();
  return statements;
}

function parseLine(scanner: Scanner, around: Surroundings, statements: Ast.Statement[]): void {
  do statements.push(parseSimpleStatement(scanner, around));
  while (scanner.take(";") && !scanner.at("NEWLINE"));
  scanner.expect("NEWLINE");
}

/** From the colon on. */
function parseBlock(scanner: Scanner, around: Surroundings): Ast.Statement[] {
  scanner.expect(":");
  if (scanner.take("NEWLINE")) {
    scanner.expect("INDENT");
    return parseStatements(scanner, around, "DEDENT");
  }
  const statements: Ast.Statement[] = [];
  parseLine(scanner, around, statements);
  return statements;
}

function parseClause(scanner: Scanner, keyword: Kind, around: Surroundings): Ast.Statement[] {
  return scanner.take(keyword) ? parseBlock(scanner, around) : [];
}

/** Null where a simple statement starts. */
function parseCompound(scanner: Scanner, around: Surroundings): Ast.Statement | null {
  const { start } = scanner;
  const isAsync = scanner.take("async");
  switch (scanner.kind) {
    case "def":
      return parseFunction(scanner, around, [], start, isAsync);
    case "for":
      return parseFor(scanner, around, start, isAsync);
    case "with":
      return parseWith(scanner, around, start, isAsync);
    default:
      if (isAsync) decline();
  }
  switch (scanner.kind) {
    case "if":
      return parseIf(scanner, around);
    case "@":
      return parseDecorated(scanner, around);
    case "class":
      return parseClass(scanner, around, []);
    case "try":
      return parseTry(scanner, around);
    case "while":
      return parseWhile(scanner, around);
    default:
      return null;
  }
}

function parseIf(scanner: Scanner, around: Surroundings): Ast.If {
  const { start } = scanner;
  scanner.advance();
  const test = parseNamed(scanner);
  const body = parseBlock(scanner, around);
  const orelse = scanner.at("elif")
    ? [parseIf(scanner, around)]
    : parseClause(scanner, "else", around);
  return { type: "If", start, end: scanner.lastEnd, test, body, orelse, parent };
}

function parseWhile(scanner: Scanner, around: Surroundings): Ast.While {
  const { start } = scanner;
  scanner.advance();
  const test = parseNamed(scanner);
  const body = parseBlock(scanner, { ...around, isInLoop: true });
  const orelse = parseClause(scanner, "else", around);
  return { type: "While", start, end: scanner.lastEnd, test, body, orelse, parent };
}

function parseFor(
  scanner: Scanner,
  around: Surroundings,
  start: number,
  isAsync: boolean,
): Ast.For {
  scanner.advance();
  const target = parseLoopTarget(scanner);
  const iter = parseList(scanner);
  const body = parseBlock(scanner, { ...around, isInLoop: true });
  const orelse = parseClause(scanner, "else", around);
  return { type: "For", start, end: scanner.lastEnd, isAsync, target, iter, body, orelse, parent };
}

function parseWith(
  scanner: Scanner,
  around: Surroundings,
  start: number,
  isAsync: boolean,
): Ast.With {
  scanner.advance();
  const items = separated(scanner, () => parseWithItem(scanner));
  const body = parseBlock(scanner, around);
  return { type: "With", start, end: scanner.lastEnd, isAsync, items, body, parent };
}

function parseWithItem(scanner: Scanner): Ast.WithItem {
  const { start } = scanner;
  const contextExpr = parseExpression(scanner);
  const optionalVars = scanner.take("as") ? asTarget(parsePrimary(scanner), "store") : null;
  // These parentheses may be the statement's own.
  if (!optionalVars && scanner.text[start] === "(") decline();
  return { type: "WithItem", start, end: scanner.lastEnd, contextExpr, optionalVars, parent };
}

function parseTry(scanner: Scanner, around: Surroundings): Ast.Try {
  const { start } = scanner;
  const body = parseClause(scanner, "try", around);
  const handlers: Ast.ExceptHandler[] = [];
  while (scanner.at("except")) {
    if (handlers.at(-1)?.exception === null) decline();
    handlers.push(parseHandler(scanner, around));
  }
  const orelse = handlers.length > 0 ? parseClause(scanner, "else", around) : [];
  const finalbody = parseClause(scanner, "finally", around);
  if (handlers.length + finalbody.length === 0) decline();
  return { type: "Try", start, end: scanner.lastEnd, body, handlers, orelse, finalbody, parent };
}

function parseHandler(scanner: Scanner, around: Surroundings): Ast.ExceptHandler {
  const { start } = scanner;
  scanner.advance();
  const exception = scanner.at(":") ? null : parseExpression(scanner);
  const name = scanner.take("as") ? parseName(scanner, "store") : null;
  const body = parseBlock(scanner, around);
  const end = scanner.lastEnd;
  return { type: "ExceptHandler", start, end, isGroup: false, exception, name, body, parent };
}

function parseDecorated(scanner: Scanner, around: Surroundings): Ast.Statement {
  const decorators: Ast.Decorator[] = [];
  for (let { start } = scanner; scanner.take("@"); { start } = scanner) {
    const value = parseExpression(scanner);
    decorators.push({ type: "Decorator", start, end: scanner.lastEnd, value, parent });
    scanner.expect("NEWLINE");
  }
  if (scanner.at("class")) return parseClass(scanner, around, decorators);
  const { start } = scanner;
  return parseFunction(scanner, around, decorators, start, scanner.take("async"));
}

function parseFunction(
  scanner: Scanner,
  around: Surroundings,
  decorators: readonly Ast.Decorator[],
  keywordStart: number,
  isAsync: boolean,
): Ast.FunctionDef {
  scanner.expect("def");
  const name = parseName(scanner, "store");
  scanner.expect("(");
  const parameters = parseParameters(scanner, ")");
  const returns = scanner.take("->") ? parseExpression(scanner) : null;
  const body = parseBlock(scanner, { ...around, isInFunction: true, isInLoop: false });
  return {
    type: "FunctionDef",
    start: decorators[0]?.start ?? keywordStart,
    end: scanner.lastEnd,
    decorators,
    keywordStart,
    isAsync,
    name,
    parameters,
    returns,
    body,
    parent,
  };
}

function parseClass(
  scanner: Scanner,
  around: Surroundings,
  decorators: readonly Ast.Decorator[],
): Ast.ClassDef {
  const { start: keywordStart } = scanner;
  scanner.advance();
  const name = parseName(scanner, "store");
  const { args: bases, keywords } = scanner.at("(")
    ? parseArguments(scanner)
    : { args: [], keywords: [] };
  const body = parseBlock(scanner, { ...around, isInFunction: false, isInLoop: false });
  const [start, end] = [decorators[0]?.start ?? keywordStart, scanner.lastEnd];
  return {
    type: "ClassDef",
    start,
    end,
    decorators,
    keywordStart,
    name,
    bases,
    keywords,
    body,
    parent,
  };
}
