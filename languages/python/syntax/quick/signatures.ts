/** The parameters of a function, and the arguments of a call. */

import type * as Ast from "../ast.js";
import {
  isAtGenerator,
  parent,
  parseExpression,
  parseGenerators,
  parseName,
  parseNamed,
  parseStarred,
} from "./items.js";
import { decline, type Scanner } from "./scanner.js";

/** Up to the end of the closing token: `)` for a def, and `:` for a lambda. */
export function parseParameters(scanner: Scanner, closing: ")" | ":"): Ast.Parameter[] {
  let parameters: Ast.Parameter[] = [];
  let kind: Ast.ParameterKind = "positional";
  while (!scanner.at(closing)) {
    const { start } = scanner;
    if (parameters.at(-1)?.kind === "keywords") decline();
    if (scanner.take("/")) {
      if (kind !== "positional" || parameters[0]?.kind !== "positional") decline();
      parameters = parameters.map((each) => ({ ...each, kind: "positional-only" }));
    } else if (scanner.take("**")) {
      parameters.push(parseParameter(scanner, start, "keywords", closing));
    } else if (scanner.take("*")) {
      if (kind !== "positional") decline();
      kind = "keyword-only";
      if (scanner.take(",") && scanner.at("NAME")) continue;
      parameters.push(parseParameter(scanner, start, "variadic", closing));
    } else {
      const parameter = parseParameter(scanner, start, kind, closing);
      if (kind === "positional" && !parameter.default && parameters.at(-1)?.default) decline();
      parameters.push(parameter);
    }
    if (!scanner.take(",")) break;
  }
  scanner.expect(closing);
  if (new Set(parameters.map(({ name }) => name.id)).size < parameters.length) decline();
  return parameters;
}

function parseParameter(
  scanner: Scanner,
  start: number,
  kind: Ast.ParameterKind,
  closing: ")" | ":",
): Ast.Parameter {
  const name = parseName(scanner, "store");
  const annotation = closing === ")" && scanner.take(":") ? parseExpression(scanner) : null;
  const fallback = scanner.take("=") ? parseExpression(scanner) : null;
  if (fallback && (kind === "variadic" || kind === "keywords")) decline();
  const end = scanner.lastEnd;
  return { type: "Parameter", start, end, kind, name, annotation, default: fallback, parent };
}

/** From the opening parenthesis to the closing one. */
export function parseArguments(scanner: Scanner): Pick<Ast.Call, "args" | "keywords"> {
  const opening = scanner.start;
  const args: Ast.Expression[] = [];
  const keywords: Ast.Keyword[] = [];
  scanner.advance();
  while (!scanner.at(")")) {
    const { start } = scanner;
    if (scanner.at("*")) {
      if (keywords.some(({ arg }) => arg === null)) decline();
      args.push(parseStarred(scanner));
    } else if (scanner.take("**")) {
      keywords.push(parseKeyword(scanner, start, null));
    } else {
      const elt = parseNamed(scanner);
      if (elt.type === "Name" && !elt.parentheses && scanner.take("=")) {
        keywords.push(parseKeyword(scanner, start, elt.id));
      } else if (keywords.length > 0) {
        decline();
      } else if (args.length === 0 && isAtGenerator(scanner)) {
        const generators = parseGenerators(scanner, elt, ")");
        const end = scanner.lastEnd;
        args.push({ type: "GeneratorExp", start: opening, end, elt, generators, parent });
        return { args, keywords };
      } else {
        args.push(elt);
      }
    }
    if (!scanner.take(",")) break;
  }
  scanner.expect(")");
  return { args, keywords };
}

function parseKeyword(scanner: Scanner, start: number, arg: string | null): Ast.Keyword {
  const value = parseExpression(scanner);
  return { type: "Keyword", start, end: scanner.lastEnd, arg, value, parent };
}
