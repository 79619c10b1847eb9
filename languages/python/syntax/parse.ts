import type { Comment, Module, Node, Statement } from "./ast.js";
import { maskMagics, type MaskedMagics } from "./magics.js";
import { ExpressionConverter } from "./pyright/expressions.js";
import { runParser } from "./pyright/run.js";
import { StatementConverter } from "./pyright/statements.js";
import { Tokens } from "./pyright/tokens.js";
import { GRAMMAR } from "./quick/expressions.js";
import { decline, Declined, Scanner } from "./quick/scanner.js";
import { parseStatements } from "./quick/statements.js";
import { forEachChild, siblingsOf, walk } from "./walk.js";

/** Enough for 500 chained calls. Deeper trees go to Pyright's parser, which refuses them. */
const DEEPEST_QUICK_TREE = 1100;
const NO_MAGICS: Omit<MaskedMagics, "text"> = { magics: new Map(), runners: new Set() };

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
  return parseQuickly(text) ?? parseFully(text);
}

/** Gives what `parseFully` would, many times faster, or null for an error or a rare form. */
export function parseQuickly(text: string): ParsedSource | null {
  if (text.includes("\r")) return null;
  const plain = attempt({ ...NO_MAGICS, text });
  if (plain) return plain;
  const masked = maskMagics(text, isPlainStatement);
  return masked.text !== text ? attempt(masked) : null;
}

function attempt({ text, magics, runners }: MaskedMagics): ParsedSource | null {
  try {
    const scanner = new Scanner(text, GRAMMAR);
    const body = parseStatements(scanner, { isInFunction: false, isInLoop: false, magics }, "END");
    const module: Module = { type: "Module", start: 0, end: text.length, body };
    linkParents(module, DEEPEST_QUICK_TREE);
    joinRunners(module, runners);
    return { module, comments: scanner.comments, error: null };
  } catch (error) {
    if (error instanceof Declined || error instanceof RangeError) return null;
    throw error;
  }
}

/** Pyright's parser knows all of the grammar, explains an error, and recovers from it. */
export function parseFully(text: string): ParsedSource {
  try {
    const plain = parseMasked({ ...NO_MAGICS, text });
    if (!plain.error) return plain;
    const masked = maskMagics(text, isPlainStatement);
    return masked.text !== text ? parseMasked(masked) : plain;
  } catch (error) {
    const message =
      error instanceof RangeError ? "The code is nested too deeply" : "The code can't be parsed";
    const module: Module = { type: "Module", start: 0, end: text.length, body: [] };
    return { module, comments: [], error: { message, offset: 0 } };
  }
}

function parseMasked({ text, magics, runners }: MaskedMagics): ParsedSource {
  const { tree, tokens, comments, error: reported } = runParser(text);
  const expressions = new ExpressionConverter(new Tokens(text, tokens));
  const body = new StatementConverter(expressions, magics).block(tree);
  const module: Module = { type: "Module", start: 0, end: text.length, body };
  linkParents(module, Infinity);
  joinRunners(module, runners);
  const errors = reported ? [reported, ...expressions.problems] : expressions.problems;
  const [error] = errors.sort((a, b) => a.offset - b.offset);
  return { module, comments, error: error ? explained(error, text) : null };
}

/** One expression or assignment, on one line. */
function isPlainStatement(code: string): boolean {
  const line = { ...NO_MAGICS, text: code };
  const { module, error } = attempt(line) ?? parseMasked(line);
  const [statement, another] = module.body;
  return !error && !another && /^(Expr|(Aug|Ann)?Assign)$/.test(statement?.type ?? "");
}

/** A statement starts at the `%time` that runs it, so that no edit comes between the two. */
function joinRunners(module: Module, runners: ReadonlySet<number>): void {
  if (runners.size === 0) return;
  const masks: Statement[] = [];
  walk(module, (node) => {
    if (node.type === "Expr" && runners.has(node.start)) masks.push(node);
  });
  for (const mask of masks) {
    const siblings = siblingsOf(mask) as Statement[];
    const index = siblings.indexOf(mask);
    siblings.splice(index, 1);
    Object.assign(siblings[index] ?? {}, { start: mask.start });
  }
}

function explained({ message, offset }: ParseError, text: string): ParseError {
  const before = text.slice(text.lastIndexOf("\n", offset - 1) + 1, offset);
  const [, statement] = /(?:^|[:;])\s*(print|exec)\s*$/.exec(before) ?? [];
  if (!statement) return { message, offset };
  return {
    message: `\`${statement}\` without parentheses is Python 2, which unudf doesn't read`,
    offset,
  };
}

function linkParents(root: Node, deepest: number): void {
  let [parent, depth] = [root, 0];
  const link = (child: Node): void => {
    const above = (child.parent = parent);
    if (++depth > deepest) decline();
    parent = child;
    forEachChild(child, link);
    parent = above;
    depth--;
  };
  forEachChild(root, link);
}
