import type { Comment, Expression } from "../ast.js";

/** The text has an error, or a form that is left to Pyright's parser. */
export class Declined extends Error {}

/** One instance, which spares a stack trace for each. */
const DECLINED = new Declined();

export function decline(): never {
  throw DECLINED;
}

/** A keyword or an operator is its own kind. The other kinds are in capitals. */
export type Kind = string;

const KEYWORDS = new Map(
  `False None True __debug__ and as assert async await break class continue def del elif else except
  finally for from global if import in is lambda nonlocal not or pass raise return try while with yield`
    .split(/\s+/)
    .map((word) => [word, word]),
);
const LONGEST_KEYWORD = 9;

const OPERATOR = /\.\.\.|->|(?:\*\*|\/\/|<<|>>|[-+*/%@&|^<>=!:])=?|[~;.]/y;
const STRING_PREFIX = /^(?:[ubf]|r[bf]?|[bf]r)$/i;
const STRING = new RegExp(
  ['"', "'"]
    .flatMap((quote) => [
      String.raw`${quote}{3}[^${quote}\\]*(?:(?:\\[^]|${quote}(?!${quote}{2}))[^${quote}\\]*)*${quote}{3}`,
      String.raw`${quote}(?!${quote}{2})[^${quote}\\\n]*(?:\\[^][^${quote}\\\n]*)*${quote}`,
    ])
    .join("|"),
  "y",
);
const DIGITS = String.raw`\d+(?:_\d+)*`;
const NUMBER = new RegExp(
  String.raw`0x(?:_?[\da-f])+|0o[0-7]+|0b[01]+|00+(?![\d_.])|` +
    String.raw`(?!0[\d_])(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[-+]?${DIGITS})?j?`,
  "iy",
);
const CONTINUATION = /\\\n[ \t]*(?:[^\s\\]|\n)/y;
const DEEPEST_BRACKETS = 50;

const Code = {
  Tab: 9,
  LineFeed: 10,
  Space: 32,
  DoubleQuote: 34,
  Hash: 35,
  SingleQuote: 39,
  Dot: 46,
  Equals: 61,
  Backslash: 92,
} as const;

const IS_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/\w/.test(String.fromCharCode(code))),
);

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** Reads a text with line feeds, one token at a time. */
/** The rules by which the parts of an expression read the expressions within them. */
export interface Grammar {
  readonly expression: (scanner: Scanner) => Expression;
  readonly disjunction: (scanner: Scanner) => Expression;
  /** Operators that bind more tightly than the precedence `least`. */
  readonly binary: (scanner: Scanner, least: number) => Expression;
  readonly primary: (scanner: Scanner) => Expression;
}

export class Scanner {
  kind: Kind = "NEWLINE";
  start = 0;
  end = 0;
  /** The current token, if it is a NAME, and its prefix if it is a STRING. */
  word = "";
  /** The end of the last token that was passed, leaving out line ends and indentation. */
  lastEnd = 0;
  readonly comments: Comment[] = [];

  private readonly indents = [0];
  /** The width of the current line's indentation. */
  private indent = 0;
  private indentCode = 0;

  /** With `brackets` open, it reads an expression that starts at `offset`. */
  constructor(
    readonly text: string,
    readonly grammar: Grammar,
    offset = 0,
    private brackets = 0,
  ) {
    this.end = offset;
    if (brackets > 0) this.kind = "{";
    this.advance();
  }

  at(kind: Kind): boolean {
    return this.kind === kind;
  }

  /** Passes the token if it is of this kind. */
  take(kind: Kind): boolean {
    if (this.kind !== kind) return false;
    this.advance();
    return true;
  }

  expect(kind: Kind): void {
    if (this.kind !== kind) decline();
    this.advance();
  }

  advance(): void {
    const { kind } = this;
    if (kind === "NEWLINE") this.startLine();
    else if (kind !== "INDENT" && kind !== "DEDENT") this.lastEnd = this.end;

    if (this.brackets > 0 || this.indent === this.indents[this.indents.length - 1]) this.scan();
    else this.changeIndentation();
  }

  /** Passes blank lines and comments, and measures the next line's indentation. */
  private startLine(): void {
    const { text } = this;
    for (let lineStart = this.end, at = lineStart; at < text.length;) {
      const code = text.charCodeAt(at);
      if (code === Code.Space || code === Code.Tab) {
        at++;
      } else if (code === Code.Hash) {
        at = this.passComment(at);
      } else if (code === Code.LineFeed) {
        lineStart = ++at;
      } else {
        if (code === Code.Backslash) decline();
        this.checkIndentation(lineStart, at);
        this.indent = at - lineStart;
        this.start = this.end = at;
        return;
      }
    }
    this.indent = 0;
    this.start = this.end = text.length;
  }

  /** Widths can be compared only where all of a file's indentation is of one character. */
  private checkIndentation(start: number, end: number): void {
    for (let at = start; at < end; at++) {
      const code = this.text.charCodeAt(at);
      this.indentCode ||= code;
      if (code !== this.indentCode) decline();
    }
  }

  private changeIndentation(): void {
    const { indents, indent } = this;
    if (indent > (indents.at(-1) ?? 0)) {
      indents.push(indent);
      this.kind = "INDENT";
    } else {
      indents.pop();
      if (indent > (indents.at(-1) ?? 0)) decline();
      this.kind = "DEDENT";
    }
  }

  private passComment(start: number): number {
    const lineEnd = this.text.indexOf("\n", start);
    const end = lineEnd < 0 ? this.text.length : lineEnd;
    this.comments.push({ start, end, text: this.text.slice(start, end) });
    return end;
  }

  private scan(): void {
    const { text } = this;
    for (let at = this.end; at < text.length;) {
      const code = text.charCodeAt(at);
      if (code === Code.Space || code === Code.Tab) at++;
      else if (code === Code.LineFeed && this.brackets > 0) at++;
      else if (code === Code.Hash) at = this.passComment(at);
      else if (code === Code.Backslash) at = this.endOfMatch(CONTINUATION, at) - 1;
      else {
        this.start = at;
        this.scanToken(at, code);
        return;
      }
    }
    if (this.brackets > 0) decline();
    // The last line needs no line feed.
    const isLineOver = this.kind === "NEWLINE" || this.kind === "DEDENT";
    this.kind = isLineOver ? "END" : "NEWLINE";
    this.start = this.end = text.length;
  }

  private scanToken(start: number, code: number): void {
    const { text } = this;
    if (code >= 128) decline();
    if (isDigit(code) || (code === Code.Dot && isDigit(text.charCodeAt(start + 1)))) {
      this.kind = "NUMBER";
      this.end = this.endOfMatch(NUMBER, start);
      if (IS_WORD[text.charCodeAt(this.end)]) decline();
    } else if (IS_WORD[code]) {
      this.scanWord(start);
    } else if (code === Code.DoubleQuote || code === Code.SingleQuote) {
      this.scanString("", start);
    } else if (code === Code.LineFeed) {
      this.kind = "NEWLINE";
      this.end = start + 1;
    } else {
      this.scanOperator(start);
    }
  }

  private scanWord(start: number): void {
    const { text } = this;
    let end = start + 1;
    let code = 0;
    for (; end < text.length; end++) {
      code = text.charCodeAt(end);
      if (code >= 128 || IS_WORD[code] === 0) break;
    }
    const word = text.slice(start, end);
    if ((code === Code.DoubleQuote || code === Code.SingleQuote) && STRING_PREFIX.test(word)) {
      this.scanString(word.toLowerCase(), end);
      return;
    }
    this.kind = (word.length <= LONGEST_KEYWORD && KEYWORDS.get(word)) || "NAME";
    this.word = word;
    this.end = end;
  }

  private scanString(prefix: string, quote: number): void {
    this.kind = "STRING";
    this.word = prefix;
    // The end of an f-string is found by parsing it.
    this.end = prefix.includes("f") ? quote : this.endOfMatch(STRING, quote);
  }

  private scanOperator(start: number): void {
    const { text } = this;
    const character = text.charAt(start);
    this.kind = character;
    this.end = start + 1;
    switch (character) {
      case ",":
        return;
      case "(":
      case "[":
      case "{":
        if (++this.brackets > DEEPEST_BRACKETS) decline();
        return;
      case ")":
      case "]":
      case "}":
        if (--this.brackets < 0) decline();
        return;
      case ".":
        if (text.charCodeAt(start + 1) !== Code.Dot) return;
        break;
      case "=":
      case ":":
        if (text.charCodeAt(start + 1) !== Code.Equals) return;
        break;
      default:
    }
    this.end = this.endOfMatch(OPERATOR, start);
    this.kind = text.slice(start, this.end);
  }

  private endOfMatch(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.text) ? pattern.lastIndex : decline();
  }
}
