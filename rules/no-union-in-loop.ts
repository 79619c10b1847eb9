import type { Advice, Rule } from "../analysis/advice.js";
import type { AdviceFix } from "../codemods/fix.js";
import * as pythonEdits from "../codemods/python/refactorings/unions.js";
import * as typescriptEdits from "../codemods/typescript/refactorings/loops.js";
import { mayAccumulateInLoop } from "../languages/loops/scan.js";
import { assumptionsOfDelay } from "../languages/python/frames/accumulation.js";
import * as python from "../languages/python/frames/unions.js";
import * as typescript from "../languages/typescript/frames/unions.js";

const METHOD = /\.\s*union(All|ByName)?\s*\(/;
/** Without these, a `union` is that of sets. */
const FRAMES = /spark|unudf|union(All|ByName)/i;

const CURE = "Collect the DataFrames in a list, and union it by halves after the loop.";
const BY_HALVES = "Collect the DataFrames, and union them by halves";
/** Types are widened one pair at a time, so `1` may become `"1.0"` in one order and `"1"` in another. */
const SAME_TYPES = "their columns have the same types";

function pythonFixes(found: python.UnionLoop): AdviceFix[] {
  const collection = python.collectionFor(found);
  if (!collection) return [];
  const assumptions = assumptionsOfDelay(found);
  const assumed = assumptions.length > 0 ? `, assuming ${assumptions.join(", and ")}` : "";
  return [
    {
      title: `${BY_HALVES}, assuming ${[SAME_TYPES, ...assumptions].join(", and ")}`,
      safety: "unsafe",
      edits: () => pythonEdits.collectUnions(found, collection, "halves"),
    },
    {
      // It would silence the rule and gain no time, so `unudf fix` never makes it.
      title: `Collect the DataFrames, and \`reduce\` them, which plans no faster${assumed}`,
      safety: "suggestion",
      edits: () => pythonEdits.collectUnions(found, collection, "reduce"),
    },
  ];
}

export const noUnionInLoop: Rule = {
  name: "no-union-in-loop",
  description: "Union many DataFrames by halves, not one after another in a loop",
  severity: "warning",
  concerns: (code) =>
    code.includes("union") && FRAMES.test(code) && mayAccumulateInLoop(code, METHOD),

  python: ({ module }) =>
    python.unionLoopsIn(module).map((found): Advice => {
      const { attr, end } = found.steps[0].call.func;
      return {
        range: { start: end - attr.length, end },
        message: `Each \`${attr}\` in this loop plans all the earlier DataFrames again. ${CURE}`,
        fixes: pythonFixes(found),
      };
    }),

  typescript: ({ file, names }) =>
    typescript.unionLoopsIn(file, names).map((found): Advice => {
      const { call, parts } = found;
      const { end } = call.call.expression;
      const fixFor = (given: NonNullable<typeof parts>): AdviceFix => ({
        title: `${BY_HALVES}, assuming ${SAME_TYPES}`,
        safety: "unsafe",
        edits: () => typescriptEdits.collectUnions(found, given, names),
      });
      return {
        range: { start: end - call.name.length, end },
        message: `Each \`${call.name}\` in this loop copies all the earlier rows again. ${CURE}`,
        fixes: parts ? [fixFor(parts)] : [],
      };
    }),
};
