/** One file's review, as one list of what an editor shows and offers. */

import type { AdviceFix } from "../codemods/fix.js";
import type { SourceFile } from "../analysis/files/source-file.js";
import type { Workspace } from "../analysis/files/workspace.js";
import type { RemainingUdf } from "../analysis/findings.js";
import type { Range } from "../text/edits.js";
import { fixesOfUdf, messageFor, messageText, ruleFor } from "../analysis/messages.js";
import { adviceIn, type Problem, type Review, reviewFile } from "../analysis/review.js";
import { mayConcern } from "../analysis/scan.js";
import { type Settings, SettingsError, type SettingsFinder } from "../analysis/settings.js";
import { RULES } from "../rules/catalog.js";

export interface Finding {
  readonly rule: string;
  readonly range: Range;
  /** A note tells why a UDF stays. It shows in a hover alone. */
  readonly severity: "error" | "warning" | "note";
  readonly message: string;
  readonly cause: RemainingUdf["cause"] | null;
  /** The safe ones first. */
  readonly fixes: readonly AdviceFix[];
  readonly isOfUdf: boolean;
}

export interface Examination {
  readonly findings: readonly Finding[];
  readonly problems: readonly (Omit<Problem, "rule"> & { readonly rule: string })[];
  /** Whether a syntax error kept the file from being checked. */
  readonly isHalfTyped: boolean;
}

const NOTHING: Examination = { findings: [], problems: [], isHalfTyped: false };
const SAFETIES: readonly AdviceFix["safety"][] = ["safe", "unsafe", "suggestion"];

function udfsIn({ udfs }: Review, { severities }: Settings): Finding[] {
  return udfs.flatMap(({ finding: udf, suppressor }): Finding[] => {
    const rule = ruleFor(udf);
    const level = severities[rule] ?? "off";
    if (suppressor || (level === "off" && udf.status !== "none")) return [];
    return [
      {
        rule,
        range: udf.range,
        severity: level === "off" ? "note" : level,
        message: messageText(messageFor(udf)),
        cause: udf.status === "none" ? udf.cause : null,
        fixes: fixesOfUdf(udf),
        isOfUdf: true,
      },
    ];
  });
}

function examineWith(file: SourceFile, workspace: Workspace, settings: Settings): Examination {
  const review = reviewFile(file, workspace, settings);
  const advised = adviceIn(review, settings);
  const advice = advised.advice.map(({ rule, range, message, fixes = [] }): Finding => ({
    rule,
    range: { start: range.start, end: range.end },
    severity: settings.severities[rule] === "error" ? "error" : "warning",
    message,
    cause: null,
    fixes: fixes.toSorted((a, b) => SAFETIES.indexOf(a.safety) - SAFETIES.indexOf(b.safety)),
    isOfUdf: false,
  }));
  const findings = [...udfsIn(review, settings), ...advice];
  return {
    findings: findings.sort((a, b) => a.range.start - b.range.start),
    problems: [...review.problems, ...advised.problems],
    isHalfTyped: review.isUnchecked === true && review.problems[0]?.rule === "syntax-error",
  };
}

/** The fixes can be asked for their edits until the next analysis. */
export function examine(
  file: SourceFile,
  workspace: Workspace,
  finder: SettingsFinder,
): Examination {
  try {
    const settings = finder.for(file.path);
    const isSkipped = /\.d\.[cm]?ts$/.test(file.path) || finder.isExcluded(file.path);
    if (isSkipped || !mayConcern(file, settings.rules, workspace)) return NOTHING;
    return examineWith(file, workspace, settings);
  } catch (error) {
    if (!(error instanceof SettingsError)) throw error;
    const problem = { rule: "settings", message: error.message, offset: 0 };
    return mayConcern(file, RULES) ? { ...NOTHING, problems: [problem] } : NOTHING;
  }
}
