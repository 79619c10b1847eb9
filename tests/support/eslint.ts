import { ESLint, type Linter } from "eslint";
import { loadAnalyzer } from "../../analysis/analyzers.js";
import unudf from "../../rules/index.js";
import type { Folder } from "./folder.js";

/** Runs ESLint in a folder with the recommended configuration, and gives what it still reports. */
export async function eslint(
  folder: Folder,
  { fix = false, rules = {} }: { fix?: boolean; rules?: Linter.RulesRecord } = {},
): Promise<Linter.LintMessage[]> {
  // Jest can't `require` an ES module, as the plugin does under Node.
  await Promise.all([loadAnalyzer("python"), loadAnalyzer("typescript")]);
  const overrideConfig = [...unudf.configs.recommended, { rules }];
  const linter = new ESLint({ cwd: folder.path, fix, overrideConfigFile: true, overrideConfig });
  const results = await linter.lintFiles(["."]);
  await ESLint.outputFixes(results);
  return results.flatMap((result) => result.messages);
}
