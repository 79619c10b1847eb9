/** Spark's regex built-ins, called with a pattern of Python's. */

import type { Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { call, integer, not, text, when } from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { toJava } from "./java.js";
import {
  isAnchored,
  mapChildren,
  mayBeEmpty,
  maySkipChild,
  pathTo,
  type Pattern,
  type Regex,
  sequenceOf,
  triesEmptyLast,
} from "./tree.js";

export interface Compiled extends Pattern {
  /** The text that it was compiled from, which may be a captured name. */
  readonly source: Term;
}

export interface Translated {
  readonly term: Term;
  readonly numberOf: (group: number) => number;
}

/** The group that a translation adds for its own use. */
export const ADDED_GROUP = -1;

const START: Regex = { kind: "anchor", at: "start" };
const EMPTY = text("");

export function translate(pattern: Compiled, run: Run, findsAll = false): Translated {
  if (findsAll && !triesEmptyLast(pattern.root))
    refuse(
      "after an empty match Python tries for a longer one at the same place, and Java doesn't",
    );
  const { source, numberOf, mayOverflow } = toJava(pattern, run.target.assumptions, findsAll);
  if (mayOverflow)
    run.assume(
      "that no text repeats a group of the regex a thousand times, which overflows Java's stack",
    );
  return { term: source === textOf(pattern.source) ? pattern.source : text(source), numberOf };
}

export function atStart(pattern: Compiled): Compiled {
  return isAnchored(pattern.root) ? pattern : { ...pattern, root: sequenceOf(START, pattern.root) };
}

export function overWhole(pattern: Compiled): Compiled {
  const { root } = atStart(pattern);
  const items = root.kind === "sequence" ? root.items : [root];
  const last = items.at(-1);
  const endsItself = last?.kind === "anchor" && ["end", "endOrFinalNewline"].includes(last.at);
  const body = endsItself ? items.slice(0, -1) : items;
  return { ...pattern, root: sequenceOf(...body, { kind: "anchor", at: "end" }) };
}

/** Matches once, from the start, with all before the first match in the added group. */
export function withPrefix(pattern: Compiled): Compiled {
  const dot = { kind: "dot", takesNewline: true } as const;
  const body = { kind: "repeat", body: dot, least: 0, most: Infinity, mode: "lazy" } as const;
  const prefix = { kind: "capture", group: ADDED_GROUP, body } as const;
  return { ...pattern, root: sequenceOf(START, prefix, pattern.root) };
}

export function isFound(pattern: Compiled, subject: Term, run: Run): Term {
  return call("rlike", subject, translate(pattern, run).term);
}

/** Refuses a group that an attempt which failed may have left its text in. */
export function checkGroup(pattern: Pattern, group: number): void {
  const path = pathTo(pattern.root, group) ?? [];
  const isLoop = (node: Regex): boolean => node.kind === "repeat" && node.most > 1;
  const isSealed = (node: Regex): boolean =>
    node.kind === "look" ||
    node.kind === "atomic" ||
    (node.kind === "repeat" && node.mode === "possessive");
  const loops = path.filter(isLoop);
  const [loop] = loops;
  const isSimpleLoop = loop?.kind === "repeat" && loops.length === 1 && loop.body === path.at(-1);
  const isFragile = path.some(isSealed) || loop !== undefined;
  if ((isFragile && path.some(maySkipChild)) || (loop && !isSimpleLoop))
    refuse(
      "Java and Python may keep different text in a group that is repeated or backtracked over",
    );
}

/** The text of a group in the first match. It is empty if there is none, or the group is left out. */
export function groupText(pattern: Compiled, subject: Term, group: number, run: Run): Term {
  checkGroup(pattern, group);
  const { term, numberOf } = translate(pattern, run);
  return call("regexp_extract", subject, term, integer(numberOf(group)));
}

/** The same for each match. */
export function groupTexts(pattern: Compiled, subject: Term, group: number, run: Run): Term {
  checkGroup(pattern, group);
  const { term, numberOf } = translate(pattern, run, true);
  return call("regexp_extract_all", subject, term, integer(numberOf(group)));
}

export function isOptional(pattern: Pattern, group: number): boolean {
  return pathTo(pattern.root, group)?.some(maySkipChild) ?? false;
}

/** Whether the group's text is empty only where it is left out. */
export function isNeverEmpty(pattern: Pattern, group: number): boolean {
  return !mayBeEmpty(pathTo(pattern.root, group)?.at(-1) ?? pattern.root);
}

/** The text of a group, or NULL if it is left out. */
export function groupOrNone(pattern: Compiled, subject: Term, group: number, run: Run): Term {
  const found = groupText(pattern, subject, group, run);
  if (!isOptional(pattern, group)) return found;
  if (isNeverEmpty(pattern, group)) return call("nullif", found, EMPTY);
  // Spark gives "" in both cases, so the optional part around the group must tell them apart.
  const path = pathTo(pattern.root, group) ?? [];
  const part = path[path.findLastIndex(maySkipChild) + 1];
  if (!part || mayBeEmpty(part))
    refuse("Spark can't tell a group that is empty from one that took no part in the match");
  const mark = (node: Regex): Regex =>
    node === part ? { kind: "capture", group: ADDED_GROUP, body: node } : mapChildren(node, mark);
  const witness = groupText({ ...pattern, root: mark(pattern.root) }, subject, ADDED_GROUP, run);
  return when(not(call("=", witness, EMPTY)), found);
}
