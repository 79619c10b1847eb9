import type { Advice, Rule } from "../analysis/advice.js";
import type { AdviceFix } from "../codemods/fix.js";
import type { TextEdit } from "../text/edits.js";
import * as pythonEdits from "../codemods/python/refactorings/with-columns.js";
import * as typescriptEdits from "../codemods/typescript/refactorings/loops.js";
import { mayAccumulateInLoop } from "../languages/loops/scan.js";
import * as python from "../languages/python/frames/with-columns.js";
import * as typescript from "../languages/typescript/frames/with-columns.js";

const METHOD = /\.\s*withColumn\s*\(/;
const REDUCTION = /\breduce\(\s*\(?lambda (\w+), *\w+:[\s(]*\1\s*\.withColumn\(/;

const PROBLEM = "Each `withColumn` in this loop plans the whole query again.";
const CURES: Readonly<Record<python.Verdict["kind"], string>> = {
  independent: "Add the columns with one `withColumns`.",
  entangled: "Collect the Columns, and add them with one `withColumns` after the loop.",
  "one-column": "Every round sets the same column: build its Column in the loop, and add it once.",
  chained:
    "A step reads an earlier step's column: keep the Columns in variables, and add them with one `withColumns`.",
};

function fixWith(assumptions: readonly string[], edits: () => TextEdit[]): AdviceFix {
  const title = "Add the columns with one `withColumns`";
  if (assumptions.length === 0) return { title, safety: "safe", edits };
  return { title: `${title}, assuming ${assumptions.join(", and ")}`, safety: "unsafe", edits };
}

/** Spark Connect refuses an empty `withColumns`. A safe fix tests for that where it may arise. */
function withConnect(assumptions: readonly string[]): string[] {
  return assumptions.length > 0 ? [...assumptions, "on Spark Connect the loop sets a column"] : [];
}

export const noWithColumnInLoop: Rule = {
  name: "no-with-column-in-loop",
  description: "Add many columns with one `withColumns`, not with `withColumn` in a loop",
  severity: "warning",
  hasSafeFix: true,
  concerns: (code) =>
    code.includes("withColumn") && (mayAccumulateInLoop(code, METHOD) || REDUCTION.test(code)),

  python: ({ module }) =>
    python.columnLoopsIn(module).map((found): Advice => {
      const { verdict, steps } = found;
      const { end } = steps[0].call.func;
      const edits = (): TextEdit[] => pythonEdits.mergeSteps(found);
      return {
        range: { start: end - "withColumn".length, end },
        message: `${PROBLEM} ${CURES[verdict.kind]}`,
        fixes:
          verdict.kind === "independent" ? [fixWith(withConnect(verdict.assumptions), edits)] : [],
      };
    }),

  typescript: ({ file, names }) =>
    typescript.columnLoopsIn(file, names).map((found): Advice => {
      const { end } = found.calls[0].call.expression;
      // An object lists the keys that are integers first.
      const assumptions = [
        "no column is set twice, or read after it is set",
        "no name is a number",
      ];
      const edits = (): TextEdit[] => typescriptEdits.mergeSteps(found, names);
      return {
        range: { start: end - "withColumn".length, end },
        message: `Each \`withColumn\` in this loop goes over all the columns again. ${CURES[found.verdict]}`,
        fixes: found.verdict === "independent" ? [fixWith(assumptions, edits)] : [],
      };
    }),
};
