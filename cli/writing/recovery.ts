/**
 * Finishes or undoes the change of a run that was killed. A journal may come with a cloned
 * repository, so nothing in it is trusted: a file is replaced only within the project, only by one
 * that lies staged beside it, and only while both have the bytes that the journal expects.
 */

import fs from "node:fs";
import { basename, join } from "node:path";
import { isInside, OWN_PREFIX } from "../../analysis/files/walk.js";
import { describeError } from "../../text/reading.js";
import { digestOf, type Entry, Journal, lineDigestsOf } from "./journal.js";
import { waitForOthers } from "./lock.js";

/** What a run knows of a folder that it works in. */
export interface Area {
  readonly root: string;
  /** The journals and staged files in it. */
  readonly ownFiles: readonly string[];
}

export interface Recovery {
  /** `stuck` where edits since then allow neither of the others. */
  readonly outcome: "finished" | "undone" | "stuck";
  /** The files that have the change, and those that lack it, as they were found. */
  readonly changed: readonly string[];
  readonly unchanged: readonly string[];
}

interface Found {
  readonly entry: Entry;
  readonly target: string;
  readonly digest: string | null;
  readonly hasChange: boolean;
  readonly staged: Readonly<Record<"new" | "old", string>>;
}

/** Null for anything but a regular file. */
function bytesOf(path: string): Buffer | null {
  return fs.lstatSync(path, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(path) : null;
}

function hasDigest(path: string, digest: string): boolean {
  const bytes = bytesOf(path);
  return bytes !== null && digestOf(bytes) === digest;
}

/** As far as the path still exists. */
function realPathOf(path: string): string {
  return fs.existsSync(path)
    ? fs.realpathSync(path)
    : join(realPathOf(join(path, "..")), basename(path));
}

function examine(journal: Journal, entry: Entry, index: number, root: string): Found {
  const target = realPathOf(join(journal.folder, entry.path));
  if (!isInside(target, realPathOf(root)) || /[\\/]\.(git|hg)[\\/]/i.test(target)) {
    throw new Error("it names a file outside the project");
  }
  const bytes = bytesOf(target);
  const digest = bytes && digestOf(bytes);
  const lines = bytes && digest !== entry.before ? lineDigestsOf(bytes) : new Set();
  return {
    entry,
    target,
    digest,
    hasChange: digest === entry.after || entry.added.some((line) => lines.has(line)),
    staged: {
      new: journal.stagedPath(target, index, "new"),
      old: journal.stagedPath(target, index, "old"),
    },
  };
}

/** Moves all the files to one side of the change. False, with nothing done, if one was edited. */
function moveAll(files: readonly Found[], side: "new" | "old"): boolean {
  const [from, to] =
    side === "new" ? (["before", "after"] as const) : (["after", "before"] as const);
  const canMove = ({ entry, digest, staged }: Found): boolean =>
    digest === entry[from] && hasDigest(staged[side], entry[to]);
  if (!files.every(canMove)) return false;
  for (const { staged, target } of files) fs.renameSync(staged[side], target);
  return true;
}

/** Null where the change was whole, or not begun. */
function mend(files: readonly Found[]): Recovery | null {
  const changed = files.filter(({ hasChange }) => hasChange);
  // A file that is gone needs no change.
  const unchanged = files.filter(({ hasChange, digest }) => !hasChange && digest !== null);
  if (changed.length === 0 || unchanged.length === 0) return null;
  const isAllThere = changed.length + unchanged.length === files.length;
  const finish = (): Recovery["outcome"] | false => moveAll(unchanged, "new") && "finished";
  const undo = (): Recovery["outcome"] | false => moveAll(changed, "old") && "undone";
  // One that is gone may only have been moved, with its old text.
  const outcome = (isAllThere ? finish() || undo() : undo() || finish()) || "stuck";
  const targets = (some: readonly Found[]): string[] => some.map(({ target }) => target);
  return { outcome, changed: targets(changed), unchanged: targets(unchanged) };
}

function recoverOne(found: Journal, { root, ownFiles }: Area): Recovery | null {
  const entries = found.read();
  const isStaged = (path: string): boolean =>
    path !== found.path && basename(path).startsWith(OWN_PREFIX + found.token);
  // Nothing is staged until the journal is whole.
  if (!entries && ownFiles.some(isStaged)) throw new Error("it is damaged");
  const files = (entries ?? []).map((entry, index) => examine(found, entry, index, root));

  const journal = found.takeOver();
  if (!journal) return null;
  const recovery = mend(files);
  const staged = [
    ...files.flatMap((file) => Object.values(file.staged)),
    ...ownFiles.filter(isStaged),
  ];
  for (const path of staged) if (path !== journal.path) fs.rmSync(path, { force: true });
  journal.remove();
  return recovery;
}

export function journalsIn(areas: readonly Area[]): Map<Journal, Area> {
  // Of several areas that hold a journal, the widest comes last, and counts.
  const widestLast = areas.toSorted((a, b) => b.root.length - a.root.length);
  const byPath = new Map(
    widestLast.flatMap((area) => area.ownFiles.map((path) => [path, area] as const)),
  );
  const journals = new Map<Journal, Area>();
  for (const [path, area] of byPath) {
    const journal = Journal.at(path);
    if (journal) journals.set(journal, area);
  }
  return journals;
}

/** Waits for the runs that are at work, and mends what the others left. Throws a line for the user. */
export async function recover(areas: readonly Area[]): Promise<Recovery[]> {
  const journals = journalsIn(areas);
  await waitForOthers(() => [...journals.keys()].find(({ isInUse }) => isInUse));
  return [...journals].flatMap(([journal, area]) => {
    try {
      return (fs.existsSync(journal.path) && recoverOne(journal, area)) || [];
    } catch (cause) {
      throw new Error(
        `An interrupted run left ${journal.path}, which can't be used: ${describeError(cause)}. ` +
          `Check the files near it for a half-made fix, and delete all that are named ${OWN_PREFIX}${journal.token}-*.`,
        { cause },
      );
    }
  });
}
