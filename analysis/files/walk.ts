import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, join, sep } from "node:path";
import { languageOf, mayHoldNotebook, mayNameCode } from "../../text/file-kinds.js";
import { MAX_PROJECT_ENTRIES, MAX_SETTINGS_IN_FOLDER } from "../../text/limits.js";
import { notebooksAmong, pathByDisplayName } from "./hosted.js";
import {
  inheritedPatterns,
  isIgnored,
  type Patterns,
  readPatterns,
  repositoryAround,
  Tracking,
} from "./ignoring.js";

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

/** The files that a run keeps while it writes have names that start so. */
export const OWN_PREFIX = ".unudf-";

export interface Walk {
  /** The source files to check, sorted. */
  readonly files: readonly string[];
  /** Source files that count for their uses alone: ignored but tracked, or behind a link. */
  readonly background: readonly string[];
  /** Files that aren't code of ours, but may name some: SQL, settings, scripts. */
  readonly texts: readonly string[];
  /** Each other path that leads to a source file, with that file's own. */
  readonly links: ReadonlyMap<string, string>;
  /** Those with `OWN_PREFIX`. */
  readonly ownFiles: readonly string[];
  readonly unreadableFolders: readonly { readonly path: string; readonly error: unknown }[];
  /** False if it stopped at `maxEntries`. */
  readonly isComplete: boolean;
}

export interface WalkLimits {
  readonly maxEntries?: number;
  readonly isRecursive?: boolean;
}

interface Visit {
  readonly folder: string;
  readonly patterns: readonly Patterns[];
  readonly repository: string | null;
  /** Why its files aren't checked. */
  readonly reach: "checked" | "ignored" | "linked";
}

function targetOf(link: string): { real: string; stats: Stats } | null {
  try {
    return { real: realpathSync.native(link), stats: statSync(link) };
  } catch {
    return null;
  }
}

export function isInside(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

class Walker implements Walk {
  readonly files: string[] = [];
  readonly background: string[] = [];
  readonly texts: string[] = [];
  readonly links = new Map<string, string>();
  readonly ownFiles: string[] = [];
  readonly unreadableFolders: { path: string; error: unknown }[] = [];
  isComplete = true;
  private readonly tracking = new Tracking();
  private readonly queue: Visit[] = [];
  private readonly fileLinks = new Map<string, string>();
  private readonly folderLinks: (Visit & { readonly real: string })[] = [];
  /** The path under which each real folder is walked. */
  private readonly entered = new Map<string, string>();
  private entriesSeen = 0;

  constructor(
    private readonly start: string,
    private readonly isRecursive: boolean,
  ) {}

  run(maxEntries: number): void {
    const { start } = this;
    const [patterns, repository] = [inheritedPatterns(start), repositoryAround(start)];
    this.entered.set(targetOf(start)?.real ?? start, start);
    this.walk({ folder: start, patterns, repository, reach: "checked" }, maxEntries);

    // Links come last, so that a file is known by its own path wherever it has one.
    const limit = Math.min(maxEntries, this.entriesSeen + MAX_PROJECT_ENTRIES);
    for (const link of this.folderLinks) {
      const isKnown = [...this.entered.keys()].some((real) => isInside(real, link.real));
      if (isKnown || this.sourcesBehind(link.real).length > 0) continue;
      this.entered.set(link.real, link.folder);
      this.walk(link, limit);
    }
    this.noteLinks();
    this.files.sort();
  }

  private walk(first: Visit, maxEntries: number): void {
    this.queue.push(first);
    for (const visit of this.queue) {
      this.isComplete &&= this.entriesSeen <= maxEntries;
      if (this.isComplete) this.visit(visit);
    }
    this.queue.length = 0;
  }

  private visit(outer: Visit): void {
    const { folder } = outer;
    let entries: Dirent[];
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      this.unreadableFolders.push({ path: folder, error });
      return;
    }
    this.entriesSeen += entries.length;
    if (folder !== this.start && entries.some(({ name }) => ENVIRONMENT_MARKERS.has(name))) return;

    const has = (wanted: string): boolean => entries.some(({ name }) => name === wanted);
    const own = has(".gitignore") ? readPatterns(folder, ".gitignore") : [];
    const repository = has(".git") ? folder : outer.repository;
    const here = { ...outer, repository, patterns: [...own, ...outer.patterns] };
    const prefix = join(folder, sep);
    const files = new Map<string, Visit["reach"]>();
    for (const entry of entries) {
      const path = prefix + entry.name;
      const target = entry.isSymbolicLink() ? targetOf(path) : null;
      const kind = target?.stats ?? entry;
      if (kind.isDirectory()) {
        if (this.isRecursive && !SKIPPED_FOLDERS.has(entry.name))
          this.addFolder(here, path, target);
      } else if (entry.name.startsWith(OWN_PREFIX)) {
        if (entry.isFile()) this.ownFiles.push(path);
      } else if (kind.isFile() && (languageOf(path) || mayNameCode(entry.name))) {
        const reach = this.reachOf(here, path, false);
        if (reach) files.set(path, reach);
        if (reach && target) this.fileLinks.set(path, target.real);
      }
    }
    this.addFiles(files);
  }

  /** Null for what is left out. */
  private reachOf(parent: Visit, path: string, isFolder: boolean): Visit["reach"] | null {
    const { reach, patterns, repository } = parent;
    if (reach !== "ignored" && !isIgnored(patterns, path, isFolder)) return reach;
    return this.tracking.mayTrack(repository, path) ? "ignored" : null;
  }

  private addFolder(parent: Visit, folder: string, target: { real: string } | null): void {
    const reach = this.reachOf(parent, folder, true);
    if (!reach) return;
    if (target) this.folderLinks.push({ ...parent, folder, reach: "linked", real: target.real });
    else this.queue.push({ ...parent, folder, reach });
  }

  private addFiles(files: ReadonlyMap<string, Visit["reach"]>): void {
    const notebooks = new Set(notebooksAmong([...files.keys()].filter(mayHoldNotebook)));
    const texts: string[] = [];
    for (const [path, reach] of files) {
      if (!languageOf(path) && !notebooks.has(path)) texts.push(path);
      else (reach === "checked" ? this.files : this.background).push(path);
    }
    const mayBeData = (path: string): boolean => /\.(json|xml|txt)$|^[^.]+$/i.test(basename(path));
    const holdsData = texts.filter(mayBeData).length > MAX_SETTINGS_IN_FOLDER;
    for (const path of texts) if (!holdsData || !mayBeData(path)) this.texts.push(path);
  }

  /** The paths under which a real file or folder may have been walked. */
  private walkedPathsOf(real: string): string[] {
    return [...this.entered].flatMap(([root, path]) =>
      isInside(real, root) ? join(path, real.slice(root.length)) : [],
    );
  }

  /** The source files in a real folder, each with its path from there. */
  private sourcesBehind(real: string): { path: string; rest: string }[] {
    return this.walkedPathsOf(real).flatMap((folder) => {
      const prefix = join(folder, sep);
      const inside = [...this.files, ...this.background].filter((path) => path.startsWith(prefix));
      return inside.map((path) => ({ path, rest: path.slice(prefix.length) }));
    });
  }

  private noteLinks(): void {
    const sources = new Set([...this.files, ...this.background]);
    const firstLinks = new Map<string, string>();
    for (const [link, real] of this.fileLinks) {
      if (!sources.has(link)) continue;
      const own =
        this.walkedPathsOf(real).find((path) => sources.has(path)) ?? firstLinks.get(real);
      if (own === undefined) firstLinks.set(real, link);
      else this.links.set(link, own);
    }
    for (const { folder, real } of this.folderLinks) {
      for (const { path, rest } of this.sourcesBehind(real)) {
        const link = join(folder, rest);
        if (link !== path) this.links.set(link, this.links.get(path) ?? path);
      }
    }
    for (const path of sources) {
      const renamed = path.includes(".Notebook") ? pathByDisplayName(path) : null;
      if (renamed !== null && !sources.has(renamed)) this.links.set(renamed, path);
    }
  }
}

/** What lies in a folder, and behind its links. */
export function walkSourceFiles(start: string, limits: WalkLimits = {}): Walk {
  const { maxEntries = Infinity, isRecursive = true } = limits;
  const walker = new Walker(start, isRecursive);
  walker.run(maxEntries);
  return walker;
}
