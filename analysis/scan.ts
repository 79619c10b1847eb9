import { mayUseWrapper } from "../languages/python/udfs/wrapper-names.js";
import type { Rule } from "./advice.js";
import { isPythonSource } from "../text/file-kinds.js";
import type { Skimmed } from "./files/source-file.js";
import type { Workspace } from "./files/workspace.js";

const UDF = /udf|udtf|UserDefinedFunction|registerFunction/i;

/** A scan that is far cheaper than a parse. Most files of a project fail it, and are skipped. */
function mayDefineUdf(file: Skimmed): boolean {
  return !file.isReadable || UDF.test(file.roughCode);
}

/**
 * Whether the file is worth a parse, for its UDFs or for one of these rules. In a workspace, the
 * names under which other files pass `udf` on count too.
 */
export function mayConcern(file: Skimmed, rules: readonly Rule[], workspace?: Workspace): boolean {
  const { path, roughCode } = file;
  if (mayDefineUdf(file) || rules.some((rule) => rule.concerns?.(roughCode))) return true;
  const isPython = isPythonSource(path);
  return (
    isPython && workspace !== undefined && mayUseWrapper(workspace.asSources(), path, roughCode)
  );
}
