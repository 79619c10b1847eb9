/** The analysis of a TypeScript or JavaScript file. */

import { TYPESCRIPT_CODEMOD } from "../codemods/typescript/codemod.js";
import { TYPESCRIPT } from "../languages/typescript/language.js";
import type { Analyzer, FileAnalysis } from "./findings.js";
import { Passes } from "./passes.js";

const MENTIONS_UDF = /(?<!un)udf/i;

export const analyzeTypeScript: Analyzer = (path, sources, target, isEnough) => {
  const text = sources.read(path) ?? "";
  if (!/\bimport\b/.test(text)) return { udfs: [], syntaxProblem: null };
  if (MENTIONS_UDF.test(text)) return analyzeProgram(path, sources, target, isEnough);

  // The checker is slow to load, so a file with no UDF waits for a rule that it concerns.
  let analysis: FileAnalysis | undefined;
  return {
    udfs: [],
    syntaxProblem: null,
    advise(rule, stay) {
      if (!rule.typescript || !rule.concerns?.(text)) return [];
      analysis ??= analyzeProgram(path, sources, target, isEnough);
      return analysis.advise?.(rule, stay) ?? [];
    },
  };
};

const analyzeProgram: Analyzer = (path, sources, target, isEnough) => {
  const parsed = TYPESCRIPT.parse(path, sources);
  if (!parsed || "problem" in parsed) return { udfs: [], syntaxProblem: parsed?.problem ?? null };
  const names = parsed.file;
  const found = TYPESCRIPT.findUdfs(names, target);
  const passes = new Passes(TYPESCRIPT, TYPESCRIPT_CODEMOD, target);
  const { udfs, faults, hasFix } = passes.examineAll(found, isEnough);
  return {
    udfs,
    faults,
    syntaxProblem: null,
    advise: (rule, stay) =>
      rule.typescript?.({
        file: names.program.file,
        names,
        target,
        hasFix: (call) => found.some((udf) => udf.definition === call && hasFix(udf)),
        udfs: found
          .map(({ definition }) => definition)
          .filter((each) => stay({ start: each.getStart(), end: each.end })),
      }) ?? [],
  };
};
