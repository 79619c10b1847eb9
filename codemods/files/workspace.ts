import type { Sources } from "../findings.js";
import type { Projects } from "./projects.js";
import { SourceFile } from "./source-file.js";

/** The files on disk, each as it was when first read. */
export class Disk {
  /** Code alone is kept, since a notebook's outputs can be a thousand times as large. */
  private readonly texts = new Map<string, string | null>();
  private lastOpened: SourceFile | null = null;

  constructor(readonly projects: Projects) {}

  open(path: string): SourceFile | null {
    if (this.lastOpened?.path !== path) this.lastOpened = SourceFile.fromDisk(path);
    return this.lastOpened;
  }

  read(path: string): string | null {
    let text = this.texts.get(path);
    if (text === undefined) {
      const file = this.lastOpened?.path === path ? this.lastOpened : SourceFile.fromDisk(path);
      text = file?.document.text ?? null;
      this.texts.set(path, text);
    }
    return text;
  }
}

/**
 * The disk, under unsaved and fixed files. It never changes: an edit gives a new workspace, so
 * an analyzer may cache what it has learnt from one.
 */
export class Workspace implements Sources {
  constructor(
    private readonly disk: Disk,
    private readonly unsaved: ReadonlyMap<string, SourceFile> = new Map(),
  ) {}

  with(files: readonly SourceFile[]): Workspace {
    const unsaved = new Map(this.unsaved);
    for (const file of files) unsaved.set(file.path, file);
    return new Workspace(this.disk, unsaved);
  }

  open(path: string): SourceFile | null {
    return this.unsaved.get(path) ?? this.disk.open(path);
  }

  read(path: string): string | null {
    return this.unsaved.get(path)?.document.text ?? this.disk.read(path);
  }

  projectFiles(path: string): readonly string[] {
    return this.disk.projects.of(path).files;
  }

  seesWholeProject(path: string): boolean {
    return this.disk.projects.of(path).isComplete;
  }
}
