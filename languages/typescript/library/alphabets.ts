/** The characters that a text can hold. Where none is beyond U+FFFF, Spark counts as JavaScript does. */

import { constantOf } from "../../../compiler/terms/constants.js";
import { argOf, branchesOf, isCall, type Term } from "../../../compiler/terms/term.js";

/** Each holds those before it. */
const ALPHABETS = ["digits", "ascii", "bmp", "any"] as const;
export type Alphabet = (typeof ALPHABETS)[number];

/** These give only characters of their first argument. */
const SELECTING =
  "substring substring_index left right btrim repeat reverse nullif regexp_extract regexp_extract_all split get try_element_at filter slice".split(
    " ",
  );

const known = new WeakMap<Term, Alphabet>();

export function widest(alphabets: readonly Alphabet[]): Alphabet {
  return ALPHABETS.findLast((each) => alphabets.includes(each)) ?? "digits";
}

export function narrowest(alphabets: readonly Alphabet[]): Alphabet {
  return ALPHABETS.find((each) => alphabets.includes(each)) ?? "any";
}

export function alphabetOfRange(least: number, most: number): Alphabet {
  if (least >= 0x30 && most <= 0x39) return "digits";
  return most < 0x80 ? "ascii" : most <= 0xffff ? "bmp" : "any";
}

/** Records what holds for a text, or for the texts in an array, on every row. */
export function withAlphabet(term: Term, alphabet: Alphabet): Term {
  known.set(term, narrowest([alphabet, alphabetOf(term)]));
  return term;
}

export function alphabetOf(term: Term): Alphabet {
  const alphabet = known.get(term) ?? compute(term);
  known.set(term, alphabet);
  return alphabet;
}

function compute(term: Term): Alphabet {
  if (term.kind === "literal") {
    const codes = Array.from(
      typeof term.value === "string" ? term.value : "",
      (each) => each.codePointAt(0) ?? 0,
    );
    return widest(codes.map((code) => alphabetOfRange(code, code)));
  }
  const constant = term.kind === "captured" ? constantOf(term) : null;
  if (constant) return alphabetOf(constant);
  if (term.kind === "case") {
    const { branches, otherwise } = branchesOf(term);
    return widest([...branches.map((branch) => branch.then), otherwise].map(alphabetOf));
  }
  const ofTexts = (): Alphabet =>
    widest(term.args.filter((arg) => /string|array/.test(arg.type.kind)).map(alphabetOf));
  if (isCall(term, "concat", "coalesce", "array", "array_join", "lpad", "rpad", "replace"))
    return ofTexts();
  if (isCall(term, ...SELECTING) && argOf(term, 0).type.kind !== "map")
    return alphabetOf(argOf(term, 0));
  if (
    isCall(term, "upper", "lower") ||
    (term.kind === "idiom" && term.idiom.name === "trim_whitespace")
  )
    return alphabetOf(argOf(term, 0));
  return isCall(term, "sha1", "sha2", "md5", "hex") ? "ascii" : "any";
}
