/** `replace` and `replaceAll`. */

import { positional } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { call, integer, isNotNull, text } from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import { elementOf, lambda } from "../../../../compiler/terms/lambdas.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { alphabetOf, narrowest, widest, withAlphabet } from "../alphabets.js";
import { constantText, toText } from "../conversions.js";
import { collectionOf, mapItems, toArrayTerm } from "../items.js";
import { asUnits, guardMatching, guardRejoining, withoutHalves } from "../utf16.js";
import { is, isOfSort, type Methods, opaque, sortOf, UNDEFINED } from "../values.js";
import { extract, groupValue, literalPattern, patternOf, requireWhole } from "./matching.js";
import {
  alphabetOutside,
  isAnchored,
  keepsCharactersWhole,
  mayBeEmpty,
  soleClass,
  standingOf,
} from "./shape.js";
import type { Pattern } from "./translate.js";

/** Text as it is, or the number of a group. */
type Piece = string | number;

function piecesOf(template: string, pattern: Pattern): Piece[] {
  const { groups } = pattern;
  const hasNames = groups.some((group) => group.name !== null);
  const isGroup = (digits: string): boolean =>
    Number(digits) >= 1 && Number(digits) <= groups.length;
  const tokens =
    template.match(hasNames ? /\$(?:[$&`']|\d\d?|<[^>]*>)|[^]/g : /\$(?:[$&`']|\d\d?)|[^]/g) ?? [];
  return tokens.flatMap((token): Piece[] => {
    const rest = token.slice(1);
    if (rest === "" || rest === "$") return [token.charAt(0)];
    if (rest === "&") return [0];
    if (rest === "`" || rest === "'")
      return refuse(`its replacement has ${token}, which Java lacks`);
    if (rest.startsWith("<")) {
      const number = groups.findIndex((group) => `<${group.name ?? ""}>` === rest) + 1;
      return number > 0 ? [number] : [];
    }
    if (isGroup(rest)) return [Number(rest)];
    return isGroup(rest.charAt(0)) ? [Number(rest.charAt(0)), rest.slice(1)] : [token];
  });
}

function javaReplacement(pieces: readonly Piece[]): string {
  const printed = pieces.map((piece, i) => {
    if (typeof piece === "number") return `$${piece}`;
    const followsGroup = typeof pieces[i - 1] === "number" && /^\d/.test(piece);
    return (followsGroup ? "\\" : "") + piece.replace(/[\\$]/g, "\\$&");
  });
  return printed.join("");
}

function replaceWithText(whole: Term, pattern: Pattern, template: string, run: Run): Term {
  const { tree, flags } = pattern;
  const pieces = piecesOf(template, pattern);
  for (const group of pieces.flatMap((piece) =>
    typeof piece === "number" ? (pattern.groups[piece - 1] ?? []) : [],
  )) {
    if (standingOf(group) === "stale")
      refuse(`Java may keep an earlier match of the group \`${group.raw}\``);
  }
  const sole =
    flags.global && pieces.every((piece) => typeof piece === "string") ? soleClass(tree) : null;
  // A class that matches each half of an emoji replaces it twice.
  const isEachUnit = sole !== null && !keepsCharactersWhole(tree, flags, true);
  const subject = isEachUnit && template !== "" ? withoutHalves(whole, run) : whole;
  if (!isEachUnit) requireWhole(subject, pattern, flags.global, run);
  if (!pieces.some((piece) => typeof piece === "string" && piece !== ""))
    guardRejoining(subject, run);

  let result: Term;
  if (flags.global || isAnchored(tree, flags)) {
    result = call("regexp_replace", subject, text(pattern.java()), text(javaReplacement(pieces)));
  } else {
    // Spark replaces every match, so the pattern takes in all that comes before the first.
    const shift = pieces.includes(0) ? 2 : 1;
    const shifted = pieces.map((piece) => (typeof piece === "number" ? piece + shift : piece));
    const first = `^((?s:.)*?)(${shift === 2 ? "" : "?:"}${pattern.java(shift)})`;
    result = call("regexp_replace", subject, text(first), text(javaReplacement([1, ...shifted])));
  }
  const kept = narrowest([alphabetOf(subject), sole ? alphabetOutside(sole.atom, flags) : "any"]);
  return withAlphabet(result, widest([kept, alphabetOf(text(template))]));
}

/** The text between the matches, each followed by what the function makes of its match. */
function replaceWithFunction(subject: Term, pattern: Pattern, callback: Value, run: Run): Term {
  if (mayBeEmpty(pattern.tree))
    refuse("it replaces, with a function, a regex that can match nothing");
  requireWhole(subject, pattern, pattern.flags.global, run);
  const all = (number: number): Term => {
    const found = extract("regexp_extract_all", subject, pattern, number);
    return pattern.flags.global ? found : call("slice", found, integer(1), integer(1));
  };
  const parameters = callback.kind === "closure" ? callback.definition.parameters : [];
  const wanted = parameters.some((each) => each.mode === "rest") ? Infinity : parameters.length;
  const replacement = (match: Value, index: Term): Value => {
    const groups = pattern.groups.slice(0, Math.max(0, wanted - 1)).map((_, i) => {
      const found = call("get", all(i + 1), index);
      run.know(isNotNull(found));
      return groupValue(found, pattern, i + 1);
    });
    const others = [
      opaque("the position of a match"),
      subject,
      opaque("the named groups of a match"),
    ];
    return toText(run.call(callback, positional(match, ...groups, ...others)), run);
  };
  const replacements = toArrayTerm(
    mapItems(collectionOf(all(0), run), parameters[0]?.local.name || "match", replacement, run),
    run,
  );
  const parts = call(
    "split",
    subject,
    text(pattern.java()),
    ...(pattern.flags.global ? [] : [integer(2)]),
  );
  const [part, inserted] = [elementOf(parts, "part"), elementOf(replacements, "replacement")];
  const step = lambda([part, inserted], call("concat", part, call("coalesce", inserted, text(""))));
  const joined = call("zip_with", parts, replacements, step);
  guardRejoining(joined, run);
  return call("array_join", joined, text(""));
}

/** `replaceAll` of a text that depends on the row. An empty one matches around every unit. */
function replaceColumn(subject: Term, needle: Term, replacement: Value, run: Run): Value {
  const template = constantText(replacement, "its replacement", run);
  if (template.includes("$")) refuse("it replaces a column's text with a `$` pattern");
  guardMatching(subject, needle, run);
  if (template === "") guardRejoining(subject, run);
  const plain = (): Term => call("replace", subject, needle, text(template));
  const everywhere = (): Term =>
    call("regexp_replace", asUnits(subject, run), text(""), text(javaReplacement([template])));
  return template === "" ? plain() : run.branch(call("=", needle, text("")), everywhere, plain);
}

function replace(isAll: boolean): Methods<Term>[string] {
  return (subject, [wanted = UNDEFINED, replacement = UNDEFINED], run) => {
    if (is(wanted, "regex") && isAll && !wanted.flags.includes("g")) run.throw("TypeError");
    if (isAll && isOfSort(wanted, "string") && textOf(wanted) === null)
      return replaceColumn(subject, toText(wanted, run), replacement, run);
    const literal = is(wanted, "regex")
      ? null
      : constantText(wanted, "the text that it replaces", run);
    const pattern = is(wanted, "regex")
      ? patternOf(wanted)
      : literalPattern(literal ?? "", isAll ? "g" : "");
    if (sortOf(replacement) === "function")
      return replaceWithFunction(subject, pattern, replacement, run);
    const template = toText(replacement, run);
    const constant =
      textOf(template) ?? refuse("its replacement is not a constant, and may hold `$` patterns");
    if (!isAll || !literal || constant.includes("$"))
      return replaceWithText(subject, pattern, constant, run);
    guardMatching(subject, text(literal), run);
    if (constant === "") guardRejoining(subject, run);
    return call("replace", subject, toText(wanted, run), template);
  };
}

export const REPLACING_METHODS: Methods<Term> = {
  replace: replace(false),
  replaceAll: replace(true),
};
