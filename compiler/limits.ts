/** What Spark can plan and run. */

import { findBuiltin } from "../engine/builtins/registry.js";
import { refuse } from "./refusal.js";
import { isAtLeast, type Target } from "./target.js";
import { expansionOf, subterms, type Term } from "./terms/term.js";

/** Beyond this many nodes Spark takes long to plan, and its generated code falls back on interpreting. */
export const LARGEST_RESULT = 4000;
export const NESTED_KINDS = ["array", "map", "struct"];

/** The number of nodes that Spark sees, once each idiom's function has been called. */
export function expandedSize(root: Term, sizes = new Map<Term, number>()): number {
  const parts = root.kind === "idiom" ? [expansionOf(root)] : root.args;
  const size = sizes.get(root) ?? parts.reduce((sum, part) => sum + expandedSize(part, sizes), 1);
  sizes.set(root, size);
  return size;
}

export function checkLimits(body: Term, target: Target): void {
  if (expandedSize(body) > LARGEST_RESULT)
    refuse("as one expression it would be too large for Spark to plan");
  for (const term of subterms(body)) {
    if (term.kind === "idiom") checkLimits(expansionOf(term), target);
    const since = term.kind === "call" ? findBuiltin(term.name)?.since : undefined;
    if (term.kind === "call" && since && !isAtLeast(target.spark, since)) {
      refuse(`it needs \`${term.name}\`, which came with Spark ${since} (see --spark)`);
    }
    const kinds = term.kind === "parameter" ? term.types.map(({ kind }) => kind) : [];
    if (kinds.includes("void") && kinds.some((kind) => NESTED_KINDS.includes(kind))) {
      refuse("a call passes a bare NULL, which Spark takes for no array, map or struct; cast it");
    }
    const conditions =
      term.kind === "case" ? term.args.slice(0, -1).filter((_, i) => i % 2 === 0) : [];
    if (conditions.some(({ types }) => types.some(({ kind }) => kind === "void")))
      refuse("a call passes a bare NULL, which Spark takes for no condition; cast it");
    // Spark would convert variadic arguments of different types to one, before the code saw them.
    const isMixed = (arg: Term, i: number): boolean =>
      arg.types.length > 1 &&
      (arg.kind === "spread" ||
        (arg.kind === "parameter" && arg.variadic && (term.kind !== "spread" || i > 0)));
    if (term.args.some(isMixed) || isMixed(body, 1)) {
      refuse("it treats its variadic arguments as one list, though their types may differ");
    }
  }
}
