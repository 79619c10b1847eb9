import { Refusal } from "../../compiler/refusal.js";
import type { Target } from "../../compiler/target.js";
import { compileUdf } from "../../languages/python/compile.js";
import { openProject } from "../../languages/python/names/project.js";
import { hintsOf } from "../../languages/python/udfs/columns/hints.js";
import { findUdfs } from "../../languages/python/udfs/find.js";
import type { UdfSite } from "../../languages/python/udfs/site.js";
import { type Analyzer, examineUntil, type UdfFinding } from "../findings.js";
import { builtinsOf } from "../printing/builtins.js";
import { editsOf } from "./edits.js";
import { letterCaseDoubts } from "./letter-case.js";
import { pythonNameOf } from "./print/signatures.js";
import { checkRegistration } from "./registration.js";
import { planRewrite } from "./rewrite.js";
import { checkEscapes } from "./uses.js";

export const analyzePython: Analyzer = (path, sources, target, isEnough) => {
  const module = openProject(sources).module(path);
  if (!module || module.error) return { udfs: [], syntaxProblem: module?.error ?? null };
  const sites = findUdfs(module, target).toSorted((a, b) => a.node.start - b.node.start);
  const udfs = examineUntil(sites, (site) => examine(site, target), isEnough);
  const badHints = hintsOf(module).flatMap(({ comment, problem }) =>
    problem === null
      ? []
      : { message: `this hint is passed over: ${problem}`, offset: comment.start },
  );
  return {
    udfs,
    syntaxProblem: null,
    badHints,
    advise: (rule, stay) =>
      rule.python?.({ module, target, udfs: sites.filter((site) => stay(site.node)) }) ?? [],
  };
};

function examine(site: UdfSite, target: Target): UdfFinding {
  const range = { start: site.node.start, end: site.node.end };
  const found = { name: site.name, kind: site.kind, range };
  try {
    const creator = compileUdf(site, target);
    if (site.registration) checkRegistration(site, site.registration, target);
    const escapes = checkEscapes(site);
    const rewrite = planRewrite(site, creator);
    const doubt = site.assumption === null ? [] : [site.assumption];
    const assumptions = new Set([
      ...creator.assumptions,
      ...doubt,
      ...escapes,
      ...letterCaseDoubts(site, creator.body, target),
      ...rewrite.assumptions,
    ]);
    return {
      ...found,
      status: assumptions.size === 0 ? "safe" : "unsafe",
      reason: assumptions.size === 0 ? null : `assumes ${[...assumptions].join(", and ")}`,
      builtins: [...new Set(builtinsOf(creator.body).map(pythonNameOf))],
      edits: () => editsOf(rewrite),
    };
  } catch (error) {
    const isRefusal = error instanceof Refusal;
    const message = error instanceof Error ? error.message : String(error);
    const cause = (isRefusal ? error.place : null) ?? { path: site.module.path, ...range };
    const reason = isRefusal ? message : `internal error in unudf (${message})`;
    return { ...found, status: "none", reason, cause };
  }
}
