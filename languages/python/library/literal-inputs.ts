/** Inputs that every call fills with the same `F.lit("…")`, such as a regex or a date's format. */

import type { Value, Run } from "../../../compiler/lowering/model.js";
import { call, text } from "../../../compiler/terms/build.js";
import { textOf } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";

type Finders = ReadonlyMap<Value, () => string | null>;

const finders = new WeakMap<Run, Finders>();

/** Each input's text is worked out only if an entry needs it as a constant. */
export function offerLiteralInputs(run: Run, byInput: Finders): void {
  finders.set(run, byInput);
}

/** The text that a term holds on every row, or null if it may vary. */
export function knownText(term: Term, run: Run): string | null {
  const passed = term.kind === "parameter" ? finders.get(run)?.get(term)?.() : null;
  if (term.kind !== "parameter" || typeof passed !== "string") return textOf(term);
  // Spark folds this test away. It stops a later call with another text from going unnoticed.
  const message = text(`this function is written only for ${term.name} = '${passed}'`);
  run.branch(
    call("=", term, text(passed)),
    () => term,
    () => run.leave({ kind: "throw", error: "BaseException", message, mistyped: null }),
  );
  return passed;
}
