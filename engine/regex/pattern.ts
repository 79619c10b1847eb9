import { fail } from "../errors.js";
import { translatePattern } from "./translate.js";
import type { Translation } from "./translate.js";

const MAX_CACHED = 500;
const cache = new Map<string, Pattern>();

/** A Java pattern, with the methods of Java's Matcher that Spark uses. */
export class Pattern {
  private readonly once: RegExp;
  private readonly repeated: RegExp;

  constructor(private readonly translation: Translation) {
    this.once = new RegExp(translation.source, "u");
    this.repeated = new RegExp(translation.source, "gu");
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
    const { repeated } = this;
    const matches: RegExpExecArray[] = [];
    repeated.lastIndex = 0;
    for (let match = repeated.exec(text); match; match = repeated.exec(text)) {
      matches.push(match);
      if (match[0] === "")
        repeated.lastIndex += (text.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1;
    }
    return matches;
  }

  count(text: string): number {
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
    return parts;
  }

  /** Replaces every match. As in Java, a bad replacement fails only once something matches. */
  replacer(replacement: string): (text: string) => string {
    let problem: string | undefined;
    const template = replacement.replace(/\\[^]?|\$(?:\{\w*\}|\d+)?/g, (token) => {
      const translated = this.translateReference(token);
      if (translated === undefined) problem = `Bad reference ${token} in the replacement`;
      return translated ?? "";
    });
    if (problem !== undefined) return (text) => (this.test(text) ? fail(problem as string) : text);
    return (text) => text.replace(this.repeated, template);
  }

  private translateReference(token: string): string | undefined {
    const rest = token.slice(1);
    if (rest === "") return undefined;
    if (token.startsWith("\\")) return rest === "$" ? "$$" : rest;
    // A number takes as many digits as still name a group.
    let length = rest.startsWith("{") ? rest.length : 1;
    while (length < rest.length && Number(rest.slice(0, length + 1)) <= this.groupCount) length++;
    const { names, groups } = this.translation;
    const group = rest.startsWith("{")
      ? names.get(rest.slice(1, -1))
      : Number(rest.slice(0, length));
    const index = groups[group ?? -1];
    if (index === undefined) return undefined;
    return (index === 0 ? "$&" : `$${String(index).padStart(2, "0")}`) + rest.slice(length);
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
