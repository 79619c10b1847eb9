/** Parses a pattern in Java's syntax, and writes it for JavaScript with the `u` flag alone. */

import { fail } from "../errors.js";
import { dot, LINE_BREAK, lineEnd, lineStart, wordBoundary } from "./anchors.js";
import {
  complement,
  intersection,
  propertySet,
  rangeSet,
  shorthandSet,
  toAtom,
  union,
} from "./classes.js";
import type { CharacterSet, Flags } from "./classes.js";

export interface Translation {
  readonly source: string;
  /** For each of Java's groups, its number in `source`, which has more of them. */
  readonly groups: readonly number[];
  readonly names: ReadonlyMap<string, number>;
  /** The text to look for, if the pattern is nothing more. */
  readonly literal: string | undefined;
}

const FLAG_LETTERS: Readonly<Record<string, readonly (keyof Flags)[]>> = {
  i: ["ignoreCase"],
  u: ["unicodeCase"],
  U: ["unicodeClasses", "unicodeCase"],
  d: ["unixLines"],
  s: ["dotAll"],
  m: ["multiline"],
  x: ["comments"],
};

const NO_FLAGS: Flags = {
  ignoreCase: false,
  unicodeCase: false,
  unicodeClasses: false,
  unixLines: false,
  dotAll: false,
  multiline: false,
  comments: false,
};

const CONTROL_ESCAPES: Readonly<Record<string, number>> = {
  t: 9,
  n: 10,
  f: 12,
  r: 13,
  a: 7,
  e: 27,
};

/** Groups are named while parsing (`g1` for Java's first, `a1` for a helper) and numbered last. */
class Translator {
  groupCount = 0;
  readonly names = new Map<string, number>();
  private helperCount = 0;
  private offset = 0;
  private flags = NO_FLAGS;
  private looksBehind = false;
  private readonly text: string;

  constructor(private readonly original: string) {
    this.text = original.replace(/\\Q([^]*?)(?:\\E|$)|\\[^]/g, (whole, quoted?: string) =>
      quoted === undefined
        ? whole
        : Array.from(quoted, (c) => `\\x{${c.codePointAt(0)?.toString(16)}}`).join(""),
    );
  }

  translate(): string {
    const source = this.alternatives();
    return this.offset < this.text.length ? this.refuse("an unmatched )") : source;
  }

  private refuse(problem: string): never {
    return fail(`The pattern ${JSON.stringify(this.original)} has ${problem}`);
  }

  /** Consumes a match of a sticky pattern, if one is next. */
  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text);
    if (match) this.offset = pattern.lastIndex;
    return match;
  }

  private peek(): string | undefined {
    if (this.flags.comments) this.take(/(?:[ \t-\r]|#.*)*/y);
    return this.text[this.offset];
  }

  private alternatives(): string {
    let source = "";
    for (let next = this.peek(); next !== undefined && next !== ")"; next = this.peek()) {
      source += this.take(/\|/y) ? "|" : this.quantified(this.atom());
    }
    return source;
  }

  private quantified(atom: string): string {
    this.peek();
    const quantifier = this.take(/([*+?]|\{(\d+)(?:,(\d*))?\})([?+]?)/y);
    if (!quantifier) return atom;
    const [, count = "", least, most, mode = ""] = quantifier;
    if (atom === "") return this.refuse("a quantifier with nothing to repeat");
    if (most && Number(most) < Number(least)) this.refuse("a reversed range of repeats");
    const repeated = `(?:${atom})${count}`;
    return mode === "+" ? this.atomic(repeated) : repeated + mode;
  }

  /** A lookahead never backtracks, and a reference then consumes what it matched. */
  private atomic(source: string): string {
    if (this.looksBehind) return `(?:${source})`;
    const name = `a${++this.helperCount}`;
    return `(?=(?<${name}>${source}))\\k<${name}>`;
  }

  private atom(): string {
    if (this.take(/\(/y)) return this.group();
    if (this.take(/\[/y)) return toAtom(this.characterClass());
    if (this.take(/\./y)) return dot(this.flags);
    if (this.take(/\^/y)) return lineStart(this.flags);
    if (this.take(/\$/y)) return lineEnd(this.flags);
    // Java lets a count follow another quantifier, and repeats the empty string.
    if (this.take(/(?=\{\d+(?:,\d*)?\})/y)) return "(?:)";
    if (this.take(/[*+?{]/y)) return this.refuse("a quantifier with nothing to repeat");
    const special = this.specialEscape();
    if (special !== undefined) return special;
    const item = this.characterOrSet();
    return toAtom(typeof item === "number" ? rangeSet(item, item, this.flags) : item);
  }

  private group(): string {
    const { flags, looksBehind } = this;
    const switches = this.take(/\?([a-zA-Z]*)(?:-([a-zA-Z]*))?([:)])/y);
    if (switches) {
      this.switchFlags(switches[1] ?? "", true);
      this.switchFlags(switches[2] ?? "", false);
      // Without a body, the flags hold to the end of the enclosing group.
      if (switches[3] === ")") return "";
    }
    const kind = switches ? "?:" : this.take(/\?(?:<?[=!]|>)/y)?.[0];
    if (kind?.endsWith("=") || kind?.endsWith("!")) this.looksBehind = kind.includes("<");
    const opening = kind ?? this.openCapture();
    const body = this.alternatives();
    if (!this.take(/\)/y)) this.refuse("an unclosed group");
    this.flags = flags;
    this.looksBehind = looksBehind;
    return kind === "?>" ? this.atomic(body) : `(${opening}${body})`;
  }

  private openCapture(): string {
    this.groupCount++;
    const name = this.take(/\?<([A-Za-z][A-Za-z\d]*)>/y)?.[1];
    if (name !== undefined) {
      if (this.names.has(name)) this.refuse(`two groups named ${name}`);
      this.names.set(name, this.groupCount);
    }
    return `?<g${this.groupCount}>`;
  }

  private switchFlags(letters: string, on: boolean): void {
    for (const letter of letters) {
      for (const flag of FLAG_LETTERS[letter] ?? this.refuse(`the unknown flag ${letter}`)) {
        this.flags = { ...this.flags, [flag]: on };
      }
    }
  }

  /** An escape that is not a set of characters: an anchor or a reference to a group. */
  private specialEscape(): string | undefined {
    const letter = this.take(/\\([AzZbBR1-9k])/y)?.[1];
    switch (letter) {
      case undefined:
        return undefined;
      case "A":
        return "^";
      case "z":
        return "$";
      case "Z":
        return lineEnd({ ...this.flags, multiline: false });
      case "b":
      case "B":
        return wordBoundary(this.flags, letter === "B");
      case "R":
        return LINE_BREAK;
      default:
        if (this.flags.ignoreCase)
          this.refuse("a reference that ignores case, which is unsupported");
        return `\\k<g${letter === "k" ? this.namedGroup() : this.numberedGroup(Number(letter))}>`;
    }
  }

  private namedGroup(): number {
    const name = this.take(/<(\w+)>/y)?.[1] ?? "";
    return this.names.get(name) ?? this.refuse("a reference to an unknown group");
  }

  /** A number takes as many digits as still name a group. */
  private numberedGroup(number: number): number {
    const longer = number * 10 + parseInt(this.text.charAt(this.offset), 10);
    if (!(longer <= this.groupCount)) return number;
    this.offset++;
    return this.numberedGroup(longer);
  }

  private characterOrSet(): number | CharacterSet {
    const isEscaped = this.take(/\\/y) !== null;
    const character = this.take(/[^]/uy)?.[0] ?? this.refuse("an unexpected end");
    if (!isEscaped || !/[A-Za-z\d]/.test(character)) return character.codePointAt(0) as number;
    const lower = character.toLowerCase();
    const set = lower === "p" ? this.property() : shorthandSet(lower, this.flags);
    if (set) return character === lower ? set : complement(set);
    return this.escapedCode(character) ?? this.refuse(`the unsupported escape \\${character}`);
  }

  private property(): CharacterSet {
    const match = this.take(/\{([^}]*)\}|([A-Z])/y);
    const name = match?.[1] ?? match?.[2] ?? "";
    return propertySet(name, this.flags) ?? this.refuse(`the unsupported property {${name}}`);
  }

  private escapedCode(letter: string): number | undefined {
    const digits = (pattern: RegExp, base: number): number | undefined => {
      const code = parseInt(this.take(pattern)?.[0].replace("{", "") ?? "", base);
      return code <= 0x10ffff ? code : undefined;
    };
    switch (letter) {
      case "0":
        return digits(/[0-3][0-7]{2}|[0-7]{1,2}/y, 8);
      case "x":
        return digits(/[\da-f]{2}|\{[\da-f]+\}/iy, 16);
      case "u": {
        const pair = this.take(/([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y);
        if (!pair) return digits(/[\da-f]{4}/iy, 16);
        return String.fromCharCode(...pair.slice(1).map((u) => parseInt(u, 16))).codePointAt(0);
      }
      case "c": {
        const code = this.take(/[^]/y)?.[0].charCodeAt(0);
        return code === undefined ? undefined : code ^ 64;
      }
      default:
        return CONTROL_ESCAPES[letter];
    }
  }

  /** After `[`. A leading `^` negates the whole class, and `&&` binds more loosely than a union. */
  private characterClass(): CharacterSet {
    const isNegated = this.take(/\^/y) !== null;
    const operands: CharacterSet[][] = [[]];
    for (let isFirst = true; ; isFirst = false) {
      if (this.peek() === undefined) this.refuse("an unclosed character class");
      if (!isFirst && this.take(/\]/y)) break;
      if (this.take(/&&/y)) operands.push([]);
      else operands.at(-1)?.push(this.take(/\[/y) ? this.characterClass() : this.classMember());
    }
    const [first, ...rest] = operands.filter((sets) => sets.length > 0).map(union);
    const set = rest.reduce(intersection, first ?? this.refuse("an empty character class"));
    return isNegated ? complement(set) : set;
  }

  private classMember(): CharacterSet {
    const first = this.characterOrSet();
    if (typeof first !== "number") return first;
    const last = this.take(/-(?![[\]])/y) ? this.characterOrSet() : first;
    if (typeof last !== "number" || last < first) return this.refuse("a bad range of characters");
    return rangeSet(first, last, this.flags);
  }
}

export function translatePattern(pattern: string): Translation {
  const translator = new Translator(pattern);
  const named = translator.translate();
  const order = Array.from(named.matchAll(/\(\?<([ag]\d+)>/g), (match) => match[1]);
  const numberOf = (name: string): number => order.indexOf(name) + 1;
  const source = named
    .replace(/\(\?<[ag]\d+>/g, "(")
    .replace(/\\k<(\w+)>/g, (_, name: string) => (numberOf(name) ? `\\${numberOf(name)}` : "[]"));
  const groups = Array.from({ length: translator.groupCount + 1 }, (_, i) => numberOf(`g${i}`));
  const isLiteral = /^(?:[^\\^$.|?*+()[\]{}]|\\[^A-Za-z\d])+$/.test(pattern);
  const literal = isLiteral ? pattern.replace(/\\([^])/g, "$1") : undefined;
  return { source, groups, names: translator.names, literal };
}
