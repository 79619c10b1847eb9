/** Random regular expressions in Python's syntax, and texts that tell Python's from Java's. */

import fc from "fast-check";

const ATOMS = String.raw`a b a b k S ß é 😀 1 - \. \n \x20 . . \d \D \w \W \s \S \0 \141 { ] &
  [ab] [^a] [A-Z] [a-c1] [^\w] [\s\d] [^\S\n] [\W_] [-a] [a-] []a] [[&&] [é-ü] [^😀] [\b^]`.split(
  /\s+/,
);
const ANCHORS = String.raw`^ $ \A \Z \b \b \B`.split(" ");
const QUANTIFIERS = "* + ? * + ? *? +? ?? {2} {1,2} {,2} {2,}".split(" ");
const OPENINGS = "( ( ( (?: (?: (?i: (?-i: (?s: (?m: (?= (?!".split(" ");
const FLAGS = ["", "", "", "(?i)", "(?m)", "(?s)", "(?a)", "(?ai)", "(?x)"];
const CHARACTERS = Array.from("aaabbbAB1 \n\r-._ksSßẞ\u212aİéÉ\u0301²٣\x1c\u00a0\u2028😀𝐀");

const atom = fc.constantFrom(...ATOMS);
const quantifier = fc.oneof(fc.constant(""), fc.constantFrom(...QUANTIFIERS));

function alternatives(depth: number): fc.Arbitrary<string> {
  const joined = (...parts: fc.Arbitrary<string>[]): fc.Arbitrary<string> =>
    fc.tuple(...parts).map((texts) => texts.join(""));
  const close = fc.constant(")");
  const behind = fc.array(atom, { minLength: 1, maxLength: 2 }).map((atoms) => atoms.join(""));
  const group = (): fc.Arbitrary<string> =>
    joined(fc.constantFrom(...OPENINGS), alternatives(depth - 1), close, quantifier);
  const item = fc.oneof(
    { weight: 8, arbitrary: joined(atom, quantifier) },
    { weight: 2, arbitrary: fc.constantFrom(...ANCHORS) },
    { weight: 1, arbitrary: joined(fc.constantFrom("(?<=", "(?<!"), behind, close) },
    ...(depth > 0 ? [{ weight: 5, arbitrary: group() }] : []),
  );
  const branch = fc.array(item, { minLength: 1, maxLength: 3 }).map((items) => items.join(""));
  return fc.oneof(branch, branch, joined(branch, fc.constant("|"), branch));
}

export function randomPatterns(seed: number, numRuns: number): string[] {
  const pattern = fc.tuple(fc.constantFrom(...FLAGS), alternatives(2));
  return fc.sample(pattern, { seed, numRuns, unbiased: true }).map((parts) => parts.join(""));
}

export function randomTexts(seed: number, numRuns: number): string[] {
  const text = fc.string({ unit: fc.constantFrom(...CHARACTERS), maxLength: 9 });
  return fc.sample(text, { seed, numRuns, unbiased: true });
}
