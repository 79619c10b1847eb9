/** `test`, `exec`, `match`, `search` and `split`. */

import { sequence } from "../../../../compiler/lowering/values.js";
import type { Native, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { call, integer, NULL, text } from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { alphabetOf, narrowest, withAlphabet } from "../alphabets.js";
import { constantNumber, isGiven, toText } from "../conversions.js";
import { objectOf } from "../objects.js";
import {
  assumeBmp,
  asUnits,
  guardMatching,
  hasHalves,
  indexAt,
  isBmp,
  withoutHalves,
} from "../utf16.js";
import { is, type Methods, type Special, UNDEFINED } from "../values.js";
import {
  alphabetOfMatch,
  keepsCharactersWhole,
  mayBeEmpty,
  soleClass,
  standingOf,
} from "./shape.js";
import { escapeText, literalSource, parsePattern, type Pattern } from "./translate.js";

export function patternOf({ source, flags }: Special<"regex">): Pattern {
  return parsePattern(source, flags);
}

export function literalPattern(literal: string, flags: string): Pattern {
  return parsePattern(literalSource(literal), `u${flags}`);
}

/** Makes the fix unsafe unless whole characters match as JavaScript's units do. */
export function requireWhole(subject: Term, pattern: Pattern, isRepeated: boolean, run: Run): void {
  const isWhole =
    isBmp(subject, run) || keepsCharactersWhole(pattern.tree, pattern.flags, isRepeated);
  const tellsHalves = (): boolean =>
    /\\[pP1-9k]|\\u\{fffd/i.test(pattern.tree.raw) ||
    (pattern.flags.unicode && alphabetOfMatch(pattern.tree, pattern.flags) === "any");
  if (!isWhole || (hasHalves(subject, run) && tellsHalves())) assumeBmp(run);
}

export function matches(subject: Term, pattern: Pattern, run: Run): Term {
  const isSame =
    soleClass(pattern.tree) !== null || keepsCharactersWhole(pattern.tree, pattern.flags, false);
  const units = isSame ? subject : asUnits(subject, run);
  if (!soleClass(pattern.tree) || pattern.flags.unicode) requireWhole(units, pattern, false, run);
  return call("rlike", units, text(pattern.java()));
}

/** A group of the first match, or with `regexp_extract_all` of each. */
export function extract(builtin: string, subject: Term, pattern: Pattern, number: number): Term {
  const node = pattern.groups[number - 1] ?? pattern.tree;
  return withAlphabet(
    call(builtin, subject, text(pattern.java()), integer(number)),
    narrowest([alphabetOfMatch(node, pattern.flags), alphabetOf(subject)]),
  );
}

/** Spark gives an empty text for a group that took no part, where JavaScript gives undefined. */
export function groupValue(found: Term, pattern: Pattern, number: number): Value {
  const group = pattern.groups[number - 1];
  const standing = group ? standingOf(group) : "sure";
  if (!group || standing === "sure") return found;
  if (standing === "stale" || mayBeEmpty(group))
    refuse(`Spark can't tell whether the group \`${group.raw}\` took part in a match`);
  return { kind: "choice", when: call("=", found, text("")), then: UNDEFINED, otherwise: found };
}

function position(subject: Term, pattern: Pattern, run: Run): Term {
  requireWhole(subject, pattern, false, run);
  return indexAt(subject, call("regexp_instr", subject, text(pattern.java())), null, run);
}

function firstMatch(subject: Term, pattern: Pattern, run: Run): Value {
  const group = (number: number) => (): Value => {
    requireWhole(subject, pattern, false, run);
    return groupValue(extract("regexp_extract", subject, pattern, number), pattern, number);
  };
  const groups = [0, ...pattern.groups.map((_, i) => i + 1)].map(group);
  const named = pattern.groups.flatMap(({ name }, i) =>
    name === null ? [] : [[name, group(i + 1)] as const],
  );
  const member: Native["member"] = (name) => {
    if (name === "index") return position(subject, pattern, run);
    if (name === "input") return subject;
    if (name === "groups")
      return named.length > 0 ? objectOf(named.map(([key, value]) => [key, value()])) : UNDEFINED;
    return run.semantics.member(
      sequence(
        "list",
        groups.map((each) => each()),
      ),
      name,
      run,
    );
  };
  const match: Special<"match"> = { kind: "native", tag: "match", name: "a match", groups, member };
  return run.branch(
    matches(subject, pattern, run),
    () => match,
    () => NULL,
  );
}

function regexOf(value: Value | undefined): Pattern {
  return is(value, "regex") ? patternOf(value) : refuse("its pattern is not a constant RegExp");
}

function statelessPattern(regex: Special<"regex">): Pattern {
  if (regex.flags.includes("g") && !regex.isUsedOnce)
    refuse("its regex has the flag g, and so remembers its last match");
  return patternOf(regex);
}

export const REGEX_METHODS: Methods<Special<"regex">> = {
  test: (regex, [subject = UNDEFINED], run) =>
    matches(toText(subject, run), statelessPattern(regex), run),
  exec: (regex, [subject = UNDEFINED], run) =>
    firstMatch(toText(subject, run), statelessPattern(regex), run),
};

function splitParts(subject: Term, separator: Value, run: Run): Term {
  if (is(separator, "regex")) {
    const pattern = patternOf(separator);
    if (pattern.groups.length > 0 || mayBeEmpty(pattern.tree))
      refuse("it splits at a regex that has groups, or can match nothing");
    const isEachUnit =
      soleClass(pattern.tree)?.isRepeated === false &&
      !keepsCharactersWhole(pattern.tree, pattern.flags, true);
    const units = isEachUnit ? withoutHalves(subject, run) : subject;
    requireWhole(units, pattern, true, run);
    return call("split", units, text(pattern.java()));
  }
  const needle = toText(separator, run);
  guardMatching(subject, needle, run);
  const literal = textOf(needle);
  const units = (): Term =>
    call("regexp_extract_all", asUnits(subject, run), text("(?s)."), integer(0));
  if (literal !== null)
    return literal === "" ? units() : call("split", subject, text(escapeText(literal)));
  const escaped = call(
    "regexp_replace",
    needle,
    text(String.raw`\p{Punct}`),
    text(String.raw`\\$0`),
  );
  return run.branch(call("=", needle, text("")), units, () =>
    call("split", subject, escaped),
  ) as Term;
}

export const MATCHING_METHODS: Methods<Term> = {
  search: (subject, [regex], run) => position(subject, regexOf(regex), run),
  match: (subject, [regex], run) => {
    const pattern = regexOf(regex);
    if (!pattern.flags.global) return firstMatch(subject, pattern, run);
    const units =
      soleClass(pattern.tree) && !keepsCharactersWhole(pattern.tree, pattern.flags, true)
        ? asUnits(subject, run)
        : subject;
    requireWhole(units, pattern, true, run);
    return run.branch(
      matches(subject, pattern, run),
      () => extract("regexp_extract_all", units, pattern, 0),
      () => NULL,
    );
  },
  split: (subject, [separator, limit], run) => {
    const parts = isGiven(separator) ? splitParts(subject, separator, run) : call("array", subject);
    if (!isGiven(limit)) return parts;
    return call(
      "slice",
      parts,
      integer(1),
      integer(Math.min(constantNumber(limit, "its limit of parts", run) >>> 0, 2 ** 30)),
    );
  },
};
