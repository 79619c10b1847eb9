import { type Dirent, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import ignore, { type Ignore } from "ignore";
import { languageOf } from "../../text/file-kinds.js";

/** Folders that hold other people's Python, or copies of the project's own. */
export const ENVIRONMENT_FOLDERS = [
  "site-packages",
  "dist-packages",
  ".venv",
  ".tox",
  ".nox",
  ".eggs",
  ".ipynb_checkpoints",
];

const SKIPPED_FOLDERS = new Set([
  ...ENVIRONMENT_FOLDERS,
  ".git",
  ".hg",
  ".svn",
  "node_modules",
  "__pycache__",
  ".mypy_cache",
]);

/** An entry that only a virtual environment has, whatever its folder is called. */
const ENVIRONMENT_MARKERS = new Set(["pyvenv.cfg", "conda-meta"]);

/** Patterns in the syntax of .gitignore, and the folder that they count from. */
export class Patterns {
  private readonly matcher: Ignore;
  private readonly prefix: string;

  constructor(folder: string, patterns: string | readonly string[]) {
    this.matcher = ignore({ ignorecase: false, allowRelativePaths: true }).add(patterns);
    this.prefix = join(folder, sep);
  }

  /** True if they leave the path out, false if they bring it back, and null if they don't say. */
  verdictOn(path: string, isFolder: boolean): boolean | null {
    if (!path.startsWith(this.prefix)) return null;
    const relative = path.slice(this.prefix.length).replaceAll(sep, "/");
    const { ignored, unignored } = this.matcher.test(isFolder ? `${relative}/` : relative);
    return ignored || unignored ? ignored : null;
  }
}

function readPatterns(folder: string, file: string): Patterns[] {
  try {
    return [new Patterns(folder, readFileSync(join(folder, file), "utf8"))];
  } catch {
    return [];
  }
}

/** The nearest .gitignore that speaks of a path decides. */
function isIgnored(nearestFirst: readonly Patterns[], path: string, isFolder: boolean): boolean {
  for (const patterns of nearestFirst) {
    const verdict = patterns.verdictOn(path, isFolder);
    if (verdict !== null) return verdict;
  }
  return false;
}

/** The folder itself, then each folder above it. */
export function ancestorsOf(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)];
}

/** What the repository around a folder ignores. A folder that was asked for is never left out. */
function inheritedPatterns(start: string): Patterns[] {
  const folders = ancestorsOf(start);
  const top = folders.find((folder) => existsSync(join(folder, ".git")));
  if (top === undefined) return [];
  const above = folders.slice(1, folders.indexOf(top) + 1);
  return [
    ...above.flatMap((folder) => readPatterns(folder, ".gitignore")),
    ...readPatterns(top, ".git/info/exclude"),
  ].filter((patterns) => patterns.verdictOn(start, true) !== true);
}

function isFile(entry: Dirent, path: string): boolean {
  try {
    return entry.isFile() || (entry.isSymbolicLink() && statSync(path).isFile());
  } catch {
    return false;
  }
}

export interface Walk {
  /** Sorted. */
  readonly files: readonly string[];
  readonly unreadableFolders: readonly { readonly path: string; readonly error: unknown }[];
  /** False if it stopped at `maxEntries`. */
  readonly isComplete: boolean;
}

export interface WalkLimits {
  readonly maxEntries?: number;
  readonly isRecursive?: boolean;
}

/** The source files in a folder. Links to folders are not followed. */
export function walkSourceFiles(start: string, limits: WalkLimits = {}): Walk {
  const { maxEntries = Infinity, isRecursive = true } = limits;
  const files: string[] = [];
  const unreadableFolders: { path: string; error: unknown }[] = [];
  const queue = [{ folder: start, inherited: inheritedPatterns(start) }];
  let entriesSeen = 0;

  for (const { folder, inherited } of queue) {
    if (entriesSeen > maxEntries)
      return { files: files.sort(), unreadableFolders, isComplete: false };
    let entries: Dirent[];
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      unreadableFolders.push({ path: folder, error });
      continue;
    }
    entriesSeen += entries.length;
    if (folder !== start && entries.some(({ name }) => ENVIRONMENT_MARKERS.has(name))) continue;

    const hasOwn = entries.some(({ name }) => name === ".gitignore");
    const patterns = hasOwn ? [...readPatterns(folder, ".gitignore"), ...inherited] : inherited;
    const prefix = join(folder, sep);
    for (const entry of entries) {
      const path = prefix + entry.name;
      if (entry.isDirectory()) {
        if (isRecursive && !SKIPPED_FOLDERS.has(entry.name) && !isIgnored(patterns, path, true)) {
          queue.push({ folder: path, inherited: patterns });
        }
      } else if (languageOf(path) && isFile(entry, path) && !isIgnored(patterns, path, false)) {
        files.push(path);
      }
    }
  }
  return { files: files.sort(), unreadableFolders, isComplete: true };
}
