import type { Overrides } from "../codemods/settings.js";
import type { ChangeSet } from "./change-sets.js";
import { colorDiff, formatDiff } from "./diff.js";
import { formatJson } from "./format-json.js";
import { formatMessages } from "./format-text.js";
import { type Changes, findingsOf, type Report } from "./report.js";
import { Session } from "./session.js";
import { formatSummary } from "./summary.js";
import { colorsFor, displayPath, printable, type Terminal } from "./terminal.js";
import { type FileChange, writeGroups } from "./writing.js";

export interface CommandOptions extends Overrides {
  readonly format: "text" | "json";
  readonly summary?: boolean;
  readonly unsafe?: boolean;
  readonly diff?: boolean;
}

function complain(terminal: Terminal, line: string): void {
  terminal.stderr.write(`unudf: ${printable(line)}\n`);
}

function print(report: Report, options: CommandOptions, terminal: Terminal): void {
  const { stdout, stderr, env } = terminal;
  if (options.format === "json") {
    stdout.write(formatJson(report));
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

/** Prints the report, and gives the exit code. */
function conclude(
  session: Session,
  changes: Changes | null,
  options: CommandOptions,
  terminal: Terminal,
): number {
  const report = { ...session.report(), files: session.selection.files.length, changes };
  for (const warning of session.selection.warnings) complain(terminal, warning);
  print(report, options, terminal);
  return findingsOf(report).length > 0 || changes?.diff ? 1 : 0;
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
  const session = new Session(paths, options, terminal);
  await session.check();
  return conclude(session, null, options, terminal);
}

export async function fix(
  paths: readonly string[],
  options: CommandOptions,
  terminal: Terminal,
): Promise<number> {
  const session = new Session(paths, options, terminal);
  const sets = await session.fix(options.unsafe ?? false);
  const made = options.diff ? sets : await write(sets, terminal);
  const changes = describeChanges(made, options.diff ?? false, terminal.cwd);
  if (made.length === sets.length) return conclude(session, changes, options, terminal);

  // What is in memory is no longer what is on disk.
  const again = new Session(paths, options, terminal);
  await again.check();
  conclude(again, changes, options, terminal);
  return 2;
}
