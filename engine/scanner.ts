import { ParseError } from "./errors.js";

const BLANKS = /(?:\s|--[^\n]*|\/\*[^]*?\*\/)*/y;
const WORD = /\w+/y;
const QUOTED_NAME = /`(?:[^`]|``)*`/y;
const QUOTED_TEXT = /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"/y;
const ESCAPES: Readonly<Record<string, string>> = {
  "0": "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

/** Reads the tokens that DDL and SQL share. Each method skips blanks and comments first. */
export class Scanner {
  offset = 0;

  constructor(private readonly text: string) {}

  /** Consumes a match of a sticky pattern, if one is next. */
  match(pattern: RegExp): string | undefined {
    this.skipBlanks();
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.text)?.[0];
    this.offset += found?.length ?? 0;
    return found;
  }

  /** Consumes a symbol, or a keyword in any case, if it is next. */
  accept(token: string): boolean {
    this.skipBlanks();
    const end = this.offset + token.length;
    const splitsWord = /\w$/.test(token) && /\w/.test(this.text.charAt(end));
    if (splitsWord || this.text.slice(this.offset, end).toLowerCase() !== token) return false;
    this.offset = end;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.fail(`Expected "${token}"`);
  }

  expectEnd(): void {
    if (!this.atEnd()) this.fail("Unexpected text");
  }

  atEnd(): boolean {
    this.skipBlanks();
    return this.offset === this.text.length;
  }

  word(): string | undefined {
    return this.match(WORD);
  }

  /** A plain word, or any text in backticks. */
  name(): string | undefined {
    return this.match(QUOTED_NAME)?.slice(1, -1).replaceAll("``", "`") ?? this.word();
  }

  /** The value of a string literal. */
  string(): string | undefined {
    return this.match(QUOTED_TEXT)
      ?.slice(1, -1)
      .replace(/\\(u[\da-fA-F]{4}|[01][0-7]{2}|[^])/g, (_, escape: string) => {
        if (escape.length === 5) return String.fromCharCode(parseInt(escape.slice(1), 16));
        if (escape.length === 3) return String.fromCharCode(parseInt(escape, 8));
        return ESCAPES[escape] ?? escape;
      });
  }

  fail(problem: string, offset: number = this.offset): never {
    throw new ParseError(problem, this.text, offset);
  }

  private skipBlanks(): void {
    BLANKS.lastIndex = this.offset;
    BLANKS.test(this.text);
    this.offset = BLANKS.lastIndex;
  }
}
