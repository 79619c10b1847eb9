/** Makes a creator compute some of its arguments exactly once a row, and outside any lambda. */

import type { Creator } from "../creator.js";
import { field, struct } from "../terms/build.js";
import { substitute } from "../terms/lambdas.js";
import { isSameParameter } from "../terms/reads.js";
import { subterms, type Term } from "../terms/term.js";
import { IllTyped } from "../terms/typing.js";
import { bindOnce } from "./once.js";

/** The new body. Null where it can't be done, as for a parameter that takes many columns. */
export function bindParameters({ body, notes }: Creator, parameters: readonly Term[]): Term | null {
  const named = parameters.flatMap((each) =>
    each.kind === "parameter" && !each.variadic ? [[each.name, each] as const] : [],
  );
  const [first] = named;
  if (!first || named.length < parameters.length) return null;

  const over = (valueOf: (name: string) => Term): Term => {
    const reads = named.flatMap(([name, parameter]) =>
      subterms(body)
        .filter((term) => isSameParameter(term, parameter))
        .map((term) => [term, valueOf(name)] as const),
    );
    return substitute(body, new Map(reads), notes);
  };
  try {
    if (named.length === 1) return bindOnce(first[1], first[0], (variable) => over(() => variable));
    const together = struct(named);
    notes.name(together, "row");
    return bindOnce(together, "row", (row) => over((name) => field(row, name)));
  } catch (error) {
    if (error instanceof IllTyped) return null;
    throw error;
  }
}
