import { fail } from "../errors.js";
import { hasSurrogates } from "../values/text.js";
import { translatePattern } from "./translate.js";
import type { Translation } from "./translate.js";

/** Literal text, or the index of a group in a match. */
type Piece = string | number;

const MAX_CACHED = 500;
const cache = new Map<string, Pattern>();

/** Spark turns half a surrogate pair into a question mark. */
function wellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, "?");
}

function toTemplate(piece: Piece): string {
  if (typeof piece === "string") return piece.replaceAll("$", "$$$$");
  return piece === 0 ? "$&" : `$${String(piece).padStart(2, "0")}`;
}

/** A Java pattern, with the methods of Java's Matcher that Spark uses. */
export class Pattern {
  private readonly once: RegExp;
  private readonly repeated: RegExp;
  /**
   * After an empty match Java steps over one UTF-16 unit, and so may match again inside an emoji.
   * This is that match, if the pattern has one.
   */
  private readonly insidePair: RegExpExecArray | null;

  constructor(private readonly translation: Translation) {
    this.once = new RegExp(translation.source, "u");
    this.repeated = new RegExp(translation.source, "gu");
    const probe = new RegExp(translation.source, "uy");
    probe.lastIndex = 1;
    const match = probe.exec("\ud800\ud800");
    this.insidePair = match?.[0] === "" ? match : null;
  }

  get groupCount(): number {
    return this.translation.groups.length - 1;
  }

  group(match: RegExpExecArray, group: number): string | undefined {
    return match[this.translation.groups[group] as number];
  }

  test(text: string): boolean {
    return this.once.test(text);
  }

  first(text: string): RegExpExecArray | null {
    return this.once.exec(text);
  }

  all(text: string): RegExpExecArray[] {
    const { repeated, insidePair } = this;
    const matches: RegExpExecArray[] = [];
    repeated.lastIndex = 0;
    for (let match = repeated.exec(text); match; match = repeated.exec(text)) {
      matches.push(match);
      if (match[0] !== "") continue;
      const isPair = (text.codePointAt(match.index) ?? 0) > 0xffff;
      repeated.lastIndex += isPair ? 2 : 1;
      if (isPair && insidePair) {
        matches.push(Object.assign([], insidePair, { index: match.index + 1 }));
      }
    }
    return matches;
  }

  count(text: string): number {
    if (this.splitsPairs(text)) return this.all(text).length;
    return text.match(this.repeated)?.length ?? 0;
  }

  split(text: string, limit: number): string[] {
    const { literal } = this.translation;
    if (literal && limit <= 0) return text.split(literal);
    const parts: string[] = [];
    let start = 0;
    for (const { index, 0: separator } of this.all(text)) {
      if (parts.length === limit - 1) break;
      if (index === 0 && separator === "") continue;
      parts.push(text.slice(start, index));
      start = index + separator.length;
    }
    parts.push(text.slice(start));
    return this.splitsPairs(text) ? parts.map(wellFormed) : parts;
  }

  /** Replaces every match. As in Java, a bad replacement fails only once something matches. */
  replacer(replacement: string): (text: string) => string {
    const tokens = replacement.match(/\\[^]?|\$(?:\{\w*\}|\d+)?|[^\\$]+/g) ?? [];
    const pieces = tokens.flatMap((token) => this.piecesOf(token));
    if (!pieces.every((piece) => piece !== undefined)) {
      const problem = `The replacement ${JSON.stringify(replacement)} has a stray $ or backslash`;
      return (text) => (this.test(text) ? fail(problem) : text);
    }
    const template = pieces.map(toTemplate).join("");
    return (text) =>
      this.splitsPairs(text)
        ? this.replaceEach(text, pieces)
        : text.replace(this.repeated, template);
  }

  private splitsPairs(text: string): boolean {
    return this.insidePair !== null && hasSurrogates(text);
  }

  private replaceEach(text: string, pieces: readonly Piece[]): string {
    let replaced = "";
    let start = 0;
    for (const match of this.all(text)) {
      const filled = pieces.map((piece) => (typeof piece === "string" ? piece : match[piece]));
      replaced += text.slice(start, match.index) + filled.join("");
      start = match.index + match[0].length;
    }
    return wellFormed(replaced + text.slice(start));
  }

  /** Undefined stands for a piece that is malformed. */
  private piecesOf(token: string): (Piece | undefined)[] {
    const { names, groups } = this.translation;
    const rest = token.slice(1);
    if (!/^[\\$]/.test(token)) return [token];
    if (token.startsWith("\\") || rest === "") return [rest || undefined];
    if (rest.startsWith("{")) return [groups[names.get(rest.slice(1, -1)) ?? -1]];
    // A number takes as many digits as still name a group.
    let length = 1;
    while (length < rest.length && Number(rest.slice(0, length + 1)) <= this.groupCount) length++;
    return [groups[Number(rest.slice(0, length))], rest.slice(length)];
  }
}

export function compilePattern(source: string): Pattern {
  let pattern = cache.get(source);
  if (!pattern) {
    if (cache.size >= MAX_CACHED) cache.clear();
    pattern = new Pattern(translatePattern(source));
    cache.set(source, pattern);
  }
  return pattern;
}
