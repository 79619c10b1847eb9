/** A pass over the characters of a text becomes one regex, which Spark runs far faster. */

import { call, not, text } from "../terms/build.js";
import { integerOf } from "../terms/constants.js";
import { asLambda } from "../terms/lambdas.js";
import { quoteMembers, spelledText } from "../terms/patterns.js";
import { isInteger } from "../terms/ranges.js";
import { argOf, branchesOf, expansionOf, isCall, isLiteral, type Term } from "../terms/term.js";
import type { Rule, Rules } from "./scope.js";

interface CharacterClass {
  readonly members: string;
  readonly isNegated: boolean;
}

/** A set of characters: a class, or any pattern for one character. */
type Characters = CharacterClass | string;

/** A class with no other class inside it, or a property. */
const ONE_CLASS = /^(?:\[(\^?)((?:[^\\[\]&]|\\[^Q])+)\]|(\\p\{\w+\}|\\[ds]))$/s;

function patternOf(set: Characters): string {
  return typeof set === "string" ? set : `[${set.isNegated ? "^" : ""}${set.members}]`;
}

function either(a: Characters, b: Characters): Characters {
  if (typeof a === "string" || typeof b === "string" || a.isNegated || b.isNegated)
    return `(?:${patternOf(a)}|${patternOf(b)})`;
  return { members: a.members + b.members, isNegated: false };
}

function both(a: Characters, b: Characters): Characters {
  if (typeof a === "string" || typeof b === "string" || !a.isNegated || !b.isNegated)
    return `(?=${patternOf(a)})${patternOf(b)}`;
  return { members: a.members + b.members, isNegated: true };
}

function literalText(term: Term | undefined): string | null {
  return term?.kind === "literal" && typeof term.value === "string" ? term.value : null;
}

function listed(characters: string): CharacterClass | null {
  return characters ? { members: quoteMembers(characters), isNegated: false } : null;
}

/** The characters that a pattern finds in a text of just one. */
function matchedBy(pattern: string): CharacterClass | null {
  const match = ONE_CLASS.exec(/^\^(.*)\+\\z$/s.exec(pattern)?.[1] ?? pattern);
  const members = match?.[2] ?? match?.[3];
  // A dash at either end is itself, and would not be once another class is joined on.
  if (!members || /^-|-$/.test(members)) return null;
  return { members, isNegated: match?.[1] === "^" };
}

function comparedWith(operator: string, limit: string, isLeft: boolean): CharacterClass | null {
  if (Array.from(limit).length !== 1) return null;
  const isBelow = operator.startsWith("<") === isLeft;
  const isInclusive = operator.endsWith("=");
  const bound = quoteMembers(limit);
  const members = isBelow === isInclusive ? `\\x00-${bound}` : `${bound}-\\x{10ffff}`;
  return { members, isNegated: !isInclusive };
}

/** A constant that a character is compared with, or its code. */
function operandOf(term: Term, byCode: boolean): string | null {
  if (!byCode) return literalText(term);
  const code = term.kind === "literal" ? integerOf(term) : null;
  const isCharacter = code !== null && code >= 0n && code <= 0x10ffffn && code >> 11n !== 0x1bn;
  return isCharacter ? String.fromCodePoint(Number(code)) : null;
}

function classOf(test: Term, character: Term): CharacterClass | null {
  const code = call("ascii", character);
  const subject = test.args.includes(code) ? code : character;
  const position = test.args.indexOf(subject);
  if (test.kind !== "call" || position < 0) return null;
  const others = test.args.toSpliced(position, 1).map((arg) => operandOf(arg, subject === code));
  const [other] = others;
  if (typeof other !== "string" || !others.every((each) => each !== null)) return null;
  if (test.name === "=" || (test.name === "in" && position === 0))
    return listed(others.filter((each) => Array.from(each).length === 1).join(""));
  if (isCall(test, "<", "<=", ">", ">=")) return comparedWith(test.name, other, position === 0);
  if (subject === code) return null;
  if (test.name === "contains" && position === 1) return listed(other);
  return test.name === "rlike" && position === 0 ? matchedBy(other) : null;
}

/** The characters for which a test comes out as `outcome`. */
function charactersWhere(test: Term, outcome: boolean, character: Term): Characters | null {
  if (test.kind === "idiom") return charactersWhere(expansionOf(test), outcome, character);
  if (isCall(test, "not")) return charactersWhere(argOf(test, 0), !outcome, character);
  if (isCall(test, "and", "or")) {
    const sets = test.args.map((arg) => charactersWhere(arg, outcome, character));
    if (!sets.every((set) => set !== null)) return null;
    return sets.reduce(isCall(test, "or") === outcome ? either : both);
  }
  const set = classOf(test, character);
  return set && { members: set.members, isNegated: outcome ? set.isNegated : !set.isNegated };
}

interface Pass {
  readonly whole: Term;
  readonly character: Term;
  readonly body: Term;
}

function passOf(term: Term, ...names: string[]): Pass | null {
  const whole = isCall(term, ...names) ? spelledText(argOf(term, 0)) : null;
  if (!whole) return null;
  const step = asLambda(argOf(term, 1));
  const [character, index] = step.variables;
  return character && !index ? { whole, character, body: argOf(step, 0) } : null;
}

function replaced({ whole }: Pass, set: Characters, replacement: string): Term {
  const quoted = replacement.replace(/[\\$]/g, "\\$&");
  return call("regexp_replace", whole, text(patternOf(set)), text(quoted));
}

function joinOfKept(list: Term): Term | null {
  const pass = passOf(list, "filter");
  if (!pass) return null;
  const { whole, character, body } = pass;
  const unwanted = isCall(body, "not") ? argOf(body, 0) : body;
  // A named constant stays a name.
  if (unwanted !== body && isCall(unwanted, "contains") && argOf(unwanted, 1) === character) {
    const characters = argOf(unwanted, 0);
    if (characters.kind === "captured") return call("translate", whole, characters, text(""));
  }
  const dropped = charactersWhere(body, false, character);
  return dropped ? replaced(pass, dropped, "") : null;
}

function joinOfSwapped(list: Term): Term | null {
  const pass = passOf(list, "transform");
  if (!pass) return null;
  const { branches, otherwise } = branchesOf(pass.body);
  const [branch] = branches;
  if (!branch || branches.length > 1) return null;
  const isKept = branch.then === pass.character;
  const replacement = literalText(isKept ? otherwise : branch.then);
  if (replacement === null || (!isKept && otherwise !== pass.character)) return null;
  const set = charactersWhere(branch.when, !isKept, pass.character);
  return set ? replaced(pass, set, replacement) : null;
}

const joinOfCharacters: Rule = (term) => {
  const list = argOf(term, 0);
  if (term.args.length > 2 || !isLiteral(argOf(term, 1), "")) return null;
  const backwards = isCall(list, "reverse") ? spelledText(argOf(list, 0)) : null;
  if (backwards) return call("reverse", backwards);
  return spelledText(list) ?? joinOfKept(list) ?? joinOfSwapped(list);
};

const someCharacter: Rule = (term) => {
  const pass = passOf(term, "exists", "forall");
  const isAny = isCall(term, "exists");
  const set = pass && charactersWhere(pass.body, isAny, pass.character);
  if (!pass || !set) return null;
  const has = call("rlike", pass.whole, text(patternOf(set)));
  return isAny ? has : not(has);
};

const countOfCharacters: Rule = (term) => {
  const whole = spelledText(argOf(term, 0));
  if (whole) return call("length", whole);
  const pass = passOf(argOf(term, 0), "filter");
  const set = pass && charactersWhere(pass.body, true, pass.character);
  return pass && set ? call("regexp_count", pass.whole, text(patternOf(set))) : null;
};

/** `sum(test(c) for c in text)`. */
const sumOfTests: Rule = (term) => {
  const whole = spelledText(argOf(term, 0));
  if (!whole || term.args.length !== 3 || integerOf(argOf(term, 1)) === null) return null;
  const step = asLambda(argOf(term, 2));
  const [total, character] = step.variables;
  const [before, added] = argOf(step, 0).args;
  if (!character || !isCall(argOf(step, 0), "+") || before !== total || added?.kind !== "cast")
    return null;
  const set = isInteger(added) ? charactersWhere(argOf(added, 0), true, character) : null;
  if (!set) return null;
  return call("+", call("regexp_count", whole, text(patternOf(set))), argOf(term, 1));
};

export const CHARACTER_RULES: Rules = {
  aggregate: [sumOfTests],
  array_join: [joinOfCharacters],
  array_size: [countOfCharacters],
  exists: [someCharacter],
  forall: [someCharacter],
};
