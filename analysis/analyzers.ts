import { createRequire } from "node:module";
import type { Language } from "../text/file-kinds.js";
import type { Analyzer } from "./findings.js";
import type * as Python from "./python.js";
import type * as TypeScript from "./typescript.js";

// Each is loaded on first use: ts-morph takes longer to load than most Python runs take in all.
let python: typeof Python | undefined;
let typescript: typeof TypeScript | undefined;

/** For callers that can wait. Loaders that compile TypeScript as it runs need this way. */
export async function loadAnalyzer(language: Language): Promise<void> {
  if (language === "python") python ??= await import("./python.js");
  else typescript ??= await import("./typescript.js");
}

/** An ESLint rule can't wait, so this falls back on Node's `require` of an ES module. */
export function analyzerFor(language: Language): Analyzer {
  const require = createRequire(import.meta.url);
  if (language === "python") {
    python ??= require("./python.js") as typeof Python;
    return python.analyzePython;
  }
  typescript ??= require("./typescript.js") as typeof TypeScript;
  return typescript.analyzeTypeScript;
}
