/** What Git ignores, and what it tracks all the same. */

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import ignore, { type Ignore } from "ignore";

/** The folder itself, then each folder above it. */
export function ancestorsOf(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)];
}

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
    const relative = this.relative(path);
    const { ignored, unignored } = this.matcher.test(isFolder ? `${relative}/` : relative);
    return ignored || unignored ? ignored : null;
  }

  /** From now on, what lies in the folder is judged by its own name alone. */
  admit(folder: string): void {
    if (this.verdictOn(folder, true) !== true) return;
    this.matcher.add(`!/${this.relative(folder).replace(/[\\*?[\]]/g, "\\$&")}/`);
  }

  private relative(path: string): string {
    return path.slice(this.prefix.length).replaceAll(sep, "/");
  }
}

export function readPatterns(folder: string, file: string): Patterns[] {
  try {
    return [new Patterns(folder, readFileSync(join(folder, file), "utf8"))];
  } catch {
    return [];
  }
}

/** The nearest .gitignore that speaks of a path decides. */
export function isIgnored(
  nearestFirst: readonly Patterns[],
  path: string,
  isFolder: boolean,
): boolean {
  for (const [index, patterns] of nearestFirst.entries()) {
    const verdict = patterns.verdictOn(path, isFolder);
    if (verdict === null) continue;
    if (isFolder && !verdict) for (const outer of nearestFirst.slice(index + 1)) outer.admit(path);
    return verdict;
  }
  return false;
}

export function repositoryAround(start: string): string | null {
  return ancestorsOf(start).find((folder) => existsSync(join(folder, ".git"))) ?? null;
}

/** What the repository around a folder ignores. A folder that was asked for is never left out. */
export function inheritedPatterns(start: string): Patterns[] {
  const top = repositoryAround(start);
  if (top === null) return [];
  const folders = ancestorsOf(start);
  const above = folders.slice(1, folders.indexOf(top) + 1);
  return [
    ...above.flatMap((folder) => readPatterns(folder, ".gitignore")),
    ...readPatterns(top, ".git/info/exclude"),
  ].filter((patterns) => patterns.verdictOn(start, true) !== true);
}

/** The files that a repository tracks, and the folders above them. Null if Git can't say. */
function trackedPaths(top: string): ReadonlySet<string> | null {
  const git = join(top, ".git");
  const isFolder = statSync(git, { throwIfNoEntry: false })?.isDirectory();
  if (isFolder && !existsSync(join(git, "index"))) return new Set();
  // A hook's variables may name another repository, and `fsmonitor` would run a program.
  const own = Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_"));
  const { status, stdout } = spawnSync("git", ["-c", "core.fsmonitor=false", "ls-files", "-z"], {
    cwd: top,
    env: Object.fromEntries(own),
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status !== 0) return null;
  const paths = new Set<string>();
  for (const file of stdout.split("\0")) {
    for (let path = join(top, file); path !== top && !paths.has(path); path = dirname(path)) {
      paths.add(path);
    }
  }
  return paths;
}

/** Asks Git once for each repository, and only when something is ignored there. */
export class Tracking {
  private readonly byRepository = new Map<string, ReadonlySet<string> | null>();

  /** Whether the repository may track the file, or a file in the folder. */
  mayTrack(top: string | null, path: string): boolean {
    if (top === null) return false;
    if (!this.byRepository.has(top)) this.byRepository.set(top, trackedPaths(top));
    return this.byRepository.get(top)?.has(path) ?? true;
  }
}
