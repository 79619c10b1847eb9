/**
 * Which characters may stand at either end of a match. A set is a bit mask, with a bit for each
 * ASCII character and one for each class of the others. It may hold too many, never too few.
 */

import type { Category, Member, Regex } from "./tree.js";

export type Characters = bigint;

const bit = (position: number): Characters => 1n << BigInt(position);
const span = (first: number, last: number): Characters => bit(last + 1) - bit(first);

const ASCII = span(0, 127);
const [OTHER_DIGIT, OTHER_LETTER, OTHER_SPACE, OTHER_SYMBOL] = [
  bit(128),
  bit(129),
  bit(130),
  bit(131),
];
export const BEYOND_ASCII = OTHER_DIGIT | OTHER_LETTER | OTHER_SPACE | OTHER_SYMBOL;
const [UPPER, LOWER] = [span(0x41, 0x5a), span(0x61, 0x7a)];
const DIGITS = span(0x30, 0x39) | OTHER_DIGIT;
const SPACES = span(9, 13) | span(0x1c, 0x20) | OTHER_SPACE;

const NEWLINE = bit(10);
export const WORD = DIGITS | UPPER | LOWER | bit(0x5f) | OTHER_LETTER;
/** The start or the end of the text. */
const EDGE = bit(132);
export const ANYTHING = ASCII | BEYOND_ASCII | EDGE;

export interface Modes {
  readonly isAscii: boolean;
  /** Whether any part of the pattern ignores case. */
  readonly mayIgnoreCase: boolean;
}

function ofCategory(name: Category): Characters {
  const set = { d: DIGITS, s: SPACES, w: WORD }[name.toLowerCase()] ?? 0n;
  return name === name.toLowerCase() ? set : (ASCII | BEYOND_ASCII) & ~set;
}

function ofCharacter(code: number): Characters {
  if (code < 128) return bit(code);
  const character = String.fromCodePoint(code);
  if (/\p{Nd}/u.test(character)) return OTHER_DIGIT;
  // The mark below a Greek letter has a letter for its upper case.
  if (character === "\u0345" || /[\u0399\u03b9\u1fbe]/.test(character))
    return OTHER_LETTER | OTHER_SYMBOL;
  if (/[\p{L}\p{N}]/u.test(character)) return OTHER_LETTER;
  return /\p{White_Space}/u.test(character) ? OTHER_SPACE : OTHER_SYMBOL;
}

function ofMember(member: Member): Characters {
  if (member.kind === "category") return ofCategory(member.name);
  if (member.kind === "character") return ofCharacter(member.code);
  const ascii = member.first < 128 ? span(member.first, Math.min(member.last, 127)) : 0n;
  return member.last < 128 ? ascii : ascii | BEYOND_ASCII;
}

function ofMembers(members: readonly Member[], isNegated: boolean, modes: Modes): Characters {
  const union = (some: readonly Member[]): Characters =>
    some.reduce((all, member) => all | ofMember(member), 0n);
  const categories = members.filter((member) => member.kind === "category");
  // Under re.ASCII the categories lose these, and their complements gain them.
  const doubtful = modes.isAscii && categories.length > 0 ? BEYOND_ASCII | span(0x1c, 0x1f) : 0n;
  const listed = union(members);
  if (isNegated)
    return ((ASCII | BEYOND_ASCII) & ~((listed & ASCII) | union(categories))) | doubtful;
  if (!modes.mayIgnoreCase) return listed | doubtful;
  const letters = listed & (UPPER | LOWER | OTHER_LETTER) ? OTHER_LETTER : 0n;
  const fromOthers = listed & OTHER_LETTER ? UPPER | LOWER : 0n;
  const swapped = ((listed & UPPER) << 32n) | ((listed & LOWER) >> 32n);
  return listed | doubtful | letters | fromOthers | swapped;
}

/** What may be next to the node's `side`, looking into it, if `beyond` lies on its other side. */
export function charactersAt(
  side: "start" | "end",
  node: Regex,
  beyond: Characters,
  modes: Modes,
): Characters {
  const inner = (child: Regex, rest = beyond): Characters => charactersAt(side, child, rest, modes);
  switch (node.kind) {
    case "character":
      return ofMembers([node], false, modes);
    case "set":
      return ofMembers(node.members, node.isNegated, modes);
    case "dot":
      return (ASCII | BEYOND_ASCII) & (node.takesNewline ? ANYTHING : ~NEWLINE);
    case "anchor":
      if (side === "end") return node.at === "start" ? beyond & EDGE : beyond;
      if (node.at === "end") return beyond & EDGE;
      return ["endOrFinalNewline", "lineEnd"].includes(node.at)
        ? beyond & (EDGE | NEWLINE)
        : beyond;
    case "look": {
      const looksIn = !node.isNegated && node.isBehind === (side === "end");
      return looksIn ? beyond & inner(node.body, ANYTHING) : beyond;
    }
    case "reference":
      return ANYTHING;
    case "sequence": {
      const items = side === "start" ? node.items.toReversed() : node.items;
      return items.reduce((rest, item) => inner(item, rest), beyond);
    }
    case "choice":
      return node.items.reduce((all, item) => all | inner(item), 0n);
    case "repeat":
      return inner(node.body) | (node.least === 0 ? beyond : 0n);
    default:
      return inner(node.body);
  }
}
