/** `re.sub` and `re.split`. */

import { isTerm, positional, sequence } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  array,
  call,
  integer,
  isNull,
  NULL,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { STRING } from "../../../../engine/types.js";
import { expectText, wrongClass } from "../arguments.js";
import { isNone, isOfClass } from "../classes.js";
import { asArray, mapItems, membersOf } from "../iteration.js";
import { knownText } from "../literal-inputs.js";
import {
  eachFound,
  firstFound,
  type Found,
  groupNumbers,
  matchObject,
  zipWith,
} from "./matches.js";
import {
  ADDED_GROUP,
  atStart,
  checkGroup,
  type Compiled,
  isFound,
  translate,
  withPrefix,
} from "./searches.js";
import { parseTemplate, type Template, toJavaTemplate } from "./templates.js";
import { isAnchored, mayBeEmpty, plainTextOf, widthOf } from "./tree.js";

const EMPTY = text("");

/** `replace` is several times faster than a regex. A pattern that is read by name stays one. */
function replacePlainText(
  pattern: Compiled,
  template: Template,
  given: Term,
  subject: Term,
): Term | null {
  const { root, source, ignoresCase } = pattern;
  if (ignoresCase || source.kind !== "literal" || given.kind !== "literal") return null;
  if (template.some((part) => typeof part === "number")) return null;
  const replacement = template.join("");
  const isRun = root.kind === "repeat" && root.least === 1 && root.body.kind === "character";
  const old = plainTextOf(isRun && replacement === "" ? root.body : root);
  return old ? call("replace", subject, text(old), text(replacement)) : null;
}

function replaceAll(
  pattern: Compiled,
  template: Template,
  given: Term,
  subject: Term,
  run: Run,
): Term {
  for (const part of template) if (typeof part === "number") checkGroup(pattern, part);
  const { term, numberOf } = translate(pattern, run, true);
  const replacement = toJavaTemplate(template, numberOf);
  return call(
    "regexp_replace",
    subject,
    term,
    replacement === textOf(given) ? given : text(replacement),
  );
}

function replaceFirst(pattern: Compiled, template: Template, subject: Term, run: Run): Term {
  // Past the start it can't match again, so the order in which it tries an empty match is no matter.
  const whole = { kind: "capture", group: ADDED_GROUP - 1, body: pattern.root } as const;
  const once = withPrefix(template.includes(0) ? { ...pattern, root: whole } : pattern);
  const parts = template.map((part) => (part === 0 ? whole.group : part));
  for (const part of parts) if (typeof part === "number") checkGroup(once, part);
  const { term, numberOf } = translate(once, run);
  const replacement = toJavaTemplate([ADDED_GROUP, ...parts], numberOf);
  return call("regexp_replace", subject, term, text(replacement));
}

/** The text between the matches. */
function piecesOf(pattern: Compiled, subject: Term, most: number, run: Run): Term {
  const { term } = translate(pattern, run, true);
  if (!mayBeEmpty(pattern.root))
    return call("split", subject, term, ...(most > 0 ? [integer(most + 1)] : []));
  if (widthOf(pattern.root)[1] > 0 || most > 0)
    refuse("Java splits at an empty match in another way than Python");
  // Java leaves out the empty piece before an empty match at the start.
  const first = when(isFound(atStart(pattern), subject, run), array([EMPTY]), array([], STRING));
  return call("concat", first, call("split", subject, term));
}

function replaceByFunction(pattern: Compiled, callee: Value, subject: Term, run: Run): Term {
  const replacementFor = (match: Value): Value =>
    run.each([run.call(callee, positional(match))], ([result = NULL]) => {
      if (isNone(result)) return EMPTY;
      return isOfClass(result, "str") ? result : wrongClass(result, "a str", run);
    });
  const matches = eachFound(pattern, subject, (found) => matchObject(pattern, found, subject), run);
  const replacements = asArray(membersOf(mapItems(matches, "found", replacementFor, run), run));
  const pieces = piecesOf(pattern, subject, 0, run);
  const joined = zipWith(pieces, replacements, (piece, next) =>
    call("concat", piece, call("coalesce", next, EMPTY)),
  );
  return call("array_join", joined, EMPTY);
}

export function substitute(
  pattern: Compiled,
  replacement: Value,
  subject: Term,
  count: number,
  run: Run,
): Term {
  const template = isOfClass(replacement, "str") ? knownText(replacement, run) : null;
  if (count < 0 || count > (template === null ? 0 : 1))
    return run.refuseLater("replacing this number of matches has no translation", subject);
  if (!isTerm(replacement)) return replaceByFunction(pattern, replacement, subject, run);
  const given = expectText(replacement, run);
  if (template === null) {
    run.assume("that the replacement holds no backslash, which `re.sub` reads as an escape");
    const escaped = call("replace", given, text("$"), text("\\$"));
    return call("regexp_replace", subject, translate(pattern, run, true).term, escaped);
  }
  const parts = parseTemplate(template, pattern);
  const plain = count === 0 && replacePlainText(pattern, parts, given, subject);
  if (plain) return plain;
  const matchesOnce = isAnchored(pattern.root) && !mayBeEmpty(pattern.root);
  return count === 0 || matchesOnce
    ? replaceAll(pattern, parts, given, subject, run)
    : replaceFirst(pattern, parts, subject, run);
}

export function split(pattern: Compiled, subject: Term, most: number, run: Run): Value {
  if (most < 0) return sequence("list", [subject]);
  if (pattern.groupCount === 0) return piecesOf(pattern, subject, most, run);
  const groupsOf = (found: Found): Term[] => groupNumbers(pattern).map(found.textOrNone);
  if (isAnchored(pattern.root) && !mayBeEmpty(pattern.root)) {
    const rest = replaceAll(pattern, [], EMPTY, subject, run);
    const parts = [EMPTY, ...groupsOf(firstFound(pattern, subject, run)), rest];
    const [then, otherwise] = [sequence("list", parts), sequence("list", [subject])];
    return { kind: "choice", when: isFound(pattern, subject, run), then, otherwise };
  }
  const all = asArray(eachFound(pattern, subject, (found) => array(groupsOf(found)), run));
  const between = most > 0 ? call("slice", all, integer(1), integer(most)) : all;
  const lists = zipWith(piecesOf(pattern, subject, most, run), between, (piece, groups) =>
    when(isNull(groups), array([piece]), call("concat", array([piece]), groups)),
  );
  return call("flatten", lists);
}
