/** Atoms, and the attributes and subscripts that follow them. */

import type * as Ast from "../ast.js";
import {
  parent,
  isAtGenerator,
  parseExpression,
  parseGenerators,
  parseName,
  parseNamed,
  parseStarred,
  parseYieldOrList,
} from "./items.js";
import { decline, type Kind, type Scanner } from "./scanner.js";
import { parseArguments } from "./signatures.js";
import { parseStrings } from "./strings.js";

export function parsePrimary(scanner: Scanner): Ast.Expression {
  const { start } = scanner;
  let value = parseAtom(scanner);
  for (;;) {
    const { kind } = scanner;
    if (kind === ".") {
      scanner.advance();
      const { word: attr, end } = scanner;
      scanner.expect("NAME");
      value = { type: "Attribute", start, end, value, attr, ctx: "load", parent };
    } else if (kind === "(") {
      const { args, keywords } = parseArguments(scanner);
      value = { type: "Call", start, end: scanner.lastEnd, func: value, args, keywords, parent };
    } else if (kind === "[") {
      const slice = parseSlices(scanner);
      value = { type: "Subscript", start, end: scanner.lastEnd, value, slice, ctx: "load", parent };
    } else {
      return value;
    }
  }
}

function parseAtom(scanner: Scanner): Ast.Expression {
  const { start, end, kind } = scanner;
  switch (kind) {
    case "NAME":
      return parseName(scanner, "load");
    case "STRING":
      return parseStrings(scanner);
    case "NUMBER":
      return parseNumber(scanner);
    case "(":
      return parseParentheses(scanner);
    case "[":
      return parseBrackets(scanner);
    case "{":
      return parseBraces(scanner);
    case "None":
    case "True":
    case "False": {
      scanner.advance();
      const value = kind === "None" ? null : kind === "True";
      return { type: "Constant", start, end, value, parent };
    }
    default:
      scanner.expect("...");
      return { type: "Ellipsis", start, end, parent };
  }
}

function parseNumber(scanner: Scanner): Ast.Expression {
  const { start, end } = scanner;
  const text = scanner.text.slice(start, end).replaceAll("_", "");
  scanner.advance();
  if (/j$/i.test(text)) {
    return { type: "Opaque", start, end, description: "a complex number", operands: [], parent };
  }
  const value = /^(?:\d+$|0[xob])/i.test(text) ? BigInt(text) : Number(text);
  return { type: "Constant", start, end, value, parent };
}

function parseItem(scanner: Scanner): Ast.Expression {
  return scanner.at("*") ? parseStarred(scanner) : parseNamed(scanner);
}

/** The items after the first, and the closing bracket. */
function parseItems<Item>(
  scanner: Scanner,
  first: Item,
  parseNext: (scanner: Scanner) => Item,
  closing: Kind,
): Item[] {
  const items = [first];
  while (scanner.take(",") && !scanner.at(closing)) items.push(parseNext(scanner));
  scanner.expect(closing);
  return items;
}

function parseParentheses(scanner: Scanner): Ast.Expression {
  const { start } = scanner;
  scanner.advance();
  if (scanner.take(")")) return { type: "Tuple", start, end: scanner.lastEnd, elts: [], parent };
  const isYield = scanner.at("yield");
  const elt = isYield ? parseYieldOrList(scanner) : parseItem(scanner);
  if (elt.type !== "Starred" && scanner.take(")")) {
    elt.parentheses = { start, end: scanner.lastEnd };
    return elt;
  }
  if (isYield || scanner.at(")")) decline();
  if (isAtGenerator(scanner)) {
    const generators = parseGenerators(scanner, elt, ")");
    return { type: "GeneratorExp", start, end: scanner.lastEnd, elt, generators, parent };
  }
  const elts = parseItems(scanner, elt, parseItem, ")");
  return { type: "Tuple", start, end: scanner.lastEnd, elts, parent };
}

function parseBrackets(scanner: Scanner): Ast.Expression {
  const { start } = scanner;
  scanner.advance();
  if (scanner.take("]")) return { type: "List", start, end: scanner.lastEnd, elts: [], parent };
  const elt = parseItem(scanner);
  if (isAtGenerator(scanner)) {
    const generators = parseGenerators(scanner, elt, "]");
    return { type: "ListComp", start, end: scanner.lastEnd, elt, generators, parent };
  }
  const elts = parseItems(scanner, elt, parseItem, "]");
  return { type: "List", start, end: scanner.lastEnd, elts, parent };
}

function parseBraces(scanner: Scanner): Ast.Expression {
  const { start } = scanner;
  scanner.advance();
  if (scanner.take("}")) return { type: "Dict", start, end: scanner.lastEnd, entries: [], parent };
  if (scanner.at("**")) return parseDict(scanner, start, parseEntry(scanner));
  const { start: entryStart } = scanner;
  const elt = parseSetItem(scanner);
  if (scanner.at(":")) return parseDict(scanner, start, parseValueOf(scanner, elt, entryStart));
  if (isAtGenerator(scanner)) {
    const generators = parseGenerators(scanner, elt, "}");
    return { type: "SetComp", start, end: scanner.lastEnd, elt, generators, parent };
  }
  const elts = parseItems(scanner, elt, parseSetItem, "}");
  return { type: "Set", start, end: scanner.lastEnd, elts, parent };
}

function parseSetItem(scanner: Scanner): Ast.Expression {
  return scanner.at("*") ? parseStarred(scanner) : parseExpression(scanner);
}

function parseDict(scanner: Scanner, start: number, first: Ast.DictEntry): Ast.Expression {
  const { key, value } = first;
  if (key && isAtGenerator(scanner)) {
    const generators = parseGenerators(scanner, key, "}");
    return { type: "DictComp", start, end: scanner.lastEnd, key, value, generators, parent };
  }
  const entries = parseItems(scanner, first, parseEntry, "}");
  return { type: "Dict", start, end: scanner.lastEnd, entries, parent };
}

function parseEntry(scanner: Scanner): Ast.DictEntry {
  const { start } = scanner;
  if (!scanner.take("**")) return parseValueOf(scanner, parseExpression(scanner), start);
  const value = scanner.grammar.binary(scanner, 0);
  return { type: "DictEntry", start, end: scanner.lastEnd, key: null, value, parent };
}

function parseValueOf(scanner: Scanner, key: Ast.Expression, start: number): Ast.DictEntry {
  if (key.type === "Starred") decline();
  scanner.expect(":");
  const value = parseExpression(scanner);
  return { type: "DictEntry", start, end: scanner.lastEnd, key, value, parent };
}

function parseSlices(scanner: Scanner): Ast.Expression {
  scanner.advance();
  const { start } = scanner;
  const first = parseSlice(scanner);
  if (scanner.take("]")) return first;
  const elts = [first];
  while (scanner.take(",") && !scanner.at("]")) elts.push(parseSlice(scanner));
  const end = scanner.lastEnd;
  scanner.expect("]");
  return { type: "Tuple", start, end, elts, parent };
}

function parseSlice(scanner: Scanner): Ast.Expression {
  const { start } = scanner;
  const lower = scanner.at(":") ? null : parseExpression(scanner);
  if (!scanner.take(":")) return lower ?? decline();
  const upper = parseBound(scanner);
  const step = scanner.take(":") ? parseBound(scanner) : null;
  return { type: "Slice", start, end: scanner.lastEnd, lower, upper, step, parent };
}

function parseBound(scanner: Scanner): Ast.Expression | null {
  const { kind } = scanner;
  return kind === ":" || kind === "," || kind === "]" ? null : parseExpression(scanner);
}
