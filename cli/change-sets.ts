import type { SourceFile } from "../analysis/files/source-file.js";
import type { AppliedFix } from "../analysis/fixing.js";

export interface ChangedFile {
  readonly before: SourceFile;
  readonly after: SourceFile;
}

/** Files that must be written together, since some fix edits more than one of them. */
export interface ChangeSet {
  readonly files: Map<string, ChangedFile>;
  readonly fixes: Omit<AppliedFix, "before" | "after">[];
}

export class ChangeSets {
  private readonly byPath = new Map<string, ChangeSet>();

  add({ before, after, ...fix }: AppliedFix): void {
    const touched = new Set(after.flatMap((file) => this.byPath.get(file.path) ?? []));
    const merged: ChangeSet = {
      files: new Map([...touched].flatMap((set) => [...set.files])),
      fixes: [...[...touched].flatMap((set) => set.fixes), fix],
    };
    for (const [index, file] of after.entries()) {
      const original = merged.files.get(file.path)?.before ?? before[index] ?? file;
      merged.files.set(file.path, { before: original, after: file });
    }
    for (const each of merged.files.keys()) this.byPath.set(each, merged);
  }

  all(): ChangeSet[] {
    return [...new Set(this.byPath.values())];
  }
}
