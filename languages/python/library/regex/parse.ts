/** Parses a regular expression in Python's syntax. What CPython rejects is refused. */

import { refuse } from "../../../../compiler/refusal.js";
import {
  type Anchor,
  type Category,
  type Member,
  type Pattern,
  type Regex,
  sequenceOf,
  widthOf,
} from "./tree.js";

/** By the letter that sets each inline. */
export const FLAGS = { i: 2, m: 8, s: 16, u: 32, x: 64, a: 256 } as const;

export const CONTROL_ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
};

const ANCHORS: Readonly<Record<string, Anchor>> = {
  A: "start",
  Z: "end",
  b: "boundary",
  B: "notBoundary",
};

const KNOWN_FLAGS = Object.values(FLAGS).reduce<number>((all, flag) => all | flag, 0);
const LONGEST_COUNT = 100_000;
const DEEPEST_GROUP = 100;

function flagsOf(letters: string): number {
  return Array.from(letters).reduce((all, letter) => all | FLAGS[letter as keyof typeof FLAGS], 0);
}

class Parser {
  private offset = 0;
  private depth = 0;
  private groupCount = 0;
  private readonly closed = new Set<number>();
  private readonly names = new Map<string, number>();

  constructor(
    private readonly source: string,
    private flags: number,
  ) {}

  parse(): Pattern {
    if (this.flags & ~KNOWN_FLAGS) refuse("these flags of a regex have no translation");
    for (let lead; (lead = this.take(/\(\?([aimsux]+)\)/y));) {
      this.flags |= flagsOf(lead[1] ?? "");
      this.skipComments();
    }
    if (this.has("a") && this.has("u")) this.reject("both ASCII and UNICODE");
    const root = this.alternatives();
    if (this.offset < this.source.length) this.reject("an unmatched `)`");
    const { groupCount, names } = this;
    return { root, groupCount, names, ignoresCase: this.has("i"), isAscii: this.has("a") };
  }

  private reject(problem: string): never {
    return refuse(`Python rejects the regex, which has ${problem}`);
  }

  private has(flag: keyof typeof FLAGS): boolean {
    return (this.flags & FLAGS[flag]) !== 0;
  }

  /** Consumes a match of a sticky pattern, if one is next. */
  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.source);
    if (match) this.offset = pattern.lastIndex;
    return match;
  }

  private skipComments(): void {
    const comment = /\(\?#(?:[^\\)]|\\[^])*\)/y;
    const verbose = /[ \t-\r]+|#(?:[^\\\n]|\\[^])*/y;
    while (this.take(comment) ?? (this.has("x") && this.take(verbose)));
  }

  private alternatives(): Regex {
    const items = [this.sequence()];
    while (this.take(/\|/y)) items.push(this.sequence());
    return items.length === 1 ? sequenceOf(...items) : { kind: "choice", items };
  }

  private sequence(): Regex {
    const items: Regex[] = [];
    this.skipComments();
    while (!this.take(/(?=[|)]|$)/y)) {
      if (this.quantifier()) this.reject("a quantifier with nothing to repeat");
      items.push(this.repeated(this.atom()));
      this.skipComments();
    }
    return sequenceOf(...items);
  }

  private quantifier(): readonly [least: number, most: number] | null {
    const [whole, least, comma, most] = this.take(/[*+?]|\{(?!\})(\d*)(?:(,)(\d*))?\}/y) ?? [];
    if (whole === undefined) return null;
    if (least === undefined) return [whole === "+" ? 1 : 0, whole === "?" ? 1 : Infinity];
    if (Math.max(Number(least), Number(most ?? 0)) > LONGEST_COUNT)
      refuse("so large a count in a regex has no translation");
    return [Number(least), comma ? (most ? Number(most) : Infinity) : Number(least)];
  }

  private repeated(body: Regex): Regex {
    this.skipComments();
    const counts = this.quantifier();
    if (!counts) return body;
    const [least, most] = counts;
    if (body.kind === "anchor") refuse("a repeated anchor in a regex has no translation");
    if (most < least) this.reject("a reversed range of repeats");
    const mode = this.take(/\?/y) ? "lazy" : this.take(/\+/y) ? "possessive" : "greedy";
    return { kind: "repeat", body, least, most, mode };
  }

  private atom(): Regex {
    if (this.take(/\(/y)) return this.group();
    if (this.take(/\[/y)) return this.set();
    if (this.take(/\./y)) return { kind: "dot", takesNewline: this.has("s") };
    if (this.take(/\^/y)) return { kind: "anchor", at: this.has("m") ? "lineStart" : "start" };
    if (this.take(/\$/y))
      return { kind: "anchor", at: this.has("m") ? "lineEnd" : "endOrFinalNewline" };
    const at = ANCHORS[this.take(/\\([AZbB])/y)?.[1] ?? ""];
    if (at) return { kind: "anchor", at };
    const number = this.take(/\\(?![0-7]{3})([1-9]\d?)/y);
    if (number) return this.reference(Number(number[1]));
    const member = this.member();
    return member.kind === "character"
      ? member
      : { kind: "set", isNegated: false, members: [member] };
  }

  private reference(group: number | undefined): Regex {
    if (group === undefined || !this.closed.has(group)) this.reject("a reference to no group");
    if (this.has("i")) refuse("a backreference that ignores case has no translation");
    return { kind: "reference", group };
  }

  private group(): Regex {
    if (this.take(/\?>/y)) return { kind: "atomic", body: this.body() };
    const look = this.take(/\?(<?)([=!])/y);
    if (look) {
      const [isBehind, body] = [look[1] === "<", this.body()];
      const [least, most] = widthOf(body);
      if (isBehind && least !== most) refuse("a look-behind must have a fixed width");
      return { kind: "look", isBehind, isNegated: look[2] === "!", body };
    }
    const switches = this.take(/\?([imsx]*)(?:-([imsx]+))?:/y);
    if (switches) return this.scoped(flagsOf(switches[1] ?? ""), flagsOf(switches[2] ?? ""));
    const reference = this.take(/\?P=([^)]*)\)/y);
    if (reference) return this.reference(this.names.get(reference[1] ?? ""));
    const name = this.take(/\?P<([\p{XID_Start}_]\p{XID_Continue}*)>/uy)?.[1];
    const unknown = name === undefined && this.take(/\?[^]?/uy);
    if (unknown) refuse(`\`(${unknown[0]}\` at this place in a regex has no translation`);
    const group = ++this.groupCount;
    if (name !== undefined) {
      if (this.names.has(name)) this.reject(`two groups named \`${name}\``);
      this.names.set(name, group);
    }
    const body = this.body();
    this.closed.add(group);
    return { kind: "capture", group, body };
  }

  private scoped(on: number, off: number): Regex {
    if (on & off) this.reject("a flag that is turned both on and off");
    const outer = this.flags;
    this.flags = (outer | on) & ~off;
    const [isIgnored, changesCase] = [this.has("i"), (this.flags ^ outer) & FLAGS.i];
    const body = this.body();
    this.flags = outer;
    return changesCase ? { kind: "case", isIgnored, body } : body;
  }

  private body(): Regex {
    if (++this.depth > DEEPEST_GROUP) refuse("the regex is nested too deeply");
    const body = this.alternatives();
    this.depth--;
    return this.take(/\)/y) ? body : this.reject("an unclosed group");
  }

  private set(): Regex {
    const isNegated = this.take(/\^/y) !== null;
    const members: Member[] = [];
    do {
      const first = this.member();
      members.push(this.take(/-(?!\])/y) ? this.range(first, this.member()) : first);
    } while (!this.take(/\]/y));
    return { kind: "set", isNegated, members };
  }

  private range(from: Member, to: Member): Member {
    if (from.kind !== "character" || to.kind !== "character" || from.code > to.code)
      this.reject("a bad range of characters");
    return { kind: "range", first: from.code, last: to.code };
  }

  private member(): Member {
    const category = this.take(/\\([dDsSwW])/y);
    if (category) return { kind: "category", name: category[1] as Category };
    const hex = this.take(
      /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})/y,
    );
    if (hex) return { kind: "character", code: parseInt(hex[0].slice(2), 16) };
    const octal = this.take(/\\(?![4-7][0-7]{2})([0-7]{1,3})/y);
    if (octal) return { kind: "character", code: parseInt(octal[1] ?? "", 8) };
    const [, backslash, character = ""] =
      this.take(/(\\|(?!\\))([^])/uy) ?? this.reject("an unexpected end");
    if (!backslash || !/[A-Za-z\d]/.test(character))
      return { kind: "character", code: character.codePointAt(0) ?? 0, isEscaped: !!backslash };
    const code = CONTROL_ESCAPES[character];
    return code
      ? { kind: "character", code }
      : refuse(`\`\\${character}\` in a regex has no translation`);
  }
}

export function parsePattern(source: string, flags = 0): Pattern {
  return new Parser(source, flags).parse();
}
