/** Tells the findings that a baseline knows from the new ones. */

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { findingsOf, type MessageEntry, type Report } from "./report.js";
import { subjectKey, WHOLE_FILE } from "./subjects.js";
import { pathFrom, pathWithin } from "./terminal.js";

export interface Entry {
  /** From the baseline's folder, with `/`. */
  readonly path: string;
  readonly rule: string;
  readonly subject: string;
  readonly count: number;
}

/** A baseline, as one run sees it. */
export interface Baseline {
  readonly folder: string;
  readonly entries: readonly Entry[];
  readonly cwd: string;
  /** The files and folders of the command line. The run says nothing about any others. */
  readonly checked: readonly string[];
}

/** The findings of one file that a baseline can't tell apart. */
interface Group {
  readonly entry: Entry;
  readonly findings: MessageEntry[];
  /** How many of them the baseline allows. */
  known: number;
}

interface Comparison {
  readonly groups: readonly Group[];
  /** The entries for files that this run didn't check. */
  readonly elsewhere: readonly Entry[];
  readonly gone: number;
}

function keyOf({ path, rule, subject }: Entry): string {
  return `${path}\0${subjectKey(rule, subject)}`;
}

export function countOf(entries: readonly Entry[]): number {
  return entries.reduce((sum, { count }) => sum + count, 0);
}

function groupsOf(
  findings: readonly MessageEntry[],
  { folder, cwd }: Baseline,
): Map<string, Group> {
  const groups = new Map<string, Group>();
  for (const finding of findings) {
    const { spot, rule, subject } = finding;
    const entry = { path: pathFrom(folder, resolve(cwd, spot.path)), rule, subject, count: 0 };
    const group = groups.get(keyOf(entry)) ?? { entry, findings: [], known: 0 };
    group.findings.push(finding);
    groups.set(keyOf(entry), group);
  }
  return groups;
}

/** Lets an entry excuse a group's findings, and gives what is left of it. */
function spend(entry: Entry, group: Group): Entry {
  const used = Math.min(entry.count, group.findings.length - group.known);
  group.known += used;
  return { ...entry, count: entry.count - used };
}

function compare(baseline: Baseline, findings: readonly MessageEntry[]): Comparison {
  const { folder, entries, checked } = baseline;
  const groups = groupsOf(findings, baseline);
  const unspent = entries.map((entry) => {
    const group = groups.get(keyOf(entry));
    return group ? spend(entry, group) : entry;
  });

  // A file that was renamed or moved takes its entries along. Any file may fail to parse, so
  // that is no sign of its being the same one.
  const listed = new Set(entries.map(({ path }) => path));
  const newcomers = new Map<string, Group[]>();
  for (const group of groups.values()) {
    const { path, rule, subject } = group.entry;
    if (listed.has(path) || subject === WHOLE_FILE) continue;
    const key = subjectKey(rule, subject);
    newcomers.set(key, [...(newcomers.get(key) ?? []), group]);
  }
  const left = unspent.map((entry) => {
    const heirs = newcomers.get(subjectKey(entry.rule, entry.subject));
    return heirs && !existsSync(resolve(folder, entry.path)) ? heirs.reduce(spend, entry) : entry;
  });

  const isChecked = ({ path }: Entry): boolean =>
    checked.some((each) => pathWithin(each, resolve(folder, path)) !== null);
  const remaining = left.filter(({ count }) => count > 0);
  const elsewhere = remaining.filter((entry) => !isChecked(entry));
  return { groups: [...groups.values()], elsewhere, gone: countOf(remaining) - countOf(elsewhere) };
}

/**
 * The report of the new findings alone. Where a group has grown, any of its findings may be the
 * new one, so all are reported. Notes would bury them, and are left out.
 */
export function applyBaseline(baseline: Baseline, report: Report): Report {
  const findings = findingsOf(report);
  const { groups, gone } = compare(baseline, findings);
  const known = new Set(
    groups.flatMap((group) => (group.known === group.findings.length ? group.findings : [])),
  );
  const messages = findings.filter((finding) => !known.has(finding));
  return { ...report, messages, baseline: { known: known.size, gone } };
}

/** The entries after a run. With `prune`, no finding is added. */
export function updateBaseline(
  baseline: Baseline,
  findings: readonly MessageEntry[],
  prune: boolean,
): { entries: Entry[]; added: number; removed: number } {
  const { groups, elsewhere, gone } = compare(baseline, findings);
  const current = groups
    .map((group) => ({ ...group.entry, count: prune ? group.known : group.findings.length }))
    .filter(({ count }) => count > 0);
  const entries = [...elsewhere, ...current];
  return { entries, added: countOf(entries) + gone - countOf(baseline.entries), removed: gone };
}
