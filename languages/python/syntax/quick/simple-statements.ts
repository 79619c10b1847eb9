/** The statements that hold no block. */

import type * as Ast from "../ast.js";
import type { MaskedMagics } from "../magics.js";
import {
  asTarget,
  parent,
  parseExpression,
  parseList,
  parseName,
  parseYieldOrList,
} from "./items.js";
import { parsePrimary } from "./primaries.js";
import { decline, type Scanner } from "./scanner.js";

/** Where a statement stands. */
export interface Surroundings {
  readonly isInFunction: boolean;
  readonly isInLoop: boolean;
  readonly magics: MaskedMagics["magics"];
}

const AUGMENTED = /^(?:[-+*/%@&|^]|\*\*|\/\/|<<|>>)=$/;

export function parseSimpleStatement(scanner: Scanner, around: Surroundings): Ast.Statement {
  const { start, end, kind } = scanner;
  switch (kind) {
    case "return": {
      if (!around.isInFunction) decline();
      scanner.advance();
      const value = isAtEnd(scanner) ? null : parseList(scanner);
      return { type: "Return", start, end: scanner.lastEnd, value, parent };
    }
    case "import":
      return parseImport(scanner);
    case "from":
      return parseImportFrom(scanner);
    case "raise": {
      scanner.advance();
      const exc = isAtEnd(scanner) ? null : parseExpression(scanner);
      const cause = scanner.take("from") ? parseExpression(scanner) : null;
      return { type: "Raise", start, end: scanner.lastEnd, exc, cause, parent };
    }
    case "assert": {
      scanner.advance();
      const test = parseExpression(scanner);
      const msg = scanner.take(",") ? parseExpression(scanner) : null;
      return { type: "Assert", start, end: scanner.lastEnd, test, msg, parent };
    }
    case "pass":
      scanner.advance();
      return { type: "Pass", start, end, parent };
    case "break":
    case "continue":
      if (!around.isInLoop) decline();
      scanner.advance();
      return { type: kind === "break" ? "Break" : "Continue", start, end, parent };
    case "del": {
      scanner.advance();
      const targets = separated(scanner, () => asTarget(parsePrimary(scanner), "del"));
      return { type: "Delete", start, end: scanner.lastEnd, targets, parent };
    }
    case "global":
    case "nonlocal": {
      scanner.advance();
      const names = separated(scanner, () => parseName(scanner, "load").id);
      const type = kind === "global" ? "Global" : "Nonlocal";
      return { type, start, end: scanner.lastEnd, names, parent };
    }
    default:
      return parseAssignmentOrExpression(scanner, around);
  }
}

function isAtEnd({ kind }: Scanner): boolean {
  return kind === "NEWLINE" || kind === ";";
}

export function separated<Item>(scanner: Scanner, parseItem: () => Item): Item[] {
  const items = [parseItem()];
  while (scanner.take(",")) items.push(parseItem());
  return items;
}

function parseAssignmentOrExpression(scanner: Scanner, { magics }: Surroundings): Ast.Statement {
  const { start } = scanner;
  let value = parseYieldOrList(scanner);
  if (isAtEnd(scanner)) {
    const text = magics.get(start);
    if (text === undefined) return { type: "Expr", start, end: scanner.lastEnd, value, parent };
    scanner.lastEnd = start + text.length;
    return { type: "Magic", start, end: scanner.lastEnd, text, parent };
  }
  if (!scanner.at("=")) return parseSingleAssignment(scanner, start, value);

  const targets: Ast.Expression[] = [];
  while (scanner.take("=")) {
    targets.push(asTarget(value, "store"));
    value = parseYieldOrList(scanner);
  }
  const magic = magics.get(value.start);
  if (magic !== undefined) {
    const end = (scanner.lastEnd = value.start + magic.length);
    const description = "the result of an IPython command";
    value = { type: "Opaque", start: value.start, end, description, operands: [], parent };
  }
  return { type: "Assign", start, end: scanner.lastEnd, targets, value, parent };
}

/** `target: annotation = value` or `target += value`. */
function parseSingleAssignment(
  scanner: Scanner,
  start: number,
  left: Ast.Expression,
): Ast.Statement {
  if (left.type === "Tuple" || left.type === "List" || left.parentheses) decline();
  const target = asTarget(left, "store");
  if (scanner.take(":")) {
    const annotation = parseExpression(scanner);
    const value = scanner.take("=") ? parseYieldOrList(scanner) : null;
    return { type: "AnnAssign", start, end: scanner.lastEnd, target, annotation, value, parent };
  }
  if (!AUGMENTED.test(scanner.kind)) decline();
  const op = scanner.kind.slice(0, -1) as Ast.BinaryOperator;
  scanner.advance();
  const value = parseYieldOrList(scanner);
  return { type: "AugAssign", start, end: scanner.lastEnd, target, op, value, parent };
}

function parseImport(scanner: Scanner): Ast.Import {
  const { start } = scanner;
  scanner.advance();
  const names = separated(scanner, () => {
    const first = parseName(scanner, "store");
    return parseAlias(scanner, first, parseDotted(scanner, first.id));
  });
  return { type: "Import", start, end: scanner.lastEnd, names, parent };
}

function parseImportFrom(scanner: Scanner): Ast.ImportFrom {
  const { start } = scanner;
  scanner.advance();
  let level = 0;
  while (scanner.at(".") || scanner.at("...")) {
    level += scanner.kind.length;
    scanner.advance();
  }
  const isBare = level > 0 && scanner.at("import");
  const module = isBare ? "" : parseDotted(scanner, parseName(scanner, "load").id);
  scanner.expect("import");
  const isStar = scanner.take("*");
  const names = isStar ? [] : parseImportedNames(scanner);
  return { type: "ImportFrom", start, end: scanner.lastEnd, module, level, isStar, names, parent };
}

function parseImportedNames(scanner: Scanner): Ast.Alias[] {
  const hasParentheses = scanner.take("(");
  const names: Ast.Alias[] = [];
  do {
    const name = parseName(scanner, "store");
    names.push(parseAlias(scanner, name, name.id));
  } while (scanner.take(",") && !(hasParentheses && scanner.at(")")));
  if (hasParentheses) scanner.expect(")");
  return names;
}

function parseDotted(scanner: Scanner, first: string): string {
  let dotted = first;
  while (scanner.take(".")) dotted += `.${parseName(scanner, "load").id}`;
  return dotted;
}

function parseAlias(scanner: Scanner, first: Ast.Name, name: string): Ast.Alias {
  const target = scanner.take("as") ? parseName(scanner, "store") : first;
  const asname = target === first ? null : target.id;
  return { type: "Alias", start: first.start, end: scanner.lastEnd, name, asname, target, parent };
}
