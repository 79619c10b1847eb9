import { subterms, type Term } from "../../compiler/terms/term.js";
import { idiomsOf } from "./idioms.js";

/** Operators and guards say little about what a creator does. */
const MINOR = new Set(["and", "or", "not", "isnull", "isnotnull", "isnan", "negative"]);

/**
 * What a message names as a UDF's replacement, by Spark SQL's names, with `when` for a `case`.
 * The creator's own come before its idioms'. It is empty where operators do all the work.
 */
export function builtinsOf(body: Term): string[] {
  const bodies = [body, ...idiomsOf(body).map((idiom) => idiom.body)];
  const names = new Set(bodies.flatMap(subterms).flatMap(builtinOf));
  const major = [...names].filter((name) => name !== "cast");
  return major.length > 0 ? major : [...names];
}

function builtinOf(term: Term): string[] {
  if (term.kind === "case") return ["when"];
  if (term.kind === "struct" || term.kind === "cast") return [term.kind];
  return term.kind === "call" && /^\w/.test(term.name) && !MINOR.has(term.name) ? [term.name] : [];
}
