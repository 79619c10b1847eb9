/** Loads the very jobs that the fixtures test, before and after the fix. */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import ts from "typescript";
import * as engine from "../engine/index.js";

export type Job = (frame: engine.DataFrame) => engine.DataFrame;

const FOLDER = "fixtures/typescript/seeds";

export function loadJob(name: string, side: "before" | "after"): Job {
  const [main = "", ...others] = readFileSync(`${FOLDER}/${name}.${side}.ts`, "utf8").split(
    /^\/\/: file (\w+)\.ts$/m,
  );
  const load = (source: string): unknown => {
    const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2023 };
    const exports = {};
    const require = (specifier: string): unknown => {
      if (specifier === "unudf/engine") return engine;
      const position = others.findIndex((each) => specifier === `./${each}.js`);
      return position < 0
        ? createRequire(import.meta.url)(specifier)
        : load(others[position + 1] ?? "");
    };
    const run = compileFunction(ts.transpileModule(source, { compilerOptions }).outputText, [
      "exports",
      "require",
    ]);
    Reflect.apply(run, undefined, [exports, require]);
    return exports;
  };
  return (load(main) as { transform: Job }).transform;
}
