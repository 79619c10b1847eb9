import { withArgs } from "./build.js";
import { lambda } from "./lambdas.js";
import type { Notes } from "./notes.js";
import { argOf, subterms, type Term } from "./term.js";

/** Rewrites each part, arguments first, to one of the same type. Variables and notes are kept. */
export function rewriteParts(root: Term, notes: Notes, rewrite: (part: Term) => Term): Term {
  const done = new Map<Term, Term>();
  const latest = (term: Term): Term => done.get(term) ?? term;
  for (const term of subterms(root)) {
    const isSame = term.args.every((arg) => latest(arg) === arg);
    const rebuilt = (): Term =>
      term.kind === "lambda"
        ? lambda(term.variables, latest(argOf(term, 0)))
        : withArgs(term, term.args.map(latest));
    const result = rewrite(isSame ? term : rebuilt());
    if (result !== term) notes.inherit(term, result);
    done.set(term, result);
  }
  return latest(root);
}
