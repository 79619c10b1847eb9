import type { Location } from "../analysis/files/document.js";
import { findingsOf, type Report, type Spot } from "./report.js";

function placeOf({ path, cell, line, column }: Spot): Location & { path: string } {
  return { path, cell, line, column };
}

/** These fields are a public interface: add to them, but never rename or drop one. */
export function formatJson(report: Report): string {
  const json = {
    files: report.files,
    udfs: report.udfs.map(({ spot, name, kind, status, reason, cause, isIgnored }) => ({
      ...placeOf(spot),
      name,
      kind,
      status,
      reason,
      cause: cause && placeOf(cause),
      ignored: isIgnored,
    })),
    messages: findingsOf(report).map(({ spot, rule, severity, message }) => ({
      ...placeOf(spot),
      rule,
      severity,
      message,
    })),
    ...report.changes,
    baseline: report.baseline,
  };
  return `${JSON.stringify(json, null, 2)}\n`;
}
