/** Writes files together or not at all. */

import fs from "node:fs";
import { relative, sep } from "node:path";
import { describeError } from "../../text/reading.js";
import { digestOf, type Entry, Journal, lineDigestsOf } from "./journal.js";
import { commonFolderOf, lock } from "./lock.js";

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

/** A change, and the places beside its file where the new and the old bytes are to lie ready. */
interface Staged extends FileChange {
  readonly target: string;
  readonly replacement: string;
  readonly backup: string;
}

/** A link stays a link: the file behind it is replaced. */
function writableTargetOf({ path }: FileChange): string {
  const target = fs.realpathSync(path);
  // Root could write it, and a rename would succeed for anyone, but its owner has said no.
  if ((fs.statSync(target).mode & 0o222) === 0) throw new Error("it is read-only");
  fs.accessSync(target, fs.constants.W_OK);
  return target;
}

function entryFor({ path, before, after }: FileChange, folder: string): Entry {
  const old = lineDigestsOf(before);
  return {
    path: relative(folder, path).replaceAll(sep, "/"),
    before: digestOf(before),
    after: digestOf(after),
    added: [...lineDigestsOf(after)].filter((line) => !old.has(line)),
  };
}

function writeLike(model: string, path: string, bytes: Buffer): void {
  const { mode, uid, gid } = fs.statSync(model);
  const descriptor = fs.openSync(path, "wx", 0o600);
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
}

function requireBytes(target: string, bytes: Buffer): void {
  if (!fs.readFileSync(target).equals(bytes)) throw new Error("it has changed since it was read");
}

/** Puts back the files that were replaced, and gives those for which that fails. */
function rollBack(replaced: readonly Staged[]): Staged[] {
  return replaced.filter(({ target, after, backup }) => {
    try {
      requireBytes(target, after);
      fs.renameSync(backup, target);
      return false;
    } catch {
      return true;
    }
  });
}

async function writeTogether(changes: readonly FileChange[]): Promise<WriteFailure | null> {
  const journal = Journal.ownIn(commonFolderOf(changes.map((change) => change.path)));
  const [staged, replaced]: [Staged[], Staged[]] = [[], []];
  let path = "";
  const forEachFile = (step: (each: Staged) => void): void => {
    for (const each of staged) {
      path = each.path;
      step(each);
    }
  };

  let failure: WriteFailure | null = null;
  try {
    for (const [index, change] of changes.entries()) {
      path = change.path;
      const target = writableTargetOf(change);
      const replacement = journal.stagedPath(target, index, "new");
      staged.push({
        ...change,
        target,
        replacement,
        backup: journal.stagedPath(target, index, "old"),
      });
    }
    const entries = changes.map((change) => entryFor(change, journal.folder));
    await lock(
      journal,
      entries,
      staged.flatMap((each) => [each.path, each.target]),
    );
    forEachFile(({ target, replacement, after, backup, before }) => {
      writeLike(target, replacement, after);
      if (staged.length > 1) writeLike(target, backup, before);
    });
    forEachFile(({ target, before }) => {
      requireBytes(target, before);
    });
    forEachFile((each) => {
      requireBytes(each.target, each.before);
      fs.renameSync(each.replacement, each.target);
      replaced.push(each);
    });
  } catch (error) {
    failure = { path, reason: describeError(error) };
    const stuck = rollBack(replaced).map(({ target }) => target);
    // The journal and the staged files stay, for the next run to mend it.
    const note = `; ${stuck.join(", ")} is changed, which the next \`unudf fix\` will mend`;
    if (stuck.length > 0) return { path, reason: failure.reason + note };
  }
  for (const { replacement, backup } of staged) {
    for (const file of [replacement, backup]) fs.rmSync(file, { force: true });
  }
  journal.remove();
  return failure;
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
    const failures: (WriteFailure | null)[] = [];
    for (const group of groups) failures.push(await writeTogether(group));
    return failures;
  } finally {
    // A signal is heard in the event loop's poll, and two turns are sure to hold one.
    await new Promise(setImmediate);
    await new Promise(setImmediate);
    for (const signal of INTERRUPTS) process.off(signal, putOff);
    if (interrupts[0]) process.kill(process.pid, interrupts[0]);
  }
}
