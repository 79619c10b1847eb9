import { realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { languageOf, mayHoldNotebook } from "../text/file-kinds.js";
import { holdsNotebook } from "../analysis/files/hosted.js";
import { Projects } from "../analysis/files/projects.js";
import { describeError } from "../text/reading.js";
import type { SettingsFinder } from "../analysis/settings.js";
import { displayPath } from "./terminal.js";

/** The files that a command line stands for. */
export interface Selection {
  readonly files: readonly string[];
  /** Those that were named one by one. */
  readonly named: ReadonlySet<string>;
  readonly projects: Projects;
  /** A line for each folder that was left out because it can't be read. */
  readonly warnings: readonly string[];
}

function isFolder(given: string, cwd: string): boolean {
  let stats;
  try {
    stats = statSync(resolve(cwd, given));
  } catch (cause) {
    throw new Error(`${given}: ${describeError(cause)}`, { cause });
  }
  if (stats.isDirectory()) return true;
  const isNotebook = (): boolean => mayHoldNotebook(given) && holdsNotebook(resolve(cwd, given));
  if (stats.isFile() && (languageOf(given) || isNotebook())) return false;
  throw new Error(`${given}: not a Python file, a notebook or a TypeScript file`);
}

function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** A file that has several names counts once, and under its own name rather than a link's. */
function withoutAliases(paths: readonly string[]): string[] {
  const byRealPath = new Map<string, string>();
  for (const path of paths) {
    const real = realPathOf(path);
    if (real === path || !byRealPath.has(real)) byRealPath.set(real, path);
  }
  return [...byRealPath.values()];
}

/** Throws, with a line for the user, if a path is missing or is no source file. */
export function selectFiles(
  paths: readonly string[],
  cwd: string,
  settings: SettingsFinder,
): Selection {
  const folders = new Set<string>();
  const named = new Set<string>();
  for (const path of paths) (isFolder(path, cwd) ? folders : named).add(resolve(cwd, path));

  const projects = new Projects([...folders, cwd], [...named]);
  const walks = [...folders].map((folder) => projects.walkAll(folder));
  const found = walks.flatMap((walk) => walk.files).filter((path) => !/\.d\.[cm]?ts$/.test(path));
  // The uses of a file that was named by a link are found under its own path.
  const ownPathOf = (path: string): string =>
    realPathOf(path) === path ? path : (projects.of(path).links.get(path) ?? path);
  const files = withoutAliases([...named, ...found])
    .filter((path) => !settings.isExcluded(path))
    .map(ownPathOf);
  const warnings = walks
    .flatMap((walk) => walk.unreadableFolders)
    .map(({ path, error }) => `${displayPath(path, cwd)} is left out: ${describeError(error)}`);
  return { files: files.sort(), named: new Set([...named].map(ownPathOf)), projects, warnings };
}
