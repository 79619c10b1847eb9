import type { Document, Location } from "../analysis/files/document.js";
import type { Workspace } from "../analysis/files/workspace.js";
import type { UdfFinding } from "../analysis/findings.js";
import type { UdfKind } from "../languages/language.js";
import type { Range } from "../text/edits.js";
import { fixesOfUdf, messageFor, messageText, ruleFor } from "../analysis/messages.js";
import { adviceIn, type Review } from "../analysis/review.js";
import type { Settings } from "../analysis/settings.js";
import { type SavedFinding, type SavedPlaces } from "./saved-places.js";
import { subjectAt, WHOLE_FILE } from "./subjects.js";
import { displayPath } from "./terminal.js";

/** A place, with what a code frame needs to show it. */
export interface Spot extends Location {
  readonly path: string;
  readonly sourceLine: string;
  readonly length: number;
}

export interface UdfEntry {
  readonly spot: Spot;
  readonly name: string;
  readonly kind: UdfKind;
  readonly status: UdfFinding["status"];
  readonly reason: string | null;
  /** The construct that makes it stay. */
  readonly cause: Spot | null;
  readonly isIgnored: boolean;
}

export interface MessageEntry {
  readonly spot: Spot;
  readonly rule: string;
  /** A note tells why a UDF stays, and is no finding. */
  readonly severity: "error" | "warning" | "note";
  readonly message: string;
  readonly cause: Spot | null;
  /** A problem with the file takes one line. */
  readonly hasFrame: boolean;
  /** What a baseline knows it by. */
  readonly subject: string;
  /** Only for the formats that need it. */
  readonly saved?: SavedFinding;
}

/** What is kept of a file's review. It holds on to no tree and no text. */
export interface FileReport {
  readonly udfs: readonly UdfEntry[];
  readonly messages: readonly MessageEntry[];
}

export interface FixEntry {
  readonly path: string;
  readonly name: string;
  readonly status: "safe" | "unsafe";
}

export interface Changes {
  readonly fixed: readonly FixEntry[];
  /** The fixes of rules that rewrite no UDF. */
  readonly otherFixes: readonly (Omit<FixEntry, "name"> & { readonly rule: string })[];
  readonly changedFiles: readonly string[];
  /** Set where the changes were printed, not written. */
  readonly diff: string | null;
}

export interface BaselineCounts {
  /** The findings that are left out of the report. */
  readonly known: number;
  /** Those that the baseline lists for the checked paths, and that are no longer found. */
  readonly gone: number;
}

export interface Report extends FileReport {
  readonly files: number;
  /** Null for `check`. */
  readonly changes: Changes | null;
  readonly baseline?: BaselineCounts;
}

function spotAt(path: string, document: Document, range: Range, cwd: string): Spot {
  return {
    path: displayPath(path, cwd),
    ...document.locate(range.start),
    // A slice would keep the whole text alive.
    sourceLine: structuredClone(document.lineAt(range.start)),
    length: range.end - range.start,
  };
}

export function reportFile(
  review: Review,
  workspace: Workspace,
  settings: Settings,
  cwd: string,
  places?: SavedPlaces,
): FileReport {
  const { file } = review;
  const advised = adviceIn(review, settings);
  const spotOf = (range: Range): Spot => spotAt(file.path, file.document, range, cwd);
  const causeOf = (udf: UdfFinding): Spot | null => {
    if (udf.status !== "none") return null;
    const holder = udf.cause.path === file.path ? file : workspace.open(udf.cause.path);
    return holder && spotAt(holder.path, holder.document, udf.cause, cwd);
  };

  const udfs: UdfEntry[] = [];
  const problems = [...review.problems, ...advised.problems];
  const messages = problems.map(({ rule, message, offset }): MessageEntry => {
    const range = { start: offset, end: offset };
    return {
      spot: { ...spotOf(range), sourceLine: "" },
      rule,
      severity: "error",
      message,
      cause: null,
      hasFrame: false,
      subject: WHOLE_FILE,
      saved: places?.describe(range),
    };
  });
  for (const { finding, suppressor } of review.udfs) {
    const { name, kind, status, reason } = finding;
    const [spot, cause] = [spotOf(finding.range), causeOf(finding)];
    udfs.push({ spot, name, kind, status, reason, cause, isIgnored: suppressor !== null });

    const rule = ruleFor(finding);
    const level = settings.severities[rule] ?? "off";
    if (suppressor || (level === "off" && status !== "none")) continue;
    const message = messageText(messageFor(finding));
    const severity = level === "off" ? "note" : level;
    const subject = subjectAt(finding.range, review);
    const fault = finding.status === "none" ? finding.cause : null;
    const saved = places?.describe(finding.range, fixesOfUdf(finding), fault);
    messages.push({ spot, rule, severity, message, cause, hasFrame: true, subject, saved });
  }
  for (const { rule, range, message, fixes } of advised.advice) {
    messages.push({
      spot: spotOf(range),
      rule,
      severity: settings.severities[rule] === "error" ? "error" : "warning",
      message,
      cause: null,
      hasFrame: true,
      subject: subjectAt(range, review),
      saved: places?.describe(range, fixes),
    });
  }
  return { udfs, messages: messages.sort((a, b) => compareSpots(a.spot, b.spot)) };
}

function compareSpots(a: Spot, b: Spot): number {
  return (a.cell ?? 0) - (b.cell ?? 0) || a.line - b.line || a.column - b.column;
}

export function findingsOf(report: FileReport): MessageEntry[] {
  return report.messages.filter((message) => message.severity !== "note");
}
