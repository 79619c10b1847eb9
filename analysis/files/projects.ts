import { existsSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, sep } from "node:path";
import { MAX_PROJECT_ENTRIES } from "../../text/limits.js";
import { type Language, languageOf } from "../../text/file-kinds.js";
import { unlinkedParts } from "./parts.js";
import { ancestorsOf, type Walk, walkSourceFiles } from "./walk.js";

/** These outrank a package's own marker: the other packages of a repository may use it. */
const REPOSITORY_MARKERS = ["unudf.toml", ".git", ".hg"];

const PACKAGE_MARKERS: Readonly<Record<Language, readonly string[]>> = {
  python: ["pyproject.toml", "setup.py", "setup.cfg", "databricks.yml"],
  typescript: ["package.json", "tsconfig.json"],
};

/** Each name is looked up in the whole project, so a pile of unrelated code takes time by its square. */
const MOST_FILES_UNSPLIT = 5000;

export interface Project {
  /** Those of one language. */
  readonly files: readonly string[];
  /** False if it is too large to list. */
  readonly isComplete: boolean;
  has(path: string): boolean;
}

type Split = readonly [whole: Project, ...parts: Project[]];

function projectOf(files: readonly string[], isComplete: boolean): Project {
  const members = new Set(files);
  return { files, isComplete, has: (path) => members.has(path) };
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

  /** `givenFolders` are those that the user named. They serve where no marker is found. */
  constructor(private readonly givenFolders: readonly string[] = []) {}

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
    const files = walk.files.filter(
      (file) => languageOf(file) === language && (isRepository || !this.isInRepository(file, root)),
    );
    const isMarked = isRepository || this.has(root, PACKAGE_MARKERS[language]);
    const isPile = !isMarked && language === "python" && files.length > MOST_FILES_UNSPLIT;
    const parts = isPile ? unlinkedParts(root, files) : [];
    const projects: Split = [
      projectOf(files, walk.isComplete),
      ...parts.map((part) => projectOf(part, walk.isComplete)),
    ];
    this.byRoot.set(key, projects);
    return projects;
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
