/** The letters that Python's IGNORECASE matches, and Java's `(?iu)` would miss. */

import type { Member } from "./tree.js";

/** No letter with case lies beyond this code point. */
const LAST_CASED = 0x1e943;
const DOTTED_I = 0x130;
const SHARP_S = 0xdf;

/** Python takes these as one letter, since they have the same upper case of several characters. */
const TWINS = new Map([
  [0x1fd3, 0x390],
  [0x1fe3, 0x3b0],
  [0xfb05, 0xfb06],
]);

interface Letter {
  readonly code: number;
  readonly upper: number;
  /** The same for all its cases, in Java. */
  readonly folded: number;
}

let letters: readonly Letter[] | undefined;

function mapped(code: number, method: "toUpperCase" | "toLowerCase"): number {
  if (code === DOTTED_I && method === "toLowerCase") return "i".charCodeAt(0);
  const [first, second] = String.fromCodePoint(code)[method]();
  return second === undefined ? (first?.codePointAt(0) ?? code) : code;
}

function casedLetters(): readonly Letter[] {
  if (letters) return letters;
  const found: Letter[] = [];
  for (let code = 0; code <= LAST_CASED; code++) {
    if (!/\p{Changes_When_Casemapped}/u.test(String.fromCodePoint(code))) continue;
    const upper = mapped(code, "toUpperCase");
    found.push({ code, upper, folded: mapped(upper, "toLowerCase") });
  }
  return (letters = found);
}

function holds(member: Member, code: number): boolean {
  if (member.kind === "range") return member.first <= code && code <= member.last;
  return member.kind === "character" && member.code === code;
}

function isAsciiCharacter(member: Member): boolean {
  return member.kind === "category" || (member.kind === "character" && member.code < 0x80);
}

function missedLetters(members: readonly Member[]): number[] {
  if (members.every(isAsciiCharacter)) return [];
  const keyOf = ({ folded }: Letter): number => TWINS.get(folded) ?? folded;
  const listed = casedLetters().filter(({ code }) => members.some((each) => holds(each, code)));
  const wanted = new Set(listed.map(keyOf));
  const isFound = ({ code, upper, folded }: Letter): boolean =>
    members.some((member) => {
      if (member.kind === "range") return [code, upper, folded].some((each) => holds(member, each));
      if (member.kind === "category") return false;
      const own = mapped(mapped(member.code, "toUpperCase"), "toLowerCase");
      return member.code === code || (own === folded && own !== SHARP_S && upper !== folded);
    });
  return casedLetters()
    .filter((letter) => wanted.has(keyOf(letter)) && !isFound(letter))
    .map(({ code }) => code);
}

/** Members that Java, ignoring case, matches as Python does these. */
export function withAllCases(members: readonly Member[]): readonly Member[] {
  if (missedLetters(members).length === 0) return members;
  // Java finds the Kelvin sign and the dotted I in a-z, but not in A-Z.
  const lowered = members.map((member) =>
    member.kind === "range" && member.first >= 0x41 && member.last <= 0x5a
      ? { ...member, first: member.first + 32, last: member.last + 32 }
      : member,
  );
  return [
    ...lowered,
    ...missedLetters(lowered).map((code) => ({ kind: "character" as const, code })),
  ];
}
