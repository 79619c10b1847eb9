import type { Creator } from "../compiler/creator.js";
import { compilingAnew, cacheCounts } from "../compiler/cache/cache.js";
import { orRefusal, Refusal, refuse } from "../compiler/refusal.js";
import { isAtLeast, type Target } from "../compiler/target.js";
import { compileUdf } from "../languages/python/compile.js";
import { openProject, placeOf } from "../languages/python/names/project.js";
import { hintsOf } from "../languages/python/job/hints.js";
import { unexplainedUses } from "../languages/python/occurrences/udf.js";
import { findUdfs } from "../languages/python/udfs/find.js";
import type { UdfSite } from "../languages/python/udfs/site.js";
import { type Analyzer, examineUntil, type UdfFinding } from "./findings.js";
import type { TextEdit } from "../text/edits.js";
import { builtinsOf } from "../codemods/printing/builtins.js";
import { editsOf } from "../codemods/python/edits.js";
import { closeHazards, SPARK_HAZARDS } from "../job/hazards/passes.js";
import { surroundingsOf } from "../languages/python/job/surroundings.js";
import { pythonNameOf } from "../codemods/python/print/signatures.js";
import { checkRegisteredName, checkSqlFunction } from "../codemods/python/registration.js";
import { planRewrite } from "../codemods/python/rewrite.js";
import { planInlining } from "../codemods/python/sql-inlining.js";
import { checkEscapes } from "../codemods/python/uses.js";

export const analyzePython: Analyzer = (path, sources, target, isEnough) => {
  const module = openProject(sources).module(path);
  if (!module || module.error) return { udfs: [], syntaxProblem: module?.error ?? null };
  const sites = findUdfs(module, target).toSorted((a, b) => a.node.start - b.node.start);
  const udfs = examineUntil(sites, (site) => examineOrRecall(site, target), isEnough);
  const badHints = hintsOf(module).flatMap(({ comment, problem }) =>
    problem === null
      ? []
      : { message: `this hint is passed over: ${problem}`, offset: comment.start },
  );
  const hasFix = (site: UdfSite): boolean => udfs[sites.indexOf(site)]?.status !== "none";
  return {
    udfs,
    syntaxProblem: null,
    badHints,
    advise: (rule, stay) =>
      rule.python?.({ module, target, hasFix, udfs: sites.filter((site) => stay(site.node)) }) ??
      [],
  };
};

interface Plan {
  readonly assumptions: readonly string[];
  readonly edits: () => TextEdit[];
}

function withNewerSpark({ message, place }: Refusal): Refusal {
  return new Refusal(`${message}. With --spark 4.0 it may become a function written in SQL`, place);
}

/** A registered UDF becomes a function written in SQL where that is safe, and else is inlined. */
function planFix(site: UdfSite, creator: Creator, target: Target): Plan {
  const { registration } = site;
  const asFunction = (): Plan => {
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

/** A creator from memory tells the status, but its comments are those of an earlier text. */
function examineOrRecall(site: UdfSite, target: Target): UdfFinding {
  const { hits } = cacheCounts;
  const udf = examine(site, target);
  if (udf.status === "none" || cacheCounts.hits === hits) return udf;
  const edits = (): readonly TextEdit[] => {
    const fresh = compilingAnew(
      () => true,
      () => examine(site, target),
    );
    return fresh.status === "none" ? refuse(fresh.reason, fresh.cause) : fresh.edits();
  };
  return { ...udf, edits };
}

function examine(site: UdfSite, target: Target): UdfFinding {
  const range = { start: site.node.start, end: site.node.end };
  const found = { name: site.name, kind: site.kind, range };
  try {
    const compiled = compileUdf(site, target);
    if (site.registration) checkRegisteredName(site, site.registration);
    const escapes = checkEscapes(site);
    const creator = closeHazards(SPARK_HAZARDS, compiled, surroundingsOf(site, compiled, target));
    const plan = planFix(site, creator, target);
    const doubt = site.assumption === null ? [] : [site.assumption];
    const assumptions = new Set([
      ...creator.assumptions,
      ...doubt,
      ...escapes,
      ...unexplainedUses(site),
      ...plan.assumptions,
    ]);
    return {
      ...found,
      status: assumptions.size === 0 ? "safe" : "unsafe",
      reason: assumptions.size === 0 ? null : `assumes ${[...assumptions].join(", and ")}`,
      builtins: [...new Set(builtinsOf(creator.body).map(pythonNameOf))],
      body: placeOf(site.plainFunction?.node ?? site.function ?? site.node),
      edits: plan.edits,
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const cause = error.place ?? { path: site.module.path, ...range };
    return { ...found, status: "none", reason: error.message, cause };
  }
}
