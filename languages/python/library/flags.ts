/** A boolean column may be added up, or printed. One that is both is more likely a number. */

import type { Run } from "../../../compiler/lowering/model.js";
import type { Term } from "../../../compiler/terms/term.js";

type Use = "arithmetic" | "printing";

const firstUses = new WeakMap<Run, Map<Term, Use>>();

export function noteFlag(flag: Term, use: Use, run: Run): void {
  if (flag.kind !== "parameter") return;
  const uses = firstUses.get(run) ?? new Map<Term, Use>();
  if ((uses.get(flag) ?? use) !== use) run.fit.unlikely();
  firstUses.set(run, uses.set(flag, use));
}
