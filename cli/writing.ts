import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { holdsNotebook } from "../analysis/files/hosted.js";
import { languageOf, mayHoldNotebook } from "../text/file-kinds.js";
import { describeError } from "../text/reading.js";

export interface FileChange {
  readonly path: string;
  readonly before: Buffer;
  readonly after: Buffer;
}

export interface WriteFailure {
  readonly path: string;
  readonly reason: string;
}

const INTERRUPTS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A change whose new and old bytes both lie ready beside the file, so the rest is renaming. */
interface Staged {
  readonly change: FileChange;
  readonly target: string;
  readonly replacement: string;
  readonly backup: string | null;
}

function writeBeside(target: string, bytes: Buffer, temporaries: Set<string>): string {
  const { mode, uid, gid } = fs.statSync(target);
  const path = join(dirname(target), `.unudf-${randomBytes(6).toString("hex")}.tmp`);
  const descriptor = fs.openSync(path, "wx", 0o600);
  temporaries.add(path);
  try {
    fs.writeFileSync(descriptor, bytes);
    try {
      fs.fchownSync(descriptor, uid, gid);
    } catch {
      // Only root may give a file away.
    }
    fs.fchmodSync(descriptor, mode);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
  return path;
}

function stage(change: FileChange, needsBackup: boolean, temporaries: Set<string>): Staged {
  // A link stays a link: the file behind it is replaced.
  const target = fs.realpathSync(change.path);
  // Root could write it, and a rename would succeed for anyone, but its owner has said no.
  if ((fs.statSync(target).mode & 0o222) === 0) throw new Error("it is read-only");
  fs.accessSync(target, fs.constants.W_OK);
  const replacement = writeBeside(target, change.after, temporaries);
  const backup = needsBackup ? writeBeside(target, change.before, temporaries) : null;
  return { change, target, replacement, backup };
}

/** Puts back the files that were replaced, and tells of any for which that fails. */
function rollBack(replaced: readonly Staged[], temporaries: Set<string>): string {
  let notes = "";
  for (const { target, backup } of replaced) {
    if (backup === null) continue;
    try {
      fs.renameSync(backup, target);
    } catch {
      temporaries.delete(backup);
      notes += `; ${target} is changed, and its old text is in ${backup}`;
    }
  }
  return notes;
}

/** Writes all of the files or none. */
function writeTogether(changes: readonly FileChange[]): WriteFailure | null {
  const temporaries = new Set<string>();
  const replaced: Staged[] = [];
  let path = "";
  try {
    const staged = changes.map((change) => {
      path = change.path;
      return stage(change, changes.length > 1, temporaries);
    });
    for (const each of staged) {
      path = each.change.path;
      if (!fs.readFileSync(each.target).equals(each.change.before)) {
        throw new Error("it has changed since it was read");
      }
      fs.renameSync(each.replacement, each.target);
      replaced.push(each);
    }
    return null;
  } catch (error) {
    return { path, reason: describeError(error) + rollBack(replaced, temporaries) };
  } finally {
    for (const temporary of temporaries) fs.rmSync(temporary, { force: true });
  }
}

/**
 * Writes each group of files as one change, and gives each group's failure or null. An interrupt
 * takes effect once the writing is over.
 */
export async function writeGroups(
  groups: readonly (readonly FileChange[])[],
): Promise<(WriteFailure | null)[]> {
  const interrupts: NodeJS.Signals[] = [];
  const putOff = (signal: NodeJS.Signals): number => interrupts.push(signal);
  for (const signal of INTERRUPTS) process.on(signal, putOff);
  try {
    return groups.map(writeTogether);
  } finally {
    // A signal is heard in the event loop's poll, and two turns are sure to hold one.
    await new Promise(setImmediate);
    await new Promise(setImmediate);
    for (const signal of INTERRUPTS) process.off(signal, putOff);
    if (interrupts[0]) process.kill(process.pid, interrupts[0]);
  }
}

/** A forgotten value, as in `--sarif-file job.py`, must not cost anyone their code. */
export function requireNoSource(output: string, cwd: string): void {
  if (languageOf(output) || (mayHoldNotebook(output) && holdsNotebook(resolve(cwd, output))))
    throw new Error(`${output} is the name of a source file, not of a report.`);
}

/** Writes a file that the user named. An old one stays whole if that fails. */
export async function writeOutput(name: string, text: string, cwd: string): Promise<void> {
  const [path, after] = [resolve(cwd, name), Buffer.from(text)];
  try {
    if (!fs.statSync(path, { throwIfNoEntry: false })?.isFile()) {
      fs.writeFileSync(path, after);
      return;
    }
    const [failure] = await writeGroups([[{ path, before: fs.readFileSync(path), after }]]);
    if (failure) throw new Error(failure.reason);
  } catch (cause) {
    throw new Error(`${name} can't be written: ${describeError(cause)}.`, { cause });
  }
}
