import type { Sources } from "../../languages/sources.js";
import type { Projects } from "./projects.js";
import { type Skimmed, SourceFile } from "./source-file.js";
import { wordHashesOf, WordIndex } from "./word-filter.js";

/** What is remembered of a file: code alone, since a notebook's outputs can dwarf it. */
interface Remembered extends Skimmed {
  /** For a notebook, undefined until it is asked for. */
  text: string | null | undefined;
}

/** As the work on a project of more files begins, the files of the others are forgotten. */
const LARGE_PROJECT = 1000;

/** The files on disk, each as it was when first read. */
export class Disk {
  private readonly files = new Map<string, Remembered>();
  private readonly indexes = new Map<readonly string[], WordIndex>();
  private readonly begun = new Set<readonly string[]>();
  private lastOpened: SourceFile | null = null;

  constructor(readonly projects: Projects) {}

  open(path: string): SourceFile | null {
    if (this.lastOpened?.path === path) return this.lastOpened;
    this.lastOpened = SourceFile.fromDisk(path);
    if (!this.files.has(path)) this.remember(path, this.lastOpened);
    return this.lastOpened;
  }

  read(path: string): string | null {
    const known = this.recall(path);
    if (known.text === undefined) {
      const file = this.lastOpened?.path === path ? this.lastOpened : SourceFile.fromDisk(path);
      known.text = file?.document.text ?? null;
    }
    return known.text;
  }

  roughCode(path: string): string {
    return this.recall(path).roughCode;
  }

  /** A file that is missing counts as an empty one. */
  skim(path: string): Skimmed {
    return this.recall(path);
  }

  /** Those of a project's files that may have all the words. */
  search(paths: readonly string[], words: string): readonly string[] {
    let index = this.indexes.get(paths);
    if (paths.length > LARGE_PROJECT && !this.begun.has(paths)) this.begin(paths);
    index ??= new WordIndex(paths, (path) => this.roughCode(path));
    this.indexes.set(paths, index);
    return index.search(words);
  }

  /** Files come in the order of their paths, so the work on earlier projects is mostly done. */
  private begin(paths: readonly string[]): void {
    this.begun.add(paths);
    if (this.begun.size === 1) return;
    const kept = new Set(paths);
    for (const path of this.files.keys()) if (!kept.has(path)) this.files.delete(path);
    this.indexes.clear();
  }

  private recall(path: string): Remembered {
    return this.files.get(path) ?? this.remember(path, SourceFile.fromDisk(path));
  }

  private remember(path: string, file: SourceFile | null): Remembered {
    const text = file?.isNotebook ? undefined : (file?.document.text ?? null);
    const roughCode = text ?? file?.roughCode ?? "";
    const known = { path, roughCode, isReadable: file?.isReadable ?? true, text };
    this.files.set(path, known);
    return known;
  }
}

/** Shows one workspace after another. */
class CurrentSources implements Sources {
  constructor(public workspace: Workspace) {}

  read(path: string): string | null {
    return this.workspace.read(path);
  }

  projectFiles(path: string): readonly string[] {
    return this.workspace.projectFiles(path);
  }

  filesThatMayMention(path: string, words: string): readonly string[] {
    return this.workspace.filesThatMayMention(path, words);
  }

  textToSearch(path: string): string {
    return this.workspace.textToSearch(path);
  }
}

const sourcesByDisk = new WeakMap<Disk, CurrentSources>();

/** The disk, under unsaved and fixed files. It never changes: an edit gives a new workspace. */
export class Workspace {
  /** For each answer of the disk's index, the same with the unsaved files. */
  private readonly searches = new Map<readonly string[], readonly string[]>();

  constructor(
    private readonly disk: Disk,
    private readonly unsaved: ReadonlyMap<string, SourceFile> = new Map(),
  ) {}

  with(files: readonly SourceFile[]): Workspace {
    const unsaved = new Map(this.unsaved);
    for (const file of files) unsaved.set(file.path, file);
    return new Workspace(this.disk, unsaved);
  }

  /**
   * This workspace for an analyzer, until the next call. All workspaces of a disk give the same
   * object, under which an analyzer keeps the trees of the files whose text hasn't changed.
   */
  asSources(): Sources {
    const sources = sourcesByDisk.get(this.disk) ?? new CurrentSources(this);
    sourcesByDisk.set(this.disk, sources);
    sources.workspace = this;
    return sources;
  }

  open(path: string): SourceFile | null {
    return this.unsaved.get(path) ?? this.disk.open(path);
  }

  /** Enough of a file to tell whether it is worth opening. It is read from disk only once. */
  skim(path: string): Skimmed {
    return this.unsaved.get(path) ?? this.disk.skim(path);
  }

  read(path: string): string | null {
    return this.unsaved.get(path)?.document.text ?? this.disk.read(path);
  }

  projectFiles(path: string): readonly string[] {
    return this.disk.projects.of(path).files;
  }

  filesThatMayMention(path: string, words: string): readonly string[] {
    const saved = this.disk.search(this.projectFiles(path), words);
    if (this.unsaved.size === 0) return saved;
    const known = this.searches.get(saved);
    if (known) return known;

    const hashes = wordHashesOf(words);
    const project = this.disk.projects.of(path);
    const edited = [...this.unsaved.values()]
      .filter((file) => project.has(file.path) && file.words.mayHaveAll(hashes))
      .map((file) => file.path);
    // What is known of a list holds for as long as the same list is given.
    const isAsSaved = edited.length === 0 && !saved.some((each) => this.unsaved.has(each));
    const found = isAsSaved ? saved : [...new Set([...saved, ...edited])].sort();
    this.searches.set(saved, found);
    return found;
  }

  textToSearch(path: string): string {
    return this.unsaved.get(path)?.roughCode ?? this.disk.roughCode(path);
  }

  seesWholeProject(path: string): boolean {
    return this.disk.projects.of(path).isComplete;
  }
}
