/** The last step for Spark: makes a term faster, or refuses one that would lose to its UDF. */

import type { Creator } from "../creator.js";
import { Logic } from "../logic/logic.js";
import { refuse } from "../refusal.js";
import type { Target } from "../target.js";
import { call, integer } from "../terms/build.js";
import { replacePart } from "../terms/lambdas.js";
import type { Notes } from "../terms/notes.js";
import { argOf, expansionOf, isCall, isLiteral, subterms, type Term } from "../terms/term.js";
import { estimate, leastCost } from "./cost.js";
import { computeOnce } from "./once.js";

/** What it costs to take one row to Python and back, with Arrow, in the unit of the prices. */
const ROUND_TRIP = 3000;

/** Past this much plain work on lists and text, Python does the rest far faster than Spark's lambdas. */
const LITTLE_WORK = 1500;
const SLOW_IN_PYTHON = /^(rlike|regexp_|try_to_timestamp|date_format|get_json|from_json|to_json)/;

function costAsUdf(body: Term): number {
  const isCostly = (term: Term): boolean =>
    term.kind === "idiom"
      ? subterms(expansionOf(term)).some(isCostly)
      : term.kind === "call" && SLOW_IN_PYTHON.test(term.name);
  // Outside a lambda, Spark runs generated code.
  const isSlow = (term: Term): boolean => term.free.size === 0 || isCostly(term);
  const plain = leastCost(body, (term) => !isSlow(term));
  return ROUND_TRIP + 2 * (leastCost(body, isSlow) + Math.min(plain, LITTLE_WORK));
}

export function tuned(creator: Creator, target: Target): Creator {
  const { notes } = creator;
  const plain = withSharedMatches(withCheapEmptiness(creator.body, notes), notes);
  const body = computeOnce(plain, { logic: new Logic(), notes, target });

  if (estimate(body).cost > costAsUdf(plain)) {
    refuse("with built-ins it would be slower, since Spark would repeat much of its work");
  }
  return { ...creator, body };
}

/** A value that is only ever compared with the empty string needn't be built. */
function withCheapEmptiness(root: Term, notes: Notes): Term {
  const parts = subterms(root);
  const test = parts.find((term) => {
    if (!isCall(term, "=") || !isLiteral(argOf(term, 1), "")) return false;
    const value = argOf(term, 0);
    const isOnlyTested = parts.every((user) => user === term || !user.args.includes(value));
    return value.kind === "idiom" && value.idiom.emptyWhere && isOnlyTested;
  });
  const value = test && argOf(test, 0);
  const cheap = value?.kind === "idiom" && value.idiom.emptyWhere?.(value.args);
  return test && cheap ? withCheapEmptiness(replacePart(root, test, cheap, notes), notes) : root;
}

/** Where the matches of a regex are listed anyway, the list also gives their count. */
function withSharedMatches(root: Term, notes: Notes): Term {
  const parts = subterms(root);
  for (const count of parts.filter((term) => isCall(term, "regexp_count"))) {
    const matches = call("regexp_extract_all", ...count.args, integer(0));
    if (!parts.includes(matches)) continue;
    return withSharedMatches(replacePart(root, count, call("array_size", matches), notes), notes);
  }
  return root;
}
