/** The analysis of a Python file or notebook. */

import { PYTHON_CODEMOD } from "../codemods/python/codemod.js";
import { hintsOf } from "../languages/python/job/hints.js";
import { PYSPARK } from "../languages/python/language.js";
import type { Analyzer } from "./findings.js";
import { Passes } from "./passes.js";

export const analyzePython: Analyzer = (path, sources, target, isEnough) => {
  const parsed = PYSPARK.parse(path, sources);
  if (!parsed || "problem" in parsed) return { udfs: [], syntaxProblem: parsed?.problem ?? null };
  const module = parsed.file;
  const sites = PYSPARK.findUdfs(module, target);
  const passes = new Passes(PYSPARK, PYTHON_CODEMOD, target);
  const { udfs, faults, hasFix } = passes.examineAll(sites, isEnough);
  const badHints = hintsOf(module).flatMap(({ comment, problem }) =>
    problem === null
      ? []
      : { message: `this hint is passed over: ${problem}`, offset: comment.start },
  );
  return {
    udfs,
    faults,
    syntaxProblem: null,
    badHints,
    advise: (rule, stay) =>
      rule.python?.({ module, target, hasFix, udfs: sites.filter((site) => stay(site.node)) }) ??
      [],
  };
};
