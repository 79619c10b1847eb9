/** Workflow commands, which GitHub Actions shows as annotations on a pull request. */

import { resolve } from "node:path";
import { placeText } from "./format-text.js";
import { findingsOf, type MessageEntry, type Report } from "./report.js";
import { formatCounts } from "./summary.js";
import { displayPath, printable, repositoryRoot, type Terminal } from "./terminal.js";

function escapeMessage(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return text.replace(/[%\r\n:,]/g, encodeURIComponent);
}

function annotation(finding: MessageEntry, terminal: Terminal): string {
  const { spot, rule, severity, message, saved } = finding;
  const { start, end } = saved?.place ?? { start: spot, end: spot };
  const properties = {
    title: `unudf (${rule})`,
    file: displayPath(resolve(terminal.cwd, spot.path), repositoryRoot(terminal)),
    line: start.line,
    endLine: end.line,
    // GitHub takes columns only within one line.
    ...(start.line === end.line ? { col: start.column, endColumn: end.column } : {}),
  };
  const list = Object.entries(properties).map(
    ([name, value]) => `${name}=${escapeProperty(String(value))}`,
  );
  // The job's log shows the message alone, so that has the place too.
  const text = `${placeText(spot)}: ${printable(message)}`;
  return `::${severity} ${list.join(",")}::${escapeMessage(text)}\n`;
}

/** The runner looks for commands in every line, so no other line holds any of the user's text. */
export function formatGitHub(report: Report, terminal: Terminal): string {
  const annotations = findingsOf(report).map((finding) => annotation(finding, terminal));
  return annotations.join("") + formatCounts(report);
}
