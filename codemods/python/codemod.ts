import type { Creator } from "../../compiler/creator.js";
import { orRefusal, Refusal } from "../../compiler/refusal.js";
import { isAtLeast, type Target } from "../../compiler/target.js";
import { unexplainedUses } from "../../languages/python/occurrences/udf.js";
import type { UdfSite } from "../../languages/python/udfs/site.js";
import type { Codemod, FixPlan } from "../codemod.js";
import { editsOf } from "./edits.js";
import { pythonNameOf } from "./print/signatures.js";
import { checkRegisteredName, checkSqlFunction } from "./registration.js";
import { planRewrite } from "./rewrite.js";
import { planInlining } from "./sql-inlining.js";
import { checkEscapes } from "./uses.js";

export const PYTHON_CODEMOD: Codemod<UdfSite> = {
  plan(site, creator, target) {
    if (site.registration) checkRegisteredName(site, site.registration);
    const escapes = checkEscapes(site);
    const { assumptions, edits } = planFix(site, creator, target);
    const own = site.assumption === null ? [] : [site.assumption];
    return { assumptions: [...own, ...escapes, ...unexplainedUses(site), ...assumptions], edits };
  },
  spell: pythonNameOf,
};

function withNewerSpark({ message, place }: Refusal): Refusal {
  return new Refusal(`${message}. With --spark 4.0 it may become a function written in SQL`, place);
}

/** A registered UDF becomes a function written in SQL where that is safe, and else is inlined. */
function planFix(site: UdfSite, creator: Creator, target: Target): FixPlan {
  const { registration } = site;
  const asFunction = (): FixPlan => {
    if (registration) checkSqlFunction(registration, target);
    const rewrite = planRewrite(site, creator);
    return { assumptions: rewrite.assumptions, edits: () => editsOf(rewrite.print()) };
  };
  if (!registration?.sqlCalls.length) return asFunction();

  const first = orRefusal(asFunction);
  if (!(first instanceof Refusal) && first.assumptions.length === 0) return first;
  const inlined = orRefusal(() => planInlining(site, registration, creator));
  if (!(inlined instanceof Refusal)) return { assumptions: [], edits: inlined };
  if (first instanceof Refusal)
    throw isAtLeast(target.spark, "4.0") ? first : withNewerSpark(inlined);
  return first;
}
