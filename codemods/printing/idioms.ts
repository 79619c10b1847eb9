import { parameter } from "../../compiler/terms/build.js";
import { Notes } from "../../compiler/terms/notes.js";
import { type Idiom, subterms, type Term } from "../../compiler/terms/term.js";

/** An idiom as a function of its own, to plan and print like a creator. */
export interface IdiomFunction {
  readonly idiom: Idiom;
  readonly parameters: readonly string[];
  readonly body: Term;
  readonly notes: Notes;
}

/** The idioms that a term needs, each after those that it needs itself. */
export function idiomsOf(root: Term): IdiomFunction[] {
  const found = new Map<string, IdiomFunction>();
  const visit = (body: Term): void => {
    for (const term of subterms(body)) {
      if (term.kind !== "idiom" || found.has(term.idiom.name)) continue;
      const expanded = expandIdiom(term.idiom);
      visit(expanded.body);
      found.set(term.idiom.name, expanded);
    }
  };
  visit(root);
  return [...found.values()];
}

export function expandIdiom(idiom: Idiom): IdiomFunction {
  const notes = new Notes();
  const args = idiom.parameters.map(({ name, type }) => parameter(name, [type]));
  const body = idiom.expand(args, (name, term) => {
    notes.name(term, name);
    return term;
  });
  return { idiom, parameters: idiom.parameters.map(({ name }) => name), body, notes };
}
