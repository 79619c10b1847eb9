/** Inference spares lowerings, and rules out only what lowering would. */

import { describe, expect, test } from "@jest/globals";
import { observing } from "../../compiler/observer.js";
import { orRefusal } from "../../compiler/refusal.js";
import { DEFAULT_TARGET } from "../../compiler/target.js";
import { udfAt } from "../../languages/typescript/language.js";
import { Names } from "../../languages/typescript/project/names.js";
import { loadProgram } from "../../languages/typescript/project/program.js";
import { definitionsIn } from "../../languages/typescript/udfs/definitions.js";
import { compileUdf } from "../../languages/python/compile.js";
import { siteOf } from "../python/comparison.js";
import { faultsIn, Steps } from "../support/invariants.js";

function stepsOf(lambda: string, returns: string, lowersAll = false): Steps {
  const columns = /^lambda a, b/.test(lambda) ? "a int, b int" : "a int";
  const site = siteOf({ source: `import math\n${lambda}`, columns, returns, hinted: false });
  const steps = new Steps(lowersAll);
  observing(steps, () => orRefusal(() => compileUdf(site, DEFAULT_TARGET)));
  return steps;
}

test.each([
  ["lambda a, b: a + b", "double", 12],
  ["lambda a, b: a + b", "bigint", 11],
  ["lambda a, b: a + b", "string", 28],
  ["lambda a: a.strip().lower() if a else None", "string", 1],
  ["lambda a: a is not None and a > 5", "boolean", 4],
])("%s as %s is lowered %d times", (lambda, returns, count) => {
  expect(stepsOf(lambda, returns).scenarios.length).toBe(count);
});

describe("lowering agrees with each prediction", () => {
  const binary = "+ - * / // % ** & | ^ << < >= in"
    .split(" ")
    .map((op) => `lambda a, b: a ${op} b`);
  const functions =
    "len abs int float round math.sqrt math.exp math.log math.sin math.cos math.tan math.radians";
  const unary = [
    ...functions.split(" ").map((name) => `${name}(a)`),
    ...["a", "-a", "~a", "a[0]", "a[1:]", "a['k']", "a.year", "a.get('k')", "a.split(',') + 1"],
    ...["a.lower() if a else a", "a or 0", "(a or 0) + 1", "not a or a.title().startswith('A')"],
  ].map((body) => `lambda a: ${body}`);

  test.each([...binary, "lambda a, b: a[b]", ...unary])("%s", (lambda) => {
    for (const returns of ["string", "double", "int", "boolean"])
      expect(faultsIn(stepsOf(lambda, returns, true))).toEqual([]);
  });

  test.each(["s.trim().toUpperCase()", "s === null ? null : s.toFixed(1)", "s && s.join('')"])(
    "%s in TypeScript",
    (body) => {
      const text = `import { udf } from "unudf/engine";\nudf((s) => ${body}, "string")("s").alias("r");`;
      const path = "/project/job.ts";
      const read = (each: string) => (each === path ? text : null);
      const program = loadProgram(path, { read, projectFiles: () => [path] });
      const [names, steps] = [new Names(program), new Steps(true)];
      const [definition] = definitionsIn(program.file, names);
      observing(steps, () => orRefusal(udfAt(definition, names, DEFAULT_TARGET).compile));
      expect(steps.predictions.length).toBeGreaterThan(0);
      expect(faultsIn(steps)).toEqual([]);
    },
  );
});

test.each([
  "lambda a: a.lower() if isinstance(a, str) else 'n'",
  "lambda a: 'n' if a != 'x' else a.lower()",
  "lambda a: a.lower() if a is None else 'n'",
])("nothing is ruled out by an operation that may not be reached: %s", (lambda) => {
  const kinds = stepsOf(lambda, "string").scenarios.map(({ inputs }) => inputs[0].type.kind);
  expect(kinds).toEqual(expect.arrayContaining(["string", "double", "date", "array", "map"]));
});
