/** The analysis of a TypeScript or JavaScript file. */

import { Refusal } from "../compiler/refusal.js";
import { functionNameOf } from "../engine/builtins/registry.js";
import { UdfCompiler } from "../languages/typescript/compile.js";
import { type TS, ts } from "../languages/typescript/morph.js";
import { Names } from "../languages/typescript/project/names.js";
import { loadProgram } from "../languages/typescript/project/program.js";
import { unexplainedUses } from "../languages/typescript/project/occurrences.js";
import type { Sources } from "../languages/sources.js";
import { placeOf } from "../languages/typescript/syntax.js";
import { definitionsIn, labelOf } from "../languages/typescript/udfs/definitions.js";
import { type Analyzer, examineUntil, type FileAnalysis, type UdfFinding } from "./findings.js";
import { builtinsOf } from "../codemods/printing/builtins.js";
import { editsFor } from "../codemods/typescript/edit/fix.js";
import { sourceOf } from "../codemods/typescript/edit/placing.js";
import { checkPrintable } from "../codemods/typescript/print/creator.js";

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
  const program = loadProgram(path, sources);
  const [error] = program.syntaxErrors;
  if (error) {
    const message = ts.flattenDiagnosticMessageText(error.messageText, " ");
    return { udfs: [], syntaxProblem: { message, offset: error.start } };
  }
  const names = new Names(program);
  const compiler = new UdfCompiler(names, target);
  const definitions = definitionsIn(program.file, names).toSorted((a, b) => a.pos - b.pos);
  const udfs = examineUntil(
    definitions,
    (each) => findingFor(each, compiler, names, sources),
    isEnough,
  );
  return {
    udfs,
    syntaxProblem: null,
    advise(rule, stay) {
      const staying = definitions.filter((each) => stay({ start: each.getStart(), end: each.end }));
      return (
        rule.typescript?.({ file: program.file, names, compiler, target, udfs: staying }) ?? []
      );
    },
  };
};

function findingFor(
  definition: TS.CallExpression,
  compiler: UdfCompiler,
  names: Names,
  sources: Sources,
): UdfFinding {
  const range = { start: definition.getStart(), end: definition.end };
  const found = { name: labelOf(definition, names), kind: "plain", range } as const;
  try {
    const result = compiler.compile(definition);
    if (result instanceof Refusal) throw result;
    checkPrintable(sourceOf(result));
    const { body } = result.creator;
    const unexplained = unexplainedUses(found.name, placeOf(definition).path, sources);
    const assumptions = [...result.creator.assumptions, ...unexplained];
    return {
      ...found,
      status: assumptions.length > 0 ? "unsafe" : "safe",
      reason: assumptions.length > 0 ? `assumes ${assumptions.join(", and ")}` : null,
      builtins: builtinsOf(body).map((name) => functionNameOf(name) ?? name),
      body: placeOf(result.body),
      edits: () => editsFor(result, names),
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return {
      ...found,
      status: "none",
      reason: error.message,
      cause: error.place ?? placeOf(definition),
    };
  }
}
