/**
 * Sets of characters, as JavaScript source. A set is the inside of a character class where it can
 * be, since V8 matches those fastest, and otherwise an atom that matches one code point.
 */

export type CharacterSet = { readonly members: string } | { readonly atom: string };

export interface Flags {
  /** `i` */
  readonly ignoreCase: boolean;
  /** `u`: case is ignored beyond ASCII too. */
  readonly unicodeCase: boolean;
  /** `U`: `\w`, `\d`, `\s` and the POSIX classes go beyond ASCII. */
  readonly unicodeClasses: boolean;
  /** `d`: only `\n` ends a line. */
  readonly unixLines: boolean;
  /** `s` */
  readonly dotAll: boolean;
  /** `m` */
  readonly multiline: boolean;
  /** `x` */
  readonly comments: boolean;
}

export function escapeCodePoint(code: number): string {
  const character = String.fromCodePoint(code);
  return /[A-Za-z]/.test(character) ? character : `\\u{${code.toString(16)}}`;
}

export function toAtom(set: CharacterSet): string {
  return "atom" in set ? set.atom : `[${set.members}]`;
}

export function complement(set: CharacterSet): CharacterSet {
  return { atom: "atom" in set ? `(?:(?!${set.atom})[^])` : `[^${set.members}]` };
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  const members = sets.map((set) => ("members" in set ? set.members : "")).join("");
  const atoms = sets.flatMap((set) => ("atom" in set ? [set.atom] : []));
  if (atoms.length === 0) return { members };
  // As a lookahead, so that overlapping alternatives cannot multiply the backtracking.
  return { atom: `(?:(?=${[...atoms, `[${members}]`].join("|")})[^])` };
}

export function intersection(a: CharacterSet, b: CharacterSet): CharacterSet {
  return { atom: `(?:(?=${toAtom(a)})${toAtom(b)})` };
}

/** No letter with case lies beyond this code point. */
const LAST_CASED = 0x1e943;
let casedLetters: readonly (readonly [code: number, upper: number, folded: number])[] | undefined;

/** Java's one-to-one case mapping, where JavaScript's may give several characters. */
function mapCase(code: number, method: "toUpperCase" | "toLowerCase"): number {
  if (code === 0x130 && method === "toLowerCase") return 0x69;
  const [first, second] = String.fromCodePoint(code)[method]();
  return second === undefined ? (first?.codePointAt(0) ?? code) : code;
}

function fold(code: number): number {
  return mapCase(mapCase(code, "toUpperCase"), "toLowerCase");
}

function allCasedLetters(): NonNullable<typeof casedLetters> {
  if (!casedLetters) {
    const found: [number, number, number][] = [];
    for (let code = 0; code <= LAST_CASED; code++) {
      if (!/\p{Changes_When_Casemapped}/u.test(String.fromCodePoint(code))) continue;
      found.push([code, mapCase(code, "toUpperCase"), fold(code)]);
    }
    casedLetters = found;
  }
  return casedLetters;
}

/** A range of code points, with the other cases that Java matches under the flags. */
export function rangeSet(first: number, last: number, flags: Flags): { members: string } {
  const within = (code: number): boolean => code >= first && code <= last;
  const others: number[] = [];
  if (flags.ignoreCase && flags.unicodeCase) {
    const single = first === last ? fold(first) : undefined;
    const hasCase = single !== undefined && single !== mapCase(first, "toUpperCase");
    for (const [code, upper, folded] of allCasedLetters()) {
      const matches =
        single === undefined ? within(upper) || within(folded) : hasCase && folded === single;
      if (matches && !within(code)) others.push(code);
    }
  } else if (flags.ignoreCase) {
    for (let upper = 0x41; upper <= 0x5a; upper++) {
      if (within(upper) !== within(upper + 32)) others.push(within(upper) ? upper + 32 : upper);
    }
  }
  const range = escapeCodePoint(first) + (first === last ? "" : `-${escapeCodePoint(last)}`);
  return { members: range + others.map(escapeCodePoint).join("") };
}

const CASED = String.raw`\p{Lowercase}\p{Uppercase}\p{Lt}`;
const UNICODE_WORD = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`;
const UNICODE_GRAPH = String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}`;

/** Each POSIX class in ASCII, and under the flag `U`. */
const POSIX = new Map<string, readonly [ascii: string, unicode: string]>([
  ["Lower", ["a-z", String.raw`\p{Lowercase}`]],
  ["Upper", ["A-Z", String.raw`\p{Uppercase}`]],
  ["ASCII", [String.raw`\x00-\x7f`, String.raw`\x00-\x7f`]],
  ["Alpha", ["A-Za-z", String.raw`\p{Alphabetic}`]],
  ["Digit", [String.raw`\d`, String.raw`\p{Nd}`]],
  ["Alnum", [String.raw`A-Za-z\d`, String.raw`\p{Alphabetic}\p{Nd}`]],
  ["Punct", [String.raw`\x21-\x2f\x3a-\x40\x5b-\x60\x7b-\x7e`, String.raw`\p{P}`]],
  ["Graph", [String.raw`\x21-\x7e`, UNICODE_GRAPH]],
  ["Print", [String.raw`\x20-\x7e`, String.raw`${UNICODE_GRAPH}\p{Zs}`]],
  ["Blank", [String.raw` \t`, String.raw`\p{Zs}\t`]],
  ["Cntrl", [String.raw`\x00-\x1f\x7f`, String.raw`\p{Cc}`]],
  ["XDigit", [String.raw`\dA-Fa-f`, String.raw`\p{Nd}\p{Hex_Digit}`]],
  ["Space", [String.raw` \t-\r`, String.raw`\p{White_Space}`]],
]);

/** What follows `Is`, in upper case and without underscores. */
const BINARY_PROPERTIES = new Map([
  ["ALPHABETIC", String.raw`\p{Alphabetic}`],
  ["ASSIGNED", String.raw`\p{Assigned}`],
  ["CONTROL", String.raw`\p{Cc}`],
  ["HEXDIGIT", String.raw`\p{Nd}\p{Hex_Digit}`],
  ["IDEOGRAPHIC", String.raw`\p{Ideographic}`],
  ["JOINCONTROL", String.raw`\p{Join_Control}`],
  ["LETTER", String.raw`\p{L}`],
  ["LOWERCASE", String.raw`\p{Lowercase}`],
  ["UPPERCASE", String.raw`\p{Uppercase}`],
  ["TITLECASE", String.raw`\p{Lt}`],
  ["NONCHARACTERCODEPOINT", String.raw`\p{Noncharacter_Code_Point}`],
  ["PUNCTUATION", String.raw`\p{P}`],
  ["WHITESPACE", String.raw`\p{White_Space}`],
  ["WORD", UNICODE_WORD],
  ...[...POSIX].map(([name, [, unicode]]) => [name.toUpperCase(), unicode] as const),
]);

const JAVA_PROPERTIES = new Map([
  ["javaLowerCase", String.raw`\p{Lowercase}`],
  ["javaUpperCase", String.raw`\p{Uppercase}`],
  ["javaTitleCase", String.raw`\p{Lt}`],
  ["javaAlphabetic", String.raw`\p{Alphabetic}`],
  ["javaLetter", String.raw`\p{L}`],
  ["javaDigit", String.raw`\p{Nd}`],
  ["javaLetterOrDigit", String.raw`\p{L}\p{Nd}`],
  ["javaSpaceChar", String.raw`\p{Z}`],
  ["javaISOControl", String.raw`\p{Cc}`],
  [
    "javaWhitespace",
    String.raw`\t-\r\x1c-\x20\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000`,
  ],
  ["LD", String.raw`\p{L}\p{Nd}`],
  ["L1", String.raw`\x00-\xff`],
  ["all", String.raw`\s\S`],
]);

function ifKnown(property: string): string | undefined {
  try {
    return new RegExp(`\\p{${property}}`, "u").source;
  } catch {
    return undefined;
  }
}

function category(name: string): string | undefined {
  return /^[A-Z][a-zC]?$/.test(name) ? ifKnown(`gc=${name}`) : undefined;
}

function script(name: string): string | undefined {
  const spelling = name.toLowerCase().replace(/(?<=^|_)[a-z]/g, (letter) => letter.toUpperCase());
  return /^\w+$/.test(name) ? ifKnown(`Script=${spelling}`) : undefined;
}

function propertyMembers(name: string, flags: Flags): string | undefined {
  const [key = "", value] = name.split("=");
  if (value !== undefined) {
    if (/^(?:sc|script)$/i.test(key)) return script(value);
    return /^(?:gc|general_category)$/i.test(key) ? category(value) : undefined;
  }
  if (name.startsWith("Is")) {
    const rest = name.slice(2);
    const binary = BINARY_PROPERTIES.get(rest.toUpperCase().replaceAll("_", ""));
    return binary ?? category(rest) ?? JAVA_PROPERTIES.get(rest) ?? script(rest);
  }
  const posix = POSIX.get(name)?.[flags.unicodeClasses ? 1 : 0];
  return posix ?? JAVA_PROPERTIES.get(name) ?? category(name);
}

/** `\p{name}`, or undefined for a name that is unknown, or a Unicode block. */
export function propertySet(name: string, flags: Flags): CharacterSet | undefined {
  const members = propertyMembers(name, flags);
  if (members === undefined || !flags.ignoreCase)
    return members === undefined ? undefined : { members };
  if (members === "a-z" || members === "A-Z") return { members: "A-Za-z" };
  if (/^\\p\{gc=L[ult]\}$/.test(members)) return { members: String.raw`\p{LC}` };
  return { members: /^\\p\{(?:Lowercase|Uppercase|Lt)\}$/.test(members) ? CASED : members };
}

/** `\d`, `\s`, `\w`, `\h` and `\v`, by their lower-case letter. */
export function shorthandSet(letter: string, flags: Flags): CharacterSet | undefined {
  const variant = flags.unicodeClasses ? 1 : 0;
  const members = {
    d: POSIX.get("Digit")?.[variant],
    s: POSIX.get("Space")?.[variant],
    w: flags.unicodeClasses ? UNICODE_WORD : String.raw`\w`,
    h: String.raw` \t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000`,
    v: String.raw`\n-\r\x85\u2028\u2029`,
  }[letter];
  return members === undefined ? undefined : { members };
}
