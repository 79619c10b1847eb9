/**
 * Keeps two runs from writing the same files at once. Each puts down its journal, and then looks for
 * another's in all the folders above its files. Of two that share a file, at least one sees the other.
 */

import { dirname } from "node:path";
import { setTimeout } from "node:timers/promises";
import { ancestorsOf } from "../../analysis/files/ignoring.js";
import { isInside } from "../../analysis/files/walk.js";
import { type Entry, Journal } from "./journal.js";

const PATIENCE_MS = 3000;

export function commonFolderOf(paths: readonly string[]): string {
  const folders = ancestorsOf(dirname(paths[0] ?? "."));
  return folders.find((folder) => paths.every((path) => isInside(path, folder))) ?? ".";
}

/** Tries until no run is in the way, and throws if one stays there. */
export async function waitForOthers(rival: () => Journal | undefined): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (let other = rival(); other; other = rival()) {
    if (Date.now() > deadline) {
      throw new Error(`another run of unudf (process ${other.pid}) is writing in ${other.folder}`);
    }
    // Two runs that step back together must not try again together.
    await setTimeout(20 + Math.random() * 80);
  }
}

/** Writes the journal of a change to these real paths, once no other run writes near them. */
export async function lock(
  journal: Journal,
  entries: readonly Entry[],
  targets: readonly string[],
): Promise<void> {
  const folders = new Set(targets.flatMap((target) => ancestorsOf(dirname(target))));
  await waitForOthers(() => {
    journal.write(entries);
    const rival = [...folders]
      .flatMap((folder) => Journal.allIn(folder))
      .find((each) => each.isInUse);
    if (rival) journal.remove();
    return rival;
  });
}
