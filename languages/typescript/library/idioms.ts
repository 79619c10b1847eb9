import { applyIdiom, FALSE } from "../../../compiler/terms/build.js";
import type { Idiom, Term } from "../../../compiler/terms/term.js";
import type { DataType } from "../../../engine/types.js";

type Local = (name: string, term: Term) => Term;

export interface IdiomCall<Name extends string> {
  (args: Readonly<Record<Name, Term>>): Term;
  /** The arguments, if the term is a use of this idiom. */
  readonly match: (term: Term) => Readonly<Record<Name, Term>> | null;
}

/** An idiom whose arguments go by name. */
export function idiom<Name extends string>(
  name: string,
  doc: string,
  types: Readonly<Record<Name, DataType>>,
  expand: (args: Readonly<Record<Name, Term>>, local: Local) => Term,
): IdiomCall<Name> {
  const names = Object.keys(types) as Name[];
  const named = (args: readonly Term[]): Record<Name, Term> =>
    Object.fromEntries(names.map((each, i) => [each, args[i]])) as Record<Name, Term>;
  const definition: Idiom = {
    name,
    doc,
    parameters: names.map((each) => ({ name: each, type: types[each] })),
    expand: (args, local) => expand(named(args), local),
    // Each idiom of one argument passes NULL on and never fails, except those that parse.
    ...(names.length === 1 && !name.startsWith("parse_") && { nullWhere: () => FALSE }),
  };
  const apply = (args: Readonly<Record<Name, Term>>): Term =>
    applyIdiom(definition, ...names.map((each) => args[each]));
  const match = (term: Term): Record<Name, Term> | null =>
    term.kind === "idiom" && term.idiom.name === name ? named(term.args) : null;
  return Object.assign(apply, { match });
}
