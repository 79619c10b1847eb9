import { resolve } from "node:path";
import { counted } from "../analysis/messages.js";
import { mayConcern } from "../analysis/scan.js";
import type { Overrides } from "../analysis/settings.js";
import { applyBaseline, type Baseline, countOf, updateBaseline } from "./baseline.js";
import { formatBaseline, readBaseline } from "./baseline-file.js";
import type { ChangeSet } from "./change-sets.js";
import { colorDiff, formatDiff } from "./diff.js";
import { formatGitHub } from "./format-github.js";
import { formatJson } from "./format-json.js";
import { formatSarif } from "./format-sarif.js";
import { formatMessages } from "./format-text.js";
import { type Changes, findingsOf, type MessageEntry, type Report } from "./report.js";
import type { Detail } from "./saved-places.js";
import { Session } from "./session.js";
import { formatSummary } from "./summary.js";
import { colorsFor, displayPath, printable, type Terminal } from "./terminal.js";
import { type FileChange, writeGroups } from "./writing/groups.js";
import { mendInterrupted, warningsOfInterrupted } from "./writing/interrupted.js";
import { requireNoSource, writeOutput } from "./writing/output.js";

export interface CommandOptions extends Overrides {
  readonly format: "text" | "json" | "sarif" | "github";
  readonly baseline?: string;
  readonly sarifFile?: string;
  readonly summary?: boolean;
  readonly unsafe?: boolean;
  readonly diff?: boolean;
}

function complain(terminal: Terminal, line: string): void {
  terminal.stderr.write(`unudf: ${printable(line)}\n`);
}

const FORMATS_FOR_PROGRAMS = { json: formatJson, sarif: formatSarif, github: formatGitHub };

function print(report: Report, options: CommandOptions, terminal: Terminal): void {
  const { stdout, stderr, env } = terminal;
  if (options.format !== "text") {
    stdout.write(FORMATS_FOR_PROGRAMS[options.format](report, terminal));
    return;
  }
  // A diff has the output to itself, so that it can be piped to `git apply`.
  const diff = report.changes?.diff ?? null;
  if (diff !== null) stdout.write(colorDiff(diff, colorsFor(stdout, env)));
  const stream = diff === null ? stdout : stderr;
  const colors = colorsFor(stream, env);
  const messages = options.summary ? "" : formatMessages(report.messages, colors);
  stream.write(messages + formatSummary(report, colors));
}

/**
 * A file of no concern is parsed only if it is named, as pre-commit names each one. A baseline of
 * a folder can't know of its syntax errors, so with a baseline they never count.
 */
function messagesForBaseline(session: Session, cwd: string): MessageEntry[] {
  const { workspace, settings, selection } = session;
  return session.report().messages.filter(({ spot, hasFrame }) => {
    const path = resolve(cwd, spot.path);
    const file = !hasFrame && selection.named.has(path) && workspace.open(path);
    return !file || mayConcern(file, settings.for(path).rules, workspace);
  });
}

function reportOf(session: Session, changes: Changes | null, baseline: Baseline | null): Report {
  const report = { ...session.report(), files: session.selection.files.length, changes };
  if (!baseline) return report;
  const messages = messagesForBaseline(session, baseline.cwd);
  return applyBaseline(baseline, { ...report, messages });
}

/** Prints the report, and gives the exit code. */
function conclude(
  session: Session,
  report: Report,
  options: CommandOptions,
  terminal: Terminal,
): number {
  const { selection } = session;
  const warnings = [...selection.warnings, ...warningsOfInterrupted(selection, terminal.cwd)];
  for (const warning of warnings) complain(terminal, warning);
  print(report, options, terminal);
  return findingsOf(report).length > 0 || report.changes?.diff ? 1 : 0;
}

function detailFor({ format, sarifFile }: CommandOptions): Detail | undefined {
  if (format === "sarif" || sarifFile !== undefined) return "fixes";
  return format === "github" ? "places" : undefined;
}

function baselineFor(
  paths: readonly string[],
  { baseline }: CommandOptions,
  cwd: string,
): Baseline | null {
  return baseline === undefined ? null : readBaseline(baseline, paths, cwd);
}

function describeChanges(sets: readonly ChangeSet[], withDiff: boolean, cwd: string): Changes {
  const files = sets
    .flatMap((set) => [...set.files.values()])
    .map((file) => ({ ...file, name: displayPath(file.after.path, cwd) }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const diffs = withDiff
    ? files.map((file) => formatDiff(file.name, file.before, file.after))
    : null;
  const fixes = sets
    .flatMap((set) => set.fixes)
    .map((fix) => ({ ...fix, path: displayPath(fix.path, cwd) }));
  return {
    fixed: fixes.flatMap(({ path, name, status }) => (name === null ? [] : { path, name, status })),
    otherFixes: fixes.flatMap(({ path, name, rule, status }) =>
      name === null ? { path, rule, status } : [],
    ),
    changedFiles: files.map((file) => file.name),
    diff: diffs?.join("") ?? null,
  };
}

function fileChanges(set: ChangeSet): FileChange[] {
  return [...set.files].flatMap(([path, { before, after }]) =>
    before.bytes && after.bytes ? [{ path, before: before.bytes, after: after.bytes }] : [],
  );
}

/** Gives the sets that were written, and tells of the others. */
async function write(sets: readonly ChangeSet[], terminal: Terminal): Promise<ChangeSet[]> {
  const failures = await writeGroups(sets.map(fileChanges));
  const shown = (path: string): string => displayPath(path, terminal.cwd);
  return sets.filter((set, index) => {
    const failure = failures[index];
    if (!failure) return true;
    const others = [...set.files.keys()].filter((path) => path !== failure.path).map(shown);
    const also =
      others.length > 0 ? ` Nor is ${others.join(", ")}, which must change with it.` : "";
    complain(terminal, `${shown(failure.path)} is not fixed: ${failure.reason}.${also}`);
    return false;
  });
}

export async function check(
  paths: readonly string[],
  options: CommandOptions,
  terminal: Terminal,
): Promise<number> {
  const { sarifFile } = options;
  if (sarifFile !== undefined) requireNoSource(sarifFile, terminal.cwd);
  const baseline = baselineFor(paths, options, terminal.cwd);
  const session = new Session(paths, options, terminal);
  await session.check(detailFor(options));
  const report = reportOf(session, null, baseline);
  const exitCode = conclude(session, report, options, terminal);
  if (sarifFile !== undefined) {
    await writeOutput(sarifFile, formatSarif(report, terminal), terminal.cwd);
  }
  return exitCode;
}

export async function fix(
  paths: readonly string[],
  options: CommandOptions,
  terminal: Terminal,
): Promise<number> {
  const baseline = baselineFor(paths, options, terminal.cwd);
  const session = new Session(paths, options, terminal);
  if (!options.diff) {
    // The session has listed the files, and read none yet.
    const { lines, isWhole } = await mendInterrupted(session.selection, terminal.cwd);
    for (const line of lines) complain(terminal, line);
    if (!isWhole) return 2;
  }
  const sets = await session.fix(options.unsafe ?? false);
  const made = options.diff ? sets : await write(sets, terminal);
  const changes = describeChanges(made, options.diff ?? false, terminal.cwd);
  if (made.length === sets.length) {
    return conclude(session, reportOf(session, changes, baseline), options, terminal);
  }

  // What is in memory is no longer what is on disk.
  const again = new Session(paths, options, terminal);
  await again.check();
  conclude(again, reportOf(again, changes, baseline), options, terminal);
  return 2;
}

export interface BaselineOptions extends Overrides {
  readonly baseline: string;
  readonly prune?: boolean;
}

export async function writeBaseline(
  paths: readonly string[],
  options: BaselineOptions,
  terminal: Terminal,
): Promise<void> {
  const { baseline: name, prune = false } = options;
  requireNoSource(name, terminal.cwd);
  const old = readBaseline(name, paths, terminal.cwd, { mayBeMissing: !prune });
  const session = new Session(paths, options, terminal);
  await session.check();
  const findings = findingsOf({ udfs: [], messages: messagesForBaseline(session, terminal.cwd) });
  const { entries, added, removed } = updateBaseline(old, findings, prune);
  await writeOutput(name, formatBaseline(entries), terminal.cwd);

  for (const warning of session.selection.warnings) complain(terminal, warning);
  const total = counted(countOf(entries), "finding");
  terminal.stdout.write(`${printable(name)} lists ${total}: ${added} added, ${removed} removed.\n`);
}
