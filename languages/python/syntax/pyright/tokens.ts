import type { Token } from "@zzzen/pyright-internal/dist/parser/tokenizerTypes.js";
import { outerRange, type Node, type Range } from "../ast.js";
import { TokenKind } from "./kinds.js";

/**
 * The tokens of a file. Pyright's own ranges take in parentheses for some nodes and not for others,
 * so every range is worked out again from here.
 */
export class Tokens {
  private readonly tokens: Token[] = [];
  private readonly closingOf = new Map<number, number>();
  /** Pairs of parentheses that no call or tuple has claimed, by where their content starts. */
  private readonly groups = new Map<number, Range & { contentEnd: number }>();

  constructor(
    readonly text: string,
    all: readonly Token[],
  ) {
    const open: number[] = [];
    for (const token of all) {
      if (token.type === TokenKind.Indent || token.type === TokenKind.Dedent) continue;
      const index = this.tokens.push(token) - 1;
      if (isOpening(token)) open.push(index);
      else if (isClosing(token)) this.pair(open.pop(), index);
    }
  }

  private pair(opening: number | undefined, closing: number): void {
    if (opening === undefined) return;
    this.closingOf.set(opening, closing);
    if (this.at(opening).type !== TokenKind.OpenParenthesis) return;
    this.groups.set(this.at(opening + 1).start, {
      start: this.at(opening).start,
      end: this.endOf(closing),
      contentEnd: this.endOf(closing - 1),
    });
  }

  /** Past either end, the token at that end. */
  at(index: number): Token {
    return this.tokens[Math.max(0, Math.min(index, this.tokens.length - 1))] as Token;
  }

  endOf(index: number): number {
    const token = this.at(index);
    return token.start + token.length;
  }

  rangeOf(index: number): Range {
    return { start: this.at(index).start, end: this.endOf(index) };
  }

  textOf(index: number): string {
    return this.text.slice(this.at(index).start, this.endOf(index));
  }

  /** The first token that starts at or after an offset. */
  indexAt(offset: number): number {
    let low = 0;
    let high = this.tokens.length - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.tokens[middle] as Token).start < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The first token from an offset on that isn't `(`. */
  firstInside(offset: number): number {
    let index = this.indexAt(offset);
    while (this.at(index).type === TokenKind.OpenParenthesis) index++;
    return index;
  }

  after(node: Node): number {
    return this.indexAt(outerRange(node).end);
  }

  before(node: Node): number {
    return this.indexAt(outerRange(node).start) - 1;
  }

  /** The range from an opening bracket to its partner. The pair no longer counts as grouping. */
  claimBrackets(opening: number): Range {
    this.groups.delete(this.at(opening + 1).start);
    const closing = this.closingOf.get(opening) ?? opening;
    return { start: this.at(opening).start, end: this.endOf(closing) };
  }

  /** Notes the parentheses that group a node. */
  group<T extends Node>(node: T): T {
    for (;;) {
      const range = outerRange(node);
      const pair = this.groups.get(range.start);
      if (pair?.contentEnd !== range.end) return node;
      node.parentheses = { start: pair.start, end: pair.end };
    }
  }

  /** The range of the simple statement that holds an offset near its start. */
  simpleStatementAt(offset: number): Range {
    let first = this.indexAt(offset);
    let last = first;
    while (first > 0 && this.at(first - 1).type === TokenKind.OpenParenthesis) first--;
    while (last + 1 < this.tokens.length && !endsStatement(this.at(last + 1))) last++;
    return { start: this.at(first).start, end: this.endOf(last) };
  }
}

function isOpening({ type }: Token): boolean {
  return (
    type === TokenKind.OpenParenthesis ||
    type === TokenKind.OpenBracket ||
    type === TokenKind.OpenCurlyBrace
  );
}

function isClosing({ type }: Token): boolean {
  return (
    type === TokenKind.CloseParenthesis ||
    type === TokenKind.CloseBracket ||
    type === TokenKind.CloseCurlyBrace
  );
}

function endsStatement({ type }: Token): boolean {
  return (
    type === TokenKind.NewLine || type === TokenKind.Semicolon || type === TokenKind.EndOfStream
  );
}

/** From the start of one node to the end of another, with their parentheses. */
export function span(first: Node, last: Node): Range {
  return { start: outerRange(first).start, end: outerRange(last).end };
}
