/** Tells the notebooks among `.json`, `.sql`, `.scala` and `.r` files, by how they start. */

import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { startsAsNotebook } from "../../text/file-kinds.js";
import { MAX_SETTINGS_IN_FOLDER } from "../../text/limits.js";

const head = Buffer.alloc(4096);

/** False too for a file that can't be read. */
export function holdsNotebook(path: string): boolean {
  try {
    const descriptor = openSync(path, "r");
    try {
      return startsAsNotebook(path, head.toString("utf8", 0, readSync(descriptor, head)));
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return false;
  }
}

/** The notebooks among the files of one folder. Opening all of a folder of data would take long. */
export function notebooksAmong(paths: readonly string[]): string[] {
  let [misses, hasJsonNotebook] = [0, false];
  return paths.filter((path) => {
    if (extname(path).toLowerCase() !== ".json") return holdsNotebook(path);
    const isLikely = hasJsonNotebook || /notebook/i.test(basename(dirname(path)));
    const isNotebook = (isLikely || misses++ < MAX_SETTINGS_IN_FOLDER) && holdsNotebook(path);
    hasJsonNotebook ||= isNotebook;
    return isNotebook;
  });
}

/** Fabric keeps a notebook's folder when it is renamed. This is where its new name would put it. */
export function pathByDisplayName(path: string): string | null {
  const folder = dirname(path);
  if (!folder.endsWith(".Notebook") || !basename(path).startsWith("notebook-content.")) return null;
  try {
    const platform = readFileSync(join(folder, ".platform"), "utf8");
    const name: unknown = JSON.parse(
      /"displayName"\s*:\s*(".*?")\s*[,}]/.exec(platform)?.[1] ?? "",
    );
    const renamed = join(dirname(folder), `${basename(String(name))}.Notebook`, basename(path));
    return renamed === path ? null : renamed;
  } catch {
    return null;
  }
}
