/** Lists and dicts that the creator reads by name, and whose items the library doesn't see. */

import type { Collection, Flavor, Value } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import type { Term } from "../../../compiler/terms/term.js";

const guessedItems = new WeakSet<Value>();

export function namedCollectionOf(list: Term, flavor: Flavor): Collection {
  const item = (element: Term): Value => {
    if (samplesOf(list).length === 0) guessedItems.add(element);
    return element;
  };
  return { kind: "collection", flavor, array: list, item };
}

/** Today's items, or keys and values in turn. `sampleOf` says what they may be used for. */
export function samplesOf(table: Term): readonly Term[] {
  return (table.kind === "captured" && table.value?.args) || [];
}

/** An item of an empty list that the code takes apart is as likely to be a tuple as the text it is taken for. */
export function checkMayBeTakenApart(value: Value): void {
  if (guessedItems.has(value)) refuse("the class of an empty list's items isn't known");
}
