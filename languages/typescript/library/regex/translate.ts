/** A JavaScript regex in Java's syntax, with the same matches. */

import { type AST, parseRegExpLiteral, visitRegExpAST } from "@eslint-community/regexpp";
import { refuse } from "../../../../compiler/refusal.js";
import { SPACE_CLASS } from "../whitespace.js";
import { edgeIsWord, mayBeEmpty } from "./shape.js";

export interface Pattern {
  readonly tree: AST.Pattern;
  readonly flags: AST.Flags;
  /** In the order of their numbers. */
  readonly groups: readonly AST.CapturingGroup[];
  /** In Java's syntax. `shift` is the number of groups that will be put before it. */
  readonly java: (shift?: number) => string;
}

const LINE_ENDS = String.raw`\n\r\u2028\u2029`;
const CONTROLS: Readonly<Record<string, string>> = {
  "\t": "\\t",
  "\n": "\\n",
  "\r": "\\r",
  "\f": "\\f",
};

export function escapeText(literal: string): string {
  return Array.from(literal, (each) => escapeCharacter(each.codePointAt(0) ?? 0, false)).join("");
}

/** The source of a JavaScript regex that matches just this text. */
export function literalSource(literal: string): string {
  const escape = (each: string): string => `\\u{${(each.codePointAt(0) ?? 0).toString(16)}}`;
  return literal.replace(/\W/gu, escape) || "(?:)";
}

export function parsePattern(source: string, flagText: string): Pattern {
  let literal: AST.RegExpLiteral;
  try {
    literal = parseRegExpLiteral(`/${source}/${flagText}`);
  } catch {
    return refuse("its regex is not valid");
  }
  const { pattern: tree, flags } = literal;
  if (flags.sticky || flags.unicodeSets || flags.hasIndices)
    refuse("its regex has the flag y, v or d");
  if (flags.ignoreCase && flags.unicode)
    refuse("its regex has the flags i and u, whose case folding Java lacks");
  const groups: AST.CapturingGroup[] = [];
  visitRegExpAST(tree, { onCapturingGroupEnter: (group) => groups.push(group) });
  const java = (shift = 0): string => {
    const body = new Printer(flags, groups, shift).alternatives(tree.alternatives);
    return flags.ignoreCase ? `(?i)${body}` : body;
  };
  java();
  return { tree, flags, groups, java };
}

function escapeCharacter(code: number, isInClass: boolean): string {
  const character = String.fromCodePoint(code);
  if ((isInClass ? /[[\]\\^&-]/ : /[[\]\\^$.*+?(){}|]/).test(character)) return `\\${character}`;
  if (/[ -~\p{L}]/u.test(character)) return character;
  const hex = code.toString(16).toUpperCase();
  return CONTROLS[character] ?? (code > 0xffff ? `\\x{${hex}}` : `\\u${hex.padStart(4, "0")}`);
}

class Printer {
  constructor(
    private readonly flags: AST.Flags,
    private readonly groups: readonly AST.CapturingGroup[],
    private readonly shift: number,
  ) {}

  alternatives(all: readonly AST.Alternative[]): string {
    return all
      .map(({ elements }) => elements.map((element) => this.element(element)).join(""))
      .join("|");
  }

  private element(node: AST.Element): string {
    switch (node.type) {
      case "Character":
        return escapeCharacter(this.checked(node.value, node.value), false);
      case "CharacterSet":
        if (node.kind === "any") return this.flags.dotAll ? "(?s:.)" : `[^${LINE_ENDS}]`;
        return node.kind === "space" ? `[${node.negate ? "^" : ""}${SPACE_CLASS}]` : this.set(node);
      case "CharacterClass":
        return this.characterClass(node);
      case "Group":
        return node.modifiers
          ? refuse("its regex sets flags for a group")
          : `(?:${this.alternatives(node.alternatives)})`;
      case "CapturingGroup":
        return `(${this.alternatives(node.alternatives)})`;
      case "Quantifier":
        return this.quantifier(node);
      case "Assertion":
        return this.assertion(node);
      case "Backreference":
        return this.backreference(node);
      default:
        return refuse(`Java has nothing like \`${node.raw}\` in a regex`);
    }
  }

  /** Refuses characters that Java would treat otherwise. */
  private checked(least: number, most: number): number {
    const covers = (from: number, to: number): boolean => least <= to && most >= from;
    if (
      !this.flags.unicode
        ? covers(0xd800, 0xdfff) || covers(0xfffd, 0xfffd)
        : least >= 0xd800 && most <= 0xdfff
    ) {
      refuse(
        "its regex names halves of characters beyond U+FFFF; the flag u would make them whole",
      );
    }
    for (let code = Math.max(least, 0x80); this.flags.ignoreCase && code <= most; code++) {
      const character = String.fromCodePoint(code);
      if (character.toLowerCase() !== character.toUpperCase())
        refuse("its regex ignores the case of letters beyond ASCII");
    }
    return least;
  }

  private set(node: AST.EscapeCharacterSet | AST.UnicodePropertyCharacterSet): string {
    if (node.kind !== "property") return node.raw;
    // The two spell the general categories alike, and little else.
    return /^\\[pP]\{[LMNPSZ][a-z]?\}$/.test(node.raw)
      ? node.raw
      : refuse(`Java's \`${node.raw}\` may hold other characters`);
  }

  private characterClass(node: AST.CharacterClass): string {
    const raws = node.elements.map((element) => element.raw);
    const isEverything = ["s", "d", "w"].some(
      (each) => raws.includes(`\\${each}`) && raws.includes(`\\${each.toUpperCase()}`),
    );
    if (isEverything || raws.length === 0) return isEverything === node.negate ? "(?!)" : "(?s:.)";
    const parts = node.elements.map((element) => {
      if (element.type === "Character")
        return escapeCharacter(this.checked(element.value, element.value), true);
      if (element.type === "CharacterClassRange") {
        return `${escapeCharacter(this.checked(element.min.value, element.max.value), true)}-${escapeCharacter(element.max.value, true)}`;
      }
      if (element.type !== "CharacterSet" || element.raw === "\\S")
        return refuse(`its regex has \`${element.raw}\` within a class`);
      return element.kind === "space" ? SPACE_CLASS : this.set(element);
    });
    return `[${node.negate ? "^" : ""}${parts.join("")}]`;
  }

  private quantifier(node: AST.Quantifier): string {
    // JavaScript rejects a round that matches nothing, and Java accepts it.
    if (mayBeEmpty(node.element) && node.max > node.min)
      refuse(`its regex repeats \`${node.element.raw}\`, which can match nothing`);
    return this.element(node.element) + node.raw.slice(node.element.raw.length);
  }

  private assertion(node: AST.Assertion): string {
    switch (node.kind) {
      case "start":
        return this.flags.multiline ? `(?<![^${LINE_ENDS}])` : "^";
      case "end":
        return this.flags.multiline ? `(?![^${LINE_ENDS}])` : "\\z";
      case "word":
        return wordBoundary(node);
      case "lookahead":
        return `(?${node.negate ? "!" : "="}${this.alternatives(node.alternatives)})`;
      case "lookbehind": {
        const isSimple = node.alternatives.every(({ elements }) =>
          elements.every((each) => /^(Character|Assertion)/.test(each.type)),
        );
        if (!isSimple) refuse("its regex looks behind with a group or a quantifier");
        return `(?<${node.negate ? "!" : "="}${this.alternatives(node.alternatives)})`;
      }
    }
  }

  private backreference(node: AST.Backreference): string {
    const group = Array.isArray(node.resolved) ? undefined : node.resolved;
    // A group that took no part matches nothing in JavaScript, and fails in Java.
    const isSure =
      group?.parent.type === "Alternative" &&
      group.end <= node.start &&
      group.parent.end >= node.end;
    if (!isSure || this.flags.ignoreCase)
      refuse(`its regex has \`${node.raw}\`, which Java may match otherwise`);
    return `(?:\\${this.groups.indexOf(group) + 1 + this.shift})`;
  }
}

/** Java's `\b` counts letters beyond ASCII as part of a word, unlike its `\w`. */
function wordBoundary(node: AST.WordBoundaryAssertion): string {
  const siblings = node.parent.type === "Alternative" ? node.parent.elements : [];
  const position = siblings.indexOf(node);
  const mark = node.negate ? "=" : "!";
  if (edgeIsWord(siblings[position + 1], 0)) return `(?<${mark}\\w)`;
  if (edgeIsWord(siblings[position - 1], -1)) return `(?${mark}\\w)`;
  return `(?:(?<=\\w)(?${mark}\\w)|(?<!\\w)(?${node.negate ? "!" : "="}\\w))`;
}
