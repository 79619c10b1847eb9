/** What a rule says about code that no creator replaces, and how it would mend it. */

import type { Target } from "../compiler/target.js";
import type { PythonModule } from "../languages/python/names/project.js";
import type { UdfSite } from "../languages/python/udfs/site.js";
import type { TS } from "../languages/typescript/morph.js";
import type { Names } from "../languages/typescript/project/names.js";
import type { Range } from "../text/edits.js";
import type { AdviceFix } from "../codemods/fix.js";

export type Severity = "off" | "warning" | "error";

export interface Advice {
  /** In the file that is being checked. */
  readonly range: Range;
  readonly message: string;
  /** Alternatives, the best first. */
  readonly fixes?: readonly AdviceFix[];
}

export interface PythonFile {
  readonly module: PythonModule;
  readonly target: Target;
  /** The UDFs made in this file, but for those that a safe fix removes. */
  readonly udfs: readonly UdfSite[];
  /** Whether built-ins can replace one of those after all, as by an unsafe fix. */
  readonly hasFix: (site: UdfSite) => boolean;
}

export interface TypeScriptFile {
  readonly file: TS.SourceFile;
  readonly names: Names;
  readonly target: Target;
  /** The `udf(…)` calls of this file, but for those that a safe fix removes. */
  readonly udfs: readonly TS.CallExpression[];
  readonly hasFix: (definition: TS.CallExpression) => boolean;
}

export interface Rule {
  readonly name: string;
  readonly description: string;
  /** Where the settings don't say. */
  readonly severity: Severity;
  /** Whether any of its fixes is safe. */
  readonly hasSafeFix?: boolean;
  /**
   * A cheap scan of a file's code, for a rule that concerns files with no UDF too. Without one,
   * the rule sees the files that may define a UDF.
   */
  concerns?(code: string): boolean;
  python?(file: PythonFile): Advice[];
  typescript?(file: TypeScriptFile): Advice[];
}
