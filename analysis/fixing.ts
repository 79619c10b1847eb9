import { Refusal, refuse } from "../compiler/refusal.js";
import { editedFiles } from "./edits.js";
import type { SourceFile } from "./files/source-file.js";
import type { Workspace } from "./files/workspace.js";
import type { IsEnough, RemainingUdf, ReplaceableUdf } from "./findings.js";
import { ruleFor } from "./messages.js";
import { adviceIn, type Problem, problemFromError, type Review, reviewFile } from "./review.js";
import type { SettingsFinder } from "./settings.js";

/** A fix that can be made, or the UDF as it stays. */
export type Attempt =
  | { readonly files: readonly SourceFile[] }
  | { readonly stays: RemainingUdf; readonly problem: Problem | null };

/** The files as a fix leaves them, or what was thrown: a Refusal, or else a fault of ours. */
export function attemptEdits(
  fix: Pick<ReplaceableUdf, "edits">,
  path: string,
  workspace: Workspace,
  settings: SettingsFinder,
): { readonly files: readonly SourceFile[] } | { readonly error: unknown } {
  try {
    const files = editedFiles(fix.edits(), workspace);
    const excluded = files.find((file) => file.path !== path && settings.isExcluded(file.path));
    if (excluded) refuse(`its fix edits ${excluded.path}, which the settings exclude`);
    return { files };
  } catch (error) {
    return { error };
  }
}

export function attemptFix(
  udf: ReplaceableUdf,
  path: string,
  workspace: Workspace,
  settings: SettingsFinder,
): Attempt {
  const attempt = attemptEdits(udf, path, workspace, settings);
  if ("files" in attempt) return attempt;
  const { error } = attempt;
  const { name, kind, range } = udf;
  const isRefusal = error instanceof Refusal;
  const reason = isRefusal ? error.message : "unudf failed to write its fix";
  const cause = (isRefusal ? error.place : null) ?? { path, ...range };
  return {
    stays: { name, kind, range, status: "none", reason, cause },
    problem: isRefusal ? null : problemFromError(error, range.start),
  };
}

export interface FixOptions {
  readonly unsafe: boolean;
  /** Leaves the fixes of advice unmade. */
  readonly udfsOnly?: boolean;
  /** Whether a fix may leave these files. All may by default. */
  readonly accepts?: (files: readonly SourceFile[]) => boolean;
}

export interface AppliedFix {
  /** The file that the finding was in. */
  readonly path: string;
  readonly rule: string;
  /** The UDF that was rewritten. Null for a fix of advice. */
  readonly name: string | null;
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

function changeTo(
  after: readonly SourceFile[],
  workspace: Workspace,
): Pick<AppliedFix, "before" | "after"> {
  return { before: after.flatMap((file) => workspace.open(file.path) ?? []), after };
}

/** Makes the first fix of a UDF that can be made. If there is none, says so in the review. */
function fixOne(
  review: Review,
  workspace: Workspace,
  settings: SettingsFinder,
  options: FixOptions,
): AppliedFix | Review {
  const { path } = review.file;
  if (settings.for(path).severities["prefer-column-functions"] === "off") return review;
  let { udfs, problems } = review;
  for (const udf of fixableIn(review, options.unsafe)) {
    const attempt = attemptFix(udf, path, workspace, settings);
    if ("stays" in attempt) {
      udfs = udfs.map((each) =>
        each.finding === udf ? { ...each, finding: attempt.stays } : each,
      );
      if (attempt.problem) problems = [...problems, attempt.problem];
    } else if (options.accepts?.(attempt.files) ?? true) {
      const { name, status } = udf;
      return { path, rule: ruleFor(udf), name, status, ...changeTo(attempt.files, workspace) };
    }
  }
  return { ...review, udfs, problems };
}

/** As `fixOne`, for advice. It comes second, since a UDF's fix makes the advice on it needless. */
function followAdvice(
  review: Review,
  workspace: Workspace,
  settings: SettingsFinder,
  options: FixOptions,
): AppliedFix | Review {
  const { path } = review.file;
  const { advice } = adviceIn(review, settings.for(path));
  const problems = [...review.problems];
  for (const status of options.unsafe ? (["safe", "unsafe"] as const) : (["safe"] as const)) {
    for (const { rule, range, fixes } of advice) {
      const fix = fixes?.find(({ safety }) => safety === status);
      if (!fix) continue;
      const attempt = attemptEdits(fix, path, workspace, settings);
      if ("files" in attempt) {
        if (options.accepts?.(attempt.files) === false) continue;
        return { path, rule, name: null, status, ...changeTo(attempt.files, workspace) };
      }
      if (attempt.error instanceof Refusal) continue;
      problems.push(problemFromError(attempt.error, range.start));
    }
  }
  return { ...review, problems };
}

function fixAny(
  review: Review,
  workspace: Workspace,
  settings: SettingsFinder,
  options: FixOptions,
): AppliedFix | Review {
  const outcome = fixOne(review, workspace, settings, options);
  if ("after" in outcome || options.udfsOnly) return outcome;
  return followAdvice(outcome, workspace, settings, options);
}

/** As `fixAny`, but compiles no further than the next UDF like the last that was fixed. */
function fixNext(
  file: SourceFile,
  last: AppliedFix,
  workspace: Workspace,
  settings: SettingsFinder,
  options: FixOptions,
): AppliedFix | Review {
  const own = settings.for(file.path);
  if (last.name !== null) {
    const isEnough: IsEnough = ({ status }) => status === "safe" || status === last.status;
    const partial = reviewFile(file, workspace, own, isEnough);
    const unsafe = last.status === "unsafe";
    const outcome = fixOne(partial, workspace, settings, { ...options, unsafe });
    if ("after" in outcome) return outcome;
  }
  return fixAny(reviewFile(file, workspace, own), workspace, settings, options);
}

/**
 * Fixes a file in memory, one finding a pass, until none is left to fix. The fixes of one file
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
  // A fix may lay bare another finding, but not without end.
  const isSettling = (): boolean =>
    fixes.length <= 2 * first.udfs.length ||
    fixes.length <= 2 * (first.udfs.length + adviceIn(first, own).advice.length);

  let workspace = start;
  let outcome = fixAny(first, workspace, settings, options);
  while (isSettling()) {
    if (!("after" in outcome)) return { workspace, fixes, review: outcome };
    fixes.push(outcome);
    workspace = workspace.with(outcome.after);
    const fixed = workspace.open(file.path) ?? file;
    outcome = fixNext(fixed, outcome, workspace, settings, options);
  }
  const problems = [...first.problems, problemFromError("the fixes of this file never settle")];
  return { workspace: start, fixes: [], review: { ...first, problems } };
}
