/** Joins the values of two branches into one. */

import { refuse } from "../refusal.js";
import { and, fails, or, when } from "../terms/build.js";
import { isNullLiteral, type Term } from "../terms/term.js";
import { addIncrement, incrementOf } from "./increments.js";
import { isTerm, sequence } from "./values.js";
import type { Mapping, Value, Semantics } from "./model.js";

const MOST_ALTERNATIVES = 48;

/** `before` is what a variable held ahead of the branches, which each may have added to. */
export function merge(
  test: Term,
  then: Value,
  otherwise: Value,
  semantics: Semantics,
  before?: Value,
): Value {
  const joined = join(test, then, otherwise, semantics, before);
  if (joined) return joined;
  if (otherwise.kind === "choice" && then.kind !== "choice") {
    const first = join(test, then, otherwise.then, semantics);
    if (first) return { ...otherwise, when: or(test, otherwise.when), then: first };
    const second = join(test, then, otherwise.otherwise, semantics);
    if (second) return { ...otherwise, when: and(fails(test), otherwise.when), otherwise: second };
  }
  if (then.kind === "choice" && otherwise.kind !== "choice") {
    return merge(fails(test), otherwise, then, semantics);
  }
  const choice = { kind: "choice", when: test, then, otherwise } as const;
  if (alternatives(choice) > MOST_ALTERNATIVES) refuse("a value here can take too many forms");
  return choice;
}

function join(test: Term, a: Value, b: Value, semantics: Semantics, before?: Value): Value | null {
  if (a === b) return a;
  if (isTerm(a) && isTerm(b)) return joinTerms(test, a, b, semantics, before);
  if (a.kind === "native" && b.kind === "native" && a.merge) return a.merge(test, b);
  if (hasTerm(a) || hasTerm(b)) return joinHeld(test, a, b, semantics, before);
  if (a.kind === "native") return null;
  if (a.kind === "sequence" && b.kind === "sequence" && a.flavor === b.flavor) {
    if (a.items.length === b.items.length && a.flavor !== "set") {
      return sequence(
        a.flavor,
        a.items.map((item, i) => merge(test, item, b.items[i] ?? item, semantics)),
      );
    }
  }
  if (a.kind === "mapping" && b.kind === "mapping" && haveSameKeys(a, b)) {
    const entries = a.entries.map(
      ([key, value], i) =>
        [key, merge(test, value, b.entries[i]?.[1] ?? value, semantics)] as const,
    );
    return { kind: "mapping", entries };
  }
  if (!isList(a) || !isList(b)) return null;
  const [first, second] = [semantics.toTerm(a), semantics.toTerm(b)];
  return first && second && joinTerms(test, first, second, semantics, before);
}

function hasTerm(value: Value): boolean {
  if (value.kind === "choice") return hasTerm(value.otherwise);
  return (value.kind === "native" || value.kind === "collection") && value.term !== undefined;
}

function joinHeld(
  test: Term,
  a: Value,
  b: Value,
  semantics: Semantics,
  before?: Value,
): Value | null {
  if ([a, b].some((value) => isTerm(value))) return null;
  const [first, second] = [semantics.toTerm(a), semantics.toTerm(b)];
  const base = before && hasTerm(before) ? semantics.toTerm(before) : null;
  const isAlike = first && second && ![a, b].some(isList);
  const joined = isAlike ? joinTerms(test, first, second, semantics, base ?? undefined) : null;
  return joined && semantics.fromTerm(joined);
}

function joinTerms(
  test: Term,
  a: Term,
  b: Term,
  semantics: Semantics,
  before?: Value,
): Term | null {
  if (!isNullLiteral(a) && !isNullLiteral(b) && !semantics.areAlike(a.type, b.type)) return null;
  // Spelling the base once keeps a run of conditional additions from doubling at each.
  const base = before && (isTerm(before) || isList(before)) ? semantics.toTerm(before) : null;
  if (base && (base.size > 3 || base.type.kind === "array") && base.kind !== "literal") {
    const [first, second] = [incrementOf(a, base), incrementOf(b, base)];
    if (first && second) return addIncrement(base, when(test, first, second));
  }
  return when(test, a, b);
}

function isList(value: Value): boolean {
  if (isTerm(value)) return value.type.kind === "array";
  return (value.kind === "sequence" || value.kind === "collection") && value.flavor === "list";
}

function haveSameKeys(a: Mapping, b: Mapping): boolean {
  return (
    a.entries.length === b.entries.length &&
    a.entries.every(([key], i) => key === b.entries[i]?.[0])
  );
}

function alternatives(value: Value): number {
  return value.kind === "choice" ? alternatives(value.then) + alternatives(value.otherwise) : 1;
}
