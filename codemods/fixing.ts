import { Refusal, refuse } from "../compiler/refusal.js";
import { editedFiles } from "./edits.js";
import type { SourceFile } from "./files/source-file.js";
import type { Workspace } from "./files/workspace.js";
import type { IsEnough, RemainingUdf, ReplaceableUdf } from "./findings.js";
import { type Problem, problemFromError, type Review, reviewFile } from "./review.js";
import type { SettingsFinder } from "./settings.js";

/** A fix that can be made, or the UDF as it stays. */
export type Attempt =
  | { readonly files: readonly SourceFile[] }
  | { readonly stays: RemainingUdf; readonly problem: Problem | null };

export function attemptFix(
  udf: ReplaceableUdf,
  path: string,
  workspace: Workspace,
  settings: SettingsFinder,
): Attempt {
  try {
    const files = editedFiles(udf.edits(), workspace);
    const excluded = files.find((file) => file.path !== path && settings.isExcluded(file.path));
    if (excluded) refuse(`its fix edits ${excluded.path}, which the settings exclude`);
    return { files };
  } catch (error) {
    const { name, kind, range } = udf;
    const isRefusal = error instanceof Refusal;
    const reason = isRefusal ? error.message : "unudf failed to write its fix";
    const cause = (isRefusal ? error.place : null) ?? { path, ...range };
    return {
      stays: { name, kind, range, status: "none", reason, cause },
      problem: isRefusal ? null : problemFromError(error, range.start),
    };
  }
}

export interface FixOptions {
  readonly unsafe: boolean;
  /** Whether a fix may leave these files. All may by default. */
  readonly accepts?: (files: readonly SourceFile[]) => boolean;
}

export interface AppliedFix {
  /** The file that defined the UDF. */
  readonly path: string;
  readonly name: string;
  readonly status: ReplaceableUdf["status"];
  readonly before: readonly SourceFile[];
  readonly after: readonly SourceFile[];
}

export interface FixedFile {
  readonly workspace: Workspace;
  readonly fixes: readonly AppliedFix[];
  /** Of the fixed text. */
  readonly review: Review;
}

/** Safe fixes come first, so that `fix --unsafe` ends where `fix` and then `fix --unsafe` do. */
function fixableIn(review: Review, unsafe: boolean): ReplaceableUdf[] {
  const findings = review.udfs.filter((udf) => !udf.suppressor).map((udf) => udf.finding);
  const replaceable = findings.filter((udf) => udf.status !== "none");
  return [
    ...replaceable.filter((udf) => udf.status === "safe"),
    ...replaceable.filter((udf) => unsafe && udf.status === "unsafe"),
  ];
}

/** Makes the first fix that can be made. If there is none, says so in the review. */
function fixOne(
  review: Review,
  workspace: Workspace,
  settings: SettingsFinder,
  options: FixOptions,
): AppliedFix | Review {
  const { path } = review.file;
  let { udfs, problems } = review;
  for (const udf of fixableIn(review, options.unsafe)) {
    const attempt = attemptFix(udf, path, workspace, settings);
    if ("stays" in attempt) {
      udfs = udfs.map((each) =>
        each.finding === udf ? { ...each, finding: attempt.stays } : each,
      );
      if (attempt.problem) problems = [...problems, attempt.problem];
    } else if (options.accepts?.(attempt.files) ?? true) {
      const before = attempt.files.flatMap((file) => workspace.open(file.path) ?? []);
      return { path, name: udf.name, status: udf.status, before, after: attempt.files };
    }
  }
  return { ...review, udfs, problems };
}

/** As `fixOne`, but compiles no further than the next UDF like the last that was fixed. */
function fixNext(
  file: SourceFile,
  last: ReplaceableUdf["status"],
  workspace: Workspace,
  settings: SettingsFinder,
  options: FixOptions,
): AppliedFix | Review {
  const own = settings.for(file.path);
  const isEnough: IsEnough = ({ status }) => status === "safe" || status === last;
  const partial = reviewFile(file, workspace, own, isEnough);
  const outcome = fixOne(partial, workspace, settings, { ...options, unsafe: last === "unsafe" });
  if ("after" in outcome) return outcome;
  return fixOne(reviewFile(file, workspace, own), workspace, settings, options);
}

/**
 * Fixes a file's UDFs in memory, one a pass, until none is left to fix. The fixes of one file
 * always count as overlapping, since they share its imports and helpers.
 */
export function fixFile(
  file: SourceFile,
  start: Workspace,
  settings: SettingsFinder,
  options: FixOptions,
): FixedFile {
  const own = settings.for(file.path);
  const first = reviewFile(file, start, own);
  const fixes: AppliedFix[] = [];
  if (own.severities["prefer-column-functions"] === "off") {
    return { workspace: start, fixes, review: first };
  }

  let workspace = start;
  let outcome = fixOne(first, workspace, settings, options);
  while (fixes.length <= 2 * first.udfs.length) {
    if (!("after" in outcome)) return { workspace, fixes, review: outcome };
    fixes.push(outcome);
    workspace = workspace.with(outcome.after);
    const fixed = workspace.open(file.path) ?? file;
    outcome = fixNext(fixed, outcome.status, workspace, settings, options);
  }
  const problems = [...first.problems, problemFromError("the fixes of this file never settle")];
  return { workspace: start, fixes: [], review: { ...first, problems } };
}
