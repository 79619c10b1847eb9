import { relative } from "node:path";
import type { Gap, Notebook, Sources, Surroundings } from "../../languages/sources.js";
import { isJsonNotebook } from "../../text/file-kinds.js";
import { Lines } from "../../text/lines.js";
import type { Document } from "./document.js";
import type { Project, Projects } from "./projects.js";
import { type Skimmed, SourceFile } from "./source-file.js";
import { Texts } from "./texts.js";
import { wordHashesOf, WordIndex } from "./word-filter.js";

type Content = Pick<Document, "text" | "notebook">;

function contentOf(file: SourceFile | null): Content | null {
  return file && { text: file.document.text, notebook: file.document.notebook };
}

/** What is remembered of a file: code alone, since a notebook's outputs can dwarf it. */
interface Remembered extends Skimmed {
  /** For a notebook, undefined until it is asked for. Null for a file that is missing. */
  content: Content | null | undefined;
}

/** As the work on a project of more files begins, the files of the others are forgotten. */
const LARGE_PROJECT = 1000;

/** The files on disk, each as it was when first read. */
export class Disk {
  private readonly files = new Map<string, Remembered>();
  private readonly indexes = new Map<readonly string[], WordIndex>();
  private readonly begun = new Set<readonly string[]>();
  private readonly texts = new Map<readonly string[], Texts>();
  private readonly gaps = new Map<Project, readonly Gap[]>();
  private lastOpened: SourceFile | null = null;

  constructor(readonly projects: Projects) {}

  open(path: string): SourceFile | null {
    if (this.lastOpened?.path === path) return this.lastOpened;
    this.lastOpened = SourceFile.fromDisk(path);
    if (!this.files.has(path)) this.remember(path, this.lastOpened);
    return this.lastOpened;
  }

  content(path: string): Content | null {
    const known = this.recall(path);
    if (known.content === undefined) {
      const file = this.lastOpened?.path === path ? this.lastOpened : SourceFile.fromDisk(path);
      known.content = contentOf(file);
    }
    return known.content;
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

  textsOf({ texts: paths }: Project): Texts {
    const texts = this.texts.get(paths) ?? new Texts(paths);
    this.texts.set(paths, texts);
    return texts;
  }

  gapsIn(project: Project): readonly Gap[] {
    const known = this.gaps.get(project);
    if (known) return known;
    const unreadable = [
      ...project.files.filter((path) => !this.skim(path).isReadable),
      ...project.unreadableFolders.map(({ path }) => path),
    ];
    const gaps = unreadable.map((path): Gap => ({ path, kind: "unreadable" }));
    if (!project.isComplete) gaps.unshift({ path: project.root, kind: "too-many-files" });
    this.gaps.set(project, gaps);
    return gaps;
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
    const content = file?.isCostlyToOpen ? undefined : contentOf(file);
    const roughCode = file?.roughCode ?? "";
    const known = { path, roughCode, isReadable: file?.isReadable ?? true, content };
    this.files.set(path, known);
    return known;
  }
}

/** Shows one workspace after another. */
class CurrentSources implements Sources {
  constructor(public workspace: Workspace) {}

  get surroundings(): Surroundings {
    return this.workspace;
  }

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
export class Workspace implements Surroundings {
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
    return this.content(path)?.text ?? null;
  }

  notebook(path: string): Notebook | null {
    return this.content(path)?.notebook ?? null;
  }

  private content(path: string): Content | null {
    return this.unsaved.get(path)?.document ?? this.disk.content(path);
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

  links(path: string): ReadonlyMap<string, string> {
    return this.disk.projects.of(path).links;
  }

  textsThatMayMention(path: string, words: string): { path: string; text: string }[] {
    return this.disk.textsOf(this.disk.projects.of(path)).search(words);
  }

  gaps(path: string, among: "code" | "queries"): readonly Gap[] {
    const project = this.disk.projects.of(path);
    if (among === "code") return this.disk.gapsIn(project);
    return this.disk
      .textsOf(project)
      .unreadable.map((each) => ({ path: each, kind: "unreadable" }));
  }

  describePlace(path: string, offset: number | null, from: string): string {
    const name = relative(this.disk.projects.of(from).root, path) || ".";
    const file = offset === null ? null : this.open(path);
    if (offset === null || !file) return name;
    const isOurs = path === from || this.disk.projects.of(from).has(path);
    const { cell, line } = isOurs
      ? file.document.locate(offset)
      : { cell: null, ...new Lines(file.saved).positionOf(offset) };
    const inCell = cell !== null && isJsonNotebook(path) ? ` of cell ${cell}` : "";
    return `line ${line}${inCell}${path === from ? "" : ` of ${name}`}`;
  }
}
