/** Prints a regular expression in Java's syntax, as close to Python's as means the same. */

import { refuse } from "../../../../compiler/refusal.js";
import type { Assumption } from "../../../../compiler/target.js";
import { withAllCases } from "./cases.js";
import { flattenLoops, mayOverflow } from "./loops.js";
import {
  ANYTHING,
  BEYOND_ASCII,
  type Characters,
  charactersAt,
  type Modes,
  WORD,
} from "./neighbours.js";
import {
  type Anchor,
  type Category,
  type Character,
  type CharacterSet,
  childrenOf,
  isAnchored,
  mayBeEmpty,
  maySkipChild,
  type Member,
  pathTo,
  type Pattern,
  type Regex,
  type Repeat,
  someNode,
} from "./tree.js";

export interface JavaPattern {
  readonly source: string;
  /** Java's number for a group of the tree. */
  readonly numberOf: (group: number) => number;
  /** A long run of a repeated group may overflow Java's stack. */
  readonly mayOverflow: boolean;
}

/** What may stand before and after a node. */
interface Context {
  readonly before: Characters;
  readonly after: Characters;
  readonly ignoresCase: boolean;
}

const NAMED_CONTROLS: Readonly<Record<number, string>> = { 9: "t", 10: "n", 12: "f", 13: "r" };
const SHORT_COUNTS: Readonly<Record<string, string>> = {
  "0,1": "?",
  "0,Infinity": "*",
  "1,Infinity": "+",
};
const UNICODE_WORD = String.raw`\p{L}\p{N}_`;
/** Java's search can stop between the halves of a character beyond 16 bits. */
const NOT_INSIDE_CHARACTER = String.raw`(?!\p{Cs})`;
/** Java looks behind by whole characters only if such a character is spelled in the pattern. */
const BY_WHOLE_CHARACTERS = "\u{1F600}{0}";

function spell({ code, isEscaped }: Character, special: RegExp): string {
  const character = String.fromCodePoint(code);
  if (code >= 0x20 && code < 0x7f)
    return special.test(character) || (isEscaped && character !== " ")
      ? `\\${character}`
      : character;
  if (NAMED_CONTROLS[code]) return `\\${NAMED_CONTROLS[code]}`;
  if (/[\p{L}\p{N}\p{P}\p{S}]/u.test(character) && !/\p{DI}|\uFFFD/u.test(character))
    return character;
  const hex = code.toString(16);
  if (code <= 0xff) return `\\x${hex.padStart(2, "0")}`;
  return code < 0xd800 ? `\\u${hex.padStart(4, "0")}` : `\\x{${hex}}`;
}

function quantifierOf({ least, most, mode }: Repeat): string {
  const short = SHORT_COUNTS[`${least},${most}`];
  const counts = least === most ? `{${least}}` : `{${least},${most === Infinity ? "" : most}}`;
  return (short ?? counts) + { greedy: "", lazy: "?", possessive: "+" }[mode];
}

class Printer {
  readonly groups: number[] = [];
  private readonly flags = new Set<string>();
  private readonly isAscii: boolean;
  private readonly allDotsTakeNewline: boolean;

  constructor(
    private readonly pattern: Pattern,
    private readonly modes: Modes,
    private readonly assumptions: ReadonlySet<Assumption>,
  ) {
    this.isAscii = pattern.isAscii || assumptions.has("ascii-text");
    this.allDotsTakeNewline = !someNode(
      pattern.root,
      (node) => node.kind === "dot" && !node.takesNewline,
    );
  }

  whole(root: Regex, guard: string): string {
    const { ignoresCase } = this.pattern;
    const body = this.print(root, { before: ANYTHING, after: ANYTHING, ignoresCase });
    const cases = this.flags.has("U") ? "i" : this.caseFlags();
    const flags = (ignoresCase ? cases : "") + [...this.flags].sort().join("");
    const guarded = guard && root.kind === "choice" ? `${guard}(?:${body})` : guard + body;
    return (flags ? `(?${flags})` : "") + (guarded || "(?:)");
  }

  private caseFlags(): string {
    return this.pattern.isAscii ? "i" : "iu";
  }

  private print(node: Regex, context: Context): string {
    switch (node.kind) {
      case "character":
        return this.set({ kind: "set", isNegated: false, members: [node] }, context, true);
      case "set":
        return this.set(node, context, false);
      case "dot":
        if (node.takesNewline && !this.allDotsTakeNewline) return "(?s:.)";
        this.flags.add(node.takesNewline ? "s" : "d");
        return ".";
      case "anchor":
        return this.anchor(node.at, context);
      case "reference":
        return `(?:\\${this.groups.indexOf(node.group) + 1})`;
      case "sequence":
        return this.sequence(node.items, context);
      case "choice":
        return node.items.map((item) => this.print(item, context)).join("|");
      case "capture":
        this.groups.push(node.group);
        return `(${this.print(node.body, context)})`;
      case "atomic":
        return `(?>${this.print(node.body, { ...context, after: ANYTHING })})`;
      case "case": {
        const body = this.print(node.body, { ...context, ignoresCase: node.isIgnored });
        return `(?${node.isIgnored ? this.caseFlags() : "-i"}:${body})`;
      }
      case "look": {
        const body = this.print(node.body, { ...context, before: ANYTHING, after: ANYTHING });
        const sign = node.isNegated ? "!" : "=";
        return node.isBehind
          ? `(?<${sign}${body}${this.wideBehind(node.body)})`
          : `(?${sign}${body})`;
      }
      case "repeat": {
        const body = this.print(node.body, { ...context, before: ANYTHING, after: ANYTHING });
        const isAtom = !["sequence", "choice", "repeat"].includes(node.body.kind);
        return (isAtom ? body : `(?:${body})`) + quantifierOf(node);
      }
    }
  }

  private sequence(items: readonly Regex[], context: Context): string {
    const at = (side: "start" | "end", part: readonly Regex[], beyond: Characters): Characters =>
      charactersAt(side, { kind: "sequence", items: part }, beyond, this.modes);
    const parts = items.map((item, i) => {
      const hasBoundary = someNode(item, (each) => each.kind === "anchor");
      const before = hasBoundary ? at("end", items.slice(0, i), context.before) : ANYTHING;
      const after = hasBoundary ? at("start", items.slice(i + 1), context.after) : ANYTHING;
      const printed = this.print(item, { ...context, before, after });
      return item.kind === "choice" ? `(?:${printed})` : printed;
    });
    // A reference needs its parentheses only before a digit.
    return parts
      .map((part, i) =>
        /^\d/.test(parts[i + 1] ?? "") ? part : part.replace(/^\(\?:(\\\d)\)/, "$1"),
      )
      .join("");
  }

  /** What makes a look-behind see a character beyond 16 bits, which Java counts as two. */
  private wideBehind(body: Regex): string {
    const isWide = (member: Member): boolean => {
      if (member.kind !== "category")
        return (member.kind === "range" ? member.last : member.code) >= 0xd800;
      return member.name !== "s" && (!this.isAscii || member.name < "a");
    };
    const needsIt = someNode(body, (node) => {
      if (node.kind === "set") return node.isNegated || node.members.some(isWide);
      return node.kind === "dot" || (node.kind === "character" && isWide(node));
    });
    if (!needsIt || this.assumptions.has("ascii-text")) return "";
    const isDigitsOrLetters =
      body.kind === "set" &&
      !body.isNegated &&
      body.members.every((each) => !isWide(each) || (each.kind === "category" && each.name > "a"));
    return isDigitsOrLetters ? "{1,2}" : BY_WHOLE_CHARACTERS;
  }

  private anchor(at: Anchor, context: Context): string {
    switch (at) {
      case "start":
        return "^";
      case "end":
        return String.raw`\z`;
      case "endOrFinalNewline":
        this.flags.add("d");
        return "$";
      case "lineStart":
        return String.raw`(?<![^\n])`;
      case "lineEnd":
        return String.raw`(?![^\n])`;
      default:
        return this.boundary(at === "boundary", context);
    }
  }

  /** Java's own `\b` counts accents as letters, and `²` as none. */
  private boundary(isWanted: boolean, { before, after }: Context): string {
    if (this.assumptions.has("ascii-text")) return isWanted ? String.raw`\b` : String.raw`\B`;
    const word = this.isAscii ? String.raw`\w` : `[${UNICODE_WORD}]`;
    const behind = (is: boolean): string =>
      `(?<${is ? "=" : "!"}${word}${this.isAscii ? "" : "{1,2}"})`;
    const ahead = (is: boolean): string => `(?${is ? "=" : "!"}${word})`;
    const isWord = (characters: Characters): boolean | null => {
      if (!(characters & WORD)) return false;
      return characters & ~WORD || (this.isAscii && characters & BEYOND_ASCII) ? null : true;
    };
    const [previous, next] = [isWord(before), isWord(after)];
    if (next !== null) return behind(next !== isWanted);
    if (previous !== null) return ahead(previous !== isWanted);
    return `(?:${behind(true)}${ahead(!isWanted)}|${behind(false)}${ahead(isWanted)})`;
  }

  private set(node: CharacterSet, { ignoresCase }: Context, isBare: boolean): string {
    const members = ignoresCase && !this.isAscii ? withAllCases(node.members) : node.members;
    const [only] = members.length === 1 && !node.isNegated ? members : [];
    if (only?.kind === "character" && isBare) return spell(only, /[\\^$.|?*+()[{]/);
    const parts = members.map((member, i) => this.member(member, i, members));
    const [part = ""] = parts;
    if (only?.kind === "category" && /^\\.$|^\[/.test(part)) return part;
    return `[${node.isNegated ? "^" : ""}${parts.join("")}]`;
  }

  private member(member: Member, position: number, all: readonly Member[]): string {
    if (member.kind === "category") return this.category(member.name);
    const special = /[\\[\]^&-]/;
    if (member.kind === "range") {
      const ends = [member.first, member.last];
      return ends.map((code) => spell({ kind: "character", code }, special)).join("-");
    }
    const isPlain =
      (member.code === 0x2d && position === all.length - 1) ||
      (member.code === 0x5e && position > 0) ||
      (member.code === 0x26 &&
        all.filter((each) => "code" in each && each.code === 0x26).length < 2);
    return spell(member, isPlain ? /\\/ : special);
  }

  /** As a member of a set. */
  private category(name: Category): string {
    const letter = name.toLowerCase();
    const isPlainSpace = this.pattern.isAscii || this.assumptions.has("ascii-whitespace");
    if (letter === "s" && isPlainSpace) return `\\${name}`;
    if (letter !== "w" && !this.isAscii) this.flags.add("U");
    if (letter === "d" || (letter === "w" && this.isAscii)) return `\\${name}`;
    const members = letter === "s" ? String.raw`\s\x1c-\x1f` : UNICODE_WORD;
    return name === letter ? members : `[^${members}]`;
  }
}

/** A backreference is as long as its group. */
function referredTo(node: Regex, root: Regex): Regex {
  return (node.kind === "reference" && pathTo(root, node.group)?.at(-1)) || node;
}

/** Refuses what the two engines are known to run differently. */
function check(node: Regex, root: Regex): void {
  if (node.kind === "repeat" && node.most > 1 && mayBeEmpty(referredTo(node.body, root)))
    refuse("Java and Python repeat a part of a regex that can match nothing in different ways");
  if (node.kind === "anchor" && node.at === "notBoundary" && mayBeEmpty(root))
    refuse("what `\\B` does on empty text depends on Python's version");
  if (node.kind === "reference" && pathTo(root, node.group)?.some(maySkipChild))
    refuse("a backreference to an optional group has no translation");
  for (const child of childrenOf(node)) check(child, root);
}

function mayStartInsideCharacter(root: Regex, modes: Modes, findsAll: boolean): boolean {
  if (isAnchored(root) || !(charactersAt("start", root, ANYTHING, modes) & BEYOND_ASCII))
    return false;
  const looksAround = someNode(
    root,
    (node) => node.kind === "look" || (node.kind === "anchor" && node.at === "notBoundary"),
  );
  if (mayBeEmpty(root)) return findsAll || looksAround;
  return looksAround && someNode(root, ({ kind }) => kind === "dot");
}

/** `findsAll` is for a search that goes on after a match. */
export function toJava(
  pattern: Pattern,
  assumptions: ReadonlySet<Assumption>,
  findsAll = false,
): JavaPattern {
  check(pattern.root, pattern.root);
  const mayIgnoreCase =
    pattern.ignoresCase || someNode(pattern.root, ({ kind }) => kind === "case");
  const modes = { isAscii: pattern.isAscii, mayIgnoreCase };
  const root = flattenLoops(pattern.root, modes);
  const maySplit = mayStartInsideCharacter(root, modes, findsAll) && !assumptions.has("ascii-text");
  const printer = new Printer({ ...pattern, root }, modes, assumptions);
  return {
    source: printer.whole(root, maySplit ? NOT_INSIDE_CHARACTER : ""),
    numberOf: (group) => printer.groups.indexOf(group) + 1,
    mayOverflow: mayOverflow(root),
  };
}
