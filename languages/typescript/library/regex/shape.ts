/** What the parts of a regex can match. */

import { type AST, visitRegExpAST } from "@eslint-community/regexpp";
import { type Alphabet, alphabetOfRange, widest } from "../alphabets.js";

type Part = AST.Element | AST.Pattern;
type Atom = AST.Character | AST.CharacterSet | AST.CharacterClass;

function isAtom(node: AST.Node): node is Atom {
  return (
    node.type === "Character" || node.type === "CharacterSet" || node.type === "CharacterClass"
  );
}

export function mayBeEmpty(node: Part): boolean {
  if (node.type === "Quantifier") return node.min === 0 || mayBeEmpty(node.element);
  if (node.type === "Assertion") return true;
  if (node.type === "Backreference")
    return [node.resolved].flat().some((group) => group.end > node.start || mayBeEmpty(group));
  return (
    "alternatives" in node && node.alternatives.some(({ elements }) => elements.every(mayBeEmpty))
  );
}

/** Whether the first (0) or the last (-1) character of each match is one of `\w`. */
export function edgeIsWord(node: AST.Node | undefined, edge: 0 | -1): boolean {
  switch (node?.type) {
    case "Character":
      return /\w/.test(String.fromCodePoint(node.value));
    case "CharacterClassRange":
      return /^([a-z]{2}|[A-Z]{2}|\d\d)$/.test(
        String.fromCodePoint(node.min.value, node.max.value),
      );
    case "CharacterSet":
      return node.raw === "\\w" || node.raw === "\\d";
    case "CharacterClass":
      return !node.negate && node.elements.every((each) => edgeIsWord(each, edge));
    case "Quantifier":
      return node.min > 0 && edgeIsWord(node.element, edge);
    case "Group":
    case "CapturingGroup":
      return node.alternatives.every(({ elements }) => edgeIsWord(elements.at(edge), edge));
    default:
      return false;
  }
}

/** Whether it matches every character beyond U+FFFF, or without the flag u each half of one. */
function isWide(node: AST.Node): boolean {
  if (node.type === "CharacterSet")
    return node.kind === "any" || node.kind === "property" || node.negate;
  return node.type === "CharacterClass" && node.negate !== node.elements.some(isWide);
}

export function alphabetOfMatch(node: AST.Node, flags: AST.Flags): Alphabet {
  const of = (part: AST.Node): Alphabet => alphabetOfMatch(part, flags);
  switch (node.type) {
    case "Character":
      return alphabetOfRange(node.value, node.value);
    case "CharacterClassRange":
      return alphabetOfRange(node.min.value, node.max.value);
    case "CharacterSet":
      return isWide(node)
        ? "any"
        : node.kind === "digit"
          ? "digits"
          : node.kind === "word"
            ? "ascii"
            : "bmp";
    case "CharacterClass":
      return node.negate ? "any" : widest(node.elements.map(of));
    case "Quantifier":
      return of(node.element);
    case "Assertion":
      return "digits";
    case "Alternative":
      return widest(node.elements.map(of));
    default:
      return "alternatives" in node ? widest(node.alternatives.map(of)) : "any";
  }
}

/** The one class that the whole pattern is, or repeats with `+`. */
export function soleClass(tree: AST.Pattern): { atom: Atom; isRepeated: boolean } | null {
  const [only, ...others] = tree.alternatives.flatMap((each) => each.elements);
  if (!only || others.length > 0 || tree.alternatives.length > 1) return null;
  const isRepeated =
    only.type === "Quantifier" && only.min === 1 && only.max === Infinity && only.greedy;
  const atom = isRepeated ? only.element : only;
  return isAtom(atom) ? { atom, isRepeated } : null;
}

/** The characters that a class doesn't match. */
export function alphabetOutside(atom: Atom, flags: AST.Flags): Alphabet {
  if (atom.type === "CharacterClass")
    return atom.negate ? widest(atom.elements.map((each) => alphabetOfMatch(each, flags))) : "any";
  return atom.raw === "\\D" ? "digits" : atom.raw === "\\W" ? "ascii" : "any";
}

/** Whether every match starts at the start of the text. */
export function isAnchored({ alternatives }: AST.Pattern, flags: AST.Flags): boolean {
  return (
    !flags.multiline &&
    alternatives.every(
      ({ elements: [first] }) => first?.type === "Assertion" && first.kind === "start",
    )
  );
}

/** Where a group stands: always set after a match, maybe unset, or repeated in a way that Java keeps stale. */
export function standingOf(group: AST.CapturingGroup): "sure" | "optional" | "stale" {
  let standing: "sure" | "optional" = "sure";
  for (let node: AST.Node = group.parent; ; node = node.parent) {
    if (node.type === "Assertion") return "stale";
    if (
      node.type === "Quantifier" &&
      node.max > 1 &&
      (standing === "optional" || node.element !== group)
    )
      return "stale";
    const isOptional =
      node.type === "Quantifier"
        ? node.min === 0
        : node.type === "Alternative" && node.parent.alternatives.length > 1;
    if (isOptional) standing = "optional";
    if (node.type === "Pattern") return standing;
  }
}

/**
 * Whether no match starts, ends or passes from one part to the next in the middle of an emoji, so
 * that matching whole characters gives what JavaScript's matching of units does.
 */
export function keepsCharactersWhole(
  tree: AST.Pattern,
  flags: AST.Flags,
  isRepeated: boolean,
): boolean {
  if (isRepeated && mayBeEmpty(tree) && !isAnchored(tree, flags) && !endsAtEnd(tree)) return false;
  if (flags.unicode) return true;
  const problems: AST.Node[] = [];
  const checkAtom = (atom: Atom): void => {
    if (atom.parent.type !== "CharacterClass" && isWide(atom) && !isWholeRun(atom))
      problems.push(atom);
  };
  visitRegExpAST(tree, {
    onCharacterSetEnter: checkAtom,
    onCharacterClassEnter: checkAtom,
    onBackreferenceEnter: (node) =>
      [node.resolved].flat().some((group) => alphabetOfMatch(group, flags) === "any") &&
      problems.push(node),
    onAssertionEnter: (node) =>
      "negate" in node &&
      node.negate &&
      (mayBeEmpty(tree) || alphabetOfMatch(tree, flags) === "any") &&
      problems.push(node),
  });
  return problems.length === 0;
}

function endsAtEnd({ alternatives }: AST.Pattern): boolean {
  return alternatives.every(({ elements }) => elements.at(-1)?.raw === "$");
}

function isWholeRun(atom: Atom): boolean {
  const run = atom.parent;
  if (run.type !== "Quantifier" || run.max !== Infinity || run.min > 1) return false;
  // A greedy run that nothing follows ends where the class does, which is between characters.
  return followers(run).every((next) =>
    next === null
      ? run.greedy || run.min === 0
      : !isWide(next) && !(next.type === "Assertion" && "alternatives" in next),
  );
}

/** The atoms and assertions that can come right after a part. Null stands for the end of the pattern. */
function followers(node: AST.Element): (AST.Node | null)[] {
  const { parent } = node;
  if (parent.type === "Quantifier")
    return [...(parent.max > 1 ? starters(node) : []), ...followers(parent)];
  if (parent.type !== "Alternative") return [];
  const later = parent.elements.slice(parent.elements.indexOf(node) + 1);
  const owner = parent.parent;
  const beyond = (): (AST.Node | null)[] =>
    owner.type === "Pattern" || owner.type === "Assertion" ? [null] : followers(owner);
  return [...startersOf(later), ...(later.every(letsThrough) ? beyond() : [])];
}

function letsThrough(node: AST.Element): boolean {
  return (
    mayBeEmpty(node) &&
    !(node.type === "Assertion" && (node.kind === "end" || node.kind === "word"))
  );
}

function startersOf(elements: readonly AST.Element[]): AST.Node[] {
  const last = elements.findIndex((each) => !letsThrough(each));
  return elements.slice(0, last < 0 ? undefined : last + 1).flatMap(starters);
}

function starters(node: AST.Element): AST.Node[] {
  if (node.type === "Quantifier") return starters(node.element);
  return node.type === "Group" || node.type === "CapturingGroup"
    ? node.alternatives.flatMap(({ elements }) => startersOf(elements))
    : [node];
}
