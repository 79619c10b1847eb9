import { existsSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { basename, dirname, sep } from "node:path";
import { MAX_PROJECT_ENTRIES } from "../../text/limits.js";
import { type Language, languageOf, mayNameCode } from "../../text/file-kinds.js";
import { unlinkedParts } from "./parts.js";
import { ancestorsOf } from "./ignoring.js";
import { isInside, type Walk, walkSourceFiles } from "./walk.js";

/** These outrank a package's own marker: the other packages of a repository may use it. */
const REPOSITORY_MARKERS = ["unudf.toml", ".git", ".hg"];

const PACKAGE_MARKERS: Readonly<Record<Language, readonly string[]>> = {
  python: ["pyproject.toml", "setup.py", "setup.cfg", "databricks.yml"],
  typescript: ["package.json", "tsconfig.json"],
};

/** Each name is looked up in the whole project, so a pile of unrelated code takes time by its square. */
const MOST_FILES_UNSPLIT = 5000;

export interface Project extends Omit<Walk, "files" | "background"> {
  readonly root: string;
  /** Those of one language, each under one path. */
  readonly files: readonly string[];
  has(path: string): boolean;
}

type Split = readonly [whole: Project, ...parts: Project[]];

function projectOf(files: readonly string[], rest: Omit<Project, "files" | "has">): Project {
  const members = new Set(files);
  return { ...rest, files, has: (path) => members.has(path) };
}

/** A file that the walk didn't see, such as a new one, goes with those of its folder. */
function partFor(path: string, [whole, ...parts]: Split): Project {
  const holder = parts.find((part) => part.has(path));
  if (holder) return holder;
  const folder = dirname(path) + sep;
  const [near, other] = parts.filter(({ files }) => files.some((file) => file.startsWith(folder)));
  return near && !other ? near : whole;
}

/** Finds the project of a file, which is where the uses of its UDFs are looked for. */
export class Projects {
  private readonly byFolder = new Map<string, Split>();
  private readonly byPath = new Map<string, Project>();
  private readonly byRoot = new Map<string, Split>();
  private readonly catchAlls = [...ancestorsOf(homedir()), tmpdir()];
  private readonly markers = new Map<string, boolean>();
  private readonly walks = new Map<string, Walk>();

  /**
   * `givenFolders` are those that the user named. They serve where no marker is found.
   * What the user named is a part of its project, even where Git ignores it.
   */
  constructor(
    private readonly givenFolders: readonly string[] = [],
    private readonly givenFiles: readonly string[] = [],
  ) {}

  /** Everything in a folder that the user named. */
  walkAll(folder: string): Walk {
    const walk = walkSourceFiles(folder);
    this.walks.set(folder, walk);
    return walk;
  }

  of(path: string): Project {
    const known = this.byPath.get(path);
    if (known) return known;
    const language = languageOf(path) ?? "python";
    const key = `${language}:${dirname(path)}`;
    const projects =
      this.byFolder.get(key) ?? this.projectsAt(this.rootOf(dirname(path), language), language);
    this.byFolder.set(key, projects);
    const project = partFor(path, projects);
    this.byPath.set(path, project);
    return project;
  }

  private projectsAt(root: string, language: Language): Split {
    const key = `${language}:${root}`;
    const known = this.byRoot.get(key);
    if (known) return known;
    const limits = { maxEntries: MAX_PROJECT_ENTRIES, isRecursive: !this.isCatchAll(root) };
    const walk = this.walks.get(root) ?? walkSourceFiles(root, limits);
    this.walks.set(root, walk);
    const isRepository = this.has(root, REPOSITORY_MARKERS);
    const isOwn = (path: string): boolean => isRepository || !this.isInRepository(path, root);
    const files = [...new Set([...walk.files, ...walk.background, ...this.givenWithin(root)])]
      .filter((file) => (languageOf(file) ?? "python") === language)
      .filter((file) => !walk.links.has(file) && isOwn(file))
      .sort();
    const { links, ownFiles, isComplete } = walk;
    const texts = walk.texts.filter((path) => mayNameCode(basename(path), language) && isOwn(path));
    const unreadableFolders = walk.unreadableFolders.filter(({ path }) => isOwn(path));
    const rest = { root, texts, links, ownFiles, unreadableFolders, isComplete };
    const isMarked = isRepository || this.has(root, PACKAGE_MARKERS[language]);
    const isPile = !isMarked && language === "python" && files.length > MOST_FILES_UNSPLIT;
    const parts = isPile ? unlinkedParts(root, files) : [];
    const projects: Split = [projectOf(files, rest), ...parts.map((part) => projectOf(part, rest))];
    this.byRoot.set(key, projects);
    return projects;
  }

  private givenWithin(root: string): string[] {
    if (this.isCatchAll(root)) return [];
    const inFolders = this.givenFolders.flatMap((folder) =>
      folder === root ? [] : (this.walks.get(folder)?.files ?? []),
    );
    return [...this.givenFiles, ...inFolders].filter((file) => isInside(file, root));
  }

  /** A folder that holds all sorts of things, and so is no project, whatever lies in it. */
  private isCatchAll(folder: string): boolean {
    return this.catchAlls.includes(folder) || folder === dirname(folder);
  }

  /** Clones that lie in a plain folder are projects of their own, and no part of the folder's. */
  private isInRepository(path: string, root: string): boolean {
    const folder = dirname(path);
    if (folder.length <= root.length) return false;
    return this.has(folder, REPOSITORY_MARKERS) || this.isInRepository(folder, root);
  }

  private has(folder: string, names: readonly string[]): boolean {
    return names.some((name) => this.exists(`${folder}/${name}`));
  }

  private exists(path: string): boolean {
    const exists = this.markers.get(path) ?? existsSync(path);
    this.markers.set(path, exists);
    return exists;
  }

  private rootOf(folder: string, language: Language): string {
    const ancestors = ancestorsOf(folder);
    const candidates = ancestors.filter((each) => !this.isCatchAll(each));
    const marked =
      candidates.find((each) => this.has(each, REPOSITORY_MARKERS)) ??
      candidates.find((each) => this.has(each, PACKAGE_MARKERS[language]));
    if (marked !== undefined) return marked;

    // A Python package is imported from the folder that holds it.
    const importRoot = candidates.find((each) => !this.has(each, ["__init__.py"]));
    const given = (each: string): boolean =>
      this.givenFolders.includes(each) && (!this.isCatchAll(each) || this.walks.has(each));
    return ancestors.findLast((each) => each === importRoot || given(each)) ?? folder;
  }
}
