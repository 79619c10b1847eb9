import type { Comment, Module, Node } from "./ast.js";
import { maskMagics, type MaskedMagics } from "./magics.js";
import { ExpressionConverter } from "./pyright/expressions.js";
import { runParser } from "./pyright/run.js";
import { StatementConverter } from "./pyright/statements.js";
import { Tokens } from "./pyright/tokens.js";
import { forEachChild } from "./walk.js";

export interface ParseError {
  readonly message: string;
  readonly offset: number;
}

export interface ParsedSource {
  /** After an error, as much of the file as could be recovered. */
  readonly module: Module;
  readonly comments: readonly Comment[];
  /** The first syntax error. */
  readonly error: ParseError | null;
}

/** Parses Python 3, with IPython's commands as `Magic` statements. Never throws. */
export function parse(text: string): ParsedSource {
  try {
    const plain = parseMasked({ text, magics: new Map() });
    if (!plain.error) return plain;
    const masked = maskMagics(text);
    return masked.magics.size > 0 ? parseMasked(masked) : plain;
  } catch (error) {
    const message =
      error instanceof RangeError ? "The code is nested too deeply" : "The code can't be parsed";
    const module: Module = { type: "Module", start: 0, end: text.length, body: [] };
    return { module, comments: [], error: { message, offset: 0 } };
  }
}

function parseMasked({ text, magics }: MaskedMagics): ParsedSource {
  const { tree, tokens, comments, error: reported } = runParser(text);
  const expressions = new ExpressionConverter(new Tokens(text, tokens));
  const body = new StatementConverter(expressions, magics).block(tree);
  const module: Module = { type: "Module", start: 0, end: text.length, body };
  linkParents(module);
  const errors = reported ? [reported, ...expressions.problems] : expressions.problems;
  const [error = null] = errors.sort((a, b) => a.offset - b.offset);
  return { module, comments, error };
}

function linkParents(parent: Node): void {
  forEachChild(parent, (child) => {
    child.parent = parent;
    linkParents(child);
  });
}
