/** Findings and their fixes as places in the files as saved, which is all that CI services know. */

import { diffArrays } from "diff";
import type { AdviceFix } from "../codemods/fix.js";
import { Lines, type Position, splitLines } from "../text/lines.js";
import type { SourceFile } from "../analysis/files/source-file.js";
import type { Workspace } from "../analysis/files/workspace.js";
import { attemptEdits } from "../analysis/fixing.js";
import type { SettingsFinder } from "../analysis/settings.js";
import { type Edit, editsFromDiff, sharedEnds, type Range } from "../text/edits.js";
import { displayPath } from "./terminal.js";

/** In a notebook, these are the lines and columns of its JSON. */
export interface Region {
  readonly start: Position;
  readonly end: Position;
}

export interface SavedFile {
  readonly path: string;
  readonly encoding: string;
}

export interface SavedPlace extends SavedFile, Region {}

export interface SavedChange extends SavedFile {
  /** In the order of the text. Each region counts in the file as it is before any of them. */
  readonly replacements: readonly (Region & { readonly text: string })[];
}

export interface SavedFix extends Pick<AdviceFix, "title" | "safety"> {
  readonly changes: readonly SavedChange[];
}

export interface SavedFinding {
  readonly place: SavedPlace;
  readonly cause: SavedPlace | null;
  /** Alternatives, each of which is complete. */
  readonly fixes: readonly SavedFix[];
}

/** How much a report needs. A fix costs as much to work out as to make. */
export type Detail = "places" | "fixes";

/** A line may be a whole minified notebook, so a longer one is cut down to what changes. */
const LONGEST_WHOLE_REPLACEMENT = 10_000;

function changedLines(before: string, after: string): Edit[] {
  const lines = splitLines(before);
  return editsFromDiff(lines, diffArrays(lines, splitLines(after)));
}

function withoutSharedEnds(before: string, edit: Edit): Edit {
  if (edit.end - edit.start <= LONGEST_WHOLE_REPLACEMENT) return edit;
  const { head, tail } = sharedEnds(before.slice(edit.start, edit.end), edit.text);
  const text = edit.text.slice(head, edit.text.length - tail);
  return { start: edit.start + head, end: edit.end - tail, text };
}

/** Describes the findings of one file. */
export class SavedPlaces {
  private readonly lines = new Map<string, Lines>();

  constructor(
    private readonly file: SourceFile,
    private readonly workspace: Workspace,
    private readonly settings: SettingsFinder,
    private readonly cwd: string,
    private readonly detail: Detail,
  ) {}

  describe(
    range: Range,
    fixes: readonly AdviceFix[] = [],
    cause: (Range & { readonly path: string }) | null = null,
  ): SavedFinding {
    const holder = cause && this.open(cause.path);
    return {
      place: this.placeOf(this.file, range),
      cause: cause && holder && this.placeOf(holder, cause),
      fixes: this.detail === "fixes" ? fixes.flatMap((fix) => this.describeFix(fix) ?? []) : [],
    };
  }

  private open(path: string): SourceFile | null {
    return path === this.file.path ? this.file : this.workspace.open(path);
  }

  private savedFile({ path, encoding }: SourceFile): SavedFile {
    return { path: displayPath(path, this.cwd), encoding };
  }

  private regionOf({ path, saved }: SourceFile, { start, end }: Range): Region {
    const lines = this.lines.get(path) ?? new Lines(saved);
    this.lines.set(path, lines);
    return { start: lines.positionOf(start), end: lines.positionOf(Math.max(start, end)) };
  }

  private placeOf(file: SourceFile, { start, end }: Range): SavedPlace {
    const { document } = file;
    const saved = { start: document.savedOffset(start), end: document.savedOffset(end) };
    return { ...this.savedFile(file), ...this.regionOf(file, saved) };
  }

  /** Null for a fix that `unudf fix` would refuse too. */
  private describeFix(fix: AdviceFix): SavedFix | null {
    const attempt = attemptEdits(fix, this.file.path, this.workspace, this.settings);
    if (!("files" in attempt)) return null;
    const changes = attempt.files.flatMap((after) => {
      const before = this.open(after.path);
      return before ? this.changeBetween(before, after) : [];
    });
    return { title: fix.title, safety: fix.safety, changes };
  }

  private changeBetween(before: SourceFile, after: SourceFile): SavedChange {
    const replacements = changedLines(before.saved, after.saved)
      .map((edit) => withoutSharedEnds(before.saved, edit))
      .map((edit) => ({ ...this.regionOf(before, edit), text: edit.text }));
    return { ...this.savedFile(before), replacements };
  }
}
