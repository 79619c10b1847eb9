import { loadAnalyzer } from "../analysis/analyzers.js";
import { isPythonSource, languageOf } from "../text/file-kinds.js";
import type { SourceFile } from "../analysis/files/source-file.js";
import { Disk, Workspace } from "../analysis/files/workspace.js";
import { type FixedFile, fixFile } from "../analysis/fixing.js";
import { type Review, reviewFile } from "../analysis/review.js";
import { mayConcern } from "../analysis/scan.js";
import { type Overrides, SettingsFinder } from "../analysis/settings.js";
import { keeperOfCompiledUdfs } from "../compiler/cache/cache.js";
import { RULES } from "../rules/catalog.js";
import { type ChangeSet, ChangeSets } from "./change-sets.js";
import { type FileReport, reportFile } from "./report.js";
import { type Detail, SavedPlaces } from "./saved-places.js";
import { selectFiles, type Selection } from "./selection.js";
import { Progress, type Terminal } from "./terminal.js";
import { limitHeapGrowth } from "./tuning.js";

/** A fix in one file can open the way for one in another, but never for long. */
const MAX_ROUNDS = 10;

/** One run over the files of a command line. It changes them in memory alone. */
export class Session {
  readonly selection: Selection;
  readonly settings: SettingsFinder;
  private readonly reports = new Map<string, FileReport>();
  workspace: Workspace;

  constructor(
    paths: readonly string[],
    overrides: Overrides,
    private readonly terminal: Terminal,
  ) {
    this.settings = new SettingsFinder(RULES, overrides);
    this.selection = selectFiles(paths, terminal.cwd, this.settings);
    limitHeapGrowth(this.selection);
    this.workspace = new Workspace(new Disk(this.selection.projects));
  }

  /** What is left to report, in the order of the paths. */
  report(): FileReport {
    const reports = this.selection.files.flatMap((path) => this.reports.get(path) ?? []);
    return {
      udfs: reports.flatMap((report) => report.udfs),
      messages: reports.flatMap((report) => report.messages),
    };
  }

  async check(detail?: Detail): Promise<void> {
    await this.reviewEach(
      this.selection.files,
      (file) => reviewFile(file, this.workspace, this.settings.for(file.path)),
      detail,
    );
  }

  /** The reviews of the files that have a UDF or a problem. */
  async reviews(): Promise<Review[]> {
    const reviews: Review[] = [];
    await this.reviewEach(this.selection.files, (file) => {
      const review = reviewFile(file, this.workspace, this.settings.for(file.path));
      if (review.udfs.length + review.problems.length > 0) reviews.push(review);
      return review;
    });
    return reviews;
  }

  async fix(unsafe: boolean): Promise<ChangeSet[]> {
    const changes = new ChangeSets();
    const keepingUdfs = keeperOfCompiledUdfs();
    let pending = this.selection.files;
    for (let round = 0; round < MAX_ROUNDS && pending.length > 0; round++) {
      // The files reviewed before the round's last fix may have more to say after it.
      const reviewed: string[] = [];
      let stale = 0;
      await this.reviewEach(pending, (file) => {
        const fixIt = (): FixedFile => fixFile(file, this.workspace, this.settings, { unsafe });
        // Each pass examines the file's other UDFs again. Only Python's can be printed from memory.
        const fixed = isPythonSource(file.path) ? keepingUdfs(fixIt) : fixIt();
        this.workspace = fixed.workspace;
        for (const fix of fixed.fixes) changes.add(fix);
        if (fixed.fixes.length > 0) stale = reviewed.length;
        if (fixed.review.udfs.length > 0) reviewed.push(file.path);
        return fixed.review;
      });
      pending = stale > 0 ? reviewed : [];
    }
    return changes.all();
  }

  private async reviewEach(
    paths: readonly string[],
    review: (file: SourceFile) => Review,
    detail?: Detail,
  ): Promise<void> {
    const progress = new Progress(this.terminal.stderr);
    for (const [done, path] of paths.entries()) {
      progress.update(done, paths.length);
      this.reports.delete(path);
      const settings = this.settings.for(path);
      const { workspace, selection } = this;
      const isWanted =
        selection.named.has(path) || mayConcern(workspace.skim(path), settings.rules, workspace);
      const file = isWanted ? workspace.open(path) : null;
      if (!file) continue;
      await loadAnalyzer(languageOf(path) ?? "python");
      const result = review(file);
      const { cwd } = this.terminal;
      const places =
        detail && new SavedPlaces(result.file, this.workspace, this.settings, cwd, detail);
      this.reports.set(path, reportFile(result, this.workspace, settings, cwd, places));
    }
    progress.clear();
  }
}
