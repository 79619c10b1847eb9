/** What a rule says about code that no creator replaces, and how it would mend it. */

import type { Target } from "../compiler/target.js";
import type { PythonModule } from "../languages/python/names/project.js";
import type { UdfSite } from "../languages/python/udfs/site.js";
import type { UdfCompiler } from "../languages/typescript/compile.js";
import type { TS } from "../languages/typescript/morph.js";
import type { Names } from "../languages/typescript/project/names.js";
import type { Range, TextEdit } from "./findings.js";
import type { Severity } from "./messages.js";

export interface AdviceFix {
  /** An order, as an editor's menu shows it. For an unsafe fix it also says what is assumed. */
  readonly title: string;
  /**
   * `safe` keeps every result, and `unudf fix` makes it. `unsafe` keeps them under an assumption,
   * and needs `--unsafe`. A `suggestion` is meant to change results, so only a person picks it.
   */
  readonly safety: "safe" | "unsafe" | "suggestion";
  /** Edits that don't overlap, after which the advice is gone. It may throw a Refusal. */
  edits(): readonly TextEdit[];
}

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
  readonly compiler: UdfCompiler;
  readonly target: Target;
  /** The `udf(…)` calls of this file, but for those that a safe fix removes. */
  readonly udfs: readonly TS.CallExpression[];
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
