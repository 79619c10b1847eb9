/** The order of the compiler's work. */

import { Attempts, type Compiled } from "./attempts.js";
import type { Creator } from "./creator.js";
import { checkLimits } from "./limits.js";
import { Logic } from "./logic/logic.js";
import { observer } from "./observer.js";
import * as passes from "./passes.js";
import { simplify } from "./simplify/simplify.js";
import type { Target } from "./target.js";
import { forgetTerms } from "./terms/intern.js";
import { Notes } from "./terms/notes.js";
import { generalize } from "./types/generalize.js";
import { inferClasses } from "./types/inference.js";
import { plausible, withMisfitsIfNeeded } from "./types/plausible.js";
import { scenariosOf } from "./types/search.js";
import type { Source, Udf } from "./udf.js";
import { refuseUnsupportedTypes } from "./unsupported-types.js";

/** Each may make attempts with other options, where those before it have left something to gain. */
const PASSES: readonly passes.Pass[] = [
  passes.compileAsWritten,
  passes.useKnownArguments,
  passes.writeOutTables,
  passes.writeOutScalars,

  passes.spellOutVariadic,
  passes.useKnownArguments,
  passes.writeOutTables,
  passes.writeOutScalars,

  passes.inlineDefaults,
  passes.hideValues,
  passes.requireUnknownsByName,
];

/** Throws a `Refusal` if there is no fix. */
export function compile<U extends Udf>(source: Source<U>, target: Target): Compiled<U> {
  const attempts = new Attempts(source, (udf) => attempt(udf, target));
  for (const pass of PASSES) pass(attempts);
  const result = attempts.result();
  observer?.finished(result.creator);
  return result;
}

/** Compiles a UDF to one term that is right for every type that its inputs may have. */
function attempt(udf: Udf, target: Target): { creator: Creator; penalty: number } {
  refuseUnsupportedTypes(udf);
  forgetTerms();
  const tools = { logic: new Logic(), notes: new Notes(), target };

  const inference = inferClasses(udf, tools);
  const lowered = udf.calls.map((call) => scenariosOf(udf, call, inference, tools));
  const tried = lowered.map(withMisfitsIfNeeded);
  const likely = udf.calls.map((call, i) => plausible(tried[i] ?? [], call));
  const general = generalize(udf, likely, tried.flat(), tools);
  const simplified = { ...general, body: simplify(general.body, tools) };
  checkLimits(simplified.body, target);
  const creator = udf.finish?.(simplified) ?? simplified;

  return { creator, penalty: Math.max(...likely.map(([first]) => first?.penalty ?? 0)) };
}
